"""The Mann-Whitney test of two samples."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch, two_samples
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.ranks.ranks import MannWhitneyKernel, MannWhitneyTracker
from rollstat._inference import standard
from rollstat._inputs.reference import SORTED_REFERENCE
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(correction: Any, alternative: Any) -> Plan:
    correction = checks.flag("correction", correction)
    setup = Setup(checks.side(alternative), correction=correction)
    options = {"correction": correction, "alternative": alternative}
    return Plan("mann_whitney", options, setup, standard.NORMAL)


def in_words(plan: Plan) -> wording.Wording:
    assumptions = f"{wording.INDEPENDENT} shift_test allows for that."
    subject = "The chance that a value exceeds one of the reference"
    words = wording.about("The Mann-Whitney test", subject, "a half", plan.side, None, assumptions)
    return words._replace(estimates={"u": "The number of such pairs"})


def whole(
    x: Any,
    y: Any,
    *,
    correction: bool = False,
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Mann-Whitney test that a value of ``x`` is as likely above one of ``y`` as below.

    Use it to compare two samples of independent values despite outliers. Do not use it on a metric
    over time, whose dependence makes it reject far too often.

    Parameters
    ----------
    x
        The series to test.
    y
        An independent sample of any length: one for all series, or one for each.
    correction
        Whether to apply the continuity correction.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``u``, ``n_reference``.

    See Also
    --------
    rollstat.shift_test : Allows for dependence.
    rollstat.ks_test : Finds any difference between the distributions.
    rollstat.wilcoxon : Takes paired values.
    rollstat.rolling.mann_whitney : The same for every trailing window.
    rollstat.stream.MannWhitney : The same a tick at a time.

    Notes
    -----
    ``u`` counts the pairs in which the value of ``x`` is the larger, and ties as half [1]_. For
    sizes ``n`` and ``m``, and without ties, the statistic is::

        z = (u - n * m / 2) / sqrt(n * m * (n + m + 1) / 12)

    Ties reduce the variance as in SciPy's ``mannwhitneyu``, whose asymptotic p-value
    ``correction=True`` gives.

    References
    ----------
    .. [1] Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables
       is stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.

    Examples
    --------
    >>> rs.mann_whitney([5, 7, 3], [1, 2, 4, 1]).u
    11.0
    """
    plan = planned(correction, alternative)
    return two_samples.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    reference: Any,
    min_periods: int | None = None,
    correction: bool = False,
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
    """`rollstat.mann_whitney` of every trailing window, against its reference.

    Parameters
    ----------
    x, correction, alternative
        As in `rollstat.mann_whitney`.
    window, reference, min_periods, at
        See `rollstat.rolling`.
    axis, workers, details, by, value, order_by, duplicates, times
        Likewise.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.mann_whitney : When to use it, and its formula.
    rollstat.stream.MannWhitney : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.mann_whitney([5, 7, 3, 0], window=3, reference=[1, 2, 4], details=True).u
    array([nan, nan,  8.,  5.])
    """
    plan = planned(correction, alternative)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at,
                            reference)  # fmt: skip


class MannWhitney(Stream):
    """`rollstat.mann_whitney` of the latest window, against its reference.

    Parameters
    ----------
    correction, alternative
        As in `rollstat.mann_whitney`.
    window, reference, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.mann_whitney : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.MannWhitney(window=3, reference=4)
    >>> _ = live.extend([1, 2, 4, 1, 5, 7, 3])
    >>> round(live.u, 3)
    11.0
    """

    __slots__ = ()
    u, n_reference = Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        reference: Any,
        min_periods: int | None = None,
        correction: bool = False,
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(correction, alternative).given(reference=reference)
        self._begin(plan, window, min_periods, capacity)


TEST = register("mann_whitney", planned, in_words, whole, rolling, MannWhitney, SORTED_REFERENCE,
                MannWhitneyKernel, MannWhitneyTracker, cost=100)  # fmt: skip
