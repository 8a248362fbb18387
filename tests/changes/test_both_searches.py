"""With a window or without: every clear step is a row, whatever came before it."""

import _thread
import threading

import numpy as np
import pytest
from planted import SURE, assert_steps, fewest_of, most_of

import rollstat as rs

ROW = np.arange(2000)
pytestmark = pytest.mark.parametrize("window", [None, 10])


def noisy(levels=0, deviation=1, seed=0, rows=2000):
    return 100 + levels + deviation * np.random.default_rng(seed).standard_normal(rows)


def levels_of(steps, rows=2000):
    return sum(size * (np.arange(rows) >= row) for row, size in steps.items())


@pytest.mark.parametrize(
    ("steps", "spikes", "deviation"),
    [
        ({1300: 100}, {1000: 5000}, 1),
        ({1300: 100}, {1000: np.inf}, 1),
        ({1300: 100}, {1000: -1.7e308, 1001: 1.7e308}, 1),
        ({1300: 1}, {1000: 5000}, 0),
        ({1300: 10}, dict.fromkeys([1200, 1205, 1211, 1216, 1220, 1310, 1316, 1321], 1e6), 1),
        ({1300: 10}, dict.fromkeys(range(5, 2000, 10), 1e6), 1),
        ({1000: -50, 1300: 10}, {}, 1),
        ({1000: 10, 1040: -10, 1600: 10, 1640: -10}, {}, 1),
        ({1000: 4, 1100: 4, 1200: 4}, {}, 0.3),
        ({1000: 10}, {1009: -1000}, 1),
        ({1994: 100}, {}, 1),
        ({1000: 1e9, 1003: -1e9, 1100: 10}, {}, 0.3),
        ({row: 10 * (-1) ** k for k, row in enumerate(range(150, 2000, 150))}, {}, 0.5),
    ],
)
def test_each_step_is_a_row_and_a_spike_is_none(window, steps, spikes, deviation):
    x = noisy(levels_of(steps), deviation)
    x[list(spikes)] = list(spikes.values())
    found = rs.changes(x, window=window, alpha=SURE)
    assert_steps(found, steps, error=2 * deviation)
    assert found["previous"].tolist() == [row - 1 for row in steps]
    assert found["before"][0] == pytest.approx(100, abs=0.5)
    np.testing.assert_array_equal(found["after"] - found["before"], found["difference"])
    np.testing.assert_array_equal(found["relative"], found["difference"] / abs(found["before"]))
    assert (found["until"][:-1] < found["since"][1:]).all() or window
    assert set(found["kind"]) == {"level"}


@pytest.mark.parametrize("seed", range(40))
def test_random_steps_come_back_among_spikes_and_gaps(window, seed):
    rng = np.random.default_rng(seed)
    rows = 300 + rng.integers(80, 500, 8).cumsum()
    sizes = rng.choice([-1, 1], 8) * 15 * 10 ** rng.uniform(0, 3, 8)
    x = noisy(levels_of(dict(zip(rows, sizes, strict=True)), 4500), seed=seed, rows=4500)
    far = np.flatnonzero(abs(np.arange(4500)[:, np.newaxis] - rows).min(axis=1) > 12)
    for spike in rng.choice(far[::30], 12, replace=False):
        x[spike : spike + rng.integers(1, 3)] = rng.choice([-1, 1]) * 10 ** rng.uniform(2, 12)
    x[rng.random(4500) < 0.1] = np.nan
    x[rows[3] - 30 : rows[3]] = np.nan
    present = np.flatnonzero(~np.isnan(x))
    firsts = present[present.searchsorted(rows)]
    found = rs.changes(x, window=window, alpha=SURE)
    assert_steps(found, dict(zip(firsts.tolist(), sizes, strict=True)), error=2)
    assert found["previous"].tolist() == present[present.searchsorted(rows) - 1].tolist()


@pytest.mark.parametrize("x", [np.where(ROW < 1500, 0.3, 0.1 + 0.2), 0 * ROW, 0 * ROW + 1e300])
@pytest.mark.parametrize("period", [None, 50])
def test_a_rounding_is_no_change(window, x, period):
    assert not len(rs.changes(x, window=window, period=period))


@pytest.mark.parametrize("power", [-1000, -300, 300, 1015])
def test_the_unit_changes_nothing(window, power):
    x = noisy(levels_of({700: 8, 1500: -20}))
    plain, scaled = (rs.changes(x * unit, window=window, alpha=SURE) for unit in (1, -(2.0**power)))
    assert scaled["since"].tolist() == plain["since"].tolist() == [700, 1500]
    assert scaled["difference"] / -(2.0**power) == pytest.approx(plain["difference"], rel=1e-3)


@pytest.mark.parametrize(
    ("steps", "missing"),
    [({1500: 10}, (ROW >= 700) & (ROW < 1500)), ({1500: 10}, (ROW >= 1200) & (ROW % 5 > 0))],
)
def test_a_change_is_found_across_gaps(window, steps, missing):
    x = np.where(missing, np.nan, noisy(levels_of(steps)))
    assert_steps(rs.changes(x, window=window, alpha=SURE), steps)


@pytest.mark.parametrize(
    ("rows", "value", "said"),
    [
        (slice(1500, None), np.nan, "series 1 from 1500 to 1999, where its values are missing"),
        (slice(900, 1200), np.inf, "series 1 from 900 to 1199, where its values are infinite"),
        (slice(5, None), np.nan, r"in the series \[1\], which have (too few|fewer than 12) values"),
    ],
)
def test_what_could_not_be_judged_is_named(window, rows, value, said):
    x = np.column_stack([noisy(), noisy(seed=1)])
    x[rows, 1] = value
    with pytest.warns(UserWarning, match=said):
        assert not len(rs.changes(x, window=window, alpha=SURE))


WAVE = 30 * np.sin(ROW * np.pi / 25)


@pytest.mark.parametrize("amplitude", [0, 1])
@pytest.mark.parametrize(
    "steps",
    [
        {},
        {1000: 10, 1050: -100},
        {1000: 15, 1030: 15},
        {row: 15 * (-1) ** k for k, row in enumerate(range(300, 2000, 150))},
    ],
)
def test_a_period_gives_each_step_and_no_echo(window, amplitude, steps):
    x = noisy(levels_of(steps) + amplitude * WAVE)
    assert_steps(rs.changes(x, window=window, period=50, alpha=SURE), steps)


@pytest.mark.parametrize("row", [1500, 1512, 1537])
def test_a_cycle_that_dies_falls_to_zero_once(window, row):
    found = rs.changes(noisy(WAVE) * (row > ROW), window=window, period=50, alpha=SURE)
    assert_steps(found, {row: -100})
    assert found["after"].tolist() == [0]


@pytest.mark.parametrize("row", [1508, 1509, 1518])
def test_a_cycles_edges_and_narrow_peaks_are_no_spikes(window, row):
    shape = 100 * ((ROW % 50 >= 10) & (ROW % 50 < 20)) + 200 * (ROW % 50 == 30)
    found = rs.changes(noisy(shape + levels_of({row: 15})), window=window, period=50, alpha=SURE)
    assert_steps(found, {row: 15}, error=0.6)
    assert [*found["before"], *found["after"]] == pytest.approx([124, 139], abs=0.6)


@pytest.mark.parametrize("seed", range(10))
def test_spikes_that_enter_a_cycles_shape_do_not_enter_a_size(window, seed):
    rng, x = np.random.default_rng(seed), noisy(WAVE + levels_of({600: 20}), seed=seed)
    x[rng.choice(np.arange(0, 580, 7), 10)] = 1e6
    x[(rng.random(2000) < 0.2) & (ROW != 600)] = np.nan
    assert_steps(rs.changes(x, window=window, period=50, alpha=SURE), {600: 20}, error=2)


@pytest.mark.parametrize("spike", [1e4, 1e20, -1e300])
@pytest.mark.parametrize(("periods", "row"), [(3, 70), (4, 70), (4, 120)])
def test_a_spike_in_one_of_a_few_periods_hides_nothing(window, periods, row, spike):
    since = 50 * periods - 25
    x = noisy(WAVE + levels_of({since: 20}), 0.3)[: 50 * periods]
    x[row] = spike
    assert_steps(rs.changes(x, window=window, period=50, alpha=SURE), {since: 20}, error=1)


def test_an_outage_within_a_cycle_is_two_changes(window):
    x = noisy(WAVE) * ((ROW < 1500) | (ROW >= 1530))
    found = rs.changes(x, window=window, period=50, alpha=SURE)
    assert found["since"].tolist() == [1500, 1530]
    assert found["after"] == pytest.approx([0, 100], abs=1)


@pytest.mark.parametrize("rate", [30, 200])
def test_counts_that_are_mostly_zero_double(window, rate):
    hours = np.arange(24 * 120)[:, np.newaxis]
    rates = rate * ((hours % 24 >= 9) & (hours % 24 < 16)) * (1 + (hours >= 24 * 90))
    counts = np.random.default_rng(0).poisson(rates, (len(hours), 60))
    found = rs.changes(counts, window=window and 24, period=24)
    assert ((found["since"] >= 24 * 90) & (found["since"] <= 24 * 90 + 13)).sum() >= fewest_of(
        60, 0.98
    )
    assert (np.bincount(found["series"]) > 1).sum() <= most_of(60, 0.05)
    assert np.median(found["relative"]) == pytest.approx(1, abs=0.1)


def test_min_shift_sides_and_mu0(window):
    data = np.column_stack([noisy(levels_of({1500: size})) for size in (6, -12)])
    for options, kept in [
        ({"min_shift": 9}, [1]),
        ({"min_shift": "3%"}, [0, 1]),
        ({"min_shift": "20 %"}, []),
        ({"alternative": "greater"}, [0]),
        ({"alternative": "less"}, [1]),
        ({"alternative": "greater", "mu0": 4}, [0]),
        ({"alternative": "greater", "mu0": 8}, []),
    ]:
        assert rs.changes(data, window=window, alpha=SURE, **options)["series"].tolist() == kept


def test_threads_axes_and_other_series_change_nothing(window):
    data = np.stack([noisy(levels_of({300 + 70 * k: 9}), seed=k) for k in range(20)])
    wanted = rs.changes(data.T, window=window, workers=1)
    for given in (data, data.reshape(4, 5, -1)):
        np.testing.assert_array_equal(rs.changes(given, window=window, axis=-1, workers=3), wanted)
    alone = rs.changes(data[7], window=window)
    alone["series"] = 7
    np.testing.assert_array_equal(alone, wanted[wanted["series"] == 7])


def test_no_series_give_an_empty_table_with_every_column(window):
    assert rs.changes(np.empty((100, 0)), window=window).dtype.names == (
        *("series", "since", "noticed", "until", "before", "after", "difference", "low", "high"),
        *("pvalue", "previous", "relative", "kind"),
    )


def helpers():
    return [thread for thread in threading.enumerate() if thread.name == "rollstat"]


@pytest.mark.usefixtures("interruptible")
def test_ctrl_c_ends_a_long_search(window):
    data = np.broadcast_to(noisy(rows=10**6)[:, np.newaxis], (10**6, 10))
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        [rs.changes(data, window=window, workers=2) for _ in range(20)]
    assert not any(thread.join(30) or thread.is_alive() for thread in helpers())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_shift": -1}, "min_shift must be"),
        ({"min_shift": "2"}, "min_shift must be"),
        ({"alpha": 1}, "alpha must be"),
        ({"period": 0}, "period must be"),
        ({"watch": "levels"}, "watch must be"),
        ({"watch": []}, "watch must name"),
    ],
)
def test_bad_options(window, options, message):
    with pytest.raises(ValueError, match=message):
        rs.changes(noisy(), window=window, **options)
