"""Reads the rows of delimited text. Arrow does that unless they are irregular."""

import itertools
import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from rollstat._basics.checks import counted
from rollstat._tables.adapters.for_arrow import owned
from rollstat.cli._messages import InputError, Report
from rollstat.cli._reading import dates, naming, numbers
from rollstat.cli._reading.layout import Layout, find_layout, names_flag
from rollstat.cli._reading.records import Record, records, without_blanks
from rollstat.cli._reading.sheet import Column, Sheet, cleaned, is_text
from rollstat.cli._settings import ReadOptions

_BATCH_CELLS = 200_000
_BLOCK_BYTES, _BLOCK_ROWS = 1 << 20, 400
_LONGEST_UNMARKED_FOOTER = 30
# To convert a column Arrow takes some 15 kB, and aborts the process if it cannot have them.
_COLUMNS_AT_ONCE = 6000


def parse(
    text: bytes, again: Callable[[], bytes], given: str | None, options: ReadOptions, report: Report
) -> Sheet:
    """`again` gives the text once more, to find the row of an error."""
    layout = find_layout(text, given, options, report)
    start = layout.header.end if layout.header else 0
    stop = _before_footer(text, start, layout, options.skip_footer, report)
    types, decimal = _plain_types(layout, options)
    cells = None
    if not _may_repeat_header(text, start, stop, layout):
        cells = _by_arrow(text, start, stop, layout, types, decimal, options.missing)
        if cells is None and types:
            cells, decimal = _by_arrow(text, start, stop, layout, {}, None, []), None
    if cells is None:
        cells = _by_rows(text, stop, layout, report)
    columns = [
        Column("/".join(parts), column, parts)
        for parts, column in zip(layout.names, cells, strict=True)
    ]
    rows, footer = partial(_rows, again, layout), partial(_footer_at, again, layout)
    return Sheet(columns, layout.delimiter, decimal, rows, footer)


def _may_repeat_header(text: bytes, start: int, stop: int, layout: Layout) -> bool:
    line = text[:start].strip().splitlines()[-1] if layout.top else b""
    return bool(line) and text.find(line, start, stop) >= 0


def _body(
    text: bytes, layout: Layout, strict: bool = False, repeats: list[int] | None = None
) -> Iterator[Record]:
    """The rows of any repeats of the header are added to that list."""
    first = layout.header.row if layout.header else 0
    firsts = {cells[0] for cells in layout.top}
    for record in without_blanks(records(text, layout.delimiter, strict), len(layout.names)):
        if record.row > first:
            if not (cleaned(record.cells[0]) in firsts and layout.is_repeat(record)):
                yield record
            elif repeats is not None:
                repeats.append(record.row)


def _rows(again: Callable[[], bytes], layout: Layout, indexes: list[int]) -> list[int]:
    body = itertools.islice(_body(again(), layout), max(indexes) + 1)
    found = {index: record.row for index, record in enumerate(body) if index in indexes}
    return [found.get(index, index + 1) for index in indexes]


def _footer_at(again: Callable[[], bytes], layout: Layout, index: int) -> int:
    """The footer's length, with any repeats of the header in it, as --skip-footer counts those."""
    text, repeats = again(), list[int]()
    if not (count := _footer_size(_body(text, layout), layout, index)):
        return 0
    first = deque(_body(text, layout, False, repeats), count)[0].row
    return count + sum(row > first for row in repeats)


def _footer_size(body: Iterator[Record], layout: Layout, index: int) -> int:
    """A footer follows an empty row, or is the last few rows with none like the table's."""
    before = deque(itertools.islice(body, index + 1), _LONGEST_UNMARKED_FOOTER)
    if index < 1 or len(before) < 2:
        return 0
    rest = list(itertools.islice(body, _LONGEST_UNMARKED_FOOTER))
    model = layout.sample[0]
    while len(before) > 2 and not before[-2].is_like(model) and not before[-2].is_data():
        rest.insert(0, before.pop())  # a fault can show some rows into a footer
    gaps = [k for k in range(1, len(before)) if before[k].row > before[k - 1].row + 1]
    if gaps and gaps[-1] == len(before) - 1 and len(gaps) < len(before) / 2:
        is_slip = before[-1].is_data() and len(rest) > 1 and all(r.is_like(model) for r in rest)
        return 0 if is_slip and len(rest) > index / 4 else 1 + len(rest) + sum(1 for _ in body)
    if len(rest) >= _LONGEST_UNMARKED_FOOTER or any(record.is_like(model) for record in rest):
        return 0
    # The last row of data, with one bad cell or cut short, is not a footer.
    first, usual = before[-1].cells[0], model.cells[0]
    is_same_kind = re.sub(r"[-+.\d]+", "0", first) == re.sub(r"[-+.\d]+", "0", usual)
    return 0 if is_same_kind and len(model.cells) > 1 else 1 + len(rest)


def _before_footer(text: bytes, start: int, layout: Layout, count: int, report: Report) -> int:
    """The offset at which the last `count` rows that are not empty begin."""
    stop = len(text)
    footer: list[Record] = []
    while len(footer) < count and stop > start:
        begin = stop
        while begin == stop or (begin > start and text.count(b'"', begin, stop) % 2):
            end = begin - 1 - (text[begin - 2 : begin] == b"\r\n")
            feed = text.rfind(b"\n", start, end)
            begin = max(feed, text.rfind(b"\r", max(feed, start), end), start - 1) + 1
        found = records(text[begin:stop], layout.delimiter)
        if filled := list(without_blanks(found, len(layout.names))):
            footer.append(filled[0])
        stop = begin
    if footer:
        like = itertools.takewhile(lambda record: record.is_like(layout.sample[0]), footer[::-1])
        lost = len(list(like))
        advice = (
            f"; the first {lost} of them look like data, which --skip-footer {count - lost} keeps"
        )
        report.note(f"--skip-footer left out {counted(len(footer), 'row')}{advice if lost else ''}")
    return stop


def _plain_types(layout: Layout, options: ReadOptions) -> tuple[dict[int, Any], str | None]:
    """The columns that Arrow can convert, by the sample, and the decimal mark that it must use."""
    width = len(layout.names)
    rows = [record.cells for record in layout.sample if len(record.cells) == width]
    columns = dict(enumerate(zip(*rows, strict=True)))
    by = {cleaned(name).casefold() for name in naming.key_names(options.by)}
    keys = [k for k, parts in enumerate(layout.names) if by.intersection(map(str.casefold, parts))]
    free = {k: cells for k, cells in columns.items() if k not in keys}
    plain, decimal = numbers.plain_columns(free, layout.delimiter, options)
    types = dict.fromkeys(plain, pa.float64())
    types |= {k: t for k in free.keys() - plain if (t := dates.iso_type(free[k])) is not None}
    return types | dict.fromkeys(keys, pa.dictionary(pa.int32(), pa.string())), decimal


def _by_arrow(
    text: bytes,
    start: int,
    stop: int,
    layout: Layout,
    types: dict[int, Any],
    decimal: str | None,
    missing: list[str],
) -> list[Any] | None:
    """None where Arrow fails, or might read the rows otherwise than `_by_rows` does."""
    delimiter, names = layout.delimiter, [str(k) for k in range(len(layout.names))]
    is_quoted = text.find(b'"', start, stop) >= 0
    if delimiter == " " or not delimiter.isascii() or not layout.sample:
        return None
    row_bytes = (layout.sample[-1].end - start) // len(layout.sample)
    block = min(max(_BLOCK_BYTES, _BLOCK_ROWS * row_bytes), 1 << 28)
    body, columns = owned(memoryview(text)[start:stop]), list[Any]()
    for first in range(0, len(names), _COLUMNS_AT_ONCE):
        chosen = names[first : first + _COLUMNS_AT_ONCE]
        conversion = csv.ConvertOptions(
            check_utf8=False,
            include_columns=chosen,
            column_types={name: types.get(int(name), pa.string()) for name in chosen},
            null_values=numbers.spellings_of_missing(missing),
            decimal_point=decimal or ".",
        )
        reading = csv.ReadOptions(column_names=names, block_size=block)
        try:
            columns += csv.read_csv(
                body, reading, csv.ParseOptions(delimiter=delimiter), conversion
            ).columns
        except pa.ArrowInvalid:
            return None
    texts = [cells for cells in columns if is_text(cells)]
    if is_quoted and any(map(_shows_stray_quotes, texts)):
        return None
    blank = _blank_rows(columns)
    if blank is None:
        return columns
    # Such rows are skipped, but here one of empty cells cannot be told from one of marks for gaps.
    if len(texts) < len(columns) or len(columns) == 1:
        return None
    return list(pa.table(columns, names).filter(pc.invert(blank)).columns)


def _shows_stray_quotes(cells: Any) -> bool:
    """An open quote swallows the ends of lines, and one after a space is taken for text."""
    is_coded = pa.types.is_dictionary(cells.type)
    for chunk in cells.chunks:
        text = bytes((chunk.dictionary if is_coded else chunk).buffers()[2] or b"")
        if b"\n" in text or b"\r" in text or b' "' in text:
            return True
    return False


def _blank_rows(columns: list[Any]) -> Any:
    if any(not (is_text(cells) or cells.null_count) for cells in columns):
        return None
    blank = None
    for cells in sorted(columns, key=is_text):
        if not is_text(cells):
            empty = cells.is_null()
        else:
            empty = pc.equal(pc.utf8_trim_whitespace(cells.cast(pa.string())), "")
        blank = empty if blank is None else pc.and_(blank, empty)
        if not pc.any(blank).as_py():
            return None
    return blank


def _by_rows(text: bytes, stop: int, layout: Layout, report: Report) -> list[Any]:
    names = layout.names
    width, named = len(names), max((k + 1 for k, name in enumerate(names) if name), default=0)
    report.stage("reading", stop)
    batches, batch, repeats = [], [], list[int]()
    for index, (row, cells, end) in enumerate(_body(text[:stop], layout, True, repeats)):
        if len(cells) != width:
            if len(cells) < named or any(cell.strip() for cell in cells[width:]):
                footer = _footer_at(lambda: text, layout, index)
                advice = _advice_on_width(layout, len(cells))
                raise InputError(
                    f"the row has {len(cells)} cells where the header has {width}; "
                    f"{footer_advice(footer) if footer else advice}",
                    row,
                    "/".join(names[min(len(cells), width - 1)]),
                )
            cells = (cells + [""] * width)[:width]
        batch += cells
        if len(batch) >= _BATCH_CELLS:
            batches.append(pa.array(batch, pa.string()))
            batch = []
            report.reach(end)
    batches.append(pa.array(batch, pa.string()))
    if repeats:
        report.note(
            f"{counted(len(repeats), 'row')} that repeat the header were passed over, from row "
            f"{repeats[0]} on"
        )
    return [
        pa.chunked_array([cells.take(np.arange(k, len(cells), width)) for cells in batches])
        for k in range(width)
    ]


def _advice_on_width(layout: Layout, count: int) -> str:
    """Where every row has that many cells, it is the header that is wrong."""
    if not layout.header or any(len(record.cells) != count for record in layout.sample):
        return "mend it, or check --delimiter and --header-row"
    known = ["/".join(parts) for parts in layout.names]
    return f"if the header is at fault, name every column: give {names_flag(known, count)}"


def footer_advice(rows: int) -> str:
    return f"if the table ends above this row, give --skip-footer {rows}"
