"""The stages of a scan. Measuring can be done piecemeal; adjusting needs the whole universe."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import limits
from rollstat._basics.arrays import Counts, Floats, as_floats
from rollstat._calls import kernel_data
from rollstat._core.engine.threads.tasks import Job
from rollstat._plans.plan import TESTS, Series
from rollstat._screening import adjusting, arranging
from rollstat._screening.request import TIMES, Request, run_test
from rollstat._tables import unpacking
from rollstat._tables.forms import Form, Source

# All the tests run on one batch of series while it is still in the cache.
_BATCH_VALUES = 1 << 18


def measure(
    asked: Request, source: Source, against: dict[str, Floats], share: tuple[int, int] = (0, 1)
) -> dict[str, Any]:
    """The columns of a scan, before adjusting. `against` follows the source's rows.

    Of the pairs, it does the kth of n shares.
    """
    if asked.pairs:
        return _measure_pairs(asked, source, share)
    if source.y is not None:
        for name in asked.tests:
            kernel_data.check_pair_given(TESTS[name].series, source.y)
        against = dict.fromkeys(asked.tests, source.y) | against
    starts = arranging.window_starts(asked, source)
    references = arranging.samples(asked, source, starts)
    if source.bounds is None:
        x, start = _latest(source.x, len(source.x) - int(starts[0]))
        job = _Columns(asked, x, {name: y[start:] for name, y in against.items()} | references)
        job.finish(asked.workers, 4 * x.size * len(asked.tests))
        found = job.found
    else:
        # But for any rows of reference, the series are cut to the window already.
        rows: slice | Counts = slice(None)
        bounds = source.bounds
        if asked.lead:
            rows, bounds = arranging.window_rows(bounds, starts)
        against = {name: y[rows] for name, y in against.items()} | references
        found = _figures(asked, source.x[rows], against, bounds)
    return _columns(asked, found, source.form, starts, {"series": np.arange(found.shape[1])})


def _latest(x: NDArray[Any], window: int | None) -> tuple[NDArray[Any], int]:
    """As a matrix, and the row where that starts."""
    start = max(len(x) - (window or len(x)), 0)
    return (x[start:, np.newaxis] if x.ndim == 1 else x[start:]), start


def _columns(
    asked: Request, found: Floats, form: Form, starts: Counts, labels: dict[str, Counts]
) -> dict[str, Any]:
    tests = list(asked.tests)
    labels = {name: np.repeat(series, len(tests)) for name, series in labels.items()}
    columns = {name: form.series_column(series) for name, series in labels.items()}
    columns["test"] = form.text_column(tests, np.tile(np.arange(len(tests)), found.shape[1]))
    for name, figure in zip(asked.figures, found, strict=True):
        columns[name] = figure.ravel().astype(
            np.int64 if name in ("n", *TIMES) else float, copy=False
        )
        if name in TIMES:
            start = starts[labels["series"]] if len(starts) > 1 else starts
            positions = np.where(columns[name] < 0, -1, columns[name] + start)
            columns[name] = form.time_column(labels["series"], positions)
    return columns


def _contiguous(batch: NDArray[Any], spare: Floats | None = None) -> Floats:
    """Converted and transposed once, for all the tests. `spare` is an earlier result."""
    data = kernel_data.prepare(Series.ONE, batch, None, 0)[0]
    flat = data.to_array(None if spare is None else spare.T.reshape(-1))
    return flat.reshape(batch.shape[::-1]).T


class _Batches(Job):
    """Work on batches of adjacent columns."""

    def __init__(self, asked: Request, x: NDArray[Any], count: int) -> None:
        self.asked, self.x = asked._replace(workers=1), x
        self.step = max(_BATCH_VALUES // max(len(x), 1), 1)
        self.found = np.empty((len(asked.figures), count, len(asked.tests)))

    def batch(self, start: int, spare: Floats | None) -> NDArray[Any]:
        columns = self.x[:, start : start + self.step]
        return _contiguous(columns, spare) if self.step > 1 else columns


class _Columns(_Batches):
    """A task is one batch."""

    def __init__(self, asked: Request, x: NDArray[Any], against: dict[str, Floats]) -> None:
        super().__init__(asked, x, x.shape[1])
        self.against, self.task_count = against, -(-x.shape[1] // self.step)

    def run(self, first: int, last: int) -> None:
        batch = None
        for start in range(first * self.step, last * self.step, self.step):
            if self.watch.cancelled:
                return
            batch = self.batch(start, batch)
            columns = slice(start, start + self.step)
            against = {name: y[:, columns] if y.ndim > 1 else y for name, y in self.against.items()}
            self.found[:, columns] = _figures(self.asked, batch, against)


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
            if self.watch.cancelled or not later:
                continue
            if batch is None or start != held:
                batch, held = self.batch(start, batch), start
            y = batch[:, later.start - start :]
            x = np.broadcast_to(_contiguous(self.x[:, column : column + 1]), y.shape)
            place = self.offsets[k] + later.start - column - 1
            against = dict.fromkeys(self.asked.tests, y)
            self.found[:, place : place + len(later)] = _figures(self.asked, x, against)


def _measure_pairs(asked: Request, source: Source, share: tuple[int, int]) -> dict[str, Any]:
    if source.y is not None:
        raise TypeError("value must name one column with pairs=True; got two")
    limits.check_pairs(source.form.series_count)
    if source.bounds is not None:
        from rollstat._tables.grouping.keyed_tables import side_by_side

        source = side_by_side(source, asked.rows)
    x, start = _latest(source.x, asked.rows)
    count = x.shape[1]
    # Earlier columns have more partners, so their shares are narrower.
    edges = (count - round(count * (1 - k / share[1]) ** 0.5) for k in (share[0], share[0] + 1))
    job = _Pairs(asked, x, range(*edges))
    job.finish(asked.workers, 8.0 * len(x) * job.found[0].size)
    series = np.repeat(np.array(job.earlier, np.int64), np.diff(job.offsets))
    against = np.arange(len(series)) - np.repeat(job.offsets[1:] - count, np.diff(job.offsets))
    labels = {"series": series, "against": against}
    return _columns(asked, job.found, source.form, np.array([start]), labels)


def _figures(
    asked: Request, x: Any, against: dict[str, Any], bounds: Counts | None = None
) -> Floats:
    """By figure, series and test."""
    form = Form(x.shape if bounds is None else (0, len(bounds) - 1), 0)
    names = asked.figures
    found = np.full((len(names), form.shape[1], len(asked.tests)), np.nan)
    for place, (test, function) in enumerate(asked.tests.items()):
        source = Source(x, against.get(test), form, bounds)
        result = run_test(test, function, source, asked.workers)
        for name in ("n", "statistic", "pvalue", *(TESTS[test].details * asked.details)):
            found[names.index(name), :, place] = getattr(result, name)
        found[1:, found[0, :, place] < min(asked.min_periods, 2**62), place] = np.nan
        if asked.details:
            found[-2:, :, place] = _ends(source, TESTS[test].series)
    return found


def _ends(source: Source, series: Series) -> tuple[Counts, Counts]:
    """The positions of each series' first and last value, or -1."""
    values, bounds = as_floats("x", source.x), source.bounds
    if source.y is not None and series is not Series.ONE:
        y = unpacking.spread(as_floats("y", source.y), values.shape, 0)
        with np.errstate(all="ignore"):
            values = values - y if series is Series.PAIRED else np.maximum(values, y)
    if bounds is None:
        bounds = np.arange(values.shape[1] + 1) * len(values)
    present = np.append(np.flatnonzero(~np.isnan(values.T)), values.size)
    before = np.searchsorted(present, bounds)
    first, last = present[before[:-1]] - bounds[:-1], present[before[1:] - 1] - bounds[:-1]
    is_empty = before[:-1] == before[1:]
    return np.where(is_empty, -1, first), np.where(is_empty, -1, last)


def conclude(
    asked: Request, columns: dict[str, Any], form: Form, adjust: str | None, alpha: float
) -> Any:
    pvalues = columns["pvalue"].reshape(-1, len(asked.tests))
    adjusted = pvalues.copy() if adjust is None else adjusting.adjust_rows(pvalues.T, adjust).T
    details = {name: columns.pop(name) for name in asked.figures[3:]}
    verdicts = {"pvalue_adjusted": adjusted.ravel(), "reject": adjusted.ravel() <= alpha}
    return form.new_table(columns | verdicts | details)
