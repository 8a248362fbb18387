"""Searches every series of a table in memory, on threads."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration
from rollstat._calls import kernel_data
from rollstat._changes.request import SearchOptions
from rollstat._changes.series import SeriesChanges, SeriesSearch
from rollstat._changes.tracks import Track
from rollstat._changes.watching.kinds import Schedule
from rollstat._core.engine.arrays.arrays import Cancelled
from rollstat._core.engine.threads.threads import Job
from rollstat._inputs.series import ONE
from rollstat._tables.forms import Source
from rollstat._tables.times import by_duration, zones

# Gives the times of some rows of the clock, as the caller wrote them.
Labels = Callable[[Counts], list[Any]]
# Told the share of the work that is done.
Progress = Callable[[float], None]
# Threads share the Python that is run for each series, so they pay only for longer ones.
_NANOSECONDS_FOR_A_ROW, _SHARED_ROWS = 200, 500


class SearchJob(Job):
    """A task is one series. There is a `clock` where any length is a duration."""

    def __init__(
        self,
        asked: SearchOptions,
        source: Source,
        clock: NDArray[Any] | None,
        labels: Labels,
        progress: Progress | None,
    ) -> None:
        self.asked, self.progress, self.lock, self.done = asked, progress, threading.Lock(), 0
        self.values = kernel_data.of_source(ONE, source).to_array()
        self.bounds, self.is_long = source.form.series_bounds(), source.bounds is not None
        self.task_count = len(self.bounds) - 1
        self.baselines = np.empty((1, 0))
        if asked.baseline:
            self.baselines = asked.baseline.of(source.form).values
        self.times = self.local_times = self.schedule = None
        if clock is not None:
            by_duration.window_lengths(clock, source.bounds, Duration(1))  # refuses a fall
            self.times = self.local_times = _nanoseconds(clock)
            if asked.follows_clock:
                starts = self.bounds if self.is_long else self.bounds[:1]
                self.local_times = self.times + 1e9 * zones.offsets(clock, starts, labels)
        if self.is_long and "missing" in asked.kinds:
            self.times = _any_times(source) if self.times is None else self.times
            self.schedule = None if self.times is None else Schedule(self.times)
        self.outcomes = [SeriesChanges([], [])] * self.task_count

    def search_all(self) -> list[SeriesChanges]:
        rows = (np.diff(self.bounds) - _SHARED_ROWS).clip(0).sum()
        self.finish(self.asked.workers, _NANOSECONDS_FOR_A_ROW * float(rows))
        return self.outcomes

    def run(self, first: int, last: int) -> None:
        bounds = self.bounds[first : last + 1]
        search = SeriesSearch(
            self.asked, np.diff(bounds).max(initial=0), self.schedule, self._advance
        )
        for series, start, stop in zip(range(first, last), bounds, bounds[1:], strict=False):
            clock_rows = slice(start, stop) if self.is_long else slice(None)
            times = (
                None if all_ is None else all_[clock_rows]
                for all_ in (self.times, self.local_times)
            )
            track = Track(self.values[start:stop], np.arange(start, stop), *times)
            self.outcomes[series] = search(track, self.baselines[series % len(self.baselines)])

    def _advance(self, rows: int) -> None:
        if self.interrupt.cancelled:
            raise Cancelled
        if self.progress:
            with self.lock:
                self.done += rows
                self.progress(self.done / len(self.values) / len(self.asked.kinds))


def _nanoseconds(clock: NDArray[Any]) -> Floats:
    """Times from the earliest, so that none of the spacing is rounded away."""
    ticks = clock.view(np.int64)
    unit, count = np.datetime_data(clock.dtype)
    tick = np.timedelta64(count, unit) / np.timedelta64(1, "ns")  # type: ignore[call-overload]
    since = (ticks - ticks.min(initial=2**63 - 1)).view(np.uint64)
    return np.asarray(since * float(tick), np.float64)


def _any_times(source: Source) -> Floats | None:
    """A long table's times or numbers, if it has any, and they are in order."""
    try:
        clock = source.form.clock()
    except TypeError:  # labels, such as commits
        return None
    if clock is None or source.form.backwards() or (clock != clock).any():
        return None
    return _nanoseconds(clock) if clock.dtype.kind in "Mm" else np.asarray(clock, np.float64)
