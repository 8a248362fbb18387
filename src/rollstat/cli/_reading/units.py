"""Takes the units off a column, as in 31.5 W. Times and sizes in bytes may be in several."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat.cli._messages import InputError, Report, some
from rollstat.cli._reading import numbers
from rollstat.cli._reading.sheet import Column, is_text

_NO_UNIT = re.compile(
    r"(?i)[ap]\.?m\.?|st|nd|rd|th|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*"
)
_PARTS = r"^(?P<number>.*[\d.])(?P<space>[\s\p{Zs}]*)(?P<unit>[\pL°][^\s\d]{0,9}[23]?)$"
_MULTIPLES = {"k", "K", "M", "B", "bn", "T"}  # which numbers may end in
_TIMES = {"ns": 1, "us": 1e3, "\u00b5s": 1e3, "\u03bcs": 1e3, "ms": 1e6, "s": 1e9}
_TIMES |= {"min": 6e10, "mins": 6e10, "h": 3.6e12, "hour": 3.6e12, "hours": 3.6e12}
_BYTES = {"B": 1.0, "kB": 1e3} | {f"{p}B": 1e3 ** (k + 1) for k, p in enumerate("KMGT")}
_BYTES |= {f"{p}iB": 1024.0 ** (k + 1) for k, p in enumerate("KMGT")}
_FAMILIES = [_TIMES, _BYTES, {f"{unit}/s": size for unit, size in _BYTES.items()}]


def taken_off(columns: list[Column], report: Report) -> list[Column]:
    found, notes = [], dict[str, list[str]]()
    for column in columns:
        parts = _parts(column)
        if parts is not None:
            column, note = _bare(column, parts)
            notes.setdefault(note, []).append(column.name)
        found.append(column)
    for note, names in notes.items():
        if note:
            report.note(f"the values of {some(names)} {note}")
    return found


def _parts(column: Column) -> Any:
    """Each cell's number, space and unit, if every cell that is not missing has them."""
    cells = numbers.sampled(column, 3) if is_text(column.cells) else []
    match = numbers.WITH_UNIT.fullmatch(cells[0].strip()) if cells else None
    if not match or _NO_UNIT.fullmatch(match[2]) or not numbers.is_number_or_missing(match[1]):
        return None
    text = numbers.present([column], ()).combine_chunks()
    parts = pc.extract_regex(text, _PARTS)
    return parts if parts.null_count == text.null_count else None


def _bare(column: Column, parts: Any) -> tuple[Column, str]:
    """A column's numbers in its commonest unit, and what to say of that."""
    number, space, unit = parts.flatten()
    counts = sorted(
        pc.value_counts(unit.drop_null()).to_pylist(), key=lambda count: -count["counts"]
    )
    units = [count["values"] for count in counts]
    is_spaced = pc.all(pc.not_equal(space, "")).as_py()
    if set(units) <= _MULTIPLES and not (units == ["B"] and is_spaced):
        doubt = f"all end in {units[0]!r}, which was read as a multiple and not as a unit"
        return column, doubt * (len(units) == 1)
    bare = column._replace(cells=pa.chunked_array([pc.fill_null(number, "")]))
    if len(units) == 1:
        if (named := numbers.WITH_UNIT.fullmatch(column.name)) and named[2] == units[0]:
            raise InputError(f"the name {column.name!r} is a value; give --header-row 0")
        return bare, f"were read without their unit, {units[0]!r}"
    for family in _FAMILIES:
        if family.keys() >= set(units):
            scales = np.array([family[spelling] / family[units[0]] for spelling in units])
            places = pc.fill_null(pc.index_in(unit, pa.array(units, unit.type)), 0).to_numpy()
            return bare._replace(scales=scales[places]), f"were converted to {units[0]!r}"
    return column, ""
