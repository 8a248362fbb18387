"""Parquet data sets as different writers leave them."""

from decimal import Decimal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from libraries import V, W

import rollstat as rs
from rollstat._tables.dask import partitions

DAYS = pd.date_range("2024-01-01", periods=8, name="day")


@pytest.fixture(autouse=True, params=[1, 1000])
def partition_rows(request, monkeypatch):
    monkeypatch.setattr(partitions, "_PARTITION_ROWS", request.param)


def write(path, **columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), path)


def scanned(path, **options):
    found = rs.scan(path, "ttest", **options)
    return dict(zip(found["series"], found["statistic"].round(4), strict=True))


def test_parts_are_read_in_order_and_dasks_index_is_no_series(tmp_path):
    dd.from_pandas(pd.DataFrame({"x": W + W + V}), 12).to_parquet(tmp_path)
    (tmp_path / "README.txt").write_text("notes")
    for location in (tmp_path, f"{tmp_path}/part.*.parquet", tmp_path.as_uri()):
        assert scanned(location, window=8) == {"x": 1.9409}


def test_a_series_that_first_appears_in_a_later_file(tmp_path):
    write(tmp_path / "1.parquet", v=[int(v) for v in V[:4]], empty=[None] * 4)
    write(tmp_path / "2.parquet", w=W, v=V[4:] + [None] * 4, empty=W)
    assert scanned(tmp_path) == {"v": 1.9409, "empty": 2.5556, "w": 2.5556}


def test_types_that_differ_between_files(tmp_path):
    write(tmp_path / "1.parquet", x=[Decimal("0.35")] * 6)
    write(tmp_path / "2.parquet", x=[0.34, 0.36])
    assert rs.scan(tmp_path, {"sign_test": {"mu0": 0.35}})["pvalue"].item() == 1
    write(tmp_path / "3.parquet", x=["0.35"])
    with pytest.raises(TypeError, match="column 'x' must have one type in all the files"):
        rs.scan(tmp_path)


@pytest.mark.parametrize(
    ("folders", "names"),
    [(["007", "7"], ["007", "7"]), (["9", "10"], [9, 10]), (["1.0", "a%2Fb"], ["1.0", "a/b"])],
)
def test_folders_name_series_as_written(tmp_path, folders, names):
    for folder, x in zip(folders, (V, W), strict=True):
        write(tmp_path / f"code={folder}" / "0.parquet", t=range(8), x=x)
    found = scanned(tmp_path, by="code", order_by="t")
    assert list(found.items()) == list(zip(names, [1.9409, 2.5556], strict=True))


def test_folders_as_times(tmp_path):
    for month, x in enumerate(V, 5):
        write(tmp_path / f"year=2024/month={month:02}/0.parquet", x=[x])
    assert scanned(tmp_path, order_by="month", window=3) == {"x": 1.3795}
    assert scanned(tmp_path, order_by=["year", "month"], window=3) == {"x": 1.3795}


def test_a_stored_index_of_time_and_key(tmp_path):
    long = pd.DataFrame({"v": V, "w": W}, DAYS).rename_axis(columns="id").stack().to_frame("x")
    long.to_parquet(tmp_path / "a.parquet")
    for order_by in ("day", None):
        assert scanned(tmp_path, by="id", order_by=order_by) == {"v": 1.9409, "w": 2.5556}
    long[::-1].to_parquet(tmp_path / "a.parquet")
    assert scanned(tmp_path, by="id", order_by="day", window=3)["v"] == 1.3795
    with pytest.warns(UserWarning, match="backwards"):
        scanned(tmp_path, by="id", window=3)


def test_a_second_series(tmp_path):
    pd.DataFrame({"v": V}, DAYS)[::-1].to_parquet(tmp_path / "a.parquet", row_group_size=3)
    y = pd.Series(W, DAYS)
    found = rs.scan(tmp_path, {"pearson": {"y": y[::-1]}}, 5, order_by="day")
    assert found["statistic"].item() == rs.pearson(V[-5:], W[-5:]).statistic
    with pytest.raises(ValueError, match="y must have the index of x"):
        rs.scan(tmp_path, {"pearson": {"y": y}}, 5, order_by="day")


def test_no_rows_and_no_parquet(tmp_path):
    with pytest.raises(FileNotFoundError):
        rs.scan(tmp_path / "absent")
    with pytest.raises(ValueError, match="must hold Parquet files"):
        rs.scan(tmp_path)
    write(tmp_path / "a.parquet", k=pa.array([], pa.string()), x=np.empty(0))
    assert scanned(tmp_path, by="k") == {}
    (tmp_path / "b.parquet").write_bytes(b"PAR1 cut short")
    with pytest.raises(ValueError, match=r"b\.parquet cannot be read as Parquet"):
        rs.scan(tmp_path)
