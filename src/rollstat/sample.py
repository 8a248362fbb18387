"""Tests of whole samples, also available as ``rollstat.ttest`` and so on.

Each takes real array-likes of any dimension and tests every series along ``axis``. NaN, masked
entries and nulls are missing: ``nan_policy`` gives NaN for such a series (``"propagate"``), leaves
them out (``"omit"``) or raises ValueError (``"raise"``). ``workers`` limits the threads used.
"""

from typing import Any, Literal

from rollstat._calls import dispatch, plans
from rollstat._calls.plans import (
    Alternative,
    CorrelationMethod,
    CountMethod,
    NanPolicy,
    OverlapMethod,
    ShapeMethod,
    Ties,
    ZeroMethod,
)
from rollstat._calls.result import Result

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
    mu0: float = 0.0,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Student's t-test that the mean of ``x`` (or of ``x - y``) is ``mu0``.

    Details: ``mean``, ``stderr``.

    >>> rs.ttest([1, 2, 0, -2, 4])
    Result(ttest, statistic=1, pvalue=0.373901, n=5, mean=1, stderr=1)
    """
    plan = plans.ttest(mu0, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def ztest(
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

    Details: ``mean``, ``stderr``.

    >>> rs.ztest([1, 2, 3, 6], mu0=1, sigma=2)
    Result(ztest, statistic=2, pvalue=0.0455003, n=4, mean=3, stderr=1)
    """
    plan = plans.ztest(mu0, sigma, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def jarque_bera(
    x: Any,
    *,
    method: ShapeMethod = "asymptotic",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Jarque-Bera test that skewness and kurtosis are those of a normal distribution.

    The asymptotic p-value is poor below some thousands of values; ``method="finite"`` uses the
    null distribution for the actual size. Details: ``skewness``, ``excess_kurtosis``.

    >>> round(rs.jarque_bera([1, 2, 3, 4, 10]).statistic, 4)
    1.0894
    """
    plan = plans.jarque_bera(method)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def overlap_ttest(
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

    ``method`` chooses the standard error; ``ddof`` applies to the subsample variance of
    ``"boudoukh"``. Details: ``mean``, ``stderr``.

    >>> round(rs.overlap_ttest([1, 2, 3, 4, 5, 6], lookahead=3, method="newey-west").statistic, 4)
    3.8448
    """
    plan = plans.overlap_ttest(lookahead, mu0, ddof, method, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def runs_test(
    x: Any,
    *,
    cutoff: float | Literal["median", "mean"] = 0.0,
    ties: Ties = "below",
    correction: bool = False,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Wald-Wolfowitz test that values above and below ``cutoff`` come in random order.

    ``ties`` places values equal to the cutoff. ``alternative="less"`` looks for too few runs,
    which is clustering. Details: ``runs``, ``n_above``, ``n_below``.

    >>> result = rs.runs_test([1] * 6 + [0] * 11)
    >>> result.runs, result.reject(0.001)
    (2.0, True)
    """
    plan = plans.runs_test(cutoff, ties, correction, method, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def sign_test(
    x: Any,
    y: Any = None,
    *,
    mu0: float = 0.0,
    correction: bool = False,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The sign test that the median of ``x`` (or of ``x - y``) is ``mu0``.

    Values equal to ``mu0`` are left out. Details: ``n_above``, ``n_below``.

    >>> rs.sign_test([3, 1, -1, 2, 0])
    Result(sign_test, statistic=1, pvalue=0.317311, n=5, n_above=3, n_below=1)
    """
    plan = plans.sign_test(mu0, correction, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def wilcoxon(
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

    ``decimals`` rounds the differences first, since subtraction splits true ties.
    Details: ``w_plus``, ``w_minus``, ``signed_rank_sum``.

    >>> result = rs.wilcoxon([3, -1, 4, 2, 5])
    >>> result.w_plus, result.w_minus
    (14.0, 1.0)
    """
    plan = plans.wilcoxon(mu0, zero_method, correction, decimals, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def pearson(
    x: Any,
    y: Any,
    *,
    rho0: float = 0.0,
    method: CorrelationMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Fisher's z-test that the correlation of ``x`` and ``y`` is ``rho0``.

    ``method="t"`` takes the p-value from Student's t, as SciPy does. Detail: ``correlation``.

    >>> round(rs.pearson([1, 2, 3, 4], [1, 3, 2, 4]).correlation, 6)
    0.8
    """
    plan = plans.pearson(rho0, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def spearman(
    x: Any,
    y: Any,
    *,
    method: CorrelationMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Spearman's test that the ranks of ``x`` and ``y`` are uncorrelated.

    ``method="t"`` takes the p-value from Student's t, as SciPy does. Detail: ``correlation``.

    >>> rs.spearman([1, 2, 3, 4, 5], [1, 4, 9, 16, 25]).statistic
    2.0
    """
    plan = plans.spearman(method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def sharpe_test(
    x: Any,
    y: Any = None,
    *,
    sharpe0: float = 0.0,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """A test that the Sharpe ratio of ``x`` (or of ``x - y``) is ``sharpe0`` a period.

    It allows for skewness and fat tails. Detail: ``sharpe``.

    >>> round(rs.sharpe_test([1, 2, 0, -2, 4]).sharpe, 4)
    0.4472
    """
    plan = plans.sharpe_test(sharpe0, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)
