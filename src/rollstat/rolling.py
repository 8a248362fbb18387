"""Tests of every trailing window, with results shaped like the data.

Each result is the whole-sample test of that window's non-missing values, or NaN where there are
fewer than ``min_periods`` of them. A duration holds the rows up to this one with a time in
``(t - window, t]``. In a long table no window spans two series, and results keep the rows' order.
"""

from typing import Any

from rollstat._calls import dispatch
from rollstat._calls.docstrings import documented
from rollstat._plans import plan as plans
from rollstat._plans.plan import (
    Alternative,
    Coefficient,
    CorrelationMethod,
    CountMethod,
    Duplicates,
    Lags,
    OverlapMethod,
    ShapeMethod,
    Ties,
    Trend,
    Window,
    ZeroMethod,
)
from rollstat._results.result import RollingResult

__all__ = [
    "adf",
    "engle_granger",
    "jarque_bera",
    "ks_test",
    "ljung_box",
    "mann_whitney",
    "overlap_ttest",
    "pearson",
    "regression",
    "runs_test",
    "sharpe_test",
    "sign_test",
    "spearman",
    "ttest",
    "variance_ratio",
    "welch",
    "wilcoxon",
    "ztest",
]


@documented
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
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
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
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
def regression(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    coefficient: Coefficient = "slope",
    beta0: float = 0.0,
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
    """`rollstat.regression` of every trailing window.

    >>> rs.rolling.regression([3, 5, 6, 10], [1, 2, 3, 4], window=3, details=True).slope
    array([nan, nan, 1.5, 2.5])
    """
    plan = plans.regression(coefficient, beta0, alternative)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
def adf(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    lags: Lags = "aic",
    max_lags: int | None = None,
    trend: Trend = "c",
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.adf` of every trailing window.

    >>> levels = [0.0, 1.2, 0.3, 1.9, 0.4, 1.1, -0.2, 1.6, 0.5, 0.9]
    >>> rs.rolling.adf(levels, window=9, lags=0).statistic[-2:].round(2)
    array([-7.08, -6.77])
    """
    plan = plans.adf(lags, max_lags, trend)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
def engle_granger(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    lags: Lags = "aic",
    max_lags: int | None = None,
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.engle_granger` of every trailing window.

    >>> x, y = [2, 5, 5, 9, 9, 13, 14, 17], range(8)
    >>> rs.rolling.engle_granger(x, y, window=7, lags=0).statistic[-2:].round(2)
    array([ -8.17, -10.54])
    """
    plan = plans.engle_granger(lags, max_lags)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
def variance_ratio(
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
) -> RollingResult:
    """`rollstat.variance_ratio` of every trailing window.

    >>> rs.rolling.variance_ratio([1, -1, 2, -2, 1, 0, -1, 2], window=7).statistic[-2:].round(2)
    array([-1.84, -2.15])
    """
    plan = plans.variance_ratio(period, robust, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
def ljung_box(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    lags: int = 10,
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.ljung_box` of every trailing window.

    >>> rs.rolling.ljung_box([1, -1, 2, -2, 1, 0, -1, 2], window=7, lags=2).pvalue[-2:].round(3)
    array([0.017, 0.07 ])
    """
    plan = plans.ljung_box(lags)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


@documented
def welch(
    x: Any,
    *,
    window: Window,
    reference: Any,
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
    """`rollstat.welch` of every trailing window, against its reference.

    >>> rs.rolling.welch([1, 2, 4, 1, 5, 7, 6], window=3, reference=4).statistic.round(2)
    array([ nan,  nan,  nan,  nan,  nan,  nan, 4.38])
    """
    plan = plans.welch(mu0, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, reference)  # fmt: skip


@documented
def mann_whitney(
    x: Any,
    *,
    window: Window,
    reference: Any,
    min_periods: int | None = None,
    correction: bool = False,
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
    """`rollstat.mann_whitney` of every trailing window, against its reference.

    >>> rs.rolling.mann_whitney([5, 7, 3, 0], window=3, reference=[1, 2, 4], details=True).u
    array([nan, nan,  8.,  5.])
    """
    plan = plans.mann_whitney(correction, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, reference)  # fmt: skip


@documented
def ks_test(
    x: Any,
    *,
    window: Window,
    reference: Any,
    min_periods: int | None = None,
    method: CountMethod = "asymptotic",
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.ks_test` of every trailing window, against its reference.

    >>> rs.rolling.ks_test([5, 7, 3, 0], window=2, reference=[1, 2, 4, 1]).statistic
    array([ nan, 1.  , 0.75, 0.5 ])
    """
    plan = plans.ks_test(method)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, reference)  # fmt: skip
