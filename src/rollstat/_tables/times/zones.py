"""The local clock of times that have a zone, whatever library or text they came in."""

import datetime as dt
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts

_STEADY = np.timedelta64(7, "D")  # no zone changes its offset and changes it back within this


def offsets(clock: NDArray[Any], starts: Counts, labels: Callable[[Counts], list[Any]]) -> Counts:
    """Seconds ahead of UTC, for a clock that rises within series that start at those rows.

    `labels` gives some rows' times as the caller wrote them. Few are read: each change of offset
    is found by bisection.
    """

    def at(rows: Counts) -> Counts:
        moments = clock[rows].astype("M8[s]").tolist()
        return np.array([*map(_offset, labels(rows), moments)], np.int64)

    found = np.zeros(len(clock), np.int64)
    if clock.dtype.kind != "M" or not len(clock) or not has_zone(labels(np.zeros(1, np.int64))[0]):
        return found
    weeks = (clock - clock[0]) // _STEADY
    firsts = np.union1d(starts[starts < len(clock)], np.flatnonzero(np.diff(weeks)) + 1)
    lasts = np.append(firsts[1:], len(clock)) - 1
    early, late = at(firsts), at(lasts)
    low, high = np.where(early == late, lasts - 1, firsts), lasts.copy()
    while (unsure := np.flatnonzero(high - low > 1)).size:
        middle = (low[unsure] + high[unsure]) // 2
        is_early = at(middle) == early[unsure]
        low[unsure[is_early]], high[unsure[~is_early]] = middle[is_early], middle[~is_early]
    return np.repeat(np.c_[early, late].ravel(), np.c_[high - firsts, lasts + 1 - high].ravel())


def _as_datetime(label: Any) -> dt.datetime | None:
    try:
        return dt.datetime.fromisoformat(label.partition("[")[0].strip())
    except (AttributeError, ValueError):
        return label if isinstance(label, dt.datetime) else None


def has_zone(label: Any) -> bool:
    moment = _as_datetime(label)
    return moment is not None and (moment.tzinfo is not None or "[" in str(label))


def _offset(label: Any, utc: Any) -> int:
    if (local := _as_datetime(label)) is None or not isinstance(utc, dt.datetime):
        return 0
    wall = dt.datetime.combine(local.date(), local.time())
    return int((wall - utc).total_seconds() // 1)
