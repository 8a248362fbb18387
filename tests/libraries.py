"""The same table in each DataFrame library, and their columns as plain values."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

LIBRARIES = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.table}
every_library = pytest.mark.parametrize("table", LIBRARIES.values(), ids=LIBRARIES)

V = [1.0, 2.0, 4.0, -3.0, 5.0, 9.0, -2.0, 7.0]
W = [2.0, 1.0, 5.0, -1.0, 3.0, 4.0, 0.0, 9.0]


def cells(column):
    return column.to_pylist() if hasattr(column, "to_pylist") else column.to_list()


def numbers(column):
    return np.array(cells(column), float)


def labels(table):
    return list(getattr(table, "column_names", None) or table.columns)
