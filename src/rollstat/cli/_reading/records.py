"""Delimited text a row at a time: slow, but it knows each row's number and kind."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rollstat.cli._messages import InputError
from rollstat.cli._reading import dates, numbers


def is_value(cell: str) -> bool:
    return numbers.is_number_or_missing(cell) or dates.is_date(cell)


class Record(NamedTuple):
    row: int
    cells: list[str]
    end: int  # the offset of the next one, in bytes

    def filled(self) -> list[int]:
        return [k for k, cell in enumerate(self.cells) if cell.strip()]

    def is_blank(self) -> bool:
        return not any(cell.strip() for cell in self.cells)

    def is_data(self) -> bool:
        filled = [cell for cell in self.cells if cell.strip()]
        return all(map(is_value, filled)) or any(map(dates.is_date, filled))

    def is_like(self, other: "Record") -> bool:
        """Whether it has values wherever the other has, and starts with one if the other does."""
        if len(self.cells) != len(other.cells) or self.is_blank():
            return False
        pairs = [(a, b) for a, b in zip(self.cells, other.cells, strict=True) if b.strip()]
        return all(is_value(a) or not is_value(b) for a, b in pairs) and (
            bool(self.cells[0].strip()) or not dates.is_date(other.cells[0])
        )


def records(text: bytes, delimiter: str, strict: bool = False) -> Iterator[Record]:
    offset = 0

    def lines() -> Iterator[str]:
        nonlocal offset
        for line in io.TextIOWrapper(io.BytesIO(text), "utf-8", newline=""):
            offset += len(line) if line.isascii() else len(line.encode())
            yield line

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=strict)
    row = 1
    try:
        for cells in reader:
            yield Record(row, cells, offset)
            row = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"the quoting is broken ({error})", row) from error


def without_blanks(given: Iterable[Record], width: int) -> Iterator[Record]:
    # In a single column, "" is how a missing value is written.
    return (r for r in given if not r.is_blank() or (width == 1 and r.cells == [""]))
