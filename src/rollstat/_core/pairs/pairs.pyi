import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Floats
from rollstat._core.engine.arrays.arrays import Interrupt, Setup

PANEL: int
KINDS: dict[str, int]

class Panels:
    def __init__(self, name: str, setup: Setup, series: Floats, interrupt: Interrupt) -> None: ...
    def test(self, first: int, stop: int) -> tuple[Floats, NDArray[np.bool_]]: ...
