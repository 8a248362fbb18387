"""The rank tests change algorithm with the window, and sort by keys that drop bits."""

import awkward
import numpy as np
import pytest
from catalogue import fields, of_samples, series_count
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats

import rollstat as rs

KINDS = ["returns", "heavy_ties", "sorted", "gaps", "long_gaps", "flat_with_gaps", "infinities"]
TESTS = [("wilcoxon", {}), ("wilcoxon", {"zero_method": "zsplit"}), ("spearman", {})]


def assert_rolls_as_whole_samples(name, data, window, every=1, **options):
    padded = [np.concatenate([np.full(window - 1, np.nan), series]) for series in data]
    views = [sliding_window_view(series, window)[::every] for series in padded]
    whole = of_samples(name)(*views, axis=1, nan_policy="omit", **options)
    rolled = getattr(rs.rolling, name)(*data, window=window, min_periods=1, details=True, **options)
    for field in fields(name):
        got, wanted = getattr(rolled, field)[::every], getattr(whole, field)
        np.testing.assert_allclose(got, wanted, 1e-12, 1e-13, err_msg=f"{field} {window}")


@pytest.mark.parametrize(("name", "options"), TESTS)
@pytest.mark.parametrize("kind", KINDS)
def test_short_windows(name, options, kind):
    for window in [*range(1, 27), 47, 48, 49, 95, 96, 97]:
        data = awkward.series(kind, series_count(name), 3 * window + 20, window)
        assert_rolls_as_whole_samples(name, data, window, **options)
    data = awkward.series(kind, series_count(name), 17_000, 11)
    assert_rolls_as_whole_samples(name, data, 11, **options)


@pytest.mark.parametrize(("name", "options"), TESTS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("decimals", [2, 6, 15], ids=["many ties", "a few", "as given"])
def test_middling_windows(name, options, kind, decimals):
    """The last windows are each vector path's limit, and the first spans several pieces."""
    for window, length in [(129, 17_000), (256, 257), (200, 700), (400, 1000), (800, 1900)]:
        data = awkward.series(kind, series_count(name), length, window)
        rounded = [series.round(decimals) for series in data]
        assert_rolls_as_whole_samples(name, rounded, window, 23, **options)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("decimals", [2, 15])
def test_spearman_in_long_windows(kind, decimals):
    for window, length, every in [(1025, 2200, 29), (4001, 20_000, 101), (16_001, 67_000, 601)]:
        data = [series.round(decimals) for series in awkward.series(kind, 2, length, window)]
        assert_rolls_as_whole_samples("spearman", data, window, every)


@pytest.mark.parametrize("window", [800, 1500, 4000, 8000, 16_000, 16_001])
@pytest.mark.parametrize(("x_sign", "y_sign"), [(1, 1), (-1, -1), (1, -1)])
def test_steps_that_move_every_rank(window, x_sign, y_sign):
    """These change the sum of rank products the most, and it is found from its low 32 bits."""
    trend = np.arange(window + 50.0)
    x, y = x_sign * trend, y_sign * trend
    rolled = rs.rolling.spearman(x, y, window=window, min_periods=2, details=True)
    np.testing.assert_allclose(rolled.correlation[1:], x_sign * y_sign, rtol=1e-15)
    live = rs.stream.Spearman(window=window)
    live.extend(x[:window], y[:window])
    ticks = [live.update(*pair) for pair in zip(x[window:], y[window:], strict=True)]
    assert ticks == pytest.approx([x_sign * y_sign * (window - 1) ** 0.5] * 50, rel=1e-15)


@pytest.mark.parametrize("clusters", [1, 7, 400])
def test_values_that_differ_only_in_their_last_bits(clusters):
    rng = np.random.default_rng(clusters)
    x, y = rng.integers(1, clusters + 1, (2, 2000)) * (
        1 + rng.integers(0, 90, (2, 2000)) * 2.0**-52
    )
    x *= rng.choice([-1, 1], x.size)
    x[:5], y[:5] = [1e-300, 1e300, -np.inf, 0.0, -0.0], [-1e300, 0.0, -0.0, np.inf, 1e-300]
    # SciPy 1.11's spearmanr takes infinities of both signs for a NaN.
    wanted = np.corrcoef(stats.rankdata(x), stats.rankdata(y))[0, 1]
    assert rs.spearman(x, y).correlation == pytest.approx(wanted, abs=1e-14)
    rolled = rs.rolling.spearman(x, y, window=x.size, details=True)
    assert rolled.correlation[-1] == pytest.approx(wanted, abs=1e-14)
    rolled = rs.rolling.wilcoxon(x, window=x.size, details=True)
    assert rolled.w_plus[-1] == stats.wilcoxon(x, alternative="greater").statistic


def test_a_sample_that_is_sorted_in_pieces():
    n = 2**23 + 100
    ranks = np.arange(1, n + 1) * 5_000_011 % (n + 1)
    assert np.gcd(5_000_011, n + 1) == 1  # so that each rank comes once
    x = np.where(np.arange(n) % 3, ranks, -ranks)
    assert rs.wilcoxon(x).signed_rank_sum == x.sum()
