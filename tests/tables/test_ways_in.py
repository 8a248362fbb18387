"""What an input says (a mask, labels, a length, a unit, a stored index) holds on every way in.

Each table of ways is crossed with each table of inputs. A way is named after the arguments that it
feeds, and the last test fails if the library has an argument for data that none of them does.
"""

import inspect
import io
import warnings

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import rollstat as rs
from rollstat.cli import main
from rollstat.stream import FactorRegression, Panel, Pearson, TTest, Welch


def crossed(name, table):
    return pytest.mark.parametrize(name, table.values(), ids=table)


X = np.array([1.0, 3, 2, 5, 4, 6])
WIDE = np.column_stack([X, X**2])
GAPPED = np.array([1, 2, np.nan, 4, 3, 5])
MASKED = np.ma.array([1, 2, -999, 4, 3, 5], mask=np.isnan(GAPPED))
OMIT, ROLL = {"nan_policy": "omit"}, {"window": 5, "min_periods": 3}


class Variable:
    """As in netCDF4."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


GAPS = {
    "masked": MASKED,
    "behind __array__": Variable(MASKED),
    "list": list(MASKED),
    "dask": da.from_array(MASKED, 2),
    "dask in one block": da.concatenate([da.from_array(MASKED[:2].data), MASKED[2:]]),
    "xarray of dask": xr.DataArray(da.from_array(MASKED, 4), dims="t"),
    "pandas": pd.Series(GAPPED).astype("Int64"),
    "polars": pl.Series(GAPPED, nan_to_null=True).cast(int),
    "arrow": pa.array(MASKED),
}
LAZY = da.from_array(WIDE, (2, 1))


def watched(feed):
    live = rs.stream.Monitor(window=2, horizon=9)
    feed(live)
    return np.frombuffer(live.checkpoint()[-600:-4], np.uint8)


SERIES_WAYS = {
    "x whole": lambda s: rs.ttest(s, **OMIT).statistic,
    "x rolling": lambda s: rs.rolling.ttest(s, **ROLL).statistic,
    "x stream": lambda s: TTest(**ROLL).extend(s),
    "x row": lambda s: Panel(TTest, 6, window=2, min_periods=1).update(s) + 0,
    "x rows of a list": lambda s: rs.ttest([X, s], axis=1, **OMIT).statistic,
    "x two samples": lambda s: rs.welch(s, X, **OMIT).statistic,
    "row monitor": lambda s: watched(lambda live: live.update(s)),
    "table monitor": lambda s: watched(lambda live: live.extend(s)),
    "y whole": lambda s: rs.pearson(WIDE, s, **OMIT).correlation,
    "y rolling": lambda s: rs.rolling.ttest(WIDE, s, **ROLL).statistic,
    "y beside dask": lambda s: rs.pearson(LAZY, s, **OMIT).correlation,
    "y rolling beside dask": lambda s: rs.rolling.ttest(LAZY, s, **ROLL).statistic,
    "y beside xarray": lambda s: rs.pearson(xr.DataArray(X, dims="t"), s, axis="t", **OMIT)[0],
    "y keyed": lambda s: rs.rolling.ttest(pd.DataFrame({"v": X}), s, value="v", **ROLL).statistic,
    "y stream": lambda s: Pearson(**ROLL).extend(X, s),
    "y panel": lambda s: Panel(Pearson, 2, **ROLL).extend(WIDE, s),
    "y two samples": lambda s: rs.welch(WIDE, s, **OMIT).statistic,
    "y scan": lambda s: rs.scan(WIDE, {"ttest": {"y": s}})["statistic"],
    "y dask scan": lambda s: rs.scan(LAZY, {"ttest": {"y": s}})["statistic"],
    "data scan": lambda s: rs.scan(s, "ttest")["statistic"],
    "reference rolling": lambda s: rs.rolling.welch(X, reference=s, **ROLL).statistic,
    "reference dask": lambda s: rs.rolling.welch(LAZY, reference=s, **ROLL).statistic,
    "reference stream": lambda s: Welch(reference=s, **ROLL).extend(X),
    "reference panel": lambda s: Panel(Welch, 2, reference=s, **ROLL).extend(WIDE),
    "reference scan": lambda s: rs.scan(WIDE, {"welch": {"reference": s}})["statistic"],
    "factors whole": lambda s: rs.factor_regression(WIDE, s, **OMIT).statistic,
    "factors rolling": lambda s: rs.rolling.factor_regression(WIDE, s, **ROLL).statistic,
    "factors beside dask": lambda s: rs.rolling.factor_regression(LAZY, s, **ROLL).statistic,
    "factors stream": lambda s: FactorRegression(factors=1, **ROLL).extend(X, s),
    "factors scan": lambda s: rs.scan(WIDE, {"factor_regression": {"factors": s}})["statistic"],
    "figures": lambda s: rs.normal.sf(s),
}


@crossed("way", SERIES_WAYS)
@crossed("series", GAPS)
def test_a_gap_stays_a_gap(way, series):
    assert_allclose(np.asarray(way(series), float), np.asarray(way(GAPPED)), rtol=1e-12)


@pytest.mark.parametrize("carry", [lambda m: m, Variable, list, da.from_array])
def test_gaps_in_pvalues_history_and_times(carry):
    pvalues = np.ma.array([0.01, 0.5, 0.02], mask=[0, 1, 0])
    assert_allclose(rs.adjust(carry(pvalues)), [0.02, np.nan, 0.02])
    with pytest.raises(ValueError, match=r"history must be at least .* got 100"):
        rs.alarm_level(
            "ttest", window=5, horizon=5, history=carry(np.ma.masked_less(np.arange(300), 200))
        )
    with pytest.raises((TypeError, ValueError), match="times must"):
        rs.rolling.ttest(X, window="2ns", times=carry(MASKED))
    with pytest.raises(TypeError, match="at must"):
        rs.rolling.ttest(X, window=2, at=carry(np.ma.array([1, 2], mask=[0, 1])))


def test_the_values_of_masked_inputs():
    assert rs.ttest(Variable(MASKED), **OMIT).statistic == pytest.approx(4.243, abs=1e-3)
    y = da.from_array(np.ma.array([1, 2, 3, 4, 5, -9], mask=[0, 0, 0, 0, 0, 1]), 2)
    assert_allclose(rs.pearson(da.from_array(np.c_[X, X], 2), y, **OMIT).correlation, 0.8)


BASE = {"cpu": [1.0, 2, 3], "mem": [101.0, 102, 103]}
SWAPPED = dict(reversed(BASE.items()))
TABLES = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "xarray": lambda columns: xr.DataArray(
        pd.DataFrame(columns).rename_axis(index="t", columns="s")
    ),
}
ROW = pd.DataFrame(SWAPPED).iloc[0]


def primed(table):
    panel = Panel(TTest, 2, window=3)
    panel.extend(table)
    return panel


def based_on(table):
    return Panel(Welch, 2, window=3, reference=table)


LABEL_WAYS = {
    "y whole": lambda a, b: rs.ttest(a, b),
    "y rolling": lambda a, b: rs.rolling.pearson(a, b, window=3),
    "y two samples": lambda a, b: rs.welch(a, b),
    "y panel": lambda a, b: Panel(Pearson, 2, window=3).extend(a, b),
    "y panel later": lambda a, b: primed(a).extend(np.ones((3, 2)), b),
    "reference rolling": lambda a, b: rs.rolling.welch(a, window=3, reference=b),
    "reference scan": lambda a, b: rs.scan(a, {"welch": {"reference": b}}),
    "reference panel": lambda a, b: based_on(a).extend(b),
    "reference checkpoint": lambda a, b: rs.stream.restore(based_on(a).checkpoint()).extend(b),
    "x panel": lambda a, b: primed(a).extend(b),
    "x copy": lambda a, b: primed(a).copy().extend(b),
}


@crossed("way", LABEL_WAYS)
@crossed("first", TABLES)
@crossed("second", TABLES)
def test_series_in_another_order_are_refused(way, first, second):
    way(first(BASE), second(BASE))
    with pytest.raises(ValueError, match="must have the"):
        way(first(BASE), second(SWAPPED))


def test_a_panel_keeps_its_labels():
    panel, based = primed(pd.DataFrame(BASE)), based_on(pd.DataFrame(BASE))
    before = panel.checkpoint()
    for call in (panel.update, panel.revise, based.update):
        for row in (ROW, xr.DataArray(ROW)):
            with pytest.raises(ValueError, match="panel's series in the same order"):
                call(row)
    assert panel.checkpoint() == before
    assert based.extend(pd.DataFrame(BASE))[-1].tolist() == [0, 0]
    for own in (panel, rs.stream.restore(based.checkpoint())):
        own.reset()
    panel.update(ROW)
    with pytest.raises(ValueError, match="panel's series"):
        panel.update(ROW[::-1])
    with pytest.raises(ValueError, match="panel's series"):
        own.update(ROW)
    numbered = primed(pd.DataFrame(np.ones((3, 2))))
    numbered.update(ROW)
    with pytest.raises(ValueError, match="panel's series"):
        numbered.update(ROW[::-1])


SAMPLE_WAYS = {
    "y whole": lambda x, y, axis: rs.welch(x, y, axis=axis),
    "y ranks": lambda x, y, axis: rs.ks_test(x, y, axis=axis),
    "reference rolling": lambda x, y, axis: rs.rolling.welch(x, window=2, reference=y, axis=axis),
    "reference scan": lambda x, y, axis: rs.scan(x, {"welch": {"reference": y}}),
}


@crossed("way", SAMPLE_WAYS)
def test_a_value_for_each_series_is_no_sample(way):
    array, frame = TABLES["xarray"](BASE), pd.DataFrame(BASE)
    bare = array.drop_vars(["t", "s"])
    for x, y, axis in [
        (array, array.mean("t"), "t"),
        (bare, bare.mean("t"), 0),
        (array.chunk(), array.mean("t"), "t"),
        (frame, frame.mean(), 0),
        (pl.DataFrame(BASE), frame.mean(), 0),
    ]:
        with pytest.raises(ValueError, match="must be a sample"):
            way(x, y, axis)
    way(array, array.isel(s=0), "t")


NINE, V = pl.DataFrame({"v": np.arange(1.0, 10), "g": [0] * 9}), pl.col("v")
CONTEXTS = {
    "select": lambda field: NINE.select(field).item(),
    "lazy": lambda field: NINE.lazy().select(field).collect().item(),
    "over": lambda field: NINE.select(field.over("g")).item(0, 0),
    "agg": lambda field: NINE.group_by("g").agg(field).item(0, "v"),
}


@crossed("context", CONTEXTS)
def test_expressions_keep_their_lengths(context):
    assert context(rs.mann_whitney(V.head(8), V.tail(1)).pvalue) == pytest.approx(0.1213, abs=1e-4)
    for x, y in [(V.head(6), V.tail(3)), (V.filter(V < 7), V.filter(V > 6))]:
        assert context(rs.welch(x, y).pvalue) == pytest.approx(0.00239, abs=1e-5)
    assert context(rs.ttest(V, V.min()).mean) == context(rs.ttest(V, pl.lit(1)).mean) == 4
    if hasattr(V.meta, "is_scalar"):
        with pytest.raises(Exception, match="y must have the shape of x"):
            context(rs.ttest(V.head(8), V.tail(1)).pvalue)


def test_expressions_never_adjust_each_pvalue_alone():
    wide = pl.DataFrame(np.random.default_rng(0).standard_normal((60, 200)))
    pvalues, advice = rs.ttest(pl.all()).pvalue, r"rs.adjust\(frame.select"
    assert (rs.adjust(wide.select(pvalues)).to_numpy() > 0.05).all()
    with pytest.raises(Exception, match=advice):
        wide.select(rs.adjust(pvalues))
    with pytest.warns(UserWarning, match=advice):
        wide.select(pvalues).select(rs.adjust(pl.all()))
    rolled = rs.rolling.ttest(pl.all(), window=58).pvalue
    assert wide.select(rs.adjust(rolled)).equals(rs.adjust(wide.select(rolled)).fill_nan(None))
    with pytest.raises(ValueError, match=advice):
        rs.adjust(rolled, axis=None)
    with pytest.warns(UserWarning, match=advice):
        NINE.group_by("g").agg(rs.adjust(rs.ttest(V).pvalue))


def counts(live, times):
    return [(live.update(1.0, time=time), live.n)[1] for time in times]


def of_expression(window, times):
    table = pl.DataFrame({"v": X[:4], "t": pl.Series(times)})
    return table.select(rs.rolling.ttest(V, window=window, times=pl.col("t")).n)["v"]


def extended(live, x, times):
    live.extend(x, times=times)
    return np.ravel(live.n)[:1]


TIME_WAYS = {
    "times rolling": lambda w, t: rs.rolling.ttest(X[:4], window=w, times=t).n,
    "times dask": lambda w, t: rs.rolling.ttest(da.from_array(X[:4], 2), window=w, times=t).n,
    "times xarray": lambda w, t: rs.rolling.ttest(xr.DataArray(X[:4]), window=w, times=t).n,
    "times expression": of_expression,
    "times scan": lambda w, t: rs.scan(X[:4], "ttest", w, times=t)["n"],
    "times dask scan": lambda w, t: rs.scan(LAZY[:4, :1], "ttest", w, times=t)["n"],
    "times stream": lambda w, t: extended(TTest(window=w, capacity=9), X[:4], t),
    "times panel": lambda w, t: extended(Panel(TTest, 2, window=w, capacity=9), WIDE[:4], t),
}
KEYED_WAYS = {
    "order_by": lambda w, t: (
        rs.rolling.ttest(
            pl.DataFrame({"v": X[:4], "t": pl.Series(t)}), window=w, value="v", order_by="t"
        ).n
    )
}
DAYS = ["2024-01-01", "2024-01-02", "2024-02-01", "2024-02-02"]
# Each of these puts only the last two rows, and the first two, within three days.
TIMES = {
    "enum": pl.Series(DAYS, dtype=pl.Enum(DAYS)),
    "enum in another order": pl.Series(DAYS, dtype=pl.Enum([*DAYS[:2], "2030-01-01", *DAYS[2:]])),
    "ordered categories": pd.Series(pd.Categorical(DAYS, ordered=True)),
    "ordered dictionary": pa.array(pd.Categorical(DAYS, ordered=True)),
    "zones in brackets": [
        "2024-01-01T00:00[UTC]",
        "2024-01-04T08:00[Asia/Tokyo]",
        "2024-02-01T00:00[UTC]",
        "2024-02-04T00:00+01:00[Europe/Paris]",
    ],
}


@crossed("way", TIME_WAYS | KEYED_WAYS)
@crossed("times", TIMES)
def test_times_are_what_their_text_says(way, times):
    found = np.asarray(way("3D", times)).tolist()
    assert found == [1, 2, 1, 2][-len(found) :]


@crossed("way", TIME_WAYS | KEYED_WAYS)
@pytest.mark.parametrize("day", ["", "2024-01-01 "])
def test_ranges_of_times_are_refused(way, day):
    with pytest.raises(Exception, match="looks like a range of times"):
        way("2h", [f"{day}{hour:02}:00-{hour + 1}:00" for hour in range(9, 13)])
    way("2h", [f"2024-01-01 {hour:02}:00-10:00" for hour in range(6, 10)])


@crossed("way", TIME_WAYS | {"time": lambda w, t: counts(TTest(window=w, capacity=9), t.tolist())})
@pytest.mark.parametrize("start", [1_700_000_000, 0])
def test_integer_times_in_another_unit_are_doubted(way, start):
    seconds = start + 60 * np.arange(4)
    for scale in (1, 10**3, 10**6)[: 3 if start else 2]:
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            way("3min", scale * seconds)
        assert "integer times are nanoseconds" in str(said[0].message)
    assert np.asarray(way("3min", 10**9 * seconds))[-1] == 3


def test_results_keep_the_labels_that_they_were_given():
    table, times = (
        pd.DataFrame({"k": [7] * 6, "t": np.arange(6), "v": X}),
        np.arange(6).view("M8[s]"),
    )
    array = xr.DataArray(WIDE, {"site": ("s", [1, 2])}, ("t", "s"))
    results = [
        rs.rolling.ttest(table, by="k", value="v", order_by="t", **ROLL),
        rs.rolling.ttest(table, order_by="t", **ROLL),
        rs.rolling.ttest(X, window="3s", times=times),
    ]
    named = rs.ttest(array, axis="t")
    table.loc[:, ["k", "t"]] += 100
    times += 100
    array["site"].values[:] = 0
    for result in results:
        assert np.asarray(result.to_frame()["time"]).astype(int).max() == 5
    assert set(results[0].to_frame()["series"]) == {7}
    assert named.statistic["site"].values.tolist() == [1, 2]


YEARLY = [9, 8, 9.5, 1, -1, 0, 1, -2, -1, -3]
INDEXES = {
    "range": pd.RangeIndex(2024, 2014, -1, name="year"),
    "integers": pd.Index([*range(2024, 2015, -1), 1999], name="year"),
    "steps": pd.RangeIndex(10, 0, -1, name="step"),
    "dates": pd.date_range("2024", periods=10, name="day")[::-1],
}


def by_command(path, capsys):
    assert main(["scan", str(path), "--tests", "ttest", "--window", "3", "--format", "csv"]) == 0
    return pd.read_csv(io.StringIO(capsys.readouterr().out))["statistic"].tolist()


@crossed("index", INDEXES)
def test_a_stored_index_is_the_time_and_no_series(index, tmp_path, capsys):
    frame, wanted = pd.DataFrame({"x": YEARLY}, index), [pytest.approx(20.03, abs=0.005)]
    (tmp_path / "parts").mkdir()
    frame.to_parquet(tmp_path / "whole", row_group_size=3)
    frame.to_csv(tmp_path / "text")
    frame.rename_axis(None).to_parquet(tmp_path / "nameless")
    for k, part in enumerate((frame[:4], frame[4:])):
        part.to_parquet(tmp_path / "parts" / f"{k}.parquet")
    for name in ("whole", "parts", "text", "nameless"):
        assert by_command(tmp_path / name, capsys) == wanted, name
    stored = pa.Table.from_pandas(frame)
    for data in (frame, stored, tmp_path / "whole", tmp_path / "parts", dd.from_pandas(frame, 2)):
        found = rs.scan(data, "ttest", 3, order_by=index.name)
        assert np.asarray(found["statistic"]).tolist() == wanted
    assert rs.ttest(stored).statistic.column_names == ["x"]
    with pytest.raises(ValueError, match="y must have the index of x"):
        rs.pearson(stored, pa.Table.from_pandas(frame[::-1]))


def test_an_arrow_table_goes_by_its_stored_dates():
    frame = pd.DataFrame({"x": X[:4]}, pd.to_datetime(DAYS))
    assert rs.rolling.ttest(pa.table(frame), window="3D").n["x"].to_pylist() == [1, 2, 1, 2]
    with pytest.warns(UserWarning, match="goes backwards"):
        rs.rolling.ttest(pa.table(frame[::-1]), window=2)


def test_times_of_twelve_bytes_do_not_wrap(tmp_path, capsys):
    years = np.array([f"{2000 - 55 * k}" for k in range(10)], "M8[us]")
    table = pa.table({"t": years, "x": YEARLY})
    pq.write_table(table, tmp_path / "t", use_deprecated_int96_timestamps=True, store_schema=False)
    found = rs.scan(tmp_path / "t", "ttest", 3, order_by="t")["statistic"].tolist()
    assert found == by_command(tmp_path / "t", capsys) == [pytest.approx(20.03, abs=0.005)]


@pytest.mark.parametrize("log", ["_delta_log/0.json", ".hoodie/a", "metadata/v1.metadata.json"])
def test_tables_that_keep_deleted_rows_are_refused(log, tmp_path, capsys):
    pd.DataFrame({"x": X, "k": "a"}).to_parquet(tmp_path, partition_cols=["k"])
    (tmp_path / log).parent.mkdir()
    (tmp_path / log).write_text("{}")
    for path in (tmp_path, tmp_path / "k=a")[: 1 if "metadata" in log else 2]:
        with pytest.raises(ValueError, match="Export its current version"):
            rs.scan(path, "ttest")
        assert main(["scan", str(path)]) == 1
        assert "Export its current version" in capsys.readouterr().err


def test_too_many_pairs_are_refused():
    many = np.zeros((3, 10_001))
    long = pd.DataFrame({"k": np.arange(10_001), "t": 0, "v": 1.0})
    for data, keys in [(many, {}), (da.from_array(many), {}), (long, {"by": "k", "order_by": "t"})]:
        with pytest.raises(ValueError, match="at most 50,000,000 pairs"):
            rs.scan(data, pairs=True, **keys)


def test_a_stray_number_is_told_the_options_of_its_own_test():
    for call in (rs.sharpe_test, lambda *data: rs.rolling.sharpe_test(*data, window=3)):
        with pytest.raises(TypeError, match=r"by keyword: (window=, )?sharpe0=") as refusal:
            call(X, 0.01)
        assert "mu0" not in str(refusal.value)


def test_every_argument_for_data_has_a_way_here():
    ways = SERIES_WAYS | LABEL_WAYS | SAMPLE_WAYS | TIME_WAYS | KEYED_WAYS
    covered = {name.split()[0] for name in ways} | {"pvalues", "history", "at"}
    not_data = {"by", "value", "options", "spacing"}
    for module in (rs, rs.rolling, rs.stream):
        for subject in filter(callable, (getattr(module, name) for name in module.__all__)):
            if subject is rs.stream.Change:  # which is a result
                continue
            if inspect.isfunction(own := getattr(subject, "__init__", subject)):
                subject = own
            for name, given in getattr(subject, "__annotations__", {}).items():
                if "Any" in str(given) and name not in ("return", "tests"):
                    assert name in covered | not_data, f"{subject.__qualname__}({name}=)"
