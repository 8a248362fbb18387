"""Tables whose own columns say which series a row belongs to, and when."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats, as_floats
from rollstat._basics.checks import shown
from rollstat._basics.durations import Duration, Window
from rollstat._tables.adapters.column import Coded, Column
from rollstat._tables.adapters.table import Table
from rollstat._tables.forms import Form, Listing, Source, fall_in, taken
from rollstat._tables.grouping import keywords, placing
from rollstat._tables.grouping.arrangement import Arrangement, ticks_of
from rollstat._tables.grouping.keywords import Keys, Roles, needs_names
from rollstat._tables.times import by_duration
from rollstat._tables.wide_tables import WideForm


class KeyedForm(WideForm):
    """Results return to the rows' own order. `tested` is the part of `whole` that kernels see."""

    __slots__ = ("roles", "tested", "whole")

    def __init__(self, frame: Table, roles: Roles, whole: Arrangement, tested: Arrangement) -> None:
        super().__init__(frame, 0)
        self.roles, self.whole, self.tested = roles, whole, tested
        self.places = roles.value if roles.is_wide else roles.value[:1]
        self.shape = (tested.size, len(self.places)) if roles.is_wide else (tested.size,)

    @property
    def series_count(self) -> int:
        return len(self.places) if self.roles.is_wide else len(self.tested.bounds) - 1

    def series_bounds(self) -> Counts:
        return super().series_bounds() if self.roles.is_wide else self.tested.bounds

    def in_time_order(self, rows: NDArray[Any]) -> NDArray[Any]:
        return self.tested.gather(rows)

    def _places_of_rows(self) -> Counts:
        places = np.full(self.frame.rows, -1)
        places[self.tested.all_rows()] = np.arange(self.tested.size)
        return places

    def per_window(self, flat: NDArray[Any]) -> Any:
        values = ordered = flat.reshape(self.shape[::-1])
        if self.tested.order is not None:
            if self.roles.is_wide or self.tested is not self.whole or flat.itemsize != 8:
                values = taken(ordered, self._places_of_rows())
            else:
                values = placing.move(flat, self.tested.order, True)
        if not self.roles.is_wide:
            return self.frame.by_row(values, self.places[0])
        kept = [*self.roles.order_by, *self.frame.levels()]
        return self.frame.by_cell(values.T, self.places, kept)

    @property
    def is_long(self) -> bool:
        return not self.roles.is_wide

    @property
    def given_rows(self) -> int:
        return self.frame.rows

    @property
    def keeps_given_order(self) -> bool:
        return False

    def per_chosen_row(self, values: NDArray[Any], rows: Counts) -> Any:
        order = np.argsort(rows := self.tested.rows(rows))
        frame = self.frame.taken(rows[order])
        if self.is_long:
            return frame.by_row(values[order], self.places[0])
        return frame.by_cell(values[order], self.places, [*self.roles.order_by, *frame.levels()])

    def names(self) -> Sequence[Any]:
        by, firsts = self.roles.by, self.whole.first_rows()
        if len(by) == 1:
            return self.frame.column(by[0]).take(firsts).to_list()
        return keywords.joined(self.frame, by, firsts) if by else self._column_labels()

    def places_in(self, name: str, outer: tuple[int, ...], labels: list[Any] | None) -> Any:
        if labels is None and self.roles.by:
            raise needs_names(name)
        if labels is None:
            form = Form((0, self.series_count), 0)
            return form.places_in(name, outer, labels)
        places = {label: place for place, label in enumerate(labels)}
        if len(places) < len(labels):
            raise ValueError(f"{name} must name each column once; got {shown(labels)}")
        found = [places.get(series, places.get(str(series), -1)) for series in self.names()]
        if -1 in found:
            absent = self.names()[found.index(-1)]
            raise ValueError(f"{name} must have a column for each series; got none for {absent!r}")
        return np.array(found, np.int64)

    def _moments(
        self, rows: Counts | None, read: Callable[[Column], NDArray[Any]] = Column.times
    ) -> NDArray[Any]:
        """The first of `order_by` is the time, but a date and a time of day are one."""
        columns = [self.frame.column(place) for place in self.roles.order_by[:2]]
        columns = columns if rows is None else [column.take(rows) for column in columns]
        first, rest = read(columns[0]), [column.times() for column in columns[1:]]
        return first + rest[0] if rest and first.dtype.kind + rest[0].dtype.kind == "Mm" else first

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        if self.roles.is_wide:
            place, rows = slice(*(self.tested.size * np.array([series, series + 1]))), None
        else:
            place = slice(*self.tested.bounds[series : series + 2])
            rows = self.tested.rows(np.arange(place.start, place.stop))
        rows = self.tested.all_rows() if rows is None else rows
        if self.roles.order_by:
            return place, self._moments(rows)
        return place, self._scale(self.roles.by)[rows]

    def clock(self) -> NDArray[Any] | None:
        if not self.roles.order_by:
            clock = self.frame.clock(self.roles.by)
            return None if clock is None else self.tested.gather(clock)
        return self.tested.gather(self._moments(None, Column.moments))

    def backwards(self) -> str | None:
        is_sorted = self.roles.order_by or self.frame.is_sorted()
        clock = None if is_sorted else self.frame.clock(self.roles.by)
        if clock is None:
            return None
        return fall_in(self.whole.gather(clock), self.whole.bounds, self._remedy(self.roles.by))

    def key_table(self) -> Any:
        """A row for each series, with its keys in their own types."""
        firsts = self.whole.first_rows()
        return self.frame.new_table({str(k): self.frame.pick(k, firsts) for k in self.roles.by})

    def series_column(self, series: Counts) -> Any:
        if len(self.roles.by) != 1:
            return self.frame.listed(self.names(), series)
        return self.frame.pick_decoded(self.roles.by[0], self.whole.first_rows(), series)

    def _row_column(self, rows: Counts, keys: Sequence[int] = ()) -> Any:
        order_by = self.roles.order_by
        if not order_by:
            return super()._row_column(rows, self.roles.by)
        if len(order_by) > 1 and (present := rows[rows >= 0]).size:
            moments = self._moments(present)
            if not np.array_equal(moments, self.frame.column(order_by[0]).take(present).times()):
                return self.frame.listed(moments, np.where(rows < 0, -1, np.cumsum(rows >= 0) - 1))
        return self.frame.pick(order_by[0], rows)

    def time_column(self, series: Counts, positions: Counts) -> Any:
        if not self.roles.is_wide:
            positions = np.where(positions < 0, -1, self.tested.bounds[series] + positions)
        return self._row_column(self.tested.rows(positions))

    def listing(self) -> Listing:
        rows, series = self.whole.all_rows(), self.whole.series()
        places = None if self.tested is self.whole else self._places_of_rows()[rows]
        if self.roles.is_wide:
            series = np.repeat(np.arange(self.series_count), len(rows))
            rows = np.tile(rows, self.series_count)
        if self.roles.is_wide and places is not None:
            places = np.tile(places, self.series_count)
            places = np.where(places < 0, -1, places + series * self.tested.size)
        return Listing(self.series_column(series), self._row_column(rows), places)


class AlignedForm(KeyedForm):
    """A long table spread out, with a column for each series and a row for each time."""

    __slots__ = ("time_rows",)
    time_rows: Counts

    def clock(self) -> NDArray[Any]:
        return self._moments(self.time_rows, Column.moments)

    def time_column(self, series: Counts, positions: Counts) -> Any:
        return self._row_column(np.append(self.time_rows, -1)[positions])


def side_by_side(source: Source, window: int | None) -> Source:
    """Series that can be paired row by row, at the latest `window` times of a long table."""
    form = source.form
    if not isinstance(form, KeyedForm) or not form.roles.by:
        return source._replace(x=source.x.reshape(len(source.x), form.series_count), bounds=None)
    if not form.roles.order_by:
        raise TypeError("order_by must name the time, by which the series are matched; got None")
    if form.tested.repeats.size:
        raise ValueError(
            "duplicates must be 'last' for series to be matched by time; got 'keep', and a series "
            "that repeats a time"
        )
    rows = form.tested.all_rows()
    times = [form.frame.column(place).take(rows).times() for place in form.roles.order_by]
    coded = Coded.of_ticks(ticks_of(times))
    length = min(len(coded.ranks), window or len(coded.ranks))
    slots = coded.row_ranks() - (len(coded.ranks) - length)
    recent = slots >= 0
    matrix: Floats = np.full((length, form.series_count), np.nan, order="F")
    matrix[slots[recent], form.tested.series()[recent]] = source.x[recent]
    aligned = AlignedForm(form.frame, form.roles, form.whole, form.tested)
    aligned.time_rows = np.empty(length, np.int64)
    aligned.time_rows[slots[recent]] = rows[recent]
    return Source(matrix, None, aligned)


def form_of(frame: Table, keys: Keys, latest: Window = None, until: Any = None) -> KeyedForm:
    """A long table's form. With `latest`, only that window of each series is to be tested. A
    duration ends at the latest time of all, or at `until`."""
    roles = keywords.roles(frame, keys)
    frame.keep([*roles.by, *roles.order_by])
    whole = keywords.arranged(frame, roles, keys.duplicates)
    tested = whole.last_of_each_time() if keys.duplicates == "last" else whole
    if not isinstance(latest, Duration):
        return KeyedForm(frame, roles, whole, tested.latest(latest))
    clock = by_duration.checked(KeyedForm(frame, roles, whole, tested).clock(), tested.size)
    counts = by_duration.recent_counts(clock, tested.bounds, latest, until)
    kept = np.minimum(counts + min(latest.reference_rows, tested.size), np.diff(tested.bounds))
    form = KeyedForm(frame, roles, whole, tested.last(kept))
    form.recent = counts
    return form


def unpack(frame: Table, y: Any, keys: Keys, latest: Window, until: Any = None) -> Source:
    """`y` is None, an array-like or a Table with the labels of `frame`."""
    form = form_of(frame, keys, latest, until)
    roles = form.roles
    x = frame.values(form.places) if roles.is_wide else frame.column(roles.value[0]).numbers()
    if len(roles.value) > len(form.places):
        if y is not None:
            raise TypeError("y must be left out when value names two columns")
        y = frame.column(roles.value[1]).numbers()
    elif isinstance(y, Table):
        y = y.all_values() if y.is_series else _twin_values(form, y)
    elif y is not None:
        y = as_floats("y", y)
    if y is not None:
        if y.shape not in (x.shape, x.shape[:1]):
            raise ValueError(f"y must have the shape of x, {x.shape}; got {y.shape}")
        y = form.in_time_order(y)
    return Source(form.in_time_order(x), y, form, None if roles.is_wide else form.tested.bounds)


def _twin_values(form: KeyedForm, twin: Table) -> NDArray[Any]:
    """The values of a second table with the same columns, whose keys must be the same too."""
    for place in (*form.roles.by, *form.roles.order_by):
        if place in form.frame.places and not form.frame.column(place).equals(twin.column(place)):
            raise ValueError(
                f"y must have the values of x in column {form.frame.labels[place]!r}; got others. "
                "Join the two tables, and name two columns in value="
            )
    values = twin.values(form.places)
    return values if form.roles.is_wide else values[:, 0]
