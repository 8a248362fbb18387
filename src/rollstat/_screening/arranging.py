"""The first stage of a scan: from a source to the plain arrays that each test takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import limits
from rollstat._basics.arrays import Counts, Floats, as_floats
from rollstat._basics.durations import Duration
from rollstat._calls import kernel_data
from rollstat._inputs import cycles
from rollstat._plans.plan import Plan
from rollstat._screening.measuring import Samples
from rollstat._screening.request import ScanOptions
from rollstat._tables.forms import Form, Source
from rollstat._tables.times import by_duration


def arrange(asked: ScanOptions, source: Source, against: dict[str, Floats]) -> tuple[Samples, Form]:
    """Arrange the data, and return the form that will label the results. `against` follows the
    source's rows."""
    if asked.pairs:
        return _in_pairs(asked, source)
    if source.y is not None:
        for plan in asked.plans.values():
            plan.inputs.check_second(source.y)
        against = dict.fromkeys(asked.plans, source.y) | against
    x, bounds, starts = source.x, source.bounds, _window_starts(asked, source)
    rows: slice | Counts = slice(None)  # a long table's series are cut to the window already
    if bounds is None:
        x, rows = x[:, np.newaxis] if x.ndim == 1 else x, slice(int(starts[0]), None)
    elif asked.reference_rows:
        rows, bounds = _window_rows(bounds, starts)
    seconds, firsts = {name: y[rows] for name, y in against.items()}, {}
    for name, plan in asked.references.items():
        reduced = source._replace(x=x)
        if plan.inputs.durations:
            window = asked.duration or asked.rows or 1
            kernel_data.check_in_rows(plan, window, _clock(source), source.bounds)
        elif asked.window is None:
            plan.check_window(int(np.diff(source.form.series_bounds()).max(initial=0)))
        if plan.inputs.period:
            values = as_floats("data", x)
            clock = _clock(source) if plan.inputs.durations else None
            reduced = reduced._replace(
                x=cycles.reduced(plan.inputs.period, values, source.bounds, clock)
            )
            firsts[name] = reduced.x[rows]
        seconds[name] = _reference(asked, plan, reduced, starts)
    return Samples(x[rows], seconds, bounds, starts, firsts), source.form


def _in_pairs(asked: ScanOptions, source: Source) -> tuple[Samples, Form]:
    if source.y is not None:
        raise TypeError("value must name one column with pairs=True; got two")
    limits.check_pairs(source.form.series_count)
    if source.bounds is not None:
        from rollstat._tables.grouping.keyed_tables import side_by_side

        source = side_by_side(source, asked.rows)
    x = source.x[:, np.newaxis] if source.x.ndim == 1 else source.x
    start = max(len(x) - (asked.rows or len(x)), 0)
    return Samples(x[start:], {}, None, np.array([start]), {}), source.form


def _window_starts(asked: ScanOptions, source: Source) -> Counts:
    """Count, in each series of a long table, or in all of a wide one, the rows before the
    window."""
    lengths = np.array([len(source.x)]) if source.bounds is None else np.diff(source.bounds)
    recent = min(asked.rows or 2**62, 2**62) if source.form.recent is None else source.form.recent
    starts: Counts = np.maximum(lengths - recent, 0)
    return starts


def _clock(source: Source) -> NDArray[Any]:
    form = source.form
    clock = by_duration.checked(form.clock() if form.times is None else form.times, len(source.x))
    by_duration.window_lengths(clock, source.bounds, Duration(1))  # which checks their order
    return clock


def _reference(asked: ScanOptions, plan: Plan, source: Source, starts: Counts) -> NDArray[Any]:
    """One sample for all series, or a column for each with NaN above a short one."""
    if plan.inputs.baseline:
        return plan.inputs.baseline.of(source.form).as_columns()
    counts = np.where(starts >= plan.inputs.reference_rows, plan.inputs.reference_rows, 0)
    if isinstance(plan.inputs.reference, Duration) and len(source.x):
        edges = np.array([0, len(source.x)]) if source.bounds is None else source.bounds
        window = asked.duration or asked.rows or 1
        spans = by_duration.spans(_clock(source), source.bounds, window, plan.inputs.reference)
        recent_rows, before = (lengths[edges[1:] - 1] for lengths in spans)
        counts = np.where(before > 0, starts - (np.diff(edges) - recent_rows - before), 0).clip(
            0, starts
        )
    if not (count := int(counts.max(initial=0))):
        return np.empty(0)
    if source.bounds is None:
        rows: NDArray[Any] = source.x[starts[0] - count : starts[0]]
        return rows
    back = np.arange(count, 0, -1)[:, np.newaxis]
    found = as_floats("data", source.x[np.maximum(source.bounds[:-1] + starts - back, 0)])
    return np.where(back <= counts, found, np.nan)


def _window_rows(bounds: Counts, starts: Counts) -> tuple[Counts, Counts]:
    """The rows from each start on, in series that lie end to end, and their bounds."""
    lengths = np.diff(bounds) - starts
    return np.arange(lengths.sum()) + np.repeat(np.cumsum(starts), lengths), np.append(
        0, lengths.cumsum()
    )
