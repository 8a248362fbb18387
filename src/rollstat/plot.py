"""Pictures of rolling results and scans. Needs the ``plot`` extra."""

from typing import Any

from rollstat._results import plots
from rollstat._results.result import RollingResult

__all__ = ["rolling", "scan"]


def rolling(
    result: RollingResult, alpha: float = 0.05, *, series: Any = None, ax: Any = None
) -> Any:
    """Draw the statistic over time, with critical lines and the rejected stretches shaded.

    Parameters
    ----------
    result
        From a function of `rollstat.rolling`.
    alpha
        The level at each window, best taken from `rollstat.alarm_level`.
    series
        A label, or a list of up to 12; by default all. Each gets a panel.
    ax
        Your own Axes, one for each panel.

    Returns
    -------
    Axes
        From matplotlib; a list of them for several panels.

    Examples
    --------
    >>> ax = rs.plot.rolling(rs.rolling.ttest([1, 3, 2, 5, 4], window=3))
    >>> ax.get_title("left")
    'ttest, window 3'
    """
    if not isinstance(result, RollingResult):
        raise TypeError(f"result must come from rollstat.rolling; got {type(result).__name__}")
    return plots.rolling(result, alpha, series, ax)


def scan(table: Any, top: int = 15, *, ax: Any = None) -> Any:
    """Rank the series of a scan by adjusted p-value. Each bar says which way its statistic lies.

    Parameters
    ----------
    table
        From `rollstat.scan`.
    top
        How many series to show for each test.
    ax
        Your own Axes, one for each test.

    Returns
    -------
    Axes
        From matplotlib; a list of them for several panels.

    Examples
    --------
    >>> ax = rs.plot.scan(rs.scan([[1, 1], [2, -1], [3, 2], [2, -3]], "ttest"))
    >>> ax.get_title("left")
    'ttest: 1 of 2 rejected'
    """
    return plots.scan(table, top, ax)
