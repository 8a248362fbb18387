"""`predictive_regression`: its alignment, its rates and its horizon. Its twin is in oracle.py."""

import awkward
import numpy as np
import oracle
import pytest
from planted import fewest_of, most_of
from scipy import stats
from scipy.signal import lfilter

import rollstat as rs


def market(persistence, correlation=-0.98, rows=1140, count=2000):
    """Returns that cannot be predicted, and a ratio whose shocks move with them."""
    returns, own = np.random.default_rng(0).standard_normal((2, rows, count))
    shocks = correlation * returns + np.sqrt(1 - correlation**2) * own
    return returns, lfilter([1], [1, -persistence], shocks, axis=0)


@pytest.mark.parametrize("persistence", [0.994, 1])
@pytest.mark.parametrize("horizon", [1, 60])
@pytest.mark.parametrize("robust", [False, True])
def test_it_holds_its_level(persistence, horizon, robust):
    data = market(persistence)
    for alternative in ("two-sided", "greater", "less"):
        found = rs.predictive_regression(
            *data, horizon=horizon, robust=robust, alternative=alternative
        )
        assert found.reject().sum() <= most_of(2000, 0.055)
        assert found.reject().sum() >= fewest_of(2000, 0.025)
    assert np.median(found.shock_correlation) == pytest.approx(-0.98, abs=0.005)


@pytest.mark.parametrize("kind", awkward.KINDS)
@pytest.mark.parametrize(("horizon", "robust"), [(2, True), (9, False)])
def test_longer_horizons_against_exact_arithmetic(kind, horizon, robust):
    data, options = awkward.series(kind, 2, 120, 30), {"horizon": horizon, "robust": robust}
    found = rs.rolling.predictive_regression(
        *data, window=30, min_periods=1, details=True, **options
    )
    for end in range(8, 120, 13):
        window = [series[max(end - 29, 0) : end + 1] for series in data]
        wanted = oracle.expected("predictive_regression", window, **options)
        oracle.assert_agrees(lambda field, end=end: getattr(found, field)[end], wanted, 30, end)


def test_it_finds_prediction_and_not_a_relation_at_the_same_time():
    noise, y = market(0.5, 0, 300, 200)
    assert rs.predictive_regression(noise + 0.5 * np.roll(y, 1, 0), y).reject(1e-4).all()
    noise, y = market(0, 0.9, 300, 2000)
    assert rs.predictive_regression(noise, y).reject().sum() <= most_of(2000, 0.05)


@pytest.mark.parametrize("correlation", [-0.9, 0.9])
@pytest.mark.parametrize("alternative", ["less", "greater"])
def test_one_sided_pvalues_allow_for_the_bias(correlation, alternative):
    data, sign = market(0.99, correlation, 200, 300), 1 if alternative == "greater" else -1
    one = rs.predictive_regression(*data, alternative=alternative)
    size, z = abs(one.shock_correlation), sign * one.statistic
    wanted = np.minimum(stats.norm.sf(z) * (1 + size), 1)
    if sign * correlation > 0:
        reversion = [199 * (1 - np.polyfit(y[:-1], y[1:], 1)[0]) for y in data[1].T]
        wanted = stats.norm.sf(z + 1.4 * size / (1 + np.maximum(reversion, 0) / 1.5))
    np.testing.assert_allclose(one.pvalue, wanted, rtol=1e-10)
    assert (one.reject(0.2) == (sign * one.statistic >= sign * one.critical_value(0.2))).all()


@pytest.mark.parametrize(
    "call",
    [
        lambda x, y, **options: rs.rolling.predictive_regression(x, y, **options),
        lambda x, y, **options: rs.stream.PredictiveRegression(**options),
        lambda x, y, window, **options: rs.scan(
            x, {"predictive_regression": options | {"y": y}}, window
        ),
    ],
)
def test_a_horizon_must_fit_its_window(call):
    x, y = (own[:, 0] for own in market(0.9, rows=40, count=1))
    call(x, y, window=15, horizon=12)
    with pytest.raises(ValueError, match="3 rows longer than the horizon of 12"):
        call(x, y, window=14, horizon=12)
    assert np.isnan(rs.predictive_regression(x[:14], y[:14], horizon=12).statistic)
    assert np.isfinite(rs.predictive_regression(x[:15], y[:15], horizon=12).slope)


def test_an_alarm_level_takes_its_horizon_as_a_lookahead():
    with pytest.raises(ValueError, match="horizon of 12"):
        rs.alarm_level("predictive_regression", window=10, horizon=5, lookahead=12)
