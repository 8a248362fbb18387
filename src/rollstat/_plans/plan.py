"""A test with its options checked."""

from collections.abc import Callable
from typing import Any, TypeAlias

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration, Window, duration
from rollstat._basics.options import LARGEST_SIZE
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CompiledPlan
from rollstat._core.regression.regression import with_factors
from rollstat._inference import intervals, standard
from rollstat._inputs import baselines, cycles, factors
from rollstat._inputs.baselines import Baseline
from rollstat._plans.catalogue import TESTS, Test
from rollstat._plans.wording import Wording
from rollstat._tables.forms import Form

_LENGTHS = ("reference", "period")
# Refuses a window that a plan cannot test.
WindowRule: TypeAlias = Callable[["Plan", Window], None]


class Plan(CompiledPlan):
    """A test with its options. The options are plain values, from which it can be made again."""

    __slots__ = (
        "factors",
        "interval",
        "name",
        "options",
        "period",
        "reference",
        "test",
        "window_rule",
    )

    def __init__(
        self,
        name: str,
        options: dict[str, Any],
        setup: Setup,
        null: standard.Null,
        interval: intervals.Interval | None = None,
        test: Test | None = None,
        window_rule: WindowRule | None = None,
    ) -> None:
        """`test` stands in for the table's row, where a method has arithmetic of its own."""
        row = test or TESTS.get(name)
        super().__init__(setup, null, row)
        self.name, self.options, self.interval = name, options, interval
        self.window_rule = window_rule
        self.factors: Floats | None = None
        self.limits_windows = bool(window_rule or (row and row.two_samples))
        self.reference: int | Duration | None = None  # unless it is a baseline
        self.period: int | Duration | None = None
        if row:
            self.test = row
            if row.two_samples:
                self.reference, self.period = map(_length, map(options.get, _LENGTHS))

    @property
    def reference_rows(self) -> int:
        """How many rows before a window are its reference, where that is a number of rows."""
        return min(self.reference, LARGEST_SIZE) if isinstance(self.reference, int) else 0

    @property
    def durations(self) -> list[Duration]:
        """Among its options. With any, it needs the times of the rows."""
        return [own for own in (self.reference, self.period) if isinstance(own, Duration)]

    @property
    def reach(self) -> int:
        """The most rows before a window that bear on its result."""
        cycle = cycles.PERIODS * self.period if isinstance(self.period, int) else 0
        return LARGEST_SIZE if self.durations else min(self.reference_rows + cycle, LARGEST_SIZE)

    @property
    def baseline(self) -> Baseline | None:
        reference = self.options.get("reference")
        return reference if isinstance(reference, Baseline) else None

    def against(self, reference: Any, x: Any = None, axis: Any = 0) -> "Plan":
        """A two-sample test with its reference, whose labels must be those of any `x`."""
        reference = baselines.reference(reference, x, axis, self.test.sorts_baseline)
        if isinstance(reference, Duration):  # whose rows are known once the times are
            return self._with(self.options | {"reference": str(reference)}, self.setup)
        if isinstance(reference, Baseline):
            size, setup = reference.values.shape[1], self.setup.against(0, reference.values)
        else:
            size, setup = reference, self.setup.against(min(reference, LARGEST_SIZE), None)
        self.null.check_size(size)
        return self._with(self.options | {"reference": reference}, setup)

    def with_reference_lengths(self, lengths: Counts) -> "Plan":
        """The kernel is to find those after the lengths of the windows."""
        most = int(abs(lengths).max(initial=1))
        self.null.check_size(most)
        return self._with(self.options, self.setup.against(most, None, len(lengths)))

    def on_factors(self, values: Floats, tested: int | None = None) -> "Plan":
        """With a matrix of factors, and perhaps for another of its columns than the options'."""
        if tested is None:
            tested = factors.place(self.options["coefficient"], self.options["factors"])
        setup = with_factors(self.setup, values, tested)
        plan = Plan(self.name, self.options, setup, self.null, self.interval, self.test)
        plan.factors = values
        return plan

    def for_each_term(self) -> "list[Plan]":
        """The constant, and then each factor."""
        assert self.factors is not None
        return [self.on_factors(self.factors, place) for place in range(-1, self.factors.shape[1])]

    def _with(self, options: dict[str, Any], setup: Setup) -> "Plan":
        return Plan(self.name, options, setup, self.null, self.interval, None, self.window_rule)

    def against_sample(self, columns: Any) -> "Plan":
        """Likewise with a plain array: one sample for all series, or a column for each."""
        return self.against(baselines.copied("y", columns, None, 0, self.test.sorts_baseline))

    def for_series(self, form: Form) -> "Plan":
        """Matches a baseline's series with those of the data."""
        baseline = self.baseline
        return self.against(baseline.of(form)) if baseline and baseline.outer else self

    def in_words(self) -> Wording:
        return self.test.in_words(self)

    def check_window(self, window: Window) -> None:
        if window is None and self.reference:
            raise ValueError(
                "reference must be a fixed baseline where window is None, as no row comes before "
                f"such a window; got {checks.shown(self.options['reference'])}"
            )
        if self.window_rule:
            self.window_rule(self, window)

    def __reduce__(self) -> tuple[Any, ...]:
        return make_plan, (self.name, self.options, self.factors)


def _length(option: Any) -> int | Duration | None:
    return duration(option) if isinstance(option, str) else option if type(option) is int else None


def make_plan(name: str, options: dict[str, Any], values: Floats | None = None) -> Plan:
    """The inverse of a plan's `name`, `options` and `factors`."""
    has_reference = TESTS[name].two_samples and "reference" in options
    own = {key: value for key, value in options.items() if not has_reference or key != "reference"}
    if own.get("robust") == "newey-west" and "lags" not in own:  # whoever chose them was warned
        own["lags"] = checks.integer("lookahead", own.get("lookahead", 1), 1) - 1
    plan: Plan = TESTS[name].plan(**own)
    if values is not None:
        return plan.on_factors(values)
    return plan.against(options["reference"]) if has_reference else plan
