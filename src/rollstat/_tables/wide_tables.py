"""Tables with a series in each column, taken in the order given."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts
from rollstat._tables.adapters.table import Table
from rollstat._tables.forms import Form, fall_in


class WideForm(Form):
    """Along axis 1, each row is a series."""

    __slots__ = ("frame", "places")

    def __init__(self, frame: Table, axis: int) -> None:
        super().__init__(frame.shape, axis)
        self.frame, self.places = frame, frame.places

    def per_window(self, flat: NDArray[Any]) -> Any:
        if self.frame.is_series:
            return self.frame.by_row(flat, 0)
        return self.frame.by_cell(super().per_window(flat), self.places, self.frame.levels())

    @property
    def keeps_given_order(self) -> bool:
        return not self.axis

    def per_chosen_row(self, values: NDArray[Any], rows: Counts) -> Any:
        if self.frame.is_series:
            return self.frame.taken(rows).by_row(values, 0)
        if self.axis:
            places = [self.places[row] for row in rows.tolist()]
            return self.frame.by_cell(values, places, self.frame.levels())
        return self.frame.taken(rows).by_cell(values, self.places, self.frame.levels())

    def per_series(self, flat: NDArray[Any]) -> Any:
        if self.frame.is_series:
            return flat.item()
        return self.frame.by_row(flat, None) if self.axis else self.frame.by_column(flat)

    def _column_labels(self) -> list[Any]:
        labels = [self.frame.labels[place] for place in self.places]
        return [0] if labels == [None] else labels

    def names(self) -> Sequence[Any]:
        return super().names() if self.axis else self._column_labels()

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        place, positions = super().line(series)
        return place, positions if self.axis or self.times is not None else self._scale(())

    def _scale(self, keys: Sequence[int]) -> NDArray[Any]:
        """Each row's place: the index as times or numbers, or else its position."""
        if (clock := self.frame.clock(keys)) is not None:
            return clock
        index = np.asarray(self.frame.row_labels())
        is_scale = index.ndim == 1 and index.dtype.kind in "iuf"
        return index if is_scale else np.arange(self.frame.rows)

    def _remedy(self, keys: Sequence[int]) -> str:
        level = self.frame.time_level(keys)
        name = None if level is None else self.frame.labels[level]
        others = len(self.frame.levels()) - len(keys) > 1
        given = f"order_by={name!r}" + (" and name the series in by=" if others else "")
        sort = ".sort_by()" if isinstance(self.frame.row_labels(), list) else ".sort_index()"
        return sort + ("" if name is None else f", or give {given} to rolling or scan")

    def clock(self) -> NDArray[Any] | None:
        return self.frame.column_clock() if self.axis else self.frame.clock()

    def backwards(self) -> str | None:
        if self.axis:
            return fall_in(self.frame.column_clock(), None, ".sort_index(axis=1)")
        if self.frame.is_sorted():
            return None
        return fall_in(self.frame.clock(), None, self._remedy(()))

    def _row_column(self, rows: Counts, keys: Sequence[int] = ()) -> Any:
        level = self.frame.time_level(keys)
        if level is not None:
            return self.frame.pick(level, rows)
        return self.frame.listed(np.arange(self.frame.rows), rows)

    def series_column(self, series: Counts) -> Any:
        if self.axis:
            return self._row_column(series)
        return self.frame.listed(self._column_labels(), series)

    def time_column(self, series: Counts, positions: Counts) -> Any:
        if self.times is not None:
            return self.frame.listed(self.times, positions)
        if self.axis:
            return self.frame.listed(self._column_labels(), positions)
        return self._row_column(positions)

    def text_column(self, texts: Sequence[str], choices: Counts) -> Any:
        return self.frame.listed(texts, choices)

    def new_table(self, columns: dict[str, Any], nulls: bool = False) -> Any:
        return self.frame.new_table(columns, nulls)
