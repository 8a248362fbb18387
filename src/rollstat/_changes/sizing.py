"""The levels on either side of each step, and their difference."""

import math
import sys
from collections.abc import Iterator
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


class _Level(NamedTuple):
    mean: float
    adjusted: float  # the same, less any cycle
    standard_error: float  # of that, if the values are independent
    magnitude: float  # of the largest value
    rows: int


class _Levels:
    """The levels of stretches of one series. What comes after one step is often what is before the
    next."""

    def __init__(self, clipper: Clipper, searched: Searched) -> None:
        self.clipper, self.searched, self.known = clipper, searched, dict[tuple[int, int], _Level]()

    def around(self, since: int, start: int, stop: int) -> tuple[_Level, _Level]:
        start, stop = _whole_periods(self.searched.phases, since, start, stop)
        if start < (primed := self.searched.primed) <= since:  # the level before is the baseline's
            first = max([0, *(step.since for step in self.searched.steps if step.since < primed)])
            return self._of(first, primed), self._of(since, stop)
        return self._of(start, since), self._of(since, stop)

    def _of(self, start: int, stop: int) -> _Level:
        if (start, stop) not in self.known:
            adjusted, values = (
                self.searched.adjusted[start:stop],
                self.searched.track.values[start:stop],
            )
            level = raw = level_of(clipped := self.clipper(adjusted))
            if self.searched.phases:  # a narrow peak of the cycle is no spike
                raw = level_of(np.where(clipped == adjusted, values, self.clipper(values)))
            self.known[start, stop] = _Level(
                raw[0], *level[:2], max(level[2], raw[2]), stop - start
            )
        return self.known[start, stop]


def sized(clipper: Clipper, searched: Searched) -> Iterator[tuple[Step, int, Size]]:
    """Each step that is more than rounding, with the last row at its level."""
    levels = _Levels(clipper, searched)
    edges = [0, *(step.since for step in searched.steps), len(searched.adjusted)]
    for step, start, stop in zip(searched.steps, edges, edges[2:], strict=False):
        last = min(stop - 1, step.since + searched.lifetime)
        start = max(start, step.since - searched.reach_before)
        stop = min(stop, max(step.since + searched.reach_after, (step.noticed or 0) + 1))
        before, after, error = _agreeing(levels, step, start, stop)
        difference, pvalue = after.adjusted - before.adjusted, step.pvalue
        if abs(difference) <= _ROUNDINGS * max(before.magnitude, after.magnitude):
            continue
        if step.noticed is not None:
            moves = clipper(searched.adjusted[step.since : last + 1]) - before.adjusted
            last = max(step.since + _rows_kept(moves, difference, step.front) - 1, step.noticed)
            # An alarm comes when the evidence is only just enough.
            pvalue = min(pvalue, pvalue_of(difference, error, step.degrees))
        if searched.phases:  # a short stretch would show the cycle more than the level
            before, after = levels.around(step.since, start, stop)
            # In whole periods the cycle cancels by itself, with no error from its fit.
            is_whole = (
                before.rows % searched.phases.slots == after.rows % searched.phases.slots == 0
            )
            if is_whole and abs(after.mean - before.mean - difference) <= _AGREEING_ERRORS * error:
                difference = after.mean - before.mean
        margin = half_width(error, step.degrees)
        interval = difference - margin, difference + margin
        yield step, last, Size(before.mean, after.mean, difference, *interval, pvalue)


def _agreeing(levels: _Levels, step: Step, start: int, stop: int) -> tuple[_Level, _Level, float]:
    """The longest levels that agree with the step, which on a slope are short ones; and the
    standard error of their difference."""

    def within(reach: int) -> tuple[_Level, _Level, float]:
        first = start if step.is_lasting else max(start, step.since - reach)
        before, after = levels.around(step.since, first, min(stop, step.since + reach))
        return before, after, after.adjusted - before.adjusted

    jump = within(step.front)[2] if step.size is None else step.size
    tolerance = max(_AGREEING_ERRORS * step.standard_error, _AGREEING_SHARE * abs(jump))
    before, after, difference = within(reach := max(step.since - start, stop - step.since))
    while abs(difference - jump) > tolerance and reach > step.front:
        before, after, difference = within(reach := max(reach // 2, step.front))
    of_jump = math.hypot(step.standard_error, difference - jump)
    of_levels = step.row_error * math.sqrt(1 / before.rows + 1 / after.rows)
    least = math.hypot(before.standard_error, after.standard_error)
    return before, after, max(min(of_jump, of_levels), least)


def _rows_kept(moves: Floats, step: float, front: int) -> int:
    """The rows before the level fades more than halfway back, which it can do without raising an
    alarm."""
    gains = np.cumsum(np.sign(step) * (moves - step / 2))
    peak = int(gains.argmax())
    return peak + 1 if gains[peak] - gains[-1] > front * abs(step) else len(moves)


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
