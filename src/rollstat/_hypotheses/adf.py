"""The augmented Dickey-Fuller test of a unit root."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import (
    Duplicates,
    FiniteMethod,
    Lags,
    NanPolicy,
    Trend,
    Window,
)
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import LaggedKernel, LaggedTracker, with_comoments
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._inputs.series import ONE
from rollstat._plans import unit_roots, wording
from rollstat._plans.catalogue import Noise, register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Derived, Detail, Stream


@CachedPlanner
def planned(lags: Any, max_lags: Any, trend: Any, method: Any = "asymptotic") -> Plan:
    options, search = unit_roots.lag_search(lags, max_lags)
    trends = checks.choice("trend", trend, ("n", "c", "ct"))
    setup = with_comoments(Setup(checks.Side.LESS), "adf", trends=trends, **search)
    options["trend"] = trend
    return unit_roots.plan("adf", options, setup, method, trend)


def in_words(plan: Plan) -> wording.Wording:
    centre = {"c": "a mean", "ct": "a trend", "n": "zero"}[plan.options["trend"]]
    estimates = {"coefficient": "The coefficient of the level", "lags_used": "The number of lags"}
    null, other = "The series wanders: it has a unit root.", f"It reverts to {centre}."
    return wording.Wording(
        "The augmented Dickey-Fuller test",
        null,
        other,
        estimates,
        wording.of_unit_root(plan.options),
    )


def whole(
    x: Any,
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    trend: Trend = "c",
    method: FiniteMethod = "asymptotic",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The augmented Dickey-Fuller test that the levels ``x`` have a unit root.

    Use it to ask whether a level, such as a log price or a spread, returns to its mean. A very
    negative statistic, and so a small p-value, says that it does. Give ``method="finite"`` below
    some hundreds of values, and when screening. Do not use it on returns, which always revert. It
    has little power in short samples, so a large p-value does not show a unit root.

    Parameters
    ----------
    x
        Levels, such as log prices.
    lags
        How many earlier changes to regress on, or "aic" or "bic" to choose that way.
    max_lags
        The most lags that a criterion tries; by default 12 * (n / 100) ** 0.25.
    trend
        A constant ("c"), time as well ("ct"), or neither ("n").
    method
        "asymptotic" p-values are MacKinnon's, which are too small in short windows. "finite" ones
        hold at the actual length and choice of lags, and take a second or two on first use.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``coefficient``, ``lags_used``, and ``half_life``.
        That is the values in which a departure halves, ``-log(2) / log(abs(1 + coefficient))``, or
        infinite if it does not shrink. It ignores the lags, and is too short in a short sample.

    See Also
    --------
    rollstat.engle_granger : Asks the same of the spread between two series.
    rollstat.variance_ratio : Asks a like question of returns.
    rollstat.rolling.adf : The same for every trailing window.
    rollstat.stream.ADF : The same a tick at a time.

    Notes
    -----
    The statistic [1]_ is the t of ``coefficient`` in this regression, where ``d[t] = x[t] -
    x[t-1]``::

        d[t] = trend + coefficient * x[t-1] + b[1] * d[t-1] + ... + b[lags] * d[t-lags]

    "aic" and "bic" compare every order up to ``max_lags``, which may be at most 250, on the same
    rows. These are the numbers of statsmodels' ``adfuller``, but for fits that have no answer:

    - A sample allows at most ``n // 2 - 1`` lags, less one for each term of the trend. More
      ``lags`` give NaN, and a larger ``max_lags`` is lowered.
    - A singular regression is NaN. A search passes over such orders, and over one that fits every
      row.

    The asymptotic p-values [2]_ are fitted down to ``1e-4``. Below that they serve only for
    ranking, and past a statistic of about -19 (-16 with "ct") they are zero. In short samples, and
    after a search, they are too small well before that. The finite ones are simulated on Gaussian
    random walks.

    References
    ----------
    .. [1] Dickey, D. A. and Fuller, W. A. (1979). Distribution of the estimators for autoregressive
       time series with a unit root. Journal of the American Statistical Association 74(366),
       427-431.
    .. [2] MacKinnon, J. G. (1994). Approximate asymptotic distribution functions for unit-root and
       cointegration tests. Journal of Business and Economic Statistics 12, 167-176.

    Examples
    --------
    >>> levels = [0.0, 1.2, 0.3, 1.9, 0.4, 1.1, -0.2, 1.6, 0.5, 0.9]
    >>> round(rs.adf(levels, lags=0).statistic, 3)
    -7.615
    """
    plan = planned(lags, max_lags, trend, method)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    lags: Lags = "aic",
    max_lags: int | None = None,
    trend: Trend = "c",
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
    """`rollstat.adf` of every trailing window.

    Parameters
    ----------
    x, lags, max_lags, trend, method
        As in `rollstat.adf`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.adf : When to use it, and its formula.
    rollstat.stream.ADF : The same a tick at a time.

    Examples
    --------
    >>> levels = [0.0, 1.2, 0.3, 1.9, 0.4, 1.1, -0.2, 1.6, 0.5, 0.9]
    >>> rs.rolling.adf(levels, window=9, lags=0).statistic[-2:].round(2)
    array([-7.08, -6.77])
    """
    plan = planned(lags, max_lags, trend, method)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class ADF(Stream):
    """`rollstat.adf` of the latest window.

    Parameters
    ----------
    lags, max_lags, trend, method
        As in `rollstat.adf`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.adf : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.ADF(window=9, lags=0)
    >>> _ = live.extend([0.0, 1.2, 0.3, 1.9, 0.4, 1.1, -0.2, 1.6, 0.5, 0.9])
    >>> round(live.statistic, 3)
    -6.771
    """

    __slots__ = ()
    coefficient, lags_used = Detail(), Detail()
    half_life = Derived(unit_roots.half_life)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        lags: Lags = "aic",
        max_lags: int | None = None,
        trend: Trend = "c",
        method: FiniteMethod = "asymptotic",
        capacity: int | None = None,
    ) -> None:
        plan = planned(lags, max_lags, trend, method)
        self._begin(plan, window, min_periods, capacity)


TEST = register("adf", planned, in_words, whole, rolling, ADF, ONE, LaggedKernel, LaggedTracker,
                ordered=True, cost=100, sweep=20, noise=Noise.WALKS,
                readings=("stationary", ""))  # fmt: skip
