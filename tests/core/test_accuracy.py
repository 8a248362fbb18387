"""The accuracy bound, against exact arithmetic on each window's own values."""

from fractions import Fraction
from types import SimpleNamespace

import awkward
import numpy as np
import oracle
import pytest
from catalogue import (
    REQUIRED,
    affordable,
    every_test,
    every_variant,
    fields,
    of_samples,
    series_count,
    shares_y,
    suited,
)
from hypothesis import given
from hypothesis import strategies as st

import rollstat as rs

SEVERAL_SWEEPS = (511, 512, 513, 514, 515, 516, 544, 545, 546, 1024, 1025, 1027, 1600)


def of_each_row(name, views, **options):
    """Windows that cannot share their y are tested one by one."""
    if not shares_y(name):
        return of_samples(name)(*views, axis=1, **options)
    found = [of_samples(name)(*rows, **options).statistic for rows in zip(*views, strict=True)]
    return SimpleNamespace(statistic=np.array(found))


def check_windows(name, data, window, min_periods, options, ends):
    options = suited(name, options, window)
    rolled = getattr(rs.rolling, name)(
        *data, window=window, min_periods=min_periods, details=True, **options
    )
    for end in ends:
        part = [series[max(0, end + 1 - window) : end + 1] for series in data]
        wanted = oracle.expected(name, part, min_periods or window, **options)
        oracle.assert_agrees(lambda f, end=end: getattr(rolled, f)[end], wanted, window, end)
        if wanted["n"] >= (min_periods or window):
            whole = of_samples(name)(*part, nan_policy="omit", **options)
            oracle.assert_agrees(lambda f, whole=whole: getattr(whole, f), wanted, window, "whole")


@every_variant
@pytest.mark.parametrize("kind", awkward.KINDS)
def test_awkward_series(name, options, kind):
    for window, length, checked in [(5, 60, 40), (30, 200, 25), (252, 1500, 8), (1000, 6000, 3)]:
        length = length if affordable(name, kind, window) else window + 20
        data = awkward.series(kind, series_count(name), length, window)
        ends = np.random.default_rng(window).choice(length, checked, replace=False)
        check_windows(name, data, window, 2, options, ends)


@every_variant
@pytest.mark.parametrize("kind", awkward.KINDS)
def test_every_window_matches_the_whole_sample_form(name, options, kind):
    """The test above samples windows; this one holds all of them to the form it verified."""
    for window in (2, 9, 100, 700):
        length = 3 * window + 150 if affordable(name, kind, window) else window + 20
        data = awkward.series(kind, series_count(name), length, window, seed=1)
        views = [np.lib.stride_tricks.sliding_window_view(series, window) for series in data]
        options = suited(name, options, window)
        whole = of_each_row(name, views, **options)
        rolled = getattr(rs.rolling, name)(*data, window=window, **options).statistic
        bounded = np.ones(whole.statistic.shape, bool)
        if name == "pearson" and not options.get("robust"):
            bounded = ~(np.abs(whole.correlation) > 0.999)
        if name == "sharpe_test":  # V, by which data.md limits the bound
            with np.errstate(invalid="ignore"):  # at the null itself, V is not known
                stderr = (whole.sharpe - options["sharpe0"]) / whole.statistic
            variance = (whole.n - 1) * stderr**2
            bounded = ~(variance < (1 + whole.sharpe**2) / 1000)
        assert np.isnan(rolled[: window - 1]).all()
        got, wanted = rolled[window - 1 :][bounded], whole.statistic[bounded]
        np.testing.assert_allclose(got, wanted, rtol=5e-11, atol=5e-11)


@every_test
@pytest.mark.parametrize("window", [1, 2, 3, 4, 7, 8, 9, 16, 17, 96, 97, 128, 129, 321, 641, 1025])
def test_windows_at_the_edges_of_vectors_and_algorithms(name, window):
    data = awkward.series("gaps", series_count(name), 2 * window + 9, window)
    ends = {0, 1, window - 1, window, window + 1, 2 * window - 1, 2 * window, 2 * window + 8}
    check_windows(name, data, window, 1, REQUIRED.get(name, {}), ends)


@pytest.mark.parametrize("name", ["ttest", "jarque_bera", "pearson"])
@pytest.mark.parametrize("kind", ["random_walk", "long_gaps", "level_shifts"])
def test_every_window_size_and_place_in_a_sweep(name, kind):
    for window in [*range(1, 135), *SEVERAL_SWEEPS]:
        length = (19 if window < 135 else 3) * window + 37
        data = awkward.series(kind, series_count(name), length, window)
        padded = [np.concatenate([np.full(window - 1, np.nan), series]) for series in data]
        views = [np.lib.stride_tricks.sliding_window_view(series, window) for series in padded]
        whole = of_samples(name)(*views, axis=1, nan_policy="omit")
        rolled = getattr(rs.rolling, name)(*data, window=window, min_periods=1, details=True)
        for field in fields(name)[3:] if name == "pearson" else fields(name):
            got, wanted = getattr(rolled, field), getattr(whole, field)
            np.testing.assert_allclose(got, wanted, 5e-11, 5e-11, err_msg=f"{field} {window}")


@pytest.mark.parametrize("name", ["ttest", "jarque_bera", "pearson"])
@pytest.mark.parametrize("odd", [np.nan, np.inf, 1e70, 1e153, 1e300])
@pytest.mark.parametrize("window", [1, 6, 100])
def test_one_odd_value_anywhere_in_clean_data(name, odd, window):
    length = 2 * window + 90
    data = [
        np.tile(s, (length, 1)) for s in awkward.series("returns", series_count(name), length, 9)
    ]
    np.fill_diagonal(data[-1], odd)
    views = [np.lib.stride_tricks.sliding_window_view(rows, window, axis=1) for rows in data]
    whole = of_samples(name)(*views, axis=2)
    rolled = getattr(rs.rolling, name)(*data, window=window, axis=1)
    np.testing.assert_array_equal(rolled.n[:, window - 1 :], whole.n)
    np.testing.assert_allclose(rolled.statistic[:, window - 1 :], whole.statistic, 5e-11, 5e-11)


@pytest.mark.parametrize("name", ["ttest", "jarque_bera", "pearson"])
@pytest.mark.parametrize("odd", [np.nan, np.inf, 1e9, 1e153])
def test_one_odd_value_in_any_sweep_of_a_long_block(name, odd):
    window = 1100
    for place in range(5, 3 * window, 397):
        data = awkward.series("returns", series_count(name), 3 * window, window)
        data[-1][place] = odd
        views = [np.lib.stride_tricks.sliding_window_view(series, window) for series in data]
        whole = of_samples(name)(*views, axis=1)
        rolled = getattr(rs.rolling, name)(*data, window=window)
        np.testing.assert_array_equal(rolled.n[window - 1 :], whole.n)
        np.testing.assert_allclose(rolled.statistic[window - 1 :], whole.statistic, 5e-11, 5e-11)


@pytest.mark.parametrize("scale", [1e-310, 1e-200, 1e200, 1e305])
@pytest.mark.parametrize("mu0", [0.0, 1e-300, 1e-200, 1.0, 1e199])
def test_options_follow_data_at_an_extreme_scale(scale, mu0):
    (x,) = awkward.series("returns", 1, 300, 20)
    x[40:70], x[100] = x[40], np.nan
    for name, options in [
        ("ttest", {}),
        ("ztest", {"sigma": scale / 64}),
        ("ztest", {"sigma": 1.0}),
        ("overlap_ttest", {"lookahead": 3}),
    ]:
        check_windows(name, [x * scale], 20, 5, options | {"mu0": mu0}, [3, 10, 65, 110, 299])


@every_test
@pytest.mark.parametrize("kind", ["returns", "gaps", "heavy_ties", "sorted"])
def test_across_chunks_and_in_long_windows(name, kind):
    for window, length, ends in [
        (50, 33_000, [16383, 16384, 16420, 32768]),
        (5000, 26_000, [20_000, 25_999]),
    ]:
        data = awkward.series(kind, series_count(name), length, window)
        check_windows(name, data, window, 3, REQUIRED.get(name, {}), ends)


@every_test
@pytest.mark.bulk
def test_no_drift_after_ten_million_points(name):
    rng = np.random.default_rng(5)
    data = [1e6 * rng.random(10_000_000) for _ in range(series_count(name))]
    for series in data:
        series[-45:] = 1e-3 * rng.standard_normal(45)
    options = REQUIRED.get(name, {})
    statistic = getattr(rs.rolling, name)(*data, window=30, **options).statistic[-1]
    wanted = oracle.expected(name, [series[-30:] for series in data], **options)["statistic"]
    assert statistic == pytest.approx(float(wanted), rel=1e-10, abs=1e-10)


@pytest.mark.parametrize("name", ["ttest", "jarque_bera", "pearson"])
@pytest.mark.parametrize("window", [1000, 20_000])
def test_an_outlier_as_the_pivot(name, window):
    data = awkward.series("flat_with_spikes", series_count(name), 3 * window, window)
    for series in data:
        series[window - 3 : window + 1] = 1e9 / 7
    check_windows(name, data, window, None, {}, [window - 1, window + 7, 2 * window - 5])


@pytest.mark.parametrize(
    ("name", "options"), [("ztest", {"sigma": 1.0}), ("overlap_ttest", {"lookahead": 3})]
)
@pytest.mark.parametrize("spike", [1e9, 1e17, 1e300])
def test_spikes_that_cancel_leave_the_mean_intact(name, options, spike):
    x = np.array([0.3, spike, -spike, 0.1, 0.7, 0.2, 0.9, 0.4, 0.6])
    check_windows(name, [np.concatenate([x, x, x])], 9, None, options, range(8, 27))


@pytest.mark.parametrize(
    "kind", ["returns", "heavy_ties", "last_bits", "huge", "subnormal", "gaps"]
)
@pytest.mark.parametrize("ties", ["below", "above", "drop"])
@pytest.mark.parametrize("n", [4, 5, 40])
def test_runs_about_the_exact_mean_and_median(kind, ties, n):
    for x in awkward.series(kind, 5, n, 5):
        present = [Fraction(v) for v in x[~np.isnan(x)]]
        middle = sorted(present)[(len(present) - 1) // 2 : len(present) // 2 + 1]
        for cutoff, averaged in [("mean", present), ("median", middle)]:
            result = rs.runs_test(x, cutoff=cutoff, ties=ties, nan_policy="omit")
            wanted = oracle.runs_test(present, sum(averaged) / len(averaged), ties)
            oracle.assert_agrees(lambda f, result=result: getattr(result, f), wanted, n)


def test_centres_with_infinities():
    assert rs.runs_test([1, np.inf, 2, np.inf], cutoff="median").runs == 4
    assert rs.runs_test([1, np.inf, 2, np.inf], cutoff="mean", ties="above").runs == 4
    assert np.isnan(rs.runs_test([1, np.inf, 2, -np.inf], cutoff="mean").statistic)


def test_counts_past_32_and_64_bits():
    n = 4_000_000
    x = np.where(np.arange(n + 2) % 4, 1.0, -1.0)
    # With every size tied, the signed-rank test is the sign test.
    assert rs.wilcoxon(x[:n]).statistic == pytest.approx(1000, rel=1e-10)
    assert rs.rolling.wilcoxon(x, window=n).statistic[-3:] == pytest.approx(1000, rel=1e-10)
    assert rs.sign_test(x[:n]).statistic == pytest.approx(1000, rel=1e-10)
    assert rs.runs_test(x[:n]).runs == n / 2
    ramp = np.arange(2_000_002.0)
    assert rs.rolling.spearman(ramp, -ramp, window=2_000_000, details=True).correlation[-1] == -1


@pytest.mark.parametrize("slope", [1, -1, 3, -0.1])
def test_a_straight_line_gives_infinity(slope):
    x = np.random.default_rng(0).integers(0, 1000, 500).astype(float)
    for result in (rs.pearson(x, slope * x + 7), rs.rolling.pearson(x, slope * x + 7, window=50)):
        assert (np.ravel(result.statistic)[-400:] == np.copysign(np.inf, slope)).all()
        assert (np.ravel(result.pvalue)[-400:] == 0).all()


any_values = st.lists(
    st.floats() | st.sampled_from([0.0, 0.1, 1.0, -1.0, np.nan]), min_size=1, max_size=24
)


@every_variant
@given(x=any_values, window=st.integers(1, 12), shuffle=st.randoms())
def test_any_floats_at_all(name, options, x, window, shuffle):
    data = [np.array(x), np.array(shuffle.sample(x, len(x)))][: series_count(name)]
    check_windows(name, data, window, 1, options, range(len(x)))


def test_a_slope_that_cancels_beside_spikes():
    x, y = np.random.default_rng(0).standard_normal((2, 40))
    x[[20, 30]], y[[15, 16, 26]] = (1e9, -1e9), (1e9, -1e9, 1e9)
    check_windows("engle_granger", [x, y], 11, None, {"max_lags": 2}, range(40))
