"""Data on which a null hypothesis holds. A *state* is the random numbers behind one trial."""

import math
from typing import Protocol

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._plans.catalogue import Noise
from rollstat._plans.plan import Plan

_PERSISTENCE = 0.6


class Source(Protocol):
    size: int  # of a state

    def draw(self, rng: np.random.Generator, count: int) -> Floats: ...

    def move(self, rng: np.random.Generator, states: Floats, stride: float) -> Floats:
        """Nearby states, by a step that keeps their distribution. A stride of 1 forgets them."""

    def series(self, states: Floats) -> list[Floats]:
        """x and perhaps y, with a row for each state, whose first number is left unused."""


class Gaussian:
    def __init__(self, plan: Plan, length: int) -> None:
        self.noise, self.options = plan.test.noise, plan.options
        self.count = plan.inputs.arrays
        overlap = self.options.get("lookahead", 1)
        self.steps = overlap if self.noise is Noise.SUMS or overlap > 1 else 0
        self.size = 1 + self.count * (length + self.steps)

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.standard_normal((count, self.size))

    def move(self, rng: np.random.Generator, states: Floats, stride: float) -> Floats:
        moved = self.draw(rng, len(states))
        moved *= stride
        moved += math.sqrt(1 - stride**2) * states
        return moved

    def series(self, states: Floats) -> list[Floats]:
        x, *y = np.split(states[:, 1:], self.count, axis=1)
        if self.noise is Noise.WALKS:
            return [steps.cumsum(axis=1) for steps in (x, *y)]
        if self.steps:
            levels = [steps.cumsum(axis=1) / math.sqrt(self.steps) for steps in (x, *y)]
            x, *y = (level[:, self.steps :] - level[:, : -self.steps] for level in levels)
        if self.noise is Noise.WANDERING:
            x = x.copy()
            for lag in (1, 2, 4, 8):  # each doubles the terms of the recursion
                x[:, lag:] += _PERSISTENCE**lag * x[:, :-lag]
        if self.noise is Noise.SHARPE:
            return [x + self.options["sharpe0"]]
        if self.noise is Noise.CORRELATED and (rho := self.options.get("rho0")):
            return [rho * y[0] + math.sqrt(1 - rho**2) * x, y[0]]
        return [x, *y]


class Resampled:
    """Blocks of a history, taken round a circle. A state says where each starts, and where in the
    first the trial does. A test of levels gets the running sums of resampled changes."""

    def __init__(self, plan: Plan, length: int, history: list[Floats]) -> None:
        self.is_walk, self.length = plan.test.noise is Noise.WALKS, length
        if self.is_walk:
            present = ~np.isnan(history).any(axis=0)
            history = [np.diff(levels[present]) for levels in history]
        self.rows = len(history[0])
        self.block = block_length(plan, self.rows)
        self.blocks = [
            np.lib.stride_tricks.sliding_window_view(
                np.resize(values, self.rows + self.block), self.block
            )
            for values in history
        ]
        self.size = 2 + length // self.block + 2

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.random((count, self.size))

    def move(self, rng: np.random.Generator, states: Floats, stride: float) -> Floats:
        is_new = self.draw(rng, len(states)) < max(stride**2, 1 / self.size)
        return np.where(is_new, self.draw(rng, len(states)), states)

    def series(self, states: Floats) -> list[Floats]:
        phases = (states[:, 1] * self.block).astype(np.int64)
        starts = (states[:, 2:] * self.rows).astype(np.int64)
        found = []
        for blocks in self.blocks:
            joined = blocks[starts].reshape(len(states), -1)
            views = np.lib.stride_tricks.sliding_window_view(joined, self.length, axis=1)
            drawn = views[np.arange(len(states)), phases]
            found.append(drawn.cumsum(axis=1) if self.is_walk else drawn)
        return found


def block_length(plan: Plan, rows: int) -> int:
    """Long enough to keep the dependence, and short enough to make new windows of old values."""
    overlap: int = plan.options.get("lookahead", 1)
    return min(max(math.isqrt(rows), 10 * overlap), rows // 10)
