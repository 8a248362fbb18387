"""`rs.changes` with a window: what would have been seen live."""

import numpy as np
import pytest
from planted import STEADY, SURE, assert_steps, fewest_of, most_of
from scipy.signal import lfilter

import rollstat as rs

ROWS, AT = 3000, 2400
OPTIONS = {"window": 20, "reference": 1000, "horizon": 1000}


def noise(count, seed=0):
    steps = np.random.default_rng(seed).standard_t(5, (ROWS, count))
    return 100 + lfilter([1], [1, -0.5], steps, axis=0)


def step(size, at=AT):
    return size * (np.arange(ROWS) >= at)[:, np.newaxis]


def test_steps_are_dated_and_measured():
    found = rs.changes(noise(200) + step(6), **OPTIONS)
    near = found[(abs(found["since"] - AT) < 100) & (found["difference"] > 0)]
    assert near["series"].tolist() == [*range(200)]
    assert len(found) - len(near) <= 25  # 5% in each of two horizons
    assert (abs(near["since"] - AT) <= 3).mean() >= 0.95
    assert ((near["since"] <= near["noticed"]) & (near["noticed"] <= near["until"])).all()
    assert np.median(near["before"]) == pytest.approx(100, abs=0.05)
    np.testing.assert_allclose(near["after"] - near["before"], near["difference"])
    assert 0.9 <= ((near["low"] <= 6) & (near["high"] >= 6)).mean() <= 0.99


def test_quiet_series_seldom_alarm_and_a_spike_is_no_change():
    data = noise(400, seed=1)
    assert len({*rs.changes(data, window=20)["series"]}) / 400 <= 0.08
    data[AT] += 1e6
    assert not (abs(rs.changes(data, window=20)["since"] - AT) < 40).any()


def test_steps_are_dated_and_measured_at_a_rare_level():
    found = rs.changes(noise(400) + step(6), **OPTIONS | {"alpha": 0.001})
    assert {*found["series"]} == {*range(400)}
    assert len(found) <= 400 + most_of(3 * 400, 0.001)
    assert (abs(found["since"] - AT) <= 3).sum() >= fewest_of(400, 0.97)
    assert ((found["since"] <= found["noticed"]) & (found["noticed"] <= found["until"])).all()
    assert np.median(found["before"]) == pytest.approx(100, abs=0.05)
    np.testing.assert_allclose(found["after"] - found["before"], found["difference"])
    covered = ((found["low"] <= 6) & (found["high"] >= 6)).sum()
    assert fewest_of(400, 0.95) <= covered <= most_of(400, 0.95)


@pytest.mark.parametrize("kind", STEADY)
@pytest.mark.parametrize(("window", "rows", "alpha"), [(10, 1500, 0.05), (30, 3000, 0.01)])
def test_alpha_bounds_the_chance_of_a_false_alarm(kind, window, rows, alpha):
    found = rs.changes(
        STEADY[kind](np.random.default_rng(0), (rows, 300)), window=window, alpha=alpha
    )
    assert len({*found["series"]}) <= most_of(300, alpha)


@pytest.mark.parametrize(("rows", "window"), [(200, 12), (300, 30)])
def test_a_short_series_keeps_its_level_and_its_power(rows, window):
    x = STEADY["dependent"](np.random.default_rng(4), (rows, 300))
    assert len({*rs.changes(x, window=window)["series"]}) <= most_of(300, 0.05)
    found = rs.changes(x + 5 * (np.arange(rows) >= 0.75 * rows)[:, np.newaxis], window=window)
    assert len({*found["series"][abs(found["since"] - 0.75 * rows) <= 3]}) >= fewest_of(300, 0.95)


ROW = np.arange(2400)[:, np.newaxis]
EARLIER = {
    "nothing": 0,
    "a spike": 1e6 * (ROW == 2000),
    "an incident": 10 * ((ROW >= 1940) & (ROW < 2000)),
    "a step": 10 * (ROW >= 2000),
}


@pytest.mark.parametrize("earlier", EARLIER)
@pytest.mark.parametrize(
    ("kind", "size", "delay", "power"),
    [("white", 1.3, 60, 0.9), ("white", 10, 8, 0.999), ("persistent", 5, 60, 0.9)],
)
def test_a_step_is_noticed_whatever_came_before(earlier, kind, size, delay, power):
    x = (
        STEADY[kind](np.random.default_rng(1), (2400, 200))
        + EARLIER[earlier]
        + size * (ROW >= 2250)
    )
    found = rs.changes(x, window=30, reference=2100, horizon=365)
    is_prompt = (found["noticed"] >= 2250) & (found["noticed"] < 2250 + delay)
    assert len({*found["series"][is_prompt]}) >= fewest_of(200, power)


@pytest.mark.parametrize("period", [None, 100])
def test_no_later_row_bears_on_an_alarm(period):
    x = noise(1)[:, 0] + 5 * (np.arange(ROWS) // 450 % 2)
    options = {"window": 20, "reference": 400, "horizon": 100, "period": period}
    found = rs.changes(x, watch=["level", "spread"], **options)[["since", "noticed"]].tolist()
    assert len(found) >= 3
    for count, (_, noticed) in enumerate(found):
        for stop, wanted in [(noticed, count), (noticed + 1, count + 1)]:
            seen = rs.changes(x[:stop], watch=["level", "spread"], **options)
            assert seen[["since", "noticed"]].tolist() == found[:wanted]


def test_until_is_the_next_change_or_the_end_of_the_reference():
    found = rs.changes(noise(1) + step(20, 1000) + step(20, 1200), **OPTIONS | {"alpha": SURE})
    assert found["until"].tolist() == [1199, 2200]


def test_until_is_where_a_change_has_faded_halfway():
    """On a series that wanders as much, the fading raises no alarm."""
    wave = 10 * np.sin(np.arange(ROWS) * np.pi / 100)[:, np.newaxis] * (1 - step(1, 1400))
    fading = step(30, 1500) * 0.5 ** (np.arange(ROWS)[:, np.newaxis].clip(1500) / 200 - 7.5)
    (found,) = rs.changes(noise(1) + wave + fading, window=20, reference=1400, alpha=0.001)
    half = 1500 + 200 * np.log2(30 / ((found["before"] + found["after"]) / 2 - 100))
    assert found["until"] == pytest.approx(half, abs=40)


def test_what_keeps_recurring_is_learnt_and_a_larger_step_is_still_found():
    bursts = 15 * (np.arange(ROWS) % 100 < 20)[:, np.newaxis] * step(1, 1000)
    found = rs.changes(noise(1) + bursts + step(1000, 2950), window=20, alpha=SURE)
    assert found["since"][[0, 1, -1]].tolist() == [1000, 1020, 2950]
    assert found["since"][-2] < 2000


@pytest.mark.parametrize("second", [40, -40])
def test_two_steps_are_two_rows(second):
    found = rs.changes(noise(1) + step(8, 1500) + step(second, 2200), **OPTIONS)
    assert found["since"].tolist() == [1500, 2200]
    assert found["difference"] == pytest.approx([8, second], abs=1.5)


def test_a_fixed_baseline_gives_one_row_for_a_lasting_step():
    found = rs.changes(noise(1) + step(2.5, 500), window=20, reference=noise(1, seed=5)[:, 0])
    assert found["since"] == pytest.approx([500], abs=5)


def test_after_a_fixed_baseline_each_change_starts_from_the_last():
    x = noise(1) + step(15, 1000) - step(15, 1300) + step(15, 1600)
    found = rs.changes(x, window=10, reference=noise(1, seed=5)[:, 0], alpha=SURE)
    assert_steps(found, {1000: 15, 1300: -15, 1600: 15})
    assert found["before"] == pytest.approx([100, 115, 100], abs=1)


def test_a_series_may_differ_from_its_baseline_from_the_start():
    options = {"window": 20, "reference": noise(2, seed=5) - np.array([0, 20]), "alpha": SURE}
    (found,) = rs.changes(noise(2)[:100], **options)
    assert found[["series", "since", "previous", "until"]].tolist() == (1, 0, -1, 99)
    assert rs.changes(noise(2)[:100], mu0=20, **options)["series"].tolist() == [0]


def test_a_fixed_baseline_sees_a_drift_that_a_moving_reference_learns():
    x = noise(1) + np.linspace(0, 4, ROWS)[:, np.newaxis]
    assert not len(rs.changes(x, window=20, reference=300))
    baseline = noise(1, seed=5)[:, 0]
    found = rs.changes(x, window=20, reference=baseline, min_shift=1)[0]
    assert found["before"] == pytest.approx(baseline.mean(), abs=0.03)
    assert found["difference"] == pytest.approx(4 * found["since"] / ROWS, abs=1.5)


def test_a_period_finds_a_step_within_a_cycle_and_no_echo_of_it():
    data = noise(20) + 30 * np.sin(np.arange(ROWS) * np.pi / 100)[:, np.newaxis] + step(8, 1800)
    assert not len(rs.changes(data, **OPTIONS))
    found = rs.changes(data, window=20, reference=300, period=200, alpha=0.01)
    found = found[found["since"] > 1700]
    assert found["series"].tolist() == [*range(20)]
    assert np.median(found["difference"]) == pytest.approx(8, abs=0.5)


def test_min_shift_and_sides():
    data = noise(2) + step(np.array([6, -12]))
    for options, kept in [
        ({"min_shift": 9}, [1]),
        ({"min_shift": "3%"}, [0, 1]),
        ({"min_shift": "20 %"}, []),
        ({"alternative": "greater", "min_shift": 3}, [0]),
    ]:
        assert rs.changes(data, **OPTIONS | options)["series"].tolist() == kept


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
@pytest.mark.parametrize("window", [20, "20min"])
def test_tables_come_back_in_kind_and_can_be_drawn(library, window):
    module, times = pytest.importorskip(library), np.arange(ROWS).astype("M8[m]").astype("M8[us]")
    columns = {"host": np.repeat(["a", "b"], ROWS), "time": np.tile(times, 2)}
    columns["load"] = (noise(2) + step(np.array([0, 8]))).T.ravel()
    table = getattr(module, "table" if library == "pyarrow" else "DataFrame")(columns)
    keys = {"by": "host", "value": "load", "order_by": "time"}
    found = rs.changes(table, window=window, **keys)
    assert type(found) is type(table)
    assert (np.asarray(found["series"]).tolist(), *np.asarray(found["since"])) == (["b"], times[AT])
    figure = pytest.importorskip("matplotlib.figure").Figure()
    _, before, after, _, date = rs.plot.changes(found, table, ax=figure.subplots(), **keys).lines
    assert [line.get_ydata()[0] for line in (before, after)] == pytest.approx([100, 108], abs=1.5)
    assert date.get_xdata()[0] == times[AT]


def test_a_tall_cycle_gives_no_other_row_at_a_rare_level():
    data = noise(20) + 100 * np.sin(np.arange(ROWS) * np.pi / 100)[:, np.newaxis] + step(12, 1800)
    assert not len(rs.changes(data, **OPTIONS))
    found = rs.changes(data, window=20, reference=1000, period=200, alpha=0.0001)
    assert found["series"].tolist() == [*range(20)]
    assert np.median(found["difference"]) == pytest.approx(12, abs=0.5)


def test_a_cycle_that_comes_back_in_another_shape_is_learnt():
    row = np.arange(ROWS)[:, np.newaxis]
    old, new = 60 * np.sin(row * np.pi / 25), 60 * (row % 25 < 12)
    x = noise(1) + old * (row < 600) + new * (row >= 1000) - 100 * (row >= 600) + step(15, 2600)
    found = rs.changes(x, window=10, period=50, alpha=SURE)
    assert found["since"][[0, -1]].tolist() == [600, 2600]
    assert found["since"][-2] < 1400


def test_a_large_step_needs_no_period_on_the_flank_of_a_cycle():
    x = noise(1) + 100 * np.sin(np.arange(ROWS) * np.pi / 500)[:, np.newaxis] + step(60, 2500)
    assert_steps(rs.changes(x, window=20, alpha=SURE), {2500: 60}, error=15)


def test_min_periods_holds_back_alarms_and_says_so():
    x = noise(1) + step(15)
    x[(np.arange(ROWS) >= 2000) & (np.arange(ROWS) % 5 > 0)] = np.nan
    assert_steps(rs.changes(x, window=20, min_periods=4, alpha=SURE), {AT: 15})
    with pytest.warns(UserWarning, match="0 from 2015 to 2995, where .* fewer values than min_per"):
        assert not len(rs.changes(x, window=20, min_periods=10, alpha=SURE))


def test_spread_stuck_values_and_silence():
    x = np.random.default_rng(2).standard_normal((ROWS, 6))
    x[AT:, 0] *= 4
    x[AT:, 1] = x[AT, 1]
    x[AT:, 2] = np.nan
    x[AT : AT + 100, 3] = np.nan
    x[AT:, 4] += 50
    x[AT : AT + 2, 5] = 1e6, -1e9
    found = rs.changes(x, window=30, watch=["spread", "missing"], alpha=1e-3)
    assert found["series"].tolist() == [0, 1, 2, 3, 3]
    assert found["kind"].tolist() == ["spread"] * 2 + ["missing"] * 3
    assert found["since"] == pytest.approx([AT] * 4 + [AT + 100], abs=12)
    assert found["before"] == pytest.approx([1, 1, 0, 0, 1], abs=0.1)
    assert found["after"] == pytest.approx([4, 0, 1, 1, 0], rel=0.3, abs=0.05)
    assert ((found["low"] <= found["difference"]) & (found["difference"] <= found["high"])).all()


def test_silence_that_gaps_hide_from_the_watch_is_a_warning():
    x = np.where((np.arange(ROWS) % 10 > 0) | (np.arange(ROWS) >= AT), np.nan, noise(1)[:, 0])
    with pytest.warns(UserWarning, match="from 2391 to 2999, where its values are missing"):
        assert not len(rs.changes(x, window=10, watch="missing"))


@pytest.mark.parametrize("kind", ["white", "fat", "dependent", "rare counts"])
def test_alpha_holds_for_spread_and_gaps(kind):
    rng = np.random.default_rng(3)
    x = np.where(rng.random((2000, 200)) < 0.1, np.nan, STEADY[kind](rng, (2000, 200)))
    for watched in ("spread", "missing"):
        assert len({*rs.changes(x, window=20, watch=watched)["series"]}) <= most_of(200, 0.05)


@pytest.mark.parametrize("window", [2, 3, 4, 5, 8])
@pytest.mark.parametrize("row", [*range(476, 484)])
def test_a_flat_series_steps_at_its_own_row_however_late_the_alarm(window, row):
    x = 1.0 * (np.arange(600) >= row)
    x[300] = 1
    assert_steps(rs.changes(x, window=window, alpha=SURE), {row: 1}, error=0)


def test_a_counter_that_was_constant_and_one_with_gaps():
    data = np.column_stack([step(1), noise(1) + step(8)])
    data[::7, 1] = np.nan
    found = rs.changes(data, **OPTIONS)
    assert found["since"].tolist() == [AT, AT]
    assert found[["before", "after"]][0].tolist() == (0, 1)


def test_a_series_that_cannot_be_tested_is_named():
    with pytest.warns(UserWarning, match=r"no window could be tested in the series \[1\]"):
        rs.changes(noise(2) * [1, np.nan], **OPTIONS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 501}, "data must span at least 6 windows"),
        ({"window": 1}, "window must span at least 2 rows"),
        ({"reference": 59}, "reference must be at least 3 times"),
        ({"horizon": 0}, "horizon must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        rs.changes(noise(1), **{"window": 20} | options)
