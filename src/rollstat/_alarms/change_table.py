"""`rollstat.changes` once its data is unpacked: from a table of series to a table of changes."""

import re
from typing import Any, NamedTuple

import numpy as np

from rollstat._alarms import levels, watching
from rollstat._alarms.dating import Detective, Scales
from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.durations import Duration
from rollstat._calls import two_samples
from rollstat._plans.catalogue import TESTS
from rollstat._plans.plan import Plan, make_plan

TIMES = ("since", "noticed", "until")
FIGURES = ("before", "after", "difference", "low", "high", "pvalue")


class Request(NamedTuple):
    plan: Plan  # with its reference
    window: int | Duration
    min_periods: int | None
    alpha: float
    horizon: int | None
    least_size: float
    least_share: float
    workers: int | None


class Found(NamedTuple):
    table: Any
    scales: Scales
    level: float
    expected: float  # false alarms in all
    untested: list[Any]  # the names of series without any result


def least_shift(given: Any) -> tuple[float, float]:
    """As a size, and as a share of the level before."""
    if not isinstance(given, str):
        if (size := checks.real("min_shift", given)) >= 0:
            return size, 0
    elif match := re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*", given):
        return 0, float(match[1]) / 100
    raise ValueError(
        f"min_shift must be a number that is not negative, or a share such as '2%'; got "
        f"{checks.shown(given)}"
    )


def find(asked: Request, table: watching.Table) -> Found:
    watch = watching.watch(table, asked.plan, asked.window, asked.min_periods, asked.workers)
    scales, counts = table.scales(asked.plan, asked.window), watch.counts_tested()
    horizon = asked.horizon or int(counts.max(initial=0))
    level = _level(asked, scales, horizon) if counts.any() else 0.0
    detective, rows = Detective(scales, level, _compare), []
    for index, series in watch.alarmed(level):
        changes = detective.changes(series)
        for last, change in zip([None, *changes], changes, strict=False):
            before, after, difference, *interval = detective.size(series, change, last)
            if not abs(difference) < max(asked.least_size, asked.least_share * abs(before)):
                rows.append(
                    (index, *change[:3], before, after, difference, *interval, change.pvalue)
                )
    form, found = watch.form, np.array(rows, np.float64).reshape(-1, 1 + len(TIMES + FIGURES)).T
    which, *positions = found[: 1 + len(TIMES)].astype(np.int64)
    columns = {"series": form.series_column(which)}
    columns |= {
        name: form.time_column(which, own) for name, own in zip(TIMES, positions, strict=True)
    }
    columns |= dict(zip(FIGURES, found[1 + len(TIMES) :].copy(), strict=True))
    names = list(form.names()) if not counts.all() else []
    untested = [names[k] for k in np.flatnonzero(counts == 0)]
    expected = asked.alpha * counts.sum() / max(horizon, 1)
    return Found(form.new_table(columns, True), scales, level, expected, untested)


def _level(asked: Request, scales: Scales, horizon: int) -> float:
    options = {"mu0": 0.0, "alternative": asked.plan.options["alternative"]}
    baseline_size = scales.reference if asked.plan.baseline else 0
    options |= {} if baseline_size else {"reference": scales.reference}
    plan, window = make_plan("shift_test", options), scales.window
    request = levels.Request(plan, window, window, baseline_size, horizon, asked.alpha, 1, 0, [])
    return levels.level(request, asked.workers)


def _compare(x: Floats, y: Floats) -> Any:
    return two_samples.sample(TESTS["shift_test"].plan(0.0, "two-sided"), x, y, 0, "omit", 1)
