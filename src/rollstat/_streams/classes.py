"""The stream class of each test: its options and the names of its details."""

from typing import Any

from rollstat._calls.docstrings import documented
from rollstat._plans import plan as plans
from rollstat._plans.plan import (
    Alternative,
    Coefficient,
    CorrelationMethod,
    CountMethod,
    Lags,
    OverlapMethod,
    ShapeMethod,
    Ties,
    Trend,
    Window,
    ZeroMethod,
)
from rollstat._streams.stream import Detail, Stream


@documented
class TTest(Stream):
    """`rollstat.ttest` of the latest window.

    >>> live = rs.stream.TTest(window=5)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.pvalue, 3)
    0.374
    """

    __slots__ = ()
    mean, stderr = Detail(0), Detail(1)

    def __init__(
        self,
        *,
        window: Window = 30,
        min_periods: int | None = None,
        mu0: float = 0.0,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.ttest(mu0, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class ZTest(Stream):
    """`rollstat.ztest` of the latest window.

    >>> live = rs.stream.ZTest(window=5, sigma=2)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.statistic, 3)
    1.118
    """

    __slots__ = ()
    mean, stderr = Detail(0), Detail(1)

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
        plan = plans.ztest(mu0, sigma, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class JarqueBera(Stream):
    """`rollstat.jarque_bera` of the latest window.

    >>> live = rs.stream.JarqueBera(window=5)
    >>> _ = live.extend([1, 2, 3, 4, 10])
    >>> round(live.skewness, 3)
    1.138
    """

    __slots__ = ()
    skewness, excess_kurtosis = Detail(0), Detail(1)

    def __init__(
        self,
        *,
        window: Window = 20,
        min_periods: int | None = None,
        method: ShapeMethod = "asymptotic",
        capacity: int | None = None,
    ) -> None:
        plan = plans.jarque_bera(method)
        self._begin(plan, window, min_periods, capacity)


@documented
class OverlapTTest(Stream):
    """`rollstat.overlap_ttest` of the latest window.

    >>> live = rs.stream.OverlapTTest(window=6, lookahead=2, method="ewc")
    >>> _ = live.extend([3, 5, 4, 6, 9, 7])
    >>> round(live.statistic, 3)
    3.335
    """

    __slots__ = ()
    mean, stderr = Detail(0), Detail(1)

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
        plan = plans.overlap_ttest(lookahead, mu0, ddof, method, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class RunsTest(Stream):
    """`rollstat.runs_test` of the latest window.

    >>> live = rs.stream.RunsTest(window=4)
    >>> _ = live.extend([1, 1, -1, 1])
    >>> round(live.runs, 3)
    3.0
    """

    __slots__ = ()
    runs, n_above, n_below = Detail(0), Detail(1), Detail(2)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        cutoff: float = 0.0,
        ties: Ties = "below",
        correction: bool = False,
        method: CountMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.runs_test(cutoff, ties, correction, method, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class SignTest(Stream):
    """`rollstat.sign_test` of the latest window.

    >>> live = rs.stream.SignTest(window=5)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.n_above, 3)
    3.0
    """

    __slots__ = ()
    n_above, n_below = Detail(0), Detail(1)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        mu0: float = 0.0,
        correction: bool = False,
        method: CountMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.sign_test(mu0, correction, method, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class Wilcoxon(Stream):
    """`rollstat.wilcoxon` of the latest window.

    >>> live = rs.stream.Wilcoxon(window=3)
    >>> _ = live.extend([3, -1, 4])
    >>> round(live.w_plus, 3)
    5.0
    """

    __slots__ = ()
    w_plus, w_minus, signed_rank_sum = Detail(0), Detail(1), Detail(2)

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
        plan = plans.wilcoxon(mu0, zero_method, correction, decimals, method, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class Pearson(Stream):
    """`rollstat.pearson` of the latest window.

    >>> live = rs.stream.Pearson(window=4)
    >>> _ = live.extend([1, 2, 3, 4], [1, 3, 2, 4])
    >>> round(live.correlation, 3)
    0.8
    """

    __slots__ = ()
    correlation = Detail(0)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        rho0: float = 0.0,
        method: CorrelationMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.pearson(rho0, method, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class Spearman(Stream):
    """`rollstat.spearman` of the latest window.

    >>> live = rs.stream.Spearman(window=4)
    >>> _ = live.extend([1, 2, 3, 4], [1, 4, 9, 5])
    >>> round(live.correlation, 3)
    0.8
    """

    __slots__ = ()
    correlation = Detail(0)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        method: CorrelationMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.spearman(method, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class SharpeTest(Stream):
    """`rollstat.sharpe_test` of the latest window.

    >>> live = rs.stream.SharpeTest(window=5)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.sharpe, 3)
    0.447
    """

    __slots__ = ()
    sharpe = Detail(0)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        sharpe0: float = 0.0,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.sharpe_test(sharpe0, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class Regression(Stream):
    """`rollstat.regression` of the latest window.

    >>> live = rs.stream.Regression(window=4)
    >>> _ = live.extend([3, 5, 6, 10], [1, 2, 3, 4])
    >>> round(live.slope, 3)
    2.2
    """

    __slots__ = ()
    slope, intercept, stderr = Detail(0), Detail(1), Detail(2)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        coefficient: Coefficient = "slope",
        beta0: float = 0.0,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.regression(coefficient, beta0, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class ADF(Stream):
    """`rollstat.adf` of the latest window.

    >>> live = rs.stream.ADF(window=9, lags=0)
    >>> _ = live.extend([0.0, 1.2, 0.3, 1.9, 0.4, 1.1, -0.2, 1.6, 0.5, 0.9])
    >>> round(live.statistic, 3)
    -6.771
    """

    __slots__ = ()
    coefficient, lags_used = Detail(0), Detail(1)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        lags: Lags = "aic",
        max_lags: int | None = None,
        trend: Trend = "c",
        capacity: int | None = None,
    ) -> None:
        plan = plans.adf(lags, max_lags, trend)
        self._begin(plan, window, min_periods, capacity)


@documented
class EngleGranger(Stream):
    """`rollstat.engle_granger` of the latest window.

    >>> live = rs.stream.EngleGranger(window=8, lags=0)
    >>> _ = live.extend([2, 5, 5, 9, 9, 13, 14, 17], range(8))
    >>> round(live.statistic, 3)
    -7.949
    """

    __slots__ = ()
    slope, intercept, coefficient, lags_used = Detail(0), Detail(1), Detail(2), Detail(3)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        lags: Lags = "aic",
        max_lags: int | None = None,
        capacity: int | None = None,
    ) -> None:
        plan = plans.engle_granger(lags, max_lags)
        self._begin(plan, window, min_periods, capacity)


@documented
class VarianceRatio(Stream):
    """`rollstat.variance_ratio` of the latest window.

    >>> live = rs.stream.VarianceRatio(window=8)
    >>> _ = live.extend([1, -1, 2, -2, 1, 0, -1, 2])
    >>> round(live.ratio, 3)
    0.247
    """

    __slots__ = ()
    ratio = Detail(0)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        period: int = 2,
        robust: bool = True,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.variance_ratio(period, robust, alternative)
        self._begin(plan, window, min_periods, capacity)


@documented
class LjungBox(Stream):
    """`rollstat.ljung_box` of the latest window.

    >>> live = rs.stream.LjungBox(window=8, lags=2)
    >>> _ = live.extend([1, -1, 2, -2, 1, 0, -1, 2])
    >>> round(live.pvalue, 3)
    0.034
    """

    __slots__ = ()
    autocorrelation = Detail(0)

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        lags: int = 10,
        capacity: int | None = None,
    ) -> None:
        plan = plans.ljung_box(lags)
        self._begin(plan, window, min_periods, capacity)


@documented
class Welch(Stream):
    """`rollstat.welch` of the latest window, against its reference.

    >>> live = rs.stream.Welch(window=3, reference=[1, 2, 4, 1])
    >>> _ = live.extend([5, 7, 6])
    >>> round(live.difference, 3)
    4.0
    """

    __slots__ = ()
    difference, stderr, n_reference = Detail(0), Detail(1), Detail(2)

    def __init__(
        self,
        *,
        window: Window,
        reference: Any,
        min_periods: int | None = None,
        mu0: float = 0.0,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.welch(mu0, alternative).against(reference)
        self._begin(plan, window, min_periods, capacity)


@documented
class MannWhitney(Stream):
    """`rollstat.mann_whitney` of the latest window, against its reference.

    >>> live = rs.stream.MannWhitney(window=3, reference=4)
    >>> _ = live.extend([1, 2, 4, 1, 5, 7, 3])
    >>> round(live.u, 3)
    11.0
    """

    __slots__ = ()
    u, n_reference = Detail(0), Detail(1)

    def __init__(
        self,
        *,
        window: Window,
        reference: Any,
        min_periods: int | None = None,
        correction: bool = False,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = plans.mann_whitney(correction, alternative).against(reference)
        self._begin(plan, window, min_periods, capacity)


@documented
class KSTest(Stream):
    """`rollstat.ks_test` of the latest window, against its reference.

    >>> live = rs.stream.KSTest(window=3, reference=4)
    >>> _ = live.extend([1, 2, 4, 1, 5, 7, 3])
    >>> round(live.statistic, 3)
    0.75
    """

    __slots__ = ()
    n_reference = Detail(0)

    def __init__(
        self,
        *,
        window: Window,
        reference: Any,
        min_periods: int | None = None,
        method: CountMethod = "asymptotic",
        capacity: int | None = None,
    ) -> None:
        plan = plans.ks_test(method).against(reference)
        self._begin(plan, window, min_periods, capacity)
