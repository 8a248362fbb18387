"""The test of Pearson's correlation."""

import math
from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import (
    Alternative,
    CorrelationMethod,
    Duplicates,
    NanPolicy,
    Window,
)
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.moments.moments import MomentKernel, MomentSummary, MomentTracker
from rollstat._core.robust.robust import RobustPearsonKernel
from rollstat._core.tails import tails
from rollstat._inference import intervals, standard
from rollstat._inference.outcome import Outcome
from rollstat._inference.standard import Student
from rollstat._inputs.series import TWO
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import Noise, register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


class PearsonStudent(Student):
    """Reads Fisher's z against Student's t, by way of the correlation behind both."""

    tail = tails.PEARSON_TAIL
    fewest = 4
    lost_degrees = 2

    def statistic_at(self, t: Floats, n: Floats) -> Floats:
        return np.asarray(np.arcsinh(t / np.sqrt(n - 2)) * np.sqrt(n - 3))


def _robust_interval(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    correlation, stderr = outcome.details[0], outcome.error_by_null()[0]
    rho0 = outcome.plan.options["rho0"]
    low, high = intervals.by_inversion(outcome, alpha, correlation, stderr, rho0)
    return low.clip(-1, 1), high.clip(-1, 1)


@CachedPlanner
def planned(
    rho0: Any, method: Any, alternative: Any, robust: Any = False, lookahead: Any = 1
) -> Plan:
    rho0 = checks.between("rho0", rho0, -1, 1)
    by_t = checks.choice("method", method, ("asymptotic", "t"))
    if by_t and rho0:
        raise ValueError(f"rho0 must be 0 with method='t'; got {rho0}. Use method='asymptotic'")
    setup = Setup(checks.side(alternative), math.atanh(rho0), moments="pair")
    options = {"rho0": rho0, "method": method, "alternative": alternative}
    if asked := robustness.checked(robust, lookahead):
        robustness.check_method(method)
        setup = Setup(checks.side(alternative), rho0, moments="pair")
        return robustness.plan(TEST, options | asked, setup, RobustPearsonKernel, _robust_interval)
    null = PearsonStudent() if by_t else standard.NORMAL
    return Plan("pearson", options, setup, null, intervals.of_correlation)


def in_words(plan: Plan) -> wording.Wording:
    return wording.about(
        "A test of Pearson's correlation",
        "The correlation",
        plan.options["rho0"],
        plan.side,
        "correlation",
        wording.of_dependence(plan.options),
    )


def whole(
    x: Any,
    y: Any,
    *,
    rho0: float = 0.0,
    method: CorrelationMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    robust: bool = False,
    lookahead: int = 1,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Fisher's z-test that the correlation of ``x`` and ``y`` is ``rho0``.

    Use it to ask whether two series move together along a line. Give ``robust=True`` for returns
    and metrics. Do not use it on levels that wander, which nearly always seem correlated. One
    shared outlier can decide it.

    Parameters
    ----------
    x
        The series to test.
    y
        The second series: shaped like x, or one to go with each series of x.
    rho0
        The correlation under the null.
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
    rollstat.spearman : Resists outliers.
    rollstat.regression : Gives the slope of the line.
    rollstat.engle_granger : Is for levels.
    rollstat.rolling.pearson : The same for every trailing window.
    rollstat.stream.Pearson : The same a tick at a time.

    Notes
    -----
    With ``r`` the correlation, the statistic [1]_ is::

        z = (atanh(r) - atanh(rho0)) * sqrt(n - 3)

    It needs ``n >= 4``, and is read against the normal. An ``abs(r)`` within ``2e-14`` of 1 counts
    as a straight line, and gives infinity. ``method="t"`` keeps the statistic and gives the p-value
    of SciPy's ``pearsonr``, from Student's t on ``n - 2`` degrees of freedom. It needs ``rho0 =
    0``.

    With ``robust=True`` the standard error is that of the cosine method [2]_, which
    `rollstat.sample` describes, on the scores ``(u * v - rho0 * (u**2 + v**2) / 2) / (n - 1)``.
    There ``u`` and ``v`` are the standardised series.

    References
    ----------
    .. [1] Fisher, R. A. (1921). On the "probable error" of a coefficient of correlation deduced
       from a small sample. Metron 1, 3-32.
    .. [2] Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference:
       recommendations for practice. Journal of Business and Economic Statistics 36(4), 541-559.

    Examples
    --------
    >>> round(rs.pearson([1, 2, 3, 4], [1, 3, 2, 4]).correlation, 6)
    0.8
    """
    plan = planned(rho0, method, alternative, robust, lookahead)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    rho0: float = 0.0,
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
    """`rollstat.pearson` of every trailing window.

    Parameters
    ----------
    x, y, rho0, method, alternative, robust, lookahead
        As in `rollstat.pearson`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.pearson : When to use it, and its formula.
    rollstat.stream.Pearson : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.pearson([1, 2, 3, 4], [1, 3, 2, 4], window=4).statistic.round(4)
    array([   nan,    nan,    nan, 1.0986])
    """
    plan = planned(rho0, method, alternative, robust, lookahead)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class Pearson(Stream):
    """`rollstat.pearson` of the latest window.

    Parameters
    ----------
    rho0, method, alternative, robust, lookahead
        As in `rollstat.pearson`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.pearson : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.Pearson(window=4)
    >>> _ = live.extend([1, 2, 3, 4], [1, 3, 2, 4])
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
        rho0: float = 0.0,
        method: CorrelationMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        robust: bool = False,
        lookahead: int = 1,
        capacity: int | None = None,
    ) -> None:
        plan = planned(rho0, method, alternative, robust, lookahead)
        self._begin(plan, window, min_periods, capacity)


TEST = register("pearson", planned, in_words, whole, rolling, Pearson, TWO, MomentKernel,
                MomentSummary, row_tracker=MomentTracker, cost=4, noise=Noise.CORRELATED,
                readings=("negative", "positive"))  # fmt: skip
