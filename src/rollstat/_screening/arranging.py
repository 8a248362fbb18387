"""The first stage of a scan: from a source to the plain arrays that each test takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import limits
from rollstat._basics.arrays import Counts, Floats
from rollstat._calls import kernel_data
from rollstat._plans.baselines import Baseline
from rollstat._screening.measuring import Samples
from rollstat._screening.request import Request
from rollstat._tables.forms import Form, Source


def arrange(asked: Request, source: Source, against: dict[str, Floats]) -> tuple[Samples, Form]:
    """Also the form that will label the results. `against` follows the source's rows."""
    if asked.pairs:
        return _in_pairs(asked, source)
    if source.y is not None:
        for plan in asked.plans.values():
            kernel_data.check_pair_given(plan.test.series, source.y)
        against = dict.fromkeys(asked.plans, source.y) | against
    x, bounds, starts = source.x, source.bounds, _window_starts(asked, source)
    rows: slice | Counts = slice(None)  # a long table's series are cut to the window already
    if bounds is None:
        x, rows = x[:, np.newaxis] if x.ndim == 1 else x, slice(int(starts[0]), None)
    elif asked.reference_rows:
        rows, bounds = _window_rows(bounds, starts)
    seconds = {name: y[rows] for name, y in against.items()} | _references(asked, source, starts)
    return Samples(x[rows], seconds, bounds, starts), source.form


def _in_pairs(asked: Request, source: Source) -> tuple[Samples, Form]:
    if source.y is not None:
        raise TypeError("value must name one column with pairs=True; got two")
    limits.check_pairs(source.form.series_count)
    if source.bounds is not None:
        from rollstat._tables.grouping.keyed_tables import side_by_side

        source = side_by_side(source, asked.rows)
    x = source.x[:, np.newaxis] if source.x.ndim == 1 else source.x
    start = max(len(x) - (asked.rows or len(x)), 0)
    return Samples(x[start:], {}, None, np.array([start])), source.form


def _window_starts(asked: Request, source: Source) -> Counts:
    """In each series of a long table, or in all of a wide one, the rows before the window."""
    lengths = np.array([len(source.x)]) if source.bounds is None else np.diff(source.bounds)
    recent = min(asked.rows or 2**62, 2**62) if source.form.recent is None else source.form.recent
    starts: Counts = np.maximum(lengths - recent, 0)
    return starts


def _references(asked: Request, source: Source, starts: Counts) -> dict[str, NDArray[Any]]:
    """For each test, one sample for all series or a column for each."""
    return {
        name: given.of(source.form).as_columns()
        if isinstance(given, Baseline)
        else _rows_before(source, starts, given)
        for name, given in asked.references.items()
    }


def _rows_before(source: Source, starts: Counts, count: int) -> NDArray[Any]:
    if count > int(starts.max(initial=0)):
        return np.empty(0)
    if source.bounds is None:
        rows: NDArray[Any] = source.x[starts[0] - count : starts[0]]
        return rows
    found: Floats = np.full((count, len(starts)), np.nan)
    passed = starts >= count
    found[:, passed] = source.x[
        (source.bounds[:-1] + starts)[passed] - np.arange(count, 0, -1)[:, None]
    ]
    return found


def _window_rows(bounds: Counts, starts: Counts) -> tuple[Counts, Counts]:
    """Of series that lie end to end: the rows from each one's start on, and their bounds."""
    lengths = np.diff(bounds) - starts
    return np.arange(lengths.sum()) + np.repeat(np.cumsum(starts), lengths), np.append(
        0, lengths.cumsum()
    )
