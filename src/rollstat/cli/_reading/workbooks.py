"""A workbook's sheet as CSV, so that its titles, headers and footers come under a file's rules."""

import csv
import datetime as dt
import html
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from rollstat._basics import extras, limits
from rollstat.cli._messages import InputError, Report, some
from rollstat.cli._reading import numbers
from rollstat.cli._settings import ReadOptions

_CELL = re.compile(r"<(?:\w+:)?c ((?:[^>]*[^>/])?)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE, _FORMULA = (re.compile(rf"<(?:\w+:)?{tag}(?: [^>]*)?(?<!/)>([^<]+)") for tag in "vf")


def _text(cell: Any, decimal: str) -> str:
    if isinstance(cell, dt.timedelta):
        cell = cell.total_seconds()
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    return cell.isoformat() if isinstance(cell, dt.date | dt.time) else str(cell)


def _chosen(book: Any, wanted: str | None, report: Report) -> str:
    names: list[str] = book.sheet_names
    if wanted is None:
        visible = extras.require("python_calamine", "cli").SheetVisibleEnum.Visible
        sheets = sorted(book.sheets_metadata, key=lambda sheet: sheet.visible != visible)
        filled = (sheet.name for sheet in sheets if book.get_sheet_by_name(sheet.name).end)
        name = next(filled, names[0])
        if len(names) > 1:
            report.note(f"of the sheets {some(names)}, {name!r} was read; --sheet chooses")
        return name
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if (found := (numbered | {n.casefold(): n for n in names}).get(wanted.casefold())) is None:
        raise InputError(f"--sheet must be one of {names}, or its number; got {wanted!r}")
    return found


def _sheet_xml(data: bytes, name: str) -> str | None:
    """None unless the workbook is in Excel's XML."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            book, links = (
                ElementTree.fromstring(archive.read(part))
                for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
            )
            sheet = next(
                element for element in book.iterfind(".//{*}sheet") if element.get("name") == name
            )
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            target = next(
                element.get("Target", "") for element in links if element.get("Id") == link
            )
            return archive.read(target[1:] if target[:1] == "/" else f"xl/{target}").decode()
    except (zipfile.BadZipFile, KeyError, StopIteration, ElementTree.ParseError, UnicodeError):
        return None


def _failed_cells(xml: str) -> Iterator[tuple[int, int, str]]:
    """Errors, and formulas that were never calculated. Calamine gives both as empty cells."""
    if not re.search(r"""t=["']e["']|[<:]f[ >]""", xml):
        return
    for attributes, content in _CELL.findall(xml):
        value, formula = _VALUE.search(content), _FORMULA.search(content)
        kind = re.search(r"""\bt=["'](\w+)""", attributes)
        if value and kind and kind[1] == "e":
            text = value[1]
        elif formula and not value and not (kind and kind[1].endswith(("str", "Str"))):
            text = f"={formula[1]}"
        else:
            continue
        if (place := re.search(r"""\br=["']([A-Z]+)(\d+)""", attributes)) is None:
            raise InputError(f"a cell holds {text}, not a value; mend it")
        column = sum((ord(c) - ord("@")) * 26**k for k, c in enumerate(reversed(place[1])))
        yield int(place[2]) - 1, column - 1, html.unescape(text)


def _mark_failures(rows: list[list[Any]], data: bytes, name: str, report: Report) -> None:
    if (xml := _sheet_xml(data, name)) is None:
        if any("" in row and any(isinstance(cell, float) for cell in row) for row in rows):
            report.note(
                "in this kind of workbook, an error such as #DIV/0! is read as an empty cell; to "
                "have errors reported, save it as .xlsx"
            )
        return
    for row, column, text in _failed_cells(xml):
        limits.check_columns(column + 1)
        if row >= 1 << 20:
            raise InputError("the workbook is damaged: a cell lies below its last row")
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text


def as_csv(
    data: bytes, wanted: str | None, options: ReadOptions, report: Report
) -> tuple[bytes, str]:
    """A sheet as CSV, and its decimal mark. Only cells of text have a say in it, and numbers are
    written to suit, so that each is read back as it was."""
    calamine = extras.require("python_calamine", "cli")
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        name = _chosen(book, wanted, report)
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (calamine.CalamineError, IndexError) as error:
        raise InputError(f"the workbook cannot be read: {error}") from error
    _mark_failures(rows, data, name, report)
    words = dict.fromkeys(cell for row in rows for cell in row if isinstance(cell, str))
    decimal = options.decimal or numbers.decimal_mark_of([*words])
    width, text = max(map(len, rows), default=0), io.StringIO()
    csv.writer(text).writerows(
        [*(_text(cell, decimal) for cell in row), *[""] * (width - len(row))] for row in rows
    )
    return text.getvalue().encode(), decimal
