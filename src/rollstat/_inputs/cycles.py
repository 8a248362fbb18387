"""Takes a cycle out of series, so that a morning is compared with mornings."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import durations
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration
from rollstat._core.engine.windows.windows import PERIODS as PERIODS
from rollstat._core.engine.windows.windows import Seasons


def seasons_for(period: int | Duration, room: int, width: int) -> Seasons:
    if isinstance(period, Duration):
        return Seasons(period.nanoseconds, True, room, width)
    return Seasons(period, False, room, width)


def reduced(
    period: int | Duration, x: Floats, bounds: Counts | None, clock: NDArray[Any] | None
) -> Floats:
    """`x` has a column for each series, or with `bounds` holds them end to end."""
    is_timed = isinstance(period, Duration)
    times = durations.moments(clock) if is_timed else np.zeros(len(x), np.int64)
    edges = [0, len(x)] if bounds is None else bounds.tolist()
    room = int(np.diff(edges).max(initial=1))
    if isinstance(period, int):
        period = min(period, room)
        room = min(room, PERIODS * period + 1)
    seasons = seasons_for(period, room, x.size // max(len(x), 1) or 1)
    parts = [slice(start, stop) for start, stop in pairwise(edges)]
    found = [seasons.load(x[part], times[part]) for part in parts if x[part].size]
    return found[0] if len(found) == 1 else np.concatenate(found or [x])
