"""Z-tests from summary figures, and the drop-in for Ling's module."""

import pickle

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats import proportion, rates, weightstats

import rollstat as rs
from rollstat import kanji, ztests

FIGURES = {
    "one_mean": {"mean": 4.6, "mu0": 4.0, "sigma": 1.0, "n": 9},
    "two_means": {"mean1": 1.2, "mean2": 1.7, "sigma1": 1.4, "sigma2": 2.0, "n1": 9, "n2": 16},
    "one_proportion": {"p": 0.5, "p0": 0.4, "n": 100},
    "two_proportions": {"p1": 0.25, "p2": 0.4, "n1": 80, "n2": 120},
    "two_counts": {"count1": 952, "count2": 1168, "time1": 22, "time2": 30},
    "one_correlation": {"r": 0.75, "rho0": 0.5, "n": 24},
    "two_correlations": {"r1": 0.5, "r2": 0.3, "n1": 28, "n2": 35},
    "correlated_proportions": {"no_yes": 15, "yes_no": 9, "n": 105},
    "spearman": {"sum_sq_diff": 24, "n": 11},
}


def run(name, **changes):
    return getattr(ztests, name)(**FIGURES[name] | changes)


@pytest.mark.parametrize(
    ("ours", "theirs"), [("two-sided",) * 2, ("less", "smaller"), ("greater", "larger")]
)
def test_against_statsmodels(ours, theirs):
    a, b = np.random.default_rng(0).standard_normal((2, 30))
    summary = {"mean1": a.mean(), "mean2": b[:20].mean(), "n1": 30, "n2": 20, "delta": 0.1}
    summary |= {"sigma1": a.std(ddof=1), "sigma2": b[:20].std(ddof=1)}
    counts = rates.test_poisson_2indep(
        952, 22, 1168, 30, method="wald", compare="diff", alternative=theirs
    )
    for got, wanted in [
        (
            ztests.one_mean(mean=a.mean(), mu0=0.1, sigma=a.std(ddof=1), n=30, alternative=ours),
            weightstats.ztest(a, value=0.1, alternative=theirs),
        ),
        (
            ztests.two_means(**summary, alternative=ours),
            weightstats.CompareMeans.from_data(a, b[:20]).ztest_ind(theirs, "unequal", 0.1),
        ),
        (
            run("one_proportion", alternative=ours),
            proportion.proportions_ztest(50, 100, 0.4, theirs, prop_var=0.4),
        ),
        (
            run("two_proportions", alternative=ours),
            proportion.proportions_ztest([20, 48], [80, 120], alternative=theirs),
        ),
        (run("two_counts", alternative=ours), (counts.statistic, counts.pvalue)),
    ]:
        assert tuple(got) == pytest.approx(tuple(wanted), rel=1e-12)


def test_against_the_tests_on_raw_data():
    x, y = np.random.default_rng(1).standard_normal((2, 30))
    summary = ztests.one_correlation(r=np.corrcoef(x, y)[0, 1], rho0=0.3, n=30)
    assert tuple(summary) == pytest.approx(tuple(rs.pearson(x, y, rho0=0.3)))
    squares = np.sum((stats.rankdata(x) - stats.rankdata(y)) ** 2)
    assert tuple(ztests.spearman(sum_sq_diff=squares, n=30)) == pytest.approx(
        tuple(rs.spearman(x, y))
    )
    changes = [1] * 15 + [-1] * 9 + [0] * 81
    assert tuple(run("correlated_proportions")) == pytest.approx(tuple(rs.ztest(changes)))


def test_the_continuity_correction():
    assert run("one_proportion").statistic == pytest.approx(2.04124145, abs=5e-9)
    assert run("one_proportion", correction=True).statistic == pytest.approx(1.93917938, abs=5e-9)
    assert run("one_proportion", correction=True, p=0.402).statistic == 0
    against = run("one_proportion", correction=True, alternative="less")
    assert against.statistic == pytest.approx(0.105 / 0.0024**0.5)


@pytest.mark.parametrize("name", ztests.__all__)
def test_broadcasting_and_missing_figures(name):
    alone = run(name)
    assert [type(v) for v in (*alone, alone.n, alone.reject())] == [float, float, int, bool]
    assert tuple(pickle.loads(pickle.dumps(alone))) == tuple(alone)
    first, *others = FIGURES[name]
    for other in others:
        result = run(
            name, **{first: [[FIGURES[name][first]]] * 3, other: [FIGURES[name][other], None]}
        )
        np.testing.assert_allclose(result.pvalue, [[alone.pvalue, np.nan]] * 3, rtol=1e-14)
        assert (result.n.shape, result.n[0, 0]) == ((3, 2), alone.n)
    with pytest.raises(ValueError, match=f"broadcast.*{first} \\(2,\\)"):
        run(name, **{first: [1, 1], others[0]: [1, 1, 1]})
    with pytest.raises(TypeError, match=f"{first} must hold real"):
        run(name, **{first: "1"})


@pytest.mark.parametrize(
    ("name", "figure", "value"),
    [
        ("one_mean", "sigma", 0),
        ("one_mean", "n", 0),
        ("one_mean", "n", 2.5),
        ("one_mean", "mean", np.inf),
        ("two_means", "sigma2", -1),
        ("one_proportion", "p", [0.5, 1.2]),
        ("one_proportion", "p0", 1),
        ("two_proportions", "p2", -0.1),
        ("two_counts", "count1", -1),
        ("two_counts", "time2", 0),
        ("one_correlation", "r", 1.01),
        ("one_correlation", "rho0", 1),
        ("two_correlations", "n2", 3),
        ("correlated_proportions", "no_yes", 100),
        ("spearman", "sum_sq_diff", 441),
        ("spearman", "alternative", "both"),
    ],
)
def test_impossible_figures(name, figure, value):
    with pytest.raises(ValueError, match=f"^{figure}.* must be .*; got"):
        run(name, **{figure: value})


def test_degenerate_and_extreme_figures():
    assert np.isnan(run("two_proportions", p1=1, p2=1).pvalue)
    assert np.isnan(run("two_counts", count1=0, count2=0).pvalue)
    assert np.isnan(run("correlated_proportions", no_yes=105, yes_no=0).pvalue)
    assert tuple(run("one_correlation", r=-1)) == (-np.inf, 0)
    tiny = {key: value * 1e-200 for key, value in FIGURES["two_means"].items() if key[0] != "n"}
    assert run("two_means", **tiny).statistic == pytest.approx(run("two_means").statistic)


# fmt: off
PUBLISHED = [
    (kanji.Z1Mean1Variance, {"smean": 4.6, "pmean": 4.0, "pvar": 1.0, "ssize": 9},
     0.975, 1.8, False),
    (kanji.Z2Mean1Variance, {"smean1": 1.2, "smean2": 1.7, "pvar": 1.4405, "ssize1": 9,
                             "ssize2": 16}, 0.975, -0.83304408, False),
    (kanji.Z2Mean2Variance, {"smean1": 80.02, "smean2": 79.98, "pvar1": 0.000576, "pvar2": 0.001089,
                             "ssize1": 13, "ssize2": 8}, 0.975, 2.977847, True),
    (kanji.Z2Proportion, {"spro1": 0.00325, "spro2": 0.0573, "ssize1": 952, "ssize2": 1168},
     0.025, -6.9265418, False),
    (kanji.Z2Count, {"time1": 22, "time2": 30, "count1": 952, "count2": 1168},
     0.975, 2.401630072, True),
    (kanji.ZPearsonCorrelation, {"sr": 0.75, "pr": 0.5, "ssize": 24}, 0.95, 1.94140329, True),
    (kanji.Z2PearsonCorrelation, {"r1": 0.5, "r2": 0.3, "ssize1": 28, "ssize2": 35},
     0.975, 0.89832268, False),
    (kanji.ZCorrProportion, {"ny": 15, "yn": 9, "ssize": 105}, 0.975, 1.22769962, False),
    (kanji.SpearmanCorrelation, {"R": 24, "ssize": 11}, 0.975, -2.8173019, False),
]
# fmt: on


@pytest.mark.parametrize(("routine", "figures", "confidence", "statistic", "above"), PUBLISHED)
def test_published_figures(routine, figures, confidence, statistic, above):
    lo, hi = stats.norm.ppf([1 - confidence, confidence])
    got = routine(**figures, confidence=confidence)
    assert got[1:4] == pytest.approx([lo, statistic, hi], abs=1e-7)
    assert (got[0], got[4]) == (statistic <= lo, above)


def test_the_published_slip_comes_with_a_warning():
    with pytest.warns(UserWarning, match="ztests.one_proportion"):
        got = kanji.Z1Proportion(spro=0.5, ppro=0.4, ssize=100, confidence=0.975)
    assert (got[2], got[4]) == (pytest.approx(2.23606798, abs=1e-7), True)


def test_departures_from_the_textbook():
    assert kanji.Z1Mean1Variance(smean=3, pmean=4, pvar=2, ssize=16, confidence=0.9)[2] == 2
    assert kanji.Z2PearsonCorrelation(r1=0.3, r2=0.5, ssize1=9, ssize2=9, confidence=0.9)[2] > 0
    assert kanji.Z2Mean1Variance(3, 1, 2, 2, 2, confidence=0.9, pmean1=1.5, pmean2=0.5)[
        2
    ] == pytest.approx(0.5)
    by_ranks = kanji.SpearmanCorrelation(
        series1=[1, 2, 3, 4, 5], series2=[2, 1, 3, 4, 5], confidence=0.9
    )
    assert by_ranks[2] == pytest.approx(-1.8)
    with pytest.raises(ValueError, match="give R"):
        kanji.SpearmanCorrelation(ssize=5, confidence=0.9)


@pytest.mark.parametrize("p", [1e-300, 1e-30, 0.025, 0.5, 0.975, 1 - 1e-15])
@pytest.mark.parametrize("bracket", [(), (3, 4), (-1, -1), (5, -5)])
def test_inverse_cdf_by_bisection(p, bracket):
    normal = kanji.NormalDistribution()
    x, reached = normal.inverseCDF(p, *bracket)
    assert x == pytest.approx(stats.norm.ppf(p), abs=1e-7)
    assert reached == normal.CDF(x)
    assert normal.inverseCDF(p, error=1e-300)[0] == pytest.approx(stats.norm.ppf(p), abs=1e-12)


def test_the_other_distribution_functions():
    normal = kanji.NormalDistribution()
    assert (kanji.erfcc(0), normal.PDF(1)) == (1, pytest.approx(stats.norm.pdf(1)))
    assert normal.inverseCDF(0) == (-np.inf, 0)
    with pytest.raises(ValueError, match="probability must"):
        normal.inverseCDF(1.5)
