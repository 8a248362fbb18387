from typing import TypedDict

from numpy.typing import ArrayLike

from rollstat._basics.arrays import Floats

class _Alarm(TypedDict):
    age: int
    pvalue: float
    front: int
    is_lasting: bool
    standard_error: float
    window_error: float
    degrees: float

def root_moves(values: Floats) -> Floats: ...

class Detector:
    def __init__(
        self,
        window: int,
        reference: int,
        slots: int,
        limits: list[float],
        will_be_fixed: bool,
        heeds_noise: bool,
    ) -> None: ...
    @property
    def amplitude(self) -> float: ...
    def fix_reference(self) -> None: ...
    def extend(
        self, values: Floats, ticks: ArrayLike, may_alarm: ArrayLike
    ) -> tuple[Floats, list[tuple[int, _Alarm, float]]]: ...
