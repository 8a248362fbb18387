"""Exact null distributions, and the shared cache of those for signed ranks."""

import math
import os
import threading
from collections import OrderedDict
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._core.tails.tails import (
    LARGEST_PACKED,
    WITH_UNTIED_COUNT,
    CountsJob,
    ExactJob,
    RanksJob,
    sign_flip_counts,
)
from rollstat._inference.outcome import Outcome
from rollstat._inference.standard import NORMAL, Null

# With ties, a window costs time in proportion to n^3.
MOST_SIGNED_RANKS = 500
_CACHE_BYTES = 64 << 20

# A count of untied ranks, or the ranks themselves.
Ranks: TypeAlias = int | tuple[int, ...]


class RankSumTable:
    """The p-value of each sum of the positive ranks."""

    def __init__(self, ranks: Ranks, side: int) -> None:
        weights = sign_flip_counts(range(1, ranks + 1) if isinstance(ranks, int) else ranks)
        # The upper tail mirrors the lower, so both keep their relative accuracy.
        lower = np.cumsum(weights)
        lower /= lower[-1]
        self.pvalues = lower if side < 0 else lower[::-1].copy()
        if not side:
            self.pvalues = np.minimum(2 * np.minimum(lower, self.pvalues), 1)
        self.side = side
        self.attainable = weights > 0
        self.nbytes = 9 * weights.size + 1000 + (0 if isinstance(ranks, int) else 40 * len(ranks))

    def innermost_rejected(self, alpha: float) -> float:
        """The innermost rejected sum in the lower tail, or in what the upper one mirrors."""
        pvalues = self.pvalues[::-1] if self.side > 0 else self.pvalues
        rejected = np.flatnonzero(self.attainable[: np.argmax(pvalues > alpha)])
        return float(rejected[-1]) if rejected.size else -math.inf


class Cache:
    """Keeps the most recently used tables, up to a number of bytes."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self.start_afresh()

    def start_afresh(self) -> None:
        self.nbytes = 0
        self._tables: OrderedDict[tuple[Ranks, int], RankSumTable] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, ranks: Ranks, side: int) -> RankSumTable:
        key = (ranks, side)
        with self._lock:
            if key in self._tables:
                self._tables.move_to_end(key)
                return self._tables[key]
        table = RankSumTable(ranks, side)
        with self._lock:
            if self._tables.setdefault(key, table) is table:
                self.nbytes += table.nbytes
            while self.nbytes > self.most_bytes:
                self.nbytes -= self._tables.popitem(last=False)[1].nbytes
        return table


CACHE = Cache(_CACHE_BYTES)
if hasattr(os, "register_at_fork"):  # the thread that held the lock is not in the child
    os.register_at_fork(after_in_child=CACHE.start_afresh)


class Exact(Null):
    is_exact = True

    def job(self, outcome: Outcome, alpha: float) -> ExactJob:
        """A job for critical values, or for p-values if `alpha` is 0."""
        raise NotImplementedError

    def pvalue(self, outcome: Outcome) -> Floats:
        return self._read(outcome, 0)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        return self._read(outcome, alpha)

    def _read(self, outcome: Outcome, alpha: float) -> Floats:
        job = self.job(outcome, alpha)
        job.finish(outcome.workers, 5 * outcome.statistic.size)
        return job.out


class ExactCounts(Exact):
    def __init__(self, runs: bool) -> None:
        self._runs = runs

    def details_to_keep(self, count: int, window: int) -> int:
        # Writing each count to an array of its own would take longer than the test.
        return 1 if window <= LARGEST_PACKED else count

    def job(self, outcome: Outcome, alpha: float) -> ExactJob:
        return CountsJob(outcome, alpha, self._runs)


class ExactRanks(Exact):
    needs_values = limits_sizes = True
    kernel_details = WITH_UNTIED_COUNT

    def details_to_keep(self, count: int, window: int) -> int:
        return count

    def job(self, outcome: Outcome, alpha: float) -> ExactJob:
        return RanksJob(outcome, alpha, partial(CACHE.get, side=outcome.plan.side))

    def check_size(self, n: int) -> None:
        if n > MOST_SIGNED_RANKS:
            raise ValueError(
                f"method must be 'asymptotic' for more than {MOST_SIGNED_RANKS} values in "
                f"wilcoxon; got 'exact' with {n:,}"
            )


def chosen(method: Any, exact: Exact) -> Null:
    return exact if checks.choice("method", method, ("asymptotic", "exact")) else NORMAL
