"""What a kernel found, as flat arrays, before it takes the shape of the caller's data."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rollstat._arrays import Counts, Floats
from rollstat._core.data import Layout
from rollstat._core.jobs import Gaps

if TYPE_CHECKING:
    from rollstat._plans import Plan


class Windows(NamedTuple):
    """A private copy of the data. A window of 0 stands for whole series."""

    values: Floats
    layout: Layout
    window: int


class Outcome:
    __slots__ = ("_counts", "details", "plan", "size", "statistic", "windows", "workers")

    def __init__(
        self,
        plan: "Plan",
        statistic: Floats,
        counts: Counts | Gaps,
        details: Sequence[Floats],
        workers: int | None = 1,
        size: int | None = None,
        windows: Windows | None = None,
    ) -> None:
        """`size` is the count behind every defined statistic, where that is known to be one."""
        self.plan = plan
        self.statistic = statistic
        self._counts = counts
        self.details = details
        self.workers = workers
        self.size = size
        self.windows = windows

    @property
    def n(self) -> Counts:
        counts = self._counts
        if isinstance(counts, Gaps):
            counts = self._counts = counts.counts()
        return counts

    def __reduce__(self) -> tuple[Any, ...]:
        found = (self.plan, self.statistic, self.n, self.details)
        return Outcome, (*found, self.workers, self.size, self.windows)
