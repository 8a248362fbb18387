"""The Kolmogorov-Smirnov test of two samples."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import (
    CountMethod,
    Duplicates,
    NanPolicy,
    Window,
)
from rollstat._calls import dispatch, two_samples
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.ranks.ranks import (
    DistanceKernel,
    DistanceTracker,
)
from rollstat._core.tails import tails
from rollstat._core.tails.tails import distance_tail
from rollstat._inference.outcome import Outcome
from rollstat._inference.sized import Sized
from rollstat._inference.standard import Null
from rollstat._inputs.reference import SORTED_REFERENCE
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream

# An exact p-value can take time in proportion to the product of the sizes.
MOST_FOR_DISTANCE = 10_000


class Kolmogorov(Sized):
    """The exact null. Its one detail is the reference's size."""

    tail = tails.KOLMOGOROV_TAIL

    def details_to_keep(self, count: int, window: int) -> int:
        return 1

    def sizes(self, outcome: Outcome) -> tuple[float, Floats]:
        n, m = outcome.n(), outcome.detail("n_reference")
        return 0, n * m / (n + m)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        from scipy.special import kolmogi

        return np.asarray(kolmogi(alpha) / np.sqrt(self.sizes(outcome)[1]))


class ExactDistance(Null):
    is_exact = limits_sizes = True

    def details_to_keep(self, count: int, window: int) -> int:
        return 1

    def check_size(self, n: int) -> None:
        if n > MOST_FOR_DISTANCE:
            raise ValueError(
                f"method must be 'asymptotic' for a sample of more than {MOST_FOR_DISTANCE:,} "
                f"values in ks_test; got 'exact' with {n:,}"
            )

    def _for_each(self, outcome: Outcome, gaps: Floats, find: Callable[..., float]) -> Floats:
        """Compute once for each distinct pair of sizes and gap."""
        defined, base = ~np.isnan(outcome.statistic), MOST_FOR_DISTANCE + 1
        n, m, gap = (
            a[defined].astype(np.int64) for a in (outcome.n(), outcome.detail("n_reference"), gaps)
        )
        distinct, places = np.unique((gap * base + n) * base + m, return_inverse=True)
        table = [find(k // base % base, k % base, k // base**2) for k in distinct.tolist()]
        found = np.full(defined.size, np.nan)
        found[defined] = np.array(table)[places]
        return found

    def pvalue(self, outcome: Outcome) -> Floats:
        gaps = np.rint(outcome.statistic * outcome.n() * outcome.detail("n_reference"))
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


@CachedPlanner
def planned(method: Any) -> Plan:
    is_exact = checks.choice("method", method, ("asymptotic", "exact"))
    null = ExactDistance() if is_exact else Kolmogorov()
    return Plan("ks_test", {"method": method}, Setup(checks.Side.GREATER), null)


def in_words(plan: Plan) -> wording.Wording:
    assumptions = f"{wording.INDEPENDENT} Ties make the p-value too large."
    null, other = "The values have the distribution of the reference.", "The distributions differ."
    return wording.Wording("The Kolmogorov-Smirnov test", null, other, {}, assumptions)


def whole(
    x: Any,
    y: Any,
    *,
    method: CountMethod = "asymptotic",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Kolmogorov-Smirnov test that two independent samples have one distribution.

    Use it to find any difference between two samples of independent values, in spread or shape as
    well as in level. It has less power than a test aimed at one of those, and ties make it
    cautious. Do not use it on a metric over time, whose dependence makes it reject far too often.

    Parameters
    ----------
    x
        The series to test.
    y
        An independent sample of any length: one for all series, or one for each.
    method
        "asymptotic" p-values, or "exact" ones.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the detail ``n_reference``.

    See Also
    --------
    rollstat.mann_whitney : Has more power against a shift.
    rollstat.shift_test : Allows for dependence.
    rollstat.rolling.ks_test : The same for every trailing window.
    rollstat.stream.KSTest : The same a tick at a time.

    Notes
    -----
    With ``F`` and ``G`` the two empirical distribution functions, the statistic is::

        D = max(abs(F - G))

    For sizes ``n`` and ``m``, it is read against Kolmogorov's limit at ``sqrt(n * m / (n + m)) *
    D``. ``method="exact"`` counts the orders of the two samples [1]_, as SciPy's ``ks_2samp`` does.

    References
    ----------
    .. [1] Hodges, J. L. (1958). The significance probability of the Smirnov two-sample test. Arkiv
       för Matematik 3(43), 469-486.

    Examples
    --------
    >>> rs.ks_test([5, 7, 3], [1, 2, 4, 1], method="exact").statistic
    0.75
    """
    plan = planned(method)
    return two_samples.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    reference: Any,
    min_periods: int | None = None,
    method: CountMethod = "asymptotic",
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
    at: Any = None,
) -> RollingResult:
    """`rollstat.ks_test` of every trailing window, against its reference.

    Parameters
    ----------
    x, method
        As in `rollstat.ks_test`.
    window, reference, min_periods, at
        See `rollstat.rolling`.
    axis, workers, details, by, value, order_by, duplicates, times
        Likewise.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.ks_test : When to use it, and its formula.
    rollstat.stream.KSTest : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.ks_test([5, 7, 3, 0], window=2, reference=[1, 2, 4, 1]).statistic
    array([ nan, 1.  , 0.75, 0.5 ])
    """
    plan = planned(method)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at,
                            reference)  # fmt: skip


class KSTest(Stream):
    """`rollstat.ks_test` of the latest window, against its reference.

    Parameters
    ----------
    method
        As in `rollstat.ks_test`.
    window, reference, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.ks_test : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.KSTest(window=3, reference=4)
    >>> _ = live.extend([1, 2, 4, 1, 5, 7, 3])
    >>> round(live.statistic, 3)
    0.75
    """

    __slots__ = ()
    n_reference = Detail()

    def __init__(
        self,
        *,
        window: Window,
        reference: Any,
        min_periods: int | None = None,
        method: CountMethod = "asymptotic",
        capacity: int | None = None,
    ) -> None:
        plan = planned(method).given(reference=reference)
        self._begin(plan, window, min_periods, capacity)


TEST = register("ks_test", planned, in_words, whole, rolling, KSTest, SORTED_REFERENCE,
                DistanceKernel, DistanceTracker, cost=200, sweep=1, readings=("", ""))  # fmt: skip
