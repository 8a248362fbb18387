"""Random tables give the same results on every path, and as a plain loop over their series."""

import datetime as dt
import itertools
from collections import defaultdict

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from libraries import LIBRARIES, cells, numbers
from scipy import stats

import rollstat as rs
from rollstat._tables.dask import partitions
from rollstat._tables.grouping import placing

START = dt.datetime(2024, 3, 30, tzinfo=dt.UTC)
KEYS = [
    ["007", "7", "", " a", "NA", "é", "a/b", "None"],
    [-(2**63), -1, 0, 2**53, 2**53 + 1, 2**63 - 1],
    [-np.inf, -1.5, 0.0, 1e-300, 2.5],
    [dt.date(1900, 1, 1), dt.date(2024, 2, 29), dt.date(2024, 3, 1)],
]
TIMES = [
    lambda k: 2**62 + k,
    lambda k: (k - 20) / 7,
    lambda k: START + dt.timedelta(hours=k),
    lambda k: START.date() + dt.timedelta(k),
    lambda k: dt.timedelta(seconds=k**3 - 99),
    lambda k: (
        (START + dt.timedelta(minutes=k))
        .astimezone(dt.timezone(dt.timedelta(hours=k % 5 - 2)))
        .isoformat()
    ),
]


def t_statistic(values, least):
    present = [value for value in values if not np.isnan(value)]
    return stats.ttest_1samp(present, 0).statistic if len(present) >= least else np.nan


def close(got, wanted):
    np.testing.assert_allclose(got, wanted, rtol=1e-9, atol=1e-12)


def random_rows(rng, lengths, duplicates):
    """Each row's series and step in time, and each series' rows that count, oldest first."""
    steps = [rng.choice(60, length, replace=duplicates != "raise") for length in lengths]
    series, steps = np.repeat(np.arange(len(lengths)), lengths), np.concatenate(steps)
    order = [rng.permutation(len(steps)), np.argsort(steps), np.lexsort([steps, series])]
    chosen = order[rng.integers(3)]
    series, steps = series[chosen].tolist(), steps[chosen].tolist()
    slots = defaultdict(dict)
    for row, (own, step) in enumerate(zip(series, steps, strict=True)):
        slots[own][step if duplicates == "last" else (step, row)] = row
    counted = [[slots[own][slot] for slot in sorted(slots[own])] for own in sorted(slots)]
    return series, steps, counted


def with_gaps(rng, *shape):
    return np.where(rng.random(shape) < 0.1, np.nan, rng.standard_normal(shape))


def looped(x, counted, window):
    rolled = np.full(len(x), np.nan)
    for rows in counted:
        for end, row in enumerate(rows, 1):
            rolled[row] = t_statistic(x[rows[max(end - window, 0) : end]], 2)
    return rolled, [rolled[rows[-1]] for rows in counted]


def on_disk(table, folder, rng):
    edges = np.sort([0, *rng.integers(0, len(table), 11), len(table)])
    for part, (start, stop) in enumerate(itertools.pairwise(edges)):
        pq.write_table(table[start:stop], folder / f"part.{part}.parquet", row_group_size=7)
    return folder


@pytest.fixture(autouse=True)
def small_partitions(monkeypatch):
    monkeypatch.setattr(partitions, "_PARTITION_ROWS", 20)


@pytest.mark.parametrize("seed", range(24))
def test_long_tables(seed, tmp_path):
    rng = np.random.default_rng(seed)
    keys, time = sorted(KEYS[seed % 4]), TIMES[seed // 4]
    duplicates, window = ["raise", "keep", "last"][seed % 3], int(rng.choice([3, 8, 100]))
    series, steps, counted = random_rows(rng, rng.integers(1, 30, len(keys)), duplicates)
    x = with_gaps(rng, len(steps))
    columns = {"k": [keys[s] for s in series], "t": [time(step) for step in steps], "x": x}
    order_by = "t"
    if seed % 5 == 0:
        columns |= {"t": [time(step // 8) for step in steps], "u": [step % 8 for step in steps]}
        order_by = ["t", "u"]
    options = {"by": "k", "order_by": order_by, "duplicates": duplicates}
    options |= {"window": window, "min_periods": 2}
    rolled, latest = looped(x, counted, window)

    tables = [table(columns) for table in LIBRARIES.values()]
    for table in tables:
        close(numbers(rs.rolling.ttest(table, **options).statistic), rolled)
    lazy = dd.from_pandas(pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype), 5, sort=False)
    for table in [*tables, lazy, on_disk(pa.table(columns), tmp_path, rng)]:
        found = rs.scan(table, "ttest", **options)
        assert cells(found["series"]) == keys
        close(numbers(found["statistic"]), latest)


@pytest.mark.parametrize("seed", range(12))
def test_wide_tables(seed, tmp_path):
    rng = np.random.default_rng(seed)
    duplicates, window = ["raise", "keep", "last"][seed % 3], int(rng.choice([3, 8, 100]))
    _, steps, counted = random_rows(rng, [40], duplicates)
    x = with_gaps(rng, 4, len(steps))
    times = [TIMES[seed // 2](step) for step in steps]
    columns = {"a": x[0], "t": times, "b": x[1], "c": x[2], "d": x[3]}
    options = {"order_by": "t", "duplicates": duplicates, "window": window, "min_periods": 2}
    rolled, latest = zip(*(looped(values, counted, window) for values in x), strict=True)

    tables = [table(columns) for table in LIBRARIES.values()]
    for table in tables:
        found = rs.rolling.ttest(table, **options).statistic
        close([numbers(found[name]) for name in "abcd"], rolled)
        close(numbers(rs.rolling.ttest(table, value="c", **options).statistic), rolled[2])
    lazy = dd.from_pandas(tables[0], 5, sort=False)
    for table in [*tables, lazy, on_disk(pa.table(columns), tmp_path, rng)]:
        found = rs.scan(table, "ttest", **options)
        assert cells(found["series"]) == list("abcd")
        close(numbers(found["statistic"]), np.ravel(latest))
        close(numbers(rs.scan(table, "ttest", value="c", **options)["statistic"]), latest[2])

    levels = pd.MultiIndex.from_product([["Open", "Close"], ["X", "Y"]])
    indexed = pd.DataFrame(x.T, pd.Index(times, name="t"), levels)
    indexed.to_parquet(tmp_path / "levels")
    for table in (indexed, indexed.reset_index()):
        close(rs.rolling.ttest(table, **options).statistic[levels].T, rolled)
        close(rs.rolling.ttest(table, value="Close", **options).statistic["Close"].T, rolled[2:])
    for table in (indexed, indexed.reset_index(), tmp_path / "levels"):
        for value, chosen in [(None, [0, 1, 2, 3]), ("Close", [2, 3]), (("Open", "Y"), [1])]:
            found = rs.scan(table, "ttest", value=value, **options)
            assert cells(found["series"]) == levels[chosen].tolist()
            close(found["statistic"], np.ravel(latest)[chosen])


@pytest.mark.parametrize("size", [0, 1, 25, 3000, 70_000])
@pytest.mark.parametrize("spread", ["even", "few", "every magnitude", "whole range"])
def test_placing_is_a_stable_sort(size, spread):
    rng = np.random.default_rng(size)
    ticks = rng.integers(-(2**63), 2**63 - 1, size)
    shifts = {"even": 40, "few": 61, "every magnitude": rng.integers(0, 63, size), "whole range": 0}
    ticks >>= shifts[spread]
    codes, ranks = rng.integers(0, 4, size), np.array([2, 0, 2, 1])
    order, sizes, repeats = placing.place(codes, ranks, ticks)
    wanted = np.lexsort([ticks, ranks[codes]])
    np.testing.assert_array_equal(np.arange(size) if order is None else order, wanted)
    np.testing.assert_array_equal(sizes, np.bincount(ranks[codes], minlength=3))
    same = (np.diff(ticks[wanted]) == 0) & (np.diff(ranks[codes][wanted]) == 0)
    np.testing.assert_array_equal(repeats, np.flatnonzero(same) + 1)
    numbered, firsts = placing.encode(ticks)
    np.testing.assert_array_equal(ticks[firsts][numbered], ticks)
    assert len(firsts) == len(np.unique(ticks))


@pytest.mark.parametrize("table", LIBRARIES.values(), ids=LIBRARIES)
def test_text_keys_that_come_in_runs(table):
    keys = np.repeat(["b", "a", "c", "a"], [1500, 700, 1, 900])
    data = table({"k": keys.tolist(), "x": np.arange(len(keys), dtype=float)})
    found = rs.scan(data, "ttest", by="k", details=True)
    close(numbers(found["mean"]), [np.flatnonzero(keys == key).mean() for key in "abc"])
