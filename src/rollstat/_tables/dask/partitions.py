"""Dask frames and Parquet data sets, as lazy pandas partitions of the columns that are needed."""

import json
import os
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import extras
from rollstat._tables import unpacking
from rollstat._tables.adapters.for_pandas import PandasTable
from rollstat._tables.dask.cluster import dask
from rollstat._tables.grouping.keywords import Keys, roles

_PARTITION_ROWS = 1 << 20
_PARTITION_CELLS = 1 << 22


class Partitions(NamedTuple):
    empty: Any  # a frame with their columns
    frames: list[Any]
    against: list[dict[str, Any]]  # each one's share of the second series


class Accompanied(NamedTuple):
    """A partition that brings its own second series."""

    frame: Any
    against: dict[str, Any]


def of(data: Any, keys: Keys, against: Mapping[str, Any]) -> Partitions:
    if isinstance(data, str | os.PathLike):
        return _of_parquet(os.fspath(data), keys, against)
    return _of_frame(data, keys, against)


def _needed(empty: Any, keys: Keys) -> list[int]:
    frame = PandasTable("data", empty)
    named = roles(frame, keys)
    return sorted({*named.by, *named.value, *named.order_by}.intersection(frame.places))


def _shares(against: Mapping[str, Any], lengths: list[int]) -> list[dict[str, Any]]:
    """Labels stay on, to be checked against the partition's own."""
    shares: list[dict[str, Any]] = [{} for _ in lengths]
    ends = np.cumsum(lengths, dtype=np.int64)
    for name, given in against.items():
        y = given.compute() if extras.library_of(given) == "dask" else given
        values = unpacking.second_series(None, y, sum(lengths))
        library = extras.library_of(y)
        whole = getattr(y, "iloc", y) if library in ("pandas", "xarray") else values
        for share, length, end in zip(shares, lengths, ends, strict=True):
            share[name] = whole[end - length : end]
    return shares


def _of_frame(data: Any, keys: Keys, against: Mapping[str, Any]) -> Partitions:
    dd: Any = extras.require("dask.dataframe", "dask")
    if not isinstance(data, dd.DataFrame | dd.Series):
        raise TypeError(f"data must be a Dask array or DataFrame; got {type(data).__name__}")
    table = data.to_frame() if isinstance(data, dd.Series) else data
    needed = table.columns[_needed(table._meta, keys)]
    if len(needed) < len(table.columns) and table.columns.is_unique and needed.nlevels == 1:
        table = table[list(needed)]
    # A merge orders its rows anew each time that it is computed, so a series that may come from
    # the same one must be computed with the frame.
    in_step = {
        name: y
        for name, y in against.items()
        if isinstance(y, dd.Series) and y.divisions == table.divisions
    }
    apart = {name: y for name, y in against.items() if name not in in_step}
    lengths = table.map_partitions(len).compute().tolist() if apart else [0] * table.npartitions
    shares = [dict.fromkeys(in_step) | share for share in _shares(apart, lengths)]
    together = table
    if in_step:
        options = {"meta": table._meta, "enforce_metadata": False, "align_dataframes": False}
        together = table.map_partitions(
            partial(_accompanied, [*in_step]), *in_step.values(), **options
        )
    return Partitions(table._meta, together.to_delayed(), shares)


def _accompanied(names: list[str], frame: Any, *series: Any) -> Accompanied:
    return Accompanied(frame, dict(zip(names, series, strict=True)))


def _read(
    reader: Any, pieces: list[Any], columns: list[str], index: list[str], by: list[Any], start: int
) -> Any:
    import pandas as pd

    from rollstat._tables.adapters.for_arrow import NAMELESS_INDEX

    table = reader.read(pieces, [*columns, *index], by)
    stored = table.drop_columns([name for name in columns if name in reader.folders])
    if notes := table.schema.pandas_metadata:
        notes["index_columns"] = index
        stored = stored.replace_schema_metadata({"pandas": json.dumps(notes)})
    frame = stored.to_pandas(split_blocks=True, use_threads=False, types_mapper=_kept_as_arrow)
    for name in table.column_names:
        if name in reader.folders:
            frame[name] = table[name].to_pandas().array
    if not index:
        frame.index = pd.RangeIndex(start, start + len(table))
    frame.index.names = [
        None if NAMELESS_INDEX.fullmatch(str(name)) else name for name in frame.index.names
    ]
    return frame


def _kept_as_arrow(kind: Any) -> Any:
    """pandas would make these Python objects, a cell at a time."""
    import pandas as pd
    import pyarrow as pa

    is_slow = pa.types.is_decimal(kind) or pa.types.is_date(kind) or pa.types.is_time(kind)
    return pd.ArrowDtype(kind) if is_slow else None


def _of_parquet(path: str, keys: Keys, against: Mapping[str, Any]) -> Partitions:
    extras.require("pyarrow", "dask")
    from rollstat._tables.adapters import parquet

    by, order_by = (
        [*given] if isinstance(given, list | tuple) else [given]
        for given in (keys.by, keys.order_by)
    )
    reader, pieces = parquet.open_set(path, by)
    is_long, is_ordered = keys.by is not None, keys.order_by is not None
    # As columns, a long table's keys need no index built.
    index = [name for name in reader.levels if not (is_long and name in (*by, *order_by))]
    # With a time to go by, folders such as year=2024 only say where a row is kept.
    unused = [name for name in reader.folders if is_ordered and name not in (*by, *order_by)]
    columns = [name for name in reader.schema.names if name not in index]
    if keys.value is None:
        columns = [name for name in columns if name not in unused]
    columns = [columns[k] for k in _needed(_read(reader, [], columns, index, by, 0), keys)]
    if is_long and is_ordered and not against and keys.value is not None:
        index = [name for name in index if name in np.ravel(keys.value)]

    batches = parquet.batched(pieces, min(_PARTITION_ROWS, _PARTITION_CELLS // (len(columns) + 1)))
    lengths = [sum(piece.rows for piece in batch) for batch in batches]
    if not reader.schema.pandas_metadata:  # then the rows have no labels
        against = {
            name: unpacking.second_series(None, y, sum(lengths)) for name, y in against.items()
        }
    shared = dask.delayed(reader, traverse=False)
    frames = [
        dask.delayed(_read)(shared, dask.delayed(batch, traverse=False), columns, index, by, start)
        for batch, start in zip(batches, np.cumsum([0, *lengths]).tolist(), strict=False)
    ]
    return Partitions(_read(reader, [], columns, index, by, 0), frames, _shares(against, lengths))
