"""The Wald-Wolfowitz runs test."""

from typing import Any, Literal

from rollstat._basics import checks
from rollstat._basics.options import Alternative, CountMethod, Duplicates, NanPolicy, Ties, Window
from rollstat._calls import dispatch
from rollstat._core.counts.counts import CENTRES, TIES, RunsKernel, RunsTracker, with_runs
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._inference import exact
from rollstat._inputs.series import ONE
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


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
    setup = with_runs(Setup(side, level, correction=correction), ties, centre)
    options = {"cutoff": cutoff, "ties": ties, "correction": correction, "method": method}
    null = exact.chosen(method, exact.ExactCounts(runs=True))
    options["alternative"] = alternative
    rule = _whole_only if centre else None
    return Plan("runs_test", options, setup, null, window_rule=rule, rolls=not centre)


def in_words(plan: Plan) -> wording.Wording:
    null, other = (
        "Highs and lows come in random order.",
        ("cluster or alternate", "alternate", "cluster"),
    )
    assumptions = "Every value has the same chance of lying above the cutoff."
    estimates = {"runs": "The number of runs"}
    return wording.Wording(
        "The runs test", null, f"They {other[plan.side]}.", estimates, assumptions
    )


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

    Use it to ask whether ups and downs cluster or alternate, whatever their size.
    ``alternative="less"`` looks for too few runs, which is clustering. The defaults suit returns,
    booleans and 0 or 1. Do not use it with a cutoff that nearly all the values lie on one side of.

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

    See Also
    --------
    rollstat.ljung_box : Uses the sizes of the values too.
    rollstat.variance_ratio : Asks whether returns trend or revert.
    rollstat.rolling.runs_test : The same for every trailing window.
    rollstat.stream.RunsTest : The same a tick at a time.

    Notes
    -----
    A run is a stretch of values on one side of the cutoff. With ``R`` runs among ``a`` values above
    and ``b`` below, and ``N = a + b``, the statistic [1]_ is::

        mu = 2 * a * b / N + 1
        z = (R - mu) / sqrt((mu - 1) * (mu - 2) / (N - 1))

    It is read against the normal, or with ``method="exact"`` against all orders of the values. It
    is NaN if one side is empty. A median or a mean as the cutoff is taken exactly.

    References
    ----------
    .. [1] Wald, A. and Wolfowitz, J. (1940). On a test whether two samples are from the same
       population. Annals of Mathematical Statistics 11(2), 147-162.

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
    at: Any = None,
) -> RollingResult:
    """`rollstat.runs_test` of every trailing window.

    Parameters
    ----------
    x, cutoff, ties, correction, method, alternative
        As in `rollstat.runs_test`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.runs_test : When to use it, and its formula.
    rollstat.stream.RunsTest : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.runs_test([1, 1, -1, 1, -1], window=4, details=True).runs
    array([nan, nan, nan,  3.,  4.])
    """
    plan = planned(cutoff, ties, correction, method, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class RunsTest(Stream):
    """`rollstat.runs_test` of the latest window.

    Parameters
    ----------
    cutoff, ties, correction, method, alternative
        As in `rollstat.runs_test`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.runs_test : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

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


TEST = register("runs_test", planned, in_words, whole, rolling, RunsTest, ONE, RunsKernel,
                RunsTracker, cost=3, ordered=True,
                readings=("clustered", "alternating"))  # fmt: skip
