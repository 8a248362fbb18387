"""Measures a universe in pieces with Dask. Only the per-series figures come back to the caller."""

import os
from typing import Any

import numpy as np

from rollstat import _checks, _dask, _extras, _inputs, _scan
from rollstat._arrays import Floats
from rollstat._forms import Form, Keys, Source
from rollstat._frames.columns import wrap
from rollstat._frames.keyed import Arrangement
from rollstat._scan import Request

dask: Any = _extras.require("dask", "dask")

_POSITION = "__rollstat_position__"


def measure(asked: Request, data: Any, keys: Keys | None) -> tuple[Floats, Form]:
    asked = asked._replace(workers=asked.workers or 1)  # Dask has threads of its own
    if isinstance(data, _dask.da.Array):
        if keys:
            raise _inputs.needs_table("data", data)
        array = _dask.checked_array("data", data)
        _scan.check_dimensions(array.ndim)
        found = _measure_array(asked, array, None)
        return found, Form((0, found.shape[1]), 0)

    dd: Any = _extras.require("dask.dataframe", "dask")
    table = dd.read_parquet(os.fspath(data)) if isinstance(data, str | os.PathLike) else data
    table = table.to_frame() if isinstance(table, dd.Series) else table
    keys = keys or Keys()
    if any(
        name is not None and name == table.index.name
        for name in (*_as_list(keys.by), keys.order_by)
    ):
        table = table.reset_index()
    # An empty table of the same columns shows any mistake in the keys or the types.
    form = _scan.measure_in_memory(
        asked._replace(against=dict.fromkeys(asked.against, ())), table._meta, keys.given()
    )[1]
    if keys.by is not None:
        return _measure_long(asked, table, keys)
    order = None
    if keys.order_by is not None:
        order = Arrangement(
            wrap("data", table[[keys.order_by]].compute()), [], [keys.order_by]
        ).order
    labels = _as_list(keys.value) or [label for label in table.columns if label != keys.order_by]
    blocks = [dask.delayed(_numbers)(part) for part in table[labels].to_delayed()]
    lengths = table.map_partitions(len).compute()
    array = _dask.da.concatenate(
        [
            _dask.da.from_delayed(block, (int(rows), len(labels)), float)
            for block, rows in zip(blocks, lengths, strict=True)
        ]
    )
    if len(_as_list(keys.value)) == 2:
        second = array[:, 1].compute()
        array, asked = (
            array[:, :1],
            asked._replace(against=dict.fromkeys(asked.options, second) | asked.against),
        )
    return _measure_array(asked, array, order), form


def _as_list(labels: Any) -> list[Any]:
    return [] if labels is None else list(labels) if isinstance(labels, list | tuple) else [labels]


def _numbers(table: Any) -> Floats:
    return wrap("data", table).values().astype(np.float64, copy=False)


def _measure_block(asked: Request, block: Any) -> Floats:
    return _scan.measure(asked, Source(block, None, Form(block.shape, 0)))


def _measure_array(asked: Request, array: Any, order: Any) -> Floats:
    length = array.shape[0]
    rows: Any = slice(length - min(asked.window or length, length), None)
    if order is not None and (np.diff(order) != 1).any():
        rows = order[rows]
    against = {
        name: _scan.second_series(None, y, length)[rows] for name, y in asked.against.items()
    }
    asked = asked._replace(against=against)
    (latest,) = _dask.with_whole_axis([array[rows]], 0)
    pieces = [
        dask.delayed(_measure_block)(dask.delayed(asked, traverse=False), block)
        for block in latest.to_delayed().ravel()
    ]
    return np.concatenate(dask.compute(*pieces), axis=1)


def _trim(part: Any, keys: Keys, window: int | None, partition_info: Any = None) -> Any:
    """Drops rows too old to matter, before they cross the network."""
    for label in _as_list(keys.by):
        if part[label].dtype == "category":  # as directory names are read
            part = part.assign(**{label: part[label].astype(object).infer_objects()})
    if keys.order_by == _POSITION:
        first = (partition_info or {"number": 0})["number"] << 40
        part = part.assign(**{_POSITION: np.arange(first, first + len(part))})
    if window is None or window >= len(part):
        return part
    # One row more than the window shows a repeated time at its edge.
    ordered = part.sort_values(keys.order_by, kind="stable")
    return ordered.groupby(_as_list(keys.by), dropna=False, sort=False).tail(window + 1)


def _measure_groups(asked: Request, part: Any, keys: Keys) -> tuple[Floats, Any]:
    """The figures, and each series' key in the same order."""
    by = _as_list(keys.by)
    return _scan.measure_in_memory(asked, part, keys)[0], part[by].drop_duplicates().sort_values(by)


def _measure_long(asked: Request, table: Any, keys: Keys) -> tuple[Floats, Form]:
    import pandas as pd

    if asked.against:
        raise TypeError(
            "tests must not give y for a partitioned long table; got it for "
            f"{_checks.shown(list(asked.against))}. "
            "Name two columns in value="
        )
    by = _as_list(keys.by)
    if keys.value is not None:
        table = table[list(dict.fromkeys([*by, *_as_list(keys.order_by), *_as_list(keys.value)]))]
    if keys.order_by is None:
        keys = keys._replace(order_by=_POSITION)
    meta = _trim(table._meta, keys, None)
    trimmed = table.map_partitions(_trim, keys, asked.window, meta=meta, enforce_metadata=False)
    request = dask.delayed(asked, traverse=False)
    parts = trimmed.shuffle(by).to_delayed()
    pieces = dask.compute(
        *(
            dask.delayed(_measure_groups)(request, part, dask.delayed(keys, traverse=False))
            for part in parts
        )
    )

    filled = [piece for piece in pieces if len(piece[1])] or pieces[:1]
    names = pd.concat([piece[1] for piece in filled], ignore_index=True)
    places = _inputs.unpack(
        names.assign(**{_POSITION: names.index}), None, 0, Keys(keys.by, _POSITION)
    )
    return np.concatenate([piece[0] for piece in filled], axis=1)[:, places.x], places.form
