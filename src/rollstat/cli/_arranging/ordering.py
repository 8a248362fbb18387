"""Decides which columns give the order of the rows, from their cells as well as their names."""

import enum
import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from rollstat._basics import durations
from rollstat._tables.adapters.column import Coded
from rollstat._tables.adapters.for_arrow import ArrowColumn
from rollstat._tables.grouping.arrangement import Arrangement, arrange, ticks_of
from rollstat.cli._arranging import numeric_times
from rollstat.cli._messages import InputError, Report, flag
from rollstat.cli._reading import dates, numbers
from rollstat.cli._reading.naming import without
from rollstat.cli._reading.sheet import Column, Sheet, is_text
from rollstat.cli._settings import ReadOptions

_TIME_NAME = re.compile(
    r"(^|[\W_])(date|datum|fecha|day|time|datetime|timestamp|ts|year|month)$", re.I
)
_CALENDAR = (["year", "month", "day"], ["year", "month"])
_SHORT_NAMES = {"yr": "year", "mon": "month", "mo": "month", "dy": "day"}
_FEWEST_COUNTED = 4


class Order(NamedTuple):
    columns: list[Column]
    clocks: list[NDArray[Any]]  # to sort by; the first is shown as the time
    counters: list[Column]  # of row numbers, where something else is the time
    rivals: list[Column]  # that look as much like times, so that a flag must choose

    @property
    def name(self) -> str:
        return " and ".join(repr(column.name) for column in self.columns)


def _calendar_name(column: Column) -> str:
    return _SHORT_NAMES.get(column.name.lower(), column.name.lower())


def _is_clock(column: Column) -> bool:
    """Whether it holds times of day."""
    if not is_text(column.cells):
        return bool(pa.types.is_time(column.cells.type))
    return _mostly(column, dates.is_clock)


def _mostly(column: Column, test: Any) -> bool:
    cells = numbers.sampled(column, 12)
    return sum(map(test, cells)) >= max(len(cells) / 2, 1)


def _holds_times(column: Column) -> bool:
    if not is_text(column.cells):
        is_period = getattr(column.cells.type, "extension_name", "") == "pandas.period"
        return is_period or bool(pa.types.is_temporal(column.cells.type))
    # Eight digits may be a date or a volume, and are judged as numbers.
    return _mostly(column, lambda cell: not cell.strip().isdigit() and dates.is_date(cell))


def _as_numbers(column: Column, sheet: Sheet, options: ReadOptions) -> NDArray[Any]:
    """Whole numbers as integers, since counts of nanoseconds do not fit a float."""
    cells = pc.utf8_trim_whitespace(column.cells) if is_text(column.cells) else column.cells
    try:
        return np.asarray(pc.cast(cells, pa.int64()).to_numpy())
    except pa.ArrowException:
        return numbers.parse([column], sheet, options)[0]


def _times(column: Column, sheet: Sheet, options: ReadOptions) -> NDArray[Any]:
    cells = column.cells
    if is_text(cells) and _holds_times(column):
        return dates.parse(column, options.date_order)
    if not is_text(cells) and _holds_times(column):
        if cells.null_count:
            raise column.error(pc.index(cells.is_null(), True).as_py(), "the time is missing")
        times = ArrowColumn(column.name, cells).times()
        return np.datetime64(0, "us") + times if pa.types.is_time(cells.type) else times
    try:
        times = _as_numbers(column, sheet, options)
    except InputError as error:
        raise InputError(
            f"this is neither a date that can be read nor a number; if the rows are in order, give "
            f"--order-by none {flag('--exclude', column.name)}",
            column=column.name,
            index=error.index,
        ) from error
    if (missing := times != times).any():
        raise column.error(np.argmax(missing), "the time is missing")
    if (odd := numeric_times.out_of_calendar(times)) is not None:
        raise column.error(odd, f"{times[odd]} is not a date like those above it")
    return numeric_times.as_days(times)


def _coarsest(times: NDArray[Any]) -> NDArray[Any]:
    for unit, seconds in [("D", 86400), ("s", 1)] if times.dtype.kind == "M" else ():
        if np.can_cast(times.dtype, f"M8[{unit}]"):
            break
        step = np.datetime64(seconds, "s").astype(times.dtype).astype(np.int64)
        ticks = times.view(np.int64)
        if not (ticks[:100] % step).any() and not (ticks - (whole := ticks // step) * step).any():
            return np.asarray(whole.view(f"M8[{unit}]"))
    return times


def read(columns: list[Column], sheet: Sheet, options: ReadOptions) -> Order:
    """A date with a time of day is one time, as are a year, a month and a day."""
    clocks = [_times(column, sheet, options) for column in columns]
    if [*map(_calendar_name, columns)] in _CALENDAR:
        days = numeric_times.from_fields(*clocks)
        clocks = clocks if days is None else [days]
    elif len(columns) > 1 and clocks[0].dtype.kind == "M" and _is_clock(columns[1]):
        is_day = (clocks[0] == clocks[0].astype("M8[D]")).all()  # or it has its time of day already
        clocks[:2] = [clocks[0] + (clocks[1] - np.datetime64(0, "D"))] if is_day else clocks[:2]
    return Order(columns, [*map(_coarsest, clocks)], [], [])


def as_moments(order: Order, flag: str) -> Order:
    """The times as moments, for a flag that is a duration."""
    clocks = [numeric_times.moments(clock) for clock in order.clocks[:1]]
    if not clocks or clocks[0].dtype.kind not in "Mm":
        raise InputError(
            f"{flag} needs a column of dates or times; name it in --order-by, or give the "
            f"{flag[2:].split()[0]} as a number of rows"
        )
    return order._replace(clocks=[durations.regular(clocks[0]), *order.clocks[1:]])


class _Evidence(enum.IntEnum):
    NONE = 0
    NAME = 1  # with numbers that could be an order
    CELLS = 2  # which read as dates


class _Judge:
    """Tells numbers that mark time from numbers that were measured."""

    def __init__(self, sheet: Sheet, keys: list[Coded], options: ReadOptions) -> None:
        self.sheet, self.keys, self.options = sheet, keys, options
        self._by_series: Arrangement | None = None

    def numbers(self, column: Column) -> NDArray[Any] | None:
        if numbers.holds_words(column):
            return None
        try:
            return _as_numbers(column, self.sheet, self.options)
        except InputError as error:  # a footer, say: what is above it is still judged
            if not error.index:
                return None
            return self.numbers(column._replace(cells=column.cells[: error.index]))

    def steps(self, values: NDArray[Any]) -> NDArray[Any]:
        """The steps in time from row to row within each series."""
        if not self.keys or len(values) != len(self.keys[0].codes):
            return np.diff(values)
        if self._by_series is None:
            self._by_series = arrange(len(values), self.keys, [])
        return np.delete(np.diff(self._by_series.gather(values)), self._by_series.bounds[1:-1] - 1)

    def repeats(self, values: NDArray[Any]) -> bool:
        """Within a series."""
        keys = self.keys if self.keys and len(self.keys[0].codes) == len(values) else []
        return bool(arrange(len(values), keys, [values]).repeats.size)

    def moves_one_way(self, values: NDArray[Any]) -> bool:
        steps = self.steps(values)
        steps = steps[steps == steps]
        is_moving = steps.any() or not len(steps)
        return bool(is_moving and ((steps >= 0).all() or (steps <= 0).all()))

    def counts_rows(self, column: Column) -> bool:
        values = self.numbers(column)
        if values is None or values.dtype.kind != "i":
            return False
        if not column.name:
            return True
        steps = (np.diff(values), self.steps(values))
        is_steady = any(len(s) and abs(s[0]) == 1 and (s == s[0]).all() for s in steps)
        return is_steady and len(values) >= _FEWEST_COUNTED

    def marks_time(self, column: Column, is_first: bool) -> _Evidence:
        is_named = any(_TIME_NAME.search(part) for part in column.parts or [column.name])
        head = numbers.sampled(column._replace(cells=column.cells[:2]))
        if not (
            is_named or is_first or all(numeric_times.may_be_epoch(str(cell)) for cell in head)
        ):
            return _Evidence.NONE
        values = self.numbers(column)
        if values is None:  # then it is most likely a date that cannot be read
            return _Evidence(is_named and is_plainly_time(column))
        present = values[values == values]
        if not len(present):
            return _Evidence.NONE
        if (is_named or is_first) and numeric_times.is_calendar(present):
            return _Evidence.CELLS
        if numeric_times.epoch_unit(present):
            is_brief = np.ptp(present) < 0.05 * present.min()
            is_time = is_named or (self.moves_one_way(values) and (is_first or is_brief))
            return _Evidence.CELLS if is_time else _Evidence.NONE
        return _Evidence(is_named and (len(values) == 1 or self.could_order(column, values)))

    def could_order(self, column: Column, values: NDArray[Any]) -> bool:
        """Shuffled, times still fill an even grid. Unlike a running maximum, they do not repeat
        within a series, unless they are on such a grid or their name leaves no doubt."""
        grid = np.diff(np.unique(values[values == values]))
        is_grid = values.dtype.kind == "i" and len(grid) and np.mean(grid == grid.min()) > 0.7
        is_once = (values == values).all() and not self.repeats(values)
        if is_grid and is_once:
            return True
        return self.moves_one_way(values) and bool(is_once or is_grid or is_plainly_time(column))


def _finest(found: list[Column], sheet: Sheet, options: ReadOptions) -> Order:
    """Of several columns of times, the first that tells the most rows apart, or such a date and
    time of day."""
    clocks = [column for column in found if _is_clock(column)]
    days = [column for column in found if not _is_clock(column)]
    readings, failures = [], []
    for columns in [
        *([c] for c in days or found),
        *([day, clock] for day in days for clock in clocks),
    ][:50]:
        try:
            readings.append(read(columns, sheet, options))
        except InputError as error:
            failures.append(error)
    if not readings:
        raise failures[0]
    best = max(readings, key=lambda order: len(Coded.of_ticks(ticks_of(order.clocks)).ranks))
    return best._replace(rivals=without(found, best.columns))


def detect(
    columns: list[Column], keys: list[Coded], sheet: Sheet, options: ReadOptions, report: Report
) -> Order:
    """Dates come first, then numbers that mark time, then a first column that counts the rows."""
    judge = _Judge(sheet, keys, options)
    first = columns[0] if len(sheet.columns) > 1 and columns else None
    found = [column for column in columns if _holds_times(column)]
    found = [c for c in found if not c.is_folder] or found
    has_rivals = False
    if len(found) == 2 and _is_clock(found[0]) != _is_clock(found[1]):
        found.sort(key=_is_clock)
    elif len(found) < 2:
        by_name = {_calendar_name(column): column for column in columns}
        calendars = [
            [by_name[n] for n in parts] for parts in _CALENDAR if by_name.keys() >= set(parts)
        ]
        if not found and calendars:
            found = calendars[0]
        elif not found or _is_clock(found[0]):
            others = [c for c in columns if not any(c is known for known in found)]
            evidence = [judge.marks_time(c, c is first) for c in others]
            most = max([_Evidence.NAME, *evidence])
            marking = [c for c, weight in zip(others, evidence, strict=True) if weight == most]
            has_rivals = len(marking) > 1
            is_day = found and marking and _times(marking[0], sheet, options).dtype.kind == "M"
            found = marking + found if is_day or has_rivals else found or marking
    else:
        has_rivals = True

    is_free = first is not None and not any(first is column for column in found)
    counter = first if is_free and first and judge.counts_rows(first) else None
    if counter and not found:
        # An index that starts again in each part of a data set says nothing of the order.
        values = judge.numbers(counter)
        found = [] if values is None or (counter.is_label and judge.repeats(values)) else [counter]
        counter = None
    if counter and not counter.is_label:
        report.note(
            f"{_called(counter)} counts the rows, and is not tested unless --columns names it"
        )
    order = (_finest if has_rivals else read)(found, sheet, options)
    order = order._replace(counters=[counter] if counter else [])
    if len(found) == 1 and order.clocks[0].dtype.kind != "M" and not is_plainly_time(found[0]):
        report.note(
            f"{_called(found[0])} was taken as the order of the rows; --order-by none tests it"
        )
    for column in columns if not found else ():
        if _TIME_NAME.fullmatch(column.name):
            report.note(
                f"the values of {column.name!r} are in no order, so it is tested as a series; "
                f"if it is the time, give {flag('--order-by', column.name)}"
            )
    return order


def is_plainly_time(column: Column) -> bool:
    return _TIME_NAME.fullmatch(column.name) is not None


def _called(column: Column) -> str:
    return f"the column {column.name!r}" if column.name else "the nameless first column"
