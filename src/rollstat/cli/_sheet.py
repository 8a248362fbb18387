"""A file's columns as found: text from a CSV, or typed from Parquet."""

from typing import Any, NamedTuple

from rollstat._arrays import Counts


class Column(NamedTuple):
    name: str
    cells: Any  # an Arrow array
    rows: Counts  # each cell's row in the file

    def row(self, index: Any) -> int:
        return int(self.rows[index])


class Sheet(NamedTuple):
    columns: list[Column]
    delimiter: str | None = None
