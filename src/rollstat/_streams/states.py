"""What a checkpoint holds of a stream or a panel."""

from typing import NamedTuple

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration
from rollstat._inputs.baselines import Baseline
from rollstat._plans.plan import Plan


class Settings(NamedTuple):
    plan: Plan
    window: int  # for a duration, the capacity
    duration: int | None  # of the window, in nanoseconds
    capacity: int | None  # None unless the window, the reference or the period is a duration
    min_periods: int | None
    n_series: int | None  # None for a single stream
    labels: tuple[str, ...] | None  # of a panel's series

    @property
    def length(self) -> int | Duration:
        """The window, as a stream takes it."""
        return self.window if self.duration is None else Duration(self.duration)

    def shown(self) -> str:
        """The keywords of a repr."""
        window = self.window if self.duration is None else str(self.length)
        named = {"window": window, "min_periods": self.min_periods} | self.plan.options
        named |= {"capacity": self.capacity} if self.capacity else {}
        return ", ".join(
            f"{name}={repr(value) if isinstance(value, Baseline) else checks.shown(value)}"
            for name, value in named.items()
        )


class SavedTimes(NamedTuple):
    held: int  # the rows in the window
    times: Counts  # of those, after the times of a reference by duration
    overflowed: int
    is_complete: bool  # whether the whole duration of a reference has passed


class SavedSeasons(NamedTuple):
    rows: Floats  # the latest ticks as they came, before the cycle was taken out
    times: Counts | None  # if the period is a duration


class Contents(NamedTuple):
    ticks: int
    # For x and any y or factors, (time, column) with the oldest first: any rows of reference, and
    # then those of the window.
    rows: list[Floats]
    times: SavedTimes | None
    seasons: SavedSeasons | None
