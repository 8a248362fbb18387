"""Two labelled inputs of one call must have equal labels: nothing is aligned, or passed over."""

from typing import Any, NamedTuple

from rollstat._basics.checks import shown
from rollstat._basics.extras import library_of
from rollstat._tables.libraries import wrap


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
    for own, other in zip(ours, theirs, strict=True):
        if own.labels is None or other.labels is None or are_equal(own.labels, other.labels):
            continue
        if own.what == "columns":
            raise ValueError(
                f"{y_name} must have the columns of {x_name} in the same order, "
                f"{shown(list(own.labels))}; got {shown(list(other.labels))}. Reorder them, "
                f"{advice}"
            )
        raise ValueError(
            f"{y_name} must have the {own.what} of {x_name}; got a different one. Align them "
            f"first, {advice}"
        )


def _check_dimensions(
    x_name: str, every: list[Axis], ours: list[Axis], y_name: str, theirs: list[Axis]
) -> None:
    known = [axis.dimension for axis in every if axis.dimension is not None]
    for own, other in zip(ours, theirs, strict=True):
        if other.dimension in known and other.dimension != own.dimension:
            raise ValueError(
                f"{y_name} must have the dimension {own.dimension!r} where {x_name} has it; got "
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


def check_apart(x: Any, y: Any, axis: int, name: str) -> None:
    """For independent samples, whose labels along `axis` may differ."""
    ours, theirs = axes_of("x", x), axes_of(name, y)
    if ours and theirs and len(ours) == len(theirs) > 1:
        _check_dimensions("x", ours, ours, name, theirs)
        del ours[axis], theirs[axis]
        _check_axes("x", ours, name, theirs)


def check_broadcast(inputs: dict[str, Any]) -> None:
    """For any number of inputs, whose last axes meet."""
    labelled = [(name, axes) for name, given in inputs.items() if (axes := axes_of(name, given))]
    for k, (y_name, theirs) in enumerate(labelled):
        for x_name, ours in labelled[:k]:
            shared = min(len(ours), len(theirs))
            _check_dimensions(x_name, ours, ours[-shared:], y_name, theirs[-shared:])
            _check_dimensions(y_name, theirs, theirs[-shared:], x_name, ours[-shared:])
            _check_axes(x_name, ours[-shared:], y_name, theirs[-shared:])
