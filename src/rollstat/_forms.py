"""Data on its way in, and the way back to the caller's shape for results."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._arrays import Counts


class Form:
    """Gives a flat result, series after series, a plain array's shape. Subclasses add labels."""

    __slots__ = ("axis", "shape")

    def __init__(self, shape: tuple[int, ...], axis: int) -> None:
        self.shape = shape
        self.axis = axis

    def _outer(self) -> tuple[int, ...]:
        return self.shape[: self.axis] + self.shape[self.axis + 1 :]

    def per_window(self, flat: NDArray[Any]) -> Any:
        if len(self.shape) == 1:
            return flat
        return np.moveaxis(flat.reshape(*self._outer(), self.shape[self.axis]), -1, self.axis)

    def per_series(self, flat: NDArray[Any]) -> Any:
        return flat.item() if len(self.shape) == 1 else flat.reshape(self._outer())

    def names(self) -> Sequence[Any] | NDArray[Any]:
        return np.arange(np.prod(self._outer(), dtype=int))

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        """Where one series lies in a flat result, and its times."""
        length = self.shape[self.axis]
        return slice(series * length, (series + 1) * length), np.arange(length)

    def in_time_order(self, rows: NDArray[Any]) -> NDArray[Any]:
        """Puts values given for the caller's rows in the order that the data was given."""
        return rows

    def table(self, series: NDArray[np.intp], columns: dict[str, NDArray[Any]]) -> Any:
        """The caller's kind of table, led by a column that names the given series."""
        columns = {"series": series} | columns
        table = np.empty(len(series), [(name, values.dtype) for name, values in columns.items()])
        for name, values in columns.items():
            table[name] = values
        return table


class Source(NamedTuple):
    """Array-likes of one shape. With `bounds`, they are 1-D and hold series end to end."""

    x: Any
    y: Any
    form: Form
    bounds: Counts | None = None


class Keys(NamedTuple):
    """The columns that give a table its structure."""

    by: Any = None
    value: Any = None
    order_by: Any = None

    def given(self) -> "Keys | None":
        return None if self.by is None and self.value is None and self.order_by is None else self
