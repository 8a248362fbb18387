"""Flat windows and perfect fits, in every form."""

import itertools

import numpy as np
import oracle
import pytest
from catalogue import fields, of_samples, stream_class

import rollstat as rs


def every_form(name, data, **options):
    """The fields of a test of all the data, from each form in turn."""
    size, before = len(data[0]), np.random.default_rng(0).standard_normal((len(data), 50))
    longer = np.hstack([before, data])
    times = np.arange(size + 50).astype("M8[s]")
    roll, kind = getattr(rs.rolling, name), stream_class(name)
    live, panel = kind(window=size, **options), rs.stream.Panel(kind, 2, window=size, **options)
    live.extend(*longer)
    panel.extend(*np.stack([longer, longer], axis=-1))
    for result in (
        of_samples(name)(*data, **options),
        roll(*longer, window=size, details=True, **options),
        roll(*longer, window=f"{size}s", times=times, details=True, **options),
        roll(*data, window=None, details=True, **options),
        live,
        panel,
    ):
        yield {field: np.ravel(getattr(result, field))[-1] for field in fields(name)}


@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
@pytest.mark.parametrize(("level", "statistic"), [(9, np.inf), (0, -np.inf), (3, np.nan)])
def test_two_flat_samples(scale, level, statistic):
    for found in every_form("welch", [[level * scale] * 30], reference=[3 * scale] * 180):
        np.testing.assert_equal(found["statistic"], statistic)
        np.testing.assert_equal(found["pvalue"], 0 if level != 3 else np.nan)


def test_an_alarm_lasts_while_a_step_fills_the_window():
    gauge = np.repeat([3.0, 9.0], [200, 60])
    live, options = rs.stream.Welch(window=30, reference=180), {"window": 30, "reference": 180}
    assert rs.rolling.welch(gauge, **options).reject(1e-3)[215:].all()
    assert live.extend(gauge[:230])[-1] == np.inf
    assert (live.pvalue, live.df, tuple(live.confidence_interval())) == (0, 1, (6, 6))
    assert np.isnan(rs.welch(gauge[200:], gauge[:200], mu0=6).statistic)


@pytest.mark.parametrize("name", ["regression", "engle_granger"])
@pytest.mark.parametrize("level", [0, 0.1, -1e300])
def test_a_flat_series_has_a_slope_of_zero(name, level):
    for found in every_form(name, [[level] * 4, [1, 3, 2, 5]]):
        assert (found["slope"], found["intercept"]) == (0, level)
        assert np.isnan([found["statistic"], found["pvalue"]]).all()
    for found in every_form(name, [[level] * 4, [2] * 4]):
        assert np.isnan([found["slope"], found["intercept"]]).all()


def test_counters_are_tested_by_their_residuals():
    counters = np.random.default_rng(0).poisson(20000, (1000, 20)).cumsum(0)
    found = rs.scan(counters, "engle_granger", pairs=True)
    assert found["statistic"][0] == pytest.approx(-2.01, abs=0.005)
    assert np.isfinite(found["statistic"]).all()
    assert not found["reject"].any()
    pair = list(counters[:200, :2].T)
    for found in every_form("engle_granger", pair):
        oracle.assert_agrees(found.get, oracle.expected("engle_granger", pair), 200)


SLOPES = np.random.default_rng(1).lognormal(0, 3, 12)


@pytest.mark.parametrize("level", [0.3, -1e9])
@pytest.mark.parametrize("options", [{"trend": "ct"}, {"trend": "ct", "lags": 0}, {}, {"lags": 1}])
def test_the_rounding_of_a_ramp_is_not_tested(level, options):
    for slope in SLOPES:
        for ramp in (level + slope * np.arange(100), np.cumsum([level, *[slope] * 99])):
            for found in every_form("adf", [ramp], **options):
                assert np.isnan(found["statistic"]), slope


@pytest.mark.parametrize("level", [0, 1e9])
def test_the_rounding_of_a_line_is_not_tested(level):
    noises = np.random.default_rng(2).lognormal(0, 2, (2, 60))
    for slope, y in itertools.product(SLOPES, level + noises):
        x = slope * y + 0.3
        for name, options, statistic in [
            ("regression", {"beta0": slope}, np.nan),
            ("regression", {}, np.inf),
            ("engle_granger", {}, -np.inf),
        ]:
            for found in every_form(name, [x, y], **options):
                np.testing.assert_equal(found["statistic"], statistic)
