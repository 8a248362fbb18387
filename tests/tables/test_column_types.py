"""Every column type of the three libraries, as values, as keys and as times."""

import datetime as dt
import uuid
import warnings
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from libraries import V, cells, every_library, numbers

import rollstat as rs

# Each example has four values in rising order. Its roles are Value, Key and Time.
INTS, FLOATS = [1, 2, 10, 20], [-2.5, -0.0, 0.375, 20.0]
DECIMALS = [Decimal(text) for text in ("0.34", "0.35", "2.07", "10.10")]
HUGE = [2**63 - 2, 2**63 - 1, 2**63, 2**63 + 1]
DAYS = [dt.date(1969, 12, 31), dt.date(2024, 2, 9), dt.date(2024, 10, 1), dt.date(2200, 1, 1)]
MOMENTS = [dt.datetime(2024, 10, 27) + dt.timedelta(minutes=m) for m in (0, 30, 60, 90)]
BERLIN = [m.replace(tzinfo=dt.UTC).astimezone(ZoneInfo("Europe/Berlin")) for m in MOMENTS]
CLOCKS = [dt.time(2), dt.time(9, 30), dt.time(9, 30, 1), dt.time(23)]
SPANS = [dt.timedelta(seconds=s) for s in (-5, 2, 10, 10**6)]
WORDS, ISO = ["B", "a", "a\0b", "é"], [day.isoformat() for day in DAYS]
RANKS = ["low", "middle", "high", "top"]
BYTES = [b"aa", b"ab", b"b\0", b"bb"]
WIDTHS = (8, 16, 32, 64)


def arrow_examples():
    for name in [f"{sign}int{bits}" for sign in ("", "u") for bits in WIDTHS]:
        yield pa.array(INTS, getattr(pa, name)()), "VKT"
    for kind in (np.float16, np.float32, np.float64):
        yield pa.array(np.array(FLOATS, kind)), "VKT"
    for bits in (32, 64, 128, 256):
        if hasattr(pa, f"decimal{bits}"):
            yield pa.array(DECIMALS, getattr(pa, f"decimal{bits}")(8, 2)), "VKT"
    yield pa.array(HUGE, pa.uint64()), "VKT"
    for kind in (pa.date32(), pa.date64()):
        yield pa.array(DAYS, kind), "KT"
    for unit in ("s", "ms", "us", "ns"):
        yield pa.array(MOMENTS, pa.timestamp(unit, "Europe/Berlin")), "KT"
        yield pa.array(SPANS, pa.duration(unit)), "KT"
        yield pa.array(CLOCKS, (pa.time32 if unit in ("s", "ms") else pa.time64)(unit)), "KT"
    for kind in (pa.string(), pa.large_string(), pa.string_view()):
        yield pa.array(WORDS, kind), "K"
        yield pa.array(ISO, kind), "KT"
    for kind in (pa.binary(), pa.large_binary(), pa.binary_view(), pa.binary(2)):
        yield pa.array(BYTES, kind), "K"
    yield pa.DictionaryArray.from_arrays([0, 1, 2, 3], RANKS, ordered=True), "KT"
    yield pa.DictionaryArray.from_arrays([3, 2, 0, 4], [10, None, 2, 1, 20]), "VKT"
    yield pa.array(ISO).dictionary_encode(), "KT"
    yield pc.run_end_encode(pa.array(INTS)), "VKT"
    yield pa.array(pd.period_range("2024-11", periods=4, freq="M")), "KT"
    if hasattr(pa, "uuid"):
        yield pa.array([uuid.UUID(int=k).bytes for k in INTS], pa.binary(16)).cast(pa.uuid()), "K"
    yield pa.array([[k] for k in INTS]), ""
    yield pa.array([{"a": k} for k in INTS]), ""
    yield pa.array([[("a", k)] for k in INTS], pa.map_(pa.string(), pa.int8())), ""
    yield pa.array([(k, 0, 0) for k in INTS], pa.month_day_nano_interval()), ""
    yield pa.UnionArray.from_sparse(pa.array([0] * 4, pa.int8()), [pa.array(INTS)]), "T"


def polars_examples():
    for name in [f"{sign}Int{bits}" for sign in ("", "U") for bits in (*WIDTHS, 128)]:
        if hasattr(pl, name):
            yield pl.Series(INTS, dtype=getattr(pl, name)), "VKT"
    for bits in (16, 32, 64):
        if hasattr(pl, f"Float{bits}"):
            yield pl.Series(FLOATS, dtype=getattr(pl, f"Float{bits}")), "VKT"
    yield pl.Series(DECIMALS), "VKT"
    yield pl.Series(HUGE, dtype=pl.UInt64), "VKT"
    for values in (DAYS, CLOCKS, SPANS, MOMENTS, ISO):
        yield pl.Series(values), "KT"
    yield pl.Series(MOMENTS).cast(pl.Datetime("ns", "UTC")).dt.convert_time_zone("CET"), "KT"
    for values in (WORDS, BYTES, [[k] for k in INTS], [{"a": k} for k in INTS]):
        yield pl.Series(values), "K"
    yield pl.Series(WORDS[::-1], dtype=pl.Categorical).reverse(), "K"
    yield pl.Series(ISO, dtype=pl.Categorical), "KT"
    yield pl.Series(RANKS, dtype=pl.Enum(RANKS)), "KT"


def pandas_examples():
    for kind in ("int8", "uint64", "Int16", "UInt8", object, "category", "Sparse[int]"):
        yield pd.Series(INTS).astype(kind), "VKT"
    for kind in ("float16", "float32", "Float64", "longdouble", object):
        yield pd.Series(FLOATS).astype(kind), "VKT"
    for values in (DECIMALS, HUGE, [10**30 + k for k in INTS]):
        yield pd.Series(values), "VKT"
    for values in (DAYS, CLOCKS, SPANS, MOMENTS, BERLIN, [m.isoformat() for m in BERLIN]):
        yield pd.Series(values), "T" if isinstance(values[0], str) else "KT"
    yield pd.Series(BERLIN, dtype=object), "T"
    periods = pd.period_range("2024-11", periods=4, freq="M")
    for values in (periods, periods.astype(object), pd.Categorical(RANKS, RANKS, ordered=True)):
        yield pd.Series(values), "KT"
    for kind in (object, "string[python]", "string[pyarrow]"):
        yield pd.Series(WORDS, dtype=kind), "K"
        yield pd.Series(ISO, dtype=kind), "KT"
    yield pd.Series(pd.Categorical(ISO, ["unused", *ISO[::-1]])), "KT"
    for values in (BYTES, pd.interval_range(0, 4), [(k, 0) for k in INTS], [0j, 1j, 2j, 3j]):
        yield pd.Series(values), "K"
    yield pd.Series([[k] for k in INTS]), ""


ROWS = [2, 0, 3, 1]
X = [4.0, 1.0, 8.0, 2.0]


def shuffled(column, rows):
    if isinstance(column, pa.Array):
        return pa.chunked_array([column[row : row + 1] for row in rows])
    return column.gather(rows) if isinstance(column, pl.Series) else column.iloc[rows].array


def examples():
    for column, roles in arrow_examples():
        yield pytest.param(pa.table, column, roles, id=f"arrow {column.type}")
        yield pytest.param(pandas_on_arrow, column, roles, id=f"pandas on arrow {column.type}")
    for column, roles in polars_examples():
        yield pytest.param(pl.DataFrame, column, roles, id=f"polars {column.dtype}")
    for column, roles in pandas_examples():
        yield pytest.param(pandas_as_given, column, roles, id=f"pandas {column.dtype}")


def pandas_on_arrow(columns):
    return pd.DataFrame(columns | {"c": pd.arrays.ArrowExtensionArray(columns["c"])})


def pandas_as_given(columns):
    kind = object if str(columns["c"].dtype) == "object" else None
    return pd.DataFrame(columns | {"c": pd.Series(columns["c"], dtype=kind)})


every_type = pytest.mark.parametrize(("table", "column", "roles"), list(examples()))
ONE_AT_A_TIME = {"sigma": 1, "window": 1}


@every_type
@pytest.mark.parametrize("others", [{}, {"x": X}], ids=["alone", "after floats"])
def test_as_values(table, column, roles, others):
    data = table(others | {"c": shuffled(column, ROWS)})
    if "V" not in roles:
        with pytest.raises(TypeError, match="column 'c' must hold real numbers"):
            rs.ttest(data)
        return
    found = rs.rolling.ztest(data, details=True, **ONE_AT_A_TIME).mean["c"]
    assert cells(found) == [float(cells(column)[row]) for row in ROWS]


@pytest.mark.parametrize("kind", [pa.int8(), pa.int64(), pa.float32(), pa.bool_()])
def test_arrow_converts_columns_together_without_loss(kind):
    fine, gappy = [1 + 2.0**-52, 2.0**60], pa.array([None, 1]).cast(kind)
    data = pa.table({"fine": fine, "gappy": gappy, "large": [2**53 - 1, -(2**40) - 1]})
    found = rs.rolling.ztest(data, details=True, **ONE_AT_A_TIME).mean
    wanted = [fine, [np.nan, 1], [2**53 - 1, -(2**40) - 1]]
    np.testing.assert_array_equal([numbers(own) for own in found.columns], wanted)


@every_type
def test_as_keys(table, column, roles):
    data = table({"c": shuffled(column, ROWS * 2), "x": X * 2})
    if roles == "":
        with pytest.raises(TypeError, match="by column 'c' must hold values that can be compared"):
            rs.scan(data, by="c")
    elif "K" in roles:
        found = rs.scan(data, "ttest", by="c", details=True)
        assert (cells(found["mean"]), cells(found["n"])) == ([1, 2, 4, 8], [2] * 4)
        assert len(rs.rolling.ttest(data, by="c").to_frame()["series"]) == 8


@every_type
def test_as_times(table, column, roles):
    data = table({"c": shuffled(column, ROWS), "x": X})
    if "T" not in roles:
        with pytest.raises(TypeError, match="order_by column 'c' must hold dates"):
            rs.rolling.ttest(data, order_by="c")
        return
    result = rs.rolling.ttest(data, window=2, order_by="c", details=True)
    np.testing.assert_array_equal(numbers(result.mean["x"]), [3, np.nan, 6, 1.5])
    assert cells(result.to_frame()["mean"])[1:] == [1.5, 3, 6]
    assert len(rs.scan(data, order_by="c", details=True)["last_time"]) == 5
    with pytest.raises(ValueError, match="must not repeat a time"):
        rs.scan(table({"c": shuffled(column, [1, 0, 1, 2]), "x": X}), order_by="c")


@every_library
def test_booleans_are_values_and_keys_but_not_times(table):
    data = table({"c": [True, False, True, True], "x": X})
    assert rs.ttest(data["c"]).mean == 0.75
    assert cells(rs.scan(data, "ttest", by="c")["n"]) == [1, 3]
    with pytest.raises(TypeError, match=r"order_by column 'c' .* got booleans"):
        rs.scan(data, order_by="c")


@every_library
def test_decimals_are_rounded_correctly(table):
    data = table({"x": [Decimal("0.35")] * 6 + [Decimal("0.34"), Decimal("0.36")]})
    assert rs.sign_test(data["x"], mu0=0.35).pvalue == 1
    live = rs.stream.Panel(rs.stream.SignTest, 1, window=8, mu0=0.35)
    assert live.extend(data)[-1] == 0


@every_library
def test_both_zeros_are_one_key_and_one_time(table):
    data = table({"c": [0.0, -0.0], "x": [1.0, 2.0]})
    assert cells(rs.scan(data, "ttest", by="c")["n"]) == [2]
    with pytest.raises(ValueError, match="must not repeat"):
        rs.scan(data, order_by="c")


def test_chunks_with_dictionaries_of_their_own():
    def chunked(*lists, ordered=False):
        chunks = [pa.DictionaryArray.from_arrays([0, 1], own, ordered=ordered) for own in lists]
        return pa.table({"c": pa.chunked_array(chunks), "x": X})

    found = rs.scan(chunked(["b", "a"], ["a", "a"]), "ttest", by="c")
    assert (cells(found["series"]), cells(found["n"])) == (["a", "b"], [3, 1])
    ranked = rs.rolling.ttest(chunked(RANKS[2:], RANKS, ordered=True), order_by="c").to_frame()
    assert cells(ranked["time"]) == RANKS
    with pytest.raises(TypeError, match="order_by column 'c'"):
        rs.scan(chunked(RANKS[2:], RANKS[:2], ordered=True), order_by="c")


@every_library
@pytest.mark.parametrize(
    "times",
    [
        ["2024-10-27T02:30:00+02:00", "2024-10-27T02:00:00+01:00", "2024-10-27T01:30:00Z"],
        ["2024-01-01T09:00", "2024-01-01 10:00", "2024-01-02"],
        ["2024-01-01 00:00:00.000000001", "2024-01-01 00:00:00.000000002", "20240101T000001"],
        ["2024-01-01 05:30+0530", "2024-01-01 00:01 UTC", "2023-12-31T19:02-05"],
        ["1500-12", "2024-01", "2024-W06-1"],
        ["09:30", "09:30:00.5", "10:00"],
    ],
)
def test_iso_text_is_parsed(table, times):
    data = table({"t": [times[2], times[0], times[1]], "x": V[:3]})
    assert cells(rs.rolling.ttest(data, order_by="t").to_frame()["time"]) == times


@every_library
@pytest.mark.parametrize(
    "times",
    [
        ["2024-01-01", "2024-01-01T10:00Z"],
        ["2024-01-01", "10:00"],
        ["2024-01-01", "2024-02-30"],
        ["2024-01-01 9:30", "2024-01-01 10:00"],
        ["2024-01-01 01:00 PM", "2024-01-01 11:00 AM"],
        ["9", "10"],
        ["", "2024-01-01"],
    ],
)
def test_other_text_is_refused(table, times):
    with pytest.raises(TypeError, match="order_by column 't' must hold"):
        rs.scan(table({"t": times, "x": V[:2]}), order_by="t")


def test_colliding_hashes_never_merge_keys(monkeypatch):
    real = pl.Series.hash
    monkeypatch.setattr(pl.Series, "hash", lambda s, seed: real(s, seed) * (seed > 0))
    with warnings.catch_warnings(action="ignore"):
        found = rs.scan(pl.DataFrame({"c": WORDS, "x": X}), "ttest", by="c")
    assert cells(found["series"]) == WORDS
