"""Stored checkpoints keep opening, and bad ones are refused.

The files in checkpoints/ are never rewritten: a new format version adds a folder.
"""

import json
import pickle
import struct
import zlib
from pathlib import Path

import fuzzing
import numpy as np
import oracle
import pytest
from catalogue import every_test, series_count, stream_class

import rollstat as rs

STORE = Path(__file__).parents[1] / "checkpoints"
# By format version. Ticks come a second apart, so both windows hold the same twelve.
WINDOWS = {"v1": {"window": 12}, "v2": {"window": "12s", "capacity": 15}}
OPTIONS = {
    "ttest": {"mu0": 0.25, "alternative": "greater"},
    "ztest": {"sigma": 2.0},
    "jarque_bera": {},
    "overlap_ttest": {"lookahead": 3, "ddof": 1},
    "runs_test": {"cutoff": 0.5, "ties": "drop", "correction": True},
    "sign_test": {"mu0": 0.5},
    "wilcoxon": {"zero_method": "pratt", "decimals": 1},
    "pearson": {"rho0": -0.1},
    "spearman": {"method": "t"},
    "sharpe_test": {"sharpe0": 0.1},
    "regression": {"coefficient": "intercept", "beta0": 0.5},
    "factor_regression": {"coefficient": 0, "beta0": 0.5},
    "adf": {"lags": "bic", "trend": "ct"},
    "engle_granger": {"lags": 1},
    "variance_ratio": {"period": 3, "robust": False},
    "ljung_box": {"lags": 2},
    "mann_kendall": {"alternative": "less"},
    "predictive_regression": {"horizon": 2, "robust": True},
    "welch": {"reference": [1.5, np.nan, -2, 0.25], "mu0": 0.5},
    "shift_test": {"reference": [(k * k % 11) / 4 for k in range(40)], "mu0": 0.5},
    "mann_whitney": {"reference": 4, "correction": True},
    "ks_test": {"reference": [3, -np.inf, 0.5, 0.5], "method": "exact"},
}
STORED_TICKS = 17
X = np.array([np.nan if i == 14 else (i * i * 7 % 23 - 10) / 4 for i in range(40)])
Y = np.array([(i * 11 % 17) / 8 for i in range(40)])


def when(version, seconds, keyword="times"):
    return {keyword: np.asarray(seconds, "M8[s]")[()]} if "capacity" in WINDOWS[version] else {}


def as_stored(name, version="v1"):
    live = stream_class(name)(**WINDOWS[version], min_periods=5, **OPTIONS[name])
    data = [X[:STORED_TICKS], Y[:STORED_TICKS]][: series_count(name)]
    live.extend(*data, **when(version, np.arange(STORED_TICKS)))
    return live


def panel_as_stored(version):
    panel = rs.stream.Panel(rs.stream.TTest, 2, **WINDOWS[version], min_periods=5)
    panel.extend(np.column_stack([X, Y])[:STORED_TICKS], **when(version, np.arange(STORED_TICKS)))
    return panel


@every_test
@pytest.mark.parametrize("version", WINDOWS)
def test_stored_streams_carry_on(name, version):
    stored = (STORE / version / f"{name}.pickle").read_bytes()
    live = pickle.loads(stored)
    assert repr(live) == repr(as_stored(name, version))
    assert as_stored(name, version).checkpoint() in stored, "every machine writes the same bytes"
    data = [X, Y][: series_count(name)]
    for end in range(STORED_TICKS, len(X)):
        options = OPTIONS[name] | (
            {"reference": X[end - 16 : end - 12]} if name == "mann_whitney" else {}
        )
        wanted = oracle.expected(name, [s[end - 12 : end] for s in data], 5, **options)
        oracle.assert_agrees(lambda field: getattr(live, field), wanted, 12)
        live.update(*(series[end] for series in data), **when(version, end, "time"))


@pytest.mark.parametrize("version", WINDOWS)
def test_a_stored_panel_carries_on(version):
    stored = (STORE / version / "panel.checkpoint").read_bytes()
    assert panel_as_stored(version).checkpoint() == stored
    wanted = [float(oracle.expected("ttest", [s[6:18]])["statistic"]) for s in (X, Y)]
    found = rs.stream.restore(stored).update([X[17], Y[17]], **when(version, 17, "time"))
    assert found == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize("window", WINDOWS)
def test_a_stored_panel_keeps_its_labels(window):
    stored = (STORE / "v3" / f"labelled_panel_as_in_{window}.checkpoint").read_bytes()
    panel, now = rs.stream.restore(stored), when(window, 17, "time")
    assert panel.checkpoint() == stored
    pd = pytest.importorskip("pandas")
    with pytest.raises(ValueError, match=r"same order, \['x', 'y'\]"):
        panel.update(pd.Series({"y": Y[17], "x": X[17]}), **now)
    wanted = panel_as_stored(window).update([X[17], Y[17]], **now)
    assert panel.update(pd.Series({"x": X[17], "y": Y[17]}), **now).tolist() == wanted.tolist()


# Options that earlier releases lack, and the data of a stream that has them.
LATER = {
    "robust": (rs.stream.Regression, {"window": 12, "robust": True, "lookahead": 2}),
    "factors": (rs.stream.FactorRegression, {"window": 12, "factors": ["a", "b"]}),
    "finite": (rs.stream.ADF, {"window": 12, "lags": 0, "method": "finite"}),
    "period": (rs.stream.ShiftTest, {"window": 2, "reference": 8, "period": 3}),
    "timed_reference": (rs.stream.Welch, {"window": 3, "reference": "9s", "capacity": 12}),
    "all_timed": (
        rs.stream.ShiftTest,
        {"window": "2s", "reference": "8s", "period": "3s", "capacity": 4},
    ),
}


def fed(live, start, stop):
    data = [X, Y][: 1 + isinstance(live, rs.stream.Regression)]
    data += [np.c_[Y, Y * Y]] * isinstance(live, rs.stream.FactorRegression)
    times = np.arange(start, stop).astype("M8[s]") if live.capacity else None
    return live.extend(*(own[start:stop] for own in data), times=times)


@pytest.mark.parametrize("case", LATER)
def test_stored_streams_with_later_options_carry_on(case):
    stored, (kind, options) = (STORE / "v3" / f"{case}.checkpoint").read_bytes(), LATER[case]
    live, restored = kind(min_periods=2, **options), rs.stream.restore(stored)
    fed(live, 0, STORED_TICKS)
    assert live.checkpoint() == stored
    wanted = fed(live, STORED_TICKS, len(X))
    assert np.isfinite(wanted).all()
    assert fed(restored, STORED_TICKS, len(X)) == pytest.approx(wanted, rel=1e-10)
    assert restored.pvalue == pytest.approx(live.pvalue, rel=1e-10)


def fed_book(book, start, stop):
    keys = [("a", 1) if i % 3 else "é" for i in range(start, stop)]
    times = np.arange(start, stop).astype("M8[s]") if "capacity" in repr(book) else None
    return book.extend(keys, X[start:stop], times=times)


BOOKS = {
    "keyed": (rs.stream.TTest, {"window": 5, "min_periods": 3, "max_series": 4}),
    "keyed_timed": (rs.stream.Welch, {"window": "9s", "capacity": 9, "reference": [1, 2, 4]}),
}


@pytest.mark.parametrize("case", BOOKS)
def test_a_stored_book_carries_on(case):
    stored, (kind, options) = (STORE / "v4" / f"{case}.checkpoint").read_bytes(), BOOKS[case]
    book = rs.stream.Keyed(kind, **options)
    fed_book(book, 0, STORED_TICKS)
    assert book.checkpoint() == stored
    wanted = fed_book(book, STORED_TICKS, len(X))
    assert np.isfinite(wanted).all()
    assert fed_book(rs.stream.restore(stored), STORED_TICKS, len(X)) == pytest.approx(wanted)


WOBBLE = np.arange(400) ** 2 * 37 % 101 / 101
MONITORS = {
    "monitor": {"window": 4, "watch": ["level", "spread", "missing"], "min_periods": 2},
    "monitor_timed": {"window": "4s", "period": "8s"},
    "monitor_baseline": {"window": 4, "reference": WOBBLE[:60], "min_shift": 9},
}


def fed_monitor(live, start, stop):
    """When it is stored, one series has just had a gap, one a step, and one is new."""
    rows, step = np.arange(400), 8.0 * (np.arange(400) >= 180) + 10 * (np.arange(400) >= 205)
    table = {"a": np.where(rows == 195, np.nan, WOBBLE), 7: WOBBLE + step}
    table["new", 1] = np.where(rows < 190, np.nan, WOBBLE + 20 * (rows >= 350))
    times = rows[start:stop].astype("M8[s]")
    return live.extend({name: x[start:stop] for name, x in table.items()}, times=times)


@pytest.mark.parametrize("case", MONITORS)
def test_a_stored_monitor_carries_on(case):
    stored = (STORE / "v4" / f"{case}.checkpoint").read_bytes()
    live, restored = rs.stream.Monitor(horizon=400, **MONITORS[case]), rs.stream.restore(stored)
    fed_monitor(live, 0, 200)
    assert (repr(restored), restored.checkpoint()) == (repr(live), stored)
    wanted, found = fed_monitor(live, 200, 400), fed_monitor(restored, 200, 400)
    assert {7, ("new", 1)} <= {change.series for change in wanted}
    assert [change[:4] for change in found] == [change[:4] for change in wanted]
    np.testing.assert_allclose([c[4:10] for c in found], [c[4:10] for c in wanted], 1e-7)


def test_truncation_and_damage():
    good = as_stored("pearson").checkpoint()
    for i in range(len(good)):
        for bad in (good[:i], good[:i] + bytes([good[i] ^ 0x10]) + good[i + 1 :]):
            with pytest.raises(ValueError, match="checkpoint"):
                rs.stream.restore(bad)
    with pytest.raises(TypeError, match="must be bytes"):
        rs.stream.restore("state.bin")


def rewritten(version=1, source="v1", name="runs_test", **changes):
    """A checkpoint with other fields and a checksum that matches them."""
    good = as_stored(name, source).checkpoint()
    size = struct.unpack_from("<I", good, 12)[0]
    header = json.dumps(json.loads(good[16 : 16 + size]) | changes).encode()
    body = b"rollstat" + struct.pack("<II", version, len(header)) + header + good[16 + size : -4]
    return body + struct.pack("<I", zlib.crc32(body))


@every_test
@pytest.mark.parametrize("version", WINDOWS)
@pytest.mark.parametrize("ticks", [2**31 - 5, 2**32 - 5, 2**53 - 5, 2**62])
def test_a_stream_of_any_age_carries_on(name, version, ticks):
    young = as_stored(name, version)
    old = rs.stream.restore(rewritten(young.checkpoint()[8], version, name, ticks=ticks))
    for end in range(STORED_TICKS, len(X)):
        tick, now = (X[end], Y[end])[: series_count(name)], when(version, end, "time")
        wanted = young.update(*tick, **now)
        assert old.update(*tick, **now) == pytest.approx(wanted, rel=1e-11, nan_ok=True)
    assert np.isfinite(wanted)


@pytest.mark.parametrize("shift", [1, 10**12, -1])
def test_the_seasons_must_end_at_the_windows_time(shift):
    live = rs.stream.ShiftTest(window=2, reference=8, period="10us", capacity=20)
    live.extend(np.arange(40.0) % 7, times=1000 * np.arange(40))
    good = live.checkpoint()
    body = good[:-12] + struct.pack("<q", 39_000 + shift)
    assert good[:-4] == body[:-8] + struct.pack("<q", 39_000)
    with pytest.raises(ValueError, match="inconsistent: the times of its seasons"):
        rs.stream.restore(body + struct.pack("<I", zlib.crc32(body)))


def test_a_newer_format():
    assert rs.stream.restore(rewritten()).n == 11
    with pytest.raises(ValueError, match=r"version 5, newer .* upgrade"):
        rs.stream.restore(rewritten(version=5))


@pytest.mark.parametrize(
    "changes",
    [
        {"version": 0},
        {"window": 13},
        {"window": -1},
        {"window": 10**12, "ticks": 12},
        {"ticks": 3},
        {"ticks": -1},
        {"ticks": 2**70},
        {"min_periods": 99},
        {"n_series": 2},
        {"n_series": 0},
        {"test": "pearson"},
        {"test": "other"},
        {"options": {}},
        {"options": None},
        {"options": {"cutoff": "mean", "ties": "drop", "correction": True, "method": "asymptotic",
                     "alternative": "less"}},
        {"surprise": 1},
        {"version": 2},
        {"version": 4},
        {"source": "v2"},
        {"version": 3, "source": "v2"},
        *({"version": 3, "source": "v2", "labels": labels} for labels in (None, "a", [1], ["a"])),
        *(
            {"version": 2, "source": "v2", name: value}
            for name, values in [("held", [0, 11, 13, 10**20]), ("duration", [None, 5, 2**63]),
                                 ("overflowed", [-1, 99]), ("window", [11])]
            for value in values
        ),
    ],
    ids=lambda changes: str(changes)[-30:],
)  # fmt: skip
def test_inconsistent_fields(changes):
    with pytest.raises(ValueError, match="inconsistent"):
        rs.stream.restore(rewritten(**changes))


class Labelled(rs.stream.TTest):
    def __init__(self, label):
        super().__init__(window=3)
        self.label = label


def test_subclasses_keep_their_class_and_attributes():
    live = Labelled("spread")
    live.extend([4, 5, 6])
    for clone in (live.copy(), pickle.loads(pickle.dumps(live))):
        assert (type(clone), clone.label, clone.statistic) == (Labelled, "spread", live.statistic)
    with pytest.raises(TypeError, match="must derive from ZTest"):
        rs.stream.restore(as_stored("ztest").checkpoint(), Labelled)


def test_hostile_bytes():
    assert 300 < sum(map(fuzzing.try_checkpoint, range(2000))) < 1700
