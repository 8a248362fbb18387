"""polars tables and series. None of this needs Arrow's own package."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, as_floats
from rollstat._tables.adapters.column import Categories, Column
from rollstat._tables.adapters.table import Table, merged
from rollstat._tables.grouping import placing

_BATCH_ROWS = 1 << 16
_SEEDS = 8


class PolarsColumn(Column):
    native: pl.Series

    def __init__(self, label: Any, native: pl.Series) -> None:
        self.declared = native.dtype
        self.is_extension = hasattr(native.dtype, "ext_storage")
        super().__init__(label, native.ext.storage() if self.is_extension else native)
        self.type = self.native.dtype

    @property
    def type_name(self) -> str:
        return str(self.declared)

    def take(self, rows: Counts) -> Column:
        return PolarsColumn(self.label, self.native.gather(rows))

    def to_list(self) -> list[Any]:
        return self.native.to_list()

    def missing(self) -> NDArray[np.bool_] | None:
        if self.type.is_float():
            return np.asarray(np.isnan(self.native.to_numpy()))
        return self.native.is_null().to_numpy() if self.native.null_count() else None

    def _is_beyond_numpy(self) -> bool:
        return self.type.is_decimal() or "128" in type(self.type).__name__

    def _numbers(self) -> NDArray[Any] | None:
        if self.is_extension:
            return None
        if self._is_beyond_numpy():  # by way of the digits, since a direct cast can be out by a bit
            return self.native.cast(pl.String).cast(pl.Float64).to_numpy()
        if self.type.is_float():
            return self.native.to_numpy()
        if self.type.is_integer() or self.type == pl.Boolean:
            has_gaps = self.native.null_count()
            return (self.native.cast(pl.Float64) if has_gaps else self.native).to_numpy()
        if self.type == pl.Object:
            try:
                return as_floats("it", self.native.to_numpy())
            except (TypeError, ValueError):
                pass
        return None

    def _plain(self) -> NDArray[Any] | None:
        if self.type == pl.Time:
            return self.native.to_physical().to_numpy().view("m8[ns]")
        is_number = self.type.is_numeric() and not self._is_beyond_numpy()
        if is_number or self.type.is_temporal() or self.type == pl.Boolean:
            return self.native.to_numpy()
        return None

    def _categories(self) -> Categories | None:
        if not isinstance(self.type, pl.Enum):
            return None
        codes = self.native.to_physical().cast(pl.Int32).fill_null(-1).to_numpy()
        return Categories(codes, PolarsColumn(self.label, self.type.categories), True)

    def _is_text(self) -> bool:
        return self.type in (pl.String, pl.Categorical)

    def _hashed(self) -> tuple[NDArray[Any], Column]:
        cells = self.native
        if self.type == pl.Object:
            raise TypeError("polars cannot sort objects")
        if self.type == pl.Categorical:
            codes, firsts = placing.encode(cells.to_physical().to_numpy())
            return codes, PolarsColumn(self.label, cells.gather(firsts).cast(pl.String))
        # This takes a third of the time of a cast to categories. Hashes can collide, so we check.
        for seed in range(_SEEDS):
            codes, firsts = placing.encode(cells.hash(seed).to_numpy().view(np.int64))
            distinct, unsigned = cells.gather(firsts), pl.Series(codes.view(np.uint32))
            if all(
                distinct.gather(unsigned.slice(start, _BATCH_ROWS))
                .eq_missing(cells.slice(start, _BATCH_ROWS))
                .all()
                for start in range(0, len(cells), _BATCH_ROWS)
            ):
                return codes, PolarsColumn(self.label, distinct)
        raise TypeError("values with equal hashes differ")

    def _sort_order(self) -> NDArray[Any]:
        return self.native.arg_sort().to_numpy()

    def _changes(self, rows: int) -> Counts:
        differs = self.native[1:rows] != self.native[: rows - 1]
        return differs.arg_true().to_numpy().astype(np.int64)


class PolarsTable(Table):
    def __init__(self, name: str, native: Any) -> None:
        if not isinstance(native, pl.DataFrame | pl.Series):
            advice = "; collect() it first, or pass expressions such as pl.col('x')"
            raise TypeError(
                f"{name} must be a table or a series in memory; got {type(native).__name__}"
                f"{advice if isinstance(native, pl.LazyFrame) else ''}"
            )
        self.is_series = isinstance(native, pl.Series)
        self.table = native.to_frame() if isinstance(native, pl.Series) else native.clone()
        self.rows, self.labels = len(native), self.table.columns
        self.places = range(len(self.labels))

    def column(self, place: int) -> Column:
        return PolarsColumn(self.labels[place], self.table.to_series(place))

    def values(self, places: Sequence[int]) -> NDArray[Any]:
        if len(places) < 2:
            return super().values(places)
        chosen = self.table if len(places) == len(self.labels) else self.table[:, list(places)]
        if set(map(type, chosen.dtypes)) <= {pl.Float64, pl.Float32}:
            return chosen.to_numpy(order="fortran")
        return super().values(places)

    def keep_only(self, rows: Counts) -> None:
        self.table = self.table[pl.Series(rows)]

    def pick(self, place: int, rows: Counts) -> Any:
        return self.table.to_series(place).gather(_positions(rows))

    def pick_decoded(self, place: int, rows: Counts, choices: Counts) -> Any:
        few = self.pick(place, rows)
        return (few.cast(pl.String) if few.dtype == pl.Categorical else few).gather(choices)

    def listed(self, items: Sequence[Any] | NDArray[Any], rows: Counts) -> Any:
        kind = None if isinstance(items, np.ndarray) else pl.String
        if isinstance(items, np.ndarray) and items.dtype.kind in "Mm":
            is_known = items.dtype == "M8[D]" or np.datetime_data(items.dtype)[0] in ("ms", "ns")
            items = items if is_known else items.astype(f"{items.dtype.kind}8[us]")
        return pl.Series(items, dtype=kind).gather(_positions(rows))

    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        return pl.DataFrame(columns, nan_to_null=nulls)

    def by_row(self, values: NDArray[Any], place: int | None) -> Any:
        return pl.Series("" if place is None else self.labels[place], values)

    def by_cell(self, values: NDArray[Any], places: Sequence[int], kept: Sequence[int]) -> Any:
        flat, rows = pl.Series(values.ravel("F")), len(values)
        new = [
            flat.slice(k * rows, rows).alias(self.labels[place]) for k, place in enumerate(places)
        ]
        _, columns = merged(places, new, {k: self.table.to_series(k) for k in kept})
        # Quicker than the constructor, which would also rename a column called "".
        return columns[0].to_frame().hstack(columns[1:]) if columns else pl.DataFrame()


def _positions(rows: Counts) -> pl.Series:
    positions = pl.Series(rows)
    if rows.min(initial=0) >= 0:
        return positions
    return positions.clone().scatter(np.flatnonzero(rows < 0), None)
