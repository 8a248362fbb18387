"""polars expressions. Each field tests the whole column, or under `.over()` each group."""

import sys
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

import numpy as np
import polars as pl

from rollstat._basics import checks
from rollstat._basics.durations import Duration
from rollstat._tables.adapters.for_polars import PolarsColumn
from rollstat._tables.forms import Field, Form, warn

_TYPES: dict[Any, Any] = {np.float64: pl.Float64, np.int64: pl.Int64, np.bool_: pl.Boolean}
_ALONE = (
    "an expression cannot adjust p-values across columns or groups. Compute them first, and adjust "
    "the finished table, as in rs.adjust(frame.select(pvalues))"
)


def _is_scalar(given: pl.Expr) -> bool | None:
    """Whether an expression is one value, such as a literal or a mean. None where polars cannot
    say."""
    try:
        return bool(given.meta.is_scalar())
    except (AttributeError, pl.exceptions.PolarsError):  # too old, or it would need the table
        return None


def _evaluate(field: Field, spreads: dict[str, bool], given: Sequence[pl.Series]) -> pl.Series:
    """`spreads` names the arguments, and says of each if one value stands for a whole column."""
    if len(given) > len(spreads):
        raise ValueError(f"x must select one column beside {[*spreads][1]}; got {len(given) - 1}")
    named = dict(zip(spreads, given, strict=True))
    fixed = [
        len(column) for name, column in named.items() if not (spreads[name] and len(column) == 1)
    ]
    for name, column in named.items():
        if spreads[name] and len(column) == 1 and fixed:
            named[name] = column.new_from_index(0, fixed[0])
    x, y = (PolarsColumn(c.name, c).numbers() if c is not None else c for c in map(named.get, "xy"))
    values = np.atleast_1d(field(x, y, 0, named.get("times")))
    return pl.Series(given[0].name, values, nan_to_null=True)


def _evaluate_whole(field: Field, spreads: dict[str, bool], given: Sequence[pl.Series]) -> Any:
    return _evaluate(field, spreads, given).item()


def _alone(function: Any, given: pl.Series) -> Any:
    return function([given])


def _of_family(function: Any, is_computed: bool, is_several: bool, x: Any, *_: Any) -> Any:
    """polars gives a function one column of one group at a time. To give each the whole table
    instead would repeat the tests behind it for every column."""
    if len(x) == 1 and is_computed and is_several:
        raise ValueError(_ALONE)
    warn(_ALONE if len(x) == 1 and (is_computed or is_several) else None)
    return function(x, axis=0)


class Expressions:
    length: int | None = None

    def __init__(self, x: Any, y: Any, axis: Any, has_keys: bool, is_paired: bool) -> None:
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
        self.given: dict[str, pl.Expr] = {"x": x} if y is None else {"x": x, "y": y}
        self.is_paired, self.at = is_paired, None

    def go_by(self, window: Duration, times: Any) -> int:
        if not isinstance(times, pl.Expr):
            raise TypeError(
                "times must be an expression such as pl.col('time'), as x is and the window is a "
                f"duration; got {type(times).__name__}"
            )
        self.given["times"] = times
        return sys.maxsize

    def only_at(self, at: Any, times: Any) -> None:
        if isinstance(at, pl.Expr):
            raise TypeError("at must be in memory; got an expression. Filter the field instead")
        if times is not None:
            self.go_by(Duration(1), times)
        self.at = at

    def backwards(self) -> None:
        return None

    def join_series(self) -> Form:
        return Form((0,), 0)

    def spread(self, field: Field, dtype: Any, window: int | None) -> Any:
        spreads = {
            name: self.is_paired and _is_scalar(column) is not False
            for name, column in self.given.items()
        }
        field = field if self.at is None else partial(field, at=self.at)
        function = partial(_evaluate_whole if window is None else _evaluate, field, spreads)
        kind: dict[str, Any] = {"return_dtype": _TYPES[dtype], "returns_scalar": window is None}
        if len(self.given) == 1:
            return self.given["x"].map_batches(partial(_alone, function), **kind)
        return pl.map_batches([*self.given.values()], function, **kind)

    def transformed(self, function: Any, along_axis: bool) -> Any:
        meta = self.given["x"].meta
        is_computed, is_several = not meta.is_column_selection(), meta.has_multiple_outputs()
        if is_several and not along_axis:
            raise ValueError(_ALONE)
        return self.spread(partial(_of_family, function, is_computed, is_several), np.float64, 1)

    def sparse(self, field: Field, dtype: Any, window: int | None) -> NoReturn:
        self.computed()

    def computed(self) -> NoReturn:
        raise TypeError(
            "a test of expressions holds no data; select its fields, as with "
            "frame.select(**result._asdict())"
        )
