"""Tests of every trailing window, with results shaped like the data.

Each result is the whole-sample test of that window's non-missing values, or NaN where there are
fewer than ``min_periods`` of them. Windows run along ``axis``.

``window`` is a number of rows, which is then the default ``min_periods``; a duration such as
``"30D"``, for the rows up to this one with a time in ``(t - window, t]``; or None for every row so
far. Times come from ``order_by``, a time index or coordinate, or ``times``.

``details=True`` adds the test's detail fields. ``workers=None`` uses threads only where they pay,
and ``1`` never starts one; the results are the same.

For a long DataFrame, ``by`` names the series key, ``value`` the column to test (or a pair, for x
and y) and ``order_by`` the time. No window spans two series, and results keep the rows' order.
``duplicates`` says what a repeated time is: an error, rows to ``"keep"``, or a correction of which
only the ``"last"`` counts.
"""

from typing import Any

from rollstat._calls import dispatch, plans
from rollstat._calls.plans import (
    Alternative,
    CorrelationMethod,
    CountMethod,
    Duplicates,
    OverlapMethod,
    ShapeMethod,
    Ties,
    Window,
    ZeroMethod,
)
from rollstat._calls.result import RollingResult

__all__ = [
    "jarque_bera",
    "overlap_ttest",
    "pearson",
    "runs_test",
    "sharpe_test",
    "sign_test",
    "spearman",
    "ttest",
    "wilcoxon",
    "ztest",
]


def ttest(
    x: Any,
    y: Any = None,
    *,
    window: Window = 30,
    min_periods: int | None = None,
    mu0: float = 0.0,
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
    """`rollstat.ttest` of every trailing window.

    >>> rs.rolling.ttest([3e10, 1, 2, 0, -2, 4], window=5).statistic.round(6)
    array([nan, nan, nan, nan,  1.,  1.])
    """
    plan = plans.ttest(mu0, alternative)
    return dispatch.rolling(
        plan,
        x,
        y,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def ztest(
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
) -> RollingResult:
    """`rollstat.ztest` of every trailing window.

    The ZTEST charting indicator is ``window=30, min_periods=2``.

    >>> rs.rolling.ztest([1, 3, 2], min_periods=2).statistic.round(3)
    array([  nan, 2.   , 3.464])
    """
    plan = plans.ztest(mu0, sigma, alternative)
    return dispatch.rolling(
        plan,
        x,
        y,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def jarque_bera(
    x: Any,
    *,
    window: Window = 20,
    min_periods: int | None = None,
    method: ShapeMethod = "asymptotic",
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.jarque_bera` of every trailing window.

    >>> rs.rolling.jarque_bera([1, 2, 3, 4, 10, 5], window=5).statistic[-2:].round(3)
    array([1.089, 0.923])
    """
    plan = plans.jarque_bera(method)
    return dispatch.rolling(
        plan,
        x,
        None,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def overlap_ttest(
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
) -> RollingResult:
    """`rollstat.overlap_ttest` of every trailing window.

    >>> rs.rolling.overlap_ttest([3, 5, 4, 6, 9, 7], window=5, lookahead=2).statistic[-2:].round(2)
    array([ 4.73, 16.18])
    """
    plan = plans.overlap_ttest(lookahead, mu0, ddof, method, alternative)
    return dispatch.rolling(
        plan,
        x,
        None,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def runs_test(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    cutoff: float = 0.0,
    ties: Ties = "below",
    correction: bool = False,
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
    """`rollstat.runs_test` of every trailing window.

    >>> rs.rolling.runs_test([1, 1, -1, 1, -1], window=4, details=True).runs
    array([nan, nan, nan,  3.,  4.])
    """
    plan = plans.runs_test(cutoff, ties, correction, method, alternative)
    return dispatch.rolling(
        plan,
        x,
        None,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def sign_test(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    mu0: float = 0.0,
    correction: bool = False,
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
    """`rollstat.sign_test` of every trailing window.

    >>> rs.rolling.sign_test([3, 1, 4, 2, -1], window=4).statistic.round(6)
    array([nan, nan, nan,  2.,  1.])
    """
    plan = plans.sign_test(mu0, correction, method, alternative)
    return dispatch.rolling(
        plan,
        x,
        y,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def wilcoxon(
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

    >>> rs.rolling.wilcoxon([3, -1, 4, -5], window=3, details=True).w_plus
    array([nan, nan,  5.,  2.])
    """
    plan = plans.wilcoxon(mu0, zero_method, correction, decimals, method, alternative)
    return dispatch.rolling(
        plan,
        x,
        y,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def pearson(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    rho0: float = 0.0,
    method: CorrelationMethod = "asymptotic",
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
    """`rollstat.pearson` of every trailing window.

    >>> rs.rolling.pearson([1, 2, 3, 4], [1, 3, 2, 4], window=4).statistic.round(4)
    array([   nan,    nan,    nan, 1.0986])
    """
    plan = plans.pearson(rho0, method, alternative)
    return dispatch.rolling(
        plan,
        x,
        y,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def spearman(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    method: CorrelationMethod = "asymptotic",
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
    """`rollstat.spearman` of every trailing window.

    >>> rs.rolling.spearman([1, 2, 3, 4], [1, 4, 9, 5], window=3, details=True).correlation
    array([nan, nan, 1. , 0.5])
    """
    plan = plans.spearman(method, alternative)
    return dispatch.rolling(
        plan,
        x,
        y,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )


def sharpe_test(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    sharpe0: float = 0.0,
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
    """`rollstat.sharpe_test` of every trailing window.

    >>> rs.rolling.sharpe_test([1, 2, 3, 7], window=3, details=True).sharpe.round(3)
    array([  nan,   nan, 2.   , 1.512])
    """
    plan = plans.sharpe_test(sharpe0, alternative)
    return dispatch.rolling(
        plan,
        x,
        y,
        window,
        min_periods,
        axis,
        workers,
        details,
        by,
        value,
        order_by,
        duplicates,
        times,
    )
