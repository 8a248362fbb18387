"""Exact null distributions of the sign, runs and signed-rank tests, and their shared cache."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import numpy as np

from rollstat._arrays import Floats
from rollstat._core.exact import LARGEST_PACKED, ExactJob, sign_flip_counts
from rollstat._core.outcome import Outcome
from rollstat._nulls import Null

# With ties, a window costs time in proportion to n^3.
MOST_SIGNED_RANKS = 500
_CACHE_BYTES = 64 << 20
# Up to here, weights are whole numbers, so that p-values such as 1/16 come out exactly.
_MOST_BY_INTEGERS = 64
# The weight of the mode otherwise: room for tails of 1e-300 and more before any underflows.
_MODE_WEIGHT = 1e280


class Table:
    """The p-values of the whole numbers from `first` on. The two ends stand for all beyond."""

    def __init__(self, first: int, weights: Floats, side: int) -> None:
        weights = np.concatenate([[0], weights, [0]])
        # Each tail is summed from its own far end, so both keep their relative accuracy.
        lower, upper = np.cumsum(weights), np.cumsum(weights[::-1])[::-1]
        lower, upper = lower / lower[-1], upper / upper[0]
        both = np.minimum(2 * np.minimum(lower, upper), 1)
        self.first = first - 1
        self.pvalues = (lower, both, upper)[side + 1]
        self.attainable = weights > 0
        self.middle = int(np.argmax(lower >= upper))
        self.nbytes = 9 * weights.size + 1000

    def innermost_rejected(self, alpha: float, side: int) -> tuple[float, float]:
        places = np.flatnonzero(self.attainable & (self.pvalues <= alpha))
        low = places if side else places[places < self.middle]
        high = places if side else places[places >= self.middle]
        return (
            self.first + low[-1] if low.size else -math.inf,
            self.first + high[0] if high.size else math.inf,
        )


class Cache:
    """Keeps the most recently used tables, up to a number of bytes."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self.nbytes = 0
        self._tables: OrderedDict[Any, Table] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Any, build: Callable[[], Table]) -> Table:
        with self._lock:
            if key in self._tables:
                self._tables.move_to_end(key)
                return self._tables[key]
        table = build()
        with self._lock:
            if self._tables.setdefault(key, table) is table:
                self.nbytes += table.nbytes
            while self.nbytes > self.most_bytes:
                self.nbytes -= self._tables.popitem(last=False)[1].nbytes
        return table


CACHE = Cache(_CACHE_BYTES)


def _reach(variance: float) -> int:
    """How far from the mode a tail is still above 1e-300, even if as skewed as a Poisson one."""
    return int(40 * math.sqrt(variance)) + 400


def _from_mode(ratios: Floats) -> Floats:
    return np.cumprod(np.concatenate([[_MODE_WEIGHT], ratios]))


def _sign_weights(m: int, _: int) -> tuple[int, Floats]:
    if m <= _MOST_BY_INTEGERS:
        return 0, np.array([math.comb(m, k) for k in range(m + 1)], dtype=float)
    k = np.arange(m // 2, max(m // 2 - _reach(m / 4), 0), -1, dtype=float)
    outward = _from_mode(k / (m - k + 1))
    return m // 2 - k.size, np.concatenate([outward[::-1], outward[1 - m % 2 :]])


def _runs_weights(above: int, below: int) -> tuple[int, Floats]:
    """With u(k) = C(a-1, k-1) C(b-1, k-1), 2k runs weigh 2u, and 2k + 1 weigh u (a+b-2k) / k."""
    a, b = sorted((above, below))
    if a + b <= _MOST_BY_INTEGERS:
        first = 1
        u = np.array([math.comb(a - 1, j) * math.comb(b - 1, j) for j in range(a)], dtype=float)
    else:
        mode = min(a * b // (a + b) + 1, a)
        reach = _reach((a * b / (a + b)) ** 2 / (a + b))
        first = max(mode - reach, 1)
        down = np.arange(mode - 1, first - 1, -1, dtype=float)
        up = np.arange(mode, min(mode + reach, a), dtype=float)
        falling = _from_mode(down * down / ((a - down) * (b - down)))
        u = np.concatenate([falling[:0:-1], _from_mode((a - up) * (b - up) / (up * up))])
    k = np.arange(first, first + u.size)
    return 2 * first, np.column_stack([2 * u, u * (a + b - 2 * k) / k]).ravel()


def _rank_weights(ranks: int | tuple[int, ...], _: int) -> tuple[int, Floats]:
    return 0, sign_flip_counts(range(1, ranks + 1) if isinstance(ranks, int) else ranks)


class Exact(Null):
    def __init__(self, kind: int, weights: Callable[[Any, int], tuple[int, Floats]]) -> None:
        self._kind = kind
        self._weights = weights

    def details_to_keep(self, count: int, window: int) -> int:
        # Writing each count to an array of its own would take longer than the test.
        return 1 if window <= LARGEST_PACKED and not self.needs_values else count

    def _read(self, outcome: Outcome, alpha: float) -> Floats:
        plan = outcome.plan

        def table(first_key: Any, second_key: int) -> Table:
            def build() -> Table:
                with np.errstate(under="ignore"):
                    built = Table(*self._weights(first_key, second_key), plan.side)
                built.nbytes += 40 * len(first_key) if isinstance(first_key, tuple) else 0
                return built

            return CACHE.get((self._kind, plan.side, first_key, second_key), build)

        job = ExactJob(
            self._kind,
            plan.setup,
            outcome.statistic,
            outcome.details,
            outcome.windows,
            table,
            alpha,
        )
        job.finish(outcome.workers, 5 * outcome.statistic.size)
        return job.out

    def pvalue(self, outcome: Outcome) -> Floats:
        return self._read(outcome, 0)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        return self._read(outcome, alpha)


class ExactRanks(Exact):
    needs_values = True

    def check_size(self, n: int) -> None:
        if n > MOST_SIGNED_RANKS:
            raise ValueError(
                f"method must be 'asymptotic' for more than {MOST_SIGNED_RANKS} values in "
                f"wilcoxon; got 'exact' with {n:,}"
            )


NULLS = {
    "sign_test": Exact(0, _sign_weights),
    "runs_test": Exact(1, _runs_weights),
    "wilcoxon": ExactRanks(2, _rank_weights),
}
