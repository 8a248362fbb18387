"""What a scan is asked to do, checked before any data is read."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

from rollstat._basics import checks, durations
from rollstat._basics.durations import Duration, Window
from rollstat._inputs.series import Inputs
from rollstat._plans import robustness
from rollstat._plans.catalogue import TESTS
from rollstat._plans.plan import Plan, make_plan
from rollstat._tables.grouping.keywords import Keys

DEFAULT_TESTS = ("ttest", "jarque_bera", "runs_test", "sign_test", "wilcoxon")
DEFAULT_PAIR_TESTS = ("pearson", "spearman")
TIMES = ("first_time", "last_time")


class ScanOptions(NamedTuple):
    plans: dict[str, Plan]
    window: Window
    min_periods: int
    workers: int | None
    details: bool
    pairs: bool | Literal["both"]
    # The two-sample tests with their references, unless in pairs.
    references: dict[str, Plan]
    duration: Duration | None  # of the window, which stays once that is a number of rows

    @property
    def reference_rows(self) -> int:
        """The most before the window that any test needs."""
        return max((plan.inputs.reach for plan in self.references.values()), default=0)

    @property
    def durations(self) -> list[Duration]:
        of_references = [
            length for plan in self.references.values() for length in plan.inputs.durations
        ]
        return [*of_references, self.duration] if self.duration else of_references

    @property
    def fetched(self) -> Window:
        """The window, with the rows before it that serve as a reference."""
        if isinstance(self.window, Duration):
            return self.window._replace(reference_rows=self.reference_rows)
        return self.window and self.window + self.reference_rows

    @property
    def rows(self) -> int | None:
        """The most to test of a series. For a duration, the rows are chosen before measuring."""
        return self.window if isinstance(self.window, int) else None

    @property
    def figures(self) -> list[str]:
        """What is found for each series and test. Times are positions until the end."""
        details = [name for plan in self.plans.values() for name in plan.details]
        return ["n", "statistic", "pvalue", *([*dict.fromkeys(details), *TIMES] * self.details)]


def checked(
    tests: Any,
    window: Any,
    min_periods: Any,
    workers: Any,
    details: Any,
    pairs: bool | Literal["both"],
    data: Any,
    keys: Keys | None,
) -> tuple[ScanOptions, dict[str, Any]]:
    """Check a scan's options, and return the second series of the tests that were given their own.
    The labels of baselines and factors must be those of the `data`, which is None if it is not in
    memory."""
    names = (
        [tests] if isinstance(tests, str) else list(tests) if isinstance(tests, Iterable) else []
    )
    for name in names:
        checks.choice("tests", name, list(TESTS))
    if not names or len(set(names)) < len(names):
        raise ValueError(f"tests must name at least one test, each once; got {checks.shown(tests)}")
    chosen: dict[str, Plan] = {}
    against = {}
    for name in names:
        given = tests[name] if isinstance(tests, Mapping) else None
        if not (given is None or isinstance(given, Mapping)):
            raise TypeError(
                f"tests must map {name!r} to a dict of options; got {checks.shown(given)}"
            )
        options = dict(given or {})
        inputs = TESTS[name].inputs
        if 2 in inputs.series_counts and (y := options.pop("y", None)) is not None:
            against[name] = y
        if pairs:
            _check_pairable(name, inputs, name in against or "reference" in options)
        else:
            options = inputs.checked(options, data, 0, keys)
        chosen[name] = plan = _planned(name, options)
        if (second := plan.inputs.second_series) is not None:
            against[name] = second
        if pairs and inputs.compares and plan.window_rule:
            raise _not_pairable(name, "whose reference must be longer than what it tests")
    window, minimum = durations.window_and_minimum(window, min_periods)
    workers, details = checks.workers(workers), checks.flag("details", details)
    compared = {name: plan for name, plan in chosen.items() if plan.inputs.compares and not pairs}
    for name, plan in chosen.items():
        needs_window = name in compared and not plan.inputs.baseline
        if plan.rolls and (window is not None or needs_window):  # a scan's is a whole sample
            plan.check_window(window)
    duration = window if isinstance(window, Duration) else None
    return ScanOptions(
        chosen, window, minimum, workers, details, pairs, compared, duration
    ), against


def _check_pairable(name: str, inputs: Inputs, has_second: bool) -> None:
    if has_second or (inputs.data_options and not inputs.compares):
        raise _not_pairable(name, "which has its own second one")
    if not inputs.takes_pairs:
        raise _not_pairable(name, "which takes only one")


def _not_pairable(name: str, reason: str) -> ValueError:
    return ValueError(
        f"tests must each take a pair of the series with pairs=True; got {name}, {reason}"
    )


def _planned(name: str, options: dict[str, Any]) -> Plan:
    test = TESTS[name]
    parameters = inspect.signature(test.plan).parameters
    for key in options.keys() - parameters.keys() - {*test.inputs.data_options}:
        raise TypeError(f"tests must give only {name}'s own options; got {key!r}")
    for key in parameters.keys() - options.keys() - test.defaults.keys():
        if parameters[key].default is parameters[key].empty:
            raise TypeError(f"tests must give {name} its option {key!r}")
    plan = make_plan(name, test.defaults | options)
    robustness.warn_without_lags(**options)
    return plan


def no_second_series(name: str) -> TypeError:
    return TypeError(
        f"{name} needs a second series: give tests={{{name!r}: {{'y': series}}}}, two "
        "columns in value=, or pairs=True"
    )
