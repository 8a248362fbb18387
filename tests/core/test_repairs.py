"""The tests on lagged values, against exact arithmetic where their fits cancel."""

import awkward
import numpy as np
import oracle
import pytest

import rollstat as rs


def check_exactly(name, data, window, ends, **options):
    rolled = getattr(rs.rolling, name)(*data, window=window, details=True, **options)
    for end in ends:
        part = [series[end + 1 - window : end + 1] for series in data]
        wanted = oracle.expected(name, part, **options)
        assert wanted.keys() & {"statistic", "either", "variance_ratio"}
        whole = getattr(rs, name)(*part, **options)
        oracle.assert_agrees(lambda f, end=end: getattr(rolled, f)[end], wanted, window, end)
        oracle.assert_agrees(lambda f, whole=whole: getattr(whole, f), wanted, window, "whole")


@pytest.mark.parametrize("level", [0, 1e9])
@pytest.mark.parametrize("residual", [1, 1e-2, 1e-4, 1e-7, 1e-12])
def test_tight_fits(level, residual):
    steps, noise = np.random.default_rng(0).standard_normal((2, 500))
    y = level + steps.cumsum()
    data, ends = [0.7 * y + 3 + residual * noise, y], range(119, 500, 47)
    check_exactly("regression", data, 120, ends, beta0=0.7)
    check_exactly("regression", data, 120, ends, coefficient="intercept", beta0=3.0)
    check_exactly("engle_granger", data, 120, ends)


@pytest.mark.parametrize("y_power", [0, -600])  # the second makes the slope overflow
@pytest.mark.parametrize(
    ("name", "options", "of_slope", "of_level"),
    [
        ("regression", {}, ["slope", "stderr"], ["intercept"]),
        ("regression", {"coefficient": "intercept"}, ["slope"], ["intercept", "stderr"]),
        ("engle_granger", {"lags": 1}, ["slope"], ["intercept"]),
    ],
)
def test_tight_fits_at_the_largest_scales(name, options, of_slope, of_level, y_power):
    steps, noise = np.random.default_rng(0).standard_normal((2, 40))
    y = steps.cumsum() / 16
    x, test = 0.7 * y + 0.1 + 1e-8 * noise, getattr(rs, name)
    plain = test(x, y, **options)
    for power in range(985, 1023):
        found = test(np.ldexp(x, power), np.ldexp(y, y_power), **options)
        powers = dict.fromkeys(of_slope, power - y_power) | dict.fromkeys(of_level, power)
        for field, own in (powers | {"statistic": 0}).items():
            with np.errstate(over="ignore"):
                wanted = np.ldexp(getattr(plain, field), own)
            assert getattr(found, field) == pytest.approx(wanted, rel=1e-10), (field, power)


@pytest.mark.parametrize("trend", ["c", "ct", "n"])
@pytest.mark.parametrize("noise", [1, 1e-3, 1e-7])
def test_nearly_collinear_lags(trend, noise):
    time = np.arange(300.0)
    jitter = noise * np.random.default_rng(1).standard_normal(300)
    for smooth in (np.sin(time / 9), 1e3 * time, 1e6 * time, jitter.cumsum().cumsum().cumsum()):
        check_exactly("adf", [smooth + jitter], 80, range(79, 300, 73), trend=trend)


@pytest.mark.parametrize("kind", ["spikes", "random_walk", "high_level", "level_shifts"])
def test_the_default_search(kind):
    data = awkward.series(kind, 2, 900, 252)
    check_exactly("adf", data[:1], 252, [251, 600, 899])
    check_exactly("engle_granger", data, 252, [251, 600, 899])


def test_degenerate_fits():
    ramp, noise = np.arange(30.0), np.random.default_rng(2).standard_normal(30)
    assert np.isnan(rs.adf(ramp, lags=1).statistic)
    assert np.isnan(rs.regression(noise, np.ones(30)).statistic)
    assert tuple(rs.regression(2 * ramp + 1, ramp)) == (np.inf, 0)
    assert np.isnan(rs.regression(2 * ramp + 1, ramp, beta0=2).statistic)
    assert tuple(rs.engle_granger(0.1 * noise + 0.3, noise)) == (-np.inf, 0)
    check_exactly("engle_granger", [ramp + 1e-6 * noise, ramp], 30, [29])
    symmetric = [1, 5, 2, 2, 5, 1]  # so its one cosine sums to nothing
    assert np.isnan(rs.overlap_ttest(symmetric, lookahead=2, method="ewc").statistic)
    with pytest.raises(ValueError, match="max_lags must be left out"):
        rs.adf(noise, lags=2, max_lags=3)


def test_more_lags_than_a_tile_holds():
    x = np.random.default_rng(3).standard_normal(2000)
    check_exactly("ljung_box", [x], 700, [699, 1000, 1999], lags=600)
    check_exactly("variance_ratio", [x], 700, [699, 1000, 1999], period=300)


@pytest.mark.parametrize("kind", ["wave", "smoothed", "counter"])
@pytest.mark.parametrize("sharpness", [3, 30, 300])
def test_losses_about_where_the_repair_begins(kind, sharpness):
    time, noise = np.arange(700.0), np.random.default_rng(sharpness).standard_normal(700)
    x = {
        "wave": sharpness * np.sin(time / 4) + noise,
        "smoothed": np.convolve(noise.cumsum(), np.hanning(4 + sharpness // 10), "same"),
        "counter": (sharpness * 10 + noise).cumsum(),
    }[kind]
    for trend in ("c", "ct"):
        check_exactly("adf", [x], 252, [300, 451, 640], trend=trend)
    check_exactly("engle_granger", [x, np.roll(x, 1) + noise], 252, [300, 640])


OVERLAP_METHODS = ["boudoukh", "newey-west", "hansen-hodrick"]


@pytest.mark.parametrize("method", OVERLAP_METHODS)
@pytest.mark.parametrize(
    ("window", "lookahead"), [(40, 8), (40, 9), (40, 39), (300, 17), (600, 270), (600, 598)]
)
@pytest.mark.parametrize("kind", ["returns", "random_walk", "level_shifts"])
def test_lookaheads_up_to_the_window(method, window, lookahead, kind):
    data = awkward.series(kind, 1, 4 * window, window)
    ends = np.random.default_rng(lookahead).integers(window - 1, 4 * window, 4)
    check_exactly("overlap_ttest", data, window, ends, lookahead=lookahead, method=method)


@pytest.mark.parametrize("speck", [0, 1e-200, 1e-9])
def test_subsamples_that_are_flat_in_a_window_that_is_not(speck):
    x = np.tile([0, 0.1, 7, 0, 3], 60) + speck * np.random.default_rng(0).integers(-1, 2, 300)
    check_exactly("overlap_ttest", [x], 63, range(62, 300, 7), lookahead=5)


@pytest.mark.parametrize("window", [64, 256, 700])
@pytest.mark.parametrize("loudness", [1, 1e2, 1e3, 1e4, 1e7])
def test_a_loud_wave_just_past_the_cosines(window, loudness):
    """Their partial sums are then at their largest, beside what is left of them."""
    count = int(rs.overlap_ttest(np.arange(window), lookahead=1, method="ewc").df)
    time, noise = np.arange(3 * window), np.random.default_rng(0).standard_normal(3 * window)
    x = loudness * np.cos(np.pi * (count + 1) * (time + 0.5) / window) + noise + 0.3
    ends = [window - 1, window + 5, 2 * window - 1, 3 * window - 1]
    check_exactly("overlap_ttest", [x], window, ends, lookahead=1, method="ewc")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("regression", {}),
        ("regression", {"coefficient": "intercept"}),
        ("variance_ratio", {}),
        ("overlap_ttest", {"lookahead": 5}),
    ],
)
@pytest.mark.parametrize("decay", [0.9, 1.1])
def test_a_frame_that_is_handed_on_while_the_scale_drifts(name, options, decay):
    noise = np.random.default_rng(1).standard_normal((1 + (name == "regression"), 6000))
    data = list(noise * decay ** np.arange(6000))
    check_exactly(name, data, 30, range(29, 6000, 97), **options)


@pytest.mark.parametrize("method", ["newey-west", "ewc"])
def test_a_null_value_that_overflows_in_an_earlier_frame(method):
    x = np.random.default_rng(2).standard_normal(60) * np.repeat([1e-290, 1e-250], [25, 35])
    check_exactly("overlap_ttest", [x], 20, range(19, 60), lookahead=2, method=method, mu0=1e25)


def everyday_degenerate(kind, n):
    rng, time = np.random.default_rng(4), np.arange(float(n))
    return {
        "ramp": 0.1 * time,
        "counter": 1e9 + 60 * time,
        "peg": 7.8 + 0.01 * (rng.random(n) < 0.004),
        "quarter points": 0.25 * np.cumsum(rng.choice([0, 1, -1], n, p=[0.98, 0.01, 0.01])),
        "rare counts": rng.poisson(0.01, n).astype(float),
        "wave": np.sin(time / 5),
    }[kind]


@pytest.mark.parametrize(
    "kind", ["ramp", "counter", "peg", "quarter points", "rare counts", "wave"]
)
@pytest.mark.parametrize("options", [{"lags": 1}, {"lags": 3, "trend": "ct"}, {"max_lags": 4}])
def test_rates_pegs_and_counters(kind, options):
    x, window = everyday_degenerate(kind, 1200), 120
    rolled = rs.rolling.adf(x, window=window, details=True, **options)
    live = rs.stream.ADF(window=window, **options)
    for end, value in enumerate(x):
        live.update(value)
        if end >= window and end % 37 == 0:
            wanted = oracle.expected("adf", [x[end + 1 - window : end + 1]], **options)
            oracle.assert_agrees(lambda f, end=end: getattr(rolled, f)[end], wanted, window, end)
            oracle.assert_agrees(lambda f: getattr(live, f), wanted, window, ("live", end))


@pytest.mark.parametrize("multiple", [1, 3, 0.1, -1e-3])
def test_a_series_on_its_own_multiple(multiple):
    y = 0.01 * np.random.default_rng(5).standard_t(4, 900)
    y[400:700] = np.nan  # so that more windows than a tile holds are the same one
    rolled = rs.rolling.regression(multiple * y, y, window=380, min_periods=50, details=True)
    assert (rolled.statistic[49:] == np.sign(multiple) * np.inf).all()
    np.testing.assert_allclose(rolled.slope[49:], multiple, rtol=1e-13)
    check_exactly("regression", [multiple * y[:400], y[:400]], 100, [99, 250, 399], beta0=0.5)
