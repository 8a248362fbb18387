"""From the data arguments of a test to what its kernel reads."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, values_and_mask
from rollstat._basics.durations import Duration
from rollstat._basics.options import LARGEST_SIZE
from rollstat._core.engine.arrays.arrays import Data
from rollstat._inputs import cycles
from rollstat._inputs.reference import Reference
from rollstat._inputs.series import Inputs
from rollstat._plans.plan import Plan, make_plan
from rollstat._tables import unpacking
from rollstat._tables.forms import Form, Source, warn

if TYPE_CHECKING:
    from rollstat._tables.grouping.keywords import Keys


def prepare(
    inputs: Inputs, x: Any, y: Any, axis: Any, keys: "Keys | None" = None, ordered: bool = False
) -> tuple[Data, Form]:
    """`ordered` says that the result depends on the order of the rows."""
    source = unpacking.unpack(x, y, axis, keys)
    data = of_source(inputs, source)
    if ordered:
        warn(source.form.backwards())
    return data, source.form


def prepare_timed(
    plan: Plan, x: Any, y: Any, axis: Any, keys: "Keys | None", window: int | Duration, times: Any
) -> tuple[Plan, Data, Form, Counts | None, int]:
    """Where anything is a duration."""
    source = unpacking.unpack(x, y, axis, keys)
    shortest = min(span for span in (window, *plan.inputs.durations) if isinstance(span, Duration))
    clock = unpacking.clock_of(source, x, keys, shortest, times)
    plan, lengths, rows = timed(plan, window, clock, source.bounds)
    return (
        plan,
        less_cycle(plan, of_source(plan.inputs, source), clock),
        source.form,
        lengths,
        rows,
    )


def timed(
    plan: Plan, window: int | Duration, clock: NDArray[Any], bounds: Counts | None
) -> tuple[Plan, Counts | None, int]:
    """The data, then the rows in each window unless those are fixed, followed by the rows in any
    references by duration; and the most in a window."""
    from rollstat._tables.times import by_duration

    check_in_rows(plan, window, clock, bounds)
    inputs = plan.inputs
    if isinstance(inputs, Reference) and isinstance(inputs.reference, Duration):
        lengths, before = by_duration.spans(clock, bounds, window, inputs.reference)
        rows = window if isinstance(window, int) else int(lengths.max(initial=1))
        return (
            plan.with_inputs(inputs.with_lengths(before)),
            np.concatenate([lengths, before]),
            rows,
        )
    if isinstance(window, int):
        by_duration.window_lengths(clock, bounds, Duration(1))  # which checks their order
        return plan, None, window
    lengths = by_duration.window_lengths(clock, bounds, window)
    return plan, lengths, int(lengths.max(initial=1))


def check_in_rows(
    plan: Plan, window: int | Duration, clock: NDArray[Any], bounds: Counts | None
) -> None:
    """Rows and durations can be compared once the times are known. On uneven times, these counts
    favour the caller."""
    from rollstat._tables.times import by_duration

    if not plan.window_rule:
        return
    steps = np.diff(clock) / np.timedelta64(1, "ns")
    if not len(steps := steps[steps > 0]):
        return
    options, spacing = dict(plan.options), float(np.median(steps))
    crowding = len(clock) / (len(steps) + 1)  # rows that share a time
    for name, length in (("reference", plan.inputs.reference), ("period", plan.inputs.period)):
        if isinstance(length, Duration) and not isinstance(window, Duration):
            options[name] = math.ceil(length.nanoseconds / spacing * crowding)
        elif isinstance(length, Duration):
            options[name] = LARGEST_SIZE  # two durations have been compared already
    if isinstance(window, Duration):
        window = int(np.median(by_duration.window_lengths(clock, bounds, window)))
    make_plan(plan.name, options).check_window(window)


def less_cycle(plan: Plan, data: Data, clock: NDArray[Any] | None = None) -> Data:
    layout = data.layout
    if plan.inputs.period is None or not layout.size:
        return data
    values = data.to_array()
    if layout.bounds is None:
        values = values.reshape(layout.series_count, -1).T
    values = cycles.reduced(plan.inputs.period, values, layout.bounds, clock)
    return Data(values, None, None, None, False, 0, layout.bounds)


def of_source(inputs: Inputs, source: Source) -> Data:
    return of_arrays(inputs, source.x, source.y, source.form.axis, source.bounds)


def of_arrays(inputs: Inputs, x: Any, y: Any, axis: int, bounds: Counts | None) -> Data:
    inputs.check_second(y)
    x_values, x_mask = values_and_mask("x", x)
    y_values = y_mask = None
    if y is not None:
        y_values, y_mask = values_and_mask("y", y)
        y_values = unpacking.spread(y_values, x_values.shape, axis)
        y_mask = None if y_mask is None else unpacking.spread(y_mask, x_values.shape, axis)
    return Data(x_values, y_values, x_mask, y_mask, inputs.subtracts, axis, bounds)
