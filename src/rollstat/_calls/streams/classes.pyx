"""The stream class of each test: its options and the names of its details."""
from rollstat._calls.streams.stream cimport Stream

from rollstat._calls import plans


cdef class TTest(Stream):
    """`rollstat.ttest` of the latest window."""

    def __init__(self, *, window=30, min_periods=None, mu0=0.0, alternative="two-sided",
                 capacity=None):
        plan = plans.ttest(mu0, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def mean(self):
        return self.detail(0)

    @property
    def stderr(self):
        return self.detail(1)


cdef class ZTest(Stream):
    """`rollstat.ztest` of the latest window."""

    def __init__(self, *, window=30, min_periods=None, mu0=0.0, sigma=None, alternative="two-sided",
                 capacity=None):
        plan = plans.ztest(mu0, sigma, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def mean(self):
        return self.detail(0)

    @property
    def stderr(self):
        return self.detail(1)


cdef class JarqueBera(Stream):
    """`rollstat.jarque_bera` of the latest window."""

    def __init__(self, *, window=20, min_periods=None, method="asymptotic", capacity=None):
        plan = plans.jarque_bera(method)
        self.begin(plan, window, min_periods, capacity)

    @property
    def skewness(self):
        return self.detail(0)

    @property
    def excess_kurtosis(self):
        return self.detail(1)


cdef class OverlapTTest(Stream):
    """`rollstat.overlap_ttest` of the latest window."""

    def __init__(self, *, window, min_periods=None, lookahead, mu0=0.0, ddof=0, method="boudoukh",
                 alternative="two-sided", capacity=None):
        plan = plans.overlap_ttest(lookahead, mu0, ddof, method, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def mean(self):
        return self.detail(0)

    @property
    def stderr(self):
        return self.detail(1)


cdef class RunsTest(Stream):
    """`rollstat.runs_test` of the latest window."""

    def __init__(self, *, window, min_periods=None, cutoff=0.0, ties="below", correction=False,
                 method="asymptotic", alternative="two-sided", capacity=None):
        plan = plans.runs_test(cutoff, ties, correction, method, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def runs(self):
        return self.detail(0)

    @property
    def n_above(self):
        return self.detail(1)

    @property
    def n_below(self):
        return self.detail(2)


cdef class SignTest(Stream):
    """`rollstat.sign_test` of the latest window."""

    def __init__(self, *, window, min_periods=None, mu0=0.0, correction=False, method="asymptotic",
                 alternative="two-sided", capacity=None):
        plan = plans.sign_test(mu0, correction, method, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def n_above(self):
        return self.detail(0)

    @property
    def n_below(self):
        return self.detail(1)


cdef class Wilcoxon(Stream):
    """`rollstat.wilcoxon` of the latest window."""

    def __init__(self, *, window, min_periods=None, mu0=0.0, zero_method="wilcox", correction=False,
                 decimals=None, method="asymptotic", alternative="two-sided", capacity=None):
        plan = plans.wilcoxon(mu0, zero_method, correction, decimals, method, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def w_plus(self):
        return self.detail(0)

    @property
    def w_minus(self):
        return self.detail(1)

    @property
    def signed_rank_sum(self):
        return self.detail(2)


cdef class Pearson(Stream):
    """`rollstat.pearson` of the latest window."""

    def __init__(self, *, window, min_periods=None, rho0=0.0, method="asymptotic",
                 alternative="two-sided", capacity=None):
        plan = plans.pearson(rho0, method, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def correlation(self):
        return self.detail(0)


cdef class Spearman(Stream):
    """`rollstat.spearman` of the latest window."""

    def __init__(self, *, window, min_periods=None, method="asymptotic", alternative="two-sided",
                 capacity=None):
        plan = plans.spearman(method, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def correlation(self):
        return self.detail(0)


cdef class SharpeTest(Stream):
    """`rollstat.sharpe_test` of the latest window."""

    def __init__(self, *, window, min_periods=None, sharpe0=0.0, alternative="two-sided",
                 capacity=None):
        plan = plans.sharpe_test(sharpe0, alternative)
        self.begin(plan, window, min_periods, capacity)

    @property
    def sharpe(self):
        return self.detail(0)
