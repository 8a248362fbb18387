"""The test of Spearman's rank correlation."""

from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import Alternative, CorrelationMethod, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.ranks.ranks import SpearmanKernel, SpearmanTracker
from rollstat._core.robust.robust import RobustSpearmanKernel
from rollstat._core.tails import tails
from rollstat._inference import standard
from rollstat._inference.standard import Student
from rollstat._inputs.series import TWO
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import Noise, register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


class SpearmanStudent(Student):
    tail = tails.SPEARMAN_TAIL
    fewest = 3
    is_exact = False
    lost_degrees = 2

    def statistic_at(self, t: Floats, n: Floats) -> Floats:
        return np.asarray(np.sin(np.arctan2(t, np.sqrt(n - 2))) * np.sqrt(n - 1))


@CachedPlanner
def planned(method: Any, alternative: Any, robust: Any = False, lookahead: Any = 1) -> Plan:
    by_t = checks.choice("method", method, ("asymptotic", "t"))
    setup = Setup(checks.side(alternative))
    options = {"method": method, "alternative": alternative}
    if asked := robustness.checked(robust, lookahead):
        robustness.check_method(method)
        setup = Setup(checks.side(alternative), moments="pair")
        return robustness.plan(TEST, options | asked, setup, RobustSpearmanKernel)
    return Plan("spearman", options, setup, SpearmanStudent() if by_t else standard.NORMAL)


def in_words(plan: Plan) -> wording.Wording:
    return wording.about(
        "A test of Spearman's correlation",
        "The correlation of the ranks",
        0,
        plan.side,
        "correlation",
        wording.of_dependence(plan.options),
    )


def whole(
    x: Any,
    y: Any,
    *,
    method: CorrelationMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    robust: bool = False,
    lookahead: int = 1,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Spearman's test that the ranks of ``x`` and ``y`` are uncorrelated.

    Use it to find any rising or falling relation, despite outliers. Give ``robust=True`` for
    returns and metrics. Do not use it on levels that wander, which nearly always seem correlated.

    Parameters
    ----------
    x
        The series to test.
    y
        The second series: shaped like x, or one to go with each series of x.
    method
        "asymptotic" p-values, or "t" for those of SciPy.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    robust
        Allow for autocorrelation and changing volatility.
    lookahead
        With ``robust``, how many steps each value sums, where those sums overlap.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the detail ``correlation``.

    See Also
    --------
    rollstat.pearson : Measures a linear relation, and has a confidence interval.
    rollstat.rolling.spearman : The same for every trailing window.
    rollstat.stream.Spearman : The same a tick at a time.

    Notes
    -----
    With ``rho`` the correlation of the two series' midranks [1]_, the statistic is::

        z = rho * sqrt(n - 1)

    It needs ``n >= 3``, and is read against the normal. ``method="t"`` keeps the statistic and
    gives the p-value of SciPy's ``spearmanr``. ``robust=True`` is that of `rollstat.pearson`, on
    the midranks. A rolling window is ranked by itself, and may be at most 2,000,000.

    References
    ----------
    .. [1] Spearman, C. (1904). The proof and measurement of association between two things.
       American Journal of Psychology 15(1), 72-101.

    Examples
    --------
    >>> rs.spearman([1, 2, 3, 4, 5], [1, 4, 9, 16, 25]).statistic
    2.0
    """
    plan = planned(method, alternative, robust, lookahead)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    method: CorrelationMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    robust: bool = False,
    lookahead: int = 1,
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
    """`rollstat.spearman` of every trailing window.

    Parameters
    ----------
    x, y, method, alternative, robust, lookahead
        As in `rollstat.spearman`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.spearman : When to use it, and its formula.
    rollstat.stream.Spearman : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.spearman([1, 2, 3, 4], [1, 4, 9, 5], window=3, details=True).correlation
    array([nan, nan, 1. , 0.5])
    """
    plan = planned(method, alternative, robust, lookahead)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class Spearman(Stream):
    """`rollstat.spearman` of the latest window.

    Parameters
    ----------
    method, alternative, robust, lookahead
        As in `rollstat.spearman`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.spearman : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.Spearman(window=4)
    >>> _ = live.extend([1, 2, 3, 4], [1, 4, 9, 5])
    >>> round(live.correlation, 3)
    0.8
    """

    __slots__ = ()
    correlation = Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        method: CorrelationMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        robust: bool = False,
        lookahead: int = 1,
        capacity: int | None = None,
    ) -> None:
        plan = planned(method, alternative, robust, lookahead)
        self._begin(plan, window, min_periods, capacity)


TEST = register("spearman", planned, in_words, whole, rolling, Spearman, TWO, SpearmanKernel,
                SpearmanTracker, cost=40, noise=Noise.CORRELATED, sweep=0.3,
                readings=("negative", "positive"))  # fmt: skip
