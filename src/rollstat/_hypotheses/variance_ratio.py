"""Lo and MacKinlay's variance-ratio test."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import MOST_LAGS, Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import LaggedKernel, LaggedTracker, with_comoments
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._inference import standard
from rollstat._inputs.series import ONE
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(period: Any, robust: Any, alternative: Any) -> Plan:
    period, robust = checks.integer("period", period, 2, MOST_LAGS), checks.flag("robust", robust)
    side = checks.side(alternative)
    setup = with_comoments(Setup(side), "variance_ratio", lags=period, robust=robust)
    options = {"period": period, "robust": robust, "alternative": alternative}
    return Plan("variance_ratio", options, setup, standard.NORMAL)


def in_words(plan: Plan) -> wording.Wording:
    volatility = (
        "Changing volatility is allowed for"
        if plan.options["robust"]
        else "Their variance is steady"
    )
    assumptions = f"The values are returns, and there are at least about 100. {volatility}."
    subject = f"The variance ratio over {plan.options['period']} steps"
    return wording.about(
        "Lo and MacKinlay's test of a random walk", subject, 1, plan.side, "ratio", assumptions
    )


def whole(
    x: Any,
    *,
    period: int = 2,
    robust: bool = True,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Lo and MacKinlay's test that the returns ``x`` are those of a random walk.

    Use it to ask whether returns trend or revert over ``period`` steps. A ratio above 1 means
    trends, and below 1 reversion. Give it returns and not levels, unlike arch's ``VarianceRatio``.
    It rejects somewhat too often below about 100 values.

    Parameters
    ----------
    x
        Returns, or other changes. Not levels.
    period
        How many returns make up a long one.
    robust
        Whether to allow for changing volatility.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the detail ``ratio``.

    See Also
    --------
    rollstat.ljung_box : Finds autocorrelation of either sign at several lags.
    rollstat.adf : Asks a like question of levels.
    rollstat.rolling.variance_ratio : The same for every trailing window.
    rollstat.stream.VarianceRatio : The same a tick at a time.

    Notes
    -----
    With ``q`` the period, ``ratio`` is the variance of the overlapping sums of ``q`` returns over
    ``q`` times that of single ones, both without bias [1]_. The statistic is read against the
    normal::

        z = (ratio - 1) / sqrt(V)
        V = 2 * (2 * q - 1) * (q - 1) / (3 * q * n)            with robust=False
        V = sum((2 * (q - j) / q)**2 * delta[j], j = 1 .. q-1)  with robust=True

    Here ``delta[j]`` is ``sum(e[t]**2 * e[t-j]**2) / sum(e**2)**2``, of the centred returns ``e``.
    It needs ``n > q``, and the period may be at most 1,000.

    References
    ----------
    .. [1] Lo, A. W. and MacKinlay, A. C. (1988). Stock market prices do not follow random walks:
       evidence from a simple specification test. Review of Financial Studies 1(1), 41-66.

    Examples
    --------
    >>> round(rs.variance_ratio([1, -1, 2, -2, 1, 0, -1, 2]).ratio, 3)
    0.247
    """
    plan = planned(period, robust, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    period: int = 2,
    robust: bool = True,
    alternative: Alternative = "two-sided",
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
    """`rollstat.variance_ratio` of every trailing window.

    Parameters
    ----------
    x, period, robust, alternative
        As in `rollstat.variance_ratio`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.variance_ratio : When to use it, and its formula.
    rollstat.stream.VarianceRatio : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.variance_ratio([1, -1, 2, -2, 1, 0, -1, 2], window=7).statistic[-2:].round(2)
    array([-1.84, -2.15])
    """
    plan = planned(period, robust, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class VarianceRatio(Stream):
    """`rollstat.variance_ratio` of the latest window.

    Parameters
    ----------
    period, robust, alternative
        As in `rollstat.variance_ratio`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.variance_ratio : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.VarianceRatio(window=8)
    >>> _ = live.extend([1, -1, 2, -2, 1, 0, -1, 2])
    >>> round(live.ratio, 3)
    0.247
    """

    __slots__ = ()
    ratio = Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        period: int = 2,
        robust: bool = True,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(period, robust, alternative)
        self._begin(plan, window, min_periods, capacity)


TEST = register("variance_ratio", planned, in_words, whole, rolling, VarianceRatio, ONE,
                LaggedKernel, LaggedTracker, ordered=True, cost=15, sweep=5,
                readings=("reverting", "trending"))  # fmt: skip
