"""Opens the input, whatever its container and text encoding."""

import codecs
import gzip
import re
import sys
import zlib
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rollstat.cli import _delimited
from rollstat.cli._messages import InputError, Progress, say
from rollstat.cli._sheet import Column, Sheet

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read(arguments: Namespace, progress: Progress) -> Sheet:
    progress.stage("reading")
    if arguments.file != "-" and Path(arguments.file).is_dir():
        return _from_parquet(arguments.file)
    data = sys.stdin.buffer.read() if arguments.file == "-" else Path(arguments.file).read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the gzip data is damaged: {error}") from error
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:200]):
        return _from_parquet(pa.BufferReader(data))
    if data.startswith(_SPREADSHEETS):
        raise InputError("this is a workbook or a zip archive; save the sheet as CSV")
    return _delimited.parse(_decode(data, arguments.encoding), arguments, progress)


def _from_parquet(source: Any) -> Sheet:
    try:
        table = pq.read_table(source)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"this cannot be read as Parquet: {error}") from error
    rows, columns = np.arange(1, len(table) + 1), []
    for name, cells in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_dictionary(cells.type):
            cells = cells.cast(cells.type.value_type)
        if pa.types.is_string(cells.type) or pa.types.is_string_view(cells.type):
            cells = cells.cast(pa.large_string())
        # pandas stores a nameless index under this name.
        columns.append(
            Column("" if name == "__index_level_0__" else name, cells.combine_chunks(), rows)
        )
    return Sheet(columns)


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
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
        say("note: the text was read as cp1252; if names look wrong, give --encoding")
        return "cp1252"
    return "utf-8"


def _decode(data: bytes, given: str | None) -> str:
    encoding = given or _detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"the text is not valid {encoding}; give the right --encoding", row
        ) from error
    # Old Windows tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not CSV or Parquet, or else needs --encoding")
    return text
