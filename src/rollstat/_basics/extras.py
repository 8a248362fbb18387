"""Optional packages: recognising their objects without an import, and naming what is missing."""

import importlib
from types import ModuleType

_LIBRARIES = ("pandas", "polars", "pyarrow", "xarray", "dask", "dask_expr")


def library_of(value: object) -> str | None:
    for kind in type(value).__mro__:
        package = kind.__module__.partition(".")[0]
        if package in _LIBRARIES:
            return package.removesuffix("_expr")
    return None


def require(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module}, which the '{extra}' extra provides: "
            f"pip install 'rollstat[{extra}]'"
        ) from error
