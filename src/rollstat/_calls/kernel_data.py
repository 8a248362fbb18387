"""From the data arguments of a test to what its kernel reads."""

from typing import TYPE_CHECKING, Any

from rollstat._basics.arrays import Counts, values_and_mask
from rollstat._basics.durations import Duration
from rollstat._core.engine.arrays.compiled import Data
from rollstat._plans.catalogue import Series
from rollstat._tables import unpacking
from rollstat._tables.forms import Form, Source, warn

if TYPE_CHECKING:
    from rollstat._tables.grouping.keywords import Keys


def check_pair_given(series: Series, y: Any) -> None:
    if y is None and series is Series.TWO:
        raise TypeError("y must be a second series, shaped like x; got None")
    if y is not None and series is Series.ONE:
        raise TypeError("value must name one column, as this test takes one series; got two")


def prepare(
    series: Series, x: Any, y: Any, axis: Any, keys: "Keys | None" = None, ordered: bool = False
) -> tuple[Data, Form]:
    """`ordered` says that the result depends on the order of the rows."""
    source = unpacking.unpack(x, y, axis, keys)
    data = _data(series, source)
    if ordered:
        warn(source.form.backwards())
    return data, source.form


def prepare_timed(
    series: Series, x: Any, y: Any, axis: Any, keys: "Keys | None", window: Duration, times: Any
) -> tuple[Data, Form, Counts]:
    """Also how many rows each window spans."""
    from rollstat._tables.times import by_duration

    source = unpacking.unpack(x, y, axis, keys)
    clock = unpacking.clock_of(source, x, keys, window, times)
    lengths = by_duration.window_lengths(clock, source.bounds, window)
    return _data(series, source), source.form, lengths


def _data(series: Series, source: Source) -> Data:
    return of_arrays(series, source.x, source.y, source.form.axis, source.bounds)


def of_arrays(series: Series, x: Any, y: Any, axis: int, bounds: Counts | None) -> Data:
    check_pair_given(series, y)
    x_values, x_mask = values_and_mask("x", x)
    y_values = y_mask = None
    if y is not None:
        y_values, y_mask = values_and_mask("y", y)
        y_values = unpacking.spread(y_values, x_values.shape, axis)
        y_mask = None if y_mask is None else unpacking.spread(y_mask, x_values.shape, axis)
    subtract = series is Series.PAIRED
    return Data(x_values, y_values, x_mask, y_mask, subtract, axis, bounds)
