"""Testing many series at once, with control of false discoveries."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import checks
from rollstat._basics.arrays import Floats, as_floats
from rollstat._basics.extras import library_of
from rollstat._basics.options import Duplicates, Window
from rollstat._screening import adjusting, arranging, labelling, measuring, pairing, request
from rollstat._tables import lazy_data, unpacking
from rollstat._tables.forms import Source, warn
from rollstat._tables.grouping import keywords
from rollstat._tables.times import by_duration

__all__ = ["adjust", "scan"]

_Method: TypeAlias = Literal["bh", "by", "holm", "bonferroni"]
_Labelled = TypeVar("_Labelled")


@overload
def adjust(
    pvalues: NDArray[Any] | Sequence[Any], method: _Method = "bh", axis: int | None = 0
) -> Floats: ...
@overload
def adjust(pvalues: _Labelled, method: _Method = "bh", axis: int | str | None = 0) -> _Labelled: ...
def adjust(pvalues: Any, method: _Method = "bh", axis: int | str | None = 0) -> Any:
    """Adjust p-values for the number of tests.

    Use it whenever you test many series and report those that pass. The result is only as good as
    the far tails of the p-values, so prefer exact or finite ones in short samples. It does not
    serve for the windows of one series; `rollstat.alarm_level` does.

    Parameters
    ----------
    pvalues
        An array-like, a table or a polars expression. NaN stays, and is not counted.
    method
        "bh" (Benjamini-Hochberg) and "by" (Benjamini-Yekutieli) control the false-discovery rate;
        "holm" and "bonferroni", the chance of any false rejection.
    axis
        Along which the tests are one family, or None for all of them. A polars or Arrow table of
        one row is adjusted along that row.

    Returns
    -------
    array or table
        Like ``pvalues``.

    See Also
    --------
    rollstat.scan : Tests many series and adjusts in one call.

    Notes
    -----
    With ``m`` p-values, and ``p[i]`` the ``i``-th smallest, the adjusted one is at most 1, and
    otherwise::

        "bh"          min(m / j * p[j], j >= i)
        "by"          that, times 1 + 1/2 + ... + 1/m
        "holm"        max((m - j + 1) * p[j], j <= i)
        "bonferroni"  m * p[i]

    "bh" [1]_ assumes independent or positively related tests. The others [2]_ [3]_ assume nothing.

    References
    ----------
    .. [1] Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical
       and powerful approach to multiple testing. Journal of the Royal Statistical Society B 57(1),
       289-300.
    .. [2] Benjamini, Y. and Yekutieli, D. (2001). The control of the false discovery rate in
       multiple testing under dependency. Annals of Statistics 29(4), 1165-1188.
    .. [3] Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian
       Journal of Statistics 6(2), 65-70.

    Examples
    --------
    >>> rs.adjust([0.01, 0.04, np.nan, 0.03])
    array([0.03, 0.04,  nan, 0.04])
    """
    checks.choice("method", method, adjusting.METHODS)
    along = unpacking.family_axis(pvalues, axis)
    if deferred := lazy_data.find(pvalues, None, along):
        return deferred.transformed(partial(adjust, method=method), axis is not None)
    source = unpacking.unpack(pvalues, None, along, None, "pvalues")
    p = np.moveaxis(as_floats("pvalues", source.x), source.form.axis, -1)
    outside = (p < 0) | (p > 1)
    if outside.any():
        raise ValueError(f"pvalues must be from 0 to 1, or NaN; got {p[outside][0]}")
    families = p.reshape(-1 if p.size else 0, p.size if axis is None else p.shape[-1])
    return source.form.per_window(adjusting.adjust_rows(families, method).ravel())


def scan(
    data: Any,
    tests: Iterable[str] | Mapping[str, Mapping[str, Any] | None] = request.DEFAULT_TESTS,
    window: Window = None,
    min_periods: int | None = None,
    adjust: _Method | None = "bh",
    alpha: float = 0.05,
    workers: int | None = None,
    *,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    details: bool = False,
    pairs: bool | Literal["both"] = False,
    times: Any = None,
) -> Any:
    """Test the latest window of every series, and adjust for their number.

    Use it to find which of many series, or pairs of them, stand out now. Each test keeps its own
    assumptions, so give ``{"ttest": {"robust": True}}`` and the like for real data. By default one
    gap in the window leaves a series without a result, unless you lower ``min_periods``.

    Parameters
    ----------
    data
        An array or table with a series in each column; a long table; a Dask array or DataFrame; or
        a Parquet data set's path.
    tests
        Names, or a dict from names to their options. Among those, ``y`` is a second series with a
        value for each row, and a two-sample test needs its ``reference``.
    window
        So many latest rows, a duration back from the latest time in the whole table, or None for
        all.
    min_periods
        The fewest non-missing values that give a result: by default the window, or 1 if that is not
        a number.
    adjust
        The method of `rollstat.adjust`, applied across series within each test; or None.
    alpha
        The level for ``reject``, after adjusting.
    workers
        The most threads to use.
    by, value, order_by, duplicates, times
        These describe a table and its times, as in `rollstat.rolling.ttest`.
    details
        Whether to add each test's details, and the first and last time tested.
    pairs
        Whether to test every pair of series once, by default with ``pearson`` and ``spearman``.
        "both" tests each in both orders, as matters to ``engle_granger``, and adjusts over all.

    Returns
    -------
    table
        Of the data's kind, with a row for each series and test: ``series``, for pairs ``against``,
        ``test``, ``n``, ``statistic``, ``pvalue``, ``pvalue_adjusted`` and ``reject``.

    See Also
    --------
    rollstat.adjust : Describes the adjustments.
    rollstat.changes : Finds when each series changed.
    rollstat.plot.scan : Draws the result.

    Examples
    --------
    >>> found = rs.scan([[1, 1], [2, -1], [3, 2], [2, -3]], tests=["ttest"])
    >>> found["series"], found["reject"]
    (array([0, 1]), array([ True, False]))
    """
    if not (isinstance(pairs, str) and pairs == "both"):
        pairs = checks.flag("pairs", pairs)
    tests = request.DEFAULT_PAIR_TESTS if pairs and tests is request.DEFAULT_TESTS else tests
    named = keywords.checked(by, value, order_by, duplicates)
    is_spread = isinstance(data, str | os.PathLike) or library_of(data) == "dask"
    known = None if is_spread else data
    asked, against = request.checked(
        tests, window, min_periods, workers, details, pairs, known, named
    )
    if adjust is not None:
        checks.choice("adjust", adjust, adjusting.METHODS)
    alpha = checks.between("alpha", alpha, 0, 1)
    if times is not None and (named or not asked.durations):
        raise TypeError(
            "times must be left out, unless the window is a duration and no keyword names a "
            "column; got some"
        )

    if is_spread:
        from rollstat._tables.dask import spread_scans

        for plan in () if hasattr(data, "numblocks") else asked.references.values():
            if (baseline := plan.inputs.baseline) and baseline.outer and baseline.labels is None:
                raise keywords.needs_names("reference")
        # Dask has threads of its own.
        measure = partial(_columns, asked._replace(workers=asked.workers or 1))
        columns, form = spread_scans.scan(
            measure, data, named, against, asked.fetched, bool(pairs), times
        )
    else:
        source = unpacking.unpack(data, None, 0, named, "data", asked.fetched)
        unpacking.check_scan_dimensions(source.x.ndim)
        form, rows = source.form, len(data if named else source.x)
        if not asked.durations:
            warn(form.backwards())
        elif not named:
            clock = unpacking.clock_of(source, data, None, min(asked.durations), times)
            if asked.duration:
                recent = by_duration.recent_counts(clock, None, asked.duration)
                asked = asked._replace(window=int(recent[0]))
        against = {
            name: form.in_time_order(unpacking.second_series(data, y, rows))
            for name, y in against.items()
        }
        columns = _columns(asked, source, against)
    return labelling.conclude(asked, columns, form, adjust, alpha)


def _columns(
    asked: request.ScanOptions,
    source: Source,
    against: dict[str, Floats],
    share: tuple[int, int] = (0, 1),
) -> dict[str, Any]:
    """The scan's columns of data in memory, or of one part of what Dask holds."""
    samples, form = arranging.arrange(asked, source, against)
    found, series = (
        pairing.measure(asked, samples, share) if asked.pairs else measuring.measure(asked, samples)
    )
    return labelling.columns_of(asked, found, form, samples.starts, series)
