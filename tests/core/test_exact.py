"""Exact p-values against enumeration and whole-number arithmetic."""

import math
import pickle
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, product

import numpy as np
import oracle
import pytest
from catalogue import of_samples, stream_class
from scipy import stats

import rollstat as rs
from rollstat._inference import exact

alternatives = pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])


def pvalue(weights, observed, alternative):
    lower, upper = oracle.exact_tails(weights, observed)
    both = min(1, 2 * min(lower, upper))
    return float({"less": lower, "greater": upper, "two-sided": both}[alternative])


def enumerate_flips(pairs):
    ranks = [rank for sign, rank in pairs if sign]
    sums = Counter(sum(flipped) for flipped in product(*[(rank, -rank) for rank in ranks]))
    return sums, sum(sign * rank for sign, rank in pairs)


def enumerate_runs(above):
    def runs(sequence):
        return 1 + sum(p != q for p, q in pairwise(sequence))

    places = range(len(above))
    orders = ([i in chosen for i in places] for chosen in combinations(places, sum(above)))
    return Counter(map(runs, orders)), runs(above)


def sign_weights(m):
    weights, weight = {}, 1
    for j in range(m + 1):
        weights[j], weight = weight, weight * (m - j) // (j + 1)
    return weights


def runs_weights(a, b):
    weights = {}
    for j in range(1, a + 1):
        ones, zeros = math.comb(a - 1, j - 1), math.comb(b - 1, j - 1)
        weights[2 * j] = 2 * ones * zeros
        weights[2 * j + 1] = ones * math.comb(b - 1, j) + math.comb(a - 1, j) * zeros
    return {runs: weight for runs, weight in weights.items() if weight}


def with_runs(a, b, runs):
    """`a` ones and at least as many zeros."""
    k, odd = divmod(runs, 2)
    return [0] * odd + [1, 0] * (k - 1) + [1] * (a - k + 1) + [0] * (b - k + 1 - odd)


ENUMERATIONS = [
    ("sign_test", {"mu0": 1.0}, lambda x: enumerate_flips([(np.sign(v - 1), 1) for v in x])),
    ("runs_test", {}, lambda x: enumerate_runs([v > 0 for v in x])),
    ("runs_test", {"ties": "drop"}, lambda x: enumerate_runs([v > 0 for v in x if v])),
    *(
        ("wilcoxon", options, lambda x, o=options: enumerate_flips(oracle.signed_ranks(x, **o)))
        for options in [
            {},
            {"zero_method": "pratt", "correction": True},
            {"zero_method": "zsplit", "mu0": 1.0, "decimals": 0},
        ]
    ),
]


@alternatives
@pytest.mark.parametrize(("name", "options", "enumerate_null"), ENUMERATIONS)
def test_every_form_against_enumeration(name, options, enumerate_null, alternative):
    rng = np.random.default_rng(4)
    x = np.concatenate([rng.integers(-3, 4, 30), rng.normal(0.4, 2, 25), np.ones(12)])
    x[[7, 20, 44]] = np.nan
    options = options | {"method": "exact", "alternative": alternative}
    shared = {"window": 10, "min_periods": 2} | options
    rolled = getattr(rs.rolling, name)(np.column_stack([x[::-1], x]), **shared)
    asymptotic = getattr(rs.rolling, name)(x, **shared | {"method": "asymptotic"})
    np.testing.assert_array_equal(rolled.statistic[:, 1], asymptotic.statistic)
    live, panel = stream_class(name)(**shared), rs.stream.Panel(stream_class(name), 2, **shared)
    for end, value in enumerate(x):
        live.update(value)
        panel.update([-1.5, value])
        part = x[max(0, end - 9) : end + 1]
        got = [rolled.pvalue[end, 1], live.pvalue, panel.pvalue[1]]
        if np.isnan(asymptotic.statistic[end]):
            assert np.isnan(got).all()
            continue
        got.append(of_samples(name)(part, nan_policy="omit", **options).pvalue)
        assert got == [pvalue(*enumerate_null(part[~np.isnan(part)].tolist()), alternative)] * 4


@alternatives
@pytest.mark.parametrize(
    ("m", "k"), [(65, 1), (66, 33), (990, 0), (1001, 700), (20_000, 7400), (20_001, 12_500)]
)
def test_far_binomial_tails(m, k, alternative):
    weights = sign_weights(m)
    result = rs.sign_test([1] * k + [-1] * (m - k), method="exact", alternative=alternative)
    assert result.pvalue == pytest.approx(pvalue(weights, k, alternative), rel=1e-11, abs=0)


@alternatives
@pytest.mark.parametrize(
    ("a", "b", "k"),
    [
        (40, 40, 40),
        (33, 90, 3),
        (490, 490, 1),
        (480, 500, 480),
        (80, 90_000, 2),
        (1500, 1500, 280),
        (1, 99, 1),
    ],
)
def test_far_runs_tails(a, b, k, alternative):
    x = with_runs(a, b, 2 * k)
    wanted = pvalue(runs_weights(a, b), 2 * k, alternative)
    assert wanted > 1e-300
    result = rs.runs_test(x, method="exact", alternative=alternative)
    assert result.pvalue == pytest.approx(wanted, rel=1e-11, abs=0)


@alternatives
@pytest.mark.parametrize(
    ("a", "b"), [(23, 27), (25, 26), (2, 300), (64, 64), (95, 160), (50, 0), (51, 0), (255, 0)]
)
def test_every_count_of_one_distribution(a, b, alternative):
    weights = runs_weights(a, b) if b else sign_weights(a)
    samples = [with_runs(a, b, k) if b else [1] * k + [-1] * (a - k) for k in weights]
    test = rs.runs_test if b else rs.sign_test
    result = test(samples, axis=1, method="exact", alternative=alternative)
    wanted = np.array([pvalue(weights, k, alternative) for k in weights])
    np.testing.assert_allclose(result.pvalue, wanted, rtol=1e-13 if a + b > 50 else 0)

    outward = result.statistic if alternative == "greater" else np.abs(result.statistic)
    attained = result.pvalue[(result.pvalue < 0.9)][::7]
    for alpha in (1e-200, 1e-9, 0.05, 0.8, *attained, *np.nextafter(attained, 0)):
        critical = result.critical_value(alpha)
        beyond = result.statistic <= critical if alternative == "less" else outward >= critical
        np.testing.assert_array_equal(beyond, result.pvalue <= alpha)


@pytest.mark.parametrize("name", ["sign_test", "runs_test"])
def test_a_pvalue_does_not_depend_on_its_neighbours(name):
    rng = np.random.default_rng(7)
    x = np.where(rng.random(40_000) < 0.1, np.nan, rng.standard_normal(40_000))
    x[20_000:] += np.sin(np.arange(20_000) / 300)
    rolled = getattr(rs.rolling, name)(x, window=2000, min_periods=9, method="exact", workers=2)
    windows = np.lib.stride_tricks.sliding_window_view(x, 2000)[::101]
    alone = of_samples(name)(windows, axis=1, nan_policy="omit", method="exact")
    np.testing.assert_array_equal(rolled.pvalue[1999::101], alone.pvalue)
    np.testing.assert_array_equal(rolled.critical_value()[1999::101], alone.critical_value())


@pytest.mark.parametrize("shift", [0.1, 1, 5])
def test_two_hundred_tied_ranks(shift):
    x = (np.random.default_rng(0).standard_normal(200) + shift).round(1)
    pairs = oracle.signed_ranks(x.tolist(), zero_method="pratt")
    counts = oracle.sign_flip_counts([rank for _, rank in pairs])
    for alternative in ("less", "greater"):
        wanted = pvalue(counts, sum(sign * rank for sign, rank in pairs), alternative)
        result = rs.wilcoxon(x, zero_method="pratt", method="exact", alternative=alternative)
        assert result.pvalue == pytest.approx(wanted, rel=1e-11, abs=0)


def test_against_scipy():
    x = np.random.default_rng(1).normal(0.3, 1, 45)
    assert rs.wilcoxon(x, method="exact").pvalue == pytest.approx(
        stats.wilcoxon(x, method="exact").pvalue
    )
    assert rs.sign_test(x, method="exact").pvalue == pytest.approx(
        stats.binomtest(sum(x > 0), 45).pvalue
    )


@pytest.mark.parametrize("window", [15, 101])
def test_negating_the_data_mirrors_the_result(window):
    x = np.random.default_rng(2).normal(0.3, 1, 300).round(1)
    options = {"window": window, "method": "exact"}
    for test in (rs.rolling.sign_test, rs.rolling.wilcoxon):
        less, greater = (
            test(-x, alternative="less", **options),
            test(x, alternative="greater", **options),
        )
        np.testing.assert_array_equal(less.pvalue, greater.pvalue)
        np.testing.assert_array_equal(less.critical_value(), -greater.critical_value())
        np.testing.assert_array_equal(test(-x, **options).pvalue, test(x, **options).pvalue)
    mirrored = [rs.rolling.runs_test(sign * x, ties="drop", **options).pvalue for sign in (1, -1)]
    np.testing.assert_array_equal(*mirrored)


def test_critical_values_are_attainable_statistics():
    # Of 10 signs, 9 or more on one side has p = 11/512 and 8 or more has p = 56/512.
    assert rs.sign_test([1] * 10, method="exact").critical_value() == pytest.approx(8 / 10**0.5)
    assert rs.sign_test([1] * 5, method="exact").critical_value() == np.inf
    assert rs.sign_test([1] * 5, method="exact").reject(Fraction(1, 16))
    assert rs.wilcoxon([1, 2], method="exact", alternative="less").critical_value() == -np.inf


def test_the_signed_rank_limit():
    assert rs.wilcoxon(np.arange(1, 501), method="exact").pvalue * 2.0**499 == pytest.approx(
        1, rel=1e-11
    )
    assert (
        rs.rolling.wilcoxon([1, 2, 3], window=9999, min_periods=3, method="exact").pvalue[2] == 0.25
    )
    for call in (
        lambda: rs.wilcoxon(np.arange(501), method="exact"),
        lambda: rs.rolling.wilcoxon(np.arange(600), window=501, method="exact"),
        lambda: rs.stream.Wilcoxon(window=501, method="exact"),
    ):
        with pytest.raises(ValueError, match=r"must be 'asymptotic' for more than 500"):
            call()


def test_later_changes_threads_and_pickling():
    x = np.random.default_rng(3).standard_normal(40_000).round(3)
    wanted = rs.rolling.wilcoxon(x, window=12, method="exact", workers=1).pvalue
    result = rs.rolling.wilcoxon(x, window=12, method="exact", workers=3)
    x[:] = 1
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(result)).pvalue, wanted)


def test_the_cache_is_bounded_and_shared(monkeypatch):
    monkeypatch.setattr(exact, "CACHE", exact.Cache(100_000))
    x = np.random.default_rng(5).standard_normal(3000)
    rs.rolling.wilcoxon(x, window=30, method="exact").reject()
    assert len(exact.CACHE._tables) == 1
    result = rs.rolling.wilcoxon(x[:90], window=90, min_periods=1, method="exact")
    wanted = [stats.wilcoxon(x[:n], method="exact").pvalue for n in (5, 50, 90)]
    assert result.pvalue[[4, 49, 89]] == pytest.approx(wanted)
    assert 0 < exact.CACHE.nbytes <= 100_000


@pytest.mark.parametrize("name", ["sign_test", "runs_test"])
@pytest.mark.parametrize("window", [30, 2**17 - 1, 2**17])
def test_counts_kept_packed_or_apart(name, window):
    x = np.random.default_rng(6).standard_normal(window + 3)
    for data in (x, np.where(np.arange(x.size) == 5, -1, np.abs(x))):
        wanted = of_samples(name)(data[-window:], method="exact")
        for details in (False, True):
            rolled = getattr(rs.rolling, name)(data, window=window, method="exact", details=details)
            assert rolled.pvalue[-1] == wanted.pvalue
            assert rolled.critical_value()[-1] == wanted.critical_value()
