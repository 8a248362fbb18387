"""Arrow tables, batches and arrays."""

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts
from rollstat._tables.adapters.column import Categories, Column
from rollstat._tables.adapters.table import Table, merged

# How pandas and Dask store an index that has no name.
NAMELESS_INDEX = re.compile(r"__index_level_\d+__|__null_dask_index__")
_is = pa.types


def stored_ranges(notes: Any, rows: int, names: Collection[str]) -> dict[str, range]:
    """pandas stores an evenly spaced index in its notes alone. Here it is, unless it says nothing
    or is of a table that has since been cut."""
    found = {}
    for index in (notes or {}).get("index_columns", ()):
        if isinstance(index, dict) and index.get("kind") == "range":
            numbers = range(index["start"], index["stop"], index["step"])
            name = "__index_level_0__" if index["name"] is None else str(index["name"])
            is_telling = index["name"] is not None or numbers.step < 0
            if is_telling and len(numbers) == rows and name not in names:
                found[name] = numbers
    return found


def stored_levels(notes: Any, names: Sequence[str]) -> list[str]:
    """The columns that hold an index of pandas or Dask, and so label the rows."""
    stored = (notes or {}).get("index_columns", ())
    ranges = [str(index["name"]) for index in stored if isinstance(index, dict)]
    data = {column["field_name"] for column in (notes or {}).get("columns", ())}
    levels = [*(n for n in stored if isinstance(n, str)), *(n for n in ranges if n not in data)]
    known = [name for name in levels if name in names]
    return [*dict.fromkeys([*known, *filter(NAMELESS_INDEX.fullmatch, names)])]


def owned(data: bytes | memoryview) -> Any:
    """A copy in Arrow's memory. Its threads can outlive a read, and one that lets go of a Python
    object as the interpreter exits aborts the process."""
    buffer = pa.allocate_buffer(len(data))
    memoryview(buffer).cast("B")[:] = data
    return buffer


def workable(cells: Any) -> Any:
    """The same values in a layout that Arrow's own functions take."""
    kind = cells.type
    if _is.is_run_end_encoded(kind):
        return workable(pc.run_end_decode(cells))
    if _is.is_dictionary(kind) and (inner := _without_views(kind.value_type)) != kind.value_type:
        return cells.cast(pa.dictionary(kind.index_type, inner, kind.ordered))
    return cells if _without_views(kind) == kind else _recast(cells, _without_views(kind))


def _recast(cells: Any, kind: Any) -> Any:
    try:
        return cells.cast(kind)
    except pa.ArrowNotImplementedError:  # to or from views, before Arrow 18
        return pa.chunked_array([pa.array(cells.to_pylist(), kind)])


def _without_views(kind: Any) -> Any:
    if _is.is_string_view(kind):
        return pa.large_string()
    return pa.large_binary() if _is.is_binary_view(kind) else kind


def decoded(cells: Any) -> Any:
    cells = workable(cells)
    if not _is.is_dictionary(cells.type):
        return cells
    chunks = [chunk.dictionary_decode() for chunk in cells.chunks]
    return pa.chunked_array(chunks, cells.type.value_type)


def decimals_as_floats(cells: Any) -> Any:
    """Convert decimals by way of their digits, since the direct cast can be out by a bit: 0.35 is
    not 0.35."""
    return cells.cast(pa.large_string()).cast(pa.float64())


class ArrowColumn(Column):
    def __init__(self, label: Any, native: Any) -> None:
        cells = native if isinstance(native, pa.ChunkedArray) else pa.chunked_array([native])
        self.declared = cells.type
        if isinstance(cells.type, pa.BaseExtensionType):
            cells = pa.chunked_array([c.storage for c in cells.chunks], cells.type.storage_type)
        super().__init__(label, workable(cells))
        self.type = self.native.type

    @property
    def type_name(self) -> str:
        return str(self.declared)

    def take(self, rows: Counts) -> Column:
        return ArrowColumn(self.label, self.native.take(rows))

    def to_list(self) -> list[Any]:
        values: list[Any] = self.native.to_pylist()
        return values

    def missing(self) -> NDArray[np.bool_] | None:
        if _is.is_floating(self.type):
            return np.asarray(np.isnan(self.native.to_numpy()))
        if _is.is_dictionary(self.type):
            chunks = self.native.chunks
            if any(np.any(ArrowColumn(None, chunk.dictionary).missing()) for chunk in chunks):
                return ArrowColumn(None, decoded(self.native)).missing()
        return self.native.is_null().to_numpy() if self.native.null_count else None

    def _numbers(self) -> NDArray[Any] | None:
        cells = self.native
        if getattr(self.declared, "extension_name", None) == "arrow.bool8":
            cells = pc.not_equal(cells, 0)
        elif isinstance(self.declared, pa.BaseExtensionType):
            return None  # such as periods, stored as integers
        if _is.is_boolean(cells.type):
            cells = cells.cast(pa.int8())
        elif _is.is_decimal(cells.type):
            cells = decimals_as_floats(cells)
        elif not (_is.is_floating(cells.type) or _is.is_integer(cells.type)):
            return None
        return np.asarray(cells.to_numpy())

    def _plain(self) -> NDArray[Any] | None:
        kind = self.type
        if _is.is_time(kind):
            whole = self.native.cast(pa.int32() if _is.is_time32(kind) else pa.int64())
            return np.asarray(whole.to_numpy().astype(f"m8[{kind.unit}]"))
        if _is.is_primitive(kind) and not (_is.is_interval(kind) or _is.is_null(kind)):
            return np.asarray(self.native.to_numpy())
        return None

    def _categories(self) -> Categories | None:
        if not _is.is_dictionary(self.type):
            return None
        # Each chunk may have a dictionary of its own.
        chunks = self.native.chunks
        shared = all(chunk.dictionary.equals(chunks[0].dictionary) for chunk in chunks[1:])
        lists = [chunk.dictionary for chunk in (chunks[:1] if shared else chunks)]
        values = ArrowColumn(self.label, pa.chunked_array(lists, self.type.value_type))
        codes, start = [np.empty(0, np.int32)], 0
        for chunk in chunks:
            indices = chunk.indices.cast(pa.int32())
            codes.append((indices if shared else pc.add(indices, start)).fill_null(-1).to_numpy())
            start += len(chunk.dictionary)
        joined = codes[1] if len(codes) == 2 else np.concatenate(codes)
        if self.type.ordered and not shared:
            return self._in_declared_order(joined, values, lists)
        return Categories(joined, values, self.type.ordered)

    def _in_declared_order(
        self, codes: NDArray[Any], values: "ArrowColumn", lists: list[Any]
    ) -> Categories:
        """One dictionary must give the whole order, for nothing else says how they interleave."""
        longest = max(lists, key=len)
        for chunk_list in lists:
            places = pc.index_in(chunk_list, longest)
            if places.null_count or (np.diff(places.to_numpy()) < 0).any():
                return Categories(codes, values, False)
        places = pc.index_in(values.native, longest).to_numpy()
        return Categories(np.append(places, -1)[codes], ArrowColumn(self.label, longest), True)

    def _is_text(self) -> bool:
        return bool(_is.is_string(self.type) or _is.is_large_string(self.type))

    def _comparable(self) -> Any:
        if _is.is_decimal(self.type) and self.type.bit_width < 128:
            return self.native.cast(pa.decimal128(self.type.precision, self.type.scale))
        return self.native

    def _hashed(self) -> tuple[NDArray[Any], Column]:
        if not len(self):
            return np.empty(0, np.int32), self
        chunks = self._comparable().dictionary_encode().chunks
        codes = pa.chunked_array([chunk.indices for chunk in chunks]).to_numpy()
        return codes, ArrowColumn(self.label, chunks[-1].dictionary)

    def _sort_order(self) -> NDArray[Any]:
        return np.asarray(pc.sort_indices(self._comparable()).to_numpy())

    def _changes(self, rows: int) -> Counts:
        differs = pc.not_equal(self.native[1:rows], self.native[: rows - 1])
        return np.asarray(pc.indices_nonzero(differs).to_numpy(), np.int64)


class ArrowTable(Table):
    def __init__(self, name: str, native: Any) -> None:
        self.is_series = isinstance(native, pa.Array | pa.ChunkedArray)
        self.is_chunked = isinstance(native, pa.Table | pa.ChunkedArray)
        if isinstance(native, pa.RecordBatch):
            native = pa.Table.from_batches([native])
        if not (self.is_series or isinstance(native, pa.Table)):
            raise TypeError(
                f"{name} must be a table or a series in memory; got {type(native).__name__}"
            )
        self.table = pa.table([native], [""]) if self.is_series else native
        notes = self.table.schema.pandas_metadata
        for label, numbers in stored_ranges(notes, len(native), self.table.schema.names).items():
            if not NAMELESS_INDEX.fullmatch(label):
                self.table = self.table.append_column(label, pa.array(np.array(numbers)))
        self.rows, self.labels = len(native), self.table.schema.names
        self.places = range(len(self.labels))
        if indexes := set(stored_levels(notes, self.labels)):
            self.places = [k for k, label in enumerate(self.labels) if label not in indexes]

    def _meant_levels(self) -> list[int]:
        """Nameless row numbers are only what is left of an earlier table."""
        return [
            place
            for place in self.levels()
            if not NAMELESS_INDEX.fullmatch(self.labels[place]) or self._holds_times(place)
        ]

    def _holds_times(self, place: int) -> bool:
        return bool(_is.is_temporal(self.table.field(place).type))

    def row_labels(self) -> Any:
        levels = [self.column(place).to_list() for place in self._meant_levels()]
        return list(zip(*levels, strict=True)) if len(levels) > 1 else next(iter(levels), None)

    def is_sorted(self) -> bool:
        return not self.levels()

    def time_level(self, keys: Sequence[int] = ()) -> int | None:
        free = [place for place in self._meant_levels() if place not in keys]
        return next(filter(self._holds_times, free), free[0] if len(free) == 1 else None)

    def clock(self, keys: Sequence[int] = ()) -> NDArray[Any] | None:
        place = self.time_level(keys)
        if place is None or not self._holds_times(place) or self.table[place].null_count:
            return None
        return self.column(place).moments()

    def column(self, place: int) -> Column:
        return ArrowColumn(self.labels[place], self.table.column(place))

    def values(self, places: Sequence[int]) -> NDArray[Any]:
        chosen = self.table if len(places) == len(self.labels) else self.table.select(places)
        # With one float64 column, Arrow converts every other number straight to that, or refuses.
        if len(places) < 2 or not self.rows or chosen.field(0).type != pa.float64():
            return super().values(places)
        try:
            blocks = [
                batch.to_tensor(null_to_nan=True, row_major=False).to_numpy()
                for batch in chosen.to_batches()
                if len(batch)
            ]
        except (pa.ArrowTypeError, pa.ArrowNotImplementedError):
            return super().values(places)
        return np.asarray(blocks[0] if len(blocks) == 1 else np.concatenate(blocks))

    def keep_only(self, rows: Counts) -> None:
        self.table = pa.table([take(cells, rows) for cells in self.table.columns], self.labels)

    def pick(self, place: int, rows: Counts) -> Any:
        return take(self.table.column(place), rows)

    def pick_decoded(self, place: int, rows: Counts, choices: Counts) -> Any:
        few = self.pick(place, rows)
        return take(decoded(few) if _is.is_dictionary(few.type) else few, choices)

    def listed(self, items: Sequence[Any] | NDArray[Any], rows: Counts) -> Any:
        kind = None if isinstance(items, np.ndarray) else pa.string()
        if isinstance(items, np.ndarray) and items.dtype.kind in "Mm" and items.dtype != "M8[D]":
            items = items.astype(np.promote_types(items.dtype, f"{items.dtype.kind}8[s]"))
        return pa.array(items, kind).take(_positions(rows))

    def _table(self, columns: Sequence[Any], names: list[str]) -> Any:
        if self.is_chunked:
            return pa.Table.from_arrays(columns, names)
        whole = [c.combine_chunks() if isinstance(c, pa.ChunkedArray) else c for c in columns]
        return pa.RecordBatch.from_arrays(whole, names)

    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        arrays = [
            pa.array(cells, from_pandas=nulls) if isinstance(cells, np.ndarray) else cells
            for cells in columns.values()
        ]
        return self._table(arrays, list(columns))

    def by_row(self, values: NDArray[Any], place: int | None) -> Any:
        return pa.chunked_array([pa.array(values)]) if self.is_chunked else pa.array(values)

    def by_cell(self, values: NDArray[Any], places: Sequence[int], kept: Sequence[int]) -> Any:
        flat, rows = pa.array(values.ravel("F")), len(values)
        new = [flat.slice(k * rows, rows) for k in range(len(places))]
        order, columns = merged(places, new, {k: self.table.column(k) for k in kept})
        return self._table(columns, [self.labels[place] for place in order])


def take(cells: Any, rows: Counts) -> Any:
    picked = workable(cells).take(_positions(rows))
    return picked if _without_views(cells.type) == cells.type else _recast(picked, cells.type)


def _positions(rows: Counts) -> Any:
    return pa.array(rows, mask=rows < 0 if rows.min(initial=0) < 0 else None)
