"""DataArrays. Results are DataArrays too when the axis is given by name."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts
from rollstat._basics.checks import shown
from rollstat._tables import labels
from rollstat._tables.adapters import for_pandas
from rollstat._tables.forms import Form, fall_in


def checked(name: str, given: Any) -> Any:
    if isinstance(given, xr.Variable):
        return xr.DataArray(given)
    if not isinstance(given, xr.DataArray):
        raise TypeError(
            f"{name} must be a DataArray; got {type(given).__name__}. Choose a variable, or use "
            "to_dataarray()"
        )
    return given


class IndexedForm(Form):
    """Results are plain arrays, as they are with an axis given by number."""

    __slots__ = ("dims", "indexes")

    def __init__(self, array: Any, axis: int) -> None:
        super().__init__(array.shape, axis)
        known = checked("x", array).indexes
        self.dims = array.dims
        self.indexes = [known.get(dim, pd.RangeIndex(size)) for dim, size in array.sizes.items()]

    def clock(self) -> NDArray[Any] | None:
        return for_pandas.clock_of(self.indexes[self.axis])

    def backwards(self) -> str | None:
        return fall_in(self.clock(), None, f".sortby({self.dims[self.axis]!r})")


class NamedForm(IndexedForm):
    __slots__ = ("coords", "name")

    def __init__(self, array: Any, axis: int) -> None:
        super().__init__(array, axis)
        self.coords, self.name = array.coords.to_dataset().copy(deep=True), array.name

    def labelled(self, values: Any) -> Any:
        """Values with the data's shape, or with that less the time."""
        dims, coords = self.dims, self.coords
        if values.ndim < len(dims):
            dims = dims[: self.axis] + dims[self.axis + 1 :]
            coords = coords.drop_dims(self.dims[self.axis], errors="ignore")
        found = xr.DataArray(values, coords.coords, dims)
        found.name = self.name  # or it would take a Dask array's
        return found

    def per_window(self, flat: NDArray[Any]) -> Any:
        return self.labelled(super().per_window(flat))

    def per_chosen_row(self, values: Any, rows: Counts) -> Any:
        few = copy.copy(self)
        few.coords = self.coords.isel({self.dims[self.axis]: rows}, missing_dims="ignore")
        return few.labelled(values)

    def per_series(self, flat: NDArray[Any]) -> Any:
        return self.labelled(flat.reshape(self._outer()))

    def _series_index(self) -> Any:
        outer = self.indexes[: self.axis] + self.indexes[self.axis + 1 :]
        if len(outer) == 1:
            return outer[0].to_flat_index()
        if not outer:
            return pd.Index([0 if self.name is None else self.name], tupleize_cols=False)
        combined = pd.MultiIndex.from_product([index.to_flat_index() for index in outer])
        return pd.Index(["/".join(map(str, parts)) for parts in combined])

    def names(self) -> Sequence[Any]:
        return list(self._series_index())

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        place, positions = super().line(series)
        index = self.indexes[self.axis]
        if (clock := self.clock() if self.times is None else self.times) is not None:
            return place, clock
        return place, np.asarray(index) if index.dtype.kind in "iuf" else positions

    def series_column(self, series: Counts) -> Any:
        return for_pandas.taken(self._series_index().array, series)

    def time_column(self, series: Counts, positions: Counts) -> Any:
        if self.times is not None:
            return super().time_column(series, positions)
        return for_pandas.taken(self.indexes[self.axis].to_flat_index().array, positions)

    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        return pd.DataFrame(columns)


def by_name(name: str, x: Any, y: Any, dimension: str) -> tuple[Any, NamedForm]:
    """The form, and `y` with its dimensions made those of `x`."""
    x = checked(name, x)
    if dimension not in x.dims:
        raise ValueError(f"axis must be one of the dimensions {x.dims}; got {shown(dimension)}")
    axis = x.dims.index(dimension)
    if isinstance(y, xr.DataArray):
        if dimension not in y.dims or not set(y.dims) <= set(x.dims):
            raise ValueError(
                f"y must have the dimension {dimension!r}, and none beyond {x.dims}; got {y.dims}"
            )
        if y.ndim > 1:
            others = {dim: size for dim, size in x.sizes.items() if dim not in y.dims}
            y = y.expand_dims(others).transpose(*x.dims)
    labels.check_pair(x, y, axis)
    return y, NamedForm(x, axis)
