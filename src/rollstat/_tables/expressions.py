"""polars expressions. Each field tests the whole column, or under `.over()` each group."""

from functools import partial
from typing import Any

import numpy as np
import polars as pl

from rollstat._basics import checks
from rollstat._tables.for_polars import PolarsColumn
from rollstat._tables.forms import Field

_TYPES: dict[Any, Any] = {np.float64: pl.Float64, np.int64: pl.Int64, np.bool_: pl.Boolean}


def _evaluate(field: Field, is_pair: bool, given: pl.Series) -> pl.Series:
    columns = given.struct.unnest().get_columns() if is_pair else [given]
    if len(columns) > 2:
        raise ValueError(f"x and y must each select one column; got {len(columns)} in all")
    x, *y = (PolarsColumn(column.name, column).numbers() for column in columns)
    values = np.atleast_1d(field(x, y[0] if y else None, 0))
    return pl.Series(columns[0].name, values, nan_to_null=True)


def _evaluate_whole(field: Field, is_pair: bool, given: pl.Series) -> Any:
    return _evaluate(field, is_pair, given).item()


def _of_x(function: Any, x: Any, y: None, axis: int) -> Any:
    return function(x, axis=axis)


class Expressions:
    length: int | None = None

    def __init__(self, x: Any, y: Any, axis: Any, has_keys: bool) -> None:
        for name, given in [("x", x)] if y is None else [("x", x), ("y", y)]:
            if not isinstance(given, pl.Expr):
                raise TypeError(
                    f"{name} must be an expression, as the other series is; got "
                    f"{type(given).__name__}. Options go by keyword, as in window=30"
                )
        if has_keys:
            raise TypeError(
                "by, value and order_by must be left out with expressions; use "
                ".over(key, order_by=time) on the field"
            )
        checks.integer("axis", axis, -1, 0)
        self.x, self.y = x, y

    def backwards(self) -> None:
        return None

    def spread(self, field: Field, dtype: Any, window: int | None) -> Any:
        is_pair = self.y is not None
        function = partial(_evaluate_whole if window is None else _evaluate, field, is_pair)
        data = pl.struct(self.x, self.y.alias("rollstat's y")) if is_pair else self.x
        return data.map_batches(function, _TYPES[dtype], returns_scalar=window is None)

    def transformed(self, function: Any, along_axis: bool) -> Any:
        return self.spread(partial(_of_x, function), np.float64, 1)

    def computed(self) -> tuple[Any, Any, Any]:
        raise TypeError(
            "a test of expressions holds no data; select its fields, as with "
            "frame.select(**result._asdict())"
        )
