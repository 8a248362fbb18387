"""Inputs whose results are lazy too: Dask arrays, DataArrays of them, and polars expressions."""

from collections.abc import Callable
from typing import Any, Protocol

from rollstat._basics.arrays import Counts
from rollstat._basics.durations import Duration
from rollstat._basics.extras import library_of
from rollstat._tables.forms import Field, Form


class Lazy(Protocol):
    length: int | None  # of each series, if known

    def backwards(self) -> str | None:
        """Whether time runs backwards, as for a `Form`."""

    def go_by(self, window: Duration, times: Any) -> int:
        """Takes the times for such a window, and returns the most rows that one can span."""

    def only_at(self, at: Any, times: Any) -> None:
        """From here on, rolling fields have only those rows."""

    def join_series(self) -> Form:
        """From here on, all the series are tested together. Returns their form."""

    def spread(self, field: Field, dtype: Any, window: int | None) -> Any:
        """The field as a lazy object; for whole samples if `window` is None."""

    def sparse(self, field: Field, dtype: Any, window: int | None) -> tuple[Form, Counts, Any]:
        """Computes a rolling field, and keeps only what is not NaN, with its flat places."""

    def transformed(self, function: Callable[..., Any], along_axis: bool) -> Any:
        """`function(x, axis=...)`, which keeps the shape. The axis is None unless `along_axis`."""

    def computed(self) -> tuple[Any, ...]:
        """x, y, the axis, the times and the chosen rows, in memory."""


def is_expression(given: Any) -> bool:
    return library_of(given) == "polars" and any(k.__name__ == "Expr" for k in type(given).__mro__)


def find(x: Any, y: Any, axis: Any, has_keys: bool = False, is_paired: bool = True) -> Lazy | None:
    if is_expression(x) or is_expression(y):
        from rollstat._tables.adapters.polars_expressions import Expressions

        return Expressions(x, y, axis, has_keys, is_paired)
    if has_keys:
        return None
    is_named = isinstance(axis, str) and library_of(x) == "xarray"
    if "dask" in (library_of(x), library_of(y)) or (
        is_named and any(library_of(getattr(given, "data", None)) == "dask" for given in (x, y))
    ):
        from rollstat._tables.dask.lazy_arrays import Arrays

        return Arrays(x, y, axis)
    return None
