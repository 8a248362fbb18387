"""The names and values of a regression's factors, from what the caller gave."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.extras import library_of
from rollstat._core.regression.regression import INTERCEPT
from rollstat._tables import lazy_data, unpacking
from rollstat._tables.forms import warn

if TYPE_CHECKING:
    from rollstat._tables.grouping.keywords import Keys

MOST_FACTORS = 32
_ROUNDING = 1e-15
Names: TypeAlias = tuple[str | int, ...]


class FactorTable(NamedTuple):
    values: Floats  # C-ordered, with a row for each of x
    names: Names


def _is_whole(given: Any) -> bool:
    return isinstance(given, int | np.integer) and not isinstance(given, bool)


def names(given: Any) -> Names:
    """The factors' names, from their labels or their count. Labels but integers become text."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = (
            [given]
            if isinstance(given, str)
            else range(checks.integer("factors", given, 1, MOST_FACTORS))
        )
    found = tuple(int(label) if _is_whole(label) else str(label) for label in given)
    if not 0 < len(found) <= MOST_FACTORS:
        raise ValueError(f"factors must be from 1 to {MOST_FACTORS} columns; got {len(found)}")
    if len({*map(str, terms(found))}) <= len(found):
        raise ValueError(
            f"factors must have distinct names, other than 'intercept'; got {checks.shown(found)}"
        )
    return found


def names_of(given: Any) -> Names:
    """The factors' names, from their labels, their count or their values."""
    return table_of(None, given, 0).names if np.ndim(given) == 2 else names(given)


def terms(factors: Iterable[str | int]) -> Names:
    return ("intercept", *factors)


def place(coefficient: Any, factors: Names) -> int:
    """The tested factor's column, by name or else by position; or INTERCEPT."""
    if (isinstance(coefficient, str) or _is_whole(coefficient)) and coefficient in terms(factors):
        return factors.index(coefficient) if coefficient in factors else INTERCEPT
    if _is_whole(coefficient) and 0 <= coefficient < len(factors):
        return int(coefficient)
    raise ValueError(
        f"coefficient must be one of {checks.shown(list(terms(factors)))}, or a position from 0 to "
        f"{len(factors) - 1}; got {checks.shown(coefficient)}"
    )


def table_of(x: Any, given: Any, axis: Any, keys: "Keys | None" = None) -> FactorTable:
    """A private copy of the factors. `x` is None if its rows cannot be checked yet."""
    if isinstance(given, FactorTable):
        return given
    if given is None or lazy_data.is_expression(x) or lazy_data.is_expression(given):
        raise TypeError(
            "factors must be a table or an array, beside data that is one too; got "
            f"{'None' if given is None else 'a polars expression'}"
        )
    labels: Sequence[Any] | None = [given] if isinstance(given, str) else None
    if isinstance(given, list | tuple) and given and all(isinstance(label, str) for label in given):
        labels = given
    values = _columns(x, labels, keys) if labels else None
    if values is None:
        given = given.compute() if library_of(given) == "dask" else given
        values, labels = unpacking.floats("factors", given), _labels(x, given, axis)
    if values.ndim not in (1, 2):
        raise ValueError(f"factors must have a column for each; got {values.ndim} dimensions")
    rows = len(values) if x is None else _rows_of(x, axis)
    if len(values) != rows:
        raise ValueError(f"factors must have a row for each of the {rows} of x; got {len(values)}")
    values = np.array(values[:, np.newaxis] if values.ndim == 1 else values, order="C")
    found = names(range(values.shape[1]) if labels is None else labels)
    warn(_redundancy(values, found))
    return FactorTable(values, found)


def _redundancy(values: Floats, factors: Names) -> str | None:
    """A warning's text, if one factor leaves every regression without a result."""
    is_finite = np.isfinite(values)
    if not is_finite.all():
        if (is_empty := ~is_finite.any(axis=0)).any() and not is_empty.all():
            return (
                f"the factor {factors[is_empty.argmax()]!r} has no value, and so no row can be used"
            )
        values = values[is_finite.all(axis=1)]
    if len(values) <= len(factors) + 1:
        return None
    scaled = values / np.maximum(abs(values).max(axis=0), 1e-300)
    centred = scaled - scaled[0]
    centred -= centred.mean(axis=0)
    is_redundant = abs(np.diagonal(np.linalg.qr(centred, "r"))) <= _ROUNDING * len(values) ** 0.5
    if not is_redundant.any():
        return None
    place = is_redundant.argmax()
    cause = "follows from those before it" if centred[:, place].any() else "is constant"
    return (
        f"the factor {factors[place]!r} {cause}, so there is no result. Leave it out; the "
        "regression adds a constant itself"
    )


def _rows_of(x: Any, axis: Any) -> int:
    if isinstance(axis, str):
        axis = checks.choice("axis", axis, getattr(x, "dims", ()))
    shape = x.shape if library_of(x) else unpacking.unpack(x, None, axis, None).x.shape
    return int(shape[unpacking.check_axis(axis, len(shape))])


def _labels(x: Any, given: Any, axis: Any) -> Sequence[Any] | None:
    if not library_of(given):
        return None
    from rollstat._tables import labels

    labels.check_rows(None if library_of(x) == "dask" else x, given, axis, "factors")
    if len(getattr(given, "shape", ())) == 2:
        return labels.of_series("factors", given, 0)
    return [given.name] if getattr(given, "name", None) not in (None, "") else None


def _columns(x: Any, labels: Sequence[Any], keys: "Keys | None") -> Floats:
    from rollstat._tables.adapters.libraries import wrap

    frame = wrap("x", x) if keys and keys.value is not None else None
    if frame is None:
        raise TypeError(
            "factors must be their values, unless they name columns of a table in memory whose "
            f"column to test is given in value=; got {checks.shown(labels)}"
        )
    for label in labels:
        if len(frame.find(label)) != 1:
            raise ValueError(
                f"factors must name columns among {checks.shown(frame.labels)}; got {label!r}"
            )
    return unpacking.floats("factors", frame.values([frame.find(label)[0] for label in labels]))
