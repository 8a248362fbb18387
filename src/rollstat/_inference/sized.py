"""Null distributions that go by some other size than the count of values."""

from collections.abc import Callable

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._core.comoments.comoments import cosine_count
from rollstat._core.tails import tails
from rollstat._inference.outcome import Outcome
from rollstat._inference.standard import Null, by_count, upper_tail


class Sized(Null):
    """A stream takes the size from `fixed_size`, or if that is None from a private detail."""

    tail: int
    is_sized = True

    def sizes(self, outcome: Outcome) -> tuple[float, Floats | None]:
        """The usual one or 0, and one for each statistic unless all that count have the usual."""
        return self.fixed_size or 0, None

    def pvalue(self, outcome: Outcome) -> Floats:
        job = tails.tail_job(self.tail, outcome.plan.side, outcome.statistic, *self.sizes(outcome))
        job.finish(outcome.workers, 10 * outcome.statistic.size)
        return job.out


class SizedStudent(Sized):
    """The size is one more than the degrees of freedom."""

    tail = tails.STUDENT_TAIL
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


class EstimatedStudent(SizedStudent):
    """The kernel estimates the degrees of freedom, as for Welch's test."""

    kernel_details = tails.WITH_TAIL_SIZE

    def details_to_keep(self, count: int, window: int) -> int:
        return 1  # for which the kernel writes the size

    def degrees(self, outcome: Outcome) -> Floats:
        return outcome.tail_sizes() - 1

    def sizes(self, outcome: Outcome) -> tuple[float, Floats]:
        return 0, outcome.tail_sizes()


class FatStudent(EstimatedStudent):
    """The larger of two p-values: Student's, and that of a Student with the kernel's kurtosis."""

    has_kurtosis = True
    kernel_details = tails.WITH_KURTOSIS

    def details_to_keep(self, count: int, window: int) -> int:
        return 2

    def pvalue(self, outcome: Outcome) -> Floats:
        sizes, kurtosis = outcome.tail_sizes(), outcome.tail_kurtosis()
        job = tails.tail_job(self.tail, outcome.plan.side, outcome.statistic, 0, sizes, kurtosis)
        job.finish(outcome.workers, 50 * outcome.statistic.size)
        return job.out

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        from scipy.special import stdtrit

        tail, sign = upper_tail(outcome.plan.side, alpha)
        scales, sizes = tails.fat_tails(outcome.tail_kurtosis(), outcome.tail_sizes())
        least = np.minimum(stdtrit(self.degrees(outcome), tail), stdtrit(sizes - 1, tail) / scales)
        return np.asarray(-sign * least, dtype=np.float64)


def of_cosines(lookahead: int) -> Null:
    return CountedStudent(lambda n: cosine_count(n, lookahead), lookahead + 1, is_exact=False)
