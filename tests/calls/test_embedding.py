"""Compiled code updates streams through the installed header and .pxd."""

import importlib
import signal
import subprocess
import sys
import time
from pathlib import Path

import awkward
import numpy as np
import pytest
from catalogue import REQUIRED, TESTS, every_test_but, fields, series_count, stream_class

import rollstat as rs

OWN_FUNCTIONS = "a row of factors has functions of its own, which test_factors.py calls"


@pytest.fixture(scope="module")
def consumers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("consumers")
    script = Path(__file__).parents[1] / "consumers" / "compile.py"
    subprocess.run([sys.executable, script], cwd=folder, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        return [
            importlib.import_module(f"{language}_consumer") for language in ("c", "cython", "v1")
        ]


@pytest.mark.parametrize("which", [0, 2], ids=["this header", "that of version 1"])
def test_from_c(consumers, which):
    (x,), out = awkward.series("gaps", 1, 500, 30), np.empty(500)
    live, twin = rs.stream.TTest(min_periods=2), rs.stream.TTest(min_periods=2)
    pvalue = consumers[which].feed(live, x, out)
    np.testing.assert_array_equal(out, [twin.update(value) for value in x])
    assert pvalue == twin.pvalue == live.pvalue
    with pytest.raises(AttributeError, match="borrow"):
        consumers[which].feed("a stream", x, out)


@every_test_but(factor_regression=OWN_FUNCTIONS)
def test_from_cython(consumers, name):
    options = {"window": 12, "min_periods": 5} | REQUIRED.get(name, {})
    if name == "wilcoxon":
        options["method"] = "exact"
    live, twin = stream_class(name)(**options), stream_class(name)(**options)
    count = 2 if name == "ttest" else series_count(name)
    for tick in zip(*awkward.series("gaps", count, 40, 12), strict=True):
        own = [
            field for field in fields(name) if field not in TESTS[name].derived
        ]  # as capi.h says
        wanted = [twin.update(*tick), *(getattr(twin, field) for field in own)]
        wanted += [np.nan] * (8 - len(wanted))
        np.testing.assert_array_equal(consumers[1].tick(live, *tick), wanted)


@every_test_but(factor_regression=OWN_FUNCTIONS)
def test_ticks_with_times(consumers, name):
    options = {"window": "9ns", "capacity": 6} | REQUIRED.get(name, {})
    live, twin = stream_class(name)(**options), stream_class(name)(**options)
    data = awkward.series("gaps", series_count(name), 60, 6)
    for moment, *tick in zip(awkward.times(60).astype(int).tolist(), *data, strict=True):
        wanted = twin.update(*tick, time=moment), twin.overflowed
        np.testing.assert_array_equal(consumers[1].tick_at(live, moment, *tick), wanted)
    # Too early, without a time, and with one that is not wanted.
    counted = stream_class(name)(window=6, **REQUIRED.get(name, {}))
    assert np.isnan(consumers[1].tick_at(live, 0, *tick)[0])
    consumers[1].tick(live, *tick)
    assert np.isnan(consumers[1].tick_at(counted, 0, *tick)[0])
    assert (live.checkpoint(), counted.n) == (twin.checkpoint(), 0)


def test_misuse_from_compiled_code_does_nothing(consumers):
    pair, single = rs.stream.Pearson(window=5), rs.stream.SignTest(window=1)
    assert np.isnan(consumers[1].tick(pair, 1.0)[0])
    single.update(1)
    assert np.isnan(consumers[1].revise_after_reset(single))
    assert (pair.n, single.n) == (0, 0)


def test_python_keeps_out_during_a_loan():
    live = rs.stream.TTest()
    loan = live.borrow()
    for use in (
        lambda: live.update(1),
        live.borrow,
        live.reset,
        lambda: setattr(live, "window", 2),
    ):
        with pytest.raises(RuntimeError, match="borrowed"):
            use()
    del loan
    live.update(1)
    assert live.n == 1


@pytest.mark.parametrize(
    ("name", "method"), [("sign_test", "exact"), ("wilcoxon", "exact"), ("jarque_bera", "finite")]
)
def test_a_signal_during_a_pvalue_is_delivered_afterwards(consumers, name, method):
    live, out = stream_class(name)(window=9, method=method), np.zeros(2)
    live.extend([1, 2, 4, -3, 5, 9, -2.5, 7, 30])

    def read_and_carry_on():
        consumers[0].interrupted(live, signal.SIGINT, out)
        for _ in range(1000):
            time.sleep(0.001)

    before = signal.signal(signal.SIGINT, lambda *_: sys.exit("stopping"))
    try:
        with pytest.raises(SystemExit, match="stopping"):
            read_and_carry_on()
    finally:
        signal.signal(signal.SIGINT, before)
    assert out.tolist() == [live.pvalue] * 2
