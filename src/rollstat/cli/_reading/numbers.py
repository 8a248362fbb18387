"""Reads numbers as people write them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat._basics.arrays import Floats
from rollstat._tables.adapters.for_arrow import ArrowColumn
from rollstat.cli._messages import InputError, flag
from rollstat.cli._reading.sheet import Column, Sheet, is_text
from rollstat.cli._settings import ReadOptions

MISSING = (
    *("", ".", "-", "--", "\u2013", "\u2014"),
    *("na", "n/a", "n.a.", "#n/a", "#na", "nan", "null", "none", "<na>", "\\n"),
)
_SPACES = " \u00a0\u202f\u2009"
# Each is a pattern and its replacement, in the syntax that Arrow and Python share.
_TIDYING = [
    ("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", ""),
    (r'^="(.*)"$', r"\1"),  # a spreadsheet's ways of keeping a number as text
    (r"^'", ""),
    (f"[{_SPACES}]*[$€£¥₹][{_SPACES}]*", ""),
    ("[\u2212\u2013]", "-"),
    (r"^\((.*)\)$", r"-\1"),
    (r"^([\d.,]+)-$", r"-\1"),
    (f"^([^eE]*?)[{_SPACES}]*%$", r"\1e-2"),
    # A small m or b could as well be minutes, metres or bits.
    *(
        (rf"^([^eE]*\d)[{_SPACES}]*{suffix}$", rf"\1e{power}")
        for suffix, power in [("[kK]", 3), ("M", 6), ("(?:B|bn)", 9), ("T", 12)]
    ),
    (r"^\+", ""),
    (r"(?i)^true$", "1"),
    (r"(?i)^false$", "0"),
]
WITH_UNIT = re.compile(rf"(.*\d)[{_SPACES}]*([^\W\d_][^\s\d]{{0,9}}[23]?|°[CF]?)")


def _grouping(decimal: str) -> str:
    return f"[{',' if decimal == '.' else '.'}{_SPACES}'\u2019]"


def _pattern(decimal: str) -> str:
    mark, group = re.escape(decimal), _grouping(decimal)
    whole = f"([0-9]+|[1-9][0-9]{{0,2}}({group}[0-9]{{2,3}})*{group}[0-9]{{3}})"
    return f"(?i)^-?(({whole}({mark}[0-9]*)?|{mark}[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)$"


_PATTERNS = {decimal: _pattern(decimal) for decimal in ".,"}
# Whole numbers of over 15 digits stay text, as they may be times that a float would round.
_PLAIN = {
    mark: re.compile(rf"(-?(\d{{1,15}}|\d*{re.escape(mark)}\d+)([eE][-+]?\d+)?\n)*", re.ASCII)
    for mark in ".,"
}


def is_missing(cell: str, marks: Sequence[str] = ()) -> bool:
    return cell.strip().lower() in (*MISSING, *(mark.strip().lower() for mark in marks))


def spellings_of_missing(marks: Sequence[str]) -> list[str]:
    usual = [*MISSING, *map(str.upper, MISSING), "NaN", "None", "Null"]
    return [*dict.fromkeys([*usual, *marks])]


def is_number_or_missing(cell: str) -> bool:
    text = cell.strip()
    if is_missing(text) or _PLAIN["."].fullmatch(f"{text}\n"):
        return True
    if not re.search(r"(?i)\d|true|false|inf", text):
        return False
    for pattern, replacement in _TIDYING:
        text = re.sub(pattern, replacement, text)
    return any(re.match(pattern, text) for pattern in _PATTERNS.values())


def plain_columns(
    sample: Mapping[int, Sequence[str]], delimiter: str, options: ReadOptions
) -> tuple[list[int], str | None]:
    """The columns that hold only numbers as programs write them, if the decimal mark is beyond
    doubt."""
    gaps = set(spellings_of_missing(options.missing))
    texts = {
        k: "".join(f"{cell.strip()}\n" for cell in cells if cell not in gaps)
        for k, cells in sample.items()
    }
    for mark in options.decimal or ".,":
        plain = [k for k, text in texts.items() if _PLAIN[mark].fullmatch(text)]
        others = [sample[k] for k in texts.keys() - plain if re.search(r"[.,]", texts[k])]
        is_mixed = any(all(map(is_number_or_missing, cells)) for cells in others)
        is_clear = options.decimal or (mark == "." and delimiter != ";")
        telling = rf"(?m){re.escape(mark)}(?!\d{{3}}$)|^-?(0|\d{{4,}})?{re.escape(mark)}"
        if (
            plain
            and not is_mixed
            and (is_clear or any(re.search(telling, texts[k]) for k in plain))
        ):
            return plain, mark
    return [], None


def _floats(cells: Any) -> Floats:
    values: Floats = pc.cast(cells, pa.float64()).to_numpy()
    return values


class _Cells(NamedTuple):
    """The text of several columns end to end, with missing cells null."""

    columns: Sequence[Column]
    text: Any

    def first(self, chosen: Any) -> int:
        return int(pc.index(chosen, True).as_py())

    def cell(self, index: int) -> tuple[Column, int, str]:
        place, index = divmod(index, len(self.columns[0].cells))
        return self.columns[place], index, self.columns[place].cells[index].as_py().strip()

    def error(self, index: int, message: str) -> InputError:
        column, index, cell = self.cell(index)
        return column.error(index, f"{cell!r} {message}")


def _decimal_mark(cells: _Cells, delimiter: str | None) -> str:
    """Cells that can be read only one way decide for the whole file."""
    fits = {mark: pc.match_substring_regex(cells.text, _PATTERNS[mark]) for mark in ".,"}
    only = {mark: cells.first(pc.and_not(fits[mark], fits[other])) for mark, other in (".,", ",.")}
    if decided := [mark for mark in only if only[mark] >= 0]:
        return min(decided, key=lambda mark: only[mark])
    # Only where semicolons part the cells is 1.234 as likely to be a thousand as a decimal.
    doubtful = pc.match_substring_regex(cells.text, "[.,]" if delimiter == ";" else ",")
    if (index := cells.first(pc.and_(doubtful, fits["."]))) >= 0:
        raise cells.error(
            index,
            "could have a decimal mark or a thousands separator; give --decimal . or --decimal ,",
        )
    return "."


def decimal_mark_of(texts: list[str]) -> str:
    """The decimal mark of the numbers among some cells of text."""
    marked = [text for text in texts if re.search(r"\d[.,]\d", text)]
    column = Column("", pa.chunked_array([marked], pa.string()))
    try:
        return _decimal_mark(_Cells([column], _tidied(present([column], ()))), None)
    except InputError as error:
        raise InputError(f"the text {error}") from None


def _tidied(text: Any) -> Any:
    for pattern, replacement in _TIDYING:
        text = pc.replace_substring_regex(text, pattern, replacement)
    return text


def present(columns: Sequence[Column], missing: Sequence[str]) -> Any:
    chunks = [chunk for c in columns for chunk in c.cells.cast(pa.large_string()).chunks]
    text = pc.utf8_trim_whitespace(pa.chunked_array(chunks, pa.large_string()))
    marks = pa.array([*MISSING, *(mark.strip().lower() for mark in missing)], text.type)
    return pc.if_else(pc.is_in(pc.utf8_lower(text), marks), None, text)


def _carefully(cells: _Cells, delimiter: str | None, decimal: str | None) -> Floats:
    text = _tidied(cells.text)
    cells = cells._replace(text=text)
    decimal = decimal or _decimal_mark(cells, delimiter)
    if (index := cells.first(pc.invert(pc.match_substring_regex(text, _PATTERNS[decimal])))) >= 0:
        column, _, cell = cells.cell(index)
        advice = f"if it marks a gap give {flag('--missing', cell)}"
        if re.search(r"\d[.,\uff0e]\d", cell):
            advice = "mend it"
        if (unit := WITH_UNIT.fullmatch(cell)) and is_number_or_missing(unit[1]):
            advice = f"it has the unit {unit[2]!r}, which not all its column has. Mend it"
        if is_number_or_missing(cell):
            advice = f"the decimal mark was taken to be {decimal!r}, as in other cells. Mend it"
        raise cells.error(
            index, f"is not a number; {advice}, or give {flag('--exclude', column.name)}"
        )
    return _floats(
        pc.replace_substring(pc.replace_substring_regex(text, _grouping(decimal), ""), decimal, ".")
    )


def _from_text(
    columns: Sequence[Column], delimiter: str | None, decimal: str | None, missing: Sequence[str]
) -> list[Floats]:
    """Only the columns that Arrow cannot convert are read carefully, unless commas are at stake."""
    rows, text = len(columns[0].cells), present(columns, missing)
    found: dict[int, Floats] = {}
    has_commas = decimal is None and pc.any(pc.match_substring(text, ",")).as_py()
    if decimal == "." or not (decimal or delimiter == ";" or has_commas):
        for k in range(len(columns)):
            try:
                found[k] = _floats(text.slice(k * rows, rows))
            except pa.ArrowInvalid:
                continue
    if rest := [k for k in range(len(columns)) if k not in found]:
        chunks = [chunk for k in rest for chunk in text.slice(k * rows, rows).chunks]
        cells = _Cells([columns[k] for k in rest], pa.chunked_array(chunks, text.type))
        values = _carefully(cells, delimiter, decimal).reshape(len(rest), rows)
        found |= dict(zip(rest, values, strict=True))
    return [found[k] for k in range(len(columns))]


def parse(columns: Sequence[Column], sheet: Sheet, options: ReadOptions) -> list[Floats]:
    decimal = options.decimal or sheet.decimal
    textual = [column for column in columns if is_text(column.cells)]
    parsed = iter(_from_text(textual, sheet.delimiter, decimal, options.missing) if textual else [])
    found = [next(parsed) if is_text(column.cells) else _typed(column) for column in columns]
    for mark in options.missing:  # -99.99 is also -99.990, and a number in Parquet
        try:
            code = float(mark.replace(",", ".") if decimal == "," else mark)
        except ValueError:
            continue
        is_single = [column.cells.type == pa.float32() for column in columns]
        with np.errstate(over="ignore"):
            found = [
                np.where(values == (float(np.float32(code)) if single else code), np.nan, values)
                for values, single in zip(found, is_single, strict=True)
            ]
    pairs = zip(found, columns, strict=True)
    return [parsed if c.scales is None else parsed * c.scales[: len(parsed)] for parsed, c in pairs]


def _typed(column: Column) -> Floats:
    if column.cells.type == pa.float64():
        return np.asarray(column.cells.to_numpy())
    try:
        return ArrowColumn(column.name, column.cells).numbers().astype(np.float64)
    except TypeError:
        raise InputError(
            f"it holds {column.cells.type}, not numbers; give {flag('--exclude', column.name)}",
            column=column.name,
        ) from None


def sampled(column: Column, count: int = 60) -> list[Any]:
    """Cells that are not missing, from all along the column."""
    cells = column.cells
    if len(cells) > count:
        picks = np.linspace(0, len(cells) - 1, count).astype(int).tolist()
        cells = pa.chunked_array([c for k in picks for c in cells.slice(k, 1).chunks], cells.type)
    values = cells.to_pylist()
    return [v for v in values if v is not None and not (isinstance(v, str) and is_missing(v))]


def holds_words(column: Column, missing: Sequence[str] = ()) -> bool:
    """Whether most of it is text that is no number."""
    if not is_text(column.cells):
        return False
    cells = [cell for cell in sampled(column, 12) if not is_missing(cell, missing)]
    return sum(not is_number_or_missing(cell) for cell in cells) > len(cells) / 2


def holds_numbers(column: Column, missing: Sequence[str] = ()) -> bool:
    kind = column.cells.type
    is_other = pa.types.is_temporal(kind) or pa.types.is_nested(kind) or pa.types.is_binary(kind)
    return not is_other and not holds_words(column, missing)


def could_be_key(column: Column) -> bool:
    """Whether it has words or whole numbers, and no gap."""
    cells = sampled(column, 12)
    if column.cells.null_count or len(cells) < min(len(column.cells), 12):
        return False
    return holds_words(column) or all(re.fullmatch(r"-?\d+(\.0)?", str(c).strip()) for c in cells)
