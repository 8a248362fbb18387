"""Finds the table in delimited text from a sample: its delimiter, its header and its names."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from rollstat._basics import limits
from rollstat.cli._messages import InputError, Report, flag
from rollstat.cli._reading import dates, numbers
from rollstat.cli._reading.records import Record, is_value, records
from rollstat.cli._reading.sheet import cleaned
from rollstat.cli._settings import ReadOptions

# A comma comes last, as it may also be a decimal mark or a thousands separator.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS, _FEWEST_SAMPLE_ROWS, _SAMPLE_CELLS = 100, 12, 20_000
_MOST_HEADER_ROWS = 5
_MOST_PAIRED = 10_010  # columns, of which a few may be the time
_UNIT = re.compile(
    r"[\[(].*[\])]|.*[%$€£¥°].*|[a-zµ]+/[a-z]+\d?|in .*|(?i:usd|eur|gbp|jpy|chf|cny|cad|aud|pct"
    r"|percent|bps?|shares|units?|count|points|bytes|[kmg]i?b|(milli)?sec(ond)?s?)"
    r"|[mµun]?s|min|h|[kcm]?[mg]"
)


class Layout(NamedTuple):
    delimiter: str
    header: Record | None  # its last row
    names: list[tuple[str, ...]]  # each from one header row or several
    sample: list[Record]  # of the rows of data
    top: frozenset[tuple[str, ...]] = frozenset()  # the cells of the header and of any title

    def is_repeat(self, record: Record) -> bool:
        """Whether a line repeats the header, as tools print on each screen, and as files that were
        joined have."""
        return _cleaned_cells(record) in self.top


def _cleaned_cells(record: Record) -> tuple[str, ...]:
    return tuple(map(cleaned, record.cells))


def _sample(text: bytes, delimiter: str, first_row: int = 1) -> list[Record]:
    """The first rows that are not blank, without any repeats of a header."""
    sample: list[Record] = []
    cells = 0
    for count, record in enumerate(records(text, delimiter)):
        if record.row >= first_row and not record.is_blank():
            limits.check_columns(len(record.cells))
            is_repeat = any(record.cells == top.cells for top in sample[:_MOST_HEADER_ROWS])
            if is_repeat and count < 3 * _SAMPLE_ROWS and not any(map(is_value, record.cells)):
                continue
            sample.append(record)
            cells += len(record.cells)
            if len(sample) >= (_SAMPLE_ROWS if cells < _SAMPLE_CELLS else _FEWEST_SAMPLE_ROWS):
                break
    return sample


def _usual_width(sample: list[Record]) -> int:
    """The commonest number of cells; the greater, in a tie."""
    widths = Counter(len(record.cells) for record in sample)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _detect_delimiter(text: bytes, decimal: str | None) -> str:
    if hint := re.match(r'"?sep=(.)"?[\r\n]', text[:20].decode(errors="ignore")):
        return hint[1]
    for delimiter in _DELIMITERS:
        sample = _sample(text, delimiter)
        width = _usual_width(sample)
        if width > 1 and delimiter != ",":
            return delimiter
    # One column of decimal commas splits into two, under a header that does not.
    if width == 2 and all(
        re.fullmatch(r"[-+]?[\d.]+,\d+(e.*)?", ",".join(r.cells), re.I) or len(r.cells) == 1
        for r in sample
    ):
        if decimal is None:
            raise InputError(
                "the commas could part two columns or mark decimals; give --delimiter , or "
                "--decimal ,",
                next(record.row for record in sample if len(record.cells) == 2),
            )
        return ";" if decimal == "," else ","
    return " " if width == 1 and _is_spaced(text, sample) else ","


def _is_spaced(text: bytes, lines: list[Record]) -> bool:
    """Whether lines that are no values fall into as many cells each, and some of those are."""
    if sum(is_value(line.cells[0]) for line in lines) > len(lines) / 2:
        return False
    rows = [[cell for cell in row.cells if cell] for row in _without_comments(_sample(text, " "))]
    width = max(map(len, rows[len(rows) // 2 :]), default=0)
    counts = [sum(map(is_value, row)) for row in rows if len(row) == width]
    return len(counts) > 0.8 * len(rows) and sum(count > 1 for count in counts) > len(rows) / 2


def _without_comments(sample: list[Record]) -> list[Record]:
    """Rows at the top that begin with #, but for the last if the header can be no other."""
    count = next((k for k, row in enumerate(sample) if not row.cells[0].startswith("#")), 0)
    if not count or numbers.is_missing(sample[count - 1].cells[0]):  # such as #N/A
        return sample
    below = sample[count + 1 : count + 9]
    has_header = not sample[count].is_data() and _heads_columns(sample[count], below, [])
    return sample[count if has_header else count - 1 :]


def _heads_columns(record: Record, below: list[Record], missing: list[str]) -> bool:
    """Whether it has words where the rows below have only values, as a row of units does."""
    rows = [other for other in below if len(other.cells) == len(record.cells)][-3:]
    verdicts = []
    is_dated = False
    for k, cell in enumerate(record.cells):
        others = [row.cells[k] for row in rows if row.cells[k].strip()]
        if not others or not all(map(is_value, others)):
            continue
        if all(map(dates.is_date, others)):
            if not numbers.is_missing(cell, missing):  # this decides, since names can be numbers
                return not re.search(r"\d", cell)
            is_dated = True
        elif not numbers.is_missing(cell, missing):
            is_name = not numbers.is_number_or_missing(cell)
            verdicts.append(is_name or bool(re.fullmatch(r"\d+[KMBT]", cell.strip())))
    if is_dated:  # with no date of its own, only numbers alone could make it data
        return any(verdicts) or not verdicts
    is_suffixed = any(re.search(r"\d[KMBT]$", cell) for row in rows for cell in row.cells)
    return bool(verdicts) and all(verdicts) and not (is_suffixed and record.is_data())


def _is_units(record: Record) -> bool:
    is_dashes = all(map(numbers.is_missing, record.cells))
    return is_dashes or any(_UNIT.fullmatch(cell.strip()) for cell in record.cells)


def _header_rows(sample: list[Record], start: int, missing: list[str]) -> list[Record]:
    stop = start + 1
    while stop - start < _MOST_HEADER_ROWS and stop + 1 < len(sample):
        if not _heads_columns(sample[stop], sample[stop + 1 : stop + 9], missing):
            break
        stop += 1
    return sample[start:stop]


def _lacks_first_name(header: Record, body: list[Record]) -> bool:
    """R gives no name to its column of row numbers."""
    width, firsts = len(header.cells), [record.cells[0] for record in body]
    return (
        len(body) > 2
        and len(header.filled()) == width > 1
        and all(len(record.cells) == width + 1 and record.cells[-1].strip() for record in body)
        and firsts[:3] == ["1", "2", "3"]
        and not header.is_data()
    )


def names_flag(known: list[str], count: int) -> str:
    """The flag to offer for so many columns."""
    names = [*map(cleaned, known), *[""] * count][:count]
    return flag("--names", *(name or f"column{k + 1}" for k, name in enumerate(names)))


def _find_header(sample: list[Record], options: ReadOptions, is_spaced: bool) -> list[Record]:
    width, missing = _usual_width(sample), options.missing
    full = [record for record in sample if len(record.cells) == width]
    used = [k for k in range(width) if any(record.cells[k].strip() for record in full)]

    def spans_table(record: Record) -> bool:
        # A title fills a cell or two at the left; a header may lack a name or two.
        places = record.filled()
        return places[-1] >= used[-1] or len(places) > max(2, len(used) / 2)

    if _lacks_first_name(sample[0], sample[1:]):
        return sample[:1]
    start = next((i for i, record in enumerate(sample) if spans_table(record)), 0)
    first = sample[start]
    below = sample[start + 1 : start + 9]
    if first.is_data() and not _heads_columns(first, below, missing):
        whole_numbers = all(re.fullmatch(r"\d*", cell.strip()) for cell in first.cells)
        if whole_numbers and not first.cells[0].strip():
            return [first]
        if start and options.names:
            return [sample[start - 1]]
        if start or whole_numbers:
            offered = names_flag(sample[start - 1].cells, width)
            aside = f". If the row above has too few, give {offered}" * (start > 0)
            raise InputError(
                f"it is unclear which row holds the column names; give --header-row {first.row} "
                f"if this one does, or else its row, or --header-row 0 for none{aside}",
                first.row,
            )
        return []
    rows = _header_rows(sample, start, missing)
    if is_spaced:  # where no cell is empty, a shorter row cannot say which columns it is above
        rows = [row for row in rows if len(row.cells) >= len(rows[-1].cells)]
        first = rows[0]
    # In a narrow table, or above an empty row, a title can look like a first header row.
    last = rows[-1]
    is_apart = last.row - first.row >= len(rows)
    if (len(used) <= 2 or is_apart) and set(last.filled()) >= set(used[1:] or used):
        rows = rows if _is_units(last) and last is not first else [last]
    # Names that repeat need the row above, though its merged cells make it look like a title.
    names = [name for name in _names(rows, width) if name]
    above = sample[sample.index(rows[0]) - 1]
    if len(set(names)) < len(names) and above.row == rows[0].row - 1:
        rows.insert(0, above)
    return rows


def _names(rows: list[Record], width: int) -> list[tuple[str, ...]]:
    grid = [[*map(cleaned, row.cells), *[""] * width][:width] for row in rows]
    for upper, lower in itertools.pairwise(grid):  # a merged cell has its text at its left
        repeats = len(set(filter(None, lower))) < len(list(filter(None, lower)))
        for k in range(1, width if repeats and not all(upper[1:]) else 0):
            upper[k] = upper[k] or (upper[k - 1] if lower[k] else "")
    return [tuple(filter(None, parts)) for parts in zip(*grid, strict=True)]


def _without_units(rows: list[Record], width: int, report: Report) -> list[Record]:
    names = [name for name in _names(rows[:-1], width) if name]
    if len(rows) > 1 and _is_units(rows[-1]) and len(set(names)) == len(names):
        report.note(f"row {rows[-1].row} was taken as units, and is not tested")
        return rows[:-1]
    return rows


def find_layout(text: bytes, delimiter: str | None, options: ReadOptions, report: Report) -> Layout:
    delimiter = delimiter or _detect_delimiter(text, options.decimal)
    sample = _sample(text, delimiter, options.header_row or 1)
    if options.header_row and (not sample or sample[0].row != options.header_row):
        raise InputError("--header-row names a row with nothing in it", options.header_row)
    if not sample:
        raise InputError("there is no data")
    is_chosen = options.by or options.columns or options.exclude or options.transpose
    if options.pairs and not is_chosen and (width := _usual_width(sample)) > _MOST_PAIRED:
        limits.check_pairs(width)  # now, since so many columns take seconds to read
    if options.header_row is None:
        rows = _find_header(_without_comments(sample), options, delimiter == " ")
        if rows and rows[0] is not sample[0] and not re.match(rb'"?sep=', text):
            report.note(
                f"row {rows[0].row} was taken as the header, and what is above it as a title"
            )
    else:
        rows = _header_rows(sample, 0, options.missing) if options.header_row else []
    if not rows:
        if len(sample) > len(_without_comments(sample)) and options.header_row is None:
            raise InputError("no row holds the column names; give --header-row, or 0 for none")
        return Layout(delimiter, None, [(str(k + 1),) for k in range(len(sample[0].cells))], sample)

    width, body = max(len(row.cells) for row in rows), sample[sample.index(rows[-1]) + 1 :]
    named = _without_units(rows, width, report)
    if len(named) > 1:
        report.note(f"rows {named[0].row} to {named[-1].row} were joined into the names")
    names = _names(named, width)
    names = [(), *names] if _lacks_first_name(rows[-1], body) else names
    if options.names:
        names = [(name,) for name in options.names]
        if len(names) not in (width, usual := _usual_width(body)) and body:
            raise InputError(f"--names must name all {usual} columns; got {len(names)}")
    top = (row for row in sample[: len(sample) - len(body)] if not row.is_data())
    layout = Layout(delimiter, rows[-1], names, body, frozenset(map(_cleaned_cells, top)))
    return layout._replace(sample=[record for record in body if not layout.is_repeat(record)])
