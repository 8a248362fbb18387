"""Ctrl-C reaches the kernels."""

import _thread
import threading

import numpy as np
import pytest
from catalogue import REQUIRED, of_samples, series_count

import rollstat as rs

pytestmark = pytest.mark.usefixtures("interruptible")


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_a_call_that_would_take_minutes(workers):
    x, y = np.random.default_rng(0).standard_normal((2, 4_000_000))
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as stopped:
        rs.rolling.spearman(x, y, window=500_000, workers=workers)
    # It was raised inside the kernel, not once the kernel had returned.
    assert any(str(entry.path).endswith("base.pxi") for entry in stopped.traceback)
    assert not [thread for thread in threading.enumerate() if thread.name == "rollstat"]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {}) for name in ("ttest", "jarque_bera", "pearson", "sign_test", "overlap_ttest")),
        ("runs_test", {"cutoff": 0.0}),
        ("runs_test", {"cutoff": "mean"}),
    ],
)
def test_ctrl_c_stops_one_whole_sample(name, options):
    endless = np.broadcast_to(1.5, 10**11)
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as stopped:
        of_samples(name)(*[endless] * series_count(name), **REQUIRED.get(name, {}) | options)
    assert any(entry.name.endswith("Reader.tile") for entry in stopped.traceback)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("adf", {"window": 2000, "lags": 250}),
        ("ks_test", {"window": 200_000, "reference": 200_000}),
        ("overlap_ttest", {"window": None, "lookahead": 2, "method": "ewc"}),
    ],
)
def test_ctrl_c_stops_steps_that_take_a_whole_window(name, options):
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as stopped:
        getattr(rs.rolling, name)(np.arange(2e6), workers=1, **options)
    assert any(str(entry.path).endswith("base.pxi") for entry in stopped.traceback)


def test_an_interrupted_extend_takes_no_tick():
    walk = np.random.default_rng(0).standard_normal(2_000_000).cumsum()
    live = rs.stream.ADF(window="100us", capacity=5000, lags=40)
    live.extend(walk[:100], times=np.arange(100))
    before, times = live.checkpoint(), np.arange(walk.size) + 100
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        live.extend(walk, times=times)
    assert live.checkpoint() == before


@pytest.mark.parametrize("is_fixed", [False, True])
def test_ctrl_c_stops_an_extend_whose_ticks_each_go_over_the_reference(is_fixed):
    """At the cost of a short window, they would all be taken between two looks for a signal."""
    rng = np.random.default_rng(0)
    x, times = rng.standard_normal(700_000), rng.integers(1, 2000, 700_000).cumsum()
    reference = x[:500_000] if is_fixed else 500_000
    live = rs.stream.ShiftTest(window="20us", reference=reference, capacity=100)
    live.extend(x[:500_000] * np.nan, times=times[:500_000])
    live.extend(x[:100], times=times[500_000:500_100])
    before = live.checkpoint()
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        live.extend(x[:50_000], times=times[500_100:550_100])
    assert live.checkpoint() == before
