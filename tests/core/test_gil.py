"""Long calls let other threads run, and brief ones do not risk waiting for them."""

import gc
import sys
import threading
from contextlib import contextmanager

import numpy as np
import pytest
from catalogue import REQUIRED, every_test_but, series_count

import rollstat as rs

pytestmark = pytest.mark.skipif(
    not getattr(sys, "_is_gil_enabled", lambda: True)(), reason="there is no GIL"
)
X, Y = np.random.default_rng(0).standard_normal((2, 1_000_000))


@contextmanager
def waiting_thread():
    """Gives a list that another thread fills as soon as this one lets go of the GIL."""
    turns, gate = [], threading.Lock()
    gate.acquire()
    other = threading.Thread(target=lambda: turns.append(gate.acquire()))
    interval = sys.getswitchinterval()
    gc.disable()  # a finaliser might close a file
    sys.setswitchinterval(100)
    other.start()
    gate.release()
    try:
        yield turns
    finally:
        sys.setswitchinterval(interval)
        gc.enable()
        other.join()


def lets_others_run(call, repeats):
    call()  # the first may import something
    with waiting_thread() as turns:
        for _ in range(repeats):
            call()
            if turns:
                return True
        return False


def calls_on(n):
    live = rs.stream.TTest(window=30)
    return [
        lambda: rs.ttest(X[:n]).pvalue,
        lambda: rs.rolling.ttest(X[:n], min_periods=5, workers=1).pvalue,
        lambda: rs.rolling.runs_test(X[:n], window=30, method="exact", workers=1).pvalue,
        lambda: rs.normal.cdf(X[:n]),
        lambda: live.extend(X[:n]),
    ]


def test_brief_calls_keep_the_gil():
    assert not any(lets_others_run(call, 300) for call in calls_on(100))


@every_test_but(
    **dict.fromkeys(["mann_whitney", "ks_test"], "NumPy lets go of it to sort a baseline"),
    mann_kendall="NumPy lets go of it to sort the values into ranks, at any window",
    predictive_regression="it tests every window afresh, so no rolling call is brief",
    factor_regression="NumPy lets go of it to look for a redundant factor",
)
def test_every_brief_rolling_call_keeps_the_gil(name):
    test, data = getattr(rs.rolling, name), (X[:100], Y[:100])[: series_count(name)]
    options = {"reference": Y[:36]} if name == "shift_test" else REQUIRED.get(name, {})
    assert not lets_others_run(lambda: test(*data, window=12, **options).pvalue, 300)


def test_long_calls_release_the_gil():
    assert all(lets_others_run(call, 1000) for call in calls_on(X.size))
