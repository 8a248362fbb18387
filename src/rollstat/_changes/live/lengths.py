"""A live series' lengths in rows, which for durations come from its first times."""

from functools import lru_cache

import numpy as np

from rollstat._basics.durations import Duration, Window
from rollstat._basics.options import FEWEST_WINDOWS
from rollstat._changes.tracks import Track
from rollstat._changes.watching.search import LONGEST, USUAL_WINDOWS

MOST_ROWS = 2**20  # in a window or a period
_ROUND_SPACINGS = [seconds * 10**9 for seconds in (86_400, 3600, 60)] + [
    10**k for k in range(9, 2, -1)
]


@lru_cache(256)
def in_rows(
    window: int | Duration, reference: Window, period: Window, times: tuple[int, ...]
) -> tuple[int, int, int, bool]:
    """The window, the reference and the slots of a period; and whether they are as was asked."""

    def rows(length: int | Duration, tolerance: float = 10) -> int:
        if isinstance(length, int):
            return length
        return round(length.nanoseconds / _spacing(times, tolerance))

    wanted, slots = rows(window), rows(period or 0, 1.5)
    front = min(max(wanted, 2), MOST_ROWS)
    back = rows(reference or USUAL_WINDOWS * front)
    least = FEWEST_WINDOWS * front
    is_as_asked = front == wanted and back >= least and slots <= MOST_ROWS
    return front, min(max(back, least), LONGEST), min(slots, MOST_ROWS) * (slots > 1), is_as_asked


def _spacing(times: tuple[int, ...], tolerance: float) -> float:
    """A few times with jitter show their spacing only to a hundredth, so a round one is chosen."""
    passed = np.array([time - times[0] for time in times], np.float64)
    spacing = Track(passed, np.arange(len(times)), passed, None).spacing(tolerance)
    if len({*np.diff(passed)}) == 1:
        return spacing
    rounded = (round(spacing / unit) * unit for unit in _ROUND_SPACINGS)
    return next((near for near in rounded if abs(near - spacing) <= 0.01 * spacing), spacing)
