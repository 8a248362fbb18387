"""Finds columns, and series, by the names that people give them."""

import unicodedata
from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rollstat._basics.checks import counted, shown
from rollstat._tables.adapters.column import Coded
from rollstat.cli._messages import InputError, Report
from rollstat.cli._reading.sheet import Column, Sheet, cleaned, is_text


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", cleaned(name)).casefold()


def named_columns(sheet: Sheet) -> list[Column]:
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
    if not columns or not len(sheet.columns[0].cells):
        raise InputError("there is no data")
    # A stored index comes last in the file, though it leads the table.
    return sorted(columns.values(), key=lambda column: not column.is_label)


def _is_empty(cells: Any) -> bool:
    if not is_text(cells):
        return bool(cells.null_count == len(cells))
    return not pc.any(pc.not_equal(pc.utf8_trim_whitespace(cells), "")).as_py()


def matches(columns: list[Column], name: str) -> list[Column]:
    """The columns that match by the whole name, or else by its part from one header row."""
    if exact := [column for column in columns if column.name == name]:
        return exact
    wanted = _folded(name)
    return [c for c in columns if _folded(c.name) == wanted] or [
        c for c in columns if wanted in map(_folded, c.parts)
    ]


def find(columns: list[Column], option: str, names: list[str], many: bool = False) -> list[Column]:
    if len(names) > 1 and (
        whole := matches(columns, ",".join(names)) or matches(columns, ", ".join(names))
    ):
        return whole[:1]  # a name with a comma in it
    found: dict[str, Column] = {}
    for name in names:
        matching = matches(columns, name)
        if not matching or (len(matching) > 1 and not many):
            known = shown([column.name for column in matching or columns])
            raise InputError(f"{option} must name one of the columns {known}; got {name!r}")
        found |= {column.name: column for column in matching}
    return list(found.values())


def find_keys(columns: list[Column], by: str | None) -> list[Column]:
    """The whole text is tried first, as one name."""
    if by is None:
        return []
    return find(columns, "--by", [by] if matches(columns, by) else key_names(by)[1:])


def key_names(by: str | None) -> list[str]:
    """Every name that --by might mean."""
    return [] if by is None else [by, *map(str.strip, by.split(","))]


def without(columns: Sequence[Column], others: Sequence[Column]) -> list[Column]:
    names = {column.name for column in others}
    return [column for column in columns if column.name not in names]


def series(by: list[Column], is_from_text: bool, report: Report) -> tuple[list[str], Coded]:
    """The names in order, and each row's place among them. Several keys are joined by slashes."""
    parts = [_by_one_key(column, is_from_text, report) for column in by]
    _check_blanks(by, parts, report)
    if len(parts) == 1:
        return parts[0]
    coded = reduce(Coded.then, (part for _, part in parts))
    rows = np.empty(len(coded.ranks), np.int64)
    rows[coded.row_ranks()] = np.arange(len(coded.codes))
    cells = [[names[k] for k in part.ranks[part.codes[rows]]] for names, part in parts]
    for spelt in (partial(filter, None), list):
        joined = ["/".join(spelt(words)) for words in zip(*cells, strict=True)]
        if len(set(joined)) == len(joined):
            return joined, coded
    raise InputError("--by joins its columns with /, and two series would then share a name")


def _check_blanks(by: list[Column], parts: list[tuple[list[str], Coded]], report: Report) -> None:
    """One of a row's keys may be blank, as a province is for a whole country."""
    keyed = zip(by, parts, strict=True)
    blanks = [(column, part.row_ranks() == 0) for column, (names, part) in keyed if names[0] == ""]
    for column, is_blank in blanks:
        is_nameless = np.logical_and.reduce([is_blank for _, is_blank in blanks]) & (
            len(blanks) == len(by)
        )
        if is_nameless.any() or is_blank.all():
            raise column.error(np.argmax(is_nameless), "the series name is missing")
        rows = counted(int(is_blank.sum()), "row")
        report.note(f"{column.name!r} is blank in {rows}, which the other keys alone then name")


def _by_one_key(by: Column, is_from_text: bool, report: Report) -> tuple[list[str], Coded]:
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
    if len(distinct) < used.sum():
        report.note(f"names in {by.name!r} that differ only by invisible characters are one series")
    spellings: dict[str, str] = {}
    for name in distinct:
        if (first := spellings.setdefault(_folded(name).rstrip(".,;"), name)) != name:
            report.note(f"{first!r} and {name!r} in {by.name!r} are tested as separate series")
            break
    ranks = {name: rank for rank, name in enumerate(distinct)}
    return distinct, Coded(codes, np.array([ranks.get(name, 0) for name in names]))
