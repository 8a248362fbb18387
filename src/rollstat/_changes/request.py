"""The options of `rollstat.changes`, checked."""

import re
from typing import Any, NamedTuple

from rollstat._basics import checks, durations
from rollstat._basics.durations import Duration, Window
from rollstat._hypotheses import shift_test
from rollstat._inputs.baselines import Baseline

KINDS = ("level", "spread", "missing")


class SearchOptions(NamedTuple):
    window: Window  # None for the whole history
    reference: Window
    baseline: Baseline | None
    period: Window
    alpha: float
    horizon: int | None
    min_periods: int | None
    kinds: tuple[str, ...]
    side: int  # -1 for falls alone, and 1 for rises
    mu0: float
    least_size: float
    least_share: float
    workers: int | None

    @property
    def durations(self) -> list[Duration]:
        lengths = (self.window, self.reference, self.period)
        return [length for length in lengths if isinstance(length, Duration)]

    @property
    def follows_clock(self) -> bool:
        """Whether the period is whole days, which go by the local clock."""
        return isinstance(self.period, Duration) and self.period.is_whole("D")


def checked(
    *,
    window: Any,
    reference: Any = None,
    period: Any = None,
    alpha: Any = 0.05,
    horizon: Any = None,
    min_shift: Any = 0,
    min_periods: Any = None,
    watch: Any = "level",
    mu0: Any = 0.0,
    alternative: Any = "two-sided",
    workers: Any = None,
    labelled: Any = None,
    axis: Any = 0,
) -> SearchOptions:
    """A baseline must have the labels of `labelled`."""
    plan, kinds = shift_test.planned(mu0, alternative, period), _kinds(watch)
    window, _ = durations.window_and_minimum(window, min_periods)
    if window is None:
        needing = {"reference": reference, "horizon": horizon, "min_periods": min_periods}
        needing["watch"] = None if kinds == KINDS[:1] else watch
        for name, given in needing.items():
            if given is not None:
                raise ValueError(
                    f"{name} must be left out without a window, as the whole history is then "
                    f"searched for changes of level; got {checks.shown(given)}. Give a window too"
                )
    else:
        plan = plan if reference is None else plan.given(labelled, axis, reference=reference)
        plan.check_window(window)
    return SearchOptions(
        window,
        plan.inputs.reference,
        plan.inputs.baseline,
        plan.inputs.period,
        checks.between("alpha", alpha, 0, 1),
        None if horizon is None else checks.integer("horizon", horizon, 1),
        None if min_periods is None else int(min_periods),
        kinds,
        plan.side,
        plan.options["mu0"],
        *_least_shift(min_shift),
        checks.workers(workers),
    )


def _kinds(watch: Any) -> tuple[str, ...]:
    named = list(watch) if isinstance(watch, list | tuple | set | frozenset) else [watch]
    if not named:
        raise ValueError(f"watch must name at least one of {', '.join(KINDS)}; got none")
    return tuple(KINDS[k] for k in sorted({checks.choice("watch", kind, KINDS) for kind in named}))


def _least_shift(given: Any) -> tuple[float, float]:
    """`min_shift` as a size, and as a share of the level before."""
    if not isinstance(given, str):
        if (size := checks.real("min_shift", given)) >= 0:
            return size, 0.0
    elif match := re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*", given):
        return 0.0, float(match[1]) / 100
    raise ValueError(
        f"min_shift must be a number that is not negative, or a share such as '2%'; got "
        f"{checks.shown(given)}"
    )
