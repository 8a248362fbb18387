"""pandas, polars and Arrow in and out, wide and long."""

import datetime
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from catalogue import REQUIRED, every_test, fields, series_count, shares_y
from libraries import cells, labels, numbers

import rollstat as rs
from rollstat._core.engine.threads import pool

TABLES = {
    "pandas": pd.DataFrame,
    "pandas nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas on arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "arrow batch": pa.record_batch,
}
every_table = pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
RNG = np.random.default_rng(0)
WIDE = {
    "floats": [None if v > 1.2 else v for v in RNG.standard_normal(30).tolist()],
    "whole": [None if v > 7 else v for v in RNG.integers(-9, 9, 30).tolist()],
    "flags": [None if v > 0.9 else v > 0.5 for v in RNG.random(30).tolist()],
    "decimals": [Decimal(v) / 4 for v in RNG.integers(-9, 9, 30).tolist()],
    "nothing": [None] * 30,
}
MATRIX = np.array([[np.nan if v is None else float(v) for v in c] for c in WIDE.values()]).T


@every_test
@every_table
def test_wide_tables(name, table):
    data, options = (
        table(WIDE),
        {"window": 9, "min_periods": 4, "details": True} | REQUIRED.get(name, {}),
    )
    second = [MATRIX[::-1, 0] if shares_y(name) else MATRIX[::-1]] * (series_count(name) - 1)
    rolled = getattr(rs.rolling, name)(data, *second, **options)
    wanted = getattr(rs.rolling, name)(MATRIX, *second, **options)
    for field in fields(name):
        got = getattr(rolled, field)
        assert (type(got), labels(got)) == (type(data), list(WIDE))
        for place, label in enumerate(WIDE):
            np.testing.assert_array_equal(numbers(got[label]), getattr(wanted, field)[:, place])
    assert type(rolled.reject()) is type(data)
    assert name in repr(pickle.loads(pickle.dumps(rolled)))


@every_table
def test_series_and_whole_samples(table):
    data = table(WIDE)
    rolled = rs.rolling.ttest(data["whole"], data["floats"], window=9, min_periods=2)
    assert isinstance(
        data["whole"], pa.Array if isinstance(data, pa.RecordBatch) else type(rolled.pvalue)
    )
    wanted = rs.rolling.ttest(MATRIX[:, 1], MATRIX[:, 0], window=9, min_periods=2)
    np.testing.assert_array_equal(numbers(rolled.pvalue), wanted.pvalue)
    whole = rs.ttest(MATRIX, nan_policy="omit")
    assert rs.ttest(data["flags"], nan_policy="omit").pvalue == whole.pvalue[2]
    by_column = rs.ttest(data, nan_policy="omit").pvalue
    got = (
        by_column[list(WIDE)]
        if isinstance(by_column, pd.Series)
        else [numbers(by_column[c])[0] for c in WIDE]
    )
    np.testing.assert_array_equal(got, whole.pvalue)
    across = rs.sign_test(data, axis=1, nan_policy="omit").statistic
    np.testing.assert_array_equal(
        numbers(across), rs.sign_test(MATRIX, axis=1, nan_policy="omit").statistic
    )


def test_pandas_labels_of_any_kind():
    index = pd.date_range("2024-01-01", periods=30, name="day", tz="UTC")
    for columns in (
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2)]),
        [7, 7],
        pd.Index([0.5, "x"], name="id"),
    ):
        data = pd.DataFrame(MATRIX[:, :2], index, columns)
        statistic = rs.rolling.ttest(data, window=5).statistic
        pd.testing.assert_index_equal(statistic.index, index)
        pd.testing.assert_index_equal(statistic.columns, data.columns)
        pd.testing.assert_index_equal(rs.ttest(data).n.index, data.columns)
        assert rs.scan(data, "ttest")["series"].tolist() == data.columns.tolist()
        statistic.iloc[0, 0] = 1  # a frame is the caller's to edit
    for name in (None, 3, "x"):
        assert rs.rolling.ttest(pd.Series(range(40), name=name)).pvalue.name == name


def test_pairing_needs_the_same_labels():
    x = pd.DataFrame(MATRIX[:, :2], columns=["a", "b"])
    for y in (x[::-1], x.set_axis(x.index + 1)):
        with pytest.raises(ValueError, match="y must have the index of x"):
            rs.rolling.pearson(x["a"], y["b"], window=5)
        with pytest.raises(ValueError, match="y must have the index of x"):
            rs.scan(x, {"pearson": {"y": y["b"]}})
    with pytest.raises(ValueError, match="y must have the columns of x"):
        rs.ttest(x, x[["b", "a"]])
    assert isinstance(rs.ttest(MATRIX[:, :2], x).n, pd.Series)


@every_table
@pytest.mark.parametrize("value", ["1.5", datetime.datetime(2024, 1, 1)])
def test_a_column_that_is_not_numeric_is_named(table, value):
    with pytest.raises(TypeError, match="column 'note' must hold real numbers"):
        rs.rolling.ttest(table({"a": [1.0, 2.0], "note": [value] * 2}))


def test_lazy_frames_are_refused():
    with pytest.raises(TypeError, match=r"collect\(\)"):
        rs.ttest(pl.LazyFrame({"a": [1.0]}))


def long_table(lengths=(40, 1, 3, 17, 25)):
    key = np.repeat([f"s{i}" for i in range(len(lengths))], lengths)
    day = np.datetime64("2024-01-01", "us") + np.concatenate(
        [np.arange(n) for n in lengths]
    ).astype("m8[D]")
    x, y = np.random.default_rng(1).standard_normal((2, len(key))).round(1)
    x[5::11] = np.nan
    return {"key": key, "day": day, "x": x, "y": y}


def shuffled(columns):
    order = np.random.default_rng(2).permutation(len(columns["key"]))
    return {name: values[order] for name, values in columns.items()}, order


@every_test
@every_table
def test_long_tables_with_shuffled_rows_and_short_groups(name, table):
    columns = long_table()
    mixed, order = shuffled(columns)
    value = ["x", "y"][: series_count(name)]
    options = {"window": 8, "min_periods": 3, "details": True} | REQUIRED.get(name, {})
    if name == "wilcoxon":
        options["method"] = "exact"
    test = getattr(rs.rolling, name)
    named = {"value": "x", "factors": ["y"]} if shares_y(name) else {"value": value}
    rolled = test(table(mixed), by="key", order_by="day", **named, **options)
    alone = [
        test(*(columns[v][columns["key"] == key] for v in value), **options)
        for key in np.unique(columns["key"])
    ]
    for field in fields(name):
        wanted = np.concatenate([getattr(result, field) for result in alone])
        np.testing.assert_allclose(numbers(getattr(rolled, field)), wanted[order], rtol=1e-12)


@every_table
def test_scanning_a_long_table(table):
    columns = long_table()
    tests = {"wilcoxon": None, "spearman": {}}
    found = rs.scan(
        table(shuffled(columns)[0]), tests, 10, 3, by="key", value=("x", "y"), order_by="day"
    )
    assert type(found) is type(table(columns))
    assert cells(found["series"]) == np.repeat(np.unique(columns["key"]), 2).tolist()
    last = [columns[v][columns["key"] == "s3"][-10:] for v in "xy"]
    wanted = [test(*last, nan_policy="omit").pvalue for test in (rs.wilcoxon, rs.spearman)]
    assert numbers(found["pvalue"])[6:8].tolist() == wanted
    assert numbers(found["n"])[2] == 1
    assert np.isnan(numbers(found["pvalue"])[2])


@every_table
def test_other_arrangements(table):
    columns = long_table((6, 6))
    options = {"window": 3, "min_periods": 2}
    wanted = rs.rolling.ttest(columns["x"].reshape(2, 6), axis=1, **options).statistic.ravel()
    interleaved = np.arange(12).reshape(2, 6).T.ravel()
    plain = {name: columns[name][interleaved] for name in ("key", "x")}
    got = rs.rolling.ttest(table(plain), by="key", **options).statistic
    np.testing.assert_array_equal(numbers(got), wanted[interleaved])

    two_keys = table(columns | {"venue": np.arange(12) // 3})
    assert cells(rs.scan(two_keys, "ttest", by=["key", "venue"], value="x")["series"]) == [
        "s0/0",
        "s0/1",
        "s1/2",
        "s1/3",
    ]

    newest_first = table(
        {"a": columns["x"][5::-1], "day": columns["day"][5::-1], "b": columns["x"][:5:-1]}
    )
    got = rs.rolling.ttest(newest_first, order_by="day", **options).statistic
    assert labels(got) == ["a", "day", "b"]
    np.testing.assert_array_equal(numbers(got["b"]), wanted[:5:-1])
    assert numbers(rs.scan(newest_first, "ttest", 3, order_by="day")["statistic"])[
        1
    ] == pytest.approx(wanted[-1])

    empty = table(columns)[:0]
    assert len(rs.rolling.ttest(empty, by="key", value="x", order_by="day").pvalue) == 0
    assert len(rs.scan(empty, by="key", value="x")) == 0


def test_keys_as_categories_index_levels_and_text():
    columns, keys = shuffled(long_table())[0], {"by": "key", "value": "x", "order_by": "day"}
    plain = pd.DataFrame(columns)
    wanted = rs.rolling.ttest(plain, window=4, **keys).statistic
    for data in (
        plain.astype({"key": "category"}),
        plain.set_index(["key", "day"]),
        plain.astype({"day": str}),
        pl.DataFrame(columns).cast({"key": pl.Categorical}),
        pa.table(columns | {"key": pa.array(columns["key"]).dictionary_encode()}),
    ):
        np.testing.assert_array_equal(
            numbers(rs.rolling.ttest(data, window=4, **keys).statistic), wanted
        )


@every_table
def test_mistakes_in_long_tables(table):
    good = {"key": ["a", "b", "b"], "day": [1, 1, 2], "x": [1.0, 2.0, 3.0], "y": [1.0, 2.0, 3.0]}
    for changes, options, message in [
        ({"day": [1, 2, 2]}, {}, "duplicate 2 in series 'b', at positions 1 and 2"),
        ({"key": ["a", None, "b"]}, {}, "by column 'key' must have a value in every row"),
        ({"day": [1.0, np.nan, 2.0]}, {}, "order_by column 'day' must have a value"),
        ({"day": ["1/2/24", "1/10/24", "1/3/24"]}, {}, "Parse it first"),
        ({}, {"by": "ticker"}, "by must name one of the columns"),
        ({}, {"value": None}, "value must name the column to test"),
        ({}, {"value": "key"}, "column 'key' must hold real numbers"),
        ({}, {"value": ["x", "y"]}, "takes one series"),
        ({}, {"axis": 1}, "axis must be"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            rs.rolling.jarque_bera(
                table(good | changes), **{"by": "key", "value": "x", "order_by": "day"} | options
            )


def test_many_groups_take_one_pass_and_no_padding(monkeypatch):
    jobs, run = [], pool.run
    monkeypatch.setattr(pool, "run", lambda job, *a: (jobs.append(job), run(job, *a)))
    key = np.concatenate([np.zeros(50_000, int), np.arange(1, 5001)])
    result = rs.rolling.ttest(
        pl.DataFrame({"key": key, "x": np.ones(key.size)}), by="key", window=40_000
    )
    assert (len(jobs), result._outcome.statistic.size) == (1, key.size)
    assert (result.n[49_999], result.n[50_000]) == (40_000, 1)
