"""The order of rows, and the pairing of two labelled inputs."""

import tracemalloc

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from libraries import V, W, cells, every_library, numbers
from numpy.testing import assert_allclose, assert_array_equal

import rollstat as rs

DAYS = pd.date_range("2024-01-01", periods=8, name="day")
FRAME = pd.DataFrame({"v": V, "w": W}, DAYS)
ROLLED = rs.rolling.ttest(V, window=3).statistic


@every_library
def test_a_result_of_one_row_is_adjusted_along_it(table):
    pvalues = rs.ttest(table({"a": V, "b": W, "c": np.subtract(V, 2)})).pvalue
    for adjusted in (rs.adjust(pvalues), rs.adjust(pvalues, axis=None)):
        found = [np.asarray(adjusted[name]).item() for name in "abc"]
        assert_allclose(found, [0.1401, 0.1134, 0.5733], atol=5e-5)


def test_all_pvalues_as_one_family():
    p = np.random.default_rng(0).random((4, 3)) ** 3
    wanted = rs.adjust(p.ravel()).reshape(p.shape)
    for given in (p, pd.DataFrame(p), pl.DataFrame(p), da.from_array(p, 2), xr.DataArray(p)):
        adjusted = rs.adjust(given, axis=None)
        assert type(adjusted) is type(given)
        assert_array_equal(adjusted, wanted)


@every_library
def test_text_times_across_a_change_of_clock(table):
    moments = pd.date_range("2024-10-26 23:30", periods=8, freq="30min", tz="UTC")
    text = [moment.isoformat() for moment in moments.tz_convert("Europe/Berlin")]
    found = rs.rolling.ttest(table({"t": text, "x": V}), window=3, order_by="t").statistic["x"]
    assert_allclose(numbers(found)[:4], [np.nan, np.nan, 2.6458, 0.4804], atol=5e-5)


@pytest.mark.parametrize(
    "index",
    [DAYS, DAYS.tz_localize("UTC"), DAYS.to_period(), DAYS - DAYS[0], DAYS.date, DAYS.astype(str)],
)
def test_time_that_goes_backwards(index):
    newest_first = pd.Series(V, pd.Index(index, name="day"))[::-1]
    for call in (
        lambda data: rs.scan(data, "ttest", 3),
        lambda data: rs.scan(dd.from_pandas(data, 8, sort=False), "ttest", 3),
        lambda data: rs.rolling.ttest(data.to_frame()),
        rs.runs_test,
        rs.stream.TTest().extend,
    ):
        with pytest.warns(UserWarning, match=r"backwards.*sort_index.*order_by='day'") as caught:
            call(newest_first)
        assert [warning.filename for warning in caught] == [__file__]
        call(newest_first.sort_index())
    assert rs.ttest(newest_first).statistic == pytest.approx(1.9409, abs=5e-5)
    found = rs.scan(newest_first, "ttest", 3, order_by="day")
    assert found["statistic"].item() == pytest.approx(1.3795, abs=5e-5)


def test_a_series_is_keyed_by_its_index_levels():
    long = FRAME.rename_axis(columns="id").stack().swaplevel()
    for data in (long, long.sort_index()):
        found = rs.rolling.ttest(data, window=3, by="id").statistic
        assert_array_equal(found["v"], ROLLED)
    with pytest.warns(UserWarning, match="backwards"):
        rs.rolling.ttest(long[::-1], by="id")
    with pytest.warns(UserWarning, match="name the series in by="):
        rs.rolling.ttest(long.sort_index())
    found = rs.rolling.ttest(long[::-1], window=3, by="id", order_by="day").statistic
    assert_array_equal(found["v"][::-1], ROLLED)


@every_library
def test_repeated_times(table):
    data = table({"t": [1, 2, 2, 3], "x": [1.0, 100.0, 3.0, 7.0]})
    options = {"window": 2, "order_by": "t", "value": "x", "details": True}
    with pytest.raises(ValueError, match=r"duplicate 2, at positions 1 and 2.*duplicates='keep'"):
        rs.rolling.ttest(data, **options)
    kept = rs.rolling.ttest(data, duplicates="keep", **options)
    assert_array_equal(numbers(kept.mean), [np.nan, 50.5, 51.5, 5])
    last = rs.rolling.ttest(data, duplicates="last", **options)
    assert_array_equal(numbers(last.mean), [np.nan, np.nan, 2, 5])
    assert cells(last.n) == cells(last.to_frame()["n"]) == [1, 0, 2, 2]
    assert cells(last.reject(0.9)) == [False, False, True, True]
    with pytest.raises(ValueError, match="duplicates must come with order_by"):
        rs.scan(data, duplicates="last")


def test_labels_must_agree_in_every_function():
    x, y = FRAME["v"], FRAME["w"][::-1]
    for call in (
        rs.ttest,
        rs.stream.TTest().extend,
        rs.stream.Panel(rs.stream.Pearson, 8, window=3).update,
        lambda x, y: rs.rolling.pearson(FRAME, y, window=3),
        lambda x, y: rs.rolling.pearson(FRAME, y, window=3, order_by="day"),
        lambda x, y: rs.ztests.one_mean(mean=x, mu0=y, sigma=1, n=5),
        lambda x, y: rs.scan(dd.from_pandas(FRAME, 3), {"pearson": {"y": y}}),
        lambda x, y: rs.scan(
            dd.from_pandas(FRAME, 3), {"pearson": {"y": dd.from_pandas(y, 3, sort=False)}}
        ),
        lambda x, y: rs.pearson(x, y.to_xarray()),
        lambda x, y: rs.pearson(x.to_xarray(), y.to_xarray()),
        lambda x, y: rs.pearson(x.to_xarray(), y.to_xarray(), axis="day"),
        lambda x, y: rs.pearson(x.to_xarray().chunk(2), y.to_xarray(), axis="day"),
    ):
        with pytest.raises(ValueError, match=r"(y|mu0) must have the (index|'day' coordinate)"):
            call(x, y)
        call(x, y[::-1])
    assert rs.stream.TTest(window=8).extend(x, y.array)[-1] == pytest.approx(
        rs.ttest(V, W[::-1])[0]
    )
    assert np.isnan(rs.ztests.one_mean(mean=x, mu0=pd.NA, sigma=1, n=5).pvalue).all()
    panel = rs.stream.Panel(rs.stream.Pearson, 2, window=3)
    for other in (FRAME[["w", "v"]], pl.DataFrame({"w": W, "v": V})):
        with pytest.raises(ValueError, match="y must have the columns of x"):
            panel.extend(FRAME, other)
    square = xr.DataArray(np.eye(3), dims=["a", "b"])
    with pytest.raises(ValueError, match="y must have the dimension 'a'"):
        rs.ttest(square, square.T)


@pytest.mark.parametrize("name", ["ttest", "wilcoxon", "pearson", "spearman"])
def test_one_series_against_many(name):
    x, y = np.random.default_rng(0).standard_normal((30, 20)), np.arange(30.0) % 7
    y = np.ma.array(y, mask=y == 3)
    test = getattr(rs.rolling, name)
    options = {"window": 9, "min_periods": 5}
    wanted = test(x, np.tile(y.filled(np.nan), (20, 1)).T, **options).statistic
    assert_array_equal(test(x, y, **options).statistic, wanted)
    assert_array_equal(test(x.T, y, axis=1, **options).statistic, wanted.T)
    assert_allclose(test(da.from_array(x, 7), y, **options).statistic, wanted, 1e-9, 1e-9)
    assert_array_equal(test(pd.DataFrame(x), pd.Series(y), **options).statistic, wanted)
    assert_array_equal(test(pl.DataFrame(x), y, **options).statistic, wanted)
    newest_first = pd.DataFrame(x).rename_axis("t")[::-1]
    assert_array_equal(test(newest_first, y[::-1], order_by="t", **options).statistic, wanted[::-1])
    live = rs.stream.Panel(
        getattr(rs.stream, rs._plans.catalogue.TESTS[name].stream.__name__), 20, **options
    )
    assert_allclose(live.extend(x, y), wanted, 1e-9, 1e-9)


def test_the_one_series_is_not_copied_for_each():
    x = np.random.default_rng(0).standard_normal((1000, 1000))
    tracemalloc.start()
    rs.pearson(x, x[:, 0], workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 8


@every_library
def test_two_tables_with_the_same_keys(table):
    x, y = (table({"t": range(8, 0, -1), "a": a[::-1]}) for a in (V, W))
    found = rs.rolling.ttest(x, y, window=3, order_by="t").statistic["a"]
    assert_array_equal(numbers(found)[::-1], rs.rolling.ttest(V, W, window=3).statistic)
    with pytest.raises(ValueError, match="y must have the values of x in column 't'"):
        rs.rolling.ttest(x, table({"t": range(8), "a": W}), order_by="t")


def test_columns_that_share_a_name():
    data = pd.DataFrame(np.c_[V, range(8), W][::-1], columns=["Close", "t", "Close"])
    found = rs.rolling.ttest(data, window=3, order_by="t").statistic
    assert list(found) == ["Close", "t", "Close"]
    assert_array_equal(found.iloc[::-1, 0], ROLLED)
    assert_allclose(rs.scan(data, "ttest", order_by="t")["statistic"], [1.9409, 2.5556], atol=5e-5)
    with pytest.raises(ValueError, match="got 'Close', which 2 of them have"):
        rs.scan(data, value="Close")
    twice = pa.Table.from_arrays([pa.array(V), pa.array(W)], ["Close", "Close"])
    assert_array_equal(rs.rolling.ttest(twice, window=3).statistic.column(0), ROLLED)


def test_an_index_stored_in_arrow_is_no_series():
    stored = pa.table(pd.DataFrame({"v": V}, [3, 1, 4, 15, 9, 2, 6, 5]))
    assert cells(rs.scan(stored, "ttest")["series"]) == ["v"]
    assert rs.rolling.ttest(stored).pvalue.column(1) == stored.column(1)


def test_a_table_handed_from_polars_to_arrow():
    data = pa.table(pl.DataFrame({"k": ["b"] * 8 + ["a"] * 8, "x": V + W}))
    found = rs.scan(data, "ttest", by="k")
    assert cells(found["series"]) == ["a", "b"]
    assert_allclose(found["statistic"], [2.5556, 1.9409], atol=5e-5)
