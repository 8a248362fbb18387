"""Numbers that stand for times: 20240131, 202401, and counts from 1970 in any usual unit."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import durations

_FIRST_YEAR, _LAST_YEAR = 1800, 2199


def _dates_of(year: Any, month: Any, day: Any) -> NDArray[np.datetime64]:
    """NaT where there is no such date."""
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1)
    is_real = (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12)
    return np.where(is_real & (days.astype("M8[M]") == months), days, np.datetime64("NaT", "D"))


def from_fields(year: Any, month: Any, day: Any = 1) -> NDArray[np.datetime64] | None:
    if any(np.asarray(field).dtype.kind != "i" for field in (year, month, day)):
        return None
    days = _dates_of(year, month, day)
    return None if np.isnat(days).any() else days


def _calendar(values: NDArray[Any]) -> NDArray[np.datetime64] | None:
    """The calendar in which the first time is written, if that is a date."""
    first = values[0] if len(values) else 0
    scale = next((s for s in (100, 10_000) if _FIRST_YEAR <= first / s < _LAST_YEAR + 1), None)
    if scale is None or (values != np.floor(values)).any() or np.abs(values).max() > 1e12:
        return None
    distinct, places = np.unique(values.astype(np.int64), return_inverse=True)
    digits = distinct if scale == 10_000 else 100 * distinct + 1
    return np.asarray(_dates_of(digits // 10_000, digits // 100 % 100, digits % 100)[places])


def is_calendar(values: NDArray[Any]) -> bool:
    """Whether most are dates. Any others are then faults, as in a second table below the first."""
    dates = _calendar(values)
    return dates is not None and not np.isnat(dates[0]) and bool(np.isnat(dates).mean() < 0.3)


def out_of_calendar(values: NDArray[Any]) -> int | None:
    if not is_calendar(values):
        return None
    dates = _calendar(values)
    assert dates is not None
    return int(np.argmax(np.isnat(dates))) if np.isnat(dates).any() else None


def as_days(values: NDArray[Any]) -> NDArray[Any]:
    """Eight digits become dates. Other numbers are written out as they came."""
    dates = _calendar(values) if values[0] > 1e7 else None
    return values if dates is None or np.isnat(dates).any() else dates


def may_be_epoch(cell: str) -> bool:
    return re.fullmatch(r"\d{9,19}(\.\d*)?", cell.strip()) is not None


def epoch_unit(values: NDArray[Any]) -> str | None:
    return durations.epoch_unit(values.min(), values.max())


def moments(times: NDArray[Any]) -> NDArray[Any]:
    """Times for a person to read: as dates, if that is what the numbers stand for."""
    if times.dtype.kind not in "if" or not len(times):
        return times
    if unit := epoch_unit(times):
        if times.dtype.kind == "f" and unit in ("s", "ms"):  # the fractions count
            times, unit = np.round(times * (10**6 if unit == "s" else 10**3)), "us"
        found = times.astype(np.int64).astype(f"M8[{unit}]")
        coarser = (found.astype(f"M8[{coarse}]") for coarse in ("D", "s"))
        return next((coarse for coarse in coarser if (coarse == found).all()), found)
    months = _calendar(times)
    return times if months is None or np.isnat(months).any() else months.astype("M8[M]")
