"""Gives each column its role, and the rows their order. No column is passed over in silence."""

import unicodedata
from argparse import Namespace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.checks import shown
from rollstat._tables.arrangement import Arrangement, arrange
from rollstat._tables.columns import Coded
from rollstat._tables.for_arrow import ArrowColumn
from rollstat.cli import _codes, _delimited, _numbers, _ordering, _returns
from rollstat.cli._messages import InputError, Report, counted, flag, some
from rollstat.cli._ordering import Order
from rollstat.cli._sheet import Column, Sheet, cleaned, is_text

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

    def series(self) -> list[Floats]:
        return self.values if self.bounds is None else np.split(self.values[0], self.bounds[1:-1])


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", cleaned(name)).casefold()


def _named_columns(sheet: Sheet) -> list[Column]:
    columns: dict[str, Column] = {}
    for place, column in enumerate(sheet.columns):
        if not column.name and _is_empty(column.cells):
            continue  # what a trailing delimiter leaves
        is_first = not columns or column.is_label
        name = column.name or ("" if is_first and "" not in columns else f"column {place + 1}")
        if name in columns:
            raise InputError(
                f"the name is used again by column number {place + 1}; rename one", column=name
            )
        columns[name] = column._replace(name=name)
    # A stored index comes last in the file, though it leads the table.
    return sorted(columns.values(), key=lambda column: not column.is_label)


def _is_empty(cells: Any) -> bool:
    if not is_text(cells):
        return bool(cells.null_count == len(cells))
    return not pc.any(pc.not_equal(pc.utf8_trim_whitespace(cells), "")).as_py()


def _matches(columns: list[Column], name: str) -> list[Column]:
    """By the whole name, or else by its part from one header row."""
    if exact := [column for column in columns if column.name == name]:
        return exact
    wanted = _folded(name)
    return [c for c in columns if _folded(c.name) == wanted] or [
        c for c in columns if wanted in map(_folded, c.parts)
    ]


def _find(columns: list[Column], option: str, names: list[str], many: bool = False) -> list[Column]:
    if len(names) > 1 and (
        whole := _matches(columns, ",".join(names)) or _matches(columns, ", ".join(names))
    ):
        return whole[:1]  # a name with a comma in it
    found: dict[str, Column] = {}
    for name in names:
        matches = _matches(columns, name)
        if not matches or (len(matches) > 1 and not many):
            known = shown([column.name for column in matches or columns])
            raise InputError(f"{option} must name one of the columns {known}; got {name!r}")
        found |= {column.name: column for column in matches}
    return list(found.values())


def _without(columns: list[Column], others: list[Column]) -> list[Column]:
    names = {column.name for column in others}
    return [column for column in columns if column.name not in names]


def _series(by: Column, is_from_text: bool, report: Report) -> tuple[list[str], Coded]:
    """The names in order, and each row's place among them."""
    try:
        cells = by.cells if is_text(by.cells) else by.cells.cast(pa.large_string())
    except pa.ArrowException:
        raise InputError(
            f"it holds {by.cells.type}, which cannot name a series", column=by.name
        ) from None
    if not pa.types.is_dictionary(cells.type):
        cells = pc.fill_null(cells, "").dictionary_encode()
    cells = cells.unify_dictionaries()
    written = cells.chunk(0).dictionary.to_pylist()
    indices = pa.chunked_array([chunk.indices for chunk in cells.chunks])
    codes = (pc.fill_null(indices, len(written)) if indices.null_count else indices).to_numpy()
    names = [cleaned(name) if is_from_text else name or "" for name in written] + [""]
    used = np.zeros(len(names), bool)
    used[codes] = True
    distinct = sorted({name for name, is_used in zip(names, used, strict=True) if is_used})
    if distinct[0] == "":
        is_empty = np.array([not name for name in names])
        raise by.error(np.argmax(is_empty[codes]), "the series name is missing")
    if len(distinct) < used.sum():
        report.note(f"names in {by.name!r} that differ only by invisible characters are one series")
    ranks = {name: rank for rank, name in enumerate(distinct)}
    return distinct, Coded(codes, np.array([ranks.get(name, 0) for name in names]))


def _key_among(columns: list[Column], order: Order, keys: list[Coded]) -> Column | None:
    """The column, if any, whose values tell apart the rows that share a time."""
    for column in columns[:50] if not keys else ():
        cells = ArrowColumn(column.name, column.cells)
        try:
            coded = cells.keys()
        except (TypeError, ValueError):
            continue
        is_few = len(coded.ranks) <= len(cells) / 2
        if is_few and not arrange(len(cells), [coded], order.clocks).repeats.size:
            return column
    return None


def _as_long(key: Column, others: list[Column], arguments: Namespace) -> str:
    values = [column.name for column in others if not _numbers.holds_words(column)]
    value = f" {flag('--value', values[0])}" if len(others) > 1 and values else ""
    choice = f" (or another of {some(values)})" if value and len(values) > 1 else ""
    return flag("--by", key.name) + ("" if arguments.value else value + choice)


def _tested(
    rest: list[Column], asked: list[Column], order: Order, keys: list[Coded], arguments: Namespace
) -> list[Column]:
    if asked:
        return asked
    tested = [c for c in rest if not (c.is_label or (c.is_folder and order.columns))]
    if not tested:
        raise InputError(
            "there is no column to test; if the columns ran together, give --delimiter"
        )
    if keys and len(tested) > 1:
        names = [c.name for c in tested if not _numbers.holds_words(c)] or [c.name for c in tested]
        raise InputError(
            f"--value must name the column to test, one of {shown(names)}, as with "
            f"{flag('--value', names[0])}"
        )
    if words := [column for column in tested if _numbers.holds_words(column, arguments.missing)]:
        advice = flag("--exclude", *arguments.exclude, *(column.name for column in words))
        if len(words) == len(tested):
            return tested  # the first of its cells will be the error
        if order.clocks and arrange(len(order.clocks[0]), [], order.clocks).repeats.size:
            key = _key_among(words, order, keys) or words[0]
            advice = f"{_as_long(key, _without(tested, [key]), arguments)}, as times repeat"
        elif not order.clocks and not keys:
            long = _as_long(words[0], _without(tested, words[:1]), arguments)
            advice += f", or if it names each row's series, {long}"
        cells = _numbers.sampled(words[0], 12)
        cell = next(cell for cell in cells if not _numbers.is_number_or_missing(cell))
        message = f"{cell!r} is not a number, nor is most of the column; give {advice}"
        raise InputError(message, column=words[0].name)
    return tested


def _without_repeats(
    whole: Arrangement,
    order: Order,
    rest: list[Column],
    keys: list[Coded],
    sheet: Sheet,
    arguments: Namespace,
    report: Report,
) -> Arrangement:
    if not whole.repeats.size or arguments.duplicates == "keep":
        return whole
    if arguments.duplicates == "last":
        lost = counted(whole.repeats.size, "row")
        report.note(f"--duplicates last left out {lost}, each for a later one of the same time")
        return whole.last_of_each_time()
    earlier, later = whole.rows(whole.repeats[0] - np.array([1, 0])).tolist()
    advice = "give --duplicates last to use only the last of such rows, or --duplicates keep"
    if whole.repeats.size >= whole.size / 4 and (key := _key_among(rest, order, keys)):
        advice = f"for a long table, give {_as_long(key, _without(rest, [key]), arguments)}"
    first, second = sheet.rows([earlier, later])
    message = f"{order.clocks[0][later]} repeats the time in row {first}; {advice}"
    raise InputError(message, second, order.columns[0].name)


def _arranged(sheet: Sheet, arguments: Namespace, report: Report) -> Dataset:
    columns = _named_columns(sheet)
    if not columns or not len(columns[0].cells):
        raise InputError("there is no data")
    columns = _without(columns, _find(columns, "--exclude", arguments.exclude, many=True))
    by, against, asked = (
        [] if name is None else _find(columns, option, [name])
        for option, name in [
            ("--by", arguments.by),
            ("--against", arguments.against),
            ("--value", arguments.value),
        ]
    )
    asked = asked or _find(columns, "--columns", arguments.columns or [], many=True)
    names: list[str] = []
    keys = []
    if by:
        names, coded = _series(by[0], sheet.delimiter is not None, report)
        keys = [coded]

    given = arguments.order_by
    if given is None:
        free = _without(columns, by + against + asked)
        order = _ordering.detect(free, keys, sheet, arguments, report)
    else:
        is_none = given == ["none"] and not _matches(columns, "none")
        order = _ordering.read(
            [] if is_none else _find(columns, "--order-by", given), sheet, arguments
        )
    order = _ordering.as_moments(order, arguments.window) if arguments.by_duration else order
    rest = _without(columns, by + against + order.columns + order.counters)
    tested = _tested(rest, asked, order, keys, arguments)
    values = _numbers.parse(tested + against, sheet, arguments)
    if not arguments.quiet:
        _codes.note([column.name for column in tested + against], values, report)

    whole = arrange(len(values[0]), keys, order.clocks)
    kept = _without_repeats(whole, order, rest, keys, sheet, arguments, report)
    is_cut = arguments.command == "scan" and arguments.rows
    latest = max(arguments.rows + arguments.lead, RECENT) if is_cut else None
    recent = kept.latest(latest)
    if arguments.returns:  # these can reach back any distance, over gaps
        places = Arrangement(None, kept.bounds, kept.repeats).latest(latest)
        values = [
            places.gather(_returns.of(kept.gather(own), kept, arguments.returns, column))
            for own, column in zip(values, tested + against, strict=True)
        ]
    else:
        values = [recent.gather(own) for own in values]
    clocks = [recent.gather(clock) for clock in order.clocks]
    span = None
    if clocks:
        span = order.clocks[0][kept.first_rows()].min(), clocks[0][recent.bounds[1:] - 1].max()
    return Dataset(
        names or [column.name for column in tested],
        values[: len(tested)],
        recent.bounds if by else None,
        clocks,
        values[-1] if against else None,
        kept.size,
        None if span is None else np.array(span),
        order.name,
    )


def of(sheet: Sheet, arguments: Namespace, report: Report) -> Dataset:
    try:
        return _arranged(sheet, arguments, report)
    except InputError as error:
        if error.index is None:
            raise
        message = str(error)
        if "--returns" not in message and (rows := sheet.footer(error.index)):
            fault, _, advice = message.rpartition("; ")
            also = f", or {advice.partition(', or')[0]}" if "--missing" in advice else ""
            message = f"{fault or advice}; {_delimited.footer_advice(rows)}{also}"
        raise InputError(message, sheet.rows([error.index])[0], error.column) from error
