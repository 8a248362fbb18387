"""Results as tables, DataArrays and expressions; their intervals; scans of details and pairs."""

import datetime as dt
import itertools
import pickle
import tracemalloc

import dask.array as da
import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from catalogue import REQUIRED, every_test, every_test_but, fields, of_samples, series_count
from libraries import V, W, cells, every_library, labels, numbers
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from statsmodels.stats.weightstats import zconfint

import rollstat as rs
from rollstat._screening import measuring

X, Y = np.random.default_rng(0).standard_normal((2, 24, 5))
DAYS = pd.date_range("2024-01-01", periods=24, name="time")
every_side = pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])


@every_side
def test_intervals_are_scipys(alternative):
    side = {"alternative": alternative}
    x, y = X[:, 0], Y[:, 0]
    theirs = {"two-sided": "two-sided", "less": "smaller", "greater": "larger"}[alternative]
    for name, data, options, wanted in [
        ("ttest", [x], {"mu0": 1}, stats.ttest_1samp(x, 1, **side).confidence_interval(0.9)),
        ("ttest", [x, y], {}, stats.ttest_rel(x, y, **side).confidence_interval(0.9)),
        ("ztest", [x], {}, zconfint(x, alpha=0.1, alternative=theirs)),
        ("pearson", [x, y], {}, stats.pearsonr(x, y, **side).confidence_interval(0.9)),
        ("pearson", [x, y], {"method": "t"}, stats.pearsonr(x, y, **side).confidence_interval(0.9)),
    ]:
        options |= side
        whole = of_samples(name)(*data, **options)
        assert_allclose(pickle.loads(pickle.dumps(whole)).confidence_interval(0.9), wanted, 1e-10)
        for given in (data, [da.from_array(series, 5) for series in data]):
            rolled = getattr(rs.rolling, name)(*given, window=24, details=True, **options)
            limits = np.array(rolled.confidence_interval(0.9))
            assert_allclose(limits[:, -1], wanted, 1e-10)
            assert np.isnan(limits[:, :-1]).all()
        live = getattr(rs.stream, rs._plans.catalogue.TESTS[name].stream.__name__)(
            window=24, **options
        )
        live.extend(*data)
        assert_allclose(live.confidence_interval(0.9), wanted, 1e-10)
    r = stats.pearsonr(x, y, **side)
    summary = rs.ztests.one_correlation(r=r.statistic, rho0=0, n=24, **side)
    assert_allclose(summary.confidence_interval(), r.confidence_interval(), 1e-10)


def test_intervals_read_against_the_normal():
    figures = {"mean1": 5, "mean2": 3, "sigma1": 3, "sigma2": 4, "n1": 1, "n2": 1, "delta": 9}
    overlap = rs.overlap_ttest(X[:, 0], lookahead=3)
    for result, centre, stderr in [
        (rs.ztests.one_mean(mean=5, mu0=9, sigma=4, n=4), 5, 2),
        (rs.ztests.two_means(**figures), 2, 5),
        (overlap, overlap.mean, overlap.stderr),
    ]:
        assert_allclose(result.confidence_interval(), stats.norm.interval(0.95, centre, stderr))


def test_what_has_no_interval_or_degrees_says_so():
    with pytest.raises(TypeError, match="wilcoxon has no confidence interval"):
        rs.wilcoxon(V).confidence_interval()
    with pytest.raises(ValueError, match="details=True"):
        rs.rolling.ttest(V).confidence_interval()
    with pytest.raises(ValueError, match="confidence_level must be"):
        rs.ttest(V).confidence_interval(95)
    with pytest.raises(AttributeError, match="no degrees of freedom"):
        _ = rs.ztest(V).df
    assert (rs.ttest(V).df, rs.jarque_bera(V).df, rs.pearson(V, W, method="t").df) == (7, 2, 6)
    assert_array_equal(rs.rolling.ttest(V[:4], window=3, min_periods=2).df, [np.nan, 1, 2, 2])
    live = rs.stream.Panel(rs.stream.TTest, 5, window=4)
    live.extend(X)
    assert_array_equal(live.df, [3] * 5)


@every_library
def test_to_frame(table):
    days = [dt.datetime(2024, 1, day) for day in (3, 1, 2)]
    wide = table({"day": days, "b": [4.0, 1, 2], "a": [0.0, 3, 9]})
    long = table({"day": days * 2, "k": list("aaabbb"), "x": [4.0, 1, 2, 0, 3, 9]})
    for data, keys, names in [(wide, {}, "bbbaaa"), (long, {"by": "k"}, "aaabbb")]:
        found = rs.rolling.ttest(data, window=2, order_by="day", details=True, **keys).to_frame()
        assert type(found) is type(data)
        assert labels(found) == ["series", "time", "n", "statistic", "pvalue", "mean", "stderr"]
        assert (cells(found["series"]), cells(found["time"])) == (list(names), sorted(days) * 2)
        assert_array_equal(numbers(found["mean"]), [np.nan, 1.5, 3, np.nan, 6, 4.5])
        assert (cells(found["pvalue"])[0] is None) == (table is not pd.DataFrame)
    whole = rs.ttest(table({"v": V, "w": W})).to_frame()
    assert (labels(whole)[:2], cells(whole["series"])) == (["series", "n"], ["v", "w"])
    assert_allclose(numbers(whole["statistic"]), [1.9409, 2.5556], atol=5e-5)


@every_library
def test_a_date_and_a_time_of_day_are_one_time(table):
    data = table({"d": [dt.date(2024, 1, 2)] * 2, "c": [dt.time(10), dt.time(9)], "x": [1, 2]})
    found = rs.rolling.ttest(data, order_by=["d", "c"]).to_frame()
    assert cells(found["time"]) == [dt.datetime(2024, 1, 2, hour) for hour in (9, 10)]


def test_to_frame_of_arrays_and_of_an_index():
    result = rs.rolling.ttest(X, window=5)
    assert list(result._asdict()) == ["statistic", "pvalue", "n"]
    for found in (result.to_frame(), rs.rolling.ttest(da.from_array(X, 7), window=5).to_frame()):
        assert_array_equal(found["pvalue"], result.pvalue[found["time"], found["series"]])
    assert rs.ttest(V).to_frame()["n"].tolist() == [8]
    indexed = rs.rolling.ttest(pd.DataFrame(X, DAYS), window=5).to_frame()
    assert_array_equal(indexed.pivot(index="time", columns="series")["pvalue"], result.pvalue)
    assert indexed["time"][:24].tolist() == DAYS.tolist()


def test_plots_over_every_kind_of_time():
    plt.switch_backend("agg")
    months = pd.period_range("2024-01", periods=8, freq="M", name="t")
    for times in (months, months.to_timestamp(), months.astype(str), months.to_timestamp().date):
        data = pd.DataFrame({"t": times, "x": V})
        others = [] if times is months else [(pl.from_pandas(data), "t")]
        for given, order_by in [(data[::-1], "t"), (data.set_index("t"), None), *others]:
            ax = rs.rolling.ttest(given, window=3, order_by=order_by).plot()
            assert_array_equal(ax.lines[0].get_xdata(), months.to_timestamp())
            ax.figure.canvas.draw()
            plt.close(ax.figure)


@every_test
@pytest.mark.parametrize("lazy", [False, True])
def test_data_arrays(name, lazy):
    coords = {"id": list("abcde"), "time": DAYS, "sector": ("id", list("xxyyz"))}
    data = [xr.DataArray(X.T, coords, ["id", "time"]), xr.DataArray(Y, coords, ["time", "id"])]
    data = [array.chunk(4) if lazy else array for array in data[: series_count(name)]]
    options = REQUIRED.get(name, {})
    for module, more in [(rs, {}), (rs.rolling, {"window": 9, "details": True})]:
        test = of_samples(name) if module is rs else getattr(module, name)
        result = test(*data, axis="time", **options | more)
        wanted = test(*[X, Y][: len(data)], **options | more)
        for field in fields(name):
            found = getattr(result, field)
            assert set(found.coords) == set(coords) - ({"time"} if module is rs else set())
            assert (found.chunks is not None) == lazy
            assert_allclose(found.T, getattr(wanted, field), 1e-9, 1e-9)
    assert result.to_frame().loc[25, ["series", "time"]].tolist() == ["b", DAYS[1]]


def test_data_arrays_by_number_and_mistakes():
    x = xr.DataArray(X, {"time": DAYS}, ["time", "id"])
    assert type(rs.ttest(x).pvalue) is np.ndarray
    assert_array_equal(rs.ttest(x, x[:, 0], axis="time").n, [24] * 5)
    with pytest.raises(ValueError, match="axis must be one of the dimensions"):
        rs.ttest(x, axis="day")
    with pytest.raises(TypeError, match="x must be a DataArray"):
        rs.ttest(x.to_dataset(name="x"), axis="time")
    for given, axis in [(x, 0), (x, "time"), (x.chunk(5), "time")]:
        with pytest.warns(UserWarning, match=r"sortby\('time'\)"):
            rs.rolling.ttest(given[::-1], axis=axis)


@every_test_but(factor_regression="its factors are a table, which an expression cannot be")
def test_expressions(name):
    rows = np.random.default_rng(1).permutation(X.size)
    data = pl.DataFrame({"id": rows % 5, "t": rows // 5, "x": X.flat[rows], "y": Y.flat[rows]})
    columns, arrays = [pl.col("x"), pl.col("y")][: series_count(name)], [X, Y][: series_count(name)]
    options = REQUIRED.get(name, {})
    rolling = options | {"window": 9, "details": True}
    rolled = getattr(rs.rolling, name)(*columns, **rolling)._asdict()
    wanted = getattr(rs.rolling, name)(*arrays, **rolling)
    query = data.lazy().with_columns(**{k: e.over("id", order_by="t") for k, e in rolled.items()})
    found = query.filter(pl.col("t") > 3).collect()  # the filter must not run first
    for field in fields(name):
        assert_array_equal(found[field], getattr(wanted, field)[found["t"], found["id"]])
    assert found["pvalue"].null_count() >= 20
    assert not found["pvalue"].is_nan().any()
    whole = of_samples(name)(*columns, **options)
    by_id = data.lazy().sort("t").group_by("id").agg(p=whole.pvalue, r=whole.reject(0.5))
    by_id, wanted = by_id.sort("id").collect(), of_samples(name)(*arrays, **options)
    assert_array_equal(by_id["p"], wanted.pvalue)
    assert_array_equal(by_id["r"], wanted.reject(0.5))


def test_expressions_of_many_columns_and_mistakes():
    data = pl.DataFrame({"v": V, "w": W})
    result = rs.ttest(pl.all())
    assert data.select(result.statistic).row(0) == pytest.approx([1.9409, 2.5556], abs=5e-5)
    assert "Expr" in repr(result)
    adjusted = pl.DataFrame({"p": [0.01, None, 0.04]}).select(rs.adjust(pl.col("p")))
    assert cells(adjusted["p"]) == [0.02, None, 0.04]
    for call, message in [
        (lambda: rs.ttest(pl.col("v"), W), "y must be an expression"),
        (lambda: rs.rolling.ttest(pl.col("v"), by="w"), r"use \.over"),
        (result.to_frame, "holds no data"),
    ]:
        with pytest.raises(TypeError, match=message):
            call()


def stale_universe():
    wide = pd.DataFrame(X, DAYS, list("abcde"))
    wide.iloc[20:, 1] = wide.iloc[:17, 2] = wide.iloc[:, 4] = np.nan
    long = wide.reset_index().melt("time", var_name="k").sample(frac=1, random_state=0)
    return wide, long


def every_form(wide, long):
    keys = {"by": "k", "order_by": "time"}
    yield wide, {}
    yield pl.from_pandas(wide[::-1].reset_index()), {"order_by": "time"}
    yield dd.from_pandas(wide, 3), {}
    yield long, keys
    yield pl.from_pandas(long).to_arrow(), keys
    yield dd.from_pandas(long, 4, sort=False), keys


def test_scan_details_expose_a_stale_series():
    wide, long = stale_universe()
    options = {"tests": ["ttest", "sign_test"], "window": 10, "min_periods": 2, "details": True}
    added = ["mean", "stderr", "n_above", "n_below", "first_time", "last_time"]
    for data, keys in every_form(wide, long):
        found = rs.scan(data, **options, **keys)
        assert labels(found)[7:] == added
        assert_allclose(numbers(found["mean"])[::2], wide[-10:].mean())
        assert np.isnan(numbers(found["mean"])[1::2]).all()
        assert cells(found["first_time"])[:8:2] == DAYS[[14, 14, 17, 14]].tolist()
        assert cells(found["last_time"])[:8:2] == DAYS[[23, 19, 23, 23]].tolist()
        assert pd.isna(cells(found["last_time"])[-1])
    for array in (wide.to_numpy(), da.from_array(wide.to_numpy(), (5, 2))):
        assert rs.scan(array, **options)["last_time"][::2].tolist() == [23, 19, 23, 23, -1]


@pytest.mark.parametrize("batch", [1, 25, 1000])
def test_scan_of_every_pair(monkeypatch, batch):
    monkeypatch.setattr(measuring, "_BATCH_VALUES", batch)
    wide, long = stale_universe()
    options = {"tests": ["pearson", "ttest"], "window": 10, "min_periods": 5, "pairs": True}
    pairs = list(itertools.combinations(wide, 2))
    wanted = np.array(
        [
            (result.statistic, result.pvalue) if result.n >= 5 else (np.nan, np.nan)
            for a, b in pairs
            for test in (rs.pearson, rs.ttest)
            for result in [test(wide[a][-10:], wide[b][-10:], nan_policy="omit")]
        ]
    )
    adjusted = rs.adjust(wanted[:, 1].reshape(-1, 2)).ravel()
    # Without its missing rows, a long table must still be matched by time.
    ragged = long[long["value"].notna() | (long["k"] == "e")]
    for data, keys in every_form(wide, ragged):
        found = rs.scan(data, **options, **keys)
        assert labels(found)[:3] == ["series", "against", "test"]
        assert list(zip(cells(found["series"]), cells(found["against"]), strict=True))[::2] == pairs
        assert_allclose(numbers(found["statistic"]), wanted[:, 0])
        assert_allclose(numbers(found["pvalue_adjusted"]), adjusted)
    for array in (wide.to_numpy(), da.from_array(wide.to_numpy(), (5, 2))):
        assert_allclose(rs.scan(array, **options)["pvalue_adjusted"], adjusted)
    detailed = rs.scan(ragged, by="k", order_by="time", details=True, **options)
    assert detailed.loc[8, ["first_time", "last_time"]].tolist() == DAYS[[17, 19]].tolist()


def test_pairs_take_little_memory_and_refuse_mistakes():
    x = np.random.default_rng(0).standard_normal((40_000, 60))
    tracemalloc.start()
    found = rs.scan(x, "pearson", pairs=True, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(found), peak < x.nbytes / 3) == (60 * 59 // 2, True)
    assert rs.scan(X[:, :2], pairs=True)["test"].tolist() == ["pearson", "spearman"]
    assert len(rs.scan(X[:, 0], pairs=True)) == 0
    with pytest.raises(ValueError, match="jarque_bera, which takes only one"):
        rs.scan(X, "jarque_bera", pairs=True)
    with pytest.raises(TypeError, match="order_by must name the time"):
        rs.scan(stale_universe()[1], by="k", value="value", pairs=True)
