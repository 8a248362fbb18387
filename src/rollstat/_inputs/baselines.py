"""The second sample of a two-sample test, where that is fixed."""

import math
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.durations import Duration, duration
from rollstat._tables import unpacking
from rollstat._tables.forms import Form


class Baseline(NamedTuple):
    values: Floats  # a private copy, with a row for each series or one for all
    outer: tuple[int, ...]  # how the series were laid out; empty if one serves all
    labels: list[Any] | None  # of a table's columns
    name: str  # the argument that gave it

    def of(self, form: Form) -> "Baseline":
        """With a row for each of the form's series, in their order."""
        if not self.outer:
            return self
        return self._replace(values=self.values[form.places_in(self.name, self.outer, self.labels)])

    def as_columns(self) -> Floats:
        return self.values.T if self.outer else self.values[0]

    def __repr__(self) -> str:
        return f"<baseline of shape {self.as_columns().shape}>"


def copied(name: str, given: Any, x: Any, axis: Any, sort: bool) -> Baseline:
    """`x` is the data, if its labels must be those of `given`."""
    series, labels = unpacking.independent_series(name, given, x, axis)
    # A copy. NumPy 1.26's plain one lets go of the GIL at any size.
    values = np.positive(series, order="C", subok=False)
    values = values.reshape(math.prod(series.shape[:-1]), series.shape[-1])
    if sort:
        values.sort()
    return Baseline(values, series.shape[:-1], labels, name)


def has_columns(given: Any) -> bool:
    """Whether a reference is a baseline for each series."""
    is_one = given is None or np.isscalar(given) or duration(given, "reference") is not None
    return not is_one and unpacking.floats("reference", given).ndim > 1


def reference(given: Any, x: Any, axis: Any, sort: bool) -> int | Duration | Baseline:
    """A number of rows or a duration before the window, or a baseline."""
    if isinstance(given, Baseline):
        return given
    if (length := duration(given, "reference")) is not None:
        return length
    if given is None or np.isscalar(given) or getattr(given, "ndim", None) == 0:
        try:
            return checks.integer("reference", given, 1)
        except TypeError:
            raise TypeError(
                "reference must be a number of rows before the window, a duration, or an array to "
                f"serve as a fixed baseline; got {checks.shown(given)}"
            ) from None
    baseline = copied("reference", given, x, axis, sort)
    if not baseline.values.shape[1]:
        raise ValueError("reference must be at least one row long; got an empty one")
    return baseline
