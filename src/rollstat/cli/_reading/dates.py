"""Reads a column of dates in one spelling, and never guesses between day and month.

General date parsers decide cell by cell, and so read 01/02 and 13/02 in different orders.
"""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from rollstat._tables.times import parsing
from rollstat.cli._reading.sheet import Column, cleaned

_ORDERS = ("ymd", "dmy", "mdy")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *")
_CLOCK = re.compile(
    r"(?:^|t|,? +)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? *(?:([ap])\.?m\.?)? *"
    r"(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$"
)
_PLAINLY_NO_DATE = re.compile(r"\D*|-?\d*\.\d+|-?\d{1,7}")
_FIELD = r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_GAP = r"(?:[-/.,年月] *| +)"
_DAY = re.compile(f"{_FIELD}{_GAP}{_FIELD}(?:{_GAP}{_FIELD})?[.日]?")


def _split_clock(text: str) -> tuple[str, timedelta]:
    clock = _CLOCK.search(text)
    if clock is None:
        return text, timedelta()
    hours, minutes, seconds, half, sign, zone_hours, zone_minutes = clock.groups("")
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    time(hour, int(minutes))  # refuses 25:61
    zone = timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
    since_midnight = timedelta(
        hours=hour, minutes=int(minutes), seconds=float(seconds.replace(",", ".") or 0)
    )
    return text[: clock.start()], since_midnight + (zone if sign == "-" else -zone)


def _month(field: str) -> int:
    return (
        int(field) if field.isdigit() else 1 + [name[: len(field)] for name in _MONTHS].index(field)
    )


def _day(text: str, order: str) -> datetime:
    if not text:
        return datetime(1970, 1, 1)  # a time of day alone
    if re.fullmatch(r"(1[89]|2[01])\d{6}", text):
        return datetime(int(text[:4]), int(text[4:6]), int(text[6:]))
    if quarter := re.fullmatch(r"(\d{4})[- ]?q([1-4])", text):
        return datetime(int(quarter[1]), 3 * int(quarter[2]) - 2, 1)
    match = _DAY.fullmatch(text)
    if match is None or (re.fullmatch(r"[\d., ]+", text) and match[3] is None):
        raise ValueError(text)
    fields = [field for field in match.groups() if field]
    if len(fields[0]) == 4 and fields[0].isdigit():
        order = "ymd"[: len(fields)]
    elif len(fields) == 2:
        order = "my" if len(fields[1]) == 4 or fields[0].isalpha() else "ymd"
    elif fields[0].isalpha() or (fields[1].isalpha() and order == "mdy"):
        order = "mdy" if fields[0].isalpha() else "dmy"
    parts = dict(zip(order, fields, strict=True))
    if len(parts["y"]) not in (2, 4):
        raise ValueError(text)
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 1900 if year >= 69 else 2000
    return datetime(year, _month(parts["m"]), int(parts.get("d", 1)))


def _read(cell: str, order: str) -> datetime | None:
    text = _WEEKDAY.sub("", cleaned(cell).lower())
    try:
        day, since_midnight = _split_clock(text)
        return _day(day, order) + since_midnight if text else None
    except (ValueError, OverflowError):
        return None


def is_date(cell: str) -> bool:
    return not _PLAINLY_NO_DATE.fullmatch(cell) and any(_read(cell, order) for order in _ORDERS)


def is_clock(cell: str) -> bool:
    return _CLOCK.match(cell.strip().lower()) is not None


def iso_type(sample: Sequence[str]) -> Any:
    """The type that Arrow can read such cells as, if any. It would lose a local offset."""
    clock = r"[T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?"
    for ending, kind in [
        ("", pa.date32()),
        (clock, pa.timestamp("us")),
        (rf"{clock}Z", pa.timestamp("us", "UTC")),
    ]:
        if all(re.fullmatch(rf"\d{{4}}-\d\d-\d\d{ending}", cell) for cell in sample):
            return None if _are_ranges(sample) else kind
    return None


def _are_ranges(cells: Sequence[str]) -> bool:
    try:
        parsing.refuse_ranges(cells)
    except parsing.NotTimes:
        return True
    return False


def _by_arrow(cells: Any) -> NDArray[np.datetime64] | None:
    """ISO text, as programs write it."""
    for kind in (pa.timestamp(unit, zone) for unit in ("us", "ns") for zone in (None, "UTC")):
        try:
            cells[:100].cast(kind)  # a failure takes a hundred times as long as a success
            return None if cells.null_count else np.asarray(cells.cast(kind).to_numpy())
        except pa.ArrowInvalid:
            continue
    return None


def _plausible_orders(cells: list[str], given: str | None) -> list[str]:
    if given:
        return [given]
    # 03-Jan-24 and 03.01.24 are day first by long convention.
    if all(re.match(r"\d\d?([- /]?[A-Za-z]|\.\d\d?\.\d\d\b)", cell) for cell in cells):
        return ["dmy"]
    return list(_ORDERS)


def _agreed(cells: list[str], given: str | None) -> list[datetime] | tuple[int, str]:
    """The moments, or else the first cell at fault and what is wrong with it."""
    readings = {
        order: [_read(cell, order) for cell in cells] for order in _plausible_orders(cells, given)
    }
    whole = {
        order: [m for m in matches if m] for order, matches in readings.items() if all(matches)
    }
    if not whole:
        furthest = max(reading.index(None) for reading in readings.values())
        hint = f"; check --date-order {given}" if given and is_date(cells[furthest]) else ""
        return furthest, f"is not a date like those above it{hint}"
    moments, *others = whole.values()
    for other in others:
        if other != moments:
            at = next(i for i, moment in enumerate(moments) if moment != other[i])
            flags = " or ".join(f"--date-order {order}" for order in whole)
            return at, f"could be {moments[at]:%d %B %Y} or {other[at]:%d %B %Y}; give {flags}"
    return moments


def parse(column: Column, given_order: str | None) -> NDArray[np.datetime64]:
    head = pc.fill_null(column.cells[:1000], "").to_pylist()
    if _are_ranges(head):
        raise column.error(0, f"{head[0]!r} looks like a range of times; keep its start alone")
    if (quick := _by_arrow(column.cells)) is not None:
        return quick
    encoded = pc.fill_null(column.cells, "").dictionary_encode().combine_chunks()
    cells = [cell.strip() for cell in encoded.dictionary.to_pylist()]
    places = encoded.indices.to_numpy()
    try:
        found = parsing.from_text(cells)
        found = found if found.dtype.kind == "M" else np.datetime64(0, "us") + found
    except parsing.NotTimes:
        moments = _agreed(cells, given_order)
        if isinstance(moments, tuple):
            at, fault = moments
            message = f"{cells[at]!r} {fault}" if cells[at] else "the time is missing"
            raise column.error(np.argmax(places == at), message) from None
        found = np.array(moments, "M8[us]")
    return np.asarray(found[places])
