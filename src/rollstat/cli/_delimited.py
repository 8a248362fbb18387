"""Finds the table in delimited text: its delimiter, its header and its rows."""

import csv
import io
import itertools
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat.cli import _dates, _numbers
from rollstat.cli._messages import InputError, Progress, say
from rollstat.cli._sheet import Column, Sheet

# A comma comes last, as it may also be a decimal mark or a thousands separator.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 100
_BATCH_CELLS = 200_000


class Record(NamedTuple):
    row: int
    cells: list[str]

    def is_blank(self) -> bool:
        return not any(cell.strip() for cell in self.cells)

    def is_data(self) -> bool:
        filled = [cell for cell in self.cells if cell.strip()]
        return all(_is_value(cell) for cell in filled) or any(map(_dates.is_date, filled))


def _is_value(cell: str) -> bool:
    return _numbers.is_number_or_missing(cell) or _dates.is_date(cell)


def _records(text: str, delimiter: str, strict: bool = False) -> Iterator[Record]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    row = 1
    try:
        for cells in reader:
            yield Record(row, cells)
            row = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"the quoting is broken ({error})", row) from error


def _sample(text: str, delimiter: str) -> list[Record]:
    filled = (record for record in _records(text, delimiter) if not record.is_blank())
    return list(itertools.islice(filled, _SAMPLE_ROWS))


def _usual_width(sample: list[Record]) -> tuple[int, int]:
    """The commonest number of cells (the greater, in a tie), and how many rows have it."""
    widths = Counter(len(record.cells) for record in sample)
    return max(widths.items(), key=lambda item: item[::-1], default=(0, 0))


def _detect_delimiter(text: str, decimal: str | None) -> str:
    if hint := re.match(r'"?sep=(.)"?[\r\n]', text):
        return hint[1]
    for delimiter in _DELIMITERS:
        sample = _sample(text, delimiter)
        width = _usual_width(sample)[0]
        if width > 1 and delimiter != ",":
            return delimiter
    # One column of decimal commas splits into two, under a header that does not.
    is_one_column = all(
        re.fullmatch(r"[-+]?[\d.]+,\d+(e.*)?", ",".join(r.cells), re.I) or len(r.cells) == 1
        for r in sample
    )
    if width == 2 and is_one_column:
        if decimal is None:
            raise InputError(
                "the commas could part two columns or mark decimals; give --delimiter , or "
                "--decimal ,",
                next(record.row for record in sample if len(record.cells) == 2),
            )
        return ";" if decimal == "," else ","
    return ","


def _find_header(sample: list[Record]) -> Record | None:
    width = _usual_width(sample)[0]
    full = [record for record in sample if len(record.cells) == width]
    used = [k for k in range(width) if any(record.cells[k].strip() for record in full)]

    def filled(record: Record) -> list[int]:
        return [k for k, cell in enumerate(record.cells) if cell.strip()]

    def spans_table(record: Record) -> bool:
        # A title fills a cell or two at the left; a header may lack a name or two.
        places = filled(record)
        return places[-1] >= used[-1] or len(places) > max(2, len(used) / 2)

    start = next((i for i, record in enumerate(sample) if spans_table(record)), 0)
    if len(used) <= 2:
        # In so narrow a table a title looks like a header, but has one below it.
        while start + 2 < len(sample) and not any(
            _is_value(sample[start + 1].cells[k]) for k in filled(sample[start + 1])
        ):
            start += 1
    first = sample[start]
    if not first.is_data():
        return first
    whole_numbers = all(re.fullmatch(r"\d*", cell.strip()) for cell in first.cells)
    if whole_numbers and not first.cells[0].strip():
        return first
    if start or whole_numbers:
        raise InputError(
            "it is unclear which row holds the column names; give --header-row N, or --header-row "
            "0 for none",
            first.row,
        )
    return None


def _names(header: Record | None, width: int) -> list[str]:
    cells = header.cells if header else [str(k + 1) for k in range(width)]
    return [cell.strip() for cell in cells] + [""] * (width - len(cells))


def parse(text: str, arguments: Namespace, progress: Progress) -> Sheet:
    delimiter = arguments.delimiter or _detect_delimiter(text, arguments.decimal)
    sample = _sample(text, delimiter)
    if not sample:
        raise InputError("there is no data")
    if arguments.header_row is None:
        header = _find_header(sample)
        if header and header is not sample[0]:
            say(f"note: row {header.row} was taken as the header, and what is above it as a title")
    elif arguments.header_row:
        header = next((r for r in _records(text, delimiter) if r.row == arguments.header_row), None)
        if header is None or header.is_blank():
            raise InputError("--header-row names a row with nothing in it", arguments.header_row)
    else:
        header = None

    progress.stage("reading", max(text.count("\n"), 1))
    records = _records(text, delimiter, strict=True)
    body = itertools.dropwhile(
        lambda record: header is not None and record.row <= header.row, records
    )
    width = len((header or sample[0]).cells)
    names = _names(header, width)
    rows, cells = _collect(_without_blanks(body, width), names, arguments.skip_footer, progress)
    numbers = np.array(rows, np.int64)
    by_column = pc.utf8_trim_whitespace(cells).take(
        np.arange(len(cells)).reshape(-1, width).T.ravel()
    )
    columns = [
        Column(name, by_column[k * len(rows) : (k + 1) * len(rows)], numbers)
        for k, name in enumerate(names)
    ]
    return Sheet(columns, delimiter)


def _without_blanks(records: Iterator[Record], width: int) -> Iterator[Record]:
    # In a single column, "" is how a missing value is written.
    return (r for r in records if not r.is_blank() or (width == 1 and r.cells == [""]))


def _collect(
    records: Iterator[Record], names: list[str], footer: int, progress: Progress
) -> tuple[list[int], pa.Array]:
    """The row numbers, and all the cells, row after row."""
    width, named = len(names), max((k + 1 for k, name in enumerate(names) if name), default=0)
    rows: list[int] = []
    batches, batch = [], []
    records, ahead = itertools.tee(records)
    for (row, cells), _ in zip(records, itertools.islice(ahead, footer, None), strict=False):
        if len(cells) != width:
            if len(cells) < named or any(cell.strip() for cell in cells[width:]):
                raise InputError(
                    f"the row has {len(cells)} cells where the header has {width}; if it is a "
                    "footer give --skip-footer N, or else check --delimiter and --header-row",
                    row,
                    names[min(len(cells), width - 1)],
                )
            cells = (cells + [""] * width)[:width]
        rows.append(row)
        batch += cells
        if len(batch) >= _BATCH_CELLS:
            batches.append(pa.array(batch, pa.large_string()))
            batch = []
            progress.reach(row)
    return rows, pa.concat_arrays([*batches, pa.array(batch, pa.large_string())])
