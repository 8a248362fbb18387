"""Compressed files, zip archives and workbooks, as the bytes of the one table inside."""

import importlib
import io
import lzma
import re
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import Any

from rollstat.cli._messages import InputError, Report, flag, some
from rollstat.cli._reading import workbooks
from rollstat.cli._settings import ReadOptions

_COMPRESSORS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\0"}
_ZIP, _OLD_WORKBOOK = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_ENDINGS = (
    ".csv",
    ".tsv",
    ".tab",
    ".ndjson",
    ".jsonl",
    ".parquet",
    ".xlsx",
    ".xls",
    ".ods",
    ".gz",
)
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, ValueError)
_STEP = 1 << 22
_KEPT_UNTIL = 1 << 27
_DEEPEST = 3


def unpacked(data: bytes, options: ReadOptions, report: Report) -> tuple[bytes, str | None]:
    """The unpacked file and, if a workbook was made into CSV, its decimal mark."""
    wanted = options.sheet
    for _ in range(_DEEPEST):
        if kind := next((k for k, start in _COMPRESSORS.items() if re.match(start, data)), None):
            data = _decompressed(kind, data, options.max_size)
        elif data.startswith(_ZIP) and (member := _member(data, wanted, options.max_size, report)):
            data, wanted = member
        elif data.startswith((*_ZIP, _OLD_WORKBOOK)):
            return workbooks.as_csv(data, wanted, options, report)
    if wanted is not None:
        raise InputError("this is neither a workbook nor a zip archive; leave out --sheet")
    return data, None


def _too_large(limit: int) -> InputError:
    return InputError(
        f"it unpacks to more than {limit:,} bytes; if that is expected and memory allows, give a "
        "larger --max-size, such as 20G"
    )


def _drained(stream: Any, limit: int) -> bytes:
    """Past a point the text is only counted, and read again if it proves to be within the limit."""
    kept, size = [], 0
    while piece := stream.read(_STEP):
        size += len(piece)
        if size > limit:
            raise _too_large(limit)
        if size <= _KEPT_UNTIL:
            kept.append(piece)
    if size <= _KEPT_UNTIL:
        return b"".join(kept)
    kept.clear()
    stream.seek(0)
    whole = io.BytesIO()
    while piece := stream.read(_STEP):
        whole.write(piece)
    return whole.getvalue()


def _decompressed(kind: str, data: bytes, limit: int) -> bytes:
    try:
        with importlib.import_module(kind).open(io.BytesIO(data)) as stream:
            return _drained(stream, limit)
    except _DAMAGE as error:
        raise InputError(f"the {kind} data is damaged: {error}") from error


def _member(
    data: bytes, wanted: str | None, limit: int, report: Report
) -> tuple[bytes, str | None] | None:
    """A file's bytes, and `wanted` unless that chose it. None if the archive is a workbook."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            if sum(entry.file_size for entry in archive.infolist()) > limit:
                raise _too_large(limit)
            return None
        names = [
            entry.filename
            for entry in archive.infolist()
            if not (entry.is_dir() or re.search(r"(^|/)(\.[^./]|__MACOSX)", entry.filename))
        ]
        chosen = [name for name in names if wanted in (name, PurePosixPath(name).name)]
        tables = (
            chosen or [name for name in names if name.lower().endswith(_TABLE_ENDINGS)] or names
        )
        if len(tables) != 1:
            advice = f"; choose one, as with {flag('--sheet', tables[0])}" if tables else ""
            raise InputError(f"the archive holds {some(tables) or 'no file'}{advice}")
        if len(names) > 1 and not chosen:
            report.note(f"of the archive's {len(names)} files, {tables[0]!r} was read")
        if archive.getinfo(tables[0]).file_size > limit:
            raise _too_large(limit)
        with archive.open(tables[0]) as stream:
            return _drained(stream, limit), None if chosen else wanted
    except (*_DAMAGE, RuntimeError) as error:  # the last for a password, or an unknown method
        raise InputError(f"the zip archive cannot be read: {error}") from error
