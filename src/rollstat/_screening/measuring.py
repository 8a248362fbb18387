"""The middle stage of a scan: from plain arrays to figures. It knows nothing of tables."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats, as_floats
from rollstat._calls import dispatch, kernel_data
from rollstat._core.engine.threads.compiled import Job
from rollstat._plans.catalogue import Series
from rollstat._screening.request import Request, no_second_series

# All the tests run on one batch of series while it is still in the cache.
_BATCH_VALUES = 1 << 18


class Samples(NamedTuple):
    x: NDArray[Any]  # a column for each series, or with `bounds` the series end to end
    seconds: dict[str, Any]  # by test: its y, or its reference
    bounds: Counts | None
    starts: Counts  # how many rows came before these, in each series or in all
    firsts: dict[str, Any]  # by test: its own x, with a cycle taken out


def measure(
    asked: Request, samples: Samples, share: tuple[int, int]
) -> tuple[Floats, dict[str, Counts]]:
    """The figures, and the series that each is of. Of the pairs, it does the kth of n shares."""
    x = samples.x
    if asked.pairs:
        return _measure_pairs(asked, x, share)
    if samples.bounds is None:
        job = _Columns(asked, samples)
        job.finish(asked.workers, 4 * x.size * len(asked.plans))
        found = job.found
    else:
        found = _figures(asked, x, samples.seconds, samples.firsts, samples.bounds)
    return found, {"series": np.arange(found.shape[1])}


def _contiguous(batch: NDArray[Any], spare: Floats | None = None) -> Floats:
    """Converted and transposed once, for all the tests. `spare` is an earlier result."""
    data = kernel_data.of_arrays(Series.ONE, batch, None, 0, None)
    flat = data.to_array(None if spare is None else spare.T.reshape(-1))
    return flat.reshape(batch.shape[::-1]).T


class _Batches(Job):
    """Work on batches of adjacent columns."""

    def __init__(self, asked: Request, x: NDArray[Any], count: int) -> None:
        self.asked, self.x = asked._replace(workers=1), x
        self.step = max(_BATCH_VALUES // max(len(x), 1), 1)
        self.found = np.empty((len(asked.figures), count, len(asked.plans)))

    def batch(self, start: int, spare: Floats | None) -> NDArray[Any]:
        columns = self.x[:, start : start + self.step]
        return _contiguous(columns, spare) if self.step > 1 else columns


class _Columns(_Batches):
    """A task is one batch."""

    def __init__(self, asked: Request, samples: Samples) -> None:
        super().__init__(asked, samples.x, samples.x.shape[1])
        self.samples, self.task_count = samples, -(-self.x.shape[1] // self.step)

    def run(self, first: int, last: int) -> None:
        batch = None
        for start in range(first * self.step, last * self.step, self.step):
            if self.interrupt.cancelled:
                return
            batch = self.batch(start, batch)
            columns = slice(start, start + self.step)
            seconds, firsts = (
                {name: own[:, columns] if own.ndim > 1 else own for name, own in given.items()}
                for given in (self.samples.seconds, self.samples.firsts)
            )
            self.found[:, columns] = _figures(self.asked, batch, seconds, firsts)


class _Pairs(_Batches):
    """A task is one of the `earlier` columns, as x, against the later ones of a batch."""

    def __init__(self, asked: Request, x: NDArray[Any], earlier: range) -> None:
        self.earlier = earlier
        self.offsets = np.append(0, np.cumsum(x.shape[1] - 1 - np.array(earlier, np.int64)))
        super().__init__(asked, x, self.offsets[-1])
        self.task_count = len(earlier) * -(-x.shape[1] // self.step)

    def run(self, first: int, last: int) -> None:
        batch, held = None, None
        for task in range(first, last):
            start, k = task // len(self.earlier) * self.step, task % len(self.earlier)
            column = self.earlier[k]
            later = range(max(start, column + 1), min(start + self.step, self.x.shape[1]))
            if self.interrupt.cancelled or not later:
                continue
            if batch is None or start != held:
                batch, held = self.batch(start, batch), start
            y = batch[:, later.start - start :]
            x = np.broadcast_to(_contiguous(self.x[:, column : column + 1]), y.shape)
            place = self.offsets[k] + later.start - column - 1
            against = dict.fromkeys(self.asked.plans, y)
            self.found[:, place : place + len(later)] = _figures(self.asked, x, against, {})


def _measure_pairs(
    asked: Request, x: NDArray[Any], share: tuple[int, int]
) -> tuple[Floats, dict[str, Counts]]:
    count = x.shape[1]
    # Earlier columns have more partners, so their shares are narrower.
    edges = (count - round(count * (1 - k / share[1]) ** 0.5) for k in (share[0], share[0] + 1))
    job = _Pairs(asked, x, range(*edges))
    job.finish(asked.workers, 8.0 * len(x) * job.found[0].size)
    series = np.repeat(np.array(job.earlier, np.int64), np.diff(job.offsets))
    against = np.arange(len(series)) - np.repeat(job.offsets[1:] - count, np.diff(job.offsets))
    return job.found, {"series": series, "against": against}


def _figures(
    asked: Request,
    x: Any,
    seconds: dict[str, Any],
    firsts: dict[str, Any],
    bounds: Counts | None = None,
) -> Floats:
    """By figure, series and test."""
    names, count = asked.figures, x.shape[1] if bounds is None else len(bounds) - 1
    found = np.full((len(names), count, len(asked.plans)), np.nan)
    for place, (name, plan) in enumerate(asked.plans.items()):
        test, y = plan.test, seconds.get(name)
        if test.two_samples:
            plan, y = plan.against_sample(y), None
        elif test.series is Series.TWO and y is None:
            raise no_second_series(name)
        data = kernel_data.of_arrays(test.series, firsts.get(name, x), y, 0, bounds)
        outcome = dispatch.sample_outcome(plan, data, "omit", asked.workers)
        found[:3, :, place] = outcome.n(), outcome.statistic, outcome.pvalue()
        for detail in test.details if asked.details else ():
            found[names.index(detail), :, place] = outcome.detail(detail)
        found[1:, outcome.n() < min(asked.min_periods, 2**62), place] = np.nan
        if asked.details:
            found[-2:, :, place] = _ends(x, y, bounds, test.series)
    return found


def _ends(x: Any, y: Any, bounds: Counts | None, series: Series) -> tuple[Counts, Counts]:
    """The positions of each series' first and last value, or -1."""
    values = as_floats("x", x)
    if y is not None:
        y = as_floats("y", y).reshape(len(y), *[1] * (x.ndim - y.ndim), *y.shape[1:])
        with np.errstate(all="ignore"):
            values = values - y if series is Series.PAIRED else np.maximum(values, y)
    if bounds is None:
        bounds = np.arange(values.shape[1] + 1) * len(values)
    present = np.append(np.flatnonzero(~np.isnan(values.T)), values.size)
    before = np.searchsorted(present, bounds)
    first, last = present[before[:-1]] - bounds[:-1], present[before[1:] - 1] - bounds[:-1]
    is_empty = before[:-1] == before[1:]
    return np.where(is_empty, -1, first), np.where(is_empty, -1, last)
