"""`rs.stream.Monitor` notices what `rs.changes` does, a row at a time."""

import datetime as dt
import pickle
import signal
import threading
import tracemalloc
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from planted import STEADY, SURE, fewest_of

import rollstat as rs
from rollstat.stream import Monitor

pd = pytest.importorskip("pandas")
ROWS = 1500
QUIET = {"window": 10, "horizon": 1000, "alpha": SURE}
EVERY_KIND = ["level", "spread", "missing"]


def eventful(seed):
    """Steps, cycles, spikes, gaps, stuck values and storms, hourly into summer time."""
    rng = np.random.default_rng(seed)
    x = np.hstack([make(rng, (ROWS, 2)) for make in STEADY.values()]).astype(float)
    x[:, ::3] += 3 * np.sin(np.arange(ROWS) * np.pi / 12)[:, np.newaxis]
    for k, column in enumerate(x.T):
        for at in rng.integers(100, ROWS, 3):
            column[at:] += rng.normal(0, 8)
        start = rng.integers(300, ROWS - 200)
        stretch = column[start : start + 150]
        stretch[:] = [np.nan, stretch[0], stretch + rng.normal(0, 6, 150), stretch][k % 4]
        column[rng.integers(0, ROWS, 3)] = 1e9, np.inf, -1e200
    x[:, 1::5] = np.where(rng.random(x[:, 1::5].shape) < 0.05, np.nan, x[:, 1::5])
    x[:70, 2] = np.nan
    hours = pd.date_range("2025-03-01", periods=ROWS, freq="h", tz="Europe/Paris")
    return pd.DataFrame(x, hours).add_prefix("m")


def stepped(size=8, at=300, rows=400, seed=0):
    return 100 + np.random.default_rng(seed).standard_normal(rows) + size * (np.arange(rows) >= at)


def dates(changes):
    found = [(c.series, c.kind, c.since, c.noticed, c.previous) for c in changes]
    return sorted((*each[:4], None if pd.isna(each[4]) else each[4]) for each in found)


BASELINE = np.random.default_rng(9).standard_normal(400)
OPTIONS = {
    "plain": {"window": 10},
    "shortest": {"window": 2, "reference": 300},
    "every kind": {"window": 12, "reference": 500, "watch": EVERY_KIND},
    "period": {"window": 6, "period": 24, "watch": EVERY_KIND},
    "min_periods": {"window": 10, "min_periods": 10},
    "baseline": {"window": 10, "reference": BASELINE, "watch": EVERY_KIND},
    "offset": {"window": 10, "reference": BASELINE, "mu0": 2.0},
    "rises": {"window": 10, "alternative": "greater"},
    "durations": {"window": "8h", "reference": "20D", "period": "1D", "watch": EVERY_KIND},
    "long duration": {"window": "5D", "min_periods": 100},
}
every_option = pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)


def with_even_spacing(table, options):
    """A duration goes by a live series' first rows, so only whole gaps leave its rows the same."""
    if isinstance(options["window"], int):
        return table
    return table.mask(np.isinf(table), 1e9).ffill(limit=9)


@every_option
@pytest.mark.filterwarnings("ignore:.*fewer values than min_periods")
@pytest.mark.parametrize("seed", range(3))
def test_it_notices_what_changes_does(options, seed):
    table = with_even_spacing(eventful(seed), options)
    wanted = rs.changes(table, horizon=500, **options)
    found = Monitor(horizon=500, **options).extend(table)
    assert len(wanted) > 5
    ours, theirs = set(dates(found)), set(dates(wanted.itertuples()))
    assert theirs <= ours
    # With hindsight `changes` also drops a false alarm whose final size is exactly 0, as those
    # that a cycle raises in rare counts can be.
    rare_counts = {"m10", "m11"} if "period" in options else set()
    assert {series for series, *_ in ours - theirs} <= rare_counts
    assert len(found) == len(ours) <= 1.05 * len(theirs)
    assert found[0]._fields == tuple(wanted.columns)
    assert [c.until for c in found] == sorted(c.until for c in found)


@every_option
def test_rows_batches_and_restarts_make_no_difference(options):
    table, rng = eventful(3), np.random.default_rng(0)
    whole, live, found, start = (*(Monitor(horizon=500, **options) for _ in "ab"), [], 0)
    wanted = whole.extend(table)
    while start < ROWS:
        part = table.iloc[start : (start := start + rng.integers(1, 90))]
        match rng.integers(3):
            case 0:
                found += live.extend(part)
            case 1:
                found += [c for _, row in part.iterrows() for c in live.update(row)]
            case 2:  # in which an absent series is missing
                for time, row in part.iterrows():
                    found += live.update((row.dropna() if len(live) else row).to_dict(), time)
        live = rs.stream.restore(live.checkpoint())
    assert sorted(map(repr, found)) == sorted(map(repr, wanted))
    assert live.checkpoint() == whole.checkpoint()


def test_sizes_are_those_known_so_far():
    x = np.column_stack([stepped(5, 900, 1000, seed) for seed in range(300)])
    found = pd.DataFrame(Monitor(window=20, horizon=1000, alpha=SURE).extend(x))
    assert found["series"].sort_values().tolist() == [*range(300)]
    assert found["before"].median() == pytest.approx(100, abs=0.1)
    assert found["difference"].median() == pytest.approx(5, abs=0.3)
    assert ((found["low"] <= 5) & (found["high"] >= 5)).sum() >= fewest_of(300, 0.95)
    np.testing.assert_allclose(found["relative"], found["after"] / found["before"] - 1)
    assert (found["until"] == found["noticed"]).all()


def test_spread_and_silence_are_in_the_datas_units():
    x = np.column_stack([stepped(0, rows=800)] * 2)
    x[700:] = 100, np.nan
    found = Monitor(**QUIET, watch=["spread", "missing"]).extend(x)
    stuck, silent = sorted(found)
    assert (stuck.kind, stuck.before) == ("spread", pytest.approx(1, abs=0.25))
    assert stuck.after < 0.1
    assert (silent.kind, silent.since, silent.before, silent.after) == ("missing", 700, 0, 1)


@pytest.mark.parametrize("scale", [1e-290, 1e306])
def test_the_scale_makes_no_difference(scale):
    (wanted,), (found,) = (Monitor(**QUIET).extend(k * stepped()) for k in (1, scale))
    assert found.noticed == wanted.noticed
    assert found.difference / scale == pytest.approx(wanted.difference, rel=1e-9)


@pytest.mark.parametrize("least", [122, "122%"])
def test_a_change_is_held_back_until_it_is_large_enough(least):
    x = stepped(120, rows=600) + np.clip(np.arange(600) - 300, 0, 200) / 40
    first, *_ = Monitor(**QUIET).extend(x)
    (held,) = Monitor(**QUIET, min_shift=least).extend(x)
    assert first.difference < 122 == pytest.approx(held.difference, abs=1)
    assert (held.since, held.noticed) == (first.since, first.noticed)
    assert held.until > first.until
    assert Monitor(**QUIET, min_shift=130).extend(x) == []


def test_a_small_step_of_a_count_is_dated_however_long_ago():
    x = np.where(np.arange(600) < 300, np.arange(600) % 9 == 0, 1.0)
    x[310:400:7] = np.nan
    options = {"window": 3, "horizon": 10**9, "alpha": SURE}
    (change,) = Monitor(**options).extend(x)
    assert change.noticed - change.since > 14  # beyond the rows that are kept
    assert dates([change]) == dates(pd.DataFrame(rs.changes(x, **options)).itertuples())


START = dt.datetime(2025, 3, 20, tzinfo=dt.UTC)
CLOCKS = {
    "zoned": lambda k: (START + dt.timedelta(hours=k)).astimezone(ZoneInfo("Europe/Paris")),
    "naive": lambda k: START.replace(tzinfo=None) + dt.timedelta(hours=k),
    "date": lambda k: START.date() + dt.timedelta(k),
    "pandas": lambda k: pd.Timestamp(START).tz_convert("Asia/Tokyo") + pd.Timedelta(k),
    "numpy": lambda k: np.datetime64("2025-03-20") + k,
    "integer": lambda k: 7 * k - 100,
}


@pytest.mark.parametrize("clock", CLOCKS.values(), ids=CLOCKS)
def test_times_come_back_as_they_were_given(clock):
    live = Monitor(**QUIET)
    (change,) = (c for k, x in enumerate(stepped(50)) for c in live.update({"a": x}, clock(k)))
    assert (repr(change.since), repr(change.previous)) == (repr(clock(300)), repr(clock(299)))
    assert Monitor(**QUIET).extend({"a": stepped(50)}, times=[*map(clock, range(400))]) == [change]


def test_jitter_in_the_times_costs_nothing():
    seconds = 60 * np.arange(3000) + np.random.default_rng(0).uniform(-1, 1, 3000)
    times, x = (1e9 * (seconds + 1.7e9)).astype(np.int64), stepped(8, 2500, 3000)
    (wanted,) = Monitor(**QUIET, period=360).extend(x, times=times)
    assert Monitor(**QUIET | {"window": "10min"}, period="6h").extend(x, times=times) == [wanted]


@pytest.mark.parametrize("library", ["polars", "pyarrow", "xarray"])
def test_other_libraries(library):
    module = pytest.importorskip(library)
    days = np.datetime64("2025-01-01", "ns") + np.arange(400).astype("m8[D]")
    columns = {"a": stepped(0), "b": stepped(50)}
    if library == "xarray":
        table = module.DataArray(np.c_[stepped(0), stepped(50)], [("day", days), ("host", [*"ab"])])
    else:
        table = (module.DataFrame if library == "polars" else module.table)(columns)
    live = Monitor(**QUIET)
    assert live.extend(table[:290], times=days[:290]) == []
    rows = [table[k] if library == "xarray" else table[k : k + 1] for k in range(290, 400)]
    (change,) = (c for pair in zip(rows, days[290:], strict=True) for c in live.update(*pair))
    assert (change.series, change.since) == ("b", days[300])


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_tables_that_name_their_own_times(library):
    days = pd.date_range("2025-01-01", periods=400, name="day")
    wide = pd.DataFrame({"a": stepped(0), "b": stepped(50)}, days)
    wide.iloc[295, 1] = np.nan
    long = wide.melt(ignore_index=False, var_name="key").dropna()
    wanted, make = Monitor(**QUIET).extend(wide), pytest.importorskip(library).DataFrame
    assert [change.since for change in wanted] == [days[300]]
    for table, keys in [(wide, {}), (long, {"by": "key", "value": "value"})]:
        shuffled = make(table.reset_index().sample(frac=1, random_state=0))
        assert Monitor(**QUIET).extend(shuffled, order_by="day", **keys) == wanted


def test_an_array_follows_the_order_of_named_series():
    live = Monitor(**QUIET)
    live.extend(pd.DataFrame({"a": stepped(0)[:290], "b": stepped()[:290]}))
    assert [c.series for x in stepped()[290:] for c in live.update([100, x])] == ["b"]


def test_a_baseline_for_each_series_goes_by_name():
    baseline = pd.DataFrame({"a": stepped(0), "b": stepped(0) + 20})
    live = pickle.loads(pickle.dumps(Monitor(**QUIET, reference=baseline)))
    (change,) = live.extend({"b": stepped(0, seed=1), "a": stepped(0, seed=2)})
    assert (change.series, change.since, change.previous) == ("b", 0, None)
    assert change.difference == pytest.approx(-20, abs=2)
    with pytest.raises(ValueError, match="got none for 'c'"):
        live.update({"a": 1, "c": 1})


def test_series_come_and_go():
    live = Monitor(**QUIET, max_series=3)
    for second, row in enumerate([{"a": 1, "b": 1}, {("c", 2): 1, "a": None}, {"b": 2}]):
        live.update(row, np.datetime64(second, "s"))
    assert (list(live), len(live), "a" in live, "z" in live) == (
        ["a", "b", ("c", 2)],
        3,
        True,
        False,
    )
    assert live.copy().drop_idle(1) == live.copy().drop_idle("1s") == ["a", ("c", 2)]
    assert live.drop_idle(2) == ["a"]
    del live["b"]
    live.drop(("c", 2))
    assert not list(live)
    live.reset()
    assert live.checkpoint() == Monitor(**QUIET, max_series=3).checkpoint()


def test_a_dropped_series_starts_afresh():
    live = Monitor(**QUIET)
    live.extend({"a": stepped(0)})
    del live["a"]
    assert live.extend({"a": stepped(0) + 50}) == []


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda m: m.update({"a": 1, "c": 1, "d": 1}, 9), ValueError, "no room for the series 'd'"),
        (lambda m: m.update({"c": 1, 2.5: 1}, 9), TypeError, "key must be"),
        (lambda m: m.update({"c": 1, "a": "x"}, 9), TypeError, "the series 'a' must hold real"),
        (lambda m: m.update({"c": 1}, 4), ValueError, "must not be earlier"),
        (lambda m: m.update({"c": 1}), TypeError, "time must be given"),
        (lambda m: m.update({"c": 1}, 9.5), TypeError, "time must be a datetime"),
        (lambda m: m.update([1, 2, 3], 9), ValueError, "each of the 2 series"),
        (lambda m: m.update(1.0, 9), ValueError, "one value for each series"),
        (lambda m: m.update(pd.Series([1, 2], [*"cc"]), 9), ValueError, "'c' twice"),
        (lambda m: m.extend(np.ones((2, 2)), times=[9, 8]), ValueError, "times must"),
        (lambda m: m.extend(np.ones((2, 2, 2)), times=[8, 9]), ValueError, "a series in each"),
        (lambda m: m.drop("a", "z"), KeyError, "z"),
        (lambda m: m.drop_idle(0), ValueError, "idle must"),
    ],
)
def test_a_call_that_raises_changes_nothing(call, error, text):
    live = Monitor(**QUIET, max_series=3)
    live.update({"a": 1, "b": 2}, 5)
    before = live.checkpoint()
    with pytest.raises(error, match=text):
        call(live)
    assert live.checkpoint() == before


@pytest.mark.parametrize(
    "options",
    [{"window": None}, {"window": 1}, {"window": 2**21}, {"horizon": None}, {"max_series": 0},
     {"reference": 20}, {"period": 2**21}, {"watch": "trend"}, {"min_periods": 11}],
    ids=str,
)  # fmt: skip
def test_bad_options(options):
    with pytest.raises((TypeError, ValueError), match=f"^{min(options)} must"):
        Monitor(**QUIET | options)


def test_what_cannot_be_judged_is_warned_of():
    with pytest.warns(UserWarning, match=r"\['b\\x1b'\] have long been infinite"):
        Monitor(**QUIET).extend({"a": stepped(), "b\x1b": stepped() * np.inf})
    with pytest.warns(UserWarning, match=r"\[0\] are watched with other lengths"):
        Monitor(window="1h", horizon=9).extend(stepped(), times=np.arange(400).astype("M8[D]"))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
def test_an_interrupted_extend_takes_nothing():
    live = Monitor(**QUIET)
    live.extend(np.c_[stepped(), stepped()])
    before, endless = live.checkpoint(), np.broadcast_to(np.zeros(10_000), (50_000, 10_000))
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        with pytest.raises(KeyboardInterrupt):
            live.extend(endless)
    finally:
        signal.signal(signal.SIGALRM, handler)
    assert live.checkpoint() == before


def test_threads_may_share_it():
    live, found = Monitor(**QUIET), []

    def feed(name):
        found.extend(c.series for x in stepped() for c in live.update({name: x}))

    threads = [threading.Thread(target=feed, args=(name,)) for name in "abcd"]
    for action in (threading.Thread.start, threading.Thread.join):
        list(map(action, threads))
    assert sorted(found) == [*"abcd"]


def test_memory_is_small_and_flat_as_series_come_and_go():
    rng, names, held = np.random.default_rng(0), [f"host{k}" for k in range(7000)], []
    tracemalloc.start()
    try:
        live = Monitor(window=30, horizon=10**4, alpha=SURE)
        for first in range(0, 6001, 200):
            live.extend(dict(zip(names[first:], rng.random((1000, 40)), strict=False)))
            live.drop_idle(1)
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert len(live) == 1000
    assert max(held[20:]) < 1.02 * max(held[5:10]) < 1.05 * 2048 * 1000
    assert len(live.checkpoint()) < 2048 * 1000
