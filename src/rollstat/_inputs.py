"""Checks the data arguments, and remembers how to shape results to match them."""

from typing import Any

import numpy as np

from rollstat import _checks, _extras
from rollstat._arrays import values_and_mask
from rollstat._core.data import Data
from rollstat._forms import Form, Keys, Source
from rollstat._plans import Series

_FLOAT64 = np.dtype(np.float64)
_PAIRED, _TWO = Series.PAIRED, Series.TWO


def _is_plain(given: Any) -> bool:
    return type(given) is np.ndarray and given.dtype is _FLOAT64 and given.ndim > 0


def refuse_scalar(y: Any) -> None:
    if y is not None and (np.isscalar(y) or getattr(y, "ndim", None) == 0):
        raise TypeError(
            f"y must be a second series, shaped like x; got the scalar {_checks.shown(y)}. "
            "Options go by keyword, as in window=30 or mu0=0.5"
        )


def check_axis(axis: Any, dimensions: int) -> int:
    return _checks.integer("axis", axis, -dimensions, dimensions - 1) % dimensions


def check_same_shape(x_shape: tuple[int, ...], y_shape: tuple[int, ...]) -> None:
    if y_shape != x_shape:
        raise ValueError(f"y must have the shape of x, {x_shape}; got {y_shape}")


def check_pair_given(series: Series, y: Any) -> None:
    if y is None and series is Series.TWO:
        raise TypeError("y must be a second series, shaped like x; got None")
    if y is not None and series is Series.ONE:
        raise TypeError("value must name one column, as this test takes one series; got two")


def needs_table(name: str, given: Any) -> TypeError:
    kind = f"{_extras.library_of(given) or ''} {type(given).__name__}".strip()
    return TypeError(
        f"{name} must be a pandas, polars or Arrow table when by, value or order_by is given; "
        f"got {kind}"
    )


def unpack(x: Any, y: Any, axis: Any, keys: Keys | None, name: str = "x") -> Source:
    """Takes the labels off DataFrames, and the structure out of long tables."""
    if type(x) is Source:
        return x
    refuse_scalar(y)
    if keys or type(x) is not np.ndarray or not (y is None or type(y) is np.ndarray):
        if any(_extras.library_of(given) in _extras.FRAME_LIBRARIES for given in (x, y)):
            from rollstat import _frames

            return _frames.unpack(x, y, axis, keys, name)
        if keys:
            raise needs_table(name, x)
        values, mask = values_and_mask(name, x)
        x = values if mask is None else np.ma.array(values, mask=mask)
    if x.ndim == 0:
        raise TypeError(f"{name} must be an array of at least one dimension; got the scalar {x}")
    return Source(x, y, Form(x.shape, check_axis(axis, x.ndim)))


def prepare(
    series: Series, x: Any, y: Any, axis: Any, keys: Keys | None = None
) -> tuple[Data, Form]:
    if _is_plain(x) and type(axis) is int and axis == 0 and not keys:
        # The commonest call needs none of the checks below, which cost more than a small test.
        is_whole = series is not _TWO if y is None else _is_plain(y) and y.shape == x.shape
        if is_whole:
            return Data(x, y, None, None, series is _PAIRED, 0, None), Form(x.shape, 0)
    x, y, form, bounds = unpack(x, y, axis, keys)
    check_pair_given(series, y)
    x_values, x_mask = values_and_mask("x", x)
    y_values = y_mask = None
    if y is not None:
        y_values, y_mask = values_and_mask("y", y)
        check_same_shape(x_values.shape, y_values.shape)
    subtract = series is _PAIRED
    return Data(x_values, y_values, x_mask, y_mask, subtract, form.axis, bounds), form
