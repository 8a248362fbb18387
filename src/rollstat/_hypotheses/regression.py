"""The test of a least-squares slope or intercept."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import Alternative, Coefficient, Duplicates, NanPolicy, Robust, Window
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import LaggedKernel, with_comoments
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.regression.regression import LineSummary, RobustRegressionKernel
from rollstat._inference import intervals, sized
from rollstat._inference.outcome import Outcome
from rollstat._inputs.series import TWO
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


def of_coefficient(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    estimate = outcome.detail(outcome.plan.options["coefficient"])
    critical = outcome.plan.null.critical(outcome, alpha)
    return intervals.around(outcome, estimate, outcome.detail("stderr"), critical)


def _robust_interval(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    options = outcome.plan.options
    estimate, stderr = outcome.detail(options["coefficient"]), outcome.detail("stderr")
    return intervals.by_inversion(outcome, alpha, estimate, stderr, options["beta0"])


@CachedPlanner
def planned(
    coefficient: Any,
    beta0: Any,
    alternative: Any,
    robust: Any = False,
    lookahead: Any = 1,
    lags: Any = None,
) -> Plan:
    lookahead = robustness.with_lags(robust, lookahead, lags)
    of_intercept = bool(checks.choice("coefficient", coefficient, ("slope", "intercept")))
    beta0, side = checks.real("beta0", beta0), checks.side(alternative)
    asked = robustness.checked(robust, lookahead, ("hc3", "newey-west"))
    setup = Setup(side, beta0, moments="pair")
    setup = with_comoments(setup, "regression", of_intercept=of_intercept)
    options = {"coefficient": coefficient, "beta0": beta0, "alternative": alternative} | asked
    if asked:
        return robustness.plan(TEST, options, setup, RobustRegressionKernel, _robust_interval)
    null = sized.CountedStudent(lambda n: n - 2, 3, is_exact=True)
    return Plan("regression", options, setup, null, of_coefficient)


def in_words(plan: Plan) -> wording.Wording:
    tested = plan.options["coefficient"]
    return wording.about(
        "A test of a least-squares line",
        f"The {tested}",
        plan.options["beta0"],
        plan.side,
        tested,
        wording.of_dependence(plan.options),
    )


def whole(
    x: Any,
    y: Any,
    *,
    coefficient: Coefficient = "slope",
    beta0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: Robust = False,
    lookahead: int = 1,
    lags: int | None = None,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The t-test of the slope, or the intercept, of the least-squares line of ``x`` on ``y``.

    Use it for a stock's beta to the market, or its alpha. The dependent series comes first, as in
    statsmodels. Give ``robust=True`` for real returns, on which the classical test finds a false
    beta in up to one window in five. Do not use it on levels that wander. Nor is it for
    predicting returns from a persistent series, where Stambaugh's bias makes even the robust test
    reject a true null one time in five.

    Parameters
    ----------
    x
        The dependent series.
    y
        The regressor: shaped like x, or one for every series of x.
    coefficient
        Whether the "slope" or the "intercept" is tested.
    beta0
        The tested coefficient under the null.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    robust
        Allow for autocorrelation and changing volatility. "hc3" and "newey-west" are the usual
        sandwich estimators, which reject too often in short windows.
    lookahead
        With ``robust``, how many steps each value sums, where those sums overlap.
    lags
        For ``robust="newey-west"``, how many autocorrelations count. By default they are those of
        the overlap, and where there is none that is a warning.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``slope``, ``intercept``, ``stderr``.

    See Also
    --------
    rollstat.factor_regression : Takes several regressors.
    rollstat.engle_granger : Is for levels.
    rollstat.predictive_regression : Allows for that bias, and for overlapping sums.
    rollstat.rolling.regression : The same for every trailing window.
    rollstat.stream.Regression : The same a tick at a time.

    Notes
    -----
    The line is ``x = intercept + slope * y``. For the chosen coefficient the statistic is::

        t = (estimate - beta0) / stderr

    It is read against Student's t on ``n - 2`` degrees of freedom. The classical standard error
    assumes a steady variance. A flat ``x`` has a slope of zero and no statistic, and a flat ``y``
    has neither.

    With ``robust=True`` the standard error is that of the cosine method [1]_, which
    `rollstat.sample` describes. A row's score ``u`` is its weight in the coefficient, times its
    residual, over one less its leverage, and ``stderr**2`` is at least ``sum(u**2)``. With a
    ``lookahead``, the residuals are those under the null, and there is no such floor. A leverage
    within ``1e-200`` of 1 gives NaN, unless that row has no weight in the coefficient.

    ``robust="hc3"`` [2]_ and ``"newey-west"`` [3]_ give the statistics of statsmodels'
    ``cov_type="HC3"`` and ``"HAC"``. They are read against Student's t on the residuals' degrees
    of freedom.

    References
    ----------
    .. [1] Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference:
       recommendations for practice. Journal of Business and Economic Statistics 36(4), 541-559.
    .. [2] MacKinnon, J. G. and White, H. (1985). Some heteroskedasticity-consistent covariance
       matrix estimators with improved finite sample properties. Journal of Econometrics 29(3),
       305-325.
    .. [3] Newey, W. K. and West, K. D. (1987). A simple, positive semi-definite, heteroskedasticity
       and autocorrelation consistent covariance matrix. Econometrica 55(3), 703-708.

    Examples
    --------
    >>> line = rs.regression([3, 5, 6, 10], [1, 2, 3, 4])
    >>> round(line.slope, 2), round(line.pvalue, 3)
    (2.2, 0.035)
    """
    plan = planned(coefficient, beta0, alternative, robust, lookahead, lags)
    robustness.warn_without_lags(robust, lookahead, lags)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    coefficient: Coefficient = "slope",
    beta0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: Robust = False,
    lookahead: int = 1,
    lags: int | None = None,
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
    """`rollstat.regression` of every trailing window.

    Parameters
    ----------
    x, y, coefficient, beta0, alternative, robust, lookahead, lags
        As in `rollstat.regression`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.regression : When to use it, and its formula.
    rollstat.stream.Regression : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.regression([3, 5, 6, 10], [1, 2, 3, 4], window=3, details=True).slope
    array([nan, nan, 1.5, 2.5])
    """
    plan = planned(coefficient, beta0, alternative, robust, lookahead, lags)
    robustness.warn_without_lags(robust, lookahead, lags)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class Regression(Stream):
    """`rollstat.regression` of the latest window.

    Parameters
    ----------
    coefficient, beta0, alternative, robust, lookahead, lags
        As in `rollstat.regression`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.regression : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.Regression(window=4)
    >>> _ = live.extend([3, 5, 6, 10], [1, 2, 3, 4])
    >>> round(live.slope, 3)
    2.2
    """

    __slots__ = ()
    slope, intercept, stderr = Detail(), Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        coefficient: Coefficient = "slope",
        beta0: float = 0.0,
        alternative: Alternative = "two-sided",
        robust: Robust = False,
        lookahead: int = 1,
        lags: int | None = None,
        capacity: int | None = None,
    ) -> None:
        plan = planned(coefficient, beta0, alternative, robust, lookahead, lags)
        robustness.warn_without_lags(robust, lookahead, lags)
        self._begin(plan, window, min_periods, capacity)


TEST = register("regression", planned, in_words, whole, rolling, Regression, TWO, LaggedKernel,
                LineSummary, cost=8)  # fmt: skip
