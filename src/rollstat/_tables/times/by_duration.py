"""The times that a window by duration goes by."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import durations
from rollstat._basics.arrays import Counts, with_masks
from rollstat._basics.checks import shown
from rollstat._basics.durations import Duration
from rollstat._basics.extras import library_of
from rollstat._core.engine.windows.windows import lengths_of
from rollstat._tables.forms import warn
from rollstat._tables.times import parsing


def _as_array(name: str, times: Any) -> NDArray[Any]:
    from rollstat._tables.adapters.libraries import wrap

    if library_of(times) == "dask":
        raise TypeError(f"{name} must be in memory; got a Dask collection. Compute it first")
    frame = wrap(name, times)
    if frame is not None and frame.is_series:
        clock = frame.column(0).moments(name)
    elif np.ma.is_masked(clock := with_masks(times)):
        raise ValueError(f"{name} must have a value in every row; got a masked one")
    if clock.ndim != 1:
        raise ValueError(f"{name} must have one dimension; got {clock.ndim}")
    if clock.dtype.kind in "OUT":
        try:
            clock = parsing.from_objects(clock.tolist())
        except parsing.NotTimes as error:
            raise TypeError(f"{name} must hold dates and times; got {error}") from None
    return clock


def as_times(name: str, given: Any) -> NDArray[Any]:
    """Times in any order, of which none is a number or missing."""
    times = _as_array(name, given)
    if times.dtype.kind not in "Mm" or np.isnat(times).any():
        raise TypeError(f"{name} must be dates and times, with none missing; got {shown(given)}")
    return times


def _as_clock(times: Any, window: Duration, rows: int, data: Any, axis: int) -> NDArray[Any]:
    """Integers are nanoseconds."""
    from rollstat._tables import labels

    if library_of(times) != "dask":
        labels.check_pair(data, times, axis, "times")
    clock = _as_array("times", times)
    if not len(clock) or (clock.dtype.kind in "iu" and clock.max() < 2**63):
        if len(clock) == rows > 1 and (clock[1:] >= clock[:-1]).all():  # or else it is an error
            step = (int(clock[-1]) - int(clock[0])) / (rows - 1)
            warn(durations.doubt_of_unit(int(clock[0]), step, window.nanoseconds))
        return np.array(clock, np.int64).view("M8[ns]")
    if clock.dtype.kind not in "Mm":
        raise TypeError(f"times must hold dates, times or integer nanoseconds; got {clock.dtype}")
    return np.array(clock)


def given(times: Any, window: Duration, rows: int, data: Any = None, axis: int = 0) -> NDArray[Any]:
    """The argument `times`, as a checked copy."""
    return checked(_as_clock(times, window, rows, data, axis), rows)


def checked(clock: NDArray[Any] | None, rows: int) -> NDArray[Any]:
    if clock is None or (clock.dtype.kind not in "Mm" and rows):
        raise TypeError(
            "window must be an integer where the data has no dates or times, as must a reference "
            "or a period; got a duration. Give them in order_by=, as the index, or in times="
        )
    if len(clock) != rows:
        raise ValueError(f"times must have one value for each of the {rows} rows; got {len(clock)}")
    clock = durations.regular(clock) if rows else np.empty(0, "M8[ns]")
    if rows and clock.view(np.int64).min() == np.iinfo(np.int64).min:
        at = np.argmax(np.isnat(clock))
        raise ValueError(
            f"times must have a value in every row; got a missing one at position {at}"
        )
    return clock


def falling(clock: NDArray[Any], at: int) -> ValueError:
    return ValueError(
        f"times must not decrease where the window is a duration; got {clock[at]} after "
        f"{clock[at - 1]}. Sort the rows first, or give order_by"
    )


def window_lengths(clock: NDArray[Any], bounds: Counts | None, window: Duration) -> Counts:
    """Each window's length in rows, for checked times that hold series end to end."""
    edges = np.array([0, len(clock)]) if bounds is None else bounds
    lengths, fall = lengths_of(clock.view(np.int64), edges, window.in_ticks(clock.dtype))
    if fall >= 0:
        raise falling(clock, fall)
    return lengths


def spans(
    clock: NDArray[Any], bounds: Counts | None, window: int | Duration, reference: Duration
) -> tuple[Counts, Counts]:
    """The rows in each window, and in the duration before it: negated until all that has passed.
    Before a number of rows, it ends at the last row that is not in the window."""
    edges = np.array([0, len(clock)]) if bounds is None else bounds
    rows, firsts = np.arange(len(clock)), np.repeat(edges[:-1], np.diff(edges))
    if isinstance(window, Duration):
        reach, ends = Duration(window.nanoseconds + reference.nanoseconds), rows
        lengths = window_lengths(clock, bounds, window)
        before = window_lengths(clock, bounds, reach) - lengths
    else:
        lengths = np.minimum(rows - firsts + 1, min(window, len(clock)))
        reach, ends = reference, np.maximum(rows - lengths, firsts)
        before = np.where(rows - lengths < firsts, 0, window_lengths(clock, bounds, reach)[ends])
    # The first row stands for the time up to it, which is taken to be as long as the next.
    ticks = clock.view(np.uint64)
    lead = ticks[np.minimum(firsts + 1, rows)] - ticks[firsts]
    has_passed = ticks[ends] - ticks[firsts] + lead >= np.uint64(reach.in_ticks(clock.dtype))
    return lengths, np.where(has_passed | (lengths + before <= rows - firsts), before, -before)


def recent_counts(
    clock: NDArray[Any], bounds: Counts | None, window: Duration, until: Any = None
) -> Counts:
    """How many of each series' rows are within the window that ends at the latest time of all,
    or at `until`."""
    window_lengths(clock, bounds, window)
    edges = np.array([0, len(clock)]) if bounds is None else bounds
    if not len(clock):
        return np.diff(edges)
    ages = (clock.max() if until is None else until) - clock
    is_recent = ages.view(np.uint64) < np.uint64(window.in_ticks(ages.dtype))
    return np.diff(np.append(0, np.cumsum(is_recent))[edges])
