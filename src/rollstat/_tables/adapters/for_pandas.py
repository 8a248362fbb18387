"""pandas frames and series, with what only they have: an index, and labels of any type."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, as_floats
from rollstat._tables.adapters.column import Categories, Column
from rollstat._tables.adapters.table import Table
from rollstat._tables.grouping import placing
from rollstat._tables.times import parsing

_TIME_TYPES = ("datetime64", "datetime", "date", "timedelta64", "timedelta", "time", "period")
_COPIES_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3


def column_of(label: Any, cells: Any) -> Column:
    """`cells` is a Series or an Index."""
    if isinstance(cells.array, pd.arrays.ArrowExtensionArray):
        from rollstat._tables.adapters.for_arrow import ArrowColumn

        return ArrowColumn(label, cells.array.__arrow_array__())
    if isinstance(cells.dtype, pd.SparseDtype):
        cells = pd.Series(np.asarray(cells))
    return PandasColumn(label, cells)


class PandasColumn(Column):
    @property
    def type_name(self) -> str:
        return str(self.native.dtype)

    def take(self, rows: Counts) -> Column:
        return PandasColumn(self.label, self.native.take(rows))

    def to_list(self) -> list[Any]:
        values: list[Any] = self.native.tolist()
        return values

    def missing(self) -> NDArray[np.bool_] | None:
        if self.native.dtype.kind == "f":  # a nullable column can hold NaN beside its nulls
            return np.asarray(np.isnan(self.native.to_numpy(np.float64, na_value=np.nan)))
        return np.asarray(self.native.isna())

    def _numbers(self) -> NDArray[Any] | None:
        cells, kind = self.native, self.native.dtype
        if kind.kind in "biuf":
            if isinstance(kind, np.dtype):
                return np.asarray(cells)
            return np.asarray(cells.to_numpy(np.float64, na_value=np.nan))
        if kind != np.dtype(object):
            return None
        try:
            return as_floats(f"column {self.label!r}", np.where(cells.isna(), None, cells))
        except TypeError:
            return None

    def _plain(self) -> NDArray[Any] | None:
        cells, kind = self.native.array, self.native.dtype
        if isinstance(kind, pd.DatetimeTZDtype):
            return np.asarray(cells.tz_convert(None))
        if isinstance(kind, pd.PeriodDtype):
            try:
                return np.asarray(cells.to_timestamp())
            except (OverflowError, ValueError):  # years that a timestamp cannot hold
                return np.asarray(cells.asi8)
        if kind.kind not in "biufMm" or kind == np.longdouble != np.float64:
            return None
        return np.asarray(cells, kind if isinstance(kind, np.dtype) else kind.numpy_dtype)

    def _categories(self) -> Categories | None:
        if not isinstance(self.native.dtype, pd.CategoricalDtype):
            return None
        cells = self.native.array
        values = column_of(self.label, cells.categories.to_flat_index())
        return Categories(cells.codes, values, cells.ordered)

    def _is_text(self) -> bool:
        return bool(pd.api.types.infer_dtype(self.native) == "string")

    def _hashed(self) -> tuple[NDArray[Any], Column]:
        codes, distinct = placing.encode_objects(np.asarray(self.native.array, object))
        return codes, PandasColumn(self.label, pd.Series(distinct, dtype=object))

    def _sort_order(self) -> NDArray[Any]:
        values = self.to_list()
        try:
            order = sorted(range(len(values)), key=values.__getitem__)
        except TypeError:  # such as numbers among text
            order = sorted(range(len(values)), key=lambda k: repr(values[k]))
        return np.array(order, np.int64)

    def _changes(self, rows: int) -> Counts:
        cells = np.asarray(self.native.array[:rows], object)
        return np.flatnonzero(cells[1:] != cells[:-1])

    def _times(self) -> NDArray[Any]:
        if self.native.dtype == object and pd.api.types.infer_dtype(self.native) == "period":
            return PandasColumn(self.label, pd.PeriodIndex(self.native))._times()
        return super()._times()


def _holds_times(index: Any) -> bool:
    if isinstance(index.dtype, pd.CategoricalDtype):
        return _holds_times(index.categories)
    if index.dtype.kind in "Mm" or index.inferred_type in _TIME_TYPES:
        return True
    return len(index) > 0 and isinstance(index[0], str) and parsing.looks_like_date(index[0])


def clock_of(index: Any) -> NDArray[Any] | None:
    """An index as datetime64 or timedelta64, with NaT for gaps, if it holds times."""
    if isinstance(index, pd.MultiIndex) or not _holds_times(index):
        return None
    try:
        found = column_of(index.name, index.dropna()).moments()
    except TypeError:
        return None
    if found.dtype.kind not in "Mm":
        return None
    if not index.hasnans:
        return found
    clock = np.full(len(index), "NaT", found.dtype)
    clock[index.notna()] = found
    return clock


class PandasTable(Table):
    def __init__(self, name: str, native: Any) -> None:
        if not isinstance(native, pd.DataFrame | pd.Series):
            if not isinstance(native, pd.Index | pd.api.extensions.ExtensionArray):
                raise TypeError(
                    f"{name} must be a DataFrame or a Series; got {type(native).__name__}"
                )
            native = pd.Series(native)
        self.is_series = isinstance(native, pd.Series)
        # Results are labelled later, by when the caller may have changed the original.
        self.data = native.copy(deep=False)
        self.index, self.rows = self.data.index, len(native)
        column_labels = [native.name] if self.is_series else native.columns.tolist()
        self.labels, self.places = [*column_labels, *self.index.names], range(len(column_labels))

    def find(self, label: Any) -> list[int]:
        found = super().find(label)
        matches = [place for place in found if place in self.places]
        if not (matches or self.is_series) and self.data.columns.nlevels > 1:
            start = label if isinstance(label, tuple) else (label,)
            matches = [k for k in self.places if self.labels[k][: len(start)] == start]
        return matches or found

    def _cells(self, place: int) -> Any:
        if place not in self.places:
            return self.index.get_level_values(place - len(self.places))
        return self.data if self.is_series else self.data.iloc[:, place]

    def column(self, place: int) -> Column:
        level = place - len(self.places)
        if level >= 0 and isinstance(self.index, pd.MultiIndex):  # its codes save hashing
            values = self.index.levels[level]
            if not (isinstance(values.dtype, pd.CategoricalDtype) or values.hasnans):
                cells = pd.Categorical.from_codes(self.index.codes[level], values)
                return PandasColumn(self.labels[place], pd.Series(cells))
        return column_of(self.labels[place], self._cells(place))

    def values(self, places: Sequence[int]) -> NDArray[Any]:
        if len(places) > 1:
            chosen = self.data if places == self.places else self.data.iloc[:, list(places)]
            kind, *others = set(chosen.dtypes)
            if not others and isinstance(kind, np.dtype) and kind.kind in "biuf":
                return np.asarray(chosen.to_numpy())
        return super().values(places)

    def keep(self, places: Sequence[int]) -> None:
        for place in () if _COPIES_ON_WRITE or self.is_series else places:
            if place in self.places:
                self.data.isetitem(place, self._cells(place).array.copy())

    def row_labels(self) -> Any:
        return self.index

    def column_labels(self) -> Any:
        return self.data.columns

    def is_sorted(self) -> bool:
        return bool(self.index.nlevels == 1 and self.index.is_monotonic_increasing)

    def column_clock(self) -> NDArray[Any] | None:
        return clock_of(self.data.columns)

    def time_level(self, keys: Sequence[int] = ()) -> int | None:
        levels = self.index.levels if isinstance(self.index, pd.MultiIndex) else [self.index]
        free = {k: level for k, level in enumerate(levels, len(self.places)) if k not in keys}
        timed = [place for place, level in free.items() if _holds_times(level)]
        return timed[0] if timed else next(iter(free)) if len(free) == 1 else None

    def clock(self, keys: Sequence[int] = ()) -> NDArray[Any] | None:
        place = self.time_level(keys)
        return None if place is None else clock_of(self._cells(place))

    def keep_only(self, rows: Counts) -> None:
        self.data, self.index = self.data.iloc[rows], self.index[rows]

    def pick(self, place: int, rows: Counts) -> Any:
        return taken(self._cells(place).array, rows)

    def pick_decoded(self, place: int, rows: Counts, choices: Counts) -> Any:
        few = self.pick(place, rows)
        if isinstance(few.dtype, pd.ArrowDtype):
            from rollstat._tables.adapters import for_arrow

            few = for_arrow.decoded(few.array.__arrow_array__()).to_pandas()
        return taken(pd.Series(few.to_numpy()).array, choices)

    def listed(self, items: Sequence[Any] | NDArray[Any], rows: Counts) -> Any:
        return taken(pd.Series(items).array, rows)

    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        return pd.DataFrame(columns)

    def by_row(self, values: NDArray[Any], place: int | None) -> Any:
        name = None if place is None else self.labels[place]
        return pd.Series(values, self.index, name=name, copy=not values.flags.writeable)

    def by_column(self, values: NDArray[Any]) -> Any:
        return pd.Series(values, self.data.columns, copy=True)

    def by_cell(self, values: NDArray[Any], places: Sequence[int], kept: Sequence[int]) -> Any:
        columns = self.data.columns
        table = pd.DataFrame(values, self.index, copy=not values.flags.writeable)
        order = sorted({*places, *(place for place in kept if place in self.places)})
        for place in sorted(set(order) - set(places)):
            table.insert(order.index(place), -1 - place, self._cells(place).array)
        table.columns = columns if len(order) == len(columns) else columns[order]
        return table


def taken(cells: Any, rows: Counts) -> Any:
    """A Series from a pandas array, with a null for row -1."""
    if isinstance(cells.dtype, pd.ArrowDtype):  # pandas cannot take from every Arrow type
        from rollstat._tables.adapters import for_arrow

        return pd.Series(type(cells)(for_arrow.take(cells.__arrow_array__(), rows)))
    has_gaps = bool(rows.min(initial=0) < 0)
    if has_gaps and isinstance(cells, pd.arrays.NumpyExtensionArray) and cells.dtype.kind in "iu":
        cells = pd.array(np.asarray(cells))  # as floats, nanosecond counts would lose digits
    return pd.Series(cells.take(rows, allow_fill=has_gaps))
