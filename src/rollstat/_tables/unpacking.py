"""The way in for data of any kind: labels checked and taken off, and rows put in order."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import checks
from rollstat._basics.arrays import Floats, as_floats, values_and_mask
from rollstat._basics.durations import Duration, Window
from rollstat._basics.extras import library_of
from rollstat._tables.forms import Form, Source

if TYPE_CHECKING:
    from rollstat._tables.grouping.keywords import Keys


def refuse_scalar(y: Any, options: Iterable[str] = ()) -> None:
    """`options` are the test's own, one of which may have been meant."""
    if y is not None and (np.isscalar(y) or getattr(y, "ndim", None) == 0):
        names = ", ".join(f"{name}=" for name in options)
        raise TypeError(
            f"y must be a second series, shaped like x; got the scalar {checks.shown(y)}. "
            f"Options go by keyword{names and f': {names}'}"
        )


def check_axis(axis: Any, dimensions: int) -> int:
    return checks.integer("axis", axis, -dimensions, dimensions - 1) % dimensions


def check_scan_dimensions(count: int) -> None:
    if count > 2:
        raise ValueError(
            f"data must have time down its rows and a series in each column; got {count} dimensions"
        )


def spreading(x_shape: tuple[int, ...], y_shape: tuple[int, ...], axis: int) -> tuple[int, ...]:
    """The shape in which y broadcasts against x: a 1-D one goes with every series."""
    if y_shape == x_shape:
        return y_shape
    if y_shape != x_shape[axis : axis + 1]:
        single = f", or be one series of {x_shape[axis]} values" if len(x_shape) > 1 else ""
        raise ValueError(f"y must have the shape of x, {x_shape}{single}; got {y_shape}")
    return tuple(size if k == axis else 1 for k, size in enumerate(x_shape))


def spread(y: NDArray[Any], x_shape: tuple[int, ...], axis: int) -> NDArray[Any]:
    """A view with the shape of x."""
    if y.shape == x_shape:
        return y
    return np.broadcast_to(y.reshape(spreading(x_shape, y.shape, axis)), x_shape)


def unlabelled(name: str, given: Any) -> Any:
    """An array-like, with a table's columns converted by their own types."""
    library = library_of(given)
    if library == "xarray":
        from rollstat._tables.adapters import for_xarray

        return for_xarray.checked(name, given).data
    if library in (None, "dask") or not hasattr(given, "__len__"):
        return given
    from rollstat._tables.adapters.libraries import wrap

    frame = wrap(name, given)
    return given if frame is None else frame.all_values()


def floats(name: str, given: Any) -> Floats:
    return as_floats(name, given if type(given) is np.ndarray else unlabelled(name, given))


def _array(name: str, given: Any) -> Any:
    values, mask = values_and_mask(name, given)
    if values.ndim == 0:
        raise TypeError(
            f"{name} must be an array of at least one dimension; got the scalar {given}"
        )
    return values if mask is None else np.ma.array(values, mask=mask)


def unpack(
    x: Any, y: Any, axis: Any, keys: "Keys | None", name: str = "x", latest: Window = None
) -> Source:
    """With `latest`, older rows of a keyed table may be left out."""
    refuse_scalar(y)
    if not (keys or library_of(x) or library_of(y)):
        x = _array(name, x)
        return Source(x, y, Form(x.shape, check_axis(axis, x.ndim)))

    from rollstat._tables import labels
    from rollstat._tables.adapters.libraries import wrap
    from rollstat._tables.grouping import keyed_tables
    from rollstat._tables.grouping.keywords import needs_table
    from rollstat._tables.wide_tables import WideForm

    frame = wrap(name, x)
    if keys:
        if frame is None or (frame.is_series and frame.row_labels() is None):
            raise needs_table(name, x)
        labels.check_pair(x, y, checks.integer("axis", axis, 0, 0))
        return keyed_tables.unpack(frame, wrap("y", y) or y, keys, latest)
    if frame is None and isinstance(axis, str) and library_of(x) == "xarray":
        from rollstat._tables.adapters import for_xarray

        y, named = for_xarray.by_name(name, x, y, axis)
        return Source(_array(name, x), unlabelled("y", y), named)

    values = _array(name, unlabelled(name, x)) if frame is None else frame.all_values()
    axis = check_axis(axis, values.ndim)
    labels.check_pair(x, y, axis)
    if frame is None and (second := wrap("y", y)) is not None and second.shape == values.shape:
        frame = second
    form = Form(values.shape, axis) if frame is None else WideForm(frame, axis)
    if frame is None and library_of(x) == "xarray":
        from rollstat._tables.adapters import for_xarray

        form = for_xarray.IndexedForm(x, axis)
    return Source(values, unlabelled("y", y), form)


def clock_of(
    source: Source, data: Any, keys: "Keys | None", window: Duration, times: Any
) -> NDArray[Any]:
    """The times for a window by duration. The form keeps those that were given apart."""
    from rollstat._tables.times import by_duration

    form, rows = source.form, source.x.shape[source.form.axis]
    if times is None:
        return by_duration.checked(form.clock(), rows)
    if keys:
        raise TypeError(
            "times must be left out with by, value or order_by; got some. Put them in the table, "
            "and name them in order_by"
        )
    form.times = by_duration.given(times, window, rows, data, form.axis)
    return form.times


def second_series(data: Any, y: Any, rows: int) -> Floats:
    """One value for each of the data's rows."""
    if library_of(y) == "dask":
        y = y.compute()
    if library_of(y):
        from rollstat._tables import labels

        labels.check_pair(data, y, 0)
    values = floats("y", y)
    spreading((rows,), values.shape, 0)
    return values


def independent_series(name: str, given: Any, x: Any, axis: Any) -> tuple[Floats, list[Any] | None]:
    """The series in memory, with time along the last axis; and the labels of a table's columns."""
    if library_of(given) == "dask":
        given = given.compute()
    if library_of(x) == "xarray" and isinstance(axis, str):
        dims = getattr(x, "dims", ())
        if library_of(given) == "xarray" and set(getattr(given, "dims", ())) == set(dims):
            given = given.transpose(*dims)
        axis = checks.choice("axis", axis, dims)
    values, names = _array(name, floats(name, given)), None
    axis = check_axis(axis, values.ndim) if values.ndim > 1 else axis
    if library_of(given):
        from rollstat._tables import labels

        labels.check_apart(None if library_of(x) == "dask" else x, given, axis, name)
        names = labels.of_series(name, given, axis) if values.ndim == 2 and axis == 0 else None
    return np.moveaxis(values, axis, -1) if values.ndim > 1 else values, names


def column_if_any(table: Any, name: str) -> NDArray[Any] | None:
    """A named column of a DataFrame or a structured array."""
    names = getattr(table, "column_names", None) if library_of(table) == "pyarrow" else None
    names = names or (table.dtype.names if isinstance(table, np.ndarray) else table)
    return np.asarray(table[name]) if name in names else None


def family_axis(pvalues: Any, axis: Any) -> Any:
    """Where the series of a result lie. Any axis will do for None, but labels must be kept."""
    library, shape = library_of(pvalues), list(getattr(pvalues, "shape", ()))
    if axis is None:
        dims = getattr(pvalues, "dims", ()) if library == "xarray" else ()
        return next(iter(dims), 0)
    # Without an index, a whole-sample test gives a table of one row.
    if library in ("polars", "pyarrow") and len(shape) == 2 and shape[0] == 1:
        check_axis(axis, 2)
        return 1
    return axis
