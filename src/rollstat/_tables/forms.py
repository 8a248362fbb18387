"""Data on its way in, and the way back to the caller's shape for results.

Kernels write *flat* results: series after series, each in order of time. A *position* counts from
the start of one series, and -1 stands for none.
"""

import math
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts

# From x, y, an axis, times and perhaps `at`, in memory, to one field of their result.
Field = Callable[..., Any]


class Listing(NamedTuple):
    """The labels of a row for each rolling result. `places` finds it in a flat one, unless None."""

    series: Any
    times: Any
    places: Counts | None = None


class Form:
    """Gives a flat result a plain array's shape. Subclasses add labels."""

    __slots__ = ("axis", "recent", "shape", "times")

    def __init__(self, shape: tuple[int, ...], axis: int) -> None:
        self.shape = shape
        self.axis = axis
        self.times: NDArray[Any] | None = None  # where the caller gave them apart from the data
        self.recent: Counts | None = None  # in a scan by duration, each series' rows within it

    def _outer(self) -> tuple[int, ...]:
        return self.shape[: self.axis] + self.shape[self.axis + 1 :]

    @property
    def series_count(self) -> int:
        return math.prod(self._outer())

    def series_bounds(self) -> Counts:
        """Where each series starts in a flat result, and where the last one ends."""
        return np.arange(self.series_count + 1) * self.shape[self.axis]

    def per_window(self, flat: NDArray[Any]) -> Any:
        if len(self.shape) == 1:
            return flat
        return np.moveaxis(flat.reshape(*self._outer(), self.shape[self.axis]), -1, self.axis)

    @property
    def is_long(self) -> bool:
        """Whether each series has rows of its own."""
        return False

    @property
    def given_rows(self) -> int:
        return self.shape[self.axis]

    @property
    def keeps_given_order(self) -> bool:
        """Whether chosen rows may come in any order, and twice. Or else they keep the table's."""
        return True

    def per_chosen_row(self, values: NDArray[Any], rows: Counts) -> Any:
        """Label values that have the data's shape, but for having only those rows."""
        return values

    def per_series(self, flat: NDArray[Any]) -> Any:
        return flat.item() if len(self.shape) == 1 else flat.reshape(self._outer())

    def in_time_order(self, rows: NDArray[Any]) -> NDArray[Any]:
        """Puts values given for the caller's rows in the order that the kernels have the data."""
        return rows

    def names(self) -> Sequence[Any]:
        return range(self.series_count)

    def places_in(self, name: str, outer: tuple[int, ...], labels: list[Any] | None) -> Any:
        """An index that finds these series among those of another input."""
        if outer != self._outer():
            or_each = (
                f", or one for each of x, laid out as {self._outer()}" if self._outer() else ""
            )
            raise ValueError(f"{name} must be one series{or_each}; got series laid out as {outer}")
        return slice(None)

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        """Where one series lies in a flat result, and its times, to draw against."""
        length = self.shape[self.axis]
        times = np.arange(length) if self.times is None else self.times
        return slice(series * length, (series + 1) * length), times

    def clock(self) -> NDArray[Any] | None:
        """The data's own times, if it has any, in the order that the kernels have the data."""
        return None

    def backwards(self) -> str | None:
        """A warning's text, if the rows were taken as given though their times fall."""
        return None

    # The rest make the columns of a new table, of the caller's kind.

    def series_column(self, series: Counts) -> Any:
        return series

    def time_column(self, series: Counts, positions: Counts) -> Any:
        if self.times is None:
            return positions
        return np.asarray(np.append(self.times, self.times.dtype.type("NaT"))[positions])

    def text_column(self, texts: Sequence[str], choices: Counts) -> Any:
        return np.array(texts)[choices]

    def listing(self) -> Listing:
        length = self.shape[self.axis]
        series = np.repeat(np.arange(self.series_count), length)
        positions = np.tile(np.arange(length), self.series_count)
        return Listing(self.series_column(series), self.time_column(series, positions))

    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        """Make a table. With `nulls`, NaN becomes null in the libraries where the two differ."""
        kinds = [(name, values.dtype) for name, values in columns.items()]
        table = np.empty(len(columns["series"]), kinds)
        for name, values in columns.items():
            table[name] = values
        return table


class Source(NamedTuple):
    """Array-likes of one shape. With `bounds`, they are 1-D and hold series end to end."""

    x: Any
    y: Any
    form: Form
    bounds: Counts | None = None


def taken(flat: NDArray[Any], places: Counts) -> NDArray[Any]:
    """Along the last axis, with an undefined result for place -1."""
    if not flat.shape[-1]:
        flat = np.zeros((*flat.shape[:-1], 1), flat.dtype)
    values = flat.take(places, axis=-1)
    values[..., places < 0] = np.nan if flat.dtype.kind == "f" else 0
    return values


def fall_in(clock: NDArray[Any] | None, bounds: Counts | None, remedy: str) -> str | None:
    """The text for `backwards`, from times that hold series end to end."""
    if clock is None:
        return None
    if (gaps := np.isnat(clock)).any():
        clock = clock[~gaps]
        bounds = None if bounds is None else np.append(0, np.cumsum(~gaps))[bounds]
    falls = np.flatnonzero(clock[1:] < clock[:-1]) + 1
    if bounds is not None:
        falls = np.setdiff1d(falls, bounds)
    if not falls.size:
        return None
    pair = clock[falls[0] - 1 : falls[0] + 1]
    earlier, later = np.datetime_as_string(pair, "auto") if pair.dtype.kind == "M" else pair
    return (
        f"the time index goes backwards, from {earlier} to {later}, and the rows are tested in "
        f"the order given. Sort them first with {remedy}"
    )


def warn(message: str | None) -> None:
    """Warn at the line that called into this package."""
    if message is None:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "rollstat":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
