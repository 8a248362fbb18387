"""Times of every accepted kind as NumPy arrays, and as *ticks*: int64s that sort as they do."""

import datetime as dt
import numbers
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts
from rollstat._basics.checks import shown

_DAY = r"\d{4}-\d\d-\d\d|\d{8}|\d{4}-?W\d\d(?:-?\d)?"
_CLOCK = r"(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?"
_ZONE = r" ?(Z|z|UTC|GMT)?(?:([-+])(\d\d)(?::?(\d\d)(?::(\d\d))?)?)?(?:\[!?([^\]]*)\])?"
_ISO = re.compile(rf"(?:({_DAY})(?:[Tt _]|$)|(?=\d\d:))(?:{_CLOCK}{_ZONE})?", re.ASCII)
_RANGE = re.compile(r"(?<![\d:])(\d\d?:\d\d)(?::\d\d)? ?- ?(\d\d?:\d\d)(?::\d\d)?$")
_MONTH = re.compile(r"\d{4}-\d\d", re.ASCII)
_EPOCH = dt.datetime(1970, 1, 1)
_TOP_BIT = np.int64(-(2**63))


class NotTimes(Exception):
    """Says what was found instead. The caller knows which column it was."""


def ticks(values: NDArray[Any]) -> Counts:
    """Equal values give equal ticks. NaN has none."""
    kind = values.dtype.kind
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    if kind in "Mm":
        return values.view(np.int64)
    if kind == "f":
        bits = np.add(values, 0.0, dtype=np.float64).view(np.int64)  # the sum has no -0.0
        return np.asarray(np.where(bits < 0, _TOP_BIT - bits, bits))
    if values.dtype == np.uint64:
        return np.asarray(values.view(np.int64) ^ _TOP_BIT)
    return values.astype(np.int64, copy=False)


def looks_like_date(text: str) -> bool:
    return _MONTH.match(text) is not None


def from_text(texts: Sequence[str]) -> NDArray[Any]:
    """ISO dates and times in UTC, or times of day as durations."""
    days: dict[str | None, int] = {None: 0}
    seconds, nanoseconds = [], []
    examples: dict[tuple[bool, bool], str] = {}
    refuse_ranges(texts)
    for text in texts:
        text = text.strip()
        match = _ISO.fullmatch(f"{text}-01" if len(text) == 7 and looks_like_date(text) else text)
        try:
            if match is None:
                raise ValueError
            day, hour, minute, second, fraction, utc, sign, *offset, zone = match.groups()
            if day not in days:
                days[day] = (dt.date.fromisoformat(day) - _EPOCH.date()).days
            clock = _seconds(hour, minute, second)
            if sign:
                clock -= int(f"{sign}1") * _seconds(*offset)
            elif zone and not utc:
                clock -= _offset_in(zone, _EPOCH + dt.timedelta(days[day], clock), text)
        except ValueError:
            raise NotTimes(f"the text {shown(text)}. Parse it first") from None
        seconds.append(86400 * days[day] + clock)
        nanoseconds.append(int(fraction[:9].ljust(9, "0")) if fraction else 0)
        examples[day is not None, bool(utc or sign or zone)] = text
    return _assembled(seconds, nanoseconds, examples)


def refuse_ranges(texts: Iterable[str]) -> None:
    """09:00-10:00 is also nine o'clock, ten hours west. But a zone does not follow the clock."""
    ends: dict[str, str] = {}
    text = ""
    for text in texts:
        if not (match := _RANGE.search(text.strip())):
            return
        start, end = (clock.zfill(5) for clock in match.groups())
        if ends.setdefault(start, end) != end:
            return
    later = [end.replace("00:00", "24:00") for _, end in sorted(ends.items())]
    is_dateless = _RANGE.fullmatch(text.strip()) is not None
    if (len(later) > 1 or is_dateless) and later == sorted(set(later)) and min(ends) < later[0]:
        raise NotTimes(f"{shown(text)}, which looks like a range of times. Keep its start alone")


def _offset_in(zone: str, local: dt.datetime, text: str) -> int:
    import zoneinfo

    try:
        place = zoneinfo.ZoneInfo(zone)
    except (LookupError, OSError, ValueError):
        raise NotTimes(f"the text {shown(text)}, whose zone is unknown. Parse it first") from None
    first, second = (place.utcoffset(local.replace(fold=fold)) for fold in (0, 1))
    if first is None or first != second:
        raise NotTimes(f"{shown(text)}, which that zone has twice or never. Give its offset")
    return int(first.total_seconds())


def _seconds(*fields: str | None) -> int:
    hour, minute, second = (int(field or 0) for field in fields)
    if minute > 59 or second > 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError
    return 3600 * hour + 60 * minute + second


def _assembled(
    seconds: list[int], nanoseconds: list[int], examples: dict[tuple[bool, bool], Any]
) -> NDArray[Any]:
    """`examples` has a value of each sort met: with a date or not, and with a zone or not."""
    if len(examples) > 1:
        first, second, *_ = map(str, examples.values())
        raise NotTimes(
            f"{first!r} and {second!r}, which cannot be compared, as only one has a zone or a date"
        )
    kind = "M8" if all(has_date for has_date, _ in examples) else "m8"
    whole, parts = np.array(seconds, np.int64), np.array(nanoseconds, np.int64)
    if not (parts % 1000).any():
        return (whole * 10**6 + parts // 1000).view(f"{kind}[us]")
    if np.abs(whole).max() >= 2**63 // 10**9:
        raise NotTimes("nanoseconds together with a year outside 1678 to 2261")
    return (whole * 10**9 + parts).view(f"{kind}[ns]")


def from_objects(values: Sequence[Any]) -> NDArray[Any]:
    """Parse times, for columns whose type says nothing, or that no NumPy type holds."""
    if all(isinstance(value, str) for value in values):
        return from_text(values)
    if all(_is_number(value) for value in values):
        return _from_numbers(values)
    if all(isinstance(value, np.datetime64) for value in values) or all(
        isinstance(value, np.timedelta64) for value in values
    ):
        return np.array(values)
    seconds, nanoseconds = [], []
    examples: dict[tuple[bool, bool], Any] = {}
    for value in values:
        if isinstance(value, dt.datetime) and value != value:  # as pandas' NaT is
            raise NotTimes("a missing one")
        offset = value.utcoffset() if isinstance(value, dt.datetime | dt.time) else None
        span = _since_epoch(value) - (offset or dt.timedelta())
        seconds.append(86400 * span.days + span.seconds)
        beyond = getattr(value, "nanosecond", 0) or getattr(value, "nanoseconds", 0)  # of pandas
        nanoseconds.append(1000 * span.microseconds + beyond)
        examples[isinstance(value, dt.date), offset is not None] = value
    return _assembled(seconds, nanoseconds, examples)


def _since_epoch(value: Any) -> dt.timedelta:
    if isinstance(value, dt.timedelta):
        return dt.timedelta(value.days, value.seconds, value.microseconds)
    if isinstance(value, dt.datetime):
        return dt.datetime.combine(value.date(), value.time()) - _EPOCH
    if isinstance(value, dt.date):
        return value - _EPOCH.date()
    if isinstance(value, dt.time):
        return dt.datetime.combine(_EPOCH, value, None) - _EPOCH
    raise NotTimes(f"the {type(value).__name__} {shown(value)}")


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Number) and not isinstance(
        value, bool | complex | np.complexfloating | np.timedelta64
    )


def _from_numbers(values: Sequence[Any]) -> NDArray[Any]:
    """Ranks stand in for numbers that float64 cannot tell apart."""
    distinct = sorted(set(values))
    if all(abs(v) < 1e308 for v in distinct) and len(set(map(float, distinct))) == len(distinct):
        return np.array(values, np.float64)
    ranks = {value: rank for rank, value in enumerate(distinct)}
    return np.array([ranks[value] for value in values], np.int64)
