"""Chooses the face for a table, importing only the library that made it."""

from typing import Any

from rollstat._basics.extras import library_of, require
from rollstat._tables.adapters.table import Table


def wrap(name: str, given: Any) -> Table | None:
    """None for what no DataFrame library made."""
    library = library_of(given)
    if library == "pandas":
        from rollstat._tables.adapters.for_pandas import PandasTable

        return PandasTable(name, given)
    if library == "polars":
        from rollstat._tables.adapters.for_polars import PolarsTable

        return PolarsTable(name, given)
    if library == "pyarrow":
        from rollstat._tables.adapters.for_arrow import ArrowTable

        return ArrowTable(name, given)
    return None


def pandas_table(series: list[Any], columns: dict[str, Any]) -> Any:
    """For results whose data came in no library's table."""
    pandas = require("pandas", "pandas")
    is_numbered = all(isinstance(name, int) for name in series)
    names = pandas.Series(series, dtype=None if is_numbered else object)
    return pandas.DataFrame({"series": names} | columns)
