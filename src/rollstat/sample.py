"""Tests of whole samples, also available as ``rollstat.ttest`` and so on."""

from typing import Any, Literal

from rollstat._calls import dispatch, two_samples
from rollstat._calls.docstrings import documented
from rollstat._plans import plan as plans
from rollstat._plans.plan import (
    Alternative,
    Coefficient,
    CorrelationMethod,
    CountMethod,
    Lags,
    NanPolicy,
    OverlapMethod,
    ShapeMethod,
    Ties,
    Trend,
    ZeroMethod,
)
from rollstat._results.result import Result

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
    mu0: float = 0.0,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Student's t-test that the mean of ``x`` (or of ``x - y``) is ``mu0``.

    >>> rs.ttest([1, 2, 0, -2, 4])
    Result(ttest, statistic=1, pvalue=0.373901, n=5, mean=1, stderr=1)
    """
    plan = plans.ttest(mu0, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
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

    >>> rs.ztest([1, 2, 3, 6], mu0=1, sigma=2)
    Result(ztest, statistic=2, pvalue=0.0455003, n=4, mean=3, stderr=1)
    """
    plan = plans.ztest(mu0, sigma, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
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
    null distribution for the actual size.

    >>> round(rs.jarque_bera([1, 2, 3, 4, 10]).statistic, 4)
    1.0894
    """
    plan = plans.jarque_bera(method)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


@documented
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

    Use ``method="ewc"``: the others reject too often in short windows.

    >>> round(rs.overlap_ttest([1, 2, 3, 4, 5, 6], lookahead=3, method="newey-west").statistic, 4)
    3.8448
    """
    plan = plans.overlap_ttest(lookahead, mu0, ddof, method, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


@documented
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

    ``alternative="less"`` looks for too few runs, which is clustering.

    >>> result = rs.runs_test([1] * 6 + [0] * 11)
    >>> result.runs, result.reject(0.001)
    (2.0, True)
    """
    plan = plans.runs_test(cutoff, ties, correction, method, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


@documented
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

    Values equal to ``mu0`` are left out.

    >>> rs.sign_test([3, 1, -1, 2, 0])
    Result(sign_test, statistic=1, pvalue=0.317311, n=5, n_above=3, n_below=1)
    """
    plan = plans.sign_test(mu0, correction, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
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

    >>> result = rs.wilcoxon([3, -1, 4, 2, 5])
    >>> result.w_plus, result.w_minus
    (14.0, 1.0)
    """
    plan = plans.wilcoxon(mu0, zero_method, correction, decimals, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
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

    >>> round(rs.pearson([1, 2, 3, 4], [1, 3, 2, 4]).correlation, 6)
    0.8
    """
    plan = plans.pearson(rho0, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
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

    >>> rs.spearman([1, 2, 3, 4, 5], [1, 4, 9, 16, 25]).statistic
    2.0
    """
    plan = plans.spearman(method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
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

    It allows for skewness and fat tails.

    >>> round(rs.sharpe_test([1, 2, 0, -2, 4]).sharpe, 4)
    0.4472
    """
    plan = plans.sharpe_test(sharpe0, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
def regression(
    x: Any,
    y: Any,
    *,
    coefficient: Coefficient = "slope",
    beta0: float = 0.0,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The t-test of the slope, or the intercept, of the least-squares line of ``x`` on ``y``.

    The dependent series comes first, as in statsmodels.

    >>> line = rs.regression([3, 5, 6, 10], [1, 2, 3, 4])
    >>> round(line.slope, 2), round(line.pvalue, 3)
    (2.2, 0.035)
    """
    plan = plans.regression(coefficient, beta0, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
def adf(
    x: Any,
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    trend: Trend = "c",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The augmented Dickey-Fuller test that the levels ``x`` have a unit root.

    A very negative statistic, and so a small p-value, says that they revert.

    >>> levels = [0.0, 1.2, 0.3, 1.9, 0.4, 1.1, -0.2, 1.6, 0.5, 0.9]
    >>> round(rs.adf(levels, lags=0).statistic, 3)
    -7.615
    """
    plan = plans.adf(lags, max_lags, trend)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


@documented
def engle_granger(
    x: Any,
    y: Any,
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Engle and Granger's test that the levels ``x`` and ``y`` are not cointegrated.

    A small p-value says that the residuals of the line of ``x`` on ``y`` revert.

    >>> x, y = [2, 5, 5, 9, 9, 13, 14, 17], range(8)
    >>> round(rs.engle_granger(x, y, lags=0).statistic, 3)
    -7.949
    """
    plan = plans.engle_granger(lags, max_lags)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


@documented
def variance_ratio(
    x: Any,
    *,
    period: int = 2,
    robust: bool = True,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Lo and MacKinlay's test that the returns ``x`` are those of a random walk.

    A ratio above 1 means trends, and below 1 reversion.

    >>> round(rs.variance_ratio([1, -1, 2, -2, 1, 0, -1, 2]).ratio, 3)
    0.247
    """
    plan = plans.variance_ratio(period, robust, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


@documented
def ljung_box(
    x: Any,
    *,
    lags: int = 10,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Ljung-Box test that the first ``lags`` autocorrelations of ``x`` are zero.

    >>> round(rs.ljung_box([1, -1, 2, -2, 1, 0, -1, 2], lags=2).pvalue, 3)
    0.034
    """
    plan = plans.ljung_box(lags)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


@documented
def welch(
    x: Any,
    y: Any,
    *,
    mu0: float = 0.0,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Welch's t-test that the mean of ``x`` exceeds that of ``y`` by ``mu0``.

    The samples are independent, and their variances may differ.

    >>> result = rs.welch([5, 7, 6], [1, 2, 4, 1])
    >>> result.difference, round(result.pvalue, 4)
    (4.0, 0.0071)
    """
    plan = plans.welch(mu0, alternative)
    return two_samples.sample(plan, x, y, axis, nan_policy, workers)


@documented
def mann_whitney(
    x: Any,
    y: Any,
    *,
    correction: bool = False,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Mann-Whitney test that a value of ``x`` is as likely above one of ``y`` as below.

    The samples are independent. The statistic is ``u`` standardised, with ties allowed for.

    >>> rs.mann_whitney([5, 7, 3], [1, 2, 4, 1]).u
    11.0
    """
    plan = plans.mann_whitney(correction, alternative)
    return two_samples.sample(plan, x, y, axis, nan_policy, workers)


@documented
def ks_test(
    x: Any,
    y: Any,
    *,
    method: CountMethod = "asymptotic",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Kolmogorov-Smirnov test that two independent samples have one distribution.

    The statistic is the greatest distance between their distribution functions.

    >>> rs.ks_test([5, 7, 3], [1, 2, 4, 1], method="exact").statistic
    0.75
    """
    plan = plans.ks_test(method)
    return two_samples.sample(plan, x, y, axis, nan_policy, workers)
