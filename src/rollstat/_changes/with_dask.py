"""Searches a Dask collection or a Parquet data set on its scheduler, some series at a time."""

import math
from functools import partial
from typing import Any

import numpy as np

from rollstat._changes import table
from rollstat._changes.request import SearchOptions
from rollstat._changes.table import Found
from rollstat._tables import unpacking
from rollstat._tables.dask import lazy_arrays, spread_scans
from rollstat._tables.forms import Form, Source
from rollstat._tables.grouping.keywords import Keys
from rollstat._tables.times import by_duration


def can_spread(asked: SearchOptions, data: Any, axis: Any, times: Any) -> bool:
    """Whether Dask can share out the search: not where rows or series are matched by a position
    that only the computed data has."""
    if hasattr(data, "numblocks"):
        return not np.isnan(data.shape).any()
    is_by_position = asked.baseline and asked.baseline.outer and asked.baseline.labels is None
    return axis == 0 and times is None and not is_by_position


def computed(data: Any) -> Any:
    if not hasattr(data, "compute"):
        raise TypeError(
            "data must be in memory for times, another axis, or a reference whose columns have no "
            "names; got the path of a data set"
        )
    return data.compute()


def find(
    asked: SearchOptions, data: Any, axis: Any, keys: Keys | None, times: Any
) -> tuple[Any, list[Found]]:
    """The table, and the parts that it was made of."""
    baseline, labels = asked.baseline, None
    if hasattr(data, "numblocks"):
        array = lazy_arrays.checked("data", data)
        whole = Form(array.shape, unpacking.check_axis(axis, array.ndim))
        data = np.moveaxis(array, whole.axis, 0).reshape(
            array.shape[whole.axis], whole.series_count
        )
        if baseline and baseline.outer:
            baseline = baseline.of(whole)._replace(outer=(math.prod(baseline.outer),))
        labels = None if times is None else partial(table.listed, times)
    # Dask has threads of its own. A series is absent only beside others, which must then be there.
    search = partial(_search, asked._replace(baseline=baseline, workers=asked.workers or 1), labels)
    share_count = 1 if "missing" in asked.kinds and keys and keys.by is not None else None
    parts, form, order = spread_scans.measured(search, data, keys, {}, None, times, share_count)
    rows = None
    if order is not None:
        ranks = np.repeat(np.argsort(order), np.concatenate([part.counts for part in parts]))
        rows = np.argsort(ranks, kind="stable")
    return form.new_table(spread_scans.stacked([part.columns for part in parts], rows), True), parts


def _search(asked: SearchOptions, labels: Any, source: Source, *_: Any) -> Found:
    form, clock = source.form, None
    if asked.durations:
        clock = form.clock() if form.times is None else form.times
        clock = by_duration.checked(clock, len(source.x))
    return table.find(asked, source, clock, labels)
