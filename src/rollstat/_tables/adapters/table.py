"""One face for a table or series of any library: columns out, and labels back on.

A column is known by its *place*, since labels can repeat. Index levels follow the other columns.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts
from rollstat._tables.adapters.column import Column


class Table(ABC):
    """A series is held as a table of one column."""

    is_series: bool
    rows: int
    labels: list[Any]
    places: Sequence[int]  # of the columns that hold data, as against labels for the rows

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.rows,) if self.is_series else (self.rows, len(self.places))

    def levels(self) -> list[int]:
        if len(self.places) == len(self.labels):
            return []
        return sorted(set(range(len(self.labels))).difference(self.places))

    def find(self, label: Any) -> list[int]:
        """The places that a label names."""
        return [place for place, name in enumerate(self.labels) if name == label]

    def values(self, places: Sequence[int]) -> NDArray[Any]:
        """Those columns as a matrix, with NaN for nulls."""
        if len(places) == 1:
            return self.column(places[0]).numbers()[:, np.newaxis]
        matrix = np.empty((self.rows, len(places)), order="F")
        for k, place in enumerate(places):
            matrix[:, k] = self.column(place).numbers()
        return matrix

    def all_values(self) -> NDArray[Any]:
        matrix = self.values(self.places)
        return matrix[:, 0] if self.is_series else matrix

    def keep(self, places: Sequence[int]) -> None:
        """Copy the columns that label results later, by when the caller may have changed its
        own."""
        return

    def row_labels(self) -> Any:
        """The index, in a library that has one."""
        return None

    def column_labels(self) -> Any:
        return [self.labels[place] for place in self.places]

    def is_sorted(self) -> bool:
        """Whether the index is known to rise throughout, without reading it as times."""
        return True

    def column_clock(self) -> NDArray[Any] | None:
        """The same as `clock`, for time that runs across the columns."""
        return None

    def time_level(self, keys: Sequence[int] = ()) -> int | None:
        """The place of the index level, not among the `keys`, that best stands for time."""
        return None

    def clock(self, keys: Sequence[int] = ()) -> NDArray[Any] | None:
        """That level as datetime64 or timedelta64, with NaT for gaps, if it does hold times."""
        return None

    @abstractmethod
    def column(self, place: int) -> Column: ...

    def taken(self, rows: Counts) -> Self:
        """The table of those rows."""
        few = copy.copy(self)
        few.rows = len(rows)
        few.keep_only(rows)
        return few

    @abstractmethod
    def keep_only(self, rows: Counts) -> None: ...

    @abstractmethod
    def pick(self, place: int, rows: Counts) -> Any:
        """Cells in their own type, with a null for row -1."""

    @abstractmethod
    def pick_decoded(self, place: int, rows: Counts, choices: Counts) -> Any:
        """The cells at `rows[choices]`, with categories as their values."""

    @abstractmethod
    def listed(self, items: Sequence[Any] | NDArray[Any], rows: Counts) -> Any:
        """Likewise from a list or an array."""

    @abstractmethod
    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        """Make a table from arrays and picked cells. With `nulls`, NaN becomes null where the two
        differ."""

    @abstractmethod
    def by_row(self, values: NDArray[Any], place: int | None) -> Any:
        """A series with our rows, named after a column. A writable array is ours to keep."""

    @abstractmethod
    def by_cell(self, values: NDArray[Any], places: Sequence[int], kept: Sequence[int]) -> Any:
        """Our table with these values at `places`, and no other column but those `kept`."""

    def by_column(self, values: NDArray[Any]) -> Any:
        return self.by_cell(values[np.newaxis], self.places, ())


def merged(
    places: Sequence[int], new: Sequence[Any], kept: dict[int, Any]
) -> tuple[list[int], list[Any]]:
    """New and kept columns in the order of their places."""
    if not kept:
        return list(places), list(new)
    columns = dict(zip(places, new, strict=True)) | kept
    order = sorted(columns)
    return order, [columns[place] for place in order]
