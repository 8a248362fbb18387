"""The t-test of a coefficient in a regression on several factors."""

from functools import partial
from typing import Any

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import Alternative, Duplicates, NanPolicy, Robust, Window
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import ALL_DETAILS, Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.engine.windows.windows import FreshTracker
from rollstat._core.regression.regression import (
    INTERCEPT,
    ClassicalFactorKernel,
    FactorKernel,
    FactorSummary,
)
from rollstat._core.robust.robust import with_robust
from rollstat._inference import intervals
from rollstat._inference.outcome import Outcome
from rollstat._inputs import factor_tables
from rollstat._inputs.factors import FACTORS
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream
from rollstat._tables.grouping import keywords


def _interval(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    estimate, stderr, *_ = outcome.details
    return intervals.by_inversion(outcome, alpha, estimate, stderr, outcome.plan.options["beta0"])


@CachedPlanner
def planned(
    factors: Any,
    coefficient: Any,
    beta0: Any,
    alternative: Any,
    robust: Any = False,
    lookahead: Any = 1,
    lags: Any = None,
) -> Plan:
    """`factors` are only their names, until the plan is `given` their values."""
    lookahead = robustness.with_lags(robust, lookahead, lags)
    names, beta0 = factor_tables.names(factors), checks.real("beta0", beta0)
    terms = factor_tables.terms(names)
    place = factor_tables.place(coefficient, names)
    tested = "intercept" if place == INTERCEPT else names[place]
    options: dict[str, Any] = {"factors": names, "coefficient": tested}
    options |= {"beta0": beta0, "alternative": alternative, "robust": False, "lookahead": 1}
    options |= robustness.checked(robust, lookahead, ("hc3", "newey-west"))
    setup = Setup(checks.side(alternative), beta0, moments="pair")
    setup = with_robust(setup, options["robust"], options["lookahead"])
    null = robustness.student(options, len(terms))
    if not options["robust"]:
        return Plan(TEST.name, options, setup, null, intervals.of_estimate)
    test = TEST._replace(kernel=FactorKernel, tracker=partial(FreshTracker, FactorKernel), cost=200,
                         ordered=options["robust"] != "hc3", kernel_details=ALL_DETAILS,
                         solves_once=False)  # fmt: skip
    return Plan(TEST.name, options, setup, null, _interval, test)


def in_words(plan: Plan) -> wording.Wording:
    tested = plan.options["coefficient"]
    subject = "The intercept" if tested == "intercept" else f"The coefficient of factor {tested!r}"
    return wording.about(
        "A test of a regression on factors",
        subject,
        plan.options["beta0"],
        plan.side,
        "estimate",
        wording.of_dependence(plan.options),
    )


def whole(
    x: Any,
    factors: Any,
    *,
    coefficient: str | int = "intercept",
    beta0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: Robust = False,
    lookahead: int = 1,
    lags: int | None = None,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The t-test of one coefficient in the least-squares fit of ``x`` on several ``factors``.

    Use it for the alpha of many stocks or funds beside shared factors, or for one of their betas.
    Give ``robust=True`` for real returns. Do not use it on levels that wander.

    Parameters
    ----------
    x
        The series to explain, such as the returns of stocks.
    factors
        Up to 32 columns, with a row for each of ``x``. A constant is added.
    coefficient
        "intercept", or a factor's name or position.
    beta0
        Its value under the null.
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
        With the details ``estimate``, ``stderr``, ``r_squared``, and the mappings
        ``coefficients``, ``stderrs``, ``statistics`` and ``pvalues`` from "intercept" and each
        factor's name. The tested coefficient is held against ``beta0``, and the others against 0.

    See Also
    --------
    rollstat.regression : Takes one regressor, and describes the robust standard errors.
    rollstat.scan : Adjusts for the number of series.
    rollstat.rolling.factor_regression : The same for every trailing window.
    rollstat.stream.FactorRegression : The same a tick at a time.

    Notes
    -----
    Each series is fitted on a constant and the ``k`` factors, as by statsmodels' ``OLS``. The
    statistic is::

        t = (estimate - beta0) / stderr

    It is read against Student's t on ``n - k - 1`` degrees of freedom. The robust forms [1]_ [2]_
    are those of `rollstat.regression`, except that a leverage within ``1e-20`` of 1 gives NaN.
    A row with a dummy of its own is fitted exactly, and only the dummy's coefficient then has none.

    - ``factors`` must have the labels of ``x``, if both have any. In `rollstat.scan` it is an
      option of the test, and for `rollstat.alarm_level` their number will do. Polars expressions
      are not accepted.
    - A row with a gap in ``x`` or in any factor is missing, for that series only. Neighbouring
      series with the same gaps share their work, so one with gaps of its own takes several times as
      long.
    - Factors that are constant, or collinear within rounding, give NaN. Where that is so of all
      the rows, a warning names the factor.
    - Tables show the mappings as columns such as ``coefficient_market`` and ``stderr_intercept``.
      Each takes a pass of its own, so in rolling leave out ``details=True`` if one test is all you
      need.

    References
    ----------
    .. [1] Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference:
       recommendations for practice. Journal of Business and Economic Statistics 36(4), 541-559.
    .. [2] MacKinnon, J. G. and White, H. (1985). Some heteroskedasticity-consistent covariance
       matrix estimators with improved finite sample properties. Journal of Econometrics 29(3),
       305-325.

    Examples
    --------
    >>> import pandas as pd
    >>> factors = pd.DataFrame({"market": [0, 1, 2, 3, 4], "size": [1, 0, 2, 1, 5]})
    >>> result = rs.factor_regression(pd.Series([1, 3, 4, 7, 6]), factors)
    >>> {name: round(value, 1) for name, value in result.coefficients.items()}
    {'intercept': 1.4, 'market': 2.0, 'size': -0.7}
    """
    table = factor_tables.table_of(x, factors, axis)
    plan = planned(table.names, coefficient, beta0, alternative, robust, lookahead, lags)
    plan = plan.given(factors=table)
    robustness.warn_without_lags(robust, lookahead, lags)
    return dispatch.sample(plan, x, plan.inputs.second_series, axis, nan_policy, workers)


def rolling(
    x: Any,
    factors: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    coefficient: str | int = "intercept",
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
    """`rollstat.factor_regression` of every trailing window.

    Parameters
    ----------
    x, coefficient, beta0, alternative, robust, lookahead, lags
        As in `rollstat.factor_regression`.
    factors
        Likewise; or in a long table, the names of its columns that hold them.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.factor_regression : When to use it, and its formula.
    rollstat.stream.FactorRegression : The same a tick at a time.

    Examples
    --------
    >>> factors = [[0, 1], [1, 0], [2, 2], [3, 1], [4, 5]]
    >>> rs.rolling.factor_regression([1, 3, 4, 7, 6], factors, window=4).n
    array([1, 2, 3, 4, 4])
    """
    keys = keywords.checked(by, value, order_by, duplicates)
    table = factor_tables.table_of(x, factors, axis, keys)
    plan = planned(table.names, coefficient, beta0, alternative, robust, lookahead, lags)
    plan = plan.given(factors=table)
    robustness.warn_without_lags(robust, lookahead, lags)
    return dispatch.rolling(plan, x, plan.inputs.second_series, window, min_periods, axis, workers,
                            details, by, value, order_by, duplicates, times, at)  # fmt: skip


class FactorRegression(Stream):
    """`rollstat.factor_regression` of the latest window. A tick is ``update(x, row)``.

    Parameters
    ----------
    factors
        Their names, or how many there are.
    coefficient, beta0, alternative, robust, lookahead, lags
        As in `rollstat.factor_regression`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.factor_regression : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.FactorRegression(5, factors=["market", "size"], coefficient="market")
    >>> _ = live.extend([1, 3, 4, 7], [[0, 1], [1, 0], [2, 2], [3, 1]])
    >>> _ = live.update(6, [4, 5])
    >>> round(live.coefficients["market"])
    2
    """

    __slots__ = ()
    estimate, stderr, r_squared = Detail(), Detail(), Detail()

    def __init__(
        self,
        window: Window,
        *,
        factors: Any,
        min_periods: int | None = None,
        coefficient: str | int = "intercept",
        beta0: float = 0.0,
        alternative: Alternative = "two-sided",
        robust: Robust = False,
        lookahead: int = 1,
        lags: int | None = None,
        capacity: int | None = None,
    ) -> None:
        plan = planned(factors, coefficient, beta0, alternative, robust, lookahead, lags)
        robustness.warn_without_lags(robust, lookahead, lags)
        self._begin(plan, window, min_periods, capacity)

    @property
    def coefficients(self) -> dict[Any, float]:
        """A mapping from "intercept" and each factor's name to its estimate in the present
        window."""
        return self.result().coefficients

    @property
    def stderrs(self) -> dict[Any, float]:
        """A mapping from "intercept" and each factor's name to its standard error."""
        return self.result().stderrs

    @property
    def statistics(self) -> dict[Any, float]:
        """A mapping from "intercept" and each factor's name to its t."""
        return self.result().statistics

    @property
    def pvalues(self) -> dict[Any, float]:
        """A mapping from "intercept" and each factor's name to its p-value."""
        return self.result().pvalues


TEST = register("factor_regression", planned, in_words, whole, rolling, FactorRegression, FACTORS,
                ClassicalFactorKernel, FactorSummary, cost=20, sweep=20,
                solves_once=True)  # fmt: skip
