"""From one series to its changes, and to the stretches of it that could not be judged."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Floats
from rollstat._changes import sizing
from rollstat._changes.history.search import BLOCK, HistorySearch
from rollstat._changes.reporting import Reporting
from rollstat._changes.request import KINDS, SearchOptions
from rollstat._changes.sizing import Size
from rollstat._changes.spikes import Clipper
from rollstat._changes.tracks import Advance, Searched, Track, Unsearchable
from rollstat._changes.watching import kinds
from rollstat._changes.watching import search as watching
from rollstat._changes.watching.search import Lengths

_LONG_WINDOWS, _LONG_ROWS = 3, 30  # of a stretch that is warned of, with a window and without
_HUGE, _SHRINKAGE = 2.0**890, 2.0**-128  # so that no sum overflows


class Change(NamedTuple):
    """One change of one series. Its rows are those of the flat table, with -1 for none."""

    since: int
    noticed: int
    until: int
    previous: int
    kind: int  # among KINDS
    size: Size


class Stretch(NamedTuple):
    first: int
    last: int
    cause: str


class SeriesChanges(NamedTuple):
    changes: list[Change]
    unjudged: list[Stretch]
    failure: Unsearchable | None = None
    lengths: Lengths | None = None
    horizons: float = 0  # that were searched, each with its chance of a false alarm


class SeriesSearch:
    """One thread's search. `schedule` is for a long table whose absent rows are watched."""

    def __init__(
        self, asked: SearchOptions, longest: int, schedule: kinds.Schedule | None, advance: Advance
    ) -> None:
        self.asked, self.schedule, self.advance = asked, schedule, advance
        self.clipper = Clipper(BLOCK)
        self.history = (
            None if asked.window else HistorySearch(asked, longest, self.clipper, advance)
        )

    def __call__(self, series: Track, baseline: Floats) -> SeriesChanges:
        sizes = abs(np.concatenate([baseline, series.values]))
        scale = _SHRINKAGE if np.isfinite(sizes[sizes > _HUGE]).any() else 1.0
        if scale != 1:
            series, baseline = series._replace(values=scale * series.values), scale * baseline
        try:
            if self.history:
                changes = [*self._changes(self.history(series), "level", scale)]
                return SeriesChanges(
                    changes, [*self._unjudged(series, _LONG_ROWS, False)], horizons=1
                )
            return self._watch(series, baseline, scale)
        except Unsearchable as failure:
            return SeriesChanges([], [], failure.with_traceback(None))

    def _watch(self, series: Track, baseline: Floats, scale: float) -> SeriesChanges:
        asked = self.asked._replace(mu0=scale * self.asked.mu0)
        changes: list[Change] = []
        lengths = watching.lengths_for(asked, series, int(np.isfinite(baseline).sum()))
        for kind in asked.kinds:
            watched, kind_lengths = series, lengths
            if kind == "missing":  # whose rows count, and not its values
                if self.schedule:
                    watched = self.schedule.with_absences(series, lengths.reference)
                kind_lengths = watching.lengths_for(asked, kinds.gaps(watched), len(baseline))
            track = kinds.TRACKS[kind](_after(baseline, watched))
            searched = watching.search(asked, kind, track, kind_lengths, self.advance)
            changes += self._changes(searched, kind, scale)
        changes.sort(
            key=lambda change: (
                self.schedule.row_times[change.since] if self.schedule else change.since
            )
        )
        gaps = [change.size.difference for change in changes if KINDS[change.kind] == "missing"]
        is_silence_told = bool(gaps) and gaps[-1] > 0
        unjudged = [*self._unjudged(series, _LONG_WINDOWS * lengths.window, is_silence_told)]
        horizons = len(asked.kinds) * lengths.series / lengths.horizon
        return SeriesChanges(changes, unjudged, None, lengths, horizons)

    def _changes(self, searched: Searched, kind: str, scale: float) -> Iterator[Change]:
        rows, reporting = searched.track.rows, Reporting(self.asked, kind, scale)
        for step, last, size in sizing.sized(self.clipper, searched):
            if rows[step.since] >= 0 and (figures := reporting(size)):
                since, until, previous = rows[[step.since, last, step.since - 1]].tolist()
                noticed = -1 if step.noticed is None else int(rows[step.noticed])
                yield Change(since, noticed, until, previous, KINDS.index(kind), Size(*figures))

    def _unjudged(self, series: Track, long: int, is_silence_told: bool) -> Iterator[Stretch]:
        """A gap with values on both sides is judged, as a change across it is found."""
        values, rows = series.values, series.rows
        if np.count_nonzero(is_infinite := np.isinf(values)) >= long:
            for first, last in _runs(is_infinite, long):
                yield Stretch(rows[first], rows[last], "its values are infinite")
        if np.isnan(values[-long:]).all() and not is_silence_told:
            present = np.flatnonzero(~np.isnan(values))
            if len(rows) - present[-1] > max(np.diff(present).max(initial=0), long):
                yield Stretch(rows[present[-1] + 1], rows[-1], "its values are missing")
        if self.asked.min_periods:
            track, cause = series.finite(), "its windows have fewer values than min_periods"
            for first, last in _runs(~watching.is_full(self.asked, track), long):
                yield Stretch(track.rows[first], track.rows[last], cause)


def _after(baseline: Floats, series: Track) -> Track:
    if not len(baseline):
        return series
    times = None if series.times is None else np.append(np.zeros(len(baseline)), series.times)
    rows = np.append(np.full(len(baseline), -1), series.rows)
    return Track(np.append(baseline, series.values), rows, times, None)


def _runs(is_in: NDArray[np.bool_], least: int) -> list[list[int]]:
    """The first and last place of each that is at least so long."""
    edges = np.flatnonzero(np.diff(is_in, prepend=False, append=False)).reshape(-1, 2)
    found: list[list[int]] = (edges[edges[:, 1] - edges[:, 0] >= least] - [0, 1]).tolist()
    return found
