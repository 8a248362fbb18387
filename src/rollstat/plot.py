"""Pictures of rolling results, scans and changes. Needs the ``plot`` extra."""

from typing import Any

from rollstat._basics.durations import Duration
from rollstat._basics.extras import library_of
from rollstat._basics.options import Duplicates
from rollstat._calls import kernel_data
from rollstat._inputs.series import ONE
from rollstat._results import plots
from rollstat._results.result import RollingResult
from rollstat._tables import unpacking
from rollstat._tables.grouping import keywords

__all__ = ["changes", "rolling", "scan"]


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


def changes(
    table: Any,
    data: Any,
    *,
    series: Any = None,
    ax: Any = None,
    axis: int | str = 0,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> Any:
    """Draw the series that changed, with the date of each change and the levels on either side.

    The later level is dotted after ``until``. Other kinds of change get a labelled line, and far
    spikes run off the panel.

    Parameters
    ----------
    table
        From `rollstat.changes`.
    data, axis, by, value, order_by, duplicates, times
        As they were given to it.
    series
        A label, or a list of up to 12. By default they are the 12 with the least p-values, or the
        first 12 if none changed.
    ax
        Your own Axes, one for each panel.

    Returns
    -------
    Axes
        From matplotlib; a list of them for several panels.

    Examples
    --------
    >>> x = np.random.default_rng(1).standard_normal(1000) + 3 * (np.arange(1000) >= 800)
    >>> rs.plot.changes(rs.changes(x, window=10), x).get_title("left")
    '1 change'
    """
    keys = keywords.checked(by, value, order_by, duplicates)
    data = data.compute() if library_of(data) == "dask" else data
    source = unpacking.unpack(data, None, axis, keys, "data")
    if times is not None:
        unpacking.clock_of(source, data, keys, Duration(1), times)
    values = kernel_data.of_source(ONE, source).to_array()
    return plots.changes(table, source.form, values, series, ax)
