"""Agreement with SciPy and statsmodels on ordinary data, where they are right."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.sandbox.stats.runs import runstest_1samp
from statsmodels.stats.weightstats import ztest

import rollstat as rs

RNG = np.random.default_rng(2)
X = RNG.standard_t(5, 80) + 0.2
Y = 0.3 * X + RNG.standard_normal(80)

alternatives = pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])


def close(value):
    return pytest.approx(value, rel=1e-9)


@alternatives
def test_ttest(alternative):
    ours = rs.ttest(X, mu0=0.1, alternative=alternative)
    assert tuple(ours) == close(tuple(stats.ttest_1samp(X, 0.1, alternative=alternative)))
    assert (ours.mean, ours.stderr) == close((X.mean(), stats.sem(X)))
    paired = stats.ttest_rel(X, Y, alternative=alternative)
    assert tuple(rs.ttest(X, Y, alternative=alternative)) == close(tuple(paired))


@alternatives
def test_ztest(alternative):
    theirs = {"less": "smaller", "greater": "larger"}.get(alternative, alternative)
    wanted = ztest(X, value=0.1, alternative=theirs)
    assert tuple(rs.ztest(X, mu0=0.1, alternative=alternative)) == close(tuple(wanted))


def test_jarque_bera():
    ours = rs.jarque_bera(X)
    assert tuple(ours) == close(tuple(stats.jarque_bera(X)))
    assert (ours.skewness, ours.excess_kurtosis) == close((stats.skew(X), stats.kurtosis(X)))


@pytest.mark.parametrize(
    ("method", "kernel"), [("newey-west", "bartlett"), ("hansen-hodrick", "uniform")]
)
def test_overlap(method, kernel):
    robust = {"maxlags": 2, "kernel": kernel, "use_correction": False}
    fit = sm.OLS(X, np.ones(X.size)).fit(cov_type="HAC", cov_kwds=robust)
    ours = rs.overlap_ttest(X, lookahead=3, method=method)
    assert (*ours, ours.stderr) == close((fit.tvalues[0], fit.pvalues[0], fit.bse[0]))


@pytest.mark.parametrize("cutoff", [0.0, "mean", "median"])
def test_runs(cutoff):
    wanted = runstest_1samp(X, cutoff=cutoff, correction=False)
    assert tuple(rs.runs_test(X, cutoff=cutoff)) == close(tuple(wanted))


@alternatives
@pytest.mark.parametrize("zero_method", ["wilcox", "pratt", "zsplit"])
@pytest.mark.parametrize("correction", [False, True])
def test_wilcoxon(alternative, zero_method, correction):
    options = {"alternative": alternative, "zero_method": zero_method, "correction": correction}
    tied = np.round(2 * X)
    wanted = stats.wilcoxon(tied, method="approx", **options)
    assert rs.wilcoxon(tied, **options).pvalue == close(wanted.pvalue)


@alternatives
def test_correlations(alternative):
    for ours, theirs in [(rs.pearson, stats.pearsonr), (rs.spearman, stats.spearmanr)]:
        result = ours(X.round(1), Y, method="t", alternative=alternative)
        wanted = theirs(X.round(1), Y, alternative=alternative)
        assert (result.correlation, result.pvalue) == close(tuple(wanted))
        assert result.statistic == ours(X.round(1), Y).statistic
