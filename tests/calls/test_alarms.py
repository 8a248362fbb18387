"""Alarm levels hold on fresh data, and episodes list what they reject."""

import _thread
import itertools
import threading
import tracemalloc

import numpy as np
import pytest
from catalogue import REQUIRED, as_given, every_test_but, series_count, shares_y
from scipy.signal import lfilter

import rollstat as rs
from rollstat._plans.catalogue import TESTS, Noise
from rollstat._simulation import alarm_levels

RNG = np.random.default_rng(8)


def alarm_rate(name, data, level, **options):
    rolled = getattr(rs.rolling, name)(*data, axis=1, **options)
    return rolled.reject(level).any(axis=1).mean()


@pytest.mark.bulk
@pytest.mark.parametrize(("window", "count"), [(20, 4000), (240, 1500)])
def test_the_level_of_a_shift_holds_on_autocorrelated_noise(window, count):
    options = {"window": window, "reference": 20 * window}
    level = rs.alarm_level("shift_test", horizon=10 * window, **options)
    data = lfilter([1], [1, -0.6], np.random.default_rng(1).standard_normal((count, 31 * window)))
    assert 0.03 <= alarm_rate("shift_test", [data], level, **options) <= 0.07


@pytest.mark.bulk
@every_test_but(shift_test="its level is for dependent noise, which the test above has")
def test_the_level_holds_on_fresh_noise(name):
    options = {"window": 20} | REQUIRED.get(name, {})
    level = rs.alarm_level(name, horizon=25, **options, **{"factors": 1} if shares_y(name) else {})
    data = np.random.default_rng(1).standard_normal((series_count(name), 20_000, 47))
    if TESTS[name].noise is Noise.SUMS:
        data = lfilter([1, 1, 1], [1], data)
    data = data[..., 3:].cumsum(axis=2) if TESTS[name].noise is Noise.WALKS else data[..., 3:]
    if TESTS[name].inputs.compares:  # the chance is over baselines too
        options["reference"] = np.random.default_rng(2).standard_normal((20_000, 23))
    least = 0.01 if name in ("sign_test", "ks_test") else 0.04
    assert least <= alarm_rate(name, as_given(name, data, 1), level, **options) <= 0.06


@pytest.mark.parametrize(
    ("name", "options", "shape"),
    [
        ("ttest", {"mu0": 1e9, "alternative": "less"}, lambda x, y: [x + 1e9]),
        ("ztest", {"sigma": 0.01}, lambda x, y: [0.01 * x]),
        ("sharpe_test", {"sharpe0": 1.5}, lambda x, y: [x + 1.5]),
        ("pearson", {"rho0": -0.8}, lambda x, y: [0.6 * x - 0.8 * y, y]),
        ("regression", {"beta0": 3.0}, lambda x, y: [x + 3 * y, y]),
        ("welch", {"reference": 12}, lambda x, y: [np.hstack([y[:, :12], x])]),
    ],
)
@pytest.mark.bulk
def test_the_null_follows_the_options(name, options, shape):
    level = rs.alarm_level(name, window=10, horizon=30, **options)
    data = shape(*np.random.default_rng(3).standard_normal((2, 20_000, 39)))
    assert 0.04 <= alarm_rate(name, data, level, window=10, **options) <= 0.06


@pytest.mark.bulk
def test_many_series():
    level = rs.alarm_level("ztest", window=8, horizon=10, n_series=50)
    noise = np.random.default_rng(4).standard_normal((1, 500_000, 17))
    assert 0.04 <= 1 - (1 - alarm_rate("ztest", noise, level, window=8)) ** 50 <= 0.06


@pytest.mark.parametrize("n_series", [1, 5000, 10**6])
@pytest.mark.bulk
def test_one_look_at_an_exact_test_needs_no_correction(n_series):
    level = rs.alarm_level("ttest", window=6, horizon=1, n_series=n_series)
    assert 0.04 <= 1 - (1 - level) ** n_series <= 0.06


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.bulk
def test_a_rare_event_that_is_a_small_denominator(seed):
    level = rs.alarm_level("ttest", window=2, horizon=1, n_series=10**5, seed=seed)
    assert 0.04 <= 1 - (1 - level) ** 10**5 <= 0.06


@pytest.mark.bulk
def test_a_history_allows_for_dependence():
    def noise(*shape):
        return lfilter([1], [1, -0.6], rng.standard_normal(shape))

    rng, options = np.random.default_rng(5), {"window": 30, "horizon": 100}
    fresh = [noise(4000, 150)[:, 21:]]
    assert alarm_rate("ttest", fresh, rs.alarm_level("ttest", **options), window=30) > 0.5
    found = [rs.alarm_level("ttest", history=noise(2000), **options) for _ in range(8)]
    assert 0.02 < np.mean([alarm_rate("ttest", fresh, own, window=30) for own in found]) < 0.1


@pytest.mark.bulk
def test_ways_to_give_a_history():
    x, y = RNG.standard_normal((2, 300))
    options = {"window": 10, "horizon": 5}
    paired = rs.alarm_level("ttest", history=(x, y), **options)
    assert paired == rs.alarm_level("ttest", history=list(x - y), **options)
    both = rs.alarm_level("pearson", history=np.column_stack([x, y]), **options)
    assert both == rs.alarm_level("pearson", history=[x, y], **options)
    assert 0 < rs.alarm_level("adf", lags=0, history=x.cumsum(), n_series=20, **options) < 0.05


def test_the_same_arguments_give_the_same_level():
    def afresh(**more):
        alarm_levels._remembered.clear()
        return rs.alarm_level("ttest", window=10, horizon=20, n_series=5, **more)

    assert afresh(workers=1) == afresh(workers=3) != afresh(seed=1)


def test_a_repeated_call_is_remembered(monkeypatch):
    history = RNG.standard_normal(300)
    first = rs.alarm_level("ttest", window=10, horizon=3, history=history)
    monkeypatch.setattr(alarm_levels, "_find", lambda *_: "afresh")
    assert rs.alarm_level("ttest", window=10, horizon=3, history=history.copy()) == first
    assert rs.alarm_level("ttest", window=10, horizon=3, history=history + 1) == "afresh"


@pytest.mark.bulk
def test_a_horizon_in_stretches_takes_little_memory():
    tracemalloc.start()
    level = rs.alarm_level("ttest", window=10, horizon=1100, alpha=0.1, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6, "all the trials at once would take 140 MB"
    assert 1 < level / (0.1 / 1100) < 2


def test_the_bound_beyond_simulation():
    assert rs.alarm_level("ttest", window=30, horizon=10**20) == pytest.approx(5e-22)
    assert rs.alarm_level("wilcoxon", window=10**7, horizon=100) == pytest.approx(5e-4)


@pytest.mark.usefixtures("interruptible")
def test_ctrl_c():
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        rs.alarm_level("engle_granger", window=252, horizon=10**9)


@pytest.mark.parametrize(
    ("test", "options", "message"),
    [
        ("t", {}, "test must be one of"),
        ("ttest", {"window": "30D"}, "spacing must be given"),
        ("ttest", {"spacing": "1D"}, "spacing must be given if the window is a duration"),
        ("ttest", {"horizon": 0}, "horizon must be"),
        ("ttest", {"alpha": 1}, "alpha must be"),
        ("ttest", {"n_series": 1.5}, "n_series must be"),
        ("ttest", {"seed": -1}, "seed must be"),
        ("ttest", {"min_periods": 11}, "min_periods must be"),
        ("ttest", {"mu0": "0"}, "mu0 must be"),
        ("ttest", {"lags": 1}, "unexpected keyword argument 'lags'"),
        ("ttest", {"axis": 0}, "must be ttest's own"),
        ("welch", {}, "reference must be"),
        ("ttest", {"history": np.zeros(150)}, "at least 200 values long .* got 150"),
        ("ttest", {"history": np.zeros(500)}, "this history.* gives none"),
        ("ttest", {"history": np.full(500, np.inf)}, "history must be finite"),
        ("pearson", {"history": np.zeros(500)}, "a pair of equal length"),
        ("ljung_box", {}, "window must be long enough"),
        ("overlap_ttest", {"lookahead": 10**15}, "window must be long enough"),
        ("sign_test", {"window": 4}, "even the least p-value"),
        ("jarque_bera", {"alpha": 1e-30}, "cannot be trusted"),
    ],
)
def test_mistakes(test, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rs.alarm_level(test, **{"window": 10, "horizon": 20} | options)


def episodes_by_hand(result, alpha, gap):
    for series, pvalues in enumerate(result.pvalue.T):
        rows = np.flatnonzero(pvalues <= alpha)
        labels = np.cumsum(np.diff(rows, prepend=-np.inf) > gap + 1)
        for _, own in itertools.groupby(zip(labels, rows, strict=True), lambda pair: pair[0]):
            stretch = [row for _, row in own]
            peak = min(stretch, key=pvalues.__getitem__)
            yield (
                series,
                stretch[0],
                stretch[-1],
                peak,
                result.statistic[peak, series],
                pvalues[peak],
            )


@pytest.mark.parametrize("gap", [0, 1, 7, 10**30])
@pytest.mark.parametrize("alpha", [1e-12, 0.05, 0.9])
def test_episodes(alpha, gap):
    x = RNG.standard_normal((400, 3))
    x[RNG.random(x.shape) < 0.01] = np.nan
    result = rs.rolling.ttest(x, window=5, min_periods=2)
    found = result.episodes(alpha, gap)
    assert found.dtype.names == ("series", "start", "end", "peak", "statistic", "pvalue")
    assert found.tolist() == list(episodes_by_hand(result, alpha, gap))


def test_the_peak_among_pvalues_of_zero():
    result = rs.rolling.ztest([0, 50, 90, 60, 0], window=1, sigma=1)
    assert result.episodes().tolist() == [(0, 1, 3, 2, pytest.approx(90), 0)]
    with pytest.raises(ValueError, match="gap must be"):
        result.episodes(gap=-1)


@pytest.mark.parametrize("name", ["ztest", "ttest"])
def test_a_level_for_a_duration_allows_for_its_short_first_windows(name):
    level = rs.alarm_level(name, window="40D", spacing="1D", horizon=60)
    assert level == rs.alarm_level(name, window=40, min_periods=1, horizon=60)
    data, days = RNG.standard_normal((1, 20_000, 99)), np.arange(99).astype("M8[D]")
    assert 0.04 <= alarm_rate(name, data, level, window="40D", times=days) <= 0.06
