"""Gives each column its role, and the rows their order. No column is passed over in silence."""

import re
import unicodedata
from argparse import Namespace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from rollstat._arrays import Floats
from rollstat._checks import shown
from rollstat.cli import _dates, _numbers
from rollstat.cli._messages import InputError, say
from rollstat.cli._sheet import Column, Sheet

_TIME_NAME = re.compile(
    r"(^|[\W_])(date|datum|fecha|day|time|datetime|timestamp|ts|year|month)$", re.I
)


class Dataset(NamedTuple):
    """Rows in order of series, then time."""

    names: list[str]
    values: Floats  # one row for each name
    keys: Any | None  # a long table's series, as an Arrow array; then there is one name
    times: NDArray[Any] | None
    against: Floats | None


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().strip()


def _named_columns(sheet: Sheet) -> list[Column]:
    columns: dict[str, Column] = {}
    for place, column in enumerate(sheet.columns):
        if (
            not column.name
            and _numbers.is_text(column.cells)
            and not pc.any(pc.not_equal(column.cells, "")).as_py()
        ):
            continue  # what a trailing delimiter leaves
        name = column.name or ("" if place == 0 else f"column {place + 1}")
        if name in columns:
            raise InputError(
                f"the name is used again by column number {place + 1}; rename one", column=name
            )
        columns[name] = column._replace(name=name)
    return list(columns.values())


def _find(columns: list[Column], flag: str, name: str) -> Column:
    matches = [c for c in columns if c.name == name] or [
        c for c in columns if _folded(c.name) == _folded(name)
    ]
    if len(matches) != 1:
        raise InputError(
            f"{flag} must name one of the columns {shown([c.name for c in columns])}; got {name!r}"
        )
    return matches[0]


def _holds_times(column: Column) -> bool:
    if not _numbers.is_text(column.cells):
        return bool(pa.types.is_temporal(column.cells.type))
    first = next((cell for cell in column.cells[:50].to_pylist() if cell), "")
    # Eight digits may be a date or a volume: there, the name decides.
    return not first.isdigit() and _dates.is_date(first)


def _find_time(columns: list[Column], by: Column | None) -> Column | None:
    columns = [column for column in columns if column is not by]
    found = [c for c in columns if _holds_times(c)] or [
        c for c in columns if _TIME_NAME.search(c.name)
    ]
    if len(found) > 1:
        raise InputError(
            f"{shown([c.name for c in found])} all look like times; choose with --order-by, and "
            "--exclude the rest"
        )
    if found:
        return found[0]
    first = columns[0] if columns else None
    if first is None or len(columns) == 1:
        return None
    text = [str(cell) for cell in first.cells[:1000].to_pylist()]
    if text and all(re.fullmatch(r"\d{8}", cell) and _dates.is_date(cell) for cell in text):
        return first
    if first.name == "" and all(cell.isdigit() for cell in text):
        say("note: the nameless first column was taken as the order of the rows")
        return first
    return None


def _times(column: Column, sheet: Sheet, arguments: Namespace) -> NDArray[Any]:
    times: NDArray[Any]
    if pa.types.is_timestamp(column.cells.type) or pa.types.is_date(column.cells.type):
        times = column.cells.to_numpy(zero_copy_only=False)
    elif pa.types.is_temporal(column.cells.type):
        times = _dates.parse(column._replace(cells=column.cells.cast(pa.string())), None)
    elif _numbers.is_text(column.cells) and any(
        map(_dates.is_date, filter(None, column.cells[:5].to_pylist()))
    ):
        times = _dates.parse(column, arguments.date_order)
    else:
        try:  # whole numbers first, as nanosecond counts do not fit a float
            times = pc.cast(column.cells, pa.int64()).to_numpy(zero_copy_only=False)
        except pa.ArrowException:
            try:
                times = _numbers.parse([column], sheet.delimiter, arguments.decimal, [])[0]
            except InputError as error:
                raise InputError(
                    "this is neither a date that can be read nor a number; see --order-by",
                    error.row,
                    column.name,
                ) from error
    if (missing := times != times).any():
        raise InputError("the time is missing", column.row(np.argmax(missing)), column.name)
    if times.dtype.kind == "M":
        for unit in ("D", "s"):
            if (times == (coarse := times.astype(f"M8[{unit}]"))).all():
                return coarse
    return times


def _series_codes(by: Column) -> tuple[Any, NDArray[Any]]:
    keys = pc.fill_null(by.cells.cast(pa.large_string()), "")
    if (index := pc.index(keys, "").as_py()) >= 0:
        raise InputError("the series name is missing", by.row(index), by.name)
    encoded = keys.dictionary_encode()
    return keys, pc.rank(encoded.dictionary).to_numpy()[encoded.indices.to_numpy()]


def _returns(prices: Floats, codes: NDArray[Any], kind: str, column: Column) -> Floats:
    """Each from the last price before it, so a holiday costs one return and not two."""
    present = np.flatnonzero(~np.isnan(prices))
    if (bad := (prices[present] <= 0) | np.isinf(prices[present])).any():
        at = present[np.argmax(bad)]
        message = f"--returns needs positive prices; got {prices[at]:g}. See also --missing"
        raise InputError(message, column.row(at), column.name)
    later, earlier = present[1:], present[:-1]
    with np.errstate(all="ignore"):
        simple = (prices[later] - prices[earlier]) / prices[earlier]
        changes = np.log1p(simple) if kind == "log" else simple
    returns = np.full(prices.size, np.nan)
    returns[later] = np.where(codes[later] == codes[earlier], changes, np.nan)
    return returns


def _tested_columns(
    columns: list[Column], taken: list[Column | None], arguments: Namespace
) -> list[Column]:
    if arguments.value is not None:
        return [_find(columns, "--value", arguments.value)]
    if arguments.columns:
        return list(
            {
                (c := _find(columns, "--columns", name)).name: c for name in arguments.columns
            }.values()
        )
    tested = [column for column in columns if not any(column is other for other in taken)]
    if not tested:
        raise InputError(
            "there is no column to test; if the columns ran together, give --delimiter"
        )
    if arguments.by is not None and len(tested) > 1:
        raise InputError(
            f"--value must name the column to test, one of {shown([c.name for c in tested])}"
        )
    return tested


def arrange(sheet: Sheet, arguments: Namespace) -> Dataset:
    columns = _named_columns(sheet)
    if not columns or not len(columns[0].cells):
        raise InputError("there is no data")
    excluded = {_find(columns, "--exclude", name).name for name in arguments.exclude}
    columns = [column for column in columns if column.name not in excluded]
    by, against, time = (
        None if name is None else _find(columns, flag, name)
        for flag, name in [
            ("--by", arguments.by),
            ("--against", arguments.against),
            ("--order-by", arguments.order_by),
        ]
    )
    asked = {
        _folded(name)
        for name in [arguments.value, arguments.against, *(arguments.columns or [])]
        if name
    }
    time = time or _find_time([c for c in columns if _folded(c.name) not in asked or c is by], by)
    tested = _tested_columns(columns, [by, against, time], arguments)
    numeric = tested if against is None else [*tested, against]
    times = None if time is None else _times(time, sheet, arguments)
    values = _numbers.parse(numeric, sheet.delimiter, arguments.decimal, arguments.missing)

    keys, codes = (None, np.zeros(values.shape[1], int)) if by is None else _series_codes(by)
    order = np.lexsort([codes] if times is None else [times, codes])
    rows, codes, values = columns[0].rows[order], codes[order], values[:, order]
    if time is not None and times is not None:
        times = times[order]
        if (repeats := (codes[1:] == codes[:-1]) & (times[1:] == times[:-1])).any():
            at = np.argmax(repeats)
            advice = "" if by else "; for a long table, give --by"
            raise InputError(
                f"{times[at]} repeats the time in row {rows[at]}{advice}",
                int(rows[at + 1]),
                time.name,
            )
    if arguments.returns:
        for place, column in enumerate(numeric):
            values[place] = _returns(
                values[place], codes, arguments.returns, column._replace(rows=rows)
            )
    return Dataset(
        [column.name for column in tested],
        values[: len(tested)],
        None if keys is None else keys.take(order),
        times,
        None if against is None else values[-1],
    )
