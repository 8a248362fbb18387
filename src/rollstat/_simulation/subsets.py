"""The far lower tail of a trial's score, by subset simulation (Au and Beck, 2001).

The first *stage* draws trials afresh. Each later one starts Markov chains from the most extreme
tenth of the last, and keeps them at least that extreme. So its trials are ten times as rare, and a
chance of 1e-9 costs nine stages, not a billion trials.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._core.engine.threads.threads import Job
from rollstat._simulation.noise import Source

STEPS = 10  # of each chain in a stage
_LEAST_SHARE = 0.04  # of a stage's trials, that may lie beyond the quantile
_BATCH_VALUES = 1 << 16
_BEST_ACCEPTANCE, _MOST_TRIES = 0.4, 3
# Scores this close are one outcome of a discrete test.
SAME = 1e-6


class Trials(NamedTuple):
    source: Source
    score: Callable[[list[Floats]], Floats]  # of each row of the series; lower is rarer
    length: int  # values in each
    nanoseconds: float  # that each takes, roughly
    per_stage: int
    seed: int
    workers: int | None


class Quantile(NamedTuple):
    score: float
    is_least: bool  # no trial fell below it, though many tied with it


def later_stages(chance: float) -> int:
    return max(0, math.ceil(math.log(_LEAST_SHARE / chance, STEPS)))


def relative_error(chance: float, count: int) -> float:
    """The relative error of the chance that is found. A chain's trials are worth about a third as
    many fresh ones."""
    stages = later_stages(chance)
    share = chance * STEPS**stages
    return math.sqrt((27 * stages + (3 if stages else 1) / share) / count)


class _Chains(Job):
    """Markov chains of trials. Each task moves a batch of them, by random numbers of its own."""

    def __init__(self, trials: Trials, keeps_states: bool) -> None:
        self.trials, self.batch = trials, max(1, _BATCH_VALUES // trials.length)
        chains = trials.per_stage // STEPS
        self.task_count = -(-chains // self.batch)
        self.scores = np.full(chains, np.inf)
        self.states = np.empty((chains if keeps_states else 0, trials.source.size))
        self.number, self.stride, self.threshold = 0, 1.0, math.inf

    def run(self, first: int, last: int) -> None:
        source = self.trials.source
        for task in range(first, last):
            if self.interrupt.cancelled:
                return
            rng = np.random.Generator(np.random.SFC64([self.trials.seed, self.number, task]))
            rows = slice(task * self.batch, (task + 1) * self.batch)
            scores, states = self.scores[rows], self.states[rows]
            is_fresh = self.threshold == math.inf
            new = (
                source.draw(rng, len(scores)) if is_fresh else source.move(rng, states, self.stride)
            )
            # The state's spare number breaks ties, so that a tenth is always a tenth.
            found = self.trials.score(source.series(new)) + SAME / 100 * np.tanh(new[:, 0])
            taken = found <= self.threshold
            scores[taken] = found[taken]
            if len(states):
                states[taken] = new[taken]

    def advance(self) -> None:
        """A step that few chains could take is tried again, shorter. Where the rare event is a
        small denominator, each stage needs steps ten times as short as the last."""
        for _ in range(_MOST_TRIES):
            before = self.scores.copy()
            self.interrupt.cancelled = False  # which threads leave set
            self.finish(self.trials.workers, self.trials.nanoseconds * len(before))
            self.number += 1
            if self.threshold == math.inf:
                return
            ease = float(np.mean(self.scores != before)) / _BEST_ACCEPTANCE
            self.stride = min(1.0, self.stride * min(max(ease, 0.1), 1.5) ** 0.7)
            if ease > 0.6:
                return


def _stage(chains: _Chains, is_last: bool) -> Floats:
    """Returns a stage's sorted scores, and leaves the chains at the most extreme of its trials."""
    seen = []
    best = np.full(len(chains.scores), np.inf)
    states = np.empty_like(chains.states[: 0 if is_last else None])
    for _ in range(STEPS):
        chains.advance()
        seen.append(chains.scores.copy())
        if not is_last:
            order = np.argsort(np.append(best, chains.scores), kind="stable")
            kept, dropped = np.split(order, 2)
            places, newcomers = dropped[dropped < len(best)], kept[kept >= len(best)] - len(best)
            best[places], states[places] = chains.scores[newcomers], chains.states[newcomers]
    if not is_last:
        chains.scores, chains.states, chains.threshold = best, states, float(best.max())
    return np.sort(np.concatenate(seen))


def stages(trials: Trials, count: int) -> Iterator[Floats]:
    """The sorted scores of so many stages, each from the lowest tenth of the one before."""
    chains = _Chains(trials, keeps_states=count > 1)
    chains.stride = 0.6
    return (_stage(chains, is_last=stage == count - 1) for stage in range(count))


def quantile(trials: Trials, chance: float) -> Quantile:
    later = later_stages(chance)
    for stage, scores in enumerate(stages(trials, later + 1)):
        score = scores[int(len(scores) * (1 / STEPS if stage < later else chance))]
        if is_least := bool(scores[0] > score - SAME):
            break
        chance *= STEPS
    return Quantile(float(score), is_least)
