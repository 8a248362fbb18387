"""What can be watched. Each kind turns a series into one whose level the detector follows."""

from collections.abc import Callable

import numpy as np

from rollstat._basics.arrays import Counts, Floats
from rollstat._changes.tracks import Track
from rollstat._changes.watching.detector import root_moves


def moves(series: Track) -> Track:
    track = series.finite()
    return track._replace(values=root_moves(track.values)).where(slice(1, None))


def gaps(series: Track) -> Track:
    """1 where a value is missing, from the first value on."""
    is_missing = np.isnan(series.values)
    first = len(is_missing) if is_missing.all() else int(is_missing.argmin())
    return series._replace(values=is_missing * 1.0).where(slice(first, None))


TRACKS: dict[str, Callable[[Track], Track]] = {
    "level": Track.finite,
    "spread": moves,
    "missing": gaps,
}


class Schedule:
    """When a long table has rows, of any series. One that has none then is missing."""

    def __init__(self, times: Floats) -> None:
        self.row_times = times
        self.times, self.rows = np.unique(times, return_index=True)

    def with_absences(self, series: Track, most: int) -> Track:
        """Adds up to `most` in each pause, at the series' own spacing, with the others' rows."""
        assert series.times is not None
        if len(series.times) < 2:
            return series
        spacing = series.spacing(1.5)
        pauses = np.diff(series.times, append=self.times[-1] + spacing)
        counts: Counts = np.rint(pauses / spacing - 1).clip(0, most).astype(np.int64)
        after = np.repeat(np.arange(len(counts)), counts)
        lateness = spacing * (1 + np.arange(len(after)) - (counts.cumsum() - counts)[after])
        due = series.times[after] + lateness
        nearest = self.times.searchsorted(due - spacing / 2).clip(0, len(self.times) - 1)
        closer = self.times.searchsorted(due).clip(0, len(self.times) - 1)
        nearest = np.where(self.times[closer] < due + spacing / 2, closer, nearest)
        is_absent = abs(self.times[nearest] - due) <= spacing / 2
        local = None if series.local_times is None else series.local_times[after] + lateness
        absent = Track(np.full(len(due), np.nan), self.rows[nearest], due, local).where(is_absent)
        return Track._make(
            None
            if column is None or added is None
            else np.insert(column, after[is_absent] + 1, added)
            for column, added in zip(series, absent, strict=True)
        )
