"""The middle stage of a scan of pairs. Matrix products serve the pairs that they can, and the
others are tested one by one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats
from rollstat._core.engine.threads.threads import Job
from rollstat._core.pairs.pairs import KINDS, PANEL, Panels
from rollstat._core.ranks.ranks import centred_ranks
from rollstat._inference.outcome import Outcome
from rollstat._plans.plan import Plan
from rollstat._screening import measuring
from rollstat._screening.request import ScanOptions

# Panels are copies of the data. They must be small, or else not much larger than the result.
_SMALL_VALUES, _MOST_ROWS_PER_SERIES = 2_000_000, 16


def measure(
    asked: ScanOptions, samples: measuring.Samples, share: tuple[int, int]
) -> tuple[Floats, dict[str, Counts]]:
    """The figures of the kth of n shares of the pairs, and the two series of each. In both orders
    n is 1 or even, and the swapped pairs come after all the others."""
    k, n = share
    if asked.pairs != "both":
        return _in_order(asked, samples.x, share)
    if n == 1:
        (first, ours), (second, theirs) = (measure(asked, samples, (half, 2)) for half in (0, 1))
        return np.hstack([first, second]), {key: np.append(ours[key], theirs[key]) for key in ours}
    if k < n // 2:
        return _in_order(asked, samples.x, (k, n // 2))
    found, labels = _in_order(asked, samples.x[:, ::-1], (n - 1 - k, n // 2))
    last = samples.x.shape[1] - 1
    return found[:, ::-1], {key: last - series[::-1] for key, series in labels.items()}


def _in_order(
    asked: ScanOptions, x: NDArray[Any], share: tuple[int, int]
) -> tuple[Floats, dict[str, Counts]]:
    rows, count = x.shape
    # Earlier columns have more partners, so their shares are narrower.
    edges = (count - round(count * (1 - k / share[1]) ** 0.5) for k in (share[0], share[0] + 1))
    job = _Pairs(asked, x, range(*edges))
    job.finish(asked.workers, (1.0 if job.panels else 8.0) * rows * job.found[0].size)
    partners = np.diff(job.offsets)
    against = np.repeat(count - job.offsets[1:], partners)
    against += np.arange(len(against))
    series = np.repeat(np.array(job.earlier, np.int64), partners)
    return job.found, {"series": series, "against": against}


def _suits_panels(plan: Plan, rows: int, count: int) -> bool:
    is_affordable = rows * count <= _SMALL_VALUES or rows <= _MOST_ROWS_PER_SERIES * count
    is_known = plan.name in KINDS and not plan.options.get("robust")
    return is_known and is_affordable and count >= PANEL


class _Pairs(Job):
    """A task is a few of the `earlier` columns, within one panel, against all later ones."""

    def __init__(self, asked: ScanOptions, x: NDArray[Any], earlier: range) -> None:
        self.asked, self.x, self.earlier = asked._replace(workers=1), x, earlier
        self.offsets = np.append(0, np.cumsum(x.shape[1] - 1 - np.array(earlier, np.int64)))
        self.found = np.empty((len(asked.figures), self.offsets[-1], len(asked.plans)))
        self.panels: dict[str, Panels] = {}
        if suited := [plan for plan in asked.plans.values() if _suits_panels(plan, *x.shape)]:
            self._lay_panels(suited)
        self.width = PANEL if self.panels else min(1 + x.shape[1] // 8, PANEL)
        self.task_count = -(-earlier.stop // self.width) - earlier.start // self.width

    def _lay_panels(self, plans: list[Plan]) -> None:
        series = measuring.contiguous(self.x).T
        # Rows that no series has, such as the first of returns, are no gaps to a pair.
        self.rows = np.flatnonzero(~np.isnan(series).all(axis=0))
        series = series if len(self.rows) == len(self.x) else series.take(self.rows, axis=1)
        for plan in plans if len(self.rows) > 3 else ():
            values = centred_ranks(series) if plan.name == "spearman" else series
            self.panels[plan.name] = Panels(plan.name, plan.setup, values, self.interrupt)

    def run(self, first: int, last: int) -> None:
        for task in range(first, last):
            start = (self.earlier.start // self.width + task) * self.width
            panel = range(
                max(start, self.earlier.start), min(start + self.width, self.earlier.stop)
            )
            offsets = self.offsets[panel.start - self.earlier.start :][: len(panel) + 1]
            for place, plan in enumerate(self.asked.plans.values()):
                found = self.found[:, offsets[0] : offsets[-1], place]
                is_left = ~self._by_products(plan, panel, found)
                if is_left.any():
                    self._one_by_one(plan, panel, offsets - offsets[0], is_left, found)

    def _by_products(self, plan: Plan, panel: range, found: Floats) -> NDArray[np.bool_]:
        """Returns which pairs it has settled."""
        if plan.name not in self.panels or not found.size:
            return np.zeros(found.shape[1], bool)
        results, is_sound = self.panels[plan.name].test(panel.start, panel.stop)
        counts = np.full(len(is_sound), len(self.rows))
        found[3:] = np.nan
        measuring.record(self.asked, Outcome(plan, results[0], counts, [*results[1:]]), found)
        if self.asked.details:
            found[-2], found[-1] = self.rows[[0, -1]]
        return is_sound

    def _one_by_one(
        self, plan: Plan, panel: range, offsets: Counts, is_left: NDArray[np.bool_], found: Floats
    ) -> None:
        """Each batch of later columns is converted once, for all our `own`."""
        step, batch = measuring.batch_size(len(self.x)), None
        for start in range(panel.start + 1, self.x.shape[1], step):
            batch = measuring.batch_of(self.x, start, batch)
            for column, offset in zip(panel, offsets, strict=False):
                later = range(max(start, column + 1), start + batch.shape[1])
                place = offset + later.start - column - 1
                chosen = np.flatnonzero(is_left[place : place + len(later)])
                if self.interrupt.cancelled or not chosen.size:
                    continue
                y = batch[:, later.start - start :]
                y = y if len(chosen) == len(later) else y.T[chosen].T
                x = np.broadcast_to(measuring.contiguous(self.x[:, column : column + 1]), y.shape)
                found[:, place + chosen] = measuring.figures_of(self.asked, plan, x, x, y, None)
