"""Durations and moments as whole nanoseconds."""

import datetime as dt
import re
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rollstat._basics import checks

if TYPE_CHECKING:
    from fractions import Fraction

_SECOND = 10**9
_UNITS = {
    name: size
    for size, names in [
        (1, "ns nanosecond nanoseconds"),
        (10**3, "us microsecond microseconds"),
        (10**6, "ms millisecond milliseconds"),
        (_SECOND, "s S sec second seconds"),
        (60 * _SECOND, "m min T minute minutes"),
        (3600 * _SECOND, "h H hr hour hours"),
        (86400 * _SECOND, "D d day days"),
        (7 * 86400 * _SECOND, "W w week weeks"),
    ]
    for name in names.split()
}
_IRREGULAR = re.compile(r"M|[MQY][ES]|(?i:mo|months?|q|quarters?|y|years?|b)")
_TERM = r"\s*(\d{1,30}(?:\.\d{1,30})?)\s*([A-Za-z]+)\s*"
_EPOCH = dt.datetime(1970, 1, 1)
_LONGEST = 2**63 - 1


class Duration(NamedTuple):
    nanoseconds: int
    reference_rows: int = 0  # in a scan, the rows before the window that are needed too

    def __str__(self) -> str:
        unit = next(u for u in ("D", "h", "min", "s", "ms", "us", "ns") if self.is_whole(u))
        return f"{self.nanoseconds // _UNITS[unit]}{unit}"

    def is_whole(self, unit: str) -> bool:
        return self.nanoseconds % _UNITS[unit] == 0

    def in_ticks(self, dtype: np.dtype[Any]) -> int:
        """Times of that type are less than this duration apart if they are less than that many."""
        return min(-(-self.nanoseconds // _tick(dtype)), 2**64 - 1)


Window = int | Duration | None


def _exactly(number: int | str) -> "Fraction":
    from fractions import Fraction  # which would add a twentieth to our import

    return Fraction(number)


def _tick(dtype: np.dtype[Any]) -> "Fraction":
    unit, count = np.datetime_data(dtype)
    finer = {"ps": 10**3, "fs": 10**6, "as": 10**9}
    return _exactly(count) / finer[unit] if unit in finer else _exactly(count * _UNITS[unit])


def _irregular(name: str, given: Any) -> ValueError:
    return ValueError(
        f"{name} must be of a fixed length, which months, years and business days are not; got "
        f"{checks.shown(given)}. Use days, as in '30D' or '365D'"
    )


def _from_text(name: str, text: str) -> "Fraction":
    terms = re.findall(_TERM, text) if re.fullmatch(f"(?:{_TERM})+", text[:200]) else []
    if any(_IRREGULAR.fullmatch(unit) for _, unit in terms):
        raise _irregular(name, text)
    if not terms or len(text) > 200 or any(unit not in _UNITS for _, unit in terms):
        raise ValueError(
            f"{name} must be an integer, or a duration such as '30D' or '5min'; got "
            f"{checks.shown(text)}"
        )
    return sum((_exactly(count) * _UNITS[unit] for count, unit in terms), _exactly(0))


def _of_span(span: dt.timedelta) -> int:
    whole = (86400 * span.days + span.seconds) * _SECOND + 1000 * span.microseconds
    return whole + int(getattr(span, "nanoseconds", 0))  # which pandas keeps apart


def duration(given: Any, name: str = "window") -> Duration | None:
    """None for what is not meant as one."""
    if isinstance(given, Duration):
        return given
    if isinstance(given, str):
        size = _from_text(name, given)
    elif isinstance(given, dt.timedelta):
        size = _exactly(_of_span(given))
    elif isinstance(given, np.timedelta64):
        unit = np.datetime_data(given.dtype)[0]
        if unit in ("M", "Y"):
            raise _irregular(name, given)
        size = (
            _exactly(0) if unit == "generic" else int(given.astype(np.int64)) * _tick(given.dtype)
        )
    else:
        return None
    if not 0 < size <= _LONGEST or size.denominator != 1:
        raise ValueError(
            f"{name} must be whole nanoseconds, from one up to 292 years; got {checks.shown(given)}"
        )
    return Duration(int(size))


def window_and_minimum(window: Any, min_periods: Any) -> tuple[Window, int]:
    """None stands for every row so far."""
    length = duration(window)
    if length is None and window is not None:
        return checks.window_and_minimum(window, min_periods)
    return length, 1 if min_periods is None else checks.integer("min_periods", min_periods, 1)


def moment(given: Any) -> int:
    """Nanoseconds since 1970. A datetime without a zone is taken as UTC."""
    if type(given).__name__ == "NaTType" or (isinstance(given, np.datetime64) and np.isnat(given)):
        raise ValueError("time must not be missing; got NaT")
    if isinstance(given, dt.datetime):
        naive = dt.datetime.combine(given.date(), given.time())
        found = _of_span(naive - _EPOCH - (given.utcoffset() or dt.timedelta()))
        found += int(getattr(given, "nanosecond", 0))
    elif isinstance(given, dt.date):
        found = _of_span(given - _EPOCH.date())
    elif isinstance(given, np.datetime64):
        fixed = regular(np.asarray(given))
        found = int(int(fixed.astype(np.int64)) * _tick(fixed.dtype) // 1)
    elif isinstance(given, int | np.integer) and not isinstance(given, bool | np.timedelta64):
        found = int(given)
    else:
        raise TypeError(
            "time must be a datetime, a datetime64 or integer nanoseconds; got "
            f"{checks.shown(given)}"
        )
    if abs(found) > _LONGEST:
        raise ValueError(f"time must be from 1678 to 2261; got {checks.shown(given)}")
    return found


def epoch_unit(least: float, most: float) -> str | None:
    """The unit in which such counts since 1970 would be dates from 1979 to 2103."""
    scales = ((unit, _SECOND // _UNITS[unit]) for unit in ("s", "ms", "us", "ns"))
    return next((unit for unit, k in scales if 3e8 * k < least and most < 4.2e9 * k), None)


def doubt_of_unit(time: int, step: float, window: int) -> str | None:
    """A warning's text, if integer times so far apart are unlikely to be nanoseconds. In a coarser
    unit, they would seem at least a thousand times too close together."""
    unit = epoch_unit(time, time)
    if unit == "ns" or not 0 < step * (1000 if unit else 1e6) <= window:
        return None
    return (
        f"integer times are nanoseconds, so these are {step:.3g} ns apart and a window of "
        f"{Duration(window)} spans {window / step:.3g} of them. Give their unit, as with "
        f"np.asarray(times, 'datetime64[{unit or 's'}]')"
    )


def regular(times: Any) -> Any:
    """The same times with ticks of a fixed length, in this machine's byte order."""
    is_irregular = np.datetime_data(times.dtype)[0] in ("M", "Y", "generic")
    kind = f"{times.dtype.kind}8[D]" if is_irregular else times.dtype.newbyteorder("=")
    return times.astype(kind, copy=False)


def moments(times: Any) -> Any:
    """An array of datetime64 or timedelta64, as int64."""
    ticks, size = times.view(np.int64), _tick(times.dtype)
    if size > 1 and len(ticks) and max(-int(ticks.min()), int(ticks.max())) * size > _LONGEST:
        raise ValueError(f"times must be from 1678 to 2261; got {times.min()} to {times.max()}")
    return ticks * size.numerator // size.denominator
