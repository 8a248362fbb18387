"""A series that is tested against a reference: the rows before each window, or a fixed baseline."""

import copy
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration, Window, duration
from rollstat._basics.options import LARGEST_SIZE
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._inputs import baselines, cycles
from rollstat._inputs.baselines import Baseline
from rollstat._inputs.series import Inputs, Options
from rollstat._tables.forms import Form


class Reference(Inputs):
    compares = True
    data_options = ("reference",)
    length_options = ("reference", "period")

    def __init__(
        self, is_sorted: bool, given: Window | Baseline = None, period: Window = None
    ) -> None:
        """`is_sorted` says that the test's kernel needs a baseline in ascending order."""
        self.is_sorted, self.period, self.awaits_data = is_sorted, period, given is None
        if isinstance(given, Baseline):
            self.baseline = given
        else:
            self.reference = given
        self.reference_rows = min(given, LARGEST_SIZE) if isinstance(given, int) else 0
        self.durations = [length for length in (given, period) if isinstance(length, Duration)]
        cycle = cycles.PERIODS * period if isinstance(period, int) else 0
        rows = LARGEST_SIZE if self.durations else self.reference_rows + cycle
        self.reach = min(rows, LARGEST_SIZE)
        self._lengths_at: int | None = None

    def checked(self, options: Options, x: Any, axis: Any, keys: Any) -> Options:
        given, labelled = options.get("reference"), x if keys is None else None
        return options | {"reference": baselines.reference(given, labelled, axis, self.is_sorted)}

    def for_planner(self, options: Options) -> Options:
        return {name: option for name, option in options.items() if name != "reference"}

    def for_options(self, options: Options) -> "Reference":
        given, period = None, options.get("period")
        if "reference" in options:
            given = baselines.reference(options["reference"], None, 0, self.is_sorted)
        return Reference(self.is_sorted, given, duration(period) or period)

    @property
    def data(self) -> Options:
        given = self.baseline or self.reference
        return {} if given is None else {"reference": _as_option(given)}

    def in_plan(self, options: Options) -> Options:
        return options | self.data

    def configured(self, setup: Setup) -> Setup:
        values = self.baseline.values if self.baseline else None
        return setup.against(self.reference_rows, values, self._lengths_at)

    def with_lengths(self, lengths: Counts) -> Self:
        """Return these inputs once the rows in each reference by duration are known. A kernel finds
        them after the lengths of the windows."""
        known = copy.copy(self)
        known.reference_rows, known._lengths_at = int(abs(lengths).max(initial=1)), len(lengths)
        return known

    def second_sample(self, y: Any, x: Any = None, axis: Any = 0) -> Baseline:
        """A whole second sample as a baseline, with its labels checked against those of `x`."""
        return baselines.copied("y", y, x, axis, self.is_sorted)

    def check_window(self, window: Window) -> None:
        if window is None and self.reference:
            raise ValueError(
                "reference must be a fixed baseline where window is None, as no row comes before "
                f"such a window; got {checks.shown(_as_option(self.reference))}"
            )

    @property
    def second_size(self) -> int:
        if self.baseline:
            return int(self.baseline.values.shape[1])
        return self.reference if isinstance(self.reference, int) else self.reference_rows

    def for_series(self, form: Form) -> Self:
        if not (self.baseline and self.baseline.outer):
            return self
        return type(self)(self.is_sorted, self.baseline.of(form), self.period)

    def saved(self, options: Options) -> tuple[Options, list[Floats]]:
        if not self.baseline:
            return options, []
        columns = self.baseline.as_columns()
        return options | {"reference": list(columns.shape)}, [columns]

    def loaded(self, options: Options, take: Callable[..., Floats]) -> Options:
        if not isinstance(shape := options.get("reference"), list):
            return options
        sizes = [checks.integer("a baseline's size", size, 1) for size in shape]
        return options | {"reference": take(*sizes)}

    def stand_ins(self, options: Options) -> tuple[list[Floats], Options, int]:
        given, size = baselines.reference(options.get("reference"), None, 0, False), 0
        if isinstance(given, Baseline):
            size = int((~np.isnan(given.values)).sum(axis=1).max(initial=0))
            if not size:
                raise ValueError("reference must have some values; got only missing ones")
            options = options | {"reference": np.zeros(given.values.shape[1])}
        return [np.empty(0)], options, size


def _as_option(given: int | Duration | Baseline) -> int | str | Baseline:
    return str(given) if isinstance(given, Duration) else given


REFERENCE, SORTED_REFERENCE = Reference(is_sorted=False), Reference(is_sorted=True)
