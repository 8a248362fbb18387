"""Checks the data arguments, and remembers how to shape results to match them."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from rollstat import _checks
from rollstat._arrays import values_and_mask
from rollstat._core.data import Data
from rollstat._plans import Series


class Form(Protocol):
    """Gives a flat result, series after series, the shape and kind of the caller's data."""

    def per_window(self, flat: NDArray[Any]) -> Any: ...

    def per_series(self, flat: NDArray[Any]) -> Any: ...


class ArrayForm:
    __slots__ = ("axis", "shape")

    def __init__(self, shape: tuple[int, ...], axis: int) -> None:
        self.shape = shape
        self.axis = axis

    def _outer(self) -> tuple[int, ...]:
        return self.shape[: self.axis] + self.shape[self.axis + 1 :]

    def per_window(self, flat: NDArray[Any]) -> Any:
        if len(self.shape) == 1:
            return flat
        return np.moveaxis(flat.reshape(*self._outer(), self.shape[self.axis]), -1, self.axis)

    def per_series(self, flat: NDArray[Any]) -> Any:
        return flat.item() if len(self.shape) == 1 else flat.reshape(self._outer())


def check_second(series: Series, y: Any) -> None:
    if y is None:
        if series is Series.TWO:
            raise TypeError("y must be a second series, shaped like x; got None")
    elif np.isscalar(y) or getattr(y, "ndim", None) == 0:
        raise TypeError(
            f"y must be a second series, shaped like x; got the scalar {_checks.shown(y)}. "
            "Options go by keyword, as in window=30 or mu0=0.5"
        )


def check_axis(axis: Any, dimensions: int) -> int:
    return _checks.integer("axis", axis, -dimensions, dimensions - 1) % dimensions


def check_same_shape(x_shape: tuple[int, ...], y_shape: tuple[int, ...]) -> None:
    if y_shape != x_shape:
        raise ValueError(f"y must have the shape of x, {x_shape}; got {y_shape}")


def from_arrays(series: Series, x: Any, y: Any, axis: Any) -> tuple[Data, ArrayForm]:
    check_second(series, y)
    x_values, x_mask = values_and_mask("x", x)
    if x_values.ndim == 0:
        raise TypeError(f"x must be an array of at least one dimension; got {_checks.shown(x)}")
    y_values = y_mask = None
    if y is not None:
        y_values, y_mask = values_and_mask("y", y)
        check_same_shape(x_values.shape, y_values.shape)
    axis = check_axis(axis, x_values.ndim)
    data = Data(x_values, y_values, x_mask, y_mask, series is Series.PAIRED, axis, None)
    return data, ArrayForm(x_values.shape, axis)
