"""Two labelled inputs of one call must have equal labels: nothing is aligned, or passed over."""

from functools import partial
from typing import Any, NamedTuple

from rollstat._basics import checks
from rollstat._basics.checks import shown
from rollstat._basics.extras import library_of
from rollstat._tables.adapters.libraries import wrap


class Axis(NamedTuple):
    what: str  # for messages
    labels: Any  # a pandas Index, a list, or None
    dimension: Any = None  # xarray's name for it


def axes_of(name: str, given: Any) -> list[Axis] | None:
    """None for an input without labels."""
    if library_of(given) == "xarray":
        indexes = getattr(given, "indexes", {})
        return [Axis(f"{dim!r} coordinate", indexes.get(dim), dim) for dim in given.dims]
    is_bare = library_of(given) == "pandas" and not hasattr(given, "iloc")  # such as an Index
    frame = None if is_bare or not hasattr(given, "__len__") else wrap(name, given)
    if frame is None:
        return None
    rows = Axis("index", frame.row_labels())
    return [rows] if frame.is_series else [rows, Axis("columns", frame.column_labels())]


def are_equal(first: Any, second: Any) -> bool:
    if isinstance(first, list) or isinstance(second, list):
        return list(first) == list(second)
    if first.equals(second):
        return True
    # Equal labels can differ in type, as the same moments do in two zones.
    return bool(first.dtype != second.dtype and first.astype(object).equals(second.astype(object)))


def _check_axes(x_name: str, ours: list[Axis], y_name: str, theirs: list[Axis]) -> None:
    advice = f"or pass {y_name} as an array to pair by position"
    for our, other in zip(ours, theirs, strict=True):
        if our.labels is None or other.labels is None or are_equal(our.labels, other.labels):
            continue
        if our.what == "columns":
            raise ValueError(
                f"{y_name} must have the columns of {x_name} in the same order, "
                f"{shown(list(our.labels))}; got {shown(list(other.labels))}. Reorder them, "
                f"{advice}"
            )
        raise ValueError(
            f"{y_name} must have the {our.what} of {x_name}; got a different one. Align them "
            f"first, {advice}"
        )


def _check_dimensions(
    x_name: str, every: list[Axis], ours: list[Axis], y_name: str, theirs: list[Axis]
) -> None:
    known = [axis.dimension for axis in every if axis.dimension is not None]
    for our, other in zip(ours, theirs, strict=True):
        if other.dimension in known and other.dimension != our.dimension:
            raise ValueError(
                f"{y_name} must have the dimension {our.dimension!r} where {x_name} has it; got "
                f"{other.dimension!r}. Transpose it, or give axis as a name"
            )


def check_pair(x: Any, y: Any, axis: int, name: str = "y") -> None:
    """A 1-D `y` runs along `axis`. Unequal shapes are left for a later check."""
    theirs = axes_of(name, y)
    every = None if theirs is None else axes_of("x", x)
    if every is None or theirs is None:
        return
    ours = [every[axis]] if len(theirs) == 1 and every else every
    if len(ours) == len(theirs):
        _check_dimensions("x", every, ours, name, theirs)
        _check_axes("x", ours, name, theirs)


def check_rows(x: Any, given: Any, axis: Any, name: str) -> None:
    """Check the labels for a table whose rows go with the times of x, and whose columns are its
    own."""
    ours, theirs = axes_of("x", x), axes_of(name, given)
    if ours and theirs:
        if isinstance(axis, str):
            axis = checks.choice("axis", axis, [our.dimension for our in ours])
        axis = checks.integer("axis", axis, -len(ours), len(ours) - 1)
        _check_dimensions("x", ours, [ours[axis]], name, theirs[:1])
        _check_axes("x", [ours[axis]], name, theirs[:1])


def check_apart(x: Any, y: Any, axis: Any, name: str) -> None:
    """Check the labels for independent samples, whose labels along `axis` may differ."""
    ours, theirs = axes_of("x", x), axes_of(name, y)
    if not ours or not theirs or len(ours) < 2:
        return
    axis = checks.integer("axis", axis, -len(ours), len(ours) - 1)
    if len(ours) == len(theirs):
        _check_dimensions("x", ours, ours, name, theirs)
        del ours[axis], theirs[axis]
        _check_axes("x", ours, name, theirs)
    elif len(theirs) == 1 and not _are_alike(ours.pop(axis), theirs[0]):
        for across in filter(partial(_are_alike, theirs[0]), ours):
            raise ValueError(
                f"{name} must be a sample, which runs along time; got a value for each series, by "
                f"the {across.what} of x. To test against known values, subtract them from x"
            )


def _are_alike(first: Axis, second: Axis) -> bool:
    if first.dimension is not None and second.dimension is not None:
        return bool(first.dimension == second.dimension)
    if first.labels is None or second.labels is None or len(first.labels) != len(second.labels):
        return False
    return not are_positions(first.labels) and set(first.labels) == set(second.labels)


def are_positions(labels: Any) -> bool:
    """Whether labels only count, as a library numbers what was given no labels."""
    return all(str(label) == str(place) for place, label in enumerate(labels))


def agreed(kept: tuple[str, ...] | None, met: tuple[str, ...], name: str) -> tuple[str, ...]:
    """The labels of series that were met before, and now again. Mere positions yield to names."""
    if kept is None or kept == met:
        return met
    if set(kept).isdisjoint(met) and (are_positions(kept) or are_positions(met)):
        return kept if are_positions(met) else met
    raise ValueError(
        f"{name} must have the panel's series in the same order, {shown(list(kept))}; got "
        f"{shown(list(met))}. Reorder them, or pass {name} as an array to go by position"
    )


def of_series(name: str, given: Any, time_axis: int | None) -> list[Any] | None:
    """The labels of a table's series, or without a `time_axis` of the one row that is given."""
    axes = axes_of(name, given) or []
    if len(axes) != 1 + (time_axis is not None) or axes[-1].labels is None:
        return None
    return list(axes[-1].labels)


def check_broadcast(inputs: dict[str, Any]) -> None:
    """Check the labels for any number of inputs, whose last axes meet."""
    labelled = [(name, axes) for name, given in inputs.items() if (axes := axes_of(name, given))]
    for k, (y_name, theirs) in enumerate(labelled):
        for x_name, ours in labelled[:k]:
            shared = min(len(ours), len(theirs))
            _check_dimensions(x_name, ours, ours[-shared:], y_name, theirs[-shared:])
            _check_dimensions(y_name, theirs, theirs[-shared:], x_name, ours[-shared:])
            _check_axes(x_name, ours[-shared:], y_name, theirs[-shared:])
