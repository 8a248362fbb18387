"""What a scan is asked to do, checked before any data is read."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks, durations
from rollstat._plans import baselines
from rollstat._plans.baselines import Baseline
from rollstat._plans.plan import TESTS, Series, no_rows_before
from rollstat._tables.forms import Form, Source

DEFAULT_TESTS = ("ttest", "jarque_bera", "runs_test", "sign_test", "wilcoxon")
DEFAULT_PAIR_TESTS = ("pearson", "spearman")
TIMES = ("first_time", "last_time")


class Request(NamedTuple):
    tests: dict[str, Callable[..., Any]]  # the whole-sample functions, with their options
    window: durations.Window
    min_periods: int
    workers: int | None
    details: bool
    pairs: bool
    references: dict[str, int | Baseline]  # of the two-sample tests, unless in pairs

    @property
    def lead(self) -> int:
        return max((own for own in self.references.values() if isinstance(own, int)), default=0)

    @property
    def fetched(self) -> durations.Window:
        """The window, with the rows before it that serve as a reference."""
        if isinstance(self.window, durations.Duration):
            return self.window._replace(lead=self.lead)
        return self.window and self.window + self.lead

    @property
    def rows(self) -> int | None:
        """The most to test of a series. For a duration, the rows are chosen before measuring."""
        return self.window if isinstance(self.window, int) else None

    @property
    def figures(self) -> list[str]:
        """What is found for each series and test. Times are positions until the end."""
        details = [name for test in self.tests for name in TESTS[test].details]
        return ["n", "statistic", "pvalue", *([*dict.fromkeys(details), *TIMES] * self.details)]


def checked(
    functions: Mapping[str, Callable[..., Any]],
    tests: Any,
    window: Any,
    min_periods: Any,
    workers: Any,
    details: Any,
    pairs: bool,
    labelled: Any,
) -> tuple[Request, dict[str, Any]]:
    """Also the second series of the tests that were given their own. A baseline must have
    the columns of `labelled`, if that has any."""
    names = (
        [tests] if isinstance(tests, str) else list(tests) if isinstance(tests, Iterable) else []
    )
    for name in names:
        checks.choice("tests", name, list(TESTS))
    if not names or len(set(names)) < len(names):
        raise ValueError(f"tests must name at least one test, each once; got {checks.shown(tests)}")
    chosen: dict[str, Callable[..., Any]] = {}
    against, references = {}, {}
    for name in names:
        given = tests[name] if isinstance(tests, Mapping) else None
        if not (given is None or isinstance(given, Mapping)):
            raise TypeError(
                f"tests must map {name!r} to a dict of options; got {checks.shown(given)}"
            )
        options = dict(given or {})
        if TESTS[name].series is not Series.ONE and (y := options.pop("y", None)) is not None:
            against[name] = y
        if fixed := options.keys() & {"axis", "nan_policy", "workers"}:
            raise TypeError(f"tests must give only {name}'s own options; got {fixed.pop()!r}")
        test = TESTS[name]
        if test.two_samples and not pairs:
            references[name] = baselines.reference(
                options.pop("reference", None), labelled, 0, False
            )
        has_own = name in against or "reference" in options
        if pairs and (has_own or (test.series is Series.ONE and not test.two_samples)):
            problem = "has its own second one" if has_own else "takes only one"
            raise ValueError(
                f"tests must each take a pair of the series with pairs=True; got {name}, which "
                f"{problem}"
            )
        nothing = np.empty(0)
        chosen[name] = partial(functions[name], **options)
        run_test(name, chosen[name], Source(nothing, nothing, Form((0,), 0)), 1)

    window, minimum = durations.window_and_minimum(window, min_periods)
    workers, details = checks.workers(workers), checks.flag("details", details)
    asked = Request(chosen, window, minimum, workers, details, pairs, references)
    if window is None and asked.lead:
        raise no_rows_before(asked.lead)
    return asked, against


def run_test(name: str, test: Callable[..., Any], source: Source, workers: int | None) -> Any:
    series = TESTS[name].series
    if series is Series.TWO and source.y is None:
        raise TypeError(
            f"{name} needs a second series: give tests={{{name!r}: {{'y': series}}}}, two "
            "columns in value=, or pairs=True"
        )
    data: list[Any] = [source._replace(y=None)] if series is Series.ONE else [source, None]
    if TESTS[name].two_samples:
        data.append(source.y)
    return test(*data, axis=0, nan_policy="omit", workers=workers)
