"""Null distributions: from statistics to p-values, and from a level to critical values."""

from collections.abc import Callable

import numpy as np

from rollstat._basics.arrays import Counts, Floats
from rollstat._core.tails import tails
from rollstat._core.tails.tails import QuantileJob, QuantileTable
from rollstat._inference.outcome import Outcome


class Null:
    """`tail` names the vector function for p-values, where there is one."""

    tail: int | None = None
    table: QuantileTable | None = None  # which serves in place of that function
    # Whether an outcome must keep the data itself, to find its p-values later.
    needs_values = False
    limits_sizes = False  # whether every call must `check_size`
    kernel_details = 0  # the columns that a kernel must write for it, with the private ones
    has_degrees = False
    is_exact = False  # whether, on Gaussian noise, its p-values hold however small
    # Whether `tail` takes some other size than the count (sized.py).
    is_sized = False
    fixed_size: float | None = None
    has_kurtosis = False  # whether it is read as `sized.FatStudent` says

    def degrees(self, outcome: Outcome) -> float | Floats:
        """The degrees of freedom, if it `has_degrees`."""
        raise NotImplementedError

    def details_to_keep(self, count: int, window: int) -> int:
        """How many detail columns the p-values will need, where the caller wants none."""
        return 0

    def check_size(self, n: int) -> None:
        """Refuses samples too large for the method."""

    def pvalue(self, outcome: Outcome) -> Floats:
        """P-values, for the nulls without a `tail`, or that are sized."""
        raise NotImplementedError

    def critical(self, outcome: Outcome, alpha: float) -> float | Floats:
        """One number if it is the same for every sample, else one for each statistic."""
        raise NotImplementedError


def upper_tail(side: int, alpha: float) -> tuple[float, int]:
    """For a symmetric null: the tail beyond the critical value, and that value's sign."""
    return alpha if side else alpha / 2, side or 1


def by_count(counts: Counts, fewest: int, compute: Callable[[Floats], Floats]) -> Floats:
    """Computes once for each distinct count; NaN for counts below `fewest`."""
    if counts.size == 1:
        return compute(counts.astype(float)) if counts[0] >= fewest else np.full(1, np.nan)
    if counts.size and counts.max() < counts.size:
        distinct, places = np.arange(counts.max() + 1), counts
        wanted = (distinct >= fewest) & (np.bincount(counts) > 0)
    else:
        distinct, places = np.unique(counts, return_inverse=True)
        wanted = distinct >= fewest
    table = np.full(distinct.size, np.nan)
    table[wanted] = compute(distinct[wanted].astype(float))
    return table[places]


class Normal(Null):
    tail = tails.NORMAL_TAIL

    def critical(self, outcome: Outcome, alpha: float) -> float:
        tail, sign = upper_tail(outcome.plan.side, alpha)
        job = QuantileJob(np.array(tail), upper=True)
        job.finish(1, 5)
        return sign * float(job.out)


class Student(Null):
    tail = tails.STUDENT_TAIL
    fewest = 2
    lost_degrees = 1
    has_degrees = is_exact = True

    def degrees(self, outcome: Outcome) -> Floats:
        return (outcome.n() - self.lost_degrees).astype(np.float64)

    def statistic_at(self, t: Floats, n: Floats) -> Floats:
        return t

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        from scipy.special import stdtrit

        tail, sign = upper_tail(outcome.plan.side, alpha)

        def at_counts(n: Floats) -> Floats:
            t = np.asarray(stdtrit(n - self.lost_degrees, tail), dtype=np.float64)
            return self.statistic_at(-sign * t, n)

        return by_count(outcome.n(), self.fewest, at_counts)


NORMAL = Normal()
STUDENT = Student()
