"""One face for each library's frames and series: numbers out, labels back on.

narwhals serves all three libraries. pandas has a subclass for what only it has: an index, labels
of any type, and blocks that convert without a copy.
"""

from collections.abc import Sequence
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from rollstat import _checks
from rollstat._arrays import as_floats
from rollstat._extras import library_of
from rollstat._forms import Form


def not_numeric(label: Any, dtype: Any) -> TypeError:
    return TypeError(
        f"column {label!r} must hold real numbers or booleans; got {dtype}. Leave it out, or name "
        "it in by= or order_by="
    )


class Frame:
    """A polars or Arrow table or series. A series is held as a table of one column."""

    def __init__(self, name: str, native: Any) -> None:
        self.library: Any = library_of(native)
        self.kind = type(native).__name__
        if self.library == "pyarrow":
            import pyarrow as pa

            if isinstance(native, pa.Array):
                native, self.kind = pa.chunked_array([native]), "Array"
            elif isinstance(native, pa.RecordBatch):
                native = pa.Table.from_batches([native])
        wrapped = nw.from_native(native, allow_series=True, pass_through=True)
        if not isinstance(wrapped, nw.DataFrame | nw.Series):
            advice = "; collect() it first" if isinstance(wrapped, nw.LazyFrame) else ""
            raise TypeError(
                f"{name} must be a table or a series in memory; got {self.kind}{advice}"
            )
        self.is_series = isinstance(wrapped, nw.Series)
        self.data: Any = wrapped.to_frame() if isinstance(wrapped, nw.Series) else wrapped
        self.labels: Sequence[Any] = self.data.columns

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.data),) if self.is_series else (len(self.data), len(self.labels))

    def has(self, label: Any) -> bool:
        return isinstance(label, str) and label in self.labels

    def key(self, label: Any) -> "nw.Series[Any]":
        """A column that identifies series or gives their order."""
        column: nw.Series[Any] = self.data.get_column(label)
        # Categories are compared as their text, as not every library sorts them.
        return column.cast(nw.String) if column.dtype == nw.Categorical else column

    def values(self, labels: Sequence[Any] | None = None) -> NDArray[Any]:
        """All the values in their own shape, or the given columns as a matrix. Nulls are NaN."""
        table = self.data if labels is None else self.data[:, list(labels)]
        if 0 in table.shape:
            return np.empty(self.shape if labels is None else (self.shape[0], len(labels)))
        recast = []
        for label, dtype in table.schema.items():
            if not (dtype.is_float() or dtype.is_integer()):
                is_empty = table[label].null_count() == len(table)
                if not (is_empty or dtype.is_numeric() or dtype == nw.Boolean):
                    raise not_numeric(label, dtype)
                recast.append(table[label].cast(nw.Float64))
        matrix: NDArray[Any] = (table.with_columns(recast) if recast else table).to_numpy()
        return matrix[:, 0] if self.is_series else matrix

    def times(self) -> NDArray[Any]:
        return np.arange(len(self.data))

    def check_rows_match(self, other: "Frame") -> None:
        """Only pandas has row labels."""

    def check_columns_match(self, other: "Frame") -> None:
        ours, theirs = list(self.labels), list(other.labels)
        if ours != theirs:
            raise ValueError(
                f"y must have the columns of x in the same order, {_checks.shown(ours)}; got "
                f"{_checks.shown(theirs)}. To pair by position, pass it as an array"
            )

    def new_table(self, columns: dict[str, Any]) -> Any:
        table = nw.from_dict(columns, backend=self.library).to_native()
        if self.kind != "RecordBatch":
            return table
        import pyarrow as pa

        return pa.record_batch([column.combine_chunks() for column in table.columns], table.schema)

    def by_row(self, values: NDArray[Any], label: Any) -> Any:
        column = nw.new_series(label or "", values, backend=self.library).to_native()
        return column.combine_chunks() if self.kind in ("Array", "RecordBatch") else column

    def by_column(self, values: NDArray[Any]) -> Any:
        return self.by_cell(values[np.newaxis])

    def by_cell(self, values: NDArray[Any], kept: Any = None) -> Any:
        """Our table with these values, in every column but `kept`."""
        columns = iter(values.T)
        return self.new_table(
            {label: self.data[label] if label == kept else next(columns) for label in self.labels}
        )


class PandasFrame(Frame):
    def __init__(self, name: str, native: Any) -> None:
        import pandas as pd

        if not isinstance(native, pd.DataFrame | pd.Series):
            if not isinstance(native, pd.Index | pd.api.extensions.ExtensionArray):
                raise TypeError(
                    f"{name} must be a DataFrame or a Series; got {type(native).__name__}"
                )
            native = pd.Series(native)
        self.library, self.kind = "pandas", type(native).__name__
        self.is_series = isinstance(native, pd.Series)
        self.data = native.to_frame(native.name) if self.is_series else native
        self.index, self.columns = self.data.index, self.data.columns
        self.labels = [native.name] if self.is_series else self.columns.tolist()

    def has(self, label: Any) -> bool:
        return self.labels.count(label) == 1 or label in self.index.names

    def _column(self, label: Any) -> Any:
        import pandas as pd

        if label in self.labels:
            return self.data.iloc[:, self.labels.index(label)]
        return pd.Series(self.index.get_level_values(label), name=label)

    def key(self, label: Any) -> "nw.Series[Any]":
        column = self._column(label).reset_index(drop=True).rename("key")
        if column.dtype == "category" and not column.cat.ordered and not column.hasnans:
            column = column.astype(column.cat.categories.dtype)
        wrapped: nw.Series[Any] = nw.from_native(column, series_only=True)
        return wrapped

    def values(self, labels: Sequence[Any] | None = None) -> NDArray[Any]:
        table = self.data if labels is None else self.data[list(labels)]
        dtypes = set(table.dtypes)
        if len(dtypes) == 1 and all(isinstance(d, np.dtype) and d.kind in "biuf" for d in dtypes):
            matrix: NDArray[Any] = table.to_numpy()
        else:
            matrix = np.empty(table.shape, order="F")
            for place, (label, column) in enumerate(table.items()):
                matrix[:, place] = _pandas_numbers(label, column)
        return matrix[:, 0] if self.is_series else matrix

    def times(self) -> NDArray[Any]:
        import pandas as pd

        index = self.index.to_timestamp() if isinstance(self.index, pd.PeriodIndex) else self.index
        is_scale = index.dtype.kind in "Miuf" or index.inferred_type in ("date", "datetime")
        return np.asarray(index) if is_scale else super().times()

    def check_rows_match(self, other: Frame) -> None:
        if isinstance(other, PandasFrame) and not self.index.equals(other.index):
            raise ValueError(
                "y must have the index of x; got a different one. Align them first, as with "
                "x.align(y), or pass y as an array to pair by position"
            )

    def by_row(self, values: NDArray[Any], label: Any) -> Any:
        import pandas as pd

        return pd.Series(values, self.index, name=label, copy=True)

    def by_column(self, values: NDArray[Any]) -> Any:
        import pandas as pd

        return pd.Series(values, self.columns, copy=True)

    def by_cell(self, values: NDArray[Any], kept: Any = None) -> Any:
        import pandas as pd

        if kept is None or kept not in self.labels:
            return pd.DataFrame(values, self.index, self.columns, copy=True)
        table = pd.DataFrame(values, self.index, self.columns.drop(kept), copy=True)
        table.insert(self.labels.index(kept), kept, self._column(kept).array)
        return table


def _pandas_numbers(label: Any, column: Any) -> NDArray[np.float64]:
    if column.dtype.kind in "biuf":
        numbers: NDArray[np.float64] = column.to_numpy(np.float64, na_value=np.nan)
        return numbers
    try:
        return as_floats("it", np.where(column.isna(), None, column.to_numpy(object)))
    except TypeError as error:
        raise not_numeric(label, column.dtype) from error


def wrap(name: str, native: Any) -> Frame:
    return (PandasFrame if library_of(native) == "pandas" else Frame)(name, native)


class WideForm(Form):
    """Each column (or, along axis 1, each row) is a series."""

    __slots__ = ("frame",)

    def __init__(self, frame: Frame, axis: int) -> None:
        super().__init__(frame.shape, axis)
        self.frame = frame

    def per_window(self, flat: NDArray[Any]) -> Any:
        if self.frame.is_series:
            return self.frame.by_row(flat, self.frame.labels[0])
        return self.frame.by_cell(super().per_window(flat))

    def per_series(self, flat: NDArray[Any]) -> Any:
        if self.frame.is_series:
            return flat.item()
        return self.frame.by_row(flat, None) if self.axis else self.frame.by_column(flat)

    def names(self) -> Sequence[Any] | NDArray[Any]:
        if self.axis or list(self.frame.labels) == [None]:
            return super().names()
        return self.frame.labels

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        place, positions = super().line(series)
        return place, positions if self.axis else self.frame.times()

    def table(self, series: NDArray[np.intp], columns: dict[str, NDArray[Any]]) -> Any:
        names = self.names()
        return self.frame.new_table({"series": [names[s] for s in series.tolist()]} | columns)
