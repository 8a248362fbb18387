"""Whether a level has moved by more than it usually does."""

import math
from typing import Any

from rollstat._basics import checks, durations
from rollstat._basics.durations import Duration
from rollstat._calls import dispatch, two_samples
from rollstat._core.comoments.compiled import with_comoments
from rollstat._core.engine.arrays.compiled import Setup
from rollstat._core.engine.threads.compiled import CachedPlanner
from rollstat._core.shifts.compiled import ShiftKernel, ShiftTracker
from rollstat._plans import intervals
from rollstat._plans.catalogue import Noise, Series, register
from rollstat._plans.nulls import sized
from rollstat._plans.options import FEWEST_WINDOWS, Alternative, Duplicates, NanPolicy, Window
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.compiled import Detail, Stream


def _check_window(plan: Plan, window: durations.Window) -> None:
    """Rows and durations are compared later, where there are times."""
    if window is None:
        raise ValueError(
            "window must be a number of rows or a duration, as a reference must span several of "
            "them; got None"
        )
    reference = plan.baseline.values.shape[1] if plan.baseline else plan.reference
    if _windows_in(reference, window) < FEWEST_WINDOWS:
        name = plan.baseline.name if plan.baseline else "reference"
        raise ValueError(
            f"{name} must be at least {FEWEST_WINDOWS} times as long as what is tested against "
            f"it, to show how the level usually moves; got {reference} against {window}. About 70 "
            "times is advised"
        )
    if _windows_in(plan.period, window) < 1:
        raise ValueError(
            "period must be at least as long as the window, or a shift would be subtracted from "
            f"itself; got {plan.period} against {window}"
        )
    if plan.period and plan.baseline:
        raise ValueError(
            "period must be left out with a fixed baseline, whose place in the cycle is unknown; "
            f"got {plan.period}"
        )


def _windows_in(length: int | Duration | None, window: int | Duration) -> float:
    if isinstance(length, Duration) and isinstance(window, Duration):
        return length.nanoseconds // window.nanoseconds
    is_known = isinstance(length, int) and isinstance(window, int) and window
    return length // window if is_known else math.inf  # type: ignore[operator]


@CachedPlanner
def planned(mu0: Any, alternative: Any, period: Any = None) -> Plan:
    mu0 = checks.real("mu0", mu0)
    setup = with_comoments(Setup(5, checks.side(alternative), mu0), "mean and variance")
    options = {"mu0": mu0, "alternative": alternative}
    if period is not None:
        length = durations.duration(period, "period")
        options["period"] = str(length) if length else checks.integer("period", period, 1)
    return Plan("shift_test", options, setup, sized.FatStudent(), intervals.of_estimate,
                window_rule=_check_window)  # fmt: skip


def whole(
    x: Any,
    y: Any,
    *,
    mu0: float = 0.0,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """Whether the mean of ``x`` differs from that of ``y`` by more than stretches of ``y`` do.

    Unlike `rollstat.welch`, it allows for such autocorrelation and fat tails as ``y`` shows.

    Parameters
    ----------
    x
        The series to test.
    y
        The reference, in time order: one for all series, or one for each. It must be at least 3
        times as long as ``x``, and should be about 70 times.
    mu0
        The difference of the means under the null.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``difference``, ``stderr``, ``n_reference``.

    Examples
    --------
    >>> result = rs.shift_test([8, 9], [1, 2, 4, 5, 4, 2, 1, 1])
    >>> result.difference, round(result.pvalue, 3)
    (6.0, 0.027)
    """
    plan = planned(mu0, alternative)
    return two_samples.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    reference: Any,
    period: Window = None,
    min_periods: int | None = None,
    mu0: float = 0.0,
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
    """`rollstat.shift_test` of every trailing window, against its reference.

    Parameters
    ----------
    x, mu0, alternative
        As in `rollstat.shift_test`.
    period
        The length of a cycle, in rows or as a duration such as "1D". Each value is first reduced
        by the median of those one, two and three periods earlier.
    window, reference, min_periods, axis, workers, details, by, value, order_by, duplicates, times
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    Examples
    --------
    >>> x = [1, 2, 4, 5, 4, 2, 1, 1, 8, 9]
    >>> rs.rolling.shift_test(x, window=2, reference=8).pvalue[-2:].round(3)
    array([  nan, 0.027])
    """
    plan = planned(mu0, alternative, period)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, reference)  # fmt: skip


class ShiftTest(Stream):
    """`rollstat.shift_test` of the latest window, against its reference.

    Parameters
    ----------
    mu0, alternative
        As in `rollstat.shift_test`.
    period
        As in `rollstat.rolling.shift_test`.
    window, reference, min_periods, capacity
        See `rollstat.stream`.

    Examples
    --------
    >>> live = rs.stream.ShiftTest(window=2, reference=8)
    >>> _ = live.extend([1, 2, 4, 5, 4, 2, 1, 1, 8, 9])
    >>> round(live.pvalue, 3)
    0.027
    """

    __slots__ = ()
    difference, stderr, n_reference = Detail(), Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        reference: Any,
        period: Window = None,
        min_periods: int | None = None,
        mu0: float = 0.0,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(mu0, alternative, period).against(reference)
        self._begin(plan, window, min_periods, capacity)


TEST = register("shift_test", planned, whole, rolling, ShiftTest, Series.ONE, ShiftKernel,
                ShiftTracker, cost=25, noise=Noise.WANDERING, ordered=True,
                two_samples=True)  # fmt: skip
