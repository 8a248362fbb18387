"""The argument `at`: from times, positions, a mask or a slice to rows, and the form of their
results."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, with_masks
from rollstat._basics.durations import Duration
from rollstat._basics.extras import library_of
from rollstat._tables import labels, unpacking
from rollstat._tables.adapters.libraries import wrap
from rollstat._tables.forms import Form, Listing, Source
from rollstat._tables.times import by_duration, zones

_INSTANT = Duration(1)


def keep_times(form: Form, x: Any, keys: Any, times: Any) -> None:
    """Give the form any times that came apart from the data."""
    if times is not None:
        unpacking.clock_of(
            Source(np.broadcast_to(0, form.shape), None, form), x, keys, _INSTANT, times
        )


def chosen_rows(form: Form, at: Any, x: Any, times: Any) -> Counts:
    """Rows of every series alike, or in a long table its places in a flat result."""
    at = getattr(at, "end_time", at)  # a pandas period means the last row in it
    bounds = form.series_bounds() if form.is_long else np.array([0, form.shape[form.axis]])
    if isinstance(at, slice):
        rows = _of_slice(at, bounds)
    elif (given := _as_array(at)).dtype.kind == "b":
        if len(given) != form.given_rows:
            raise ValueError(
                f"at must be a mask with a flag for each of the {form.given_rows:,} rows; got "
                f"{len(given):,}"
            )
        labels.check_pair(x, at, form.axis, "at")
        rows = np.flatnonzero(form.in_time_order(given))
    elif given.dtype.kind in "iu" or not given.size:
        rows = _of_positions(given, bounds)
    else:
        rows = _of_times(form, at if library_of(at) and np.ndim(at) else given, bounds, times)
    return rows if form.keeps_given_order else np.unique(rows)


def _as_array(at: Any) -> NDArray[Any]:
    given = with_masks(at)
    if given.ndim > 1 or np.ma.is_masked(given) or (given.size and given.dtype.kind in "fcS"):
        raise TypeError(
            f"at must be times, positions, a mask or a slice, with none missing; got "
            f"{checks.shown(at)}"
        )
    return np.atleast_1d(np.asarray(given))


def _of_slice(at: slice, bounds: Counts) -> Counts:
    try:
        each = [np.arange(*at.indices(length)) for length in np.diff(bounds).tolist()]
    except (TypeError, ValueError):
        raise TypeError(
            f"at must be a slice of positions, with a step that is not 0; got {at}"
        ) from None
    return np.concatenate([bounds[:0], *map(np.add, each, bounds)])


def _of_positions(given: NDArray[Any], bounds: Counts) -> Counts:
    """A series of a long table that is too short for one has no result there."""
    lengths = np.diff(bounds)[:, np.newaxis]
    longest = int(lengths.max(initial=0))
    for extreme in (given.min(), given.max()) if given.size else ():
        checks.integer("at", int(extreme), -longest, longest - 1)
    positions = given.astype(np.int64) + (given < 0) * lengths
    rows: Counts = (bounds[:-1, np.newaxis] + positions)[(positions >= 0) & (positions < lengths)]
    return rows


def _of_times(form: Form, at: Any, bounds: Counts, times: Any) -> Counts:
    wanted = by_duration.as_times("at", at)
    clock = form.clock() if form.times is None else form.times
    if clock is None or clock.dtype.kind != wanted.dtype.kind:
        raise TypeError(
            "at must be positions, a mask or a slice, unless the rows have such times too; got "
            "times. Give the rows an index of times, order_by or times="
        )
    clock = by_duration.checked(clock, bounds[-1])
    by_duration.window_lengths(clock, bounds, _INSTANT)  # which refuses a fall
    if len(clock):
        first = np.zeros(1, np.int64)
        _check_zones(_first(form.time_column(first, first) if times is None else times), _first(at))
    if not form.is_long:
        rows: Counts = clock.searchsorted(wanted, "right") - 1
        return rows[rows >= 0]
    next_wanted = np.sort(wanted).searchsorted(clock)
    is_last = np.diff(next_wanted, append=-1) != 0
    is_last[bounds[1:][np.diff(bounds) > 0] - 1] = True
    return np.flatnonzero(is_last & (next_wanted < len(wanted)))


def _first(cells: Any) -> Any:
    frame = wrap("times", cells)
    return next(
        iter(cells) if frame is None else iter(frame.column(0).take(np.zeros(1, int)).to_list())
    )


def _check_zones(own: Any, wanted: Any) -> None:
    """A date would be read as UTC, and so would often choose the day before or after."""
    if zones.has_zone(own) and not (zones.has_zone(wanted) or isinstance(wanted, np.datetime64)):
        raise TypeError(
            f"at must be times with a zone, as the rows' are; got {checks.shown(wanted)}"
        )


class PickedForm(Form):
    """The form of results at some `rows` of another form, as `chosen_rows` gives them."""

    __slots__ = ("rows", "whole")

    def __init__(self, whole: Form, rows: Counts) -> None:
        shape = list(whole.shape)
        shape[whole.axis] = len(rows)
        super().__init__(tuple(shape), whole.axis)
        self.whole, self.rows = whole, rows

    def in_kernel_order(self) -> tuple[Counts, Counts | None]:
        """The rows rising, each once; and if they were not so, where each one is among those."""
        if (self.rows[1:] > self.rows[:-1]).all():
            return np.ascontiguousarray(self.rows, np.int64), None
        rows, order = np.unique(self.rows, return_inverse=True)
        return rows, order

    @property
    def series_count(self) -> int:
        return self.whole.series_count

    def series_bounds(self) -> Counts:
        if self.whole.is_long:
            return self.rows.searchsorted(self.whole.series_bounds())
        return super().series_bounds()

    def per_window(self, flat: NDArray[Any]) -> Any:
        return self.whole.per_chosen_row(super().per_window(flat), self.rows)

    def names(self) -> Sequence[Any]:
        return self.whole.names()

    def _positions(self, series: Counts | int, positions: Counts) -> Counts:
        """From positions among a series' results to those among its rows."""
        rows = np.append(self.rows, -1)
        if not self.whole.is_long:
            return rows[positions]
        places = np.where(positions < 0, -1, self.series_bounds()[series] + positions)
        return np.where(places < 0, -1, rows[places] - self.whole.series_bounds()[series])

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        start, stop = self.series_bounds()[series : series + 2]
        positions = self._positions(series, np.arange(stop - start))
        return slice(start, stop), self.whole.line(series)[1][positions]

    def series_column(self, series: Counts) -> Any:
        return self.whole.series_column(series)

    def time_column(self, series: Counts, positions: Counts) -> Any:
        return self.whole.time_column(series, self._positions(series, positions))

    def listing(self) -> Listing:
        bounds = self.series_bounds()
        series = np.repeat(np.arange(self.series_count), np.diff(bounds))
        positions = np.arange(len(series)) - bounds[series]
        return Listing(self.series_column(series), self.time_column(series, positions))

    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        return self.whole.new_table(columns, nulls)
