from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from rollstat._core.aliases import Counts, Floats

ALL_DETAILS: int
MOMENT_DETAILS: int

class Cancelled(Exception): ...

class Setup:
    def __init__(
        self,
        side: int,
        null_value: float = ...,
        *,
        moments: Literal["mean", "known sigma", "shape", "sharpe", "pair"] = ...,
        sigma: float = ...,
        correction: bool = ...,
    ) -> None: ...
    def against(
        self, reference_rows: int, baselines: Floats | None, lengths_at: int | None = None
    ) -> Setup: ...

class Interrupt:
    cancelled: bool

class Layout:
    series_count: int
    longest: int
    size: int
    bounds: Counts | None
    def __init__(self, series_count: int, longest: int, bounds: Counts | None = ...) -> None: ...

class Data:
    layout: Layout
    def __init__(
        self,
        x: NDArray[Any],
        y: NDArray[Any] | None,
        x_mask: NDArray[np.bool_] | None,
        y_mask: NDArray[np.bool_] | None,
        subtract: bool,
        axis: int,
        bounds: Counts | None,
    ) -> None: ...
    def to_array(self, spare: Floats | None = None) -> Floats: ...
