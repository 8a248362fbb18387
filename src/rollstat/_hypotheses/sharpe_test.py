"""The test of a Sharpe ratio."""

from typing import Any

from rollstat._basics import checks
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.compiled import Setup
from rollstat._core.engine.threads.compiled import CachedPlanner
from rollstat._core.moments.compiled import MomentKernel, MomentSummary, MomentTracker
from rollstat._core.serial.compiled import RobustSharpeKernel
from rollstat._plans import robustness
from rollstat._plans.catalogue import Noise, Series, register
from rollstat._plans.nulls import standard
from rollstat._plans.options import Alternative, Duplicates, NanPolicy, Window
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.compiled import Detail, Stream


@CachedPlanner
def planned(sharpe0: Any, alternative: Any, robust: Any = False, lookahead: Any = 1) -> Plan:
    sharpe0 = checks.real("sharpe0", sharpe0)
    options, side = {"sharpe0": sharpe0, "alternative": alternative}, checks.side(alternative)
    if asked := robustness.checked(robust, lookahead):
        setup = Setup(robustness.DETAIL_COUNT, side, sharpe0)
        return robustness.plan(TEST, options | asked, setup, RobustSharpeKernel)
    # The loops of this family write two details, of which only the first is named.
    return Plan("sharpe_test", options, Setup(2, side, sharpe0, moments="sharpe"), standard.NORMAL)


def whole(
    x: Any,
    y: Any = None,
    *,
    sharpe0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: bool = False,
    lookahead: int = 1,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """A test that the Sharpe ratio of ``x`` (or of ``x - y``) is ``sharpe0`` a period.

    It allows for skewness and fat tails.

    Parameters
    ----------
    x
        The series to test.
    y
        If given, x - y is tested.
    sharpe0
        The Sharpe ratio for one period under the null.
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
        With the detail ``sharpe``.

    Examples
    --------
    >>> round(rs.sharpe_test([1, 2, 0, -2, 4]).sharpe, 4)
    0.4472
    """
    plan = planned(sharpe0, alternative, robust, lookahead)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    sharpe0: float = 0.0,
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
) -> RollingResult:
    """`rollstat.sharpe_test` of every trailing window.

    Parameters
    ----------
    x, y, sharpe0, alternative, robust, lookahead
        As in `rollstat.sharpe_test`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    Examples
    --------
    >>> rs.rolling.sharpe_test([1, 2, 3, 7], window=3, details=True).sharpe.round(3)
    array([  nan,   nan, 2.   , 1.512])
    """
    plan = planned(sharpe0, alternative, robust, lookahead)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


class SharpeTest(Stream):
    """`rollstat.sharpe_test` of the latest window.

    Parameters
    ----------
    sharpe0, alternative, robust, lookahead
        As in `rollstat.sharpe_test`.
    window, min_periods, capacity
        See `rollstat.stream`.

    Examples
    --------
    >>> live = rs.stream.SharpeTest(window=5)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.sharpe, 3)
    0.447
    """

    __slots__ = ()
    sharpe = Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        sharpe0: float = 0.0,
        alternative: Alternative = "two-sided",
        robust: bool = False,
        lookahead: int = 1,
        capacity: int | None = None,
    ) -> None:
        plan = planned(sharpe0, alternative, robust, lookahead)
        self._begin(plan, window, min_periods, capacity)


TEST = register("sharpe_test", planned, whole, rolling, SharpeTest, Series.PAIRED, MomentKernel,
                MomentSummary, row_tracker=MomentTracker, cost=4, noise=Noise.SHARPE)  # fmt: skip
