"""Chooses the face for a table, importing only the library that made it."""

from typing import Any

from rollstat._basics.extras import library_of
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
