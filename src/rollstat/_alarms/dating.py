"""From the alarms of one series to its changes: since when, and by how much."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics.arrays import Counts, Floats
from rollstat._plans import cycles
from rollstat._plans.options import FEWEST_WINDOWS

_SEARCHED = 4  # windows before the first alarm


class Scales(NamedTuple):
    """In rows."""

    window: int
    reference: int
    period: int  # or 0


class Watched(NamedTuple):
    values: Floats
    tested: Floats  # the same, less any cycle
    statistic: Floats
    pvalue: Floats
    baseline: Floats | None


class Change(NamedTuple):
    since: int
    noticed: int
    until: int
    sign: int
    pvalue: float


class Detective(NamedTuple):
    scales: Scales
    level: float
    compare: Callable[[Floats, Floats], Any]  # the shift test of two samples

    def changes(self, series: Watched) -> list[Change]:
        found: list[Change] = []
        for alarms in self._episodes(series):
            noticed, sign = int(alarms[0]), int(np.sign(series.statistic[alarms[0]]))
            since = self._date(series.tested, noticed, sign, found[-1].noticed + 1 if found else 0)
            change = Change(since, noticed, int(alarms[-1]), sign, series.pvalue[alarms].min())
            if self._is_echo(change, found):
                continue
            if found and self._continues(series, change, found[-1]):
                least = min(found[-1].pvalue, change.pvalue)
                found[-1] = found[-1]._replace(until=change.until, pvalue=least)
            else:
                found.append(change)
        return found

    def _episodes(self, series: Watched) -> Iterator[Counts]:
        """Alarms in one direction, with less than a window between them."""
        alarms = np.flatnonzero(series.pvalue <= self.level)
        turns = np.diff(np.sign(series.statistic[alarms])) != 0
        breaks = np.flatnonzero(turns | (np.diff(alarms) > self.scales.window)) + 1
        return filter(len, np.split(alarms, breaks))

    def _date(self, values: Floats, noticed: int, sign: int, earliest: int) -> int:
        """The least-squares split of the rows around the first alarm, with spikes clipped."""
        start = max(noticed - _SEARCHED * self.scales.window, earliest - 1, 0)
        near = values[start : noticed + self.scales.window + 1]
        rows = np.flatnonzero(np.isfinite(near))
        if (count := len(rows)) < 2:
            return noticed
        ordered, spikes = np.sort(near[rows]), min(self.scales.window // 10, (count - 1) // 2)
        clipped = (
            near[rows].clip(ordered[spikes], ordered[-1 - spikes]) / 2 - ordered[count // 2] / 2
        )
        clipped /= abs(clipped).max() or 1
        left = np.arange(1, count)
        gain = -sign * np.cumsum(clipped - clipped.mean())[:-1] / np.sqrt(left * (count - left))
        gain[start + rows[1:] > noticed] = -np.inf
        return min(start + int(rows[1 + np.argmax(gain)]), noticed)

    def _is_echo(self, change: Change, earlier: list[Change]) -> bool:
        """Whole periods after a change, it enters what each value is reduced by."""
        window, _, period = self.scales
        return any(
            own.sign != change.sign and abs(change.since - own.since - k * period) <= window
            for own in earlier
            for k in range(1, cycles.PERIODS + 1 if period else 0)
        )

    def _continues(self, series: Watched, change: Change, last: Change) -> bool:
        """While a reference holds the old level, the new one can raise an alarm again. It is a
        new change only if it stands out from the level since the last."""
        window, reference, _ = self.scales
        is_remembered = series.baseline is not None or change.since - last.since < reference
        if change.sign != last.sign or not is_remembered:
            return False
        between = series.tested[last.since : change.since]
        latest = series.tested[change.since : change.since + window]
        earlier = series.baseline
        if earlier is None:
            earlier = series.tested[max(last.since - reference, 0) : last.since]
        if len(between) < window or len(earlier) < FEWEST_WINDOWS * len(latest):
            return True
        # The rise is judged as if from the old level, allowing for the error of the new one.
        rise = (_mean(latest) - _mean(between)) / math.sqrt(1 + window / len(between))
        result = self.compare(latest - _mean(latest) + _mean(earlier) + rise, earlier)
        return not (result.pvalue <= self.level and rise * change.sign > 0)

    def size(self, series: Watched, change: Change, last: Change | None) -> tuple[float, ...]:
        """Before, after, their difference, and its interval. Rows that may be back at the old
        level are left out, and so many that the reference could not judge them."""
        window, reference, period = self.scales
        lasting = min(
            change.until + 1 - window - change.since, reference // 10, period or reference
        )
        length = max(lasting, window, change.noticed + 1 - change.since)
        start = max(change.since - reference, 0)
        if last and change.since - last.since >= FEWEST_WINDOWS * window:
            start = max(start, last.since)
        earlier = raw = series.baseline
        if earlier is None or raw is None or (last and start == last.since):
            earlier, raw = (own[start : change.since] for own in (series.tested, series.values))
        length = max(min(length, len(earlier) // FEWEST_WINDOWS), 1)
        later = series.tested[change.since : change.since + length]
        before, difference = _mean(raw), _mean(later) - _mean(earlier)
        low = high = np.nan
        if len(earlier) >= FEWEST_WINDOWS:
            low, high = self.compare(later, earlier).confidence_interval()
        return before, before + difference if period else _mean(later), difference, low, high


def _mean(values: Floats) -> float:
    present = values[~np.isnan(values)]
    if not len(present):
        return np.nan
    with np.errstate(all="ignore"):
        return float(present[0] + ((present - present[0]) / len(present)).sum())
