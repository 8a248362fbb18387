"""P-values of given statistics against mpmath, and their agreement with critical values."""

import mpmath as mp
import numpy as np
import pytest
from catalogue import ONE_TAILED, VARIANTS, label, series_count

import rollstat as rs
from rollstat._core.tails import tails

mp.mp.dps = 60
EXACT = ("runs_test", "sign_test", "wilcoxon")
SIZES = np.concatenate([[0, 1e-300, 1e-9], np.geomspace(0.01, 40, 45), np.geomspace(50, 1e299, 40)])


def evaluate(function, side, x, n=0, usual=0):
    job = tails.tail_job(function, side, x, *((usual, n) if np.ndim(n) else (n,)))
    job.run(0, job.task_count)
    return job.out


def student_tails(t, df):
    t, df = mp.mpf(t), mp.mpf(int(df))
    x, a = df / (df + t * t), df / 2
    if a * mp.log(x) < -750:
        return 0
    if x < 0.9:
        return mp.betainc(a, 0.5, 0, x, regularized=True)
    with mp.workdps(400):
        return 1 - mp.betainc(0.5, a, 0, t * t / (df + t * t), regularized=True)


def assert_relative(got, wanted):
    wanted = np.array([float(w) for w in wanted])
    np.testing.assert_allclose(got, wanted, rtol=1e-11, atol=1e-311)


@pytest.mark.parametrize("df", [1, 2, 3, 7, 18, 19, 20, 21, 29, 59, 251, 2519, 10**5, 10**9])
def test_student(df):
    t = np.concatenate([SIZES, np.sqrt(df * (np.e - 1)) * np.array([0.999, 1.001])])
    both = [student_tails(value, df) for value in t]
    for n in (df + 1, np.full(t.size, df + 1)):
        assert_relative(evaluate(tails.STUDENT_TAIL, 0, -t, n), both)
        assert_relative(evaluate(tails.STUDENT_TAIL, 1, t, n), [p / 2 for p in both])
        assert_relative(evaluate(tails.STUDENT_TAIL, -1, t, n), [1 - p / 2 for p in both])


def test_one_count_for_all_agrees_with_a_count_for_each():
    """The first is fitted afresh for every count, and the second was verified above."""
    t = np.concatenate([np.linspace(0, 6.1, 400), np.nextafter(6, [0, 6, 7])])
    for n in [*range(2, 1000), *np.geomspace(1000, 1e15, 200).astype(int).tolist()]:
        each = evaluate(tails.STUDENT_TAIL, 0, t, np.full(t.size, n))
        np.testing.assert_allclose(evaluate(tails.STUDENT_TAIL, 0, t, n), each, rtol=2e-13)


def test_the_usual_count_is_fitted_among_others():
    rng = np.random.default_rng(2)
    t, n = 3 * rng.standard_normal(20_001), np.where(rng.random(20_001) < 0.02, 17, 30)
    n[5000:7000], t[::77] = 5, np.nan
    fitted, each = (evaluate(tails.STUDENT_TAIL, 1, t, count) for count in (30, n))
    got = evaluate(tails.STUDENT_TAIL, 1, t, n, usual=30)
    np.testing.assert_array_equal(got, np.where(n == 30, fitted, each))


def test_far_values_do_not_disturb_near_ones():
    rng = np.random.default_rng(1)
    t = rng.standard_normal(5000)
    t[rng.integers(0, 5000, 40)], t[1500:3000], t[7::500] = 9, -t[1500:3000] * 40, np.nan
    order = np.argsort(np.abs(t))
    for side in (-1, 0, 1):
        got = evaluate(tails.STUDENT_TAIL, side, t, 30)
        np.testing.assert_array_equal(got[order], evaluate(tails.STUDENT_TAIL, side, t[order], 30))


def test_student_does_not_depend_on_neighbouring_lanes():
    rng = np.random.default_rng(0)
    t, n = 10 * rng.standard_cauchy(200), rng.integers(2, 60, 200)
    alone = [evaluate(tails.STUDENT_TAIL, 0, t[i : i + 1], n[i : i + 1])[0] for i in range(200)]
    assert evaluate(tails.STUDENT_TAIL, 0, t, n).tolist() == alone


@pytest.mark.parametrize("n", [4, 30, 1000])
def test_correlations_read_against_student(n):
    z = np.geomspace(1e-4, 30, 40)
    t = [mp.sinh(mp.mpf(value) / mp.sqrt(n - 3)) * mp.sqrt(n - 2) for value in z]
    assert_relative(evaluate(tails.PEARSON_TAIL, 0, z, n), [student_tails(v, n - 2) for v in t])
    z = np.linspace(0, 0.9, 20) * np.sqrt(n - 1)
    t = [value * mp.sqrt((n - 2) / (n - 1 - mp.mpf(value) ** 2)) for value in z]
    assert_relative(evaluate(tails.SPEARMAN_TAIL, 0, z, n), [student_tails(v, n - 2) for v in t])


def test_perfect_rank_correlation_has_no_chance():
    for n in range(3, 60):
        assert rs.spearman(range(n), range(n), method="t").pvalue == 0


def test_normal_and_chi_squared():
    z = np.linspace(0, 38, 300)
    assert_relative(evaluate(tails.NORMAL_TAIL, 0, z), [2 * mp.ncdf(-value) for value in z])
    assert_relative(evaluate(tails.CHI2_TAIL, 1, z * z), [mp.exp(-v / 2) for v in z * z])


@pytest.mark.parametrize("function", [tails.NORMAL_TAIL, tails.STUDENT_TAIL, tails.PEARSON_TAIL])
@pytest.mark.parametrize("n", [9, 30])
def test_special_statistics(function, n):
    x = np.array([0, np.inf, -np.inf, np.nan])
    np.testing.assert_array_equal(evaluate(function, 0, x, n), [1, 0, 0, np.nan])
    np.testing.assert_array_equal(evaluate(function, 1, x, n), [0.5, 0, 1, np.nan])


METHODS = [
    *VARIANTS,
    ("pearson", {"method": "t"}),
    ("spearman", {"method": "t"}),
    ("jarque_bera", {"method": "finite"}),
    *((name, options | {"method": "exact"}) for name, options in VARIANTS if name in EXACT),
]


@pytest.mark.parametrize(("name", "options"), METHODS, ids=[label(*m) for m in METHODS])
@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_rejection_begins_at_the_critical_value(name, options, alternative):
    rng = np.random.default_rng(3)
    data = rng.standard_t(5, (series_count(name), 3000))
    data[:, 2000:] = data[:, 2000:].round(1)
    data[0, rng.random(3000) < 0.1] = np.nan
    if name in ONE_TAILED:
        alternative = ONE_TAILED[name]
        data = np.nancumsum(data, axis=1) if alternative == "less" else data
    else:
        options = options | {"alternative": alternative}
    result = getattr(rs.rolling, name)(*data, window=25, min_periods=2, **options)
    for alpha in (0.05, 0.3):
        statistic, critical = result.statistic, result.critical_value(alpha)
        beyond = {
            "two-sided": np.abs(statistic) >= critical,
            "less": statistic <= critical,
            "greater": statistic >= critical,
        }[alternative]
        np.testing.assert_array_equal(result.reject(alpha), beyond)
    assert 0 < beyond.sum() < beyond.size
