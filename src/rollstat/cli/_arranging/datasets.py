"""Gives each column its role, and the rows their order. No column is passed over in silence."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import limits
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.checks import counted, shown
from rollstat._basics.options import LARGEST_SIZE
from rollstat._tables.adapters import for_arrow
from rollstat._tables.adapters.column import Coded
from rollstat._tables.grouping.arrangement import Arrangement, arrange
from rollstat._tables.times import zones
from rollstat.cli._arranging import advice, missing_codes, ordering, returns, transposing
from rollstat.cli._arranging.advice import Roles
from rollstat.cli._messages import InputError, Report, some
from rollstat.cli._reading import delimited, naming, numbers, units
from rollstat.cli._reading.naming import find, without
from rollstat.cli._reading.sheet import Column, Sheet
from rollstat.cli._settings import ReadOptions

RECENT = 100  # rows of each series that are kept to judge it by


class Dataset(NamedTuple):
    """Rows in order of series, then time. A long table has one array of values, and `bounds`."""

    names: list[str]  # of the series
    values: list[Floats]
    bounds: Counts | None
    clocks: list[NDArray[Any]]  # the first is the time
    against: Floats | None
    # Of the whole file, where a scan keeps only the latest rows:
    rows: int = 0
    span: NDArray[Any] | None = None  # the first and last time
    order_name: str = ""
    factors: dict[str, Floats] | None = None
    # The cells of some rows: of the time as it is written, and of any --label.
    written_times: Callable[[Counts], Any] | None = None
    labels: Callable[[Counts], Any] | None = None

    def spacing(self) -> Any:
        """The usual time from one row of a series to the next."""
        steps = np.diff(self.clocks[0])
        steps = np.sort(steps[steps > np.timedelta64(0, "s")])
        if not len(steps):
            raise InputError("every row has the same time")
        return steps[len(steps) // 2]

    def every(self, step: int | str) -> slice | NDArray[np.bool_]:
        """Every so many rows, or the last of each month, or of each week from Monday."""
        if isinstance(step, int):
            return slice(None, None, min(step, LARGEST_SIZE))
        clock = self.clocks[0]
        if clock.dtype.kind != "M":
            raise InputError(f"--every {step} needs dates; give a number of rows")
        if self.written_times:
            starts = np.zeros(1, np.int64) if self.bounds is None else self.bounds
            written = self.written_times
            ahead = zones.offsets(clock, starts, lambda rows: written(rows).to_pylist())
            clock = clock + ahead.astype("m8[s]")
        days = clock.astype("M8[D]")
        periods = (days.astype(np.int64) + 3) // 7 if step == "week" else days.astype("M8[M]")
        is_last = np.ones(len(clock), bool)
        is_last[:-1] = periods[1:] != periods[:-1]
        if self.bounds is not None:
            is_last[self.bounds[1:] - 1] = True
        return is_last

    def series(self) -> list[Floats]:
        return self.values if self.bounds is None else np.split(self.values[0], self.bounds[1:-1])


def _label(sheet: Sheet, options: ReadOptions) -> list[Column]:
    names = [] if options.label is None else [options.label]
    return find(naming.named_columns(sheet), "--label", names)


def _cells_of(columns: list[Column], order: Arrangement) -> Callable[[Counts], Any] | None:
    """The cells of the first column, if there is one."""
    return (lambda rows: for_arrow.take(columns[0].cells, order.rows(rows))) if columns else None


def _roles(sheet: Sheet, options: ReadOptions, report: Report) -> tuple[Roles, list[str], Any]:
    """Each column's role, the names of a long table's series, and the columns of any factors,
    followed by any column to test against."""
    columns = naming.named_columns(sheet)
    columns = without(columns, find(columns, "--exclude", options.exclude, many=True))
    columns = without(columns, _label(sheet, options))
    by = naming.find_keys(columns, options.by)
    columns = units.taken_off(without(columns, by), report)
    against, asked = (
        [] if name is None else find(columns + by, option, [name])
        for option, name in [("--against", options.against), ("--value", options.value)]
    )
    against = find(columns, "--factors or --risk-free", options.factor_columns) + against
    asked = asked or find(columns, "--columns", options.columns or [], many=True)
    names: list[str] = []
    series = Coded(np.zeros(len(sheet.columns[0].cells), np.int32), np.zeros(1, np.int64))
    if by:
        names, series = naming.series(by, sheet.delimiter is not None, report)
    given = options.order_by
    if given is None:
        free = without(columns, against + asked)
        order = ordering.detect(free, [series] if by else [], sheet, options, report)
    else:
        is_none = given == ["none"] and not naming.matches(columns, "none")
        chosen = [] if is_none else find(columns + by, "--order-by", given)
        order = ordering.read(chosen, sheet, options)
    order = ordering.as_moments(order, options.by_duration) if options.by_duration else order
    free = without(columns, against + asked + order.columns + order.counters + order.rivals)
    return Roles(by, series, order, asked, free), names, against


def _tested(known: Roles, options: ReadOptions, report: Report) -> list[Column]:
    """Unless flags must say which."""
    order = known.order
    free = [c for c in known.free if not (c.is_label or (c.is_folder and order.columns))]
    tested, fault, column = known.asked or free, None, None
    words = [c for c in tested if not known.asked and numbers.holds_words(c, options.missing)]
    is_timeless = all(clock.dtype.kind != "M" for clock in order.clocks)
    if is_timeless and not known.asked and (timed := transposing.named_as_times(tested)):
        across = f"the columns {some(c.name for c in timed)} are named like times"
        if words or known.by:
            raise InputError(f"{across}; if each row is a series, give --transpose")
        report.note(f"{across}, but each is tested as a series; for rows, give --transpose")
    if order.rivals:
        fault = f"{some(c.name for c in order.columns + order.rivals)} all look like times"
    elif not tested:
        raise InputError(
            "there is no column to test; if the columns ran together, give --delimiter"
        )
    elif known.by and len(tested) > 1:
        fault = f"--value must name the column to test, one of {shown([c.name for c in tested])}"
    elif 0 < len(words) < len(tested):  # with only words, the first of them will be the error
        cells = numbers.sampled(words[0], 12)
        cell = next(cell for cell in cells if not numbers.is_number_or_missing(cell))
        fault, column = f"{cell!r} is not a number, nor is most of the column", words[0].name
    if fault:
        offered = advice.flags(known._replace(free=free), options)
        raise InputError(f"{fault}; give {offered}" if offered else fault, column=column)
    return tested


def _without_repeats(
    whole: Arrangement, known: Roles, sheet: Sheet, options: ReadOptions, report: Report
) -> Arrangement:
    if not whole.repeats.size:
        return whole
    if options.duplicates == "raise":
        earlier, later = whole.rows(whole.repeats[0] - np.array([1, 0])).tolist()
        first, second = sheet.rows([earlier, later])
        fault = f"{known.order.clocks[0][later]} repeats the time in row {first}"
        offered = advice.flags(known, options)
        raise InputError(f"{fault}; give {offered}", second, known.order.columns[0].name)
    if not options.quiet and (keys := advice.more_keys(known)[0]):
        report.note(
            f"rows that share a time differ in {some(c.name for c in keys)}; if they are separate "
            f"series, give {advice.flags(known, options)}"
        )
    if options.duplicates == "keep":
        return whole
    lost = counted(whole.repeats.size, "row")
    report.note(f"--duplicates last left out {lost}, each for a later one of the same time")
    return whole.last_of_each_time()


def _arranged(sheet: Sheet, options: ReadOptions, report: Report) -> Dataset:
    if options.transpose:
        return of(*transposing.transposed(sheet, options, report), report)
    if sheet.roles and not options.columns:
        unset = {flag: role for flag, role in sheet.roles.items() if getattr(options, flag) is None}
        options = replace(options, **unset)
    known, names, against = _roles(sheet, options, report)
    tested, order = _tested(known, options, report), known.order
    if options.pairs:
        limits.check_pairs(len(names or tested))
    values = numbers.parse(tested + against, sheet, options)
    whole = arrange(len(values[0]), [known.series] if known.by else [], order.clocks)
    if not options.quiet:
        missing_codes.note([column.name for column in tested + against], values, whole, report)
    kept = _without_repeats(whole, known, sheet, options, report)
    latest = None if options.latest_rows is None else max(options.latest_rows, RECENT)
    recent = kept.latest(latest)
    if options.returns:  # these can reach back any distance, over gaps
        places = Arrangement(None, kept.bounds, kept.repeats).latest(latest)
        factors = against[: len(options.factor_columns)]
        values = [
            returns.of_factor(array, kept, column.name, options, report)
            if any(column is factor for factor in factors)
            else returns.of(array, kept, options.returns, column)
            for array, column in zip(map(kept.gather, values), tested + against, strict=True)
        ]
        values = [places.gather(array) for array in values]
    else:
        values = [recent.gather(array) for array in values]
    clocks = [recent.gather(clock) for clock in order.clocks]
    span = None
    if clocks:
        span = order.clocks[0][kept.first_rows()].min(), clocks[0][recent.bounds[1:] - 1].max()
    return Dataset(
        names or [column.name for column in tested],
        values[: len(tested)],
        recent.bounds if known.by else None,
        clocks,
        values[-1] if options.against is not None else None,
        kept.size,
        None if span is None else np.array(span),
        order.name,
        dict(zip(options.factor_columns, values[len(tested) :], strict=False)),
        _cells_of(order.columns, recent),
        _cells_of(_label(sheet, options), recent),
    )


def of(sheet: Sheet, options: ReadOptions, report: Report) -> Dataset:
    try:
        return _arranged(sheet, options, report)
    except InputError as error:
        if error.index is None:
            raise
        message = str(error)
        if "--returns" not in message and (rows := sheet.footer(error.index)):
            fault, _, remedy = message.rpartition("; ")
            also = f", or {remedy.partition(', or')[0]}" if "--missing" in remedy else ""
            message = f"{fault or remedy}; {delimited.footer_advice(rows)}{also}"
        raise InputError(message, sheet.rows([error.index])[0], error.column) from error
