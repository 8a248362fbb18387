"""The parts of streams and panels that are off the per-tick path: limits, checks and batches."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import checks, durations
from rollstat._basics.arrays import Counts, Floats, as_floats, values_and_mask
from rollstat._basics.durations import Duration
from rollstat._basics.extras import library_of
from rollstat._calls import dispatch, kernel_data
from rollstat._core.engine.arrays.arrays import Layout
from rollstat._core.engine.windows.windows import Tracker, TrackerRow
from rollstat._inference.outcome import Outcome
from rollstat._inputs.factor_tables import FactorTable
from rollstat._inputs.series import Inputs
from rollstat._plans.catalogue import Test
from rollstat._plans.plan import Plan
from rollstat._results.result import Result
from rollstat._tables import unpacking
from rollstat._tables.forms import Form, warn

FEWEST_FOR_BATCH = 1000

Labels: TypeAlias = tuple[str, ...] | None


def for_width(plan: Plan, n_series: int | None) -> Plan:
    if plan.inputs.awaits_data:
        raise TypeError("reference must be given; got none")
    return plan.for_series(Form((0,) if n_series is None else (0, n_series), 0))


def new_tracker(test: Test, width: int, by_rows: bool) -> Tracker:
    if by_rows and test.row_tracker:
        return test.row_tracker()
    first = test.tracker()
    return first if width == 1 else TrackerRow(first.sibling)


def misplaced(name: str, is_given: bool) -> TypeError:
    if is_given:
        return TypeError(f"{name} must be left out unless the window is a duration; got one")
    return TypeError(f"{name} must be given, as the window is a duration; got None")


def too_early(time: int, latest: int, key: Any = None) -> ValueError:
    given, last = (np.datetime64(int(moment), "ns") for moment in (time, latest))
    whose = "" if key is None else f", for the key {checks.shown(key)}"
    return ValueError(f"time must not be earlier than the last tick's, {last}; got {given}{whose}")


def _checked(inputs: Inputs, x: Any, y: Any, ordered: bool) -> list[NDArray[Any]]:
    inputs.check_tick(y)
    unpacking.refuse_scalar(y)
    if library_of(x) or library_of(y):
        x, y, form, _ = unpacking.unpack(x, y, 0, None)
        warn(form.backwards() if ordered else None)
    data = []
    for name, given in [("x", x)] if y is None else [("x", x), ("y", y)]:
        values, mask = values_and_mask(name, given)
        data.append(values if mask is None else np.where(mask, np.nan, values))
    return [unpacking.spread(values, data[0].shape, 0) for values in data]


def check_ticks(
    inputs: Inputs, x: Any, y: Any, width: int | None, window: Duration | None, times: Any
) -> tuple[list[NDArray[Any]], Counts | None]:
    """Check a batch of ticks, and return their times in nanoseconds."""
    data, clock = ticks_and_clock(inputs, x, y, width, window, times)
    check_rising(clock)
    return data, nanoseconds(clock)


def check_rising(clock: NDArray[Any] | None) -> None:
    if clock is not None and (falls := np.flatnonzero(clock[1:] < clock[:-1])).size:
        from rollstat._tables.times import by_duration

        raise by_duration.falling(clock, falls[0] + 1)


def nanoseconds(clock: NDArray[Any] | None) -> Counts | None:
    return None if clock is None else durations.moments(clock)


def ticks_and_clock(
    inputs: Inputs, x: Any, y: Any, width: int | None, window: Duration | None, times: Any
) -> tuple[list[NDArray[Any]], NDArray[Any] | None]:
    data = _checked(inputs, x, y, window is None)
    shape = data[0].shape
    if not shape or shape[1:] != (() if width is None else (width,)):
        wanted = "(ticks,)" if width is None else f"(ticks, {width})"
        raise ValueError(f"x must have the shape {wanted}; got {shape}")
    if window is None and times is None:
        return data, None
    source = unpacking.unpack(x, None, 0, None)
    if window is None or (times is None and source.form.clock() is None):
        raise misplaced("times", times is not None)
    return data, unpacking.clock_of(source, x, None, window, times)


def check_row(inputs: Inputs, x: Any, y: Any, width: int) -> tuple[Floats, Floats]:
    data = _checked(inputs, x, y, False)
    if data[0].shape != (width,):
        raise ValueError(
            f"x must have the shape ({width},), one value a series; got {data[0].shape}"
        )
    rows = as_rows(inputs, data, width)
    return rows[0][0], rows[-1][0]


def labels_after(kept: Labels, time_axis: int | None, **given: Any) -> Labels:
    """A panel's labels once it has taken those inputs, which must agree with any that it has."""
    for name, data in given.items():
        if library_of(data):
            from rollstat._tables import labels

            met = labels.of_series(name, data, time_axis)
            kept = kept if met is None else labels.agreed(kept, tuple(map(str, met)), name)
    return kept


def as_labels(given: list[Any] | None) -> Labels:
    """Labels as text, which a checkpoint can hold."""
    return None if given is None else tuple(map(str, given))


def check_unit(time: int, latest: int, window: int) -> None:
    warn(durations.doubt_of_unit(time, time - latest, window))


def check_out(out: Any, width: int) -> None:
    if not isinstance(out, np.ndarray) or out.dtype != np.float64:
        held = f"dtype {out.dtype}" if isinstance(out, np.ndarray) else checks.shown(out)
        raise TypeError(f"out must be a float64 array; got {held}")
    if out.shape != (width,) or not out.flags.writeable:
        held = f"shape {out.shape}" if out.flags.writeable else "a read-only array"
        raise ValueError(f"out must be writable, of shape ({width},); got {held}")


def as_rows(inputs: Inputs, data: list[NDArray[Any]], width: int) -> list[Floats]:
    """A batch as trackers read them: contiguous (time, series) arrays, with a pairing
    subtracted."""
    rows = [as_floats("x", values).reshape(-1, width) for values in data]
    if inputs.subtracts and len(rows) == 2:
        with np.errstate(all="ignore"):
            rows = [rows[0] - rows[1]]
    return [np.require(values, requirements=["C", "A"]) for values in rows]


def roll_on(
    plan: Plan, history: list[Floats], data: list[NDArray[Any]], window: int, min_periods: int
) -> tuple[Floats, list[Floats]]:
    """The statistics of more than a window of new ticks, and the rows of the last window,
    counting any rows of reference with the window."""
    inputs, width = plan.inputs, history[0].shape[1]
    reach = window + inputs.reference_rows

    def rolled(arrays: list[NDArray[Any]]) -> Any:
        y = arrays[1] if len(arrays) == 2 else None
        source, form = kernel_data.prepare(inputs, arrays[0], y, 0)
        found = dispatch.rolling_outcome(plan, source, window, min_periods, False, 1)
        return form.per_window(found.statistic).reshape(-1, width)

    statistics = rolled(data)
    if len(history[0]):
        first = as_rows(inputs, [values[:reach] for values in data], width)
        joined = [np.concatenate(pair) for pair in zip(history, first, strict=True)]
        statistics[:reach] = rolled(joined)[-reach:]
    return statistics, as_rows(inputs, [values[-reach:] for values in data], width)


def outcome(plan: Plan, readings: Floats, history: list[Floats] | None) -> Outcome:
    statistic, n, *details = readings.T.copy()
    windows = None
    if history:
        length, width = history[0].shape
        windows = (history[0].T.ravel(), Layout(width, length), 0, None, None)
    return Outcome(plan, statistic, n.astype(np.int64), details, windows=windows)


def on_rows(plan: Plan, rows: Floats) -> Plan:
    """The plan with those rows of factors."""
    return plan.given(factors=FactorTable(rows, plan.options["factors"]))


def refitted(plan: Plan, x: Floats, rows: Floats, min_periods: int) -> Outcome:
    """The whole window's outcome, since a tracker follows only the coefficient that is tested."""
    plan = on_rows(plan, rows)
    data = kernel_data.of_arrays(plan.inputs, x, plan.inputs.second_series, 0, None)
    found = dispatch.sample_outcome(plan, data, "omit", 1)
    for flat in (found.statistic, *found.details):
        flat[found.n() < min_periods] = np.nan
    return found


def result(found: Outcome, is_panel: bool) -> Result:
    form = Form((1, found.statistic.size) if is_panel else (1,), 0)
    return Result(found, form, found.plan.details)
