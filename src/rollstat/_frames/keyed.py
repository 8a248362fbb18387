"""Tables whose own columns say which series a row belongs to, and when."""

from collections.abc import Sequence
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from rollstat import _checks, _inputs
from rollstat._arrays import Counts, as_floats
from rollstat._forms import Keys, Source
from rollstat._frames.columns import Frame, WideForm


def labels_in(frame: Frame, argument: str, given: Any) -> list[Any]:
    if given is None:
        return []
    labels = list(given) if isinstance(given, list | tuple) and not frame.has(given) else [given]
    for label in labels or [given]:
        if not (np.isscalar(label) or isinstance(label, tuple)) or not frame.has(label):
            raise ValueError(
                f"{argument} must name one of the columns {_checks.shown(list(frame.labels))}; "
                f"got {_checks.shown(label)}"
            )
    return labels


def _key_column(frame: Frame, argument: str, label: Any) -> "nw.Series[Any]":
    column = frame.key(label)
    missing = column.is_null() | column.is_nan() if column.dtype.is_float() else column.is_null()
    if missing.any():
        raise ValueError(
            f"{argument} column {label!r} must have a value in every row; got a missing one at "
            f"position {missing.arg_true()[0]}"
        )
    # Other spellings of dates do not sort into the order of time.
    is_text_time = argument == "order_by" and column.dtype == nw.String and len(column)
    if is_text_time and not (iso := column.str.contains(r"^\d{4}-\d\d")).all():
        raise TypeError(
            f"order_by column {label!r} must hold dates, times, numbers or ISO dates; got the "
            f"text {column.filter(~iso)[0]!r}. Parse it first"
        )
    return column


class Arrangement:
    """The order that puts each series together and in time, and where each one starts."""

    def __init__(self, frame: Frame, by: list[Any], order_by: list[Any]) -> None:
        rows = frame.shape[0]
        self.order: NDArray[np.intp] = np.arange(rows)
        self.keys = [_key_column(frame, "by", label) for label in by]
        self.time = _key_column(frame, "order_by", order_by[0]) if order_by else None
        sort_keys = self.keys if self.time is None else [*self.keys, self.time]
        if sort_keys:
            named = {f"key{i}": column for i, column in enumerate(sort_keys)}
            table = nw.from_dict(named, backend=sort_keys[0].implementation).with_row_index("row")
            table = table.sort([*named, "row"])
            self.order = table["row"].to_numpy().astype(np.intp)
            self.keys = [table[name] for name in list(named)[: len(by)]]
            self.time = None if self.time is None else table[list(named)[-1]]

        begins = np.zeros(max(rows - 1, 0), bool)
        for key in self.keys:
            begins |= _changes(key)
        inner = np.flatnonzero(begins) + 1
        self.bounds: Counts = (
            np.concatenate([[0], inner, [rows]]) if rows or not by else np.zeros(1, np.int64)
        )
        if (
            self.time is not None
            and (repeats := np.flatnonzero(~(begins | _changes(self.time)))).size
        ):
            at = int(repeats[0])
            where = f" in series {self.name_at(at)!r}" if by else ""
            raise ValueError(
                f"order_by column {order_by[0]!r} must not repeat a time; got the duplicate "
                f"{self.time[at]}{where}, at positions {self.order[at]} and {self.order[at + 1]} "
                f"({repeats.size} in all)"
            )

    def name_at(self, row: int) -> str:
        return "/".join(str(key[row]) for key in self.keys)

    def names(self) -> "nw.Series[Any] | list[str]":
        """One for each series: its key, or several keys joined by slashes."""
        firsts = [key[self.bounds[:-1]] for key in self.keys]
        if len(firsts) == 1:
            return firsts[0]
        return [
            "/".join(map(str, parts)) for parts in zip(*(f.to_list() for f in firsts), strict=True)
        ]


def _changes(column: "nw.Series[Any]") -> NDArray[np.bool_]:
    if len(column) < 2:
        return np.zeros(0, bool)
    return np.asarray((column[1:] != column[:-1]).to_numpy(), bool)


class KeyedForm(WideForm):
    """Results return to the rows' own order. Only a wide table has more than one value column."""

    __slots__ = ("arrangement", "kept", "labels")

    def __init__(
        self, frame: Frame, arrangement: Arrangement, labels: list[Any], kept: Any, is_wide: bool
    ) -> None:
        super().__init__(frame, 0)
        self.shape = (frame.shape[0], len(labels)) if is_wide else frame.shape[:1]
        self.arrangement, self.labels, self.kept = arrangement, labels, kept

    def in_time_order(self, rows: NDArray[Any]) -> NDArray[Any]:
        return rows[self.arrangement.order]

    def per_window(self, flat: NDArray[Any]) -> Any:
        ordered = flat.reshape(self.shape[::-1])
        values = np.empty_like(ordered)
        values[..., self.arrangement.order] = ordered
        if len(self.shape) == 1:
            return self.frame.by_row(values, self.labels[0])
        return self.frame.by_cell(values.T, self.kept)

    def names(self) -> Sequence[Any]:
        if not self.arrangement.keys:
            return self.labels[: 1 if len(self.shape) == 1 else None]
        names = self.arrangement.names()
        return names if isinstance(names, list) else names.to_list()

    def line(self, series: int) -> tuple[slice, NDArray[Any]]:
        arrangement = self.arrangement
        if len(self.shape) == 2:
            place, rows = super().line(series)[0], slice(None)
        else:
            place = rows = slice(*arrangement.bounds[series : series + 2].tolist())
        if arrangement.time is None:
            return place, self.frame.times()[arrangement.order[rows]]
        times = arrangement.time[rows].to_numpy()
        return place, times.astype("datetime64") if arrangement.time.dtype == nw.String else times

    def table(self, series: NDArray[np.intp], columns: dict[str, NDArray[Any]]) -> Any:
        names = self.arrangement.names() if len(self.arrangement.keys) == 1 else []
        if isinstance(names, list):
            return super().table(series, columns)
        # A column keeps the key's own type. pandas would keep its row labels too.
        named = names[series].to_numpy() if self.frame.library == "pandas" else names[series]
        return self.frame.new_table({"series": named} | columns)


def unpack(frame: Frame, y: Any, keys: Keys) -> Source:
    by, value, order_by = (labels_in(frame, *item) for item in keys._asdict().items())
    if len(order_by) > 1 or len(value) > 2:
        argument, allowed = ("value", "one or two") if len(value) > 2 else ("order_by", "one")
        raise ValueError(
            f"{argument} must name {allowed} of the columns; got {getattr(keys, argument)}"
        )
    is_wide = not (by or value)
    if not value:
        value = [label for label in frame.labels if label not in (*by, *order_by)]
        if by and len(value) != 1:
            raise TypeError(
                f"value must name the column to test, one of {_checks.shown(value)}; got None"
            )

    arrangement = Arrangement(frame, by, order_by)
    form = KeyedForm(frame, arrangement, value, order_by[0] if is_wide else None, is_wide)
    x = frame.values(value)
    if not is_wide:
        if len(value) == 2 and y is not None:
            raise TypeError("y must be left out when value names two columns")
        x, y = x[:, 0], x[:, 1] if len(value) == 2 else y
    if isinstance(y, Frame):
        if not y.is_series:
            raise TypeError(
                "y must be a series or an array when by, value or order_by is given; got a table. "
                "Join it to x and name two columns in value="
            )
        y = y.values()
    if y is not None:
        y = as_floats("y", y)
        _inputs.check_same_shape(x.shape, y.shape)
        y = form.in_time_order(y)
    return Source(form.in_time_order(x), y, form, None if is_wide else arrangement.bounds)
