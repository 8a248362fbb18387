"""Threads that share data, results and caches. Without the GIL they truly run at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from catalogue import REQUIRED, every_test, series_count, stream_class, suited
from numpy.testing import assert_array_equal

import rollstat as rs

THREADS = 6
DATA = np.random.default_rng(0).standard_normal((2, 600)).round(1)


def together(work):
    start = threading.Barrier(THREADS)

    def run(number):
        start.wait()
        return work(number)

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(run, range(THREADS)))


def assert_all_equal(found, wanted):
    for own in found:
        assert_array_equal(own, wanted)


@every_test
def test_one_result_and_one_plan(name):
    def roll():
        options = {"window": 20, "min_periods": 9} | REQUIRED.get(name, {})
        return getattr(rs.rolling, name)(*DATA[: series_count(name)], **options)

    shared = roll()
    found = together(lambda _: [shared.pvalue, shared.n, roll().pvalue])
    assert_all_equal(found, [roll().pvalue, roll().n, roll().pvalue])


@every_test
def test_one_stream_loses_no_tick(name):
    options = suited(name, REQUIRED.get(name, {}), THREADS * 100)
    live = stream_class(name)(window=THREADS * 100, min_periods=1, **options)

    def feed(number):
        own = DATA[: series_count(name), 100 * number : 100 * number + 100]
        live.extend(*own[:, :50])
        for tick in own[:, 50:].T.tolist():
            live.update(*tick)
            assert rs.stream.restore(live.checkpoint()).n > 50

    together(feed)
    assert live.n == THREADS * 100


def test_the_caches():
    def work(_):
        exact = rs.rolling.wilcoxon(DATA[0], window=23, method="exact").pvalue
        return np.append(exact, rs.alarm_level("ttest", window=7, horizon=3))

    assert_all_equal(together(work), work(0))


def test_one_table():
    pd = pytest.importorskip("pandas")
    table = pd.DataFrame({"id": np.arange(600) % 7, "time": np.arange(600)[::-1], "x": DATA[0]})
    keys = {"by": "id", "value": "x", "order_by": "time", "window": 20}
    shared = rs.rolling.ttest(table, **keys)

    def work(_):
        return np.concatenate(
            [shared.pvalue, shared.episodes()["peak"], rs.scan(table, **keys)["pvalue"]]
        )

    assert_all_equal(together(work), work(0))
