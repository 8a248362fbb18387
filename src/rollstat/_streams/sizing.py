"""How many rows a stream keeps, within the limits on its memory."""

from collections.abc import Callable
from typing import Any, NamedTuple

from rollstat._basics import checks, durations
from rollstat._basics.durations import Duration
from rollstat._inputs import cycles
from rollstat._plans.plan import Plan

MAX_WINDOW = 10_000_000
MAX_SERIES = 1_000_000
MAX_CELLS = 50_000_000


class Sizes(NamedTuple):
    """Where a part is a duration, its rows are the most that it can hold. Otherwise its duration,
    in nanoseconds, is 0."""

    rows: int
    minimum: int
    duration: int
    reference_rows: int
    reference_duration: int
    season_rows: int
    capacity: int | None
    shortest: Duration | None
    tick_cost: float  # the most nanoseconds for one series, roughly

    @property
    def most_series(self) -> int:
        return min(MAX_SERIES, MAX_CELLS // (self.rows + self.reference_rows + self.season_rows))

    @property
    def timed_rows(self) -> int:
        """The most ticks whose times are needed."""
        return self.rows + self.reference_rows * bool(self.reference_duration)


def sizes_of(plan: Plan, window: Any, min_periods: Any, width: int, capacity: Any) -> Sizes:
    """The capacity is that of the first duration. Any others get rows in proportion."""
    duration = durations.duration(window)
    timed = [span for span in (duration, *plan.inputs.durations) if span]
    if timed:
        capacity = checks.integer("capacity", capacity, 1, MAX_WINDOW)
    elif capacity is not None:
        raise TypeError(
            f"capacity must be left out unless the window is a duration; got "
            f"{checks.shown(capacity)}"
        )

    def rows_in(name: str, length: int | Duration | None) -> int:
        if isinstance(length, Duration):
            return min(-(-int(capacity) * length.nanoseconds // timed[0].nanoseconds), MAX_WINDOW)
        return checks.integer(name, length, 1, MAX_WINDOW) if length else 0

    if duration is None:
        rows, minimum = checks.window_and_minimum(window, min_periods, MAX_WINDOW)
    else:
        rows = capacity
        minimum = 1 if min_periods is None else checks.integer("min_periods", min_periods, 1, rows)
    plan.check_window(duration or rows)
    plan.null.check_size(rows)
    checks.integer("n_series", width, 1, MAX_SERIES)
    reference_rows = rows_in("reference", plan.inputs.reference)
    season_rows = cycles.PERIODS * rows_in("period", plan.inputs.period) + bool(plan.inputs.period)
    if (cells := rows * plan.inputs.shared_columns) > MAX_CELLS:
        raise ValueError(f"window * factors must be at most {MAX_CELLS:,}; got {cells:,}")
    if (cells := (rows + reference_rows + season_rows) * width) > MAX_CELLS:
        parts = ["capacity" if duration else "window"]
        parts += ["reference"] * bool(reference_rows) + ["3 * period"] * bool(season_rows)
        name = f"({' + '.join(parts)})" if parts[1:] else parts[0]
        raise ValueError(f"{name} * n_series must be at most {MAX_CELLS:,}; got {cells:,}")
    if isinstance(plan.inputs.reference, Duration):
        plan.null.check_size(reference_rows)
    reference = reference_rows, _nanoseconds(plan.inputs.reference)
    shortest = min(timed, default=None)
    return Sizes(
        rows,
        minimum,
        _nanoseconds(duration),
        *reference,
        season_rows,
        capacity,
        shortest,
        _tick_cost(plan, rows, reference_rows, bool(timed)),
    )


def _tick_cost(plan: Plan, rows: int, reference_rows: int, is_timed: bool) -> float:
    """A tick's cost. By duration, a tick that changes the window's count of rows may go over the
    reference."""
    earlier = plan.inputs.second_size if plan.inputs.baseline else reference_rows
    lags = max(
        count for count in (0, *map(plan.options.get, ("lookahead", "lags"))) if type(count) is int
    )
    of_reference = earlier * (plan.test.sweep + plan.test.cost * is_timed)
    return float(100 + rows * plan.test.sweep + of_reference + 10 * min(lags, rows))


def too_large(make: Callable[[int], Any], width: int) -> MemoryError:
    """`make` gives a panel of so many series, and two narrow ones show what each series takes."""
    import tracemalloc

    def peak(count: int) -> int:
        tracemalloc.reset_peak()
        before = tracemalloc.get_traced_memory()[0]
        make(count)
        return tracemalloc.get_traced_memory()[1] - before

    was_tracing, few = tracemalloc.is_tracing(), 16 if width > 1000 else 1
    tracemalloc.start()
    try:
        each = (peak(2 * few) - peak(few)) / few if width > 2 else None
    except MemoryError:
        each = None
    finally:
        if not was_tracing:
            tracemalloc.stop()
    need = "" if each is None else f", which needs about {each * width / 1e6:,.0f} MB"
    return MemoryError(
        f"there is no room for a panel of {width:,} series{need}; choose fewer, or a shorter window"
    )


def _nanoseconds(length: int | Duration | None) -> int:
    return length.nanoseconds if isinstance(length, Duration) else 0
