"""The one order of a table's rows, for calls in memory, Dask and the command line alike."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts
from rollstat._tables.adapters.column import Coded
from rollstat._tables.grouping import placing
from rollstat._tables.times import parsing

DUPLICATES = ("raise", "keep", "last")


class Arrangement(NamedTuple):
    """Series in order of their keys, and each in order of time. Series s has the *places* from
    `bounds[s]` to `bounds[s + 1]`."""

    order: Counts | None  # the table's row at each place; None if every row is in its own
    bounds: Counts
    repeats: Counts  # the places whose time is that of the place before

    @property
    def size(self) -> int:
        return int(self.bounds[-1])

    def rows(self, places: Counts) -> Counts:
        """Place -1 gives row -1."""
        if self.order is None or not self.size:
            return places
        return np.where(places < 0, -1, self.order[places])

    def first_rows(self) -> Counts:
        return self.rows(self.bounds[:-1])

    def all_rows(self) -> Counts:
        return np.arange(self.size) if self.order is None else self.order

    def series(self) -> Counts:
        """The series of each place."""
        return np.repeat(np.arange(len(self.bounds) - 1), np.diff(self.bounds))

    def gather(self, values: NDArray[Any]) -> NDArray[Any]:
        """Move values from the table's rows to their places."""
        if self.order is None:
            return values
        if values.ndim == 1 and values.itemsize == 8:
            return placing.move(values, self.order, False)
        if values.ndim == 2 and values.flags.f_contiguous:
            return values.T.take(self.order, axis=1).T
        return values.take(self.order, axis=0) if values.flags.c_contiguous else values[self.order]

    def last_of_each_time(self) -> "Arrangement":
        if not self.repeats.size:
            return self
        dropped = self.repeats - 1
        bounds = self.bounds - np.searchsorted(dropped, self.bounds)
        return Arrangement(np.delete(self.all_rows(), dropped), bounds, dropped[:0])

    def latest(self, window: int | None) -> "Arrangement":
        """The last `window` places of each series."""
        lengths = np.diff(self.bounds)
        if window is None or window >= int(lengths.max(initial=0)):
            return self
        return self.last(np.minimum(lengths, window))

    def last(self, lengths: Counts) -> "Arrangement":
        """That many places from the end of each series."""
        bounds = np.append(0, np.cumsum(lengths))
        series = np.searchsorted(self.bounds, self.repeats, "right") - 1
        repeats = self.repeats - (self.bounds[series + 1] - bounds[series + 1])
        rows = self._rows_before(self.bounds[1:], lengths)
        return Arrangement(rows, bounds, repeats[repeats > bounds[series]])

    def rows_of(self, series: Counts) -> Counts:
        ends = self.bounds[series + 1]
        return self._rows_before(ends, ends - self.bounds[series])

    def _rows_before(self, ends: Counts, lengths: Counts) -> Counts:
        places = np.repeat(ends - np.cumsum(lengths), lengths)
        places += np.arange(len(places))
        return places if self.order is None else self.order[places]


def ticks_of(clocks: Sequence[NDArray[Any]]) -> Counts:
    """Several sort by the first, then by the next within it."""
    if len(clocks) == 1:
        return parsing.ticks(clocks[0])
    return reduce(Coded.then, (Coded.of_ticks(parsing.ticks(c)) for c in clocks)).row_ranks()


def arrange(rows: int, keys: Sequence[Coded], clocks: Sequence[NDArray[Any]]) -> Arrangement:
    """Arrange rows by key and time. With no keys there is one series. Rows of one time keep the
    order given."""
    coded = reduce(Coded.then, keys) if keys else Coded(np.zeros(rows, np.int32), np.zeros(1, int))
    order, sizes, repeats = placing.place(*coded, ticks_of(clocks) if clocks else None)
    return Arrangement(order, np.append(0, np.cumsum(sizes[sizes > 0] if keys else sizes)), repeats)
