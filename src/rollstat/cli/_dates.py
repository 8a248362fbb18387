"""Reads a column of dates in one spelling, and never guesses between day and month.

General date parsers decide cell by cell, and so read 01/02 and 13/02 in different orders.
"""

import re
from datetime import UTC, datetime, time, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from rollstat.cli._messages import InputError
from rollstat.cli._sheet import Column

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
    text = _WEEKDAY.sub("", cell.strip().lower().replace("\u202f", " ").replace("\u00a0", " "))
    try:
        day, since_midnight = _split_clock(text)
        return _day(day, order) + since_midnight if text else None
    except (ValueError, OverflowError):
        return None


def is_date(cell: str) -> bool:
    return any(_read(cell, order) for order in _ORDERS)


def _read_iso(cells: list[str]) -> list[datetime] | None:
    try:
        moments = [datetime.fromisoformat(cell) for cell in cells]
    except ValueError:
        return None
    return [m.astimezone(UTC).replace(tzinfo=None) if m.tzinfo else m for m in moments]


def _plausible_orders(cells: list[str], given: str | None) -> list[str]:
    if given:
        return [given]
    # 03-Jan-24 and 03.01.24 are day first by long convention.
    if all(re.match(r"\d\d?([- /]?[A-Za-z]|\.\d\d?\.\d\d\b)", cell) for cell in cells):
        return ["dmy"]
    return list(_ORDERS)


def parse(column: Column, given_order: str | None) -> NDArray[np.datetime64]:
    encoded = pc.dictionary_encode(pc.fill_null(column.cells, ""))
    cells, places = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()

    def error(index: int, message: str) -> InputError:
        return InputError(
            f"{cells[index]!r} {message}", column.row(np.argmax(places == index)), column.name
        )

    if "" in cells:
        raise InputError(
            "the time is missing", column.row(np.argmax(places == cells.index(""))), column.name
        )
    moments = _read_iso(cells)
    if moments is None:
        readings = {
            order: [_read(cell, order) for cell in cells]
            for order in _plausible_orders(cells, given_order)
        }
        whole = {
            order: [m for m in reading if m] for order, reading in readings.items() if all(reading)
        }
        if not whole:
            furthest = max(reading.index(None) for reading in readings.values())
            raise error(
                furthest,
                "is not a date like those above it; see --date-order, or --skip-footer for a "
                "footer",
            )
        moments, *others = whole.values()
        for other in others:
            if other != moments:
                index = next(i for i, moment in enumerate(moments) if moment != other[i])
                flags = " or ".join(f"--date-order {order}" for order in whole)
                raise error(
                    index,
                    f"could be {moments[index]:%d %B %Y} or {other[index]:%d %B %Y}; give {flags}",
                )
    times: NDArray[np.datetime64] = pa.array(moments, pa.timestamp("us")).to_numpy()[places]
    return times
