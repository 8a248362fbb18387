"""Finds the steps of a whole series, a block at a time, so that time goes with its length."""

from itertools import pairwise

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._changes.history.cycle import Cycle
from rollstat._changes.history.steps import StepSearch
from rollstat._changes.request import SearchOptions
from rollstat._changes.spikes import Clipper
from rollstat._changes.tracks import (
    Advance,
    Searched,
    Step,
    Track,
    Unsearchable,
    normal_limit,
    phases_of,
)

FEWEST_VALUES = 12
BLOCK = 2048
_MARGIN = 256  # a step this near the end of a block is left to the next one
_POOLED = 16  # rows in a mean, where a long level is searched again
_SHORTEST = 3


class HistorySearch:
    """Holds the memory that one thread needs."""

    def __init__(
        self, asked: SearchOptions, longest: int, clipper: Clipper, advance: Advance
    ) -> None:
        self.asked, self.clipper, self.advance = asked, clipper, advance
        self.in_block = StepSearch(min(longest, BLOCK))

    def __call__(self, series: Track) -> Searched:
        track = series.finite()
        if (n := len(track.values)) < FEWEST_VALUES:
            error = f"data must have at least {FEWEST_VALUES} rows; got {len(series.values)}"
            is_short = len(series.values) < FEWEST_VALUES
            raise Unsearchable(f"fewer than {FEWEST_VALUES} values", error if is_short else None)
        phases = phases_of(track, self.asked.period)
        cycle = Cycle(track.values, phases, self.clipper) if phases else None
        adjusted = cycle.removed() if cycle else track.values
        # The looks were fitted to simulations, so that the hardest noise keeps to alpha.
        penalty = normal_limit(self.asked.alpha, 72 + 0.72 * n, self.asked.side) ** 2
        steps = self._steps(adjusted, penalty, 1)
        if cycle and steps:
            adjusted = cycle.removed_between([0, *(step.since for step in steps), n], penalty)
            steps = _clear_of(cycle.noise(adjusted), self._steps(adjusted, penalty, 0), penalty)
        return Searched(track, adjusted, phases, steps, n, n, n)

    def _steps(self, values: Floats, penalty: float, progress: int) -> list[Step]:
        steps, start = [], 0
        while start < len(values):
            block = values[start : start + BLOCK]
            is_last = start + BLOCK >= len(values)
            steps += [
                Step(start + row, None, pvalue, degrees, size, error, _SHORTEST)
                for row, size, error, degrees, pvalue in self.in_block(block, penalty)
                if is_last or row < BLOCK - _MARGIN
            ]
            done = start + (len(block) if is_last else BLOCK - 2 * _MARGIN)
            done = max(done, steps[-1].since if steps else 0)
            self.advance(progress * (done - start))
            start = done
        if len(values) > BLOCK:
            for start, stop in pairwise([0, *(step.since for step in steps), len(values)]):
                if stop - start > BLOCK // 2:
                    small = self._small_steps(values[start:stop], penalty)
                    steps += [step._replace(since=start + step.since) for step in small]
        return sorted(steps, key=lambda step: step.since)

    def _small_steps(self, values: Floats, penalty: float) -> list[Step]:
        """Find the steps that one block cannot show. Each is dated by least squares, within a
        mean."""
        values = self.clipper(values)
        values -= values[0]
        means = values[: len(values) // _POOLED * _POOLED].reshape(-1, _POOLED).mean(axis=1)
        steps = []
        for step in self._steps(means, penalty, 0):
            assert step.size is not None
            start = (step.since - 1) * _POOLED
            near = values[start : start + 2 * _POOLED]
            below = np.sign(step.size) * (near.mean() - near)
            steps.append(step._replace(since=start + 1 + int(below.cumsum()[:-1].argmax())))
        return steps


def _clear_of(noise: Floats, steps: list[Step], penalty: float) -> list[Step]:
    """The search takes the noise to change slowly, but a busy hour's can far exceed the night's."""
    edges = [0, *(step.since for step in steps), len(noise)]
    errors = [
        np.hypot.reduce(noise[start:stop]) / (stop - start) for start, stop in pairwise(edges)
    ]
    return [
        step
        for step, pair in zip(steps, pairwise(errors), strict=True)
        if abs(step.size or 0) >= penalty**0.5 * np.hypot(*pair)
    ]
