"""The Mann-Kendall test of a trend, with Sen's slope."""

from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import cosine_count
from rollstat._core.engine.arrays.arrays import MOMENT_DETAILS, Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.ranks.ranks import SlopeJob, TrendKernel, TrendTracker
from rollstat._core.robust.robust import RobustTrendKernel
from rollstat._inference import sized, standard
from rollstat._inference.outcome import Outcome
from rollstat._inputs.series import ONE
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Derived, Detail, Stream


def _sen_slope(outcome: Outcome) -> Floats:
    slopes: Floats = SlopeJob(outcome).solve(outcome.workers)[0]
    return slopes


def _slope_interval(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    plan, is_undefined = outcome.plan, np.isnan(outcome.statistic)
    critical = np.where(is_undefined, np.nan, (plan.side or 1) * plan.null.critical(outcome, alpha))
    low, high = SlopeJob(outcome, critical, plan.options["robust"]).solve(outcome.workers)
    if plan.side:
        (low if plan.side < 0 else high)[~is_undefined] = plan.side * np.inf
    return low, high


@CachedPlanner
def planned(robust: Any, alternative: Any) -> Plan:
    options = {"robust": checks.flag("robust", robust), "alternative": alternative}
    setup = Setup(checks.side(alternative))
    if not robust:
        return Plan(TEST.name, options, setup, standard.NORMAL, _slope_interval)
    null = sized.CountedStudent(lambda n: cosine_count(n, 1), 3, is_exact=False)
    return robustness.plan(TEST, options, setup, RobustTrendKernel, _slope_interval, null)


def in_words(plan: Plan) -> wording.Wording:
    assumptions = (
        "Any dependence is short beside the sample. A series that wanders still seems to trend."
        if plan.options["robust"]
        else "The values are independent. Metrics and climate are seldom so: give robust=True."
    )
    subject = "The median slope per row"
    return wording.about("The Mann-Kendall test", subject, 0, plan.side, "slope", assumptions)


def whole(
    x: Any,
    *,
    robust: bool = False,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Mann-Kendall test of whether a series tends to rise or fall, with Sen's slope.

    Use it for a slow leak or a warming climate. It goes by ranks, so spikes and the shape of the
    trend hardly matter. Give ``robust=True`` for real series: the classical test finds a trend in
    a quarter of those with an autocorrelation of 0.5. Take out any seasonal cycle first.

    Parameters
    ----------
    x
        The series, in order of time.
    robust
        Allow for autocorrelation.
    alternative
        Which trends count: "two-sided", "less" for a fall, or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``tau``, ``slope``. Its confidence interval is for the slope.

    See Also
    --------
    rollstat.changes : Finds steps, which this test also takes for a trend.
    rollstat.rolling.mann_kendall : The same for every trailing window.
    rollstat.stream.MannKendall : The same a tick at a time.

    Notes
    -----
    ``S`` sums the sign of each value less each earlier one [1]_, and ``tau`` is ``S`` over the
    number of pairs. With groups of ``t`` equal values::

        V = (n * (n - 1) * (2 * n + 5) - sum(t * (t - 1) * (2 * t + 5))) / 18
        z = (S - sign(S)) / sqrt(V)

    It is read against the normal distribution, as in ``pymannkendall.original_test``. Fewer than
    three values, or equal ones, give NaN.

    ``slope`` is the median of the slopes between all pairs, per row [2]_, so a gap keeps its place
    in time. The interval is that of ``scipy.stats.theilslopes``. Both are found only when they are
    read, in memory that goes with ``n``.

    With ``robust=True``, the doubled ranks are projected on one more cosine than `rollstat.sample`
    describes. What lies along a straight trend is left out, and the mean square of the rest is
    their long-run variance ``L``. It is at least a quarter of their variance. Then
    ``V = L * (n - 1) * (2 * n + 5) / (6 * (n + 1))``, and the statistic is read against Student's
    t. The interval takes ``L`` from the ranks of the values less their slope.

    References
    ----------
    .. [1] Mann, H. B. (1945). Nonparametric tests against trend. Econometrica 13(3), 245-259.
    .. [2] Sen, P. K. (1968). Estimates of the regression coefficient based on Kendall's tau.
       Journal of the American Statistical Association 63(324), 1379-1389.

    Examples
    --------
    >>> leak = rs.mann_kendall([10, 12, 11, 900, 14, 15, 17, 17, 18])
    >>> round(leak.pvalue, 3), leak.slope
    (0.021, 1.0)
    """
    return dispatch.sample(planned(robust, alternative), x, None, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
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
    """`rollstat.mann_kendall` of every trailing window.

    Parameters
    ----------
    x, robust, alternative
        As in `rollstat.mann_kendall`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.mann_kendall : When to use it, and its formula.
    rollstat.stream.MannKendall : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.mann_kendall([1, 2, 4, 3, 2], window=3, details=True).slope
    array([ nan,  nan,  1.5,  0.5, -1. ])
    """
    return dispatch.rolling(planned(robust, alternative), x, None, window, min_periods, axis,
                            workers, details, by, value, order_by, duplicates, times,
                            at)  # fmt: skip


class MannKendall(Stream):
    """`rollstat.mann_kendall` of the latest window.

    Parameters
    ----------
    robust, alternative
        As in `rollstat.mann_kendall`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.mann_kendall : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.MannKendall(window=3)
    >>> _ = live.extend([1, 2, 4])
    >>> live.tau, live.slope
    (1.0, 1.5)
    """

    __slots__ = ()
    tau, slope = Detail(), Derived(_sen_slope)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        robust: bool = False,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        self._begin(planned(robust, alternative), window, min_periods, capacity)


TEST = register("mann_kendall", planned, in_words, whole, rolling, MannKendall, ONE, TrendKernel,
                TrendTracker, cost=30, ordered=True, readings=("falling", "rising"),
                kernel_details=MOMENT_DETAILS, keeps_values=True)  # fmt: skip
