"""Episodes keep the labels and the kind of the data."""

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.datasets import nile

import rollstat as rs

DAYS = pd.date_range("2024-01-01", periods=120, name="day")
WIDE = pd.DataFrame(np.random.default_rng(7).standard_normal((120, 3)), DAYS, list("abc"))
LONG = WIDE.reset_index().melt("day").sample(frac=1, random_state=0)
KEYS = {"by": "variable", "value": "value", "order_by": "day"}
ARRAY = xr.DataArray(WIDE.to_numpy().T, {"id": list("abc"), "day": DAYS}, ["id", "day"])
KINDS = {
    "wide": (WIDE, {}, pd.DataFrame),
    "wide, backwards": (
        pl.from_pandas(WIDE[::-1].reset_index()),
        {"order_by": "day"},
        pl.DataFrame,
    ),
    "long pandas": (LONG, KEYS, pd.DataFrame),
    "long polars": (pl.from_pandas(LONG), KEYS, pl.DataFrame),
    "long Arrow": (pa.Table.from_pandas(LONG, preserve_index=False), KEYS, pa.Table),
    "xarray": (ARRAY, {"axis": "day"}, pd.DataFrame),
    "lazy xarray": (ARRAY.chunk({"id": 2, "day": 17}), {"axis": "day"}, pd.DataFrame),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("alpha", [0.2, 1e-12])
@pytest.mark.parametrize("window", [6, "6D"])
def test_tables(kind, alpha, window):
    data, keys, table_type = KINDS[kind]
    found = rs.rolling.ttest(data, window=window, min_periods=6, **keys).episodes(alpha, gap=2)
    wanted = rs.rolling.ttest(WIDE.to_numpy(), window=6).episodes(alpha, gap=2)
    assert isinstance(found, table_type)
    assert np.asarray(found["series"]).tolist() == ["abc"[k] for k in wanted["series"]]
    for name in ("start", "end", "peak"):
        assert_array_equal(np.asarray(found[name]), DAYS[wanted[name]])
    assert_allclose(np.asarray(found["pvalue"]), wanted["pvalue"], 1e-10)


def test_a_dask_array_is_read_once():
    reads = []
    lazy = da.from_array(WIDE.to_numpy(), (25, 2))
    lazy = lazy.map_blocks(lambda block: reads.append(1) or block, meta=np.empty((0, 0)))
    found = rs.rolling.ttest(lazy, window=6).episodes(0.2, gap=2)
    wanted = rs.rolling.ttest(WIDE.to_numpy(), window=6).episodes(0.2, gap=2)
    assert_allclose(found.tolist(), wanted.tolist(), 1e-10)
    assert len(reads) == lazy.npartitions


def test_expressions_have_none():
    with pytest.raises(TypeError, match="holds no data"):
        rs.rolling.ttest(pl.col("x")).episodes()


def test_the_nile_fell_once_after_1898():
    flow = nile.load_pandas().data.astype(int).set_index("year")["volume"]
    options = {"window": 10, "reference": 20}
    level = rs.alarm_level("welch", horizon=71, **options)
    result = rs.rolling.welch(flow, **options)
    ((_, start, _, _, statistic, _),) = result.episodes(level, gap=2).to_numpy()
    assert 1899 < start < 1909
    assert statistic < 0
