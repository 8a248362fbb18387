from rollstat._core.aliases import Floats

MEAN: int
KNOWN_SIGMA: int
SHAPE: int
PAIR: int

class Cancelled(Exception): ...

class Setup:
    def __init__(
        self,
        detail_count: int,
        side: int = ...,
        null_value: float = ...,
        *,
        family: int = ...,
        sigma: float = ...,
        correction: bool = ...,
        variant: int = ...,
        centre: int = ...,
        lookahead: int = ...,
        ddof: float = ...,
        grid: float = ...,
        kind: int = ...,
        trends: int = ...,
        lags: int = ...,
    ) -> None: ...
    def against(self, lead: int, baselines: Floats | None) -> Setup: ...
    @property
    def detail_count(self) -> int: ...

class Watch:
    cancelled: bool
