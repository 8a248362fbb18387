"""Opens the input, whatever its container and text encoding."""

import codecs
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from rollstat._tables.adapters.for_arrow import NAMELESS_INDEX, decoded
from rollstat.cli._messages import InputError, Report
from rollstat.cli._reading import archives, delimited, json_lines, naming
from rollstat.cli._reading.sheet import Column, Sheet
from rollstat.cli._settings import ReadOptions

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def read(options: ReadOptions, report: Report) -> Sheet:
    report.stage("reading")
    sheet, names = _read(options, report), options.names
    if not names:
        return sheet
    if len(names) != len(sheet.columns):
        raise InputError(f"--names must name all {len(sheet.columns)} columns; got {len(names)}")
    renamed = zip(sheet.columns, names, strict=True)
    return sheet._replace(
        columns=[column._replace(name=name) for column, name in renamed], roles=None
    )


def _read(options: ReadOptions, report: Report) -> Sheet:
    path = Path(options.file)
    if options.file != "-" and path.is_dir():
        return _from_parquet(options.file, options)
    given = sys.stdin.buffer.read() if options.file == "-" else path.read_bytes()
    data, decimal = archives.unpacked(given, options, report)
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:200]):
        return _from_parquet(data, options)
    if decimal:  # of a workbook
        known = replace(options, decimal=decimal)
        return delimited.parse(data, _keeping(data), ",", known, report)._replace(decimal=decimal)
    text = _as_utf8(data, options.encoding, report)
    if not options.delimiter and json_lines.is_json(text):
        return json_lines.parse(text)
    # Only an error needs the text again, so where it can be read again it is not kept.
    again = path.read_bytes if text is given and options.file != "-" and path.is_file() else None
    return delimited.parse(text, again or _keeping(text), options.delimiter, options, report)


def _keeping(text: bytes) -> Callable[[], bytes]:
    return lambda: text


def _from_parquet(source: str | bytes, options: ReadOptions) -> Sheet:
    from rollstat._tables.adapters import parquet

    keys = naming.key_names(options.by)
    try:
        reader, pieces = parquet.open_set(source, keys)
        batches = parquet.batched(pieces, sys.maxsize)
        table = reader.read(batches[0], reader.schema.names, keys)
    except (TypeError, ValueError) as error:
        raise InputError(str(error)) from error
    columns = []
    for name, cells in zip(table.column_names, table.columns, strict=True):
        is_label = name in reader.levels
        if NAMELESS_INDEX.fullmatch(name):
            name = ""
        cells = cells if name in keys else decoded(cells)
        columns.append(Column(name, cells, (), is_label, name in reader.folders))
    return Sheet(columns)


def _detect_encoding(data: bytes, report: Report) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError as error:
        # Western text has its accents one or two at a time. Other scripts come in runs, and UTF-8
        # with a damaged byte still has its pairs.
        if re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]", data):
            raise InputError(
                "the text is not UTF-8, and its code page is unclear; give --encoding, such as "
                "cp1251, gbk or cp932",
                data.count(b"\n", 0, error.start) + 1,
            ) from error
        # Digits are the same in every code page, so a wrong guess can garble only names.
        report.note("the text was read as cp1252; if names look wrong, give --encoding")
        return "cp1252"
    return "utf-8"


def _as_utf8(data: bytes, given: str | None, report: Report) -> bytes:
    encoding = given or _detect_encoding(data, report)
    if encoding != "utf-8" or given or data.startswith(codecs.BOM_UTF8):
        try:
            data = data.decode(encoding).lstrip("\ufeff").encode(errors="replace")
        except UnicodeError as error:
            before = data[: getattr(error, "start", 0)].decode("latin-1")
            raise InputError(
                f"the text is not valid {encoding}; give the right --encoding",
                before.count("\n") + 1,
            ) from error
    data = data.rstrip(b"\x1a\0")  # old Windows tools end a file with Ctrl-Z
    if b"\0" in data:
        raise InputError("this is not CSV, JSON, Parquet or a workbook, or else needs --encoding")
    return data
