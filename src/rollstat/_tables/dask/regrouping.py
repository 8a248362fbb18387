"""Brings together the rows of each series from the partitions that hold them.

Each partition is cut to its latest rows, and into a *piece* for each *bucket* of series. Dask moves
the pieces, and a bucket is then a table in memory like any other.
"""

import numbers
import zlib
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration, Window
from rollstat._tables import unpacking
from rollstat._tables.adapters.for_pandas import PandasTable
from rollstat._tables.dask.cluster import dask
from rollstat._tables.dask.partitions import Accompanied, Partitions
from rollstat._tables.forms import Source
from rollstat._tables.grouping import keyed_tables, placing
from rollstat._tables.grouping.keyed_tables import KeyedForm
from rollstat._tables.grouping.keywords import Keys, RepeatedTime, roles

_MOST_BUCKETS = 256


class Piece(NamedTuple):
    bucket: int
    partition: int
    table: Any
    keys: dict[Any, Any]  # a long table's key columns, with each series once
    lengths: Counts | None  # of those series
    against: dict[str, Floats]
    warning: str | None
    latest: Any = None  # the partition's last time, which for a duration every bucket must learn


class Bucket(NamedTuple):
    source: Source
    against: dict[str, Floats]
    warning: str | None
    has_rows: bool


class Cutting(NamedTuple):
    keys: Keys
    window: Window
    buckets: int
    empty: Any  # a frame with the columns
    against: list[str]  # the tests that have a second series


def _stable_hashes(keys: list[Any]) -> list[int]:
    """The same in every process, and for equal numbers of different types."""
    texts = (
        key if type(key) is str else str(hash(key) if isinstance(key, numbers.Number) else key)
        for key in keys
    )
    return [zlib.crc32(text.encode(errors="replace")) for text in texts]


def _cut(how: Cutting, number: int, part: Any, against: dict[str, Any]) -> list[Piece]:
    if isinstance(part, Accompanied):
        part, against = part.frame, against | part.against
    try:
        against = {name: unpacking.second_series(part, y, len(part)) for name, y in against.items()}
        if not len(part):
            return []
        form = keyed_tables.form_of(PandasTable("data", part), how.keys, how.window)
    except ValueError as error:
        raise ValueError(f"in partition {number}, {error}") from None
    warning, latest = form.backwards(), None
    if isinstance(how.window, Duration):
        clock = form.clock()
        warning, latest = None, None if clock is None else clock.max()
        # A stale series keeps a row, so that it is not lost from the result.
        tested = form.whole.last_of_each_time() if how.keys.duplicates == "last" else form.whole
        kept = tested.last(np.maximum(np.diff(form.tested.bounds), 1))
        form = KeyedForm(form.frame, form.roles, form.whole, kept)
    pieces = {
        bucket: Piece(bucket, number, None, {}, None, {}, None, latest)
        for bucket in range(0 if latest is None else how.buckets)
    }
    cut = _cut_long if form.roles.by else _cut_wide
    for bucket, rows, table, keys, lengths in cut(form, part, how.buckets):
        second_series = {name: y[rows] for name, y in against.items()}
        pieces[bucket] = Piece(bucket, number, table, keys, lengths, second_series, warning, latest)
    return list(pieces.values())


def _cut_wide(form: KeyedForm, part: Any, buckets: int) -> list[tuple[Any, ...]]:
    rows = form.tested.all_rows()
    times = [place for place in form.roles.order_by if place in form.frame.places]
    latest = part.take(rows)
    blocks = np.array_split(form.roles.value, buckets)
    places = [sorted({*times, *block}.intersection(form.frame.places)) for block in blocks]
    return [(k, rows, latest.iloc[:, columns].copy(), {}, None) for k, columns in enumerate(places)]


def _cut_long(form: KeyedForm, part: Any, buckets: int) -> list[tuple[Any, ...]]:
    frame, named, tested = form.frame, form.roles, form.tested
    firsts, lengths = tested.first_rows(), np.diff(tested.bounds)
    homes = np.zeros(len(firsts), np.int64)
    for place in named.by if buckets > 1 else ():
        hashes = _stable_hashes(frame.column(place).take(firsts).to_list())
        homes = (31 * homes + hashes) % buckets
    apart = [k for k in named.by if k in frame.places and k not in (*named.value, *named.order_by)]
    keys = {frame.labels[place]: _decoded(frame.pick(place, firsts).array) for place in apart}
    kept = {*named.by, *named.value, *named.order_by}.difference(apart)
    rest = part.iloc[:, sorted(kept.intersection(frame.places))]
    needs_index = not named.order_by or not kept.issubset(frame.places)

    by_home = np.argsort(homes, kind="stable")
    rows = tested.rows_of(by_home)
    cells = {k: _in_order(rest.iloc[:, k], rows) for k in range(rest.shape[1])}
    index = part.index.take(rows) if needs_index else pd.RangeIndex(len(rows))
    table = pd.DataFrame(cells, index, copy=False)
    table.columns = rest.columns
    edges = np.searchsorted(homes[by_home], np.arange(buckets + 1))
    ends = np.append(0, np.cumsum(lengths[by_home]))[edges]
    pieces = []
    for bucket in np.unique(homes).tolist():
        series, span = (
            by_home[slice(*edges[bucket : bucket + 2])],
            slice(*ends[bucket : bucket + 2]),
        )
        part_keys = {label: cells.take(series) for label, cells in keys.items()}
        # A view would keep the whole alive, and Dask could not see that.
        pieces.append((bucket, rows[span], table.iloc[span].copy(), part_keys, lengths[series]))
    return pieces


def _in_order(column: Any, rows: Counts) -> Any:
    is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufMm"
    if is_plain and column.dtype.itemsize == 8:
        return placing.move(column.to_numpy(), rows, False)
    return column.array.take(rows)


def _decoded(cells: Any) -> Any:
    """Decode categories, or every piece would carry all the categories."""
    if isinstance(cells, pd.Categorical) and not cells.ordered:
        return cells.categories.array.take(cells.codes)
    return cells


def merge(how: Cutting, pieces: list[Piece]) -> Bucket:
    nothing = Piece(0, 0, how.empty, {}, None, {name: np.empty(0) for name in how.against}, None)
    until = max((piece.latest for piece in pieces if piece.latest is not None), default=None)
    filled = [piece for piece in pieces if piece.table is not None]
    pieces = sorted(filled, key=lambda piece: piece.partition) or [nothing]
    table = pd.concat([piece.table for piece in pieces])
    if pieces[0].keys:
        lengths = np.concatenate([piece.lengths for piece in pieces])
        for label in pieces[0].keys:
            cells = pd.concat([pd.Series(piece.keys[label]) for piece in pieces], ignore_index=True)
            table[label] = _repeated(cells, lengths)
    try:
        source = keyed_tables.unpack(PandasTable("data", table), None, how.keys, how.window, until)
    except RepeatedTime as error:
        raise ValueError(error.unplaced) from None
    against = {
        name: source.form.in_time_order(np.concatenate([piece.against[name] for piece in pieces]))
        for name in pieces[0].against
    }
    warnings = [*(piece.warning for piece in pieces), source.form.backwards()]
    return Bucket(source, against, next(filter(None, warnings), None), bool(filled))


def _repeated(cells: Any, lengths: Counts) -> Any:
    """Repeat a key as categories, which spares a copy of the text for each row."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return cells.array.repeat(lengths)
    frame = PandasTable("data", cells)
    _, firsts, codes = np.unique(frame.column(0).keys().row_ranks(), True, True)
    distinct = pd.Index(frame.pick(0, firsts), dtype=cells.dtype, tupleize_cols=False)
    return pd.Categorical.from_codes(np.repeat(codes.astype(np.int32), lengths), distinct)


def cut_up(parts: Partitions, keys: Keys, window: Window, whole: bool) -> tuple[Cutting, Any]:
    """The plan, and each partition's pieces. With `whole` there is only one bucket."""
    frame = PandasTable("data", parts.empty)
    named = roles(frame, keys)
    most = _MOST_BUCKETS if named.by else len(named.value) if named.is_wide else 1
    buckets = 1 if whole else max(min(len(parts.frames), most), 1)
    how = Cutting(keys, window, buckets, parts.empty, list(parts.against[0]))
    shared = dask.delayed(how, traverse=False)
    cuts = [
        dask.delayed(_cut)(shared, number, *arguments)
        for number, arguments in enumerate(zip(parts.frames, parts.against, strict=True))
    ]
    # A block of columns may have only one of a group that `value` names.
    return how._replace(keys=keys._replace(value=None) if named.is_wide else keys), cuts
