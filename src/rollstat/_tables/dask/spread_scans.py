"""Scans and searches with Dask. Series are measured where they lie, and only figures come back."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from rollstat._basics import extras, limits
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration, Window
from rollstat._tables import unpacking
from rollstat._tables.dask import cluster, exchange
from rollstat._tables.dask.cluster import dask
from rollstat._tables.forms import Form, Source, warn
from rollstat._tables.grouping.keywords import Keys, needs_table
from rollstat._tables.times import by_duration

Columns: TypeAlias = dict[str, Any]
# From data in memory, its second series by test, and which share of how many to do.
Measure: TypeAlias = Callable[[Source, dict[str, Floats], tuple[int, int]], Any]


class Measured(NamedTuple):
    parts: list[Any]  # what each task gave
    form: Form  # which makes new tables
    order: Counts | None = None  # of the parts' series end to end, unless they are in order


def measured(
    measure: Measure,
    data: Any,
    keys: Keys | None,
    against: Mapping[str, Any],
    window: Window,
    times: Any,
    share_count: int | None = None,
) -> Measured:
    """Measure each part. With a `share_count`, there are that many tasks, and each has all the
    series."""
    if hasattr(data, "numblocks"):
        if keys:
            raise needs_table("data", data)
        return _of_array(measure, data, against, window, share_count, times)
    if times is not None:
        raise TypeError("times must be left out for a partitioned table; got some. Use order_by")
    return _of_table(measure, data, keys or Keys(), against, window, share_count)


def scan(
    measure: Measure,
    data: Any,
    keys: Keys | None,
    against: Mapping[str, Any],
    window: Window,
    pairs: bool,
    times: Any,
) -> tuple[Columns, Form]:
    """Scan on the scheduler. With `pairs`, each task takes a share of the pairs."""
    share_count = 2 * cluster.thread_count() if pairs else None
    parts, form, order = measured(measure, data, keys, against, window, times, share_count)
    if order is None:
        return stacked(parts), form
    rows = np.arange(sum(len(part["n"]) for part in parts)).reshape(len(order), -1)
    return stacked(parts, rows[order].ravel()), form


def stacked(tables: list[Columns], rows: Counts | None = None) -> Columns:
    """End to end, and then perhaps those rows."""

    def stack(cells: list[Any]) -> Any:
        if isinstance(cells[0], np.ndarray):
            return np.concatenate(cells)[slice(None) if rows is None else rows]
        import pandas as pd

        whole = pd.concat([piece for piece in cells if len(piece)] or cells, ignore_index=True)
        return whole if rows is None else whole.array.take(rows)

    return {name: stack([table[name] for table in tables]) for name in tables[0]}


def _shares(count: int | None) -> list[tuple[int, int]]:
    return [(k, count or 1) for k in range(count or 1)]


def _of_array(
    measure: Measure,
    data: Any,
    against: Mapping[str, Any],
    window: Window,
    share_count: int | None,
    times: Any,
) -> Measured:
    from rollstat._tables.dask import lazy_arrays

    array = lazy_arrays.checked("data", data)
    unpacking.check_scan_dimensions(array.ndim)
    length, whole, shares = array.shape[0], Form(array.shape, 0), _shares(share_count)
    if len(shares) > 1:
        limits.check_pairs(whole.series_count)
    if isinstance(window, Duration):
        whole.times = (
            by_duration.checked(None, length)
            if times is None
            else by_duration.given(times, window, length)
        )
        whole.recent = by_duration.recent_counts(whole.times, None, window)
        window = int(whole.recent[0]) + window.reference_rows
    elif times is not None:  # for a reference or a period by duration
        whole.times = by_duration.given(times, Duration(1), length)
    start = length - min(window or length, length)
    recent = {name: unpacking.second_series(None, y, length)[start:] for name, y in against.items()}
    (latest,) = lazy_arrays.with_whole_axis([array[start:]], 0)
    latest = latest.rechunk(-1) if share_count else latest
    firsts = np.cumsum([0, *latest.chunks[-1]]).tolist()
    sources = [
        dask.delayed(lazy_arrays.block_source)(block, whole, start, first)
        for block, first in zip(latest.to_delayed().ravel(), firsts, strict=False)
    ]
    task = dask.delayed(measure)
    shared = dask.delayed(recent, traverse=False)
    tasks = [task(source, shared, share) for source in sources for share in shares]
    return Measured(cluster.compute(tasks), Form((0, 0), 0))


def _measure_bucket(measure: Measure, bucket: Any, share: tuple[int, int]) -> tuple[Any, ...]:
    found = measure(bucket.source, bucket.against, share)
    return bucket.has_rows, found, bucket.source.form.key_table(), bucket.warning


def _of_table(
    measure: Measure,
    data: Any,
    keys: Keys,
    against: Mapping[str, Any],
    window: Window,
    share_count: int | None,
) -> Measured:
    pd: Any = extras.require("pandas", "dask")
    from rollstat._tables.adapters.for_pandas import PandasTable
    from rollstat._tables.dask import partitions, regrouping
    from rollstat._tables.grouping import keyed_tables

    parts, shares = partitions.of(data, keys, against), _shares(share_count)
    how, cuts = regrouping.cut_up(parts, keys, window, bool(share_count))
    merge = dask.delayed(partial(regrouping.merge, how))
    task = dask.delayed(partial(_measure_bucket, measure))
    with exchange.regrouped(cuts, how.buckets) as groups:
        found = cluster.compute([task(b, share) for b in map(merge, groups) for share in shares])
    # A bucket with no pieces has all of a wide table's series, and none of a long one's.
    found = [each[1:] for each in found if each[0]] or [each[1:] for each in found[: len(shares)]]

    tables, key_tables, warnings = zip(*found, strict=True)
    warn(next(filter(None, warnings), None))
    names = pd.concat(key_tables if how.buckets > 1 else key_tables[:1], ignore_index=True)
    by = list(names.columns) or None
    form = keyed_tables.form_of(PandasTable("data", names.assign(x=0.0)), Keys(by, "x"))
    is_shuffled = by and len(names) and how.buckets > 1  # each bucket has its own series in order
    return Measured(list(tables), form, form.tested.all_rows() if is_shuffled else None)
