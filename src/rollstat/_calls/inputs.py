"""From the data arguments of a test to what its kernel reads."""

from typing import TYPE_CHECKING, Any

from rollstat._basics.arrays import values_and_mask
from rollstat._calls.plans import Series
from rollstat._core.engine.reading import Data
from rollstat._tables import inputs
from rollstat._tables.forms import Form, warn

if TYPE_CHECKING:
    from rollstat._tables.keys import Keys


def check_pair_given(series: Series, y: Any) -> None:
    if y is None and series is Series.TWO:
        raise TypeError("y must be a second series, shaped like x; got None")
    if y is not None and series is Series.ONE:
        raise TypeError("value must name one column, as this test takes one series; got two")


def prepare(
    series: Series, x: Any, y: Any, axis: Any, keys: "Keys | None" = None, ordered: bool = False
) -> tuple[Data, Form]:
    """`ordered` says that the result depends on the order of the rows."""
    x, y, form, bounds = inputs.unpack(x, y, axis, keys)
    check_pair_given(series, y)
    x_values, x_mask = values_and_mask("x", x)
    y_values = y_mask = None
    if y is not None:
        y_values, y_mask = values_and_mask("y", y)
        y_values = inputs.spread(y_values, x_values.shape, form.axis)
        y_mask = None if y_mask is None else inputs.spread(y_mask, x_values.shape, form.axis)
    if ordered:
        warn(form.backwards())
    subtract = series is Series.PAIRED
    return Data(x_values, y_values, x_mask, y_mask, subtract, form.axis, bounds), form
