"""`mann_kendall` beside its peers, in long series, and its rates."""

import tracemalloc

import numpy as np
import pytest
from planted import autoregression, fewest_of, most_of
from scipy import stats

import rollstat as rs

SHAPES = {
    "noise": lambda rng, n: rng.standard_normal(n) + np.arange(n) / n,
    "counts": lambda rng, n: rng.poisson(0.7, n) * 1.0,
    "two slopes": lambda rng, n: np.arange(n) * (np.arange(n) % 2) * 1.0,
    "ramp": lambda rng, n: 0.1 * np.arange(n),
    "high": lambda rng, n: 1e12 + rng.standard_normal(n).cumsum(),
    "spiked": lambda rng, n: np.where(rng.random(n) < 0.1, 1e300, rng.standard_normal(n)),
    "tiny": lambda rng, n: 1e-300 * rng.standard_normal(n),
    "gaps": lambda rng, n: np.where(np.arange(n) % 7 == 3, np.nan, rng.random(n) + np.arange(n)),
}
every_shape = pytest.mark.parametrize("shape", SHAPES)


@every_shape
@pytest.mark.parametrize("n", [7, 40, 300])
def test_it_equals_pymannkendall(shape, n):
    x = SHAPES[shape](np.random.default_rng(n), n)
    theirs = pytest.importorskip("pymannkendall").original_test(x)
    ours = rs.mann_kendall(x, nan_policy="omit")
    assert [ours.statistic, ours.tau, ours.slope] == pytest.approx(
        [theirs.z, theirs.Tau, theirs.slope], rel=1e-12, abs=0
    )
    assert ours.pvalue == pytest.approx(theirs.p, abs=1e-14)


@every_shape
@pytest.mark.parametrize("n", [12, 513, 702, 1500])
def test_the_slope_and_its_interval_equal_scipys(shape, n):
    x = SHAPES[shape](np.random.default_rng(n), n)
    times, ours = np.flatnonzero(~np.isnan(x)), rs.mann_kendall(x, nan_policy="omit")
    slope, _, *limits = stats.theilslopes(x[times], times, 0.9)
    assert [ours.slope, *ours.confidence_interval(0.9)] == pytest.approx(
        [slope, *limits], rel=1e-12, abs=0
    )
    above = rs.mann_kendall(x, nan_policy="omit", alternative="greater").confidence_interval(0.95)
    assert above == pytest.approx((limits[0], np.inf), rel=1e-12, abs=0)


def test_infinities_are_ordered_as_usual():
    x = np.random.default_rng(0).standard_normal(700)
    x[[5, 9, 600]] = np.inf, -np.inf, np.inf
    finite = rs.mann_kendall(x.clip(-1e100, 1e100))
    assert rs.mann_kendall(x)._asdict() == finite._asdict()
    assert rs.mann_kendall([-np.inf, 0, np.inf]).slope == np.inf


def test_a_long_series_needs_no_memory_for_its_pairs():
    x = np.random.default_rng(0).standard_normal(50_000) + np.arange(50_000) / 100
    tracemalloc.start()
    found = rs.mann_kendall(x)
    slope, peak = found.slope, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * len(x)
    assert found.tau == pytest.approx(stats.kendalltau(np.arange(len(x)), x).statistic, rel=1e-12)
    # At the median slope, as many pairs rise as fall.
    assert abs(stats.kendalltau(np.arange(len(x)), x - slope * np.arange(len(x)))[0]) < 1e-8


@every_shape
@pytest.mark.parametrize("window", [3, 33, 252, 900])
@pytest.mark.parametrize("robust", [False, True])
def test_rolling_equals_whole_samples(shape, window, robust):
    x = SHAPES[shape](np.random.default_rng(window), 2 * window + 50)
    rolled = rs.rolling.mann_kendall(x, window=window, min_periods=3, robust=robust)
    views = np.lib.stride_tricks.sliding_window_view(np.append([np.nan] * window, x), window)[1:]
    wanted = rs.mann_kendall(views, axis=1, nan_policy="omit", robust=robust)
    np.testing.assert_allclose(rolled.statistic, wanted.statistic, rtol=1e-11)
    np.testing.assert_allclose(rolled.pvalue, wanted.pvalue, rtol=1e-9)


def test_a_late_slope_is_of_the_data_as_it_was():
    x = np.arange(9.0)
    whole, rolled = rs.mann_kendall(x), rs.rolling.mann_kendall(x, window=5, details=True)
    x *= 2
    assert (whole.slope, rolled.slope[-1]) == (1, 1)


@pytest.mark.parametrize(("phi", "most"), [(0, 0.065), (0.5, 0.075), (0.8, 0.11)])
def test_the_robust_level_interval_and_power(phi, most):
    noise = autoregression(np.random.default_rng(0), (100, 4000), phi)
    assert rs.mann_kendall(noise, robust=True).reject().sum() <= most_of(4000, most - 0.01)
    found = rs.mann_kendall(noise + 0.05 * np.arange(100)[:, np.newaxis], robust=True)
    low, high = found.confidence_interval()
    assert ((low > 0.05) | (high < 0.05)).sum() <= most_of(4000, most)
    assert found.reject().sum() >= fewest_of(4000, 0.95)


def test_a_few_rising_values_prove_little():
    assert rs.mann_kendall([1, 2, 3, 4], robust=True).pvalue > 2 / 24
