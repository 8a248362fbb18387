"""One series as a search sees it: with its gaps closed up, and its lengths in rows."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration

# Told how many more rows are done. It may raise, to cancel the search.
Advance = Callable[[int], None]
Selection = slice | NDArray[Any]
_MOST_SLOTS_FOR_A_VALUE = 10


class Unsearchable(Exception):
    """Why one series cannot be searched. If it is so of all, the `error` is raised, where there is
    one."""

    def __init__(self, cause: str, error: str | None = None) -> None:
        super().__init__(cause, error)
        self.cause, self.error = cause, error


class Track(NamedTuple):
    values: Floats
    rows: Counts  # in the flat table; -1 for those of a baseline, which come first
    times: Floats | None  # in nanoseconds, from any origin
    local_times: Floats | None  # the same, by the clock on the wall

    def where(self, chosen: Selection) -> "Track":
        return Track._make(None if part is None else part[chosen] for part in self)

    def finite(self) -> "Track":
        is_finite = np.isfinite(self.values)
        return self if is_finite.all() else self.where(is_finite)

    def spacing(self, tolerance: float = 10) -> float:
        """The mean time between rows, without the pauses that are that many times the median."""
        assert self.times is not None
        steps = np.diff(self.times)
        if not (rises := steps[steps > 0]).size:
            return 1
        middle = np.partition(rises, len(rises) // 2)[len(rises) // 2]
        return float(steps[steps <= tolerance * middle].mean())

    def rows_in(self, length: int | Duration) -> int:
        if isinstance(length, Duration):
            return max(round(length.nanoseconds / self.spacing()), 1)
        return length


class Phases(NamedTuple):
    slots: int  # in a period
    ticks: Counts  # for each row, the slots since the first row

    def where(self, chosen: Selection) -> "Phases":
        return self._replace(ticks=self.ticks[chosen])


def phases_of(track: Track, period: int | Duration | None) -> Phases | None:
    """None where a period has no room for a cycle."""
    if period is None or not len(track.rows):
        return None
    if isinstance(period, int):
        return Phases(period, track.rows - track.rows[0]) if period > 1 else None
    assert track.local_times is not None
    cycles = (track.local_times - track.local_times[0]) / period.nanoseconds
    # Rows that come in bursts would otherwise ask for far more slots than there are values.
    most = _MOST_SLOTS_FOR_A_VALUE * len(cycles) // (1 + np.count_nonzero(np.diff(cycles // 1)))
    slots = min(round(period.nanoseconds / track.spacing(1.5)), int(most))
    return Phases(slots, np.rint(cycles * slots).clip(0).astype(np.int64)) if slots > 1 else None


class Step(NamedTuple):
    """A change as a search found it. Its rows count the track's values."""

    since: int
    noticed: int | None
    pvalue: float
    degrees: float
    # The step itself: as fitted, or if that is None, between means of `front` rows.
    size: float | None
    standard_error: float
    front: int
    row_error: float = math.inf  # of the mean of many rows, times the root of their number
    is_lasting: bool = False  # then it is from the whole level before, as a drift must be


class Searched(NamedTuple):
    track: Track
    adjusted: Floats  # the values, less any cycle
    phases: Phases | None
    steps: list[Step]
    # How many rows may go into the levels before and after a step, and how long the latter is news.
    reach_before: int
    reach_after: int
    lifetime: int
    primed: int = 0  # the rows of a baseline


def normal_limit(alpha: float, looks: float, side: int) -> float:
    """The z that is passed with chance `alpha` in so many independent looks."""
    tail = -math.log1p(-alpha) / max(looks, 1) / (1 if side else 2)
    return -NormalDist().inv_cdf(min(max(tail, 1e-300), 0.25))
