"""A test with its options checked."""

from typing import Any

from rollstat._basics import checks
from rollstat._core.engine.arrays.compiled import Setup
from rollstat._core.engine.threads.compiled import CompiledPlan
from rollstat._plans import baselines, intervals
from rollstat._plans.baselines import Baseline
from rollstat._plans.catalogue import TESTS, Test
from rollstat._plans.nulls import standard
from rollstat._plans.options import LARGEST_SIZE
from rollstat._tables.forms import Form


class Plan(CompiledPlan):
    """A test with its options. The options are plain values, from which it can be made again."""

    __slots__ = ("interval", "name", "options", "test", "whole_only")

    def __init__(
        self,
        name: str,
        options: dict[str, Any],
        setup: Setup,
        null: standard.Null,
        interval: intervals.Interval | None = None,
        test: Test | None = None,
        whole_only: ValueError | None = None,
    ) -> None:
        """`test` stands in for the table's row, where a method has arithmetic of its own.
        `whole_only` is the error for any window, where only a whole sample will do."""
        row = test or TESTS.get(name)
        super().__init__(setup, null, row)
        self.name, self.options, self.interval = name, options, interval
        self.whole_only = whole_only
        self.limits_windows = bool(whole_only or (row and row.two_samples))
        if row:
            self.test = row

    @property
    def reference_rows(self) -> int:
        """How many rows before a window are its reference."""
        reference = self.options.get("reference")
        return min(reference, LARGEST_SIZE) if isinstance(reference, int) else 0

    @property
    def baseline(self) -> Baseline | None:
        reference = self.options.get("reference")
        return reference if isinstance(reference, Baseline) else None

    def against(self, reference: Any, x: Any = None, axis: Any = 0) -> "Plan":
        """A two-sample test with its reference, whose labels must be those of any `x`."""
        reference = baselines.reference(reference, x, axis, self.test.sorts_baseline)
        if isinstance(reference, Baseline):
            size, setup = reference.values.shape[1], self.setup.against(0, reference.values)
        else:
            size, setup = reference, self.setup.against(min(reference, LARGEST_SIZE), None)
        self.null.check_size(size)
        options = self.options | {"reference": reference}
        return Plan(self.name, options, setup, self.null, self.interval)

    def against_sample(self, columns: Any) -> "Plan":
        """Likewise with a plain array: one sample for all series, or a column for each."""
        return self.against(baselines.copied("y", columns, None, 0, self.test.sorts_baseline))

    def for_series(self, form: Form) -> "Plan":
        """Matches a baseline's series with those of the data."""
        baseline = self.baseline
        return self.against(baseline.of(form)) if baseline and baseline.outer else self

    def check_windowed(self, is_expanding: bool = False) -> None:
        """Refuses what only a whole sample can do."""
        if self.whole_only:
            raise ValueError(*self.whole_only.args)
        if is_expanding and self.reference_rows:
            raise no_rows_before(self.reference_rows)

    def __reduce__(self) -> tuple[Any, ...]:
        return make_plan, (self.name, self.options)


def no_rows_before(reference: int) -> ValueError:
    return ValueError(
        "reference must be a fixed baseline where window is None, as no row comes before such a "
        f"window; got {checks.shown(reference)}"
    )


def make_plan(name: str, options: dict[str, Any]) -> Plan:
    """The inverse of a plan's `name` and `options`."""
    has_reference = TESTS[name].two_samples and "reference" in options
    own = {key: value for key, value in options.items() if not has_reference or key != "reference"}
    plan: Plan = TESTS[name].plan(**own)
    return plan.against(options["reference"]) if has_reference else plan
