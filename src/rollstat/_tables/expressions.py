"""polars expressions. Each field tests the whole column, or under `.over()` each group."""

import sys
from functools import partial
from typing import Any, NoReturn

import numpy as np
import polars as pl

from rollstat._basics import checks
from rollstat._basics.durations import Duration
from rollstat._tables.for_polars import PolarsColumn
from rollstat._tables.forms import Field, Form

_TYPES: dict[Any, Any] = {np.float64: pl.Float64, np.int64: pl.Int64, np.bool_: pl.Boolean}


def _evaluate(field: Field, extras: tuple[str, ...], given: pl.Series) -> pl.Series:
    columns = given.struct.unnest().get_columns() if extras else [given]
    if len(columns) > 1 + len(extras):
        raise ValueError(f"x must select one column beside {extras[0]}; got {len(columns)} in all")
    named = dict(zip(("x", *extras), columns, strict=True))
    x, y = (PolarsColumn(c.name, c).numbers() if c is not None else c for c in map(named.get, "xy"))
    values = np.atleast_1d(field(x, y, 0, named.get("times")))
    return pl.Series(columns[0].name, values, nan_to_null=True)


def _evaluate_whole(field: Field, extras: tuple[str, ...], given: pl.Series) -> Any:
    return _evaluate(field, extras, given).item()


def _of_x(function: Any, x: Any, y: None, axis: int, times: None) -> Any:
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
        self.x: pl.Expr = x
        self.extras: dict[str, pl.Expr] = {} if y is None else {"y": y}

    def go_by(self, window: Duration, times: Any) -> int:
        if not isinstance(times, pl.Expr):
            raise TypeError(
                "times must be an expression such as pl.col('time'), as x is and the window is a "
                f"duration; got {type(times).__name__}"
            )
        self.extras["times"] = times
        return sys.maxsize

    def backwards(self) -> None:
        return None

    def join_series(self) -> Form:
        return Form((0,), 0)

    def spread(self, field: Field, dtype: Any, window: int | None) -> Any:
        function = partial(_evaluate_whole if window is None else _evaluate, field, (*self.extras,))
        others = [own.alias(f"rollstat's {name}") for name, own in self.extras.items()]
        data = pl.struct(self.x, *others) if others else self.x
        return data.map_batches(function, _TYPES[dtype], returns_scalar=window is None)

    def transformed(self, function: Any, along_axis: bool) -> Any:
        return self.spread(partial(_of_x, function), np.float64, 1)

    def sparse(self, field: Field, dtype: Any, window: int | None) -> NoReturn:
        self.computed()

    def computed(self) -> NoReturn:
        raise TypeError(
            "a test of expressions holds no data; select its fields, as with "
            "frame.select(**result._asdict())"
        )
