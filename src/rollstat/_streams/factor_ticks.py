"""The factors that come with a stream's ticks, and the results for each of them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.extras import library_of
from rollstat._calls import dispatch, kernel_data
from rollstat._inference.outcome import Outcome
from rollstat._inputs import factors
from rollstat._plans.catalogue import Series
from rollstat._plans.plan import Plan
from rollstat._tables import unpacking


def checked_row(plan: Plan, row: Any) -> Floats:
    if isinstance(row, Mapping):
        _check_names(plan, list(row))
        row = list(row.values())
    elif library_of(row):
        from rollstat._tables import labels

        _check_names(plan, labels.of_series("row", row, None))
    count = len(plan.options["factors"])
    values = None if row is None else np.atleast_1d(unpacking.floats("row", row))
    if values is None or values.shape != (count,):
        held = None if values is None else f"the shape {values.shape}"
        raise ValueError(f"row must have a value for each of the {count} factors; got {held}")
    return np.require(values, requirements=["C", "A"])


def checked_rows(plan: Plan, x: Any, given: Any) -> Floats:
    """Those that go with the ticks x."""
    values, names = factors.matrix(x, given, 0)
    _check_names(plan, names if library_of(given) else None)
    if values.shape[1] != (count := len(plan.options["factors"])):
        raise ValueError(f"factors must have {count} columns; got {values.shape[1]}")
    return values


def _check_names(plan: Plan, met: Any) -> None:
    known = plan.options["factors"]
    if met is None or tuple(range(len(known))) in (known, tuple(met)):
        return
    if [*map(str, met)] != [*map(str, known)]:
        raise ValueError(
            f"factors must be named {checks.shown(list(known))}, in that order; got "
            f"{checks.shown(list(met))}"
        )


def outcome(plan: Plan, x: Floats, rows: Floats, min_periods: int) -> Outcome:
    """Of the whole window afresh, since a tracker follows only the coefficient that is tested."""
    data = kernel_data.of_arrays(Series.TWO, x, factors.numbers(rows), 0, None)
    found = dispatch.sample_outcome(plan.on_factors(rows), data, "omit", 1)
    for flat in (found.statistic, *found.details):
        flat[found.n() < min_periods] = np.nan
    return found
