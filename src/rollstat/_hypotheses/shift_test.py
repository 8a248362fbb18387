"""Whether a level has moved by more than it usually does."""

import math
from typing import Any

from rollstat._basics import checks, durations
from rollstat._basics.durations import Duration
from rollstat._basics.options import FEWEST_WINDOWS, Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch, two_samples
from rollstat._core.comoments.comoments import with_comoments
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.shifts.shifts import ShiftKernel, ShiftTracker
from rollstat._inference import intervals, sized
from rollstat._inputs.reference import REFERENCE
from rollstat._plans import wording
from rollstat._plans.catalogue import Noise, register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


def _check_window(plan: Plan, window: durations.Window) -> None:
    """Rows and durations are compared later, where there are times."""
    if window is None:
        raise ValueError(
            "window must be a number of rows or a duration, as a reference must span several of "
            "them; got None"
        )
    baseline, period = plan.inputs.baseline, plan.inputs.period
    reference = plan.inputs.second_size if baseline else plan.inputs.reference
    if _windows_in(reference, window) < FEWEST_WINDOWS:
        name = baseline.name if baseline else "reference"
        raise ValueError(
            f"{name} must be at least {FEWEST_WINDOWS} times as long as what is tested against "
            f"it, to show how the level usually moves; got {reference} against {window}. About 70 "
            "times is advised"
        )
    if _windows_in(period, window) < 1:
        raise ValueError(
            "period must be at least as long as the window, or a shift would be subtracted from "
            f"itself; got {period} against {window}"
        )
    if period and baseline:
        raise ValueError(
            "period must be left out with a fixed baseline, whose place in the cycle is unknown; "
            f"got {period}"
        )


def _windows_in(length: int | Duration | None, window: int | Duration) -> float:
    if isinstance(length, Duration) and isinstance(window, Duration):
        return length.nanoseconds // window.nanoseconds
    is_known = isinstance(length, int) and isinstance(window, int) and window
    return length // window if is_known else math.inf  # type: ignore[operator]


@CachedPlanner
def planned(mu0: Any, alternative: Any, period: Any = None) -> Plan:
    mu0 = checks.real("mu0", mu0)
    setup = with_comoments(Setup(checks.side(alternative), mu0), "mean and variance")
    options = {"mu0": mu0, "alternative": alternative}
    if period is not None:
        length = durations.duration(period, "period")
        options["period"] = str(length) if length else checks.integer("period", period, 1)
    return Plan("shift_test", options, setup, sized.FatStudent(), intervals.of_estimate,
                window_rule=_check_window)  # fmt: skip


def in_words(plan: Plan) -> wording.Wording:
    assumptions = (
        "The reference shows how the series usually moves. It should be about 70 times as "
        "long as what is tested, and span any cycle."
    )
    return wording.about(
        "A test for a shift in level",
        "The difference of the means",
        plan.options["mu0"],
        plan.side,
        "difference",
        assumptions,
    )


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

    Use it to ask whether a metric has moved more than it usually does. Unlike `rollstat.welch`, it
    allows for such autocorrelation and fat tails as the reference shows. It knows nothing else, so
    the reference should be about 70 times as long as ``x``, and span any cycle. A shorter one
    raises many false alarms. Do not use it on levels that wander without limit, such as prices.

    An outlier or an earlier step in the reference counts as usual movement. One large spike there
    can hide every shift until it has left the reference; `rollstat.changes` has no such fault.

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

    See Also
    --------
    rollstat.changes : Finds and dates every change in many series, past any spike.
    rollstat.alarm_level : Gives the level to use at every look.
    rollstat.welch : Has more power on independent values.
    rollstat.rolling.shift_test : The same for every trailing window.
    rollstat.stream.ShiftTest : The same a tick at a time.

    Notes
    -----
    It is Welch's test [1]_ with a standard error from overlapping batch means [2]_. For ``w`` rows
    of ``x``, let ``M`` be the means of every run of ``w`` rows in the reference, but for runs that
    are over half missing. Let ``R = len(M) + w - 1``, which without such gaps is the reference's
    length. Then::

        stderr**2 = max(Welch's, var(M) * (R + w) / (R - w))
        t = (difference - mu0) / stderr
        df = 1.5 * (R / w - 1)

    ``var`` has divisor ``len(M) - 1``. To allow for fat tails, let ``k`` be the excess kurtosis of
    ``M``, or 0 if that is more, and ``f = 4 + 6 / k``. The p-value is the larger of Student's at
    ``t`` on ``df``, and at ``t * sqrt(f / (f - 2))`` on ``1 / (1 / f + 1 / df)`` degrees of
    freedom. Where ``M`` has under a millionth of Welch's variance, ``k`` is 0.

    A reference of under three windows is refused, as is an expanding window. Where gaps shorten it
    so far, the result is NaN. So it is in a stream that mixes rows with durations, which cannot
    compare them in advance.

    References
    ----------
    .. [1] Welch, B. L. (1947). The generalization of "Student's" problem when several different
       population variances are involved. Biometrika 34(1-2), 28-35.
    .. [2] Meketon, M. S. and Schmeiser, B. (1984). Overlapping batch means: something for nothing?
       Proceedings of the Winter Simulation Conference, 227-230.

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
    at: Any = None,
) -> RollingResult:
    """`rollstat.shift_test` of every trailing window, against its reference.

    Parameters
    ----------
    x, mu0, alternative
        As in `rollstat.shift_test`.
    period
        The length of a cycle, in rows or as a duration such as "1D". Each value is first reduced
        by the median of those one, two and three periods earlier.
    window, reference, min_periods, at
        See `rollstat.rolling`.
    axis, workers, details, by, value, order_by, duplicates, times
        Likewise.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.shift_test : When to use it, and its formula.
    rollstat.stream.ShiftTest : The same a tick at a time.

    Notes
    -----
    With a ``period``, each value is reduced by the median of as many of the three earlier ones as
    there are, so the first period is missing. By duration, the nearest row serves if it is within a
    fiftieth of the period. A lasting shift then shows for two periods. The period must be at least
    the window, and cannot go with a fixed baseline.

    Examples
    --------
    >>> x = [1, 2, 4, 5, 4, 2, 1, 1, 8, 9]
    >>> rs.rolling.shift_test(x, window=2, reference=8).pvalue[-2:].round(3)
    array([  nan, 0.027])
    """
    plan = planned(mu0, alternative, period)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at,
                            reference)  # fmt: skip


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

    See Also
    --------
    rollstat.shift_test : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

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
        plan = planned(mu0, alternative, period).given(reference=reference)
        self._begin(plan, window, min_periods, capacity)


TEST = register("shift_test", planned, in_words, whole, rolling, ShiftTest, REFERENCE, ShiftKernel,
                ShiftTracker, cost=25, noise=Noise.WANDERING, ordered=True)  # fmt: skip
