"""Pictures of rolling results and scans. Needs the ``plot`` extra."""

from typing import Any

from rollstat._calls import plots
from rollstat._calls.result import RollingResult

__all__ = ["rolling", "scan"]


def rolling(
    result: RollingResult, alpha: float = 0.05, *, series: Any = None, ax: Any = None
) -> Any:
    """Draw the statistic over time, with critical lines and the rejected stretches shaded.

    Each series gets a panel; ``series`` picks one or a list, by label. Returns the matplotlib
    Axes, or a list of them for several panels. ``ax`` supplies your own.
    """
    if not isinstance(result, RollingResult):
        raise TypeError(f"result must come from rollstat.rolling; got {type(result).__name__}")
    return plots.rolling(result, alpha, series, ax)


def scan(table: Any, top: int = 15, *, ax: Any = None) -> Any:
    """Draw the ``top`` series of each test in a scan, ranked by adjusted p-value.

    Each bar says which way its statistic lies.

    Returns the matplotlib Axes, or a list of them for several tests. ``ax`` supplies your own.
    """
    return plots.scan(table, top, ax)
