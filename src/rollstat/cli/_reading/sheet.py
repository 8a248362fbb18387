"""A file's columns as found: text or plain numbers from a CSV, or typed from Parquet."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

import pyarrow as pa

from rollstat.cli._messages import InputError


class Column(NamedTuple):
    name: str
    cells: Any  # an Arrow chunked array
    parts: tuple[str, ...] = ()  # of a name from several header rows
    is_label: bool = False  # a stored index, which is not tested unless a flag names it
    is_folder: bool = False  # from the names of a data set's folders
    scales: Any = None  # for each cell, what converts its unit to the column's

    def error(self, index: Any, message: str) -> InputError:
        return InputError(message, column=self.name, index=int(index))


def _from_one(indexes: list[int]) -> list[int]:
    return [index + 1 for index in indexes]


class Sheet(NamedTuple):
    columns: list[Column]
    delimiter: str | None = None
    decimal: str | None = None  # the mark, if numbers have been read by it already
    # The rows in the file of some indexes, which for text takes another pass.
    rows: Callable[[list[int]], list[int]] = _from_one
    # How many rows make the footer that an index is in; 0 if it seems to be in the table.
    footer: Callable[[int], int] = lambda _: 0
    roles: dict[str, Any] | None = None  # the values of flags, where the format itself has them


def is_text(cells: Any) -> bool:
    kind = cells.type.value_type if pa.types.is_dictionary(cells.type) else cells.type
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def cleaned(name: str) -> str:
    """Names that look the same become the same."""
    if name.isascii():
        return name.strip()
    # Joiners do show between the letters of some scripts, and in emoji.
    joiners = {
        m.start() for m in re.finditer(r"(?<=[^\0-\u05ff])[\u200c\u200d](?=[^\0-\u05ff])", name)
    }
    visible = "".join(
        c for k, c in enumerate(name) if unicodedata.category(c) != "Cf" or k in joiners
    )
    return re.sub(r"[^\S\r\n\t]", " ", unicodedata.normalize("NFC", visible)).strip()
