"""Feeds one series to a detector, with lengths that suit its own spacing."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration
from rollstat._basics.options import FEWEST_WINDOWS
from rollstat._changes.request import SearchOptions
from rollstat._changes.tracks import (
    Advance,
    Phases,
    Searched,
    Step,
    Track,
    Unsearchable,
    normal_limit,
    phases_of,
)
from rollstat._changes.watching.detector import Detector

TOO_SHORT = "too few values for the window"
USUAL_WINDOWS = 70  # in a reference
# Independent looks in a window: as many as keep real metrics near alpha, and as plain noise needs.
_REAL_LOOKS, _PLAIN_LOOKS = 67, 6
_EARLY_LOOKS = 100
_ROWS_AT_ONCE = 2**17
LONGEST = 2**28


class Lengths(NamedTuple):
    """A search's lengths, in values."""

    window: int
    reference: int
    horizon: int
    series: int


def lengths_for(asked: SearchOptions, series: Track, primed: int) -> Lengths:
    """`primed` counts the values of any baseline."""
    assert asked.window is not None
    track = series.finite()
    spaced, n = track if len(track.values) > 1 else series, len(track.values)
    window = spaced.rows_in(asked.window)
    if window < 2:
        raise Unsearchable(
            "fewer than 2 rows in a window",
            f"window must span at least 2 rows; got {asked.window}, which spans {window}",
        )
    least = FEWEST_WINDOWS * window
    if asked.baseline:
        reference, needed = primed, 1
    elif asked.reference:
        reference = spaced.rows_in(asked.reference)
        needed = min(reference + window, 2 * least)
    else:
        reference, needed = USUAL_WINDOWS * window, 2 * least
    if n < needed:
        error = (
            f"data must span at least 6 windows; got {len(series.values):,} rows, for a window of "
            f"{window:,}. Choose a shorter window, or none"
        )
        is_refused = len(series.values) < needed and not (asked.baseline or asked.reference)
        raise Unsearchable(TOO_SHORT, error if is_refused else None)
    if reference < least:
        error = (
            f"reference must be at least {FEWEST_WINDOWS} times as long as the window; got "
            f"{reference:,} rows against {window:,}"
        )
        cause = f"a reference of fewer than {FEWEST_WINDOWS} windows"
        raise Unsearchable(cause, None if asked.baseline else error)
    return Lengths(window, min(reference, LONGEST), asked.horizon or n, n)


def is_full(asked: SearchOptions, track: Track) -> NDArray[np.bool_]:
    """Whether the window that ends at each value has `min_periods` of them."""
    if not asked.min_periods:
        return np.ones(len(track.rows), bool)
    full, earlier = np.zeros(len(track.rows), bool), asked.min_periods - 1
    places: Any = track.times if isinstance(asked.window, Duration) else track.rows
    length = asked.window.nanoseconds if isinstance(asked.window, Duration) else asked.window
    full[earlier:] = places[earlier:] - places[: max(len(places) - earlier, 0)] < length
    return full


def primed_detector(
    asked: SearchOptions, kind: str, lengths: Lengths, slots: int, baseline: Floats
) -> tuple[Detector, list[tuple[int, Any, float]]]:
    """A detector that has learnt from any baseline, and the alarms that it raised there."""
    side, mu0 = (asked.side, asked.mu0) if kind == "level" else (0, 0)
    limits = _limits(asked.alpha, min(lengths.horizon, 2**100) / lengths.window, side)
    detector = Detector(
        lengths.window, lengths.reference, slots, limits, len(baseline) > 0, kind != "spread"
    )
    if not len(baseline):
        return detector, []
    alarms = detector.extend(baseline + (0 if side else mu0), 0, True)[1]
    detector.fix_reference()
    return detector, alarms


@lru_cache(64)
def _limits(alpha: float, windows: float, side: int) -> list[float]:
    looks = _REAL_LOOKS * windows, _PLAIN_LOOKS * windows, _EARLY_LOOKS
    return [normal_limit(alpha, count, side) for count in looks]


def search(
    asked: SearchOptions, kind: str, track: Track, lengths: Lengths, advance: Advance
) -> Searched:
    """Any rows of a baseline are learnt from, and then nothing more is."""
    window, reference, *_ = lengths
    n, primed = len(track.rows), int(np.count_nonzero(track.rows < 0))
    # Absent rows have the numbers of other series' rows.
    numbered = track._replace(rows=np.arange(n)) if kind == "missing" else track
    phases = phases_of(numbered, asked.period)
    slots = phases.slots if phases else 0
    if phases and (phases.ticks[-1] < slots + window or slots > LONGEST):
        raise Unsearchable("too few values for the period")
    detector, alarms = primed_detector(asked, kind, lengths, slots, track.values[:primed])
    shapes, may_alarm = np.zeros(n), is_full(asked, track) | (kind == "missing")
    for start in range(primed, n, _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        ticks = phases.ticks[part] if phases else 0
        shapes[part], found = detector.extend(track.values[part], ticks, may_alarm[part])
        alarms += [(start + row, alarm, amplitude) for row, alarm, amplitude in found]
        advance(len(shapes[part]))

    watched = np.flatnonzero(~np.isnan(shapes))
    steps, amplitudes = _steps(alarms, watched, primed, window)
    adjusted = track.values
    if phases:
        shape = shapes[watched] - _mean_shape(track.values, phases, shapes, watched)
        track, phases = track.where(watched), phases.where(watched)
        counts = np.diff([0, *(step.since for step in steps), len(watched)])
        adjusted = track.values - np.repeat([*amplitudes, detector.amplitude], counts) * shape
    lifetime = n if primed else reference
    reaches = max(lifetime, slots), max(window, reference // 10, slots)
    return Searched(track, adjusted, phases, steps, *reaches, lifetime, primed)


def _mean_shape(values: Floats, phases: Phases, shapes: Floats, watched: Counts) -> float:
    """Of the latest period. It is a little off 0, as a running median wears down peaks.

    A shape learnt from fewer than three periods may hold a spike, which unlike a peak did not
    recur, and is left out."""
    ticks, slots = phases.ticks, phases.slots
    latest = np.full(slots, np.nan)
    latest[ticks[watched] % slots] = shapes[watched]
    departures, later = np.abs(values - np.median(values)), ticks >= slots
    earlier = ticks.searchsorted(ticks[later] - slots)
    recurring = np.minimum(departures[later], departures[earlier]).max(initial=0)
    kept = latest[np.abs(latest) <= 2 * recurring]
    return float(kept.mean()) if len(kept) else 0.0


def _steps(
    alarms: list[tuple[int, Any, float]], watched: Counts, primed: int, window: int
) -> tuple[list[Step], list[float]]:
    """Counting only the `watched` rows. Also the cycle's amplitude before each, as last known."""
    steps: list[Step] = []
    amplitudes = []
    for row, alarm, amplitude in alarms:
        noticed = int(watched.searchsorted(row))
        since = max(noticed + 1 - alarm["age"], primed if row >= primed else 1)
        if not steps or since > steps[-1].since:
            row_error = alarm["window_error"] * window**0.5
            steps.append(Step(since, noticed, alarm["pvalue"], alarm["degrees"], None,
                              alarm["standard_error"], alarm["front"], row_error,
                              alarm["is_lasting"]))  # fmt: skip
            amplitudes.append(amplitude)
    return steps, amplitudes
