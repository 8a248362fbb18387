"""Welch's t-test of two means."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch, two_samples
from rollstat._core.comoments.comoments import with_comoments
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.shifts.shifts import WelchKernel, WelchTracker
from rollstat._inference import intervals, sized
from rollstat._inputs.reference import REFERENCE
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(mu0: Any, alternative: Any) -> Plan:
    mu0 = checks.real("mu0", mu0)
    setup = with_comoments(Setup(checks.side(alternative), mu0), "mean and variance")
    options = {"mu0": mu0, "alternative": alternative}
    return Plan("welch", options, setup, sized.EstimatedStudent(), intervals.of_estimate)


def in_words(plan: Plan) -> wording.Wording:
    assumptions = f"{wording.INDEPENDENT} shift_test allows for that."
    return wording.about(
        "Welch's t-test",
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
    """Welch's t-test that the mean of ``x`` exceeds that of ``y`` by ``mu0``.

    Use it to compare two samples of independent values, such as the arms of an experiment. Their
    variances may differ. Do not use it on a metric over time, whose dependence makes it reject far
    too often; `rollstat.shift_test` is for that.

    Parameters
    ----------
    x
        The series to test.
    y
        An independent sample of any length: one for all series, or one for each.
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
    rollstat.shift_test : Allows for dependence and fat tails.
    rollstat.mann_whitney : Resists outliers.
    rollstat.ttest : Takes paired values.
    rollstat.rolling.welch : The same for every trailing window.
    rollstat.stream.Welch : The same a tick at a time.

    Notes
    -----
    With ``a = var(x) / n`` and ``b = var(y) / m``, the statistic and its degrees of freedom [1]_
    are::

        t = (mean(x) - mean(y) - mu0) / sqrt(a + b)
        df = (a + b)**2 / (a**2 / (n - 1) + b**2 / (m - 1))

    As in SciPy's ``ttest_ind(equal_var=False)``, two flat samples give an infinite statistic, or
    NaN if they differ by just ``mu0``.

    References
    ----------
    .. [1] Welch, B. L. (1947). The generalization of "Student's" problem when several different
       population variances are involved. Biometrika 34(1-2), 28-35.

    Examples
    --------
    >>> result = rs.welch([5, 7, 6], [1, 2, 4, 1])
    >>> result.difference, round(result.pvalue, 4)
    (4.0, 0.0071)
    """
    plan = planned(mu0, alternative)
    return two_samples.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    reference: Any,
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
    """`rollstat.welch` of every trailing window, against its reference.

    Parameters
    ----------
    x, mu0, alternative
        As in `rollstat.welch`.
    window, reference, min_periods, at
        See `rollstat.rolling`.
    axis, workers, details, by, value, order_by, duplicates, times
        Likewise.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.welch : When to use it, and its formula.
    rollstat.stream.Welch : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.welch([1, 2, 4, 1, 5, 7, 6], window=3, reference=4).statistic.round(2)
    array([ nan,  nan,  nan,  nan,  nan,  nan, 4.38])
    """
    plan = planned(mu0, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at,
                            reference)  # fmt: skip


class Welch(Stream):
    """`rollstat.welch` of the latest window, against its reference.

    Parameters
    ----------
    mu0, alternative
        As in `rollstat.welch`.
    window, reference, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.welch : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.Welch(window=3, reference=[1, 2, 4, 1])
    >>> _ = live.extend([5, 7, 6])
    >>> round(live.difference, 3)
    4.0
    """

    __slots__ = ()
    difference, stderr, n_reference = Detail(), Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        reference: Any,
        min_periods: int | None = None,
        mu0: float = 0.0,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(mu0, alternative).given(reference=reference)
        self._begin(plan, window, min_periods, capacity)


TEST = register("welch", planned, in_words, whole, rolling, Welch, REFERENCE, WelchKernel,
                WelchTracker, cost=8)  # fmt: skip
