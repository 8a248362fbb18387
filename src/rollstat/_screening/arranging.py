"""The second samples of a scan's two-sample tests."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats
from rollstat._plans.baselines import Baseline
from rollstat._screening.request import Request
from rollstat._tables.forms import Source


def window_starts(asked: Request, source: Source) -> Counts:
    """In each series of a long table, or in all of a wide one, the rows before the window."""
    lengths = np.array([len(source.x)]) if source.bounds is None else np.diff(source.bounds)
    recent = min(asked.rows or 2**62, 2**62) if source.form.recent is None else source.form.recent
    starts: Counts = np.maximum(lengths - recent, 0)
    return starts


def samples(asked: Request, source: Source, starts: Counts) -> dict[str, NDArray[Any]]:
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


def window_rows(bounds: Counts, starts: Counts) -> tuple[Counts, Counts]:
    """Of series that lie end to end: the rows from each one's start on, and their bounds."""
    lengths = np.diff(bounds) - starts
    return np.arange(lengths.sum()) + np.repeat(np.cumsum(starts), lengths), np.append(
        0, lengths.cumsum()
    )
