"""Runs the shift test over every series of a table, with lengths that suit the data."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._alarms.dating import Scales, Watched
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration
from rollstat._calls import dispatch, kernel_data
from rollstat._plans.catalogue import Series
from rollstat._plans.options import FEWEST_WINDOWS
from rollstat._plans.plan import Plan
from rollstat._tables.forms import Form, Source

USUAL_WINDOWS = 70  # in a reference


class Table:
    def __init__(self, source: Source, clock: NDArray[Any] | None) -> None:
        """There is a clock where anything is a duration."""
        self.source, self.clock = source, clock

    @property
    def usual_length(self) -> int:
        lengths = np.sort(np.diff(self.source.form.series_bounds()))
        return int(lengths[(len(lengths) - 1) // 2]) if len(lengths) else 0

    @cached_property
    def spacing(self) -> int:
        """The usual nanoseconds from one row to the next. Pauses, such as nights, are ignored."""
        assert self.clock is not None
        steps = np.diff(self.clock) / np.timedelta64(1, "ns")
        repeats, steps = (steps == 0).sum(), np.sort(steps[steps > 0])
        if not len(steps):
            return 1
        usual = steps[steps <= 10 * steps[len(steps) // 2]]
        return max(round(float(usual.sum() / (len(usual) + repeats))), 1)

    def rows_in(self, length: int | Duration | None) -> int:
        if isinstance(length, Duration):
            return max(round(length.nanoseconds / self.spacing), 1)
        return length or 0

    def usual_reference(self, window: int | Duration) -> int | Duration:
        rows, half = self.rows_in(window), self.usual_length // 2
        if half < FEWEST_WINDOWS * rows:
            raise ValueError(
                f"data must span at least 6 windows, of which half serve as the reference; got "
                f"{self.usual_length:,} rows, for a window of {rows:,}. Choose a shorter window"
            )
        if isinstance(window, int):
            return min(USUAL_WINDOWS * window, half)
        windows = min(USUAL_WINDOWS, half // rows)
        return Duration(min(windows * window.nanoseconds, 2**62))

    def scales(self, plan: Plan, window: int | Duration) -> Scales:
        reference = plan.baseline.values.shape[1] if plan.baseline else self.rows_in(plan.reference)
        rows = self.rows_in(window)
        return Scales(rows, max(reference, FEWEST_WINDOWS * rows), self.rows_in(plan.period))


class Watch(NamedTuple):
    """Flat arrays, series after series."""

    form: Form
    flat: Watched
    baselines: Floats | None

    def counts_tested(self) -> Counts:
        """Of the windows that have a result, in each series."""
        found = np.append(0, np.cumsum(~np.isnan(self.flat.pvalue)))
        return np.diff(found[self.form.series_bounds()])

    def alarmed(self, level: float) -> Iterator[tuple[int, Watched]]:
        bounds = self.form.series_bounds()
        alarms = np.flatnonzero(self.flat.pvalue <= level)
        for series in np.unique(np.searchsorted(bounds, alarms, "right") - 1).tolist():
            part = slice(bounds[series], bounds[series + 1])
            own = None if self.baselines is None else self.baselines[series % len(self.baselines)]
            values, tested, statistic, pvalue = (flat[part] for flat in self.flat[:4])
            yield series, Watched(values, tested, statistic, pvalue, own)


def watch(
    table: Table, plan: Plan, window: int | Duration, min_periods: int | None, workers: int | None
) -> Watch:
    source, rows = table.source, table.rows_in(window)
    plan = plan.for_series(source.form)
    data = kernel_data.of_source(Series.ONE, source)
    tested = kernel_data.less_cycle(plan, data, table.clock)
    lengths = None
    if table.clock is not None:
        plan, lengths, rows = kernel_data.timed(plan, window, table.clock, source.bounds)
    minimum = min_periods or math.ceil(table.rows_in(window) / 2)
    outcome = dispatch.rolling_outcome(plan, tested, rows, minimum, False, workers, lengths)
    values = data.to_array()
    reduced = tested.to_array() if plan.period else values
    flat = Watched(values, reduced, outcome.statistic, outcome.pvalue(), None)
    return Watch(source.form, flat, plan.baseline.values if plan.baseline else None)
