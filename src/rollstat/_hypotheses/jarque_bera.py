"""The Jarque-Bera test of normal shape."""

import math
from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import (
    Duplicates,
    FiniteMethod,
    NanPolicy,
    Window,
)
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.moments.moments import MomentKernel, MomentSummary, MomentTracker
from rollstat._core.tails import tails
from rollstat._inference import tabled
from rollstat._inference.outcome import Outcome
from rollstat._inference.standard import Null
from rollstat._inputs.series import ONE
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


class ChiSquared2(Null):
    tail = tails.CHI2_TAIL
    has_degrees = True

    def degrees(self, outcome: Outcome) -> float:
        return 2.0

    def critical(self, outcome: Outcome, alpha: float) -> float:
        return -2 * math.log(alpha)


@CachedPlanner
def planned(method: Any) -> Plan:
    is_finite = checks.choice("method", method, ("asymptotic", "finite"))
    null = tabled.jarque_bera() if is_finite else ChiSquared2()
    return Plan(
        "jarque_bera", {"method": method}, Setup(checks.Side.GREATER, moments="shape"), null
    )


def in_words(plan: Plan) -> wording.Wording:
    assumptions = wording.INDEPENDENT
    if plan.options["method"] != "finite":
        assumptions += ' The p-value needs thousands of them; method="finite" does not.'
    estimates = {"skewness": "The skewness", "excess_kurtosis": "The excess kurtosis"}
    null, other = "The distribution is normal.", "Its skewness or kurtosis is not that of a normal."
    return wording.Wording("The Jarque-Bera test", null, other, estimates, assumptions)


def whole(
    x: Any,
    *,
    method: FiniteMethod = "asymptotic",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Jarque-Bera test that skewness and kurtosis are those of a normal distribution.

    Use it to ask whether tails are fat or lopsided. Give ``method="finite"``, since the asymptotic
    p-value is poor below some thousands of values. It assumes independent values, and real returns
    nearly always fail it. The JB charting indicator is its rolling form at ``window=20``.

    Parameters
    ----------
    x
        The series to test.
    method
        "asymptotic" p-values, or "finite" for those of the actual size.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``skewness``, ``excess_kurtosis``.

    See Also
    --------
    rollstat.ks_test : Compares a sample with another, of any shape.
    rollstat.rolling.jarque_bera : The same for every trailing window.
    rollstat.stream.JarqueBera : The same a tick at a time.

    Notes
    -----
    With skewness ``S`` and excess kurtosis ``K``, from central moments on divisor ``n``, the
    statistic [1]_ is::

        JB = n / 6 * (S**2 + K**2 / 4)

    It needs ``n >= 3``, and large values speak against normality. The asymptotic p-value is
    ``exp(-JB / 2)``, from chi-squared on 2 degrees of freedom. The finite one comes from a
    simulated table, which ends at a tail of ``1e-4``.

    References
    ----------
    .. [1] Jarque, C. and Bera, A. (1980). Efficient tests for normality, homoscedasticity and
       serial independence of regression residuals. Economics Letters 6(3), 255-259.

    Examples
    --------
    >>> round(rs.jarque_bera([1, 2, 3, 4, 10]).statistic, 4)
    1.0894
    """
    plan = planned(method)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window = 20,
    min_periods: int | None = None,
    method: FiniteMethod = "asymptotic",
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
    """`rollstat.jarque_bera` of every trailing window.

    Parameters
    ----------
    x, method
        As in `rollstat.jarque_bera`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.jarque_bera : When to use it, and its formula.
    rollstat.stream.JarqueBera : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.jarque_bera([1, 2, 3, 4, 10, 5], window=5).statistic[-2:].round(3)
    array([1.089, 0.923])
    """
    plan = planned(method)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class JarqueBera(Stream):
    """`rollstat.jarque_bera` of the latest window.

    Parameters
    ----------
    method
        As in `rollstat.jarque_bera`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.jarque_bera : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.JarqueBera(window=5)
    >>> _ = live.extend([1, 2, 3, 4, 10])
    >>> round(live.skewness, 3)
    1.138
    """

    __slots__ = ()
    skewness, excess_kurtosis = Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window = 20,
        min_periods: int | None = None,
        method: FiniteMethod = "asymptotic",
        capacity: int | None = None,
    ) -> None:
        plan = planned(method)
        self._begin(plan, window, min_periods, capacity)


TEST = register("jarque_bera", planned, in_words, whole, rolling, JarqueBera, ONE, MomentKernel,
                MomentSummary, row_tracker=MomentTracker, cost=3, readings=("", ""))  # fmt: skip
