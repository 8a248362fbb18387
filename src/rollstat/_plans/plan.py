"""A test with its options checked."""

from collections.abc import Callable
from typing import Any, TypeAlias

from rollstat._basics.durations import Window
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CompiledPlan
from rollstat._inference.intervals import Interval
from rollstat._inference.standard import Null
from rollstat._inputs.series import ONE, Inputs, Options
from rollstat._plans.catalogue import TESTS, Test
from rollstat._plans.wording import Wording
from rollstat._tables.forms import Form

# Refuses a window that a plan cannot test.
WindowRule: TypeAlias = Callable[["Plan", Window], None]
_PARTS = ("name", "options", "setup", "null", "interval", "test", "window_rule", "inputs", "rolls")


class Plan(CompiledPlan):
    """A test with its options. The options are plain values, from which it can be made again."""

    __slots__ = ("interval", "name", "options", "rolls", "test", "window_rule")

    def __init__(
        self,
        name: str,
        options: Options,
        setup: Setup,
        null: Null,
        interval: Interval | None = None,
        test: Test | None = None,
        window_rule: WindowRule | None = None,
        inputs: Inputs | None = None,
        rolls: bool = True,
    ) -> None:
        """`test` stands in for the catalogue's entry, where a method has a kernel of its own. A
        test from summary figures has neither. Unless the plan `rolls`, it tests whole samples
        only, and its `window_rule` refuses every window."""
        test = test or TESTS.get(name)
        inputs = inputs or (test.inputs.for_options(options) if test else ONE)
        super().__init__(setup, null, inputs, test)
        self.name, self.options, self.interval = name, options, interval
        self.window_rule, self.rolls = window_rule, rolls
        self.limits_windows = bool(window_rule or inputs.data_options)
        if test:
            self.test = test

    def replace(self, **changes: Any) -> "Plan":
        return Plan(**{part: getattr(self, part) for part in _PARTS} | changes)

    def given(self, x: Any = None, axis: Any = 0, keys: Any = None, **data: Any) -> "Plan":
        """The plan with a reference or with factors, whose labels must be those of any `x`."""
        options = self.inputs.checked(self.options | data, x, axis, keys)
        return self.with_inputs(self.inputs.for_options(options))

    def with_inputs(self, inputs: Inputs) -> "Plan":
        if inputs is self.inputs:
            return self
        if inputs.second_size:
            self.null.check_size(inputs.second_size)
        options, setup = inputs.in_plan(self.options), inputs.configured(self.setup)
        return self.replace(inputs=inputs, options=options, setup=setup)

    def for_series(self, form: Form) -> "Plan":
        """The plan with a baseline's series matched with those of the data."""
        return self.with_inputs(self.inputs.for_series(form))

    def in_words(self) -> Wording:
        return self.test.in_words(self)

    def check_window(self, window: Window) -> None:
        self.inputs.check_window(window)
        if self.window_rule:
            self.window_rule(self, window)

    def __reduce__(self) -> tuple[Any, ...]:
        return make_plan, (self.name, self.options | self.inputs.data)


def make_plan(name: str, options: Options) -> Plan:
    """A plan from its name and its options, which may hold data."""
    kind = TESTS[name].inputs
    plan: Plan = TESTS[name].plan(**kind.for_planner(options))
    data = {option: options[option] for option in kind.data_options if option in options}
    return plan.with_inputs(kind.for_options(plan.options | data)) if data else plan
