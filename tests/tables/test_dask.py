"""Dask arrays and Parquet data sets, on a real cluster of two worker processes on loopback."""

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from catalogue import REQUIRED, every_test, fields, series_count
from distributed import Client, LocalCluster

import rollstat as rs

# A closing cluster leaves sockets to the garbage collector.
pytestmark = pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)

RNG = np.random.default_rng(0)
X, Y = RNG.standard_t(4, (2, 90, 12))
X[:, :3] += 0.7
X[RNG.random(X.shape) < 0.04] = np.nan
SCAN = {"window": 30, "min_periods": 20}


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def cluster(client):
    with client.as_current(), dask.config.set(scheduler=client):
        yield client


def assert_close(got, wanted):
    np.testing.assert_allclose(got, wanted, rtol=1e-10, atol=1e-10)


@every_test
def test_rolling_with_chunks_shorter_than_the_window(cluster, name):
    options = {"window": 20, "min_periods": 5, "details": True} | REQUIRED.get(name, {})
    data = [X[:47], Y[:47]][: series_count(name)]
    lazy = map(da.from_array, data, [(7, 8), (40, 12)])
    result = getattr(rs.rolling, name)(*lazy, **options)
    wanted = getattr(rs.rolling, name)(*data, **options)
    for field, got in zip(
        fields(name), dask.compute(*(getattr(result, f) for f in fields(name))), strict=True
    ):
        assert_close(got, getattr(wanted, field))
        assert got.dtype == getattr(result, field).dtype


@pytest.mark.parametrize("window", [1, 2, 45, 89, 90, 10**9])
@pytest.mark.parametrize("chunks", [1, 44, (3, 80, 7), 90])
def test_every_border(window, chunks):
    lazy, options = (
        da.from_array(X.T, (12, chunks)),
        {"window": window, "min_periods": 1, "axis": -1},
    )
    result, wanted = (
        rs.rolling.sign_test(lazy, Y.T, **options),
        rs.rolling.sign_test(X.T, Y.T, **options),
    )
    assert result.statistic.chunks == lazy.chunks
    assert_close(result.statistic, wanted.statistic)
    np.testing.assert_array_equal(result.reject(0.2), wanted.reject(0.2))
    assert_close(result.critical_value(), wanted.critical_value())


def test_nothing_is_computed_until_asked():
    def explode():
        raise ZeroDivisionError

    lazy = da.from_delayed(dask.delayed(explode)(), (50, 2), float)
    statistic, pvalue = result = rs.rolling.ttest(lazy)
    assert "ttest" in repr(result)
    assert (statistic.shape, rs.adjust(pvalue, axis=1).shape, rs.ttest(lazy).n.shape) == (
        (50, 2),
        (50, 2),
        (2,),
    )
    with pytest.raises(ZeroDivisionError):
        pvalue.compute()
    for bad, message in [
        (lazy.astype(complex), "real numbers"),
        (lazy[lazy[:, 0] > 0], "known chunk sizes"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            rs.rolling.ttest(bad)


def test_whole_samples_and_adjusting(cluster):
    result, wanted = (
        rs.wilcoxon(da.from_array(X, 5), nan_policy="omit"),
        rs.wilcoxon(X, nan_policy="omit"),
    )
    assert_close(result.w_plus, wanted.w_plus)
    assert_close(rs.adjust(result.pvalue.rechunk(2)), rs.adjust(wanted.pvalue))
    assert_close(rs.ttest(da.from_array(Y[:, 0], 7)).pvalue, rs.ttest(Y[:, 0]).pvalue)


@pytest.mark.parametrize("options", [SCAN, {}, {"tests": {"spearman": {"y": Y[:, 0]}}} | SCAN])
def test_scan_adjusts_over_the_whole_universe(cluster, options):
    assert len(set(cluster.run(lambda: __import__("os").getpid()).values())) == 2
    for chunks in [(90, 2), (7, 5)]:
        found = rs.scan(da.from_array(X, chunks), **options)
        pd.testing.assert_frame_equal(pd.DataFrame(found), pd.DataFrame(rs.scan(X, **options)))


def wide_table():
    table = pd.DataFrame(X, columns=[f"s{i:02}" for i in range(12)])
    return table.assign(day=pd.date_range("2024-01-01", periods=90))


@pytest.mark.parametrize("options", [SCAN, {}])
@pytest.mark.parametrize("partition_on", [None, "key"])
def test_long_parquet(cluster, tmp_path, options, partition_on):
    table = wide_table().melt("day", var_name="key", value_name="x").sample(frac=1, random_state=0)
    dd.from_pandas(table.reset_index(drop=True), 3).to_parquet(
        tmp_path, partition_on=partition_on, write_index=False
    )
    found = rs.scan(tmp_path, by="key", value="x", order_by="day", **options)
    pd.testing.assert_frame_equal(found, rs.scan(wide_table(), order_by="day", **options))


@pytest.mark.parametrize("options", [SCAN, {}])
def test_wide_parquet(cluster, tmp_path, options):
    wanted = rs.scan(wide_table(), order_by="day", **options)
    dd.from_pandas(wide_table()[::-1].reset_index(drop=True), 7).to_parquet(
        tmp_path / "a", write_index=False
    )
    pd.testing.assert_frame_equal(rs.scan(str(tmp_path / "a"), order_by="day", **options), wanted)
    dd.from_pandas(wide_table().set_index("day"), 12).to_parquet(tmp_path / "b")
    pd.testing.assert_frame_equal(rs.scan(tmp_path / "b", **options), wanted)
    with pytest.raises(TypeError, match="column 'day' must hold real numbers"):
        rs.scan(tmp_path / "a")


def test_long_frames_in_row_order_and_with_repeats(cluster):
    table = pd.DataFrame({"key": np.tile(np.arange(12), 90), "x": X.ravel(), "y": Y.ravel()})
    options = {"tests": ["ttest", "pearson"], "by": "key", "value": ["x", "y"]} | SCAN
    pd.testing.assert_frame_equal(
        rs.scan(dd.from_pandas(table, 20), **options), rs.scan(table, **options)
    )
    repeated = table.assign(day=np.minimum(table.index // 12, 88))
    with pytest.raises(ValueError, match="duplicate 88"):
        rs.scan(dd.from_pandas(repeated, 4), order_by="day", **options)


def test_rows_and_times_are_computed_together(cluster):
    table = wide_table().reset_index(names="row")
    left = dd.from_pandas(table[["row", "day", "s00"]], 5)
    merged = left.merge(dd.from_pandas(table[["row", "s01", "s02"]][::-1], 4, sort=False), on="row")
    frame = merged[["day", "s00", "s01"]]
    options = {"order_by": "day"} | SCAN
    wanted = rs.scan(table[list(frame.columns)], {"pearson": {"y": table["s02"]}}, **options)
    found = rs.scan(frame, {"pearson": {"y": merged["s02"]}}, **options)
    pd.testing.assert_frame_equal(found, wanted)

    # Each time that it is computed, this frame has its rows in another order.
    restless = dd.from_pandas(wide_table(), 3).map_partitions(lambda part: part.sample(frac=1))
    pd.testing.assert_frame_equal(rs.scan(restless, **options), rs.scan(wide_table(), **options))


def test_pairs_and_details_on_a_cluster(cluster):
    long = wide_table().melt("day", var_name="key")
    options = {"by": "key", "order_by": "day", "details": True} | SCAN
    for pairs in (False, True):
        pd.testing.assert_frame_equal(
            rs.scan(dd.from_pandas(long, 5), pairs=pairs, **options),
            rs.scan(long, pairs=pairs, **options),
        )


def test_workers_that_are_too_small_give_an_error(monkeypatch):
    monkeypatch.setattr("rollstat._tables.dask.cluster.PATIENCE_SECONDS", 1)
    limits = {
        f"distributed.worker.memory.{name}": False for name in ("target", "spill", "terminate")
    }
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": "30MB"}
    with (
        dask.config.set(limits),
        LocalCluster(n_workers=1, threads_per_worker=1, **options) as small,
        Client(small),
        pytest.raises(MemoryError, match="paused for want of memory"),
    ):
        rs.scan(dd.from_pandas(wide_table(), 3), order_by="day")
