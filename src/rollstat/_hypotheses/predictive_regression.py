"""The IVX test of whether a persistent series predicts another."""

from functools import partial
from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import LARGEST_SIZE, Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.engine.windows.windows import FreshTracker
from rollstat._core.regression.regression import PredictiveKernel
from rollstat._core.robust.robust import with_robust
from rollstat._core.tails import tails
from rollstat._inference import intervals, standard
from rollstat._inference.outcome import Outcome
from rollstat._inputs.series import TWO
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream

_SPARE_ROWS = 3  # beyond the horizon, which leave three sums


class _OneSided(standard.Null):
    """A normal tail that allows for Stambaugh's bias, by a factor or by a shift."""

    kernel_details = 4

    def details_to_keep(self, count: int, window: int) -> int:
        return count

    def _allowance(self, outcome: Outcome) -> tuple[Floats, Floats]:
        *_, correlation, reversion = outcome.details[: self.kernel_details]
        toward = -outcome.plan.side * correlation
        shift = 1.4 * np.fmax(-toward, 0) / (1 + np.fmax(reversion, 0) / 1.5)
        return 1 + np.fmax(toward, 0), outcome.plan.side * shift

    def pvalue(self, outcome: Outcome) -> Floats:
        factor, shift = self._allowance(outcome)
        job = tails.tail_job(
            tails.NORMAL_TAIL, outcome.plan.side, outcome.statistic + shift, 0, None
        )
        job.finish(outcome.workers, 5 * shift.size)
        return np.minimum(job.out * factor, 1)

    def critical(self, outcome: Outcome, alpha: float) -> Floats:
        factor, shift = self._allowance(outcome)
        job = tails.QuantileJob(alpha / factor, upper=True)
        job.finish(outcome.workers, 20 * shift.size)
        return np.where(np.isnan(outcome.statistic), np.nan, outcome.plan.side * job.out - shift)


def _check_window(plan: Plan, window: Any) -> None:
    if isinstance(window, int) and window < (horizon := plan.options["horizon"]) + _SPARE_ROWS:
        raise ValueError(
            f"window must be at least {_SPARE_ROWS} rows longer than the horizon of {horizon}, as "
            f"it holds the values that are summed too; got {window}"
        )


@CachedPlanner
def planned(horizon: Any, robust: Any, alternative: Any) -> Plan:
    horizon = min(checks.integer("horizon", horizon, 1), LARGEST_SIZE)
    robust, side = checks.flag("robust", robust), checks.side(alternative)
    setup = with_robust(Setup(side, moments="pair"), robust and "hc3", horizon)
    options = {"horizon": horizon, "robust": robust, "alternative": alternative}
    null, rule = _OneSided() if side else standard.NORMAL, _check_window if horizon > 1 else None
    return Plan(TEST.name, options, setup, null, intervals.of_estimate, window_rule=rule)


def in_words(plan: Plan) -> wording.Wording:
    horizon = plan.options["horizon"]
    predicted = "the next x" if horizon == 1 else f"the sum of the next {horizon} values of x"
    assumptions = "The shocks to x are unrelated over time, and y may be as persistent as a walk. "
    assumptions += (
        "Changing volatility is allowed for."
        if plan.options["robust"]
        else "Their variance is steady: for returns, give robust=True."
    )
    title = f"The IVX test of whether y predicts {predicted}"
    return wording.about(title, "The slope", 0, plan.side, "slope", assumptions)


def whole(
    x: Any,
    y: Any,
    *,
    horizon: int = 1,
    robust: bool = False,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The IVX test of whether ``y`` now predicts the sum of the next ``horizon`` values of ``x``.

    Use it to ask whether a yield, a ratio or another slow series predicts returns. There an
    ordinary regression finds too much, robust or not, because the predictor is persistent and its
    shocks move with the returns: Stambaugh's bias [1]_. Give both series as one-period values on
    the same dates. The test aligns and sums them itself, so no window looks ahead.

    Parameters
    ----------
    x
        What is predicted, such as log returns.
    y
        The predictor: shaped like x, or one for every series of x.
    horizon
        How many of the next values of x are summed.
    robust
        Allow for changing volatility.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``slope``, ``stderr``, ``shock_correlation``.

    See Also
    --------
    rollstat.regression : Is for two series of the same time.
    rollstat.rolling.predictive_regression : The same for every trailing window.
    rollstat.stream.PredictiveRegression : The same a tick at a time.

    Notes
    -----
    The test is that of Kostakis, Magdalinos and Stamatogiannis [2]_, with its sign. Pair each of
    the ``n`` later values of x with the y before it. The instrument starts at 0, and is a less
    persistent copy of that y::

        z[t] = (1 - n**-0.95) * z[t - 1] + y[t] - y[t - 1]

    Let ``X``, ``Y`` and ``Z`` be the ``m`` sums of ``horizon`` values of x, y and z, with the first
    two centred. Let ``e`` be the residuals of x on y and a constant, and ``u`` those of y on its
    last value alone. Then::

        slope = sum(X * z) / sum(Y * z)
        V = sum(Z**2 * s) - m * mean(Z)**2 * (mean(e**2) - w_eu**2 / w_uu)
        statistic = slope / stderr,  where stderr = sqrt(V) / abs(sum(Y * z))

    ``s`` is ``mean(e**2)``, or with ``robust`` the last ``e**2`` of each sum. ``w_uu`` is the
    long-run variance of u, and ``w_eu`` the covariance of e with present and later u, by Bartlett's
    weights over ``int(n ** (1 / 3))`` lags. ``shock_correlation`` is that of e and u. The slope is
    for one period: it relates the sums of x to those of y. It needs ``horizon + 3`` rows, and is
    NaN where ``V`` is negative, as the robust one can be in a short sample.

    The two-sided p-value is normal. But a negative correlation ``r`` biases the slope up, and a
    positive one down, so that the paper's one-sided 5% tests reject from 0 to 10%. Toward the bias,
    the normal p-value is multiplied by ``1 + abs(r)``. Away from it, the statistic is first moved
    outward by ``1.4 * abs(r) / (1 + c / 1.5)``. There ``c`` is n times one less the least-squares
    autoregressive coefficient of y, and at least 0. Both allowances were fitted by simulation.

    References
    ----------
    .. [1] Stambaugh, R. F. (1999). Predictive regressions. Journal of Financial Economics 54(3),
       375-421.
    .. [2] Kostakis, A., Magdalinos, T. and Stamatogiannis, M. P. (2015). Robust econometric
       inference for stock return predictability. Review of Financial Studies 28(5), 1506-1553.

    Examples
    --------
    >>> shocks, returns = np.random.default_rng(0).standard_normal((2, 600))
    >>> ratio = shocks.cumsum()
    >>> returns[1:] += 0.1 * ratio[:-1]
    >>> found = rs.predictive_regression(returns, ratio, horizon=12)
    >>> round(found.slope, 1), found.pvalue < 0.001
    (0.1, True)
    """
    return dispatch.sample(planned(horizon, robust, alternative), x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    horizon: int = 1,
    robust: bool = False,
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
    """`rollstat.predictive_regression` of every trailing window.

    Parameters
    ----------
    x, y, horizon, robust, alternative
        As in `rollstat.predictive_regression`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.predictive_regression : When to use it, and its formula.
    rollstat.stream.PredictiveRegression : The same a tick at a time.

    Examples
    --------
    >>> x, y = [0, 2, 7, 4, 9, 6], [1, 3, 2, 4, 3, 5]
    >>> rs.rolling.predictive_regression(x, y, window=5, details=True).slope.round(1)
    array([nan, nan, nan, nan, 2.5, 2.5])
    """
    plan = planned(horizon, robust, alternative)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class PredictiveRegression(Stream):
    """`rollstat.predictive_regression` of the latest window.

    Parameters
    ----------
    horizon, robust, alternative
        As in `rollstat.predictive_regression`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.predictive_regression : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.PredictiveRegression(window=5)
    >>> _ = live.extend([0, 2, 7, 4, 9], [1, 3, 2, 4, 3])
    >>> round(live.slope, 1)
    2.5
    """

    __slots__ = ()
    slope, stderr, shock_correlation = Detail(), Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        horizon: int = 1,
        robust: bool = False,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        self._begin(planned(horizon, robust, alternative), window, min_periods, capacity)


TEST = register("predictive_regression", planned, in_words, whole, rolling, PredictiveRegression,
                TWO, PredictiveKernel, partial(FreshTracker, PredictiveKernel), cost=200,
                ordered=True, sweep=30)  # fmt: skip
