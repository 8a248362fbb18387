"""The rows that a monitor is given, and their times in the caller's own type."""

import datetime as dt
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks, durations
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration
from rollstat._basics.extras import library_of
from rollstat._changes.live.live import values_of
from rollstat._changes.request import SearchOptions
from rollstat._changes.table import listed
from rollstat._streams import batches
from rollstat._tables import unpacking
from rollstat._tables.grouping.keywords import Keys

_EPOCH = dt.datetime(1970, 1, 1)


class Rows(NamedTuple):
    labels: list[Any] | None  # None where the series go by position
    values: Floats  # (row, series)
    times: Counts | None  # in nanoseconds
    local_times: Counts | None  # the same, by the clock on the wall
    example: Any  # one time as the caller wrote it

    def as_given(self, stamp: int | None) -> Any:
        """A time like the example. A row's number stays as it is."""
        like = self.example
        if stamp is None or like is None or isinstance(like, int | np.integer):
            return np.timedelta64(stamp, "ns") if isinstance(like, np.timedelta64) else stamp
        if isinstance(like, dt.timedelta):
            return type(like)(microseconds=stamp // 1000)
        if library_of(like) == "pandas":
            return type(like)(stamp, tz=like.tz)
        if not isinstance(like, dt.date):
            time = np.datetime64(stamp, "ns")
            coarse = time.astype(like.dtype) if isinstance(like, np.datetime64) else time
            return coarse if coarse == time else time
        moment = _EPOCH + dt.timedelta(microseconds=stamp // 1000)
        if not isinstance(like, dt.datetime):
            return moment.date()
        return moment.replace(tzinfo=dt.UTC).astimezone(like.tzinfo) if like.tzinfo else moment


def of_row(asked: SearchOptions, row: Any, time: Any) -> Rows:
    labels = None
    if isinstance(row, Mapping):
        row = row if type(row) is dict else dict(row)
        labels, values = list(row), values_of(row)
    else:
        if library_of(row):
            if len(getattr(row, "shape", ())) == 2 and len(row) == 1:
                return of_table(asked, row, None if time is None else [time])
            labels = _unless_positions(_labels(row, None))
            name = getattr(row, "name", None)  # which in a row of a pandas table is its time
            time = name if time is None and isinstance(name, dt.date) else time
        values = unpacking.floats("row", row)[np.newaxis]
        if values.ndim != 2:
            raise ValueError(
                f"row must have one value for each series; got the shape {values.shape[1:]}"
            )
    if time is None:
        return Rows(labels, values, None, None, None)
    times = local_times = np.array([durations.moment(time)], np.int64)
    if asked.follows_clock and isinstance(time, dt.datetime):
        local_times = (
            times + (time.utcoffset() or dt.timedelta()) // dt.timedelta(seconds=1) * 10**9
        )
    return Rows(labels, values, times, local_times, time)


def of_table(asked: SearchOptions, table: Any, times: Any, keys: Keys | None = None) -> Rows:
    if isinstance(table, Mapping) and not (keys or library_of(table)):
        columns = unpacking.floats("table", [*table.values()]).T
        return of_table(asked, columns, times)._replace(labels=list(table))
    source = unpacking.unpack(table, None, 0, keys, "table")
    if keys:
        from rollstat._tables.grouping.keyed_tables import side_by_side

        if source.y is not None:
            raise TypeError("value must name one column; got two")
        source = side_by_side(source, None)
    values, form = unpacking.floats("table", source.x), source.form
    if values.ndim > 2:
        raise ValueError(
            "table must have time down its rows and a series in each column; got the shape "
            f"{checks.shown(values.shape)}"
        )
    labels = _labels(table, 0) if library_of(table) == "xarray" else list(form.names())
    values = values[:, np.newaxis] if values.ndim == 1 else values
    if (times is None and form.clock() is None) or not len(values):
        return Rows(_unless_positions(labels), values, None, None, None)
    clock = unpacking.clock_of(
        source, table, keys, min(asked.durations, default=Duration(1)), times
    )
    batches.check_rising(clock)

    def own_times(rows: Counts) -> list[Any]:
        return listed(form.time_column(np.zeros_like(rows), rows))

    written = own_times if times is None else partial(listed, times)
    stamps = local_times = durations.moments(clock)
    if asked.follows_clock:
        from rollstat._tables.times import zones

        local_times = stamps + 10**9 * zones.offsets(clock, np.zeros(1, np.int64), written)
    example = written(np.array([len(values) - 1]))[0]
    return Rows(_unless_positions(labels), values, stamps, local_times, example)


def _labels(given: Any, time_axis: int | None) -> list[Any] | None:
    from rollstat._tables import labels

    return labels.of_series("row", given, time_axis)


def _unless_positions(labels: list[Any] | None) -> list[Any] | None:
    """A library numbers the columns that were given no labels."""
    return None if labels is None or labels == [*range(len(labels))] else labels
