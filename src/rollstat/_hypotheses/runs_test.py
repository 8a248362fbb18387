"""The Wald-Wolfowitz runs test."""

from typing import Any, Literal, TypeAlias

from rollstat._basics import checks
from rollstat._calls import dispatch
from rollstat._core.counts.compiled import CENTRES, TIES, RunsKernel, RunsTracker, with_runs
from rollstat._core.engine.arrays.compiled import Setup
from rollstat._core.engine.threads.compiled import CachedPlanner
from rollstat._plans.catalogue import Series, register
from rollstat._plans.nulls import exact
from rollstat._plans.options import Alternative, CountMethod, Duplicates, NanPolicy, Window
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.compiled import Detail, Stream

Ties: TypeAlias = Literal["below", "above", "drop"]


def _bad_cutoff(cutoff: str) -> ValueError:
    return ValueError(
        "cutoff must be a finite number or, for a whole sample only, 'median' or 'mean'; "
        f"got {checks.shown(cutoff)}"
    )


def _whole_only(plan: Plan, window: object) -> None:
    raise _bad_cutoff(plan.options["cutoff"])


@CachedPlanner
def planned(cutoff: Any, ties: Any, correction: Any, method: Any, alternative: Any) -> Plan:
    centre, level = None, 0.0
    if not isinstance(cutoff, str):
        cutoff = level = checks.real("cutoff", cutoff)
    elif cutoff in CENTRES:
        centre = cutoff
    else:
        raise _bad_cutoff(cutoff)
    checks.choice("ties", ties, [*TIES])
    correction, side = checks.flag("correction", correction), checks.side(alternative)
    setup = with_runs(Setup(3, side, level, correction=correction), ties, centre)
    options = {"cutoff": cutoff, "ties": ties, "correction": correction, "method": method}
    null = exact.chosen(method, exact.ExactCounts(runs=True))
    options["alternative"] = alternative
    return Plan("runs_test", options, setup, null, window_rule=_whole_only if centre else None)


def whole(
    x: Any,
    *,
    cutoff: float | Literal["median", "mean"] = 0.0,
    ties: Ties = "below",
    correction: bool = False,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Wald-Wolfowitz test that values above and below ``cutoff`` come in random order.

    ``alternative="less"`` looks for too few runs, which is clustering.

    Parameters
    ----------
    x
        The series to test.
    cutoff
        What parts highs from lows: a number, or in a whole sample "median" or "mean".
    ties
        Values equal to the cutoff count as "below" or "above" it, or "drop" out.
    correction
        Whether to apply the continuity correction.
    method
        "asymptotic" p-values, or "exact" ones.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``runs``, ``n_above``, ``n_below``.

    Examples
    --------
    >>> result = rs.runs_test([1] * 6 + [0] * 11)
    >>> result.runs, result.reject(0.001)
    (2.0, True)
    """
    plan = planned(cutoff, ties, correction, method, alternative)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    cutoff: float = 0.0,
    ties: Ties = "below",
    correction: bool = False,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.runs_test` of every trailing window.

    Parameters
    ----------
    x, cutoff, ties, correction, method, alternative
        As in `rollstat.runs_test`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    Examples
    --------
    >>> rs.rolling.runs_test([1, 1, -1, 1, -1], window=4, details=True).runs
    array([nan, nan, nan,  3.,  4.])
    """
    plan = planned(cutoff, ties, correction, method, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times)  # fmt: skip


class RunsTest(Stream):
    """`rollstat.runs_test` of the latest window.

    Parameters
    ----------
    cutoff, ties, correction, method, alternative
        As in `rollstat.runs_test`.
    window, min_periods, capacity
        See `rollstat.stream`.

    Examples
    --------
    >>> live = rs.stream.RunsTest(window=4)
    >>> _ = live.extend([1, 1, -1, 1])
    >>> round(live.runs, 3)
    3.0
    """

    __slots__ = ()
    runs, n_above, n_below = Detail(), Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        cutoff: float = 0.0,
        ties: Ties = "below",
        correction: bool = False,
        method: CountMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(cutoff, ties, correction, method, alternative)
        self._begin(plan, window, min_periods, capacity)


TEST = register(
    "runs_test", planned, whole, rolling, RunsTest, Series.ONE, RunsKernel, RunsTracker, cost=3,
    ordered=True, readings=("clustered", "alternating"),
)  # fmt: skip
