from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.windows.windows import Kernel, Tracker

OVERLAP_METHODS: dict[str, int]

def with_overlap(setup: Setup, method: str, lookahead: int, ddof: float = ...) -> Setup: ...
def with_comoments(
    setup: Setup,
    kind: str,
    *,
    lags: int | None = ...,
    trends: int = ...,
    search: str | None = ...,
    of_intercept: bool = ...,
    robust: bool = ...,
) -> Setup: ...
def cosine_count(n: int, lookahead: int) -> int: ...

class LaggedKernel(Kernel): ...
class LaggedTracker(Tracker): ...
