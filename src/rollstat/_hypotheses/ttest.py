"""Student's t-test of a mean."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import LaggedKernel, with_overlap
from rollstat._core.engine.arrays.arrays import MOMENT_DETAILS, Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.moments.moments import MomentKernel, MomentSummary, MomentTracker
from rollstat._inference import intervals, standard
from rollstat._inputs.series import PAIRED
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(mu0: Any, alternative: Any, robust: Any = False, lookahead: Any = 1) -> Plan:
    mu0 = checks.real("mu0", mu0)
    setup = Setup(checks.side(alternative), mu0)
    options = {"mu0": mu0, "alternative": alternative}
    if asked := robustness.checked(robust, lookahead):
        setup = with_overlap(setup, "ewc", asked["lookahead"], 1)
        return robustness.plan(TEST, options | asked, setup, LaggedKernel, intervals.of_estimate,
                               kernel_details=MOMENT_DETAILS)  # fmt: skip
    return Plan("ttest", options, setup, standard.STUDENT, intervals.of_estimate)


def in_words(plan: Plan) -> wording.Wording:
    return wording.about(
        "Student's t-test",
        "The mean",
        plan.options["mu0"],
        plan.side,
        "mean",
        wording.of_dependence(plan.options),
    )


def whole(
    x: Any,
    y: Any = None,
    *,
    mu0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: bool = False,
    lookahead: int = 1,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Student's t-test that the mean of ``x`` (or of ``x - y``) is ``mu0``.

    Use it to ask whether an average, such as a mean return, differs from some value. Give
    ``robust=True`` unless the values are independent. Do not use it on levels that wander, such as
    prices, or to compare two separate samples. One outlier can mask a real difference.

    Parameters
    ----------
    x
        The series to test.
    y
        If given, x - y is tested.
    mu0
        The mean under the null.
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
        With the details ``mean``, ``stderr``.

    See Also
    --------
    rollstat.wilcoxon : Resists outliers.
    rollstat.welch : Compares the means of two samples.
    rollstat.shift_test : Asks whether a metric has moved.
    rollstat.rolling.ttest : The same for every trailing window.
    rollstat.stream.TTest : The same a tick at a time.

    Notes
    -----
    With ``s`` the standard deviation on divisor ``n - 1``, the statistic [1]_ is::

        t = (mean - mu0) / (s / sqrt(n))

    It is read against Student's t on ``n - 1`` degrees of freedom, as in SciPy's ``ttest_1samp``,
    or with ``y`` in ``ttest_rel``.

    With ``robust=True`` the standard error is that of the cosine method [2]_, which
    `rollstat.sample` describes, on the scores ``(x - mean) / n``.

    References
    ----------
    .. [1] Student (1908). The probable error of a mean. Biometrika 6(1), 1-25.
    .. [2] Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference:
       recommendations for practice. Journal of Business and Economic Statistics 36(4), 541-559.

    Examples
    --------
    >>> rs.ttest([1, 2, 0, -2, 4])
    Result(ttest, statistic=1, pvalue=0.373901, n=5, mean=1, stderr=1)
    """
    plan = planned(mu0, alternative, robust, lookahead)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window = 30,
    min_periods: int | None = None,
    mu0: float = 0.0,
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
    """`rollstat.ttest` of every trailing window.

    Parameters
    ----------
    x, y, mu0, alternative, robust, lookahead
        As in `rollstat.ttest`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.ttest : When to use it, and its formula.
    rollstat.stream.TTest : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.ttest([3e10, 1, 2, 0, -2, 4], window=5).statistic.round(6)
    array([nan, nan, nan, nan,  1.,  1.])
    """
    plan = planned(mu0, alternative, robust, lookahead)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class TTest(Stream):
    """`rollstat.ttest` of the latest window.

    Parameters
    ----------
    mu0, alternative, robust, lookahead
        As in `rollstat.ttest`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.ttest : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.TTest(window=5)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.pvalue, 3)
    0.374
    """

    __slots__ = ()
    mean, stderr = Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window = 30,
        min_periods: int | None = None,
        mu0: float = 0.0,
        alternative: Alternative = "two-sided",
        robust: bool = False,
        lookahead: int = 1,
        capacity: int | None = None,
    ) -> None:
        plan = planned(mu0, alternative, robust, lookahead)
        self._begin(plan, window, min_periods, capacity)


TEST = register("ttest", planned, in_words, whole, rolling, TTest, PAIRED, MomentKernel,
                MomentSummary, row_tracker=MomentTracker, cost=2)  # fmt: skip
