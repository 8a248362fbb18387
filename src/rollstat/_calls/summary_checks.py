"""Checks of the summary figures that `ztests` takes."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Floats
from rollstat._basics.extras import library_of
from rollstat._tables.unpacking import floats


class Rule(NamedTuple):
    allowed: str
    holds: Callable[[Floats], NDArray[np.bool_]]


def whole(least: int) -> Rule:
    return Rule(
        f"a whole number from {least} to 1e18",
        lambda v: (v >= least) & (v <= 1e18) & (v == np.floor(v)),
    )


FINITE = Rule("finite", np.isfinite)
POSITIVE = Rule("positive and finite", lambda v: (v > 0) & (v < np.inf))
NOT_NEGATIVE = Rule("finite and not negative", lambda v: (v >= 0) & (v < np.inf))
PROPORTION = Rule("from 0 to 1", lambda v: (v >= 0) & (v <= 1))
NULL_PROPORTION = Rule("above 0 and below 1", lambda v: (v > 0) & (v < 1))
CORRELATION = Rule("from -1 to 1", lambda v: np.abs(v) <= 1)
NULL_CORRELATION = Rule("above -1 and below 1", lambda v: np.abs(v) < 1)


def require(name: str, values: Floats, rule: Rule) -> None:
    """NaN is a missing figure, and passes."""
    broken = ~(rule.holds(values) | np.isnan(values))
    if broken.any():
        place = tuple(int(i) for i in np.argwhere(broken)[0])
        value = np.broadcast_to(values, broken.shape)[place]
        where = f" at {list(place)}" if place else ""
        raise ValueError(f"{name} must be {rule.allowed}; got {value:.15g}{where}")


def checked(**figures: tuple[Any, Rule]) -> list[Floats]:
    labelled = {name: given for name, (given, _) in figures.items() if library_of(given)}
    if len(labelled) > 1:
        from rollstat._tables import labels

        labels.check_broadcast(labelled)
    arrays = {name: floats(name, given) for name, (given, _) in figures.items()}
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise ValueError(f"the figures must broadcast together; got shapes {shapes}") from None
    for name, (_, rule) in figures.items():
        require(name, arrays[name], rule)
    return list(arrays.values())
