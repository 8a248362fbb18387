"""The middle stage of a scan: from plain arrays to figures. It knows nothing of tables."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats, as_floats
from rollstat._calls import dispatch, kernel_data
from rollstat._core.engine.threads.threads import Job
from rollstat._inference.outcome import Outcome
from rollstat._inputs.reference import Reference
from rollstat._inputs.series import ONE
from rollstat._plans.plan import Plan
from rollstat._screening.request import ScanOptions, no_second_series

# All the tests run on one batch of series while it is still in the cache.
_BATCH_VALUES = 1 << 18


class Samples(NamedTuple):
    x: NDArray[Any]  # a column for each series, or with `bounds` the series end to end
    seconds: dict[str, Any]  # by test: its y, or its reference
    bounds: Counts | None
    starts: Counts  # how many rows came before these, in each series or in all
    firsts: dict[str, Any]  # by test: its own x, with a cycle taken out


def measure(asked: ScanOptions, samples: Samples) -> tuple[Floats, dict[str, Counts]]:
    """The figures, and the series that each is of."""
    x = samples.x
    if samples.bounds is None:
        job = _Columns(asked, samples)
        job.finish(asked.workers, 4 * x.size * len(asked.plans))
        found = job.found
    else:
        found = _figures(asked, x, samples.seconds, samples.firsts, samples.bounds)
    return found, {"series": np.arange(found.shape[1])}


def batch_size(rows: int) -> int:
    return max(_BATCH_VALUES // max(rows, 1), 1)


def contiguous(batch: NDArray[Any], spare: Floats | None = None) -> Floats:
    """Converted and transposed once, for all the tests. `spare` is an earlier result."""
    data = kernel_data.of_arrays(ONE, batch, None, 0, None)
    flat = data.to_array(None if spare is None else spare.T.reshape(-1))
    return flat.reshape(batch.shape[::-1]).T


def batch_of(x: NDArray[Any], start: int, spare: NDArray[Any] | None) -> NDArray[Any]:
    """The columns from that one on. One that is a batch by itself is not copied."""
    step = batch_size(len(x))
    return contiguous(x[:, start : start + step], spare) if step > 1 else x[:, start : start + 1]


class _Columns(Job):
    """A task is one batch of adjacent columns."""

    def __init__(self, asked: ScanOptions, samples: Samples) -> None:
        self.asked, self.samples = asked._replace(workers=1), samples
        rows, count = samples.x.shape
        self.step = batch_size(rows)
        self.task_count = -(-count // self.step)
        self.found = np.empty((len(asked.figures), count, len(asked.plans)))

    def run(self, first: int, last: int) -> None:
        batch = None
        for start in range(first * self.step, last * self.step, self.step):
            if self.interrupt.cancelled:
                return
            columns = slice(start, start + self.step)
            batch = batch_of(self.samples.x, start, batch)
            seconds, firsts = (
                {
                    name: array[:, columns] if array.ndim > 1 else array
                    for name, array in given.items()
                }
                for given in (self.samples.seconds, self.samples.firsts)
            )
            self.found[:, columns] = _figures(self.asked, batch, seconds, firsts)


def _figures(
    asked: ScanOptions,
    x: Any,
    seconds: dict[str, Any],
    firsts: dict[str, Any],
    bounds: Counts | None = None,
) -> Floats:
    """The figures, indexed by figure, series and test."""
    each = [
        figures_of(asked, plan, x, firsts.get(name, x), seconds.get(name), bounds)
        for name, plan in asked.plans.items()
    ]
    return np.stack(each, axis=-1)


def figures_of(
    asked: ScanOptions, plan: Plan, x: Any, tested: Any, y: Any, bounds: Counts | None
) -> Floats:
    """The figures of one test. `tested` is x, perhaps with a cycle taken out."""
    inputs = plan.inputs
    if isinstance(inputs, Reference):
        plan, y = plan.given(reference=inputs.second_sample(y)), None
    elif inputs.arrays == 2 and y is None:
        raise no_second_series(plan.name)
    data = kernel_data.of_arrays(inputs, tested, y, 0, bounds)
    outcome = dispatch.sample_outcome(plan, data, "omit", asked.workers)
    found = np.full((len(asked.figures), len(outcome.statistic)), np.nan)
    record(asked, outcome, found)
    if asked.details:
        found[-2:] = _ends(x, y, bounds, inputs.subtracts)
    return found


def record(asked: ScanOptions, outcome: Outcome, found: Floats) -> None:
    """Writes a row for each of one test's figures, but for the times."""
    found[0], found[1], found[2] = outcome.n(), outcome.statistic, outcome.pvalue()
    for detail in outcome.plan.details if asked.details else ():
        found[asked.figures.index(detail)] = outcome.detail(detail)
    found[1:, outcome.n() < min(asked.min_periods, 2**62)] = np.nan


def _ends(x: Any, y: Any, bounds: Counts | None, subtracts: bool) -> tuple[Counts, Counts]:
    """The positions of each series' first and last value, or -1."""
    values = as_floats("x", x)
    if y is not None:
        y = as_floats("y", y).reshape(len(y), *[1] * (x.ndim - y.ndim), *y.shape[1:])
        with np.errstate(all="ignore"):
            values = values - y if subtracts else np.maximum(values, y)
    if bounds is None:
        bounds = np.arange(values.shape[1] + 1) * len(values)
    present = np.append(np.flatnonzero(~np.isnan(values.T)), values.size)
    before = np.searchsorted(present, bounds)
    first, last = present[before[:-1]] - bounds[:-1], present[before[1:] - 1] - bounds[:-1]
    is_empty = before[:-1] == before[1:]
    return np.where(is_empty, -1, first), np.where(is_empty, -1, last)
