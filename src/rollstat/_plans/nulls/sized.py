"""Null distributions that go by some other size than the count of values."""

import math
from collections.abc import Callable

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._core.tails import tail_job
from rollstat._core.tails.exact_distance import distance_tail
from rollstat._core.tails.outcome import Outcome
from rollstat._core.comoments.lag_orders import cosine_count
from rollstat._plans.nulls.standard import Null, by_count, upper_tail

# An exact p-value can take time in proportion to the product of the sizes.
MOST_FOR_DISTANCE = 10_000


class Sized(Null):
    """A stream takes the size from `fixed_size`, or if that is None from a private detail."""

    tail: int
    is_sized = True

    def sizes(self, outcome: Outcome) -> tuple[float, Floats | None]:
        """The usual one or 0, and one for each statistic unless all that count have the usual."""
        return self.fixed_size or 0, None

    def pvalue(self, outcome: Outcome) -> Floats:
        job = tail_job.tail_job(self.tail, outcome.plan.side, outcome.statistic, *self.sizes(outcome))
        job.finish(outcome.workers, 10 * outcome.statistic.size)
        return job.out


class SizedStudent(Sized):
    """The size is one more than the degrees of freedom."""

    tail = tail_job.STUDENT_TAIL
    has_degrees = True

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        from scipy.special import stdtrit

        tail, sign = upper_tail(outcome.plan.side, alpha)
        distinct, places = np.unique(self.degrees(outcome), return_inverse=True)
        return -sign * np.asarray(stdtrit(distinct, tail), dtype=np.float64)[places]

    def degrees(self, outcome: Outcome) -> Floats:
        raise NotImplementedError


class CountedStudent(SizedStudent):
    def __init__(self, degrees_at: Callable[[int], int], fewest: int, is_exact: bool) -> None:
        self._degrees_at, self._fewest, self.is_exact = degrees_at, fewest, is_exact

    def degrees(self, outcome: Outcome) -> Floats:
        def at_counts(counts: Floats) -> Floats:
            return np.array([self._degrees_at(int(n)) for n in counts.tolist()], np.float64)

        return by_count(outcome.n(), self._fewest, at_counts)

    def sizes(self, outcome: Outcome) -> tuple[float, Floats | None]:
        usual = self._degrees_at(outcome.size) + 1 if outcome.size else 0
        return usual, None if outcome.all_full else self.degrees(outcome) + 1


class Welch(SizedStudent):
    def details_to_keep(self, count: int, window: int) -> int:
        return 1  # for which the kernel writes the size

    def degrees(self, outcome: Outcome) -> Floats:
        return outcome.details[-1] - 1

    def sizes(self, outcome: Outcome) -> tuple[float, Floats]:
        return 0, outcome.details[-1]


class ChiSquared(Sized):
    tail = tail_job.ANY_CHI2_TAIL
    has_degrees = True
    fixed_size: float

    def __init__(self, degrees: int) -> None:
        self.fixed_size = float(degrees)

    def degrees(self, outcome: Outcome) -> float:
        return self.fixed_size

    def critical(self, outcome: Outcome, alpha: float) -> float:
        from scipy.special import chdtri

        return float(chdtri(self.fixed_size, alpha))


class MacKinnon(Sized):
    tail = tail_job.MACKINNON_TAIL
    fixed_size: float

    def __init__(self, row: int) -> None:
        self.fixed_size = float(row)

    def critical(self, outcome: Outcome, alpha: float) -> float:
        low, high = -20.0, 20.0
        for _ in range(7):  # each narrows it by 256
            grid = np.linspace(low, high, 257)
            job = tail_job.tail_job(self.tail, -1, grid, self.fixed_size)
            job.finish(1, 0)
            first_kept = int(np.argmax(job.out > alpha))
            low, high = grid[first_kept - 1 : first_kept + 1]
        return float(low)


class Kolmogorov(Sized):
    """The first detail is the reference's size."""

    tail = tail_job.KOLMOGOROV_TAIL

    def details_to_keep(self, count: int, window: int) -> int:
        return 1

    def sizes(self, outcome: Outcome) -> tuple[float, Floats]:
        n, m = outcome.n(), outcome.details[0]
        return 0, n * m / (n + m)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        from scipy.special import kolmogi

        return np.asarray(kolmogi(alpha) / np.sqrt(self.sizes(outcome)[1]))


class ExactDistance(Null):
    is_exact = True

    def details_to_keep(self, count: int, window: int) -> int:
        return 1

    def check_size(self, n: int) -> None:
        if n > MOST_FOR_DISTANCE:
            raise ValueError(
                f"method must be 'asymptotic' for a sample of more than {MOST_FOR_DISTANCE:,} "
                f"values in ks_test; got 'exact' with {n:,}"
            )

    def _for_each(self, outcome: Outcome, gaps: Floats, find: Callable[..., float]) -> Floats:
        """Once for each distinct pair of sizes and gap."""
        defined, base = ~np.isnan(outcome.statistic), MOST_FOR_DISTANCE + 1
        n, m, gap = (a[defined].astype(np.int64) for a in (outcome.n(), outcome.details[0], gaps))
        distinct, places = np.unique((gap * base + n) * base + m, return_inverse=True)
        table = [find(k // base % base, k % base, k // base**2) for k in distinct.tolist()]
        found = np.full(defined.size, np.nan)
        found[defined] = np.array(table)[places]
        return found

    def pvalue(self, outcome: Outcome) -> Floats:
        gaps = np.rint(outcome.statistic * outcome.n() * outcome.details[0])
        return self._for_each(outcome, gaps, distance_tail)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        def least_rejected(n: int, m: int, _: int) -> float:
            kept, rejected = 0, n * m + 1
            while rejected - kept > 1:
                middle = (kept + rejected) // 2
                is_rejected = distance_tail(n, m, middle) <= alpha
                kept, rejected = (kept, middle) if is_rejected else (middle, rejected)
            step = math.gcd(n, m)  # of which every gap is a multiple
            return -(-rejected // step) * step / (n * m) if rejected <= n * m else math.inf

        return self._for_each(outcome, np.zeros(outcome.statistic.size), least_rejected)


def of_cosines(lookahead: int) -> Null:
    return CountedStudent(lambda n: cosine_count(n, lookahead), lookahead + 1, is_exact=False)


REGRESSION = CountedStudent(lambda n: n - 2, 3, is_exact=True)
WELCH, KOLMOGOROV, EXACT_DISTANCE = Welch(), Kolmogorov(), ExactDistance()
