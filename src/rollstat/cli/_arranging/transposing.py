"""Tables with a series in each row, and time across the header."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from rollstat._basics import limits
from rollstat.cli._arranging import ordering
from rollstat.cli._messages import InputError, Report, some
from rollstat.cli._reading import dates, naming, numbers
from rollstat.cli._reading.sheet import Column, Sheet
from rollstat.cli._settings import ReadOptions

# A year, perhaps with its month and day, as it is or as R and the World Bank write it.
_DIGITS = re.compile(r"(?:X|Y|YR)?((?:1[89]|2[01])\d\d(?:[01]\d(?:[0-3]\d)?)?)(?: \[YR\d{4}\])?")
_TIME = "time"


def _time_in(name: str) -> str | None:
    digits = _DIGITS.fullmatch(name)
    return digits[1] if digits else name if dates.is_date(name) else None


def named_as_times(columns: list[Column]) -> list[Column]:
    """The columns whose names are times, if they outnumber the other columns of numbers."""
    if not any(_time_in(column.name) for column in columns[-10:]):
        return []
    timed = [column for column in columns if _time_in(column.name)]
    others = sum(map(numbers.holds_numbers, naming.without(columns, timed)))
    return timed if len(timed) > max(others, 1) else []


def _row_names(by: list[Column], sheet: Sheet, report: Report) -> list[str]:
    names, coded = naming.series(by, sheet.delimiter is not None, report)
    return [names[k] for k in coded.row_ranks().tolist()]


def _keys_among(columns: list[Column], sheet: Sheet) -> list[Column]:
    """One column that names every row, or else the first few together, or else none."""
    usable = sorted(filter(numbers.could_be_key, columns), key=numbers.holds_numbers)[:10]
    for by in [*([c] for c in usable), *(usable[:k] for k in range(2, len(usable) + 1))]:
        try:
            if len(set(_row_names(by, sheet, Report()))) == len(by[0].cells):
                return by
        except InputError:  # some row has no name there
            continue
    return []


def transposed(sheet: Sheet, options: ReadOptions, report: Report) -> tuple[Sheet, ReadOptions]:
    """A wide table, and the flags that are left for it. --by and --exclude name the file's own
    columns, and --exclude its series too."""
    columns = naming.named_columns(sheet)
    exclude = [name for name in options.exclude if not naming.matches(columns, name)]
    unwanted = [c for name in options.exclude for c in naming.matches(columns, name)]
    by = naming.find_keys(columns, options.by)
    columns, rows = naming.without(columns, by + unwanted), len(columns[0].cells)
    if rows > limits.MOST_COLUMNS:
        raise InputError(f"--transpose takes at most {limits.MOST_COLUMNS:,} rows; got {rows:,}")
    timed = named_as_times(columns)
    tested = timed or [c for c in columns if not (c.is_label or numbers.holds_words(c))]
    if not tested:
        raise InputError("there is no column of numbers to transpose")
    values = np.column_stack(numbers.parse(tested, sheet, options))
    others = naming.without(columns, tested)
    if (by or others) and (is_empty := np.isnan(values).all(axis=1)).any():
        labels = (by or others)[0].cells.to_pylist()
        kept = ~(is_empty & np.array([numbers.is_missing(str(label)) for label in labels]))
        by, others = (
            [c._replace(cells=c.cells.filter(kept)) for c in group] for group in (by, others)
        )
        values, rows = values[kept], int(kept.sum())
    by = by or _keys_among(others, sheet)
    if unused := naming.without(others, by):
        report.note(f"--transpose left out {some(c.name for c in unused)}, which --by could name")
    names = _row_names(by, sheet, report) if by else [str(k + 1) for k in range(rows)]
    if len(set(names)) < rows:
        raise InputError(
            f"--by must name each row once with --transpose; got {len(set(names)):,} names for "
            f"{rows:,} rows. Add a column to it, or leave it out"
        )
    wide = [Column(name, pa.chunked_array([row])) for name, row in zip(names, values, strict=True)]
    order_by = ["none"]
    if timed:
        order_by = [_TIME + "_" * (_TIME in names)]
        times = Column(order_by[0], pa.chunked_array([[_time_in(c.name) for c in timed]]))
        try:
            (clock,) = ordering.read([times], sheet, options).clocks
        except InputError as error:
            raise InputError(f"in the header, {error}") from error
        wide.insert(0, times._replace(cells=pa.chunked_array([clock])))
    return Sheet(wide), replace(
        options, by=None, exclude=exclude, order_by=order_by, transpose=False
    )
