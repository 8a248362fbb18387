"""Reads numbers as people write them."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat._arrays import Floats
from rollstat.cli._messages import InputError
from rollstat.cli._sheet import Column

MISSING = (
    *("", ".", "-", "--", "\u2013", "\u2014"),
    *("na", "n/a", "n.a.", "#n/a", "#na", "nan", "null", "none", "<na>", "\\n"),
)
_SPACES = " \u00a0\u202f\u2009"
# Each is a pattern and its replacement, in the syntax that Arrow and Python share.
_TIDYING = [
    (r'^="(.*)"$', r"\1"),  # a spreadsheet's ways of keeping a number as text
    (r"^'", ""),
    (f"[{_SPACES}]*[$€£¥₹][{_SPACES}]*", ""),
    ("[\u2212\u2013]", "-"),
    (r"^\((.*)\)$", r"-\1"),
    (r"^([\d.,]+)-$", r"-\1"),
    (f"^([^e]*?)[{_SPACES}]*%$", r"\1e-2"),
    (r"^\+", ""),
    (r"^true$", "1"),
    (r"^false$", "0"),
]


def _grouping(decimal: str) -> str:
    return f"[{',' if decimal == '.' else '.'}{_SPACES}'\u2019]"


def _pattern(decimal: str) -> str:
    mark, group = re.escape(decimal), _grouping(decimal)
    whole = f"([0-9]+|[1-9][0-9]{{0,2}}({group}[0-9]{{2,3}})*{group}[0-9]{{3}})"
    return f"^-?(({whole}({mark}[0-9]*)?|{mark}[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)$"


def is_number_or_missing(cell: str) -> bool:
    text = cell.strip().lower()
    if text in MISSING:
        return True
    for pattern, replacement in _TIDYING:
        text = re.sub(pattern, replacement, text)
    return any(re.match(_pattern(decimal), text) for decimal in ".,")


def is_text(cells: Any) -> bool:
    return bool(pa.types.is_large_string(cells.type))


def _floats(cells: Any) -> Floats:
    values: Floats = pc.cast(cells, pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    return values


class _Cells(NamedTuple):
    """The text of several columns end to end, with missing cells null."""

    columns: Sequence[Column]
    text: Any

    def first(self, chosen: Any) -> int:
        return int(pc.index(chosen, True).as_py())

    def error(self, index: int, message: str) -> InputError:
        place, index = divmod(index, len(self.columns[0].cells))
        column = self.columns[place]
        return InputError(
            f"{column.cells[index].as_py()!r} {message}", column.row(index), column.name
        )


def _decimal_mark(cells: _Cells, delimiter: str | None) -> str:
    """Cells that can be read only one way decide for the whole file."""
    fits = {mark: pc.match_substring_regex(cells.text, _pattern(mark)) for mark in ".,"}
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


def _parse_text(
    columns: Sequence[Column], delimiter: str | None, decimal: str | None, missing: Sequence[str]
) -> Floats:
    text = pc.utf8_lower(
        pc.utf8_trim_whitespace(pa.concat_arrays([column.cells for column in columns]))
    )
    marks = pa.array([*MISSING, *(mark.strip().lower() for mark in missing)], text.type)
    text = pc.if_else(pc.is_in(text, marks), None, text)
    if decimal == "." or (decimal is None and delimiter != ";"):
        try:
            return _floats(text)
        except pa.ArrowInvalid:
            pass
    for pattern, replacement in _TIDYING:
        text = pc.replace_substring_regex(text, pattern, replacement)
    cells = _Cells(columns, text)
    decimal = decimal or _decimal_mark(cells, delimiter)
    if (index := cells.first(pc.invert(pc.match_substring_regex(text, _pattern(decimal))))) >= 0:
        advice = "give --missing if it marks a gap, or name the column in --exclude or --by"
        if is_number_or_missing(text[index].as_py()):
            advice = f"the decimal mark was taken to be {decimal!r}, which --decimal changes"
        raise cells.error(index, f"is not a number; {advice}")
    return _floats(
        pc.replace_substring(pc.replace_substring_regex(text, _grouping(decimal), ""), decimal, ".")
    )


def parse(
    columns: Sequence[Column], delimiter: str | None, decimal: str | None, missing: Sequence[str]
) -> Floats:
    """One row of the result for each column."""
    values = np.empty((len(columns), len(columns[0].cells)))
    textual = [place for place, column in enumerate(columns) if is_text(column.cells)]
    if textual:
        parsed = _parse_text([columns[place] for place in textual], delimiter, decimal, missing)
        values[textual] = parsed.reshape(len(textual), values.shape[1])
    kinds = (
        pa.types.is_integer,
        pa.types.is_floating,
        pa.types.is_decimal,
        pa.types.is_boolean,
        pa.types.is_null,
    )
    for place, column in enumerate(columns):
        if any(is_kind(column.cells.type) for is_kind in kinds):
            values[place] = _floats(column.cells)
        elif not is_text(column.cells):
            message = f"it holds {column.cells.type}, not numbers; leave it out with --exclude"
            raise InputError(message, column=column.name)
    return values
