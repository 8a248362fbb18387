"""The Wilcoxon signed-rank test."""

import math
from typing import Any, Literal, TypeAlias

from rollstat._basics import checks
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.compiled import Setup
from rollstat._core.engine.threads.compiled import CachedPlanner
from rollstat._core.ranks.compiled import (
    ZERO_METHODS,
    WilcoxonKernel,
    WilcoxonTracker,
    with_signed_ranks,
)
from rollstat._plans.catalogue import Series, register
from rollstat._plans.nulls import exact
from rollstat._plans.options import (
    Alternative,
    CountMethod,
    Duplicates,
    NanPolicy,
    Window,
)
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.compiled import Detail, Stream

ZeroMethod: TypeAlias = Literal["wilcox", "pratt", "zsplit"]


@CachedPlanner
def planned(
    mu0: Any, zero_method: Any, correction: Any, decimals: Any, method: Any, alternative: Any
) -> Plan:
    mu0, correction = checks.real("mu0", mu0), checks.flag("correction", correction)
    checks.choice("zero_method", zero_method, [*ZERO_METHODS])
    grid = 0.0
    if decimals is not None:
        decimals = checks.integer("decimals", decimals, -300, 300)
        grid = math.copysign(10 ** abs(decimals), decimals)
    null, side = exact.chosen(method, exact.ExactRanks()), checks.side(alternative)
    detail_count = 4 if null.needs_values else 3  # a private one says whether ranks are tied
    setup = with_signed_ranks(
        Setup(detail_count, side, mu0, correction=correction), zero_method, grid
    )
    options = {"mu0": mu0, "zero_method": zero_method, "correction": correction}
    options |= {"decimals": decimals, "method": method, "alternative": alternative}
    return Plan("wilcoxon", options, setup, null)


def whole(
    x: Any,
    y: Any = None,
    *,
    mu0: float = 0.0,
    zero_method: ZeroMethod = "wilcox",
    correction: bool = False,
    decimals: int | None = None,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Wilcoxon signed-rank test that ``x`` (or ``x - y``) is symmetric about ``mu0``.

    Parameters
    ----------
    x
        The series to test.
    y
        If given, x - y is tested.
    mu0
        The centre of symmetry under the null.
    zero_method
        Zeros are dropped ("wilcox"), ranked and then dropped ("pratt"), or shared between the sides
        ("zsplit").
    correction
        Whether to apply the continuity correction.
    decimals
        Round differences to so many places first, since subtraction splits true ties.
    method
        "asymptotic" p-values, or "exact" ones.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``w_plus``, ``w_minus``, ``signed_rank_sum``.

    Examples
    --------
    >>> result = rs.wilcoxon([3, -1, 4, 2, 5])
    >>> result.w_plus, result.w_minus
    (14.0, 1.0)
    """
    plan = planned(mu0, zero_method, correction, decimals, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    mu0: float = 0.0,
    zero_method: ZeroMethod = "wilcox",
    correction: bool = False,
    decimals: int | None = None,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.wilcoxon` of every trailing window.

    Parameters
    ----------
    x, y, mu0, zero_method, correction, decimals, method, alternative
        As in `rollstat.wilcoxon`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    Examples
    --------
    >>> rs.rolling.wilcoxon([3, -1, 4, -5], window=3, details=True).w_plus
    array([nan, nan,  5.,  2.])
    """
    plan = planned(mu0, zero_method, correction, decimals, method, alternative)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


class Wilcoxon(Stream):
    """`rollstat.wilcoxon` of the latest window.

    Parameters
    ----------
    mu0, zero_method, correction, decimals, method, alternative
        As in `rollstat.wilcoxon`.
    window, min_periods, capacity
        See `rollstat.stream`.

    Examples
    --------
    >>> live = rs.stream.Wilcoxon(window=3)
    >>> _ = live.extend([3, -1, 4])
    >>> round(live.w_plus, 3)
    5.0
    """

    __slots__ = ()
    w_plus, w_minus, signed_rank_sum = Detail(), Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        mu0: float = 0.0,
        zero_method: ZeroMethod = "wilcox",
        correction: bool = False,
        decimals: int | None = None,
        method: CountMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(mu0, zero_method, correction, decimals, method, alternative)
        self._begin(plan, window, min_periods, capacity)


TEST = register("wilcoxon", planned, whole, rolling, Wilcoxon, Series.PAIRED, WilcoxonKernel,
                WilcoxonTracker, cost=20)  # fmt: skip
