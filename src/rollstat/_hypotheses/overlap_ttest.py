"""The test of a mean of overlapping sums."""

from functools import partial
from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import (
    LARGEST_SIZE,
    Alternative,
    Duplicates,
    NanPolicy,
    OverlapMethod,
    Window,
)
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import OVERLAP_METHODS, LaggedKernel, with_overlap
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.engine.windows.windows import FreshTracker
from rollstat._core.overlap.overlap import OverlapKernel, OverlapTracker
from rollstat._inference import intervals, sized, standard
from rollstat._inputs.series import ONE
from rollstat._plans import wording
from rollstat._plans.catalogue import Noise, register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(lookahead: Any, mu0: Any, ddof: Any, method: Any, alternative: Any) -> Plan:
    lookahead = min(checks.integer("lookahead", lookahead, 1), LARGEST_SIZE)
    ddof = min(checks.integer("ddof", ddof, 0), LARGEST_SIZE)
    mu0 = checks.real("mu0", mu0)
    checks.choice("method", method, [*OVERLAP_METHODS])
    side = checks.side(alternative)
    setup = with_overlap(Setup(side, mu0), method, lookahead, ddof)
    options = {"lookahead": lookahead, "mu0": mu0, "ddof": ddof, "method": method}
    options["alternative"] = alternative
    null: standard.Null = standard.NORMAL
    test = None
    if method == "ewc":
        null = sized.of_cosines(lookahead)
        test = TEST._replace(
            kernel=LaggedKernel, tracker=partial(FreshTracker, LaggedKernel), sweep=10
        )
    return Plan("overlap_ttest", options, setup, null, intervals.of_estimate, test)


def in_words(plan: Plan) -> wording.Wording:
    assumptions = "The values depend on each other only through their overlap."
    if plan.options["method"] != "ewc":
        assumptions += ' This method rejects too often; method="ewc" does not.'
    return wording.about(
        "A t-test for overlapping sums",
        "The mean",
        plan.options["mu0"],
        plan.side,
        "mean",
        assumptions,
    )


def whole(
    x: Any,
    *,
    lookahead: int,
    mu0: float = 0.0,
    ddof: int = 0,
    method: OverlapMethod = "boudoukh",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """A test of the mean for values that share data with their ``lookahead - 1`` neighbours.

    Use it on sums that overlap, such as ten-day returns sampled daily, where a plain t-test rejects
    a true null about half the time. Give ``method="ewc"``, the only one that holds its level in a
    window of a few lookaheads. The others are there to reproduce published work.

    Parameters
    ----------
    x
        The series to test.
    lookahead
        How many steps each overlapping value spans.
    mu0
        The mean under the null.
    ddof
        Taken from the count in the subsample variance of "boudoukh".
    method
        The standard error. Only "ewc" holds its level in short windows; the others are "boudoukh",
        "newey-west" and "hansen-hodrick".
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``mean``, ``stderr``.

    See Also
    --------
    rollstat.ttest : With ``robust=True`` and a ``lookahead``, the same as ``method="ewc"``.
    rollstat.predictive_regression : Tests a predictor of such sums, free of Stambaugh's bias.
    rollstat.rolling.overlap_ttest : The same for every trailing window.
    rollstat.stream.OverlapTTest : The same a tick at a time.

    Notes
    -----
    The statistic is ``(mean - mu0) / stderr``, and needs ``n > J``, where ``J`` is the lookahead.
    Let ``g[j]`` be the autocovariance at lag ``j`` on divisor ``n``, with sums over ``j = 1 .. J -
    1``. Then ``stderr**2`` is::

        "ewc"             mean(L**2) / n
        "boudoukh"        v * (1 / J + 2 * sum((J - j) / J**2 * g[j] / g[0])) / m
        "newey-west"      (g[0] + 2 * sum((1 - j / J) * g[j])) / n
        "hansen-hodrick"  (g[0] + 2 * sum(g[j])) / n

    ``L`` are the cosine transforms [1]_ of the values, which `rollstat.sample` describes, and that
    method is read against Student's t. The other three [2]_ [3]_ are read against the normal. In
    "boudoukh", every ``J``-th value from the first on gives ``m`` values, whose variance on divisor
    ``m - ddof`` is ``v``. The result is NaN where ``stderr**2`` is not positive.

    References
    ----------
    .. [1] Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference:
       recommendations for practice. Journal of Business and Economic Statistics 36(4), 541-559.
    .. [2] Boudoukh, J., Israel, R. and Richardson, M. (2019). Long-horizon predictability: a
       cautionary tale. Financial Analysts Journal 75(1), 17-30.
    .. [3] Newey, W. K. and West, K. D. (1987). A simple, positive semi-definite, heteroskedasticity
       and autocorrelation consistent covariance matrix. Econometrica 55(3), 703-708.

    Examples
    --------
    >>> round(rs.overlap_ttest([1, 2, 3, 4, 5, 6], lookahead=3, method="newey-west").statistic, 4)
    3.8448
    """
    plan = planned(lookahead, mu0, ddof, method, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    lookahead: int,
    mu0: float = 0.0,
    ddof: int = 0,
    method: OverlapMethod = "boudoukh",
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
    """`rollstat.overlap_ttest` of every trailing window.

    Parameters
    ----------
    x, lookahead, mu0, ddof, method, alternative
        As in `rollstat.overlap_ttest`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.overlap_ttest : When to use it, and its formula.
    rollstat.stream.OverlapTTest : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.overlap_ttest([3, 5, 4, 6, 9, 7], window=5, lookahead=2).statistic[-2:].round(2)
    array([ 4.73, 16.18])
    """
    plan = planned(lookahead, mu0, ddof, method, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class OverlapTTest(Stream):
    """`rollstat.overlap_ttest` of the latest window.

    Parameters
    ----------
    lookahead, mu0, ddof, method, alternative
        As in `rollstat.overlap_ttest`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.overlap_ttest : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.OverlapTTest(window=6, lookahead=2, method="ewc")
    >>> _ = live.extend([3, 5, 4, 6, 9, 7])
    >>> round(live.statistic, 3)
    3.335
    """

    __slots__ = ()
    mean, stderr = Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        lookahead: int,
        mu0: float = 0.0,
        ddof: int = 0,
        method: OverlapMethod = "boudoukh",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(lookahead, mu0, ddof, method, alternative)
        self._begin(plan, window, min_periods, capacity)


TEST = register("overlap_ttest", planned, in_words, whole, rolling, OverlapTTest, ONE,
                OverlapKernel, OverlapTracker, cost=20, noise=Noise.SUMS, ordered=True)  # fmt: skip
