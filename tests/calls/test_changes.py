"""`rs.changes`: one step is one row, with its date and its size."""

import numpy as np
import pytest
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


def test_alpha_is_the_chance_for_each_series_and_a_spike_is_no_change():
    data = noise(400, seed=1)
    assert 0.02 <= len({*rs.changes(data, window=20)["series"]}) / 400 <= 0.08
    data[AT] += 1e6
    assert not (abs(rs.changes(data, window=20)["since"] - AT) < 40).any()


@pytest.mark.parametrize("second", [40, -40])
def test_two_steps_are_two_rows(second):
    found = rs.changes(noise(1) + step(8, 1500) + step(second, 2200), **OPTIONS)
    assert found["since"].tolist() == [1500, 2200]
    assert found["difference"] == pytest.approx([8, second], abs=1.5)


def test_a_fixed_baseline_gives_one_row_for_a_lasting_step():
    found = rs.changes(noise(1) + step(2.5, 500), window=20, reference=noise(1, seed=5)[:, 0])
    assert found["since"] == pytest.approx([500], abs=5)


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


def test_a_counter_that_was_constant_and_one_with_gaps():
    data = np.column_stack([step(1), noise(1) + step(8)])
    data[::7, 1] = np.nan
    found = rs.changes(data, **OPTIONS)
    assert found["since"].tolist() == [AT, AT]
    assert found[["before", "after"]][0].tolist() == (0, 1)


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


def test_a_series_that_cannot_be_tested_is_named():
    with pytest.warns(UserWarning, match=r"no window could be tested in the series \[1\]"):
        rs.changes(noise(2) * [1, np.nan], **OPTIONS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 501}, "data must span at least 6 windows"),
        ({"window": 1}, "window must span at least 2 rows"),
        ({"window": None}, "window must be"),
        ({"min_shift": -1}, "min_shift must be"),
        ({"min_shift": "2"}, "min_shift must be"),
        ({"alpha": 1}, "alpha must be"),
        ({"horizon": 0}, "horizon must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        rs.changes(noise(1), **{"window": 20} | options)
