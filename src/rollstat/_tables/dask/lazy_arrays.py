"""Dask arrays: a lazy array for each field of a result, and scans in blocks of series."""

import copy
import itertools
from functools import partial
from typing import Any

import numpy as np

from rollstat._basics import extras
from rollstat._basics.arrays import Counts, as_floats, values_and_mask
from rollstat._basics.durations import Duration
from rollstat._tables import labels, picking, unpacking
from rollstat._tables.forms import Field, Form, Source
from rollstat._tables.times import by_duration

dask: Any = extras.require("dask", "dask")
da: Any = extras.require("dask.array", "dask")


def checked(name: str, array: Any) -> Any:
    if extras.library_of(array) == "xarray" and isinstance(array.data, da.Array):
        array = array.data
    if not isinstance(array, da.Array):
        if extras.library_of(array) == "dask":
            raise TypeError(
                f"{name} must be a Dask array; got a Dask {type(array).__name__}. "
                "Use to_dask_array(lengths=True)"
            )
        array = da.from_array(unpacking.floats(name, array))
    if np.isnan(array.shape).any():
        raise ValueError(f"{name} must have known chunk sizes; call compute_chunk_sizes() first")
    if array.ndim == 0:
        raise TypeError(f"{name} must be an array of at least one dimension; got a scalar")
    values_and_mask(name, np.empty(0, array.dtype))
    # Dask drops masks as it broadcasts and joins blocks, and cannot say which blocks have one.
    kind = array.dtype if array.dtype == np.float32 else np.dtype(np.float64)
    return array.map_blocks(partial(_unmasked, name, kind), meta=np.empty((0,) * array.ndim, kind))


def _unmasked(name: str, kind: Any, block: Any) -> Any:
    is_plain = type(block) is np.ndarray and block.dtype == kind
    return block if is_plain else as_floats(name, block).astype(kind, copy=False)


def with_whole_axis(arrays: list[Any], axis: int) -> list[Any]:
    chunks = {other: -1 if other == axis else "auto" for other in range(arrays[0].ndim)}
    first = arrays[0] if arrays[0].numblocks[axis] == 1 else arrays[0].rechunk(chunks)
    return [first, *(array.rechunk(first.chunks) for array in arrays[1:])]


def _of_blocks(field: Field, axis: int, is_timed: bool, x: Any, *rest: Any) -> Any:
    times = None
    if is_timed:  # they come spread over the block, like a y for every series
        *others, spread = rest
        line = np.moveaxis(spread, axis, 0)[(slice(None), *[slice(1)] * (x.ndim - 1))].ravel()
        rest, times = (*others,), line if x.size else np.zeros(x.shape[axis], spread.dtype)
    return field(x, rest[0] if rest else None, axis, times)


def _present(shape: tuple[int, ...], axis: int, block: Any, corner: Any) -> tuple[Counts, Any]:
    where = np.nonzero(~np.isnan(block))
    order = [*(k for k in range(len(shape)) if k != axis), axis]
    places = np.zeros(len(where[0]), np.int64)
    for k in order:
        places = places * shape[k] + where[k] + corner[k]
    return places, block[where]


def _along(line: Any, first: Any, axis: int) -> Any:
    shape = unpacking.spreading(first.shape, line.shape, axis)
    line = line.rechunk((first.chunks[axis],)).reshape(shape)
    return da.broadcast_to(line, first.shape, first.chunks)


class Arrays:
    length: int | None

    def __init__(self, x: Any, y: Any, axis: Any) -> None:
        unpacking.refuse_scalar(y)
        self.given, self.named = (x, y, axis), None
        self.times: Any = None
        self.has_own_times = False  # given apart from the data
        self.picked: picking.PickedForm | None = None
        if isinstance(axis, str) and extras.library_of(x) == "xarray":
            from rollstat._tables.adapters import for_xarray

            y, self.named = for_xarray.by_name("x", x, y, axis)
            axis = self.named.axis
        first = checked("x", x)
        self.arrays, self.axis = [first], unpacking.check_axis(axis, first.ndim)
        self.length = first.shape[self.axis]
        if y is not None:
            second = checked("y", y)
            labels.check_pair(x, y, self.axis)
            if second.shape != first.shape:
                second = _along(second, first, self.axis)
            every = range(first.ndim)
            self.arrays = list(da.core.unify_chunks(first, every, second, every)[1])

    def backwards(self) -> str | None:
        return self.named.backwards() if self.named else None

    def go_by(self, window: Duration, times: Any) -> int:
        first = self.arrays[0]
        rows, self.has_own_times = first.shape[self.axis], times is not None
        if times is None:
            self.times = by_duration.checked(
                self.named.clock() if self.named else None, rows
            ).copy()
        else:
            self.times = by_duration.given(times, window, rows, self.given[0], self.axis)
        self.arrays.append(_along(da.from_array(self.times), first, self.axis))
        return int(by_duration.window_lengths(self.times, None, window).max(initial=1))

    def only_at(self, at: Any, times: Any) -> None:
        form = copy.copy(self.named) or Form(self.arrays[0].shape, self.axis)
        picking.keep_times(form, self.given[0], None, times)
        self.picked = picking.PickedForm(form, picking.chosen_rows(form, at, self.given[0], times))

    def join_series(self) -> Form:
        first = self.arrays[0]
        chunks = {other: "auto" if other == self.axis else -1 for other in range(first.ndim)}
        self.arrays = [first.rechunk(chunks)]
        return Form(first.shape, self.axis)

    def spread(self, field: Field, dtype: Any, window: int | None) -> Any:
        found = self._spread(field, dtype, window)
        if self.picked:
            return self.picked.whole.per_chosen_row(found, self.picked.rows)
        return self.named.labelled(found) if self.named else found

    def sparse(self, field: Field, dtype: Any, window: int | None) -> tuple[Form, Counts, Any]:
        whole = self._spread(field, dtype, window)
        form = copy.copy(self.named) or Form(whole.shape, self.axis)
        form.times = self.times if self.has_own_times else None
        form = self.picked or form
        corners = itertools.product(*(np.cumsum([0, *sizes[:-1]]) for sizes in whole.chunks))
        keep = dask.delayed(partial(_present, whole.shape, self.axis))
        blocks = dask.compute(*map(keep, whole.to_delayed().ravel(), corners))
        places, values = map(np.concatenate, zip(*blocks, strict=True))
        order = np.argsort(places)
        return form, places[order], values[order]

    def _spread(self, field: Field, dtype: Any, window: int | None) -> Any:
        function = partial(_of_blocks, field, self.axis, self.times is not None)
        first, axis = self.arrays[0], self.axis
        kind = {"meta": np.empty((0,) * (first.ndim - (window is None)), dtype), "dtype": dtype}
        if window is None:
            whole = with_whole_axis(self.arrays, axis)
            return da.map_blocks(function, *whole, drop_axis=axis, **kind)
        if self.picked:
            return self._spread_picks(field, window, kind, *self.picked.in_kernel_order())
        if first.size == 0:
            whole = [array.rechunk({axis: -1}) for array in self.arrays]
            return da.map_blocks(function, *whole, **kind).rechunk(first.chunks)
        if window >= first.shape[axis]:
            whole = with_whole_axis(self.arrays, axis)
            return da.map_blocks(function, *whole, **kind).rechunk(first.chunks)
        # Chunks shorter than the history they must lend are merged for the computation.
        depth = {other: (window - 1, 0) if other == axis else 0 for other in range(first.ndim)}
        overlapped = da.map_overlap(function, *self.arrays, depth=depth, boundary="none", **kind)
        return overlapped.rechunk(first.chunks)

    def _spread_picks(
        self, field: Field, window: int, kind: Any, rows: Counts, order: Counts | None
    ) -> Any:
        """The picks of each chunk of time are tested together, on the rows that they reach."""
        first, axis, parts = self.arrays[0], self.axis, []
        edges = np.cumsum(first.chunks[axis])[: -1 if window < first.shape[axis] else 0]
        for own in [own for own in np.split(rows, rows.searchsorted(edges)) if own.size] or [rows]:
            start = max(int(own.min(initial=first.shape[axis])) + 1 - window, 0)
            reached = (*[slice(None)] * axis, slice(start, int(own.max(initial=start)) + 1))
            arrays = [array[reached].rechunk({axis: -1}) for array in self.arrays]
            chunks = (*arrays[0].chunks[:axis], (len(own),), *arrays[0].chunks[axis + 1 :])
            function = partial(
                _of_blocks, partial(field, at=own - start), axis, self.times is not None
            )
            parts.append(da.map_blocks(function, *arrays, chunks=chunks, **kind))
        found = da.concatenate(parts, axis)
        return found if order is None else da.take(found, order, axis)

    def computed(self) -> tuple[Any, ...]:
        x, y, axis = self.given
        if self.picked:
            times = self.picked.whole.times if self.times is None else self.times
            return (*da.compute(x, y, traverse=False), axis, times, self.picked.rows)
        return (*da.compute(x, y, traverse=False), axis, self.times)

    def transformed(self, function: Any, along_axis: bool) -> Any:
        first = self.arrays[0]
        whole = with_whole_axis([first], self.axis)[0] if along_axis else first.rechunk(-1)
        function = partial(function, axis=self.axis if along_axis else None)
        found = whole.map_blocks(function, meta=np.empty((0,) * first.ndim))
        return self.named.labelled(found) if self.named else found


class BlockForm(Form):
    """Numbers series and rows as they are in the whole array."""

    __slots__ = ("first_row", "first_series", "whole")

    def __init__(
        self, shape: tuple[int, ...], whole: Form, first_row: int, first_series: int
    ) -> None:
        super().__init__(shape, 0)
        self.whole, self.first_row, self.first_series = whole, first_row, first_series
        self.times, self.recent = whole.times, whole.recent

    def places_in(self, name: str, outer: tuple[int, ...], labels: list[Any] | None) -> Any:
        self.whole.places_in(name, outer, labels)
        return slice(self.first_series, self.first_series + self.series_count)

    def series_column(self, series: Counts) -> Any:
        return series + self.first_series

    def time_column(self, series: Counts, positions: Counts) -> Any:
        return super().time_column(series, np.where(positions < 0, -1, positions + self.first_row))


def block_source(block: Any, whole: Form, first_row: int, first_series: int) -> Source:
    return Source(block, None, BlockForm(block.shape, whole, first_row, first_series))
