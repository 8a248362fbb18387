"""Turns array-likes into NumPy arrays of real numbers, copying only where it must."""

import math
import numbers
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.checks import shown
from rollstat._basics.extras import library_of
from rollstat._core.aliases import Counts as Counts
from rollstat._core.aliases import Floats as Floats

Flags: TypeAlias = NDArray[np.bool_]
Mask: TypeAlias = Flags | None

_KIND_NAMES = {"U": "strings", "S": "bytes", "T": "strings", "c": "complex numbers", "M": "dates",
               "m": "durations"}  # fmt: skip
_NULL_TYPES = ("NoneType", "NAType", "MaskedConstant")


def number(name: str, value: Any) -> float:
    """One observation, with nulls as NaN."""
    if type(value).__name__ in _NULL_TYPES:
        return math.nan
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return number(name, value[()])
    # A Decimal is a Number that is neither Real nor Complex.
    is_decimal = isinstance(value, numbers.Number) and not isinstance(value, numbers.Complex)
    is_real = is_decimal or isinstance(value, numbers.Real | np.bool_)
    if not is_real or isinstance(value, np.timedelta64):
        raise TypeError(f"{name} must hold real numbers, booleans or nulls; got {shown(value)}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(
            f"{name} must be within the range of float64; got {shown(value)}"
        ) from None


def values_and_mask(name: str, data: Any) -> tuple[NDArray[Any], Mask]:
    """An array that the kernels can read, and which of its entries are masked."""
    mask = None
    if type(data) is not np.ndarray:
        data, mask = _unwrap(name, data)
    kind, size = data.dtype.kind, data.dtype.itemsize
    # A long double of eight bytes equals float64 as a dtype, but NumPy's linalg refuses it.
    if kind in "biu" or data.dtype.char in "fd":
        return data, mask
    if kind == "f":
        with np.errstate(all="ignore"):
            return data.astype(np.float32 if size < 4 else np.float64), mask
    if kind == "O":
        items = data if mask is None else np.where(mask, math.nan, data)
        converted = np.fromiter((number(name, item) for item in items.flat), float, data.size)
        return converted.reshape(data.shape), None
    held = _KIND_NAMES.get(kind, "values")
    raise TypeError(f"{name} must hold real numbers or booleans; got {held} of dtype {data.dtype}")


def as_floats(name: str, data: Any) -> Floats:
    """The values as float64, with missing entries as NaN. It may be the caller's own array."""
    values, mask = values_and_mask(name, data)
    floats = values.astype(np.float64, copy=False)
    return floats if mask is None else np.where(mask, np.nan, floats)


def with_masks(data: Any) -> NDArray[Any]:
    """The one conversion of an array-like, since `np.asarray` drops a mask wherever it lies."""
    if library_of(data) == "xarray":
        data = data.data
    if library_of(data) == "dask":
        data = data.compute()
    if isinstance(data, list | tuple) and _may_hold_masks(data):
        rows = [with_masks(row) for row in data]
        data = np.ma.stack(rows) if any(map(np.ma.is_masked, rows)) else rows
    array: NDArray[Any] = np.asanyarray(data)
    return array


def _may_hold_masks(items: Sequence[Any]) -> bool:
    kinds = set(map(type, items))
    if kinds & {list, tuple}:
        kinds.update(*(map(type, row) for row in items if type(row) in (list, tuple)))
        kinds -= {list, tuple} if kinds - {list, tuple} else set()
    return any(
        kind in (list, tuple) or (hasattr(kind, "__array__") and not issubclass(kind, np.generic))
        for kind in kinds - {np.ndarray}
    )


def _unwrap(name: str, data: Any) -> tuple[NDArray[Any], Mask]:
    try:
        array = with_masks(data)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array; got {shown(data)}") from error
    has_mask = type(array) is not np.ndarray and np.ma.is_masked(array)
    return np.asarray(array), np.ma.getmaskarray(array) if has_mask else None
