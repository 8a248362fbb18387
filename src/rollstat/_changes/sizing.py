"""The levels on either side of each step, and their difference."""

import math
import sys
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._changes.levels import half_width, level_of, pvalue_of
from rollstat._changes.spikes import Clipper
from rollstat._changes.tracks import Phases, Searched, Step

_ROUNDINGS = 4 * sys.float_info.epsilon
# How far the difference of two long levels may be from the step itself.
_AGREEING_ERRORS, _AGREEING_SHARE = 2.5, 0.05


class Size(NamedTuple):
    before: float
    after: float
    difference: float
    low: float
    high: float
    pvalue: float


class _Sides(NamedTuple):
    before: float
    after: float
    standard_error: float  # if the values are independent
    magnitude: float  # of the largest value
    rarity: float  # the root of the sum of one over each side's rows


class _Levels:
    """Of stretches of one series. What comes after one step is often what is before the next."""

    def __init__(self, clipper: Clipper, values: Floats, phases: Phases | None) -> None:
        self.of = lru_cache(4)(lambda start, stop: level_of(clipper, values[start:stop]))
        self.phases = phases

    def around(self, since: int, start: int, stop: int) -> _Sides:
        start, stop = _whole_periods(self.phases, since, start, stop)
        (before, *earlier), (after, *later) = self.of(start, since), self.of(since, stop)
        rarity = math.sqrt(1 / (since - start) + 1 / (stop - since))
        return _Sides(
            before, after, math.hypot(earlier[0], later[0]), max(earlier[1], later[1]), rarity
        )


def sized(clipper: Clipper, searched: Searched) -> Iterator[tuple[Step, int, Size]]:
    """Each step that is more than rounding, with the last row at its level."""
    if not searched.steps:
        return
    adjusted = _Levels(clipper, searched.adjusted, searched.phases)
    raw = _Levels(clipper, searched.track.values, searched.phases) if searched.phases else None
    edges = [0, *(step.since for step in searched.steps), len(searched.adjusted)]
    for step, start, stop in zip(searched.steps, edges, edges[2:], strict=False):
        last = min(stop - 1, step.since + searched.lifetime)
        start = max(start, step.since - searched.reach_before)
        stop = min(stop, max(step.since + searched.reach_after, (step.noticed or 0) + 1))
        sides, error = _agreeing(adjusted, step, start, stop)
        levels = raw.around(step.since, start, stop) if raw else sides
        difference, pvalue = sides.after - sides.before, step.pvalue
        if abs(difference) <= _ROUNDINGS * max(sides.magnitude, levels.magnitude):
            continue
        if step.noticed is not None:
            kept = _rows_kept(clipper(searched.adjusted[step.since : last + 1]), sides, step.front)
            last = max(step.since + kept - 1, step.noticed)
            # An alarm comes when the evidence is only just enough.
            pvalue = min(pvalue, pvalue_of(difference, error, step.degrees))
        margin = half_width(error, step.degrees)
        interval = difference - margin, difference + margin
        yield step, last, Size(levels.before, levels.after, difference, *interval, pvalue)


def _agreeing(levels: _Levels, step: Step, start: int, stop: int) -> tuple[_Sides, float]:
    """The longest levels that agree with the step, which on a slope are short ones; and the
    standard error of their difference."""

    def within(reach: int) -> _Sides:
        since = step.since
        return levels.around(since, max(start, since - reach), min(stop, since + reach))

    if (jump := step.size) is None:
        nearest = within(step.front)
        jump = nearest.after - nearest.before
    tolerance = max(_AGREEING_ERRORS * step.standard_error, _AGREEING_SHARE * abs(jump))
    sides = within(reach := max(step.since - start, stop - step.since))
    while abs(sides.after - sides.before - jump) > tolerance and reach > step.front:
        sides = within(reach := max(reach // 2, step.front))
    of_jump = math.hypot(step.standard_error, sides.after - sides.before - jump)
    return sides, max(min(of_jump, step.row_error * sides.rarity), sides.standard_error)


def _rows_kept(values: Floats, sides: _Sides, front: int) -> int:
    """Before the level fades more than halfway back, which it can do without raising an alarm."""
    step = sides.after - sides.before
    gains = np.cumsum(np.sign(step) * (values - sides.before - step / 2))
    peak = int(gains.argmax())
    return peak + 1 if gains[peak] - gains[-1] > front * abs(step) else len(values)


def _whole_periods(phases: Phases | None, since: int, start: int, stop: int) -> tuple[int, int]:
    """Trims each side of a step that holds at least one."""
    if phases is None:
        return start, stop
    ticks, slots = phases.ticks, phases.slots
    back, on = ticks[since - 1] - ticks[start:since], ticks[since:stop] - ticks[since]
    if back[0] + 1 >= slots:
        start = since - int(np.count_nonzero(back < (back[0] + 1) // slots * slots))
    if on[-1] + 1 >= slots:
        stop = since + int(np.count_nonzero(on < (on[-1] + 1) // slots * slots))
    return start, stop
