from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._core.aliases import Counts, Floats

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
