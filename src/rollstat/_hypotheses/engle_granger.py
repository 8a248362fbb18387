"""Engle and Granger's test of cointegration."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import (
    Duplicates,
    FiniteMethod,
    Lags,
    NanPolicy,
    Window,
)
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import LaggedKernel, LaggedTracker, with_comoments
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._inputs.series import TWO
from rollstat._plans import unit_roots, wording
from rollstat._plans.catalogue import Noise, register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Derived, Detail, Stream


@CachedPlanner
def planned(lags: Any, max_lags: Any, method: Any = "asymptotic") -> Plan:
    options, search = unit_roots.lag_search(lags, max_lags)
    setup = with_comoments(Setup(checks.Side.LESS), "engle_granger", **search)
    return unit_roots.plan("engle_granger", options, setup, method, "residuals")


def in_words(plan: Plan) -> wording.Wording:
    estimates = {"slope": "The slope of x on y", "lags_used": "The number of lags"}
    null, other = "The two series wander apart.", "They are cointegrated: their spread reverts."
    assumptions = f"Neither series reverts by itself. {wording.of_unit_root(plan.options)}"
    return wording.Wording("The Engle-Granger test", null, other, estimates, assumptions)


def whole(
    x: Any,
    y: Any,
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    method: FiniteMethod = "asymptotic",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Engle and Granger's test that the levels ``x`` and ``y`` are not cointegrated.

    Use it to ask whether two wandering levels, such as log prices, stay together. A small p-value
    says that their spread reverts. Give ``method="finite"`` when screening pairs. Check each series
    with `rollstat.adf` first, since one that reverts by itself seems cointegrated with anything.

    Parameters
    ----------
    x
        The series to test.
    y
        The second series: shaped like x, or one to go with each series of x.
    lags
        How many earlier changes to regress on, or "aic" or "bic" to choose that way.
    max_lags
        The most lags that a criterion tries; by default 12 * (n / 100) ** 0.25.
    method
        "asymptotic" p-values are MacKinnon's, which are too small in short windows. "finite" ones
        hold at the actual length and choice of lags, and take a second or two on first use.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``slope``, ``intercept``, ``coefficient``, ``lags_used``, and the spread's
        ``half_life``, as in `rollstat.adf`.

    See Also
    --------
    rollstat.adf : Tests one series, and describes the lags and the p-values.
    rollstat.scan : With ``pairs=True``, tests every pair of many series.
    rollstat.rolling.engle_granger : The same for every trailing window.
    rollstat.stream.EngleGranger : The same a tick at a time.

    Notes
    -----
    It fits a line by least squares, and applies `rollstat.adf` with no trend to the residuals
    [1]_::

        e = x - intercept - slope * y

    The p-values [2]_ allow for the line having been fitted. These are the numbers of statsmodels'
    ``coint``, with two exceptions. A lag that fits every row is passed over, as in `rollstat.adf`.
    And here the statistic is minus infinity only if the line fits within rounding, while there it
    is so for any ``R**2`` above ``1 - 1.5e-6``, which unrelated counters reach. Swapping ``x`` and
    ``y`` can change the p-value a thousandfold, so choose the order before you look, or allow for
    trying both.

    References
    ----------
    .. [1] Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction:
       representation, estimation, and testing. Econometrica 55(2), 251-276.
    .. [2] MacKinnon, J. G. (1994). Approximate asymptotic distribution functions for unit-root and
       cointegration tests. Journal of Business and Economic Statistics 12, 167-176.

    Examples
    --------
    >>> x, y = [2, 5, 5, 9, 9, 13, 14, 17], range(8)
    >>> round(rs.engle_granger(x, y, lags=0).statistic, 3)
    -7.949
    """
    plan = planned(lags, max_lags, method)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    lags: Lags = "aic",
    max_lags: int | None = None,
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
    """`rollstat.engle_granger` of every trailing window.

    Parameters
    ----------
    x, y, lags, max_lags, method
        As in `rollstat.engle_granger`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.engle_granger : When to use it, and its formula.
    rollstat.stream.EngleGranger : The same a tick at a time.

    Examples
    --------
    >>> x, y = [2, 5, 5, 9, 9, 13, 14, 17], range(8)
    >>> rs.rolling.engle_granger(x, y, window=7, lags=0).statistic[-2:].round(2)
    array([ -8.17, -10.54])
    """
    plan = planned(lags, max_lags, method)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class EngleGranger(Stream):
    """`rollstat.engle_granger` of the latest window.

    Parameters
    ----------
    lags, max_lags, method
        As in `rollstat.engle_granger`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.engle_granger : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.EngleGranger(window=8, lags=0)
    >>> _ = live.extend([2, 5, 5, 9, 9, 13, 14, 17], range(8))
    >>> round(live.statistic, 3)
    -7.949
    """

    __slots__ = ()
    slope, intercept, coefficient, lags_used = Detail(), Detail(), Detail(), Detail()
    half_life = Derived(unit_roots.half_life)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        lags: Lags = "aic",
        max_lags: int | None = None,
        method: FiniteMethod = "asymptotic",
        capacity: int | None = None,
    ) -> None:
        plan = planned(lags, max_lags, method)
        self._begin(plan, window, min_periods, capacity)


TEST = register("engle_granger", planned, in_words, whole, rolling, EngleGranger, TWO, LaggedKernel,
                LaggedTracker, ordered=True, cost=100, sweep=20, noise=Noise.WALKS,
                readings=("cointegrated", ""))  # fmt: skip
