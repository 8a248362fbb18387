"""The z-test of a mean."""

import math
from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import (
    Alternative,
    Duplicates,
    NanPolicy,
    Window,
)
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.moments.moments import MomentKernel, MomentSummary, MomentTracker
from rollstat._inference import intervals, standard
from rollstat._inputs.series import PAIRED
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(mu0: Any, sigma: Any, alternative: Any) -> Plan:
    mu0, side = checks.real("mu0", mu0), checks.side(alternative)
    if sigma is None:
        setup = Setup(side, mu0)
    else:
        sigma = checks.between("sigma", sigma, 0, math.inf)
        setup = Setup(side, mu0, moments="known sigma", sigma=sigma)
    options = {"mu0": mu0, "sigma": sigma, "alternative": alternative}
    return Plan("ztest", options, setup, standard.NORMAL, intervals.of_estimate)


def in_words(plan: Plan) -> wording.Wording:
    known = plan.options["sigma"] is not None
    more = "Their standard deviation is sigma." if known else "There are at least about 60 of them."
    return wording.about(
        "The z-test",
        "The mean",
        plan.options["mu0"],
        plan.side,
        "mean",
        f"{wording.INDEPENDENT} {more}",
    )


def whole(
    x: Any,
    y: Any = None,
    *,
    mu0: float = 0.0,
    sigma: float | None = None,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The t statistic read against the normal, or the z-test with known deviation ``sigma``.

    Use it where the standard deviation is known, or to match the ZTEST charting indicator, which is
    ``rolling.ztest(x, window=30, min_periods=2)``. Without ``sigma`` it rejects too often below
    about 60 values, so prefer `rollstat.ttest`. It assumes independent values.

    Parameters
    ----------
    x
        The series to test.
    y
        If given, x - y is tested.
    mu0
        The mean under the null.
    sigma
        A known standard deviation, in place of the sample's.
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
    rollstat.ttest : Reads the same statistic against Student's t.
    rollstat.ztests.one_mean : Takes summary figures in place of data.
    rollstat.rolling.ztest : The same for every trailing window.
    rollstat.stream.ZTest : The same a tick at a time.

    Notes
    -----
    The statistic [1]_ is read against the standard normal::

        z = (mean - mu0) / (sigma / sqrt(n))

    By default the sample's standard deviation, on divisor ``n - 1``, stands for ``sigma``. Given
    ``sigma``, the test is defined for flat samples and single values too.

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> rs.ztest([1, 2, 3, 6], mu0=1, sigma=2)
    Result(ztest, statistic=2, pvalue=0.0455003, n=4, mean=3, stderr=1)
    """
    plan = planned(mu0, sigma, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window = 30,
    min_periods: int | None = None,
    mu0: float = 0.0,
    sigma: float | None = None,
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
    """`rollstat.ztest` of every trailing window.

    The ZTEST charting indicator is ``window=30, min_periods=2``.

    Parameters
    ----------
    x, y, mu0, sigma, alternative
        As in `rollstat.ztest`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.ztest : When to use it, and its formula.
    rollstat.stream.ZTest : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.ztest([1, 3, 2], min_periods=2).statistic.round(3)
    array([  nan, 2.   , 3.464])
    """
    plan = planned(mu0, sigma, alternative)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class ZTest(Stream):
    """`rollstat.ztest` of the latest window.

    Parameters
    ----------
    mu0, sigma, alternative
        As in `rollstat.ztest`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.ztest : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.ZTest(window=5, sigma=2)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.statistic, 3)
    1.118
    """

    __slots__ = ()
    mean, stderr = Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window = 30,
        min_periods: int | None = None,
        mu0: float = 0.0,
        sigma: float | None = None,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(mu0, sigma, alternative)
        self._begin(plan, window, min_periods, capacity)


TEST = register("ztest", planned, in_words, whole, rolling, ZTest, PAIRED, MomentKernel,
                MomentSummary, row_tracker=MomentTracker, cost=2)  # fmt: skip
