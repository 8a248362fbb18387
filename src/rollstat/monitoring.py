"""Which series changed, since when, and by how much."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

from rollstat._basics.durations import Duration
from rollstat._basics.extras import library_of
from rollstat._basics.options import Alternative, Duplicates, Window
from rollstat._changes import request, table
from rollstat._tables import lazy_data, unpacking
from rollstat._tables.forms import warn
from rollstat._tables.grouping import keywords

__all__ = ["changes"]

_Kind = Literal["level", "spread", "missing"]


def changes(
    data: Any,
    *,
    window: Window = None,
    reference: Any = None,
    period: Window = None,
    alpha: float = 0.05,
    horizon: int | None = None,
    min_shift: float | str = 0,
    min_periods: int | None = None,
    watch: _Kind | Sequence[_Kind] = "level",
    mu0: float = 0.0,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    workers: int | None = None,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> Any:
    """Find the changes of level in each series: since when, and by how much.

    Without a ``window`` it searches each whole history, and there is nothing to tune. That suits
    benchmarks, yearly figures and other series of a dozen rows or more. With a ``window`` it finds
    what would have been seen live, and when; that suits busy metrics. An excursion of a row or two
    is a spike, of any size, and is no change.

    Parameters
    ----------
    data
        One series or many, as an array or a table. A Dask collection, or the path of a Parquet
        data set, is searched on Dask's scheduler.
    window
        About the shortest change worth finding, in rows or as a duration.
    reference
        With a window, what shows how a series usually moves: a length, or a fixed baseline. By
        default it is 70 windows.
    period
        The length of a daily or weekly cycle, in rows or as a duration. Whole days follow the local
        clock of times that have a zone.
    alpha
        The chance of any false change in each series; with a window, for each kind that is
        watched, within the horizon.
    horizon
        With a window, a number of rows; by default, all that the series has.
    min_shift
        Smaller changes are left out. It is in the data's units, or a share such as "2%".
    min_periods
        With a window, the fewest values in it that can raise an alarm. By default gaps are closed
        up, and any will do.
    watch
        With a window, one or more of "level"; "spread", for noise that grows, shrinks or stops; and
        "missing", for a series that goes silent or comes back.
    mu0
        Only changes of level whose interval excludes it are kept. Against a fixed baseline, it is
        the offset that is expected.
    alternative
        Which changes of level count: "two-sided", "less" or "greater".
    axis, workers, by, value, order_by, duplicates, times
        See `rollstat.rolling`.

    Returns
    -------
    table
        Of the caller's kind, with a row for each change. ``since`` is its first row, ``previous``
        the last before it, ``noticed`` its alarm, and ``until`` the last row known to be at the
        new level. ``before`` and ``after`` are the levels, ``low`` and ``high`` a 95% interval for
        their ``difference``, and ``relative`` that over ``abs(before)``. ``pvalue`` is not
        adjusted for the search, and ``kind`` says what changed.

    Warns
    -----
    UserWarning
        Where a series, or a long stretch of one, could not be judged.

    See Also
    --------
    rollstat.plot.changes : Draws the result.
    rollstat.shift_test : Tests one stretch that you have chosen.

    Notes
    -----
    Without a window, spikes are clipped, and steps are fitted in ARMA(1, 1) noise by penalised
    likelihood. So a series that wanders or trends is not cut into steps.

    With a window, three contrasts of the running median of five are each judged by their usual
    size in the reference. After a change, none looks back past it. The first five windows or so
    are only learnt from.

    ``alpha`` is not shared among the series, so a thousand quiet ones may give 50 rows.
    ``min_shift`` thins those out.

    Examples
    --------
    >>> x = np.random.default_rng(1).standard_normal(1000)
    >>> x[800:] += 5
    >>> found = rs.changes(x)
    >>> found["since"], found["difference"].round()
    (array([800]), array([5.]))
    >>> rs.changes(x, window=10)["noticed"]
    array([809])
    """
    keys = keywords.checked(by, value, order_by, duplicates)
    is_spread = isinstance(data, str | os.PathLike) or library_of(data) == "dask"
    if lazy_data.is_expression(data):
        raise TypeError("data must be a table or an array; got a polars expression")
    asked = request.checked(
        window=window, reference=reference, period=period, alpha=alpha, horizon=horizon,
        min_shift=min_shift, min_periods=min_periods, watch=watch, mu0=mu0, alternative=alternative,
        workers=workers, labelled=None if keys or is_spread else data, axis=axis,
    )  # fmt: skip
    if is_spread:
        from rollstat._changes import with_dask

        if not with_dask.can_spread(asked, data, axis, times):
            data, is_spread = with_dask.computed(data), False
    if is_spread:
        found, parts = with_dask.find(asked, data, axis, keys, times)
    else:
        source, clock = unpacking.unpack(data, None, axis, keys, "data"), None
        if asked.durations:
            clock = unpacking.clock_of(source, data, keys, min(asked.durations), times)
        elif times is not None:  # which then only label the result
            unpacking.clock_of(source, data, keys, Duration(1), times)
        else:
            warn(source.form.backwards())
        labels = None if times is None else partial(table.listed, times)
        parts = [table.find(asked, source, clock, labels)]
        found = source.form.new_table(parts[0].columns, True)
    for complaint in table.complaints(asked, parts):
        warn(complaint)
    return found
