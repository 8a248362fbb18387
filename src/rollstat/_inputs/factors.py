"""Series that are fitted on factors, which all of them share.

A kernel's y numbers the rows of the table of factors. So gaps, groups, Dask's chunks and every kind
of window treat the factors as they would a second series.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.extras import library_of
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.regression.regression import INTERCEPT, with_factors
from rollstat._inputs import factor_tables
from rollstat._inputs.factor_tables import FactorTable, Names
from rollstat._inputs.series import Inputs, Options
from rollstat._tables import unpacking


def _statistic(term: Any, is_tested: bool, outcome: Any) -> Any:
    if is_tested:
        return outcome.statistic
    with np.errstate(all="ignore"):
        return outcome.detail(f"coefficient_{term}") / outcome.detail(f"stderr_{term}")


def _pvalue(term: Any, is_tested: bool, outcome: Any) -> Any:
    own = outcome if is_tested else outcome.with_statistic(outcome.detail(f"statistic_{term}"))
    return own.pvalue()


class Factors(Inputs):
    arrays = 2
    data_options = ("factors",)
    mapping_names = ("coefficients", "stderrs", "statistics", "pvalues")

    def __init__(
        self,
        names: Names = (),
        values: Floats | None = None,
        tested: int = INTERCEPT,
        against_zero: bool = False,
    ) -> None:
        """`against_zero` is for a further run, of a coefficient that has no null value."""
        self.names, self.values, self.tested, self.against_zero = (
            names,
            values,
            tested,
            against_zero,
        )
        self.shared_columns = len(names)

    def checked(self, options: Options, x: Any, axis: Any, keys: Any) -> Options:
        return options | {"factors": factor_tables.table_of(x, options.get("factors"), axis, keys)}

    def for_planner(self, options: Options) -> Options:
        given = options.get("factors")
        return options | {"factors": given.names} if isinstance(given, FactorTable) else options

    def for_options(self, options: Options) -> "Factors":
        given = options["factors"]
        values, names = given if isinstance(given, FactorTable) else (None, given)
        names = factor_tables.names(names)
        return Factors(names, values, factor_tables.place(options["coefficient"], names))

    @property
    def data(self) -> Options:
        return {} if self.values is None else {"factors": FactorTable(self.values, self.names)}

    def configured(self, setup: Setup) -> Setup:
        if self.values is None:
            return setup
        return with_factors(setup, self.values, self.tested, self.against_zero)

    def check_second(self, y: Any) -> None:
        """The y is this object's `second_series`, or a part of it."""

    @property
    def second_series(self) -> Floats:
        assert self.values is not None
        is_missing = np.isnan(self.values).any(axis=1)
        return np.where(is_missing, np.nan, np.arange(len(self.values), dtype=np.float64))

    def further_runs(self) -> list[Inputs]:
        places = (INTERCEPT, *range(len(self.names)))
        return [Factors(self.names, self.values, place, place != self.tested) for place in places]

    @property
    def mappings(self) -> dict[str, dict[Any, str]]:
        terms = factor_tables.terms(self.names)
        return {
            name: {term: f"{name[:-1]}_{term}" for term in terms} for name in self.mapping_names
        }

    @property
    def derived(self) -> dict[str, Callable[[Any], Floats]]:
        terms = factor_tables.terms(self.names)
        tested = terms[0 if self.tested == INTERCEPT else self.tested + 1]
        return {
            f"{name}_{term}": partial(function, term, term == tested)
            for name, function in [("statistic", _statistic), ("pvalue", _pvalue)]
            for term in terms
        }

    def why_undefined(self) -> str:
        return " Or else a factor is constant, or follows from the others."

    def row_widths(self, series_count: int) -> list[int]:
        return [series_count, len(self.names)]

    def shared_row(self, y: Any) -> tuple[None, Floats]:
        if isinstance(y, Mapping):
            self._check_names(list(y))
            y = list(y.values())
        elif library_of(y):
            from rollstat._tables import labels

            self._check_names(labels.of_series("row", y, None))
        values = None if y is None else np.atleast_1d(unpacking.floats("row", y))
        if values is None or values.shape != (len(self.names),):
            held = None if values is None else f"the shape {values.shape}"
            raise ValueError(
                f"row must have a value for each of the {len(self.names)} factors; got {held}"
            )
        return None, np.require(values, requirements=["C", "A"])

    def shared_rows(self, x: Any, y: Any) -> tuple[None, Floats]:
        values, names = factor_tables.table_of(x, y, 0)
        self._check_names(names if library_of(y) else None)
        if values.shape[1] != len(self.names):
            raise ValueError(f"factors must have {len(self.names)} columns; got {values.shape[1]}")
        return None, values

    def _check_names(self, met: Any) -> None:
        if met is None or tuple(range(len(self.names))) in (self.names, tuple(met)):
            return
        if [*map(str, met)] != [*map(str, self.names)]:
            raise ValueError(
                f"factors must be named {checks.shown(list(self.names))}, in that order; got "
                f"{checks.shown(list(met))}"
            )

    def stand_ins(self, options: Options) -> tuple[list[Floats], Options, int]:
        names = factor_tables.names_of(options.get("factors"))
        place = factor_tables.place(options.get("coefficient", "intercept"), names)
        options = {name: option for name, option in options.items() if name != "factors"}
        options["coefficient"] = "intercept" if place == INTERCEPT else place
        return [np.empty(0), np.empty((0, len(names)))], options, 0

    def simulated(self, rows: int, seed: int) -> Options:
        """One draw serves every trial, as the null hardly depends on the factors."""
        values = np.random.default_rng(seed).standard_normal((rows, len(self.names)))
        return {"factors": FactorTable(values, self.names)}


FACTORS = Factors()
