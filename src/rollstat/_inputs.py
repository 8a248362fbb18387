"""Checks the data arguments, and takes their labels off."""

from typing import Any

import numpy as np

from rollstat import _checks, _extras
from rollstat._arrays import values_and_mask
from rollstat._core.data import Data
from rollstat._forms import Form, Keys, Source
from rollstat._plans import Series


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
    x, y, form, bounds = unpack(x, y, axis, keys)
    check_pair_given(series, y)
    x_values, x_mask = values_and_mask("x", x)
    y_values = y_mask = None
    if y is not None:
        y_values, y_mask = values_and_mask("y", y)
        check_same_shape(x_values.shape, y_values.shape)
    subtract = series is Series.PAIRED
    return Data(x_values, y_values, x_mask, y_mask, subtract, form.axis, bounds), form
