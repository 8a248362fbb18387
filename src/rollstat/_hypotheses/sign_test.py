"""The sign test of a median."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import Alternative, CountMethod, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.counts.counts import SignKernel, SignTracker
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._inference import exact
from rollstat._inputs.series import PAIRED
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(mu0: Any, correction: Any, method: Any, alternative: Any) -> Plan:
    mu0, correction = checks.real("mu0", mu0), checks.flag("correction", correction)
    setup = Setup(checks.side(alternative), mu0, correction=correction)
    options = {"mu0": mu0, "correction": correction, "method": method, "alternative": alternative}
    return Plan("sign_test", options, setup, exact.chosen(method, exact.ExactCounts(runs=False)))


def in_words(plan: Plan) -> wording.Wording:
    words = wording.about(
        "The sign test", "The median", plan.options["mu0"], plan.side, None, wording.INDEPENDENT
    )
    return words._replace(estimates={"n_above": "The count above", "n_below": "The count below"})


def whole(
    x: Any,
    y: Any = None,
    *,
    mu0: float = 0.0,
    correction: bool = False,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The sign test that the median of ``x`` (or of ``x - y``) is ``mu0``.

    Use it where outliers or skew would mislead a test of the mean. It assumes nothing of the shape,
    at some cost in power. It does assume independent values, and says nothing of the mean: a
    strategy can win on most days and lose money.

    Parameters
    ----------
    x
        The series to test.
    y
        If given, x - y is tested.
    mu0
        The median under the null.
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
        With the details ``n_above``, ``n_below``.

    See Also
    --------
    rollstat.wilcoxon : Has more power where the distribution is symmetric.
    rollstat.ttest : Tests the mean.
    rollstat.rolling.sign_test : The same for every trailing window.
    rollstat.stream.SignTest : The same a tick at a time.

    Notes
    -----
    Values equal to ``mu0`` are left out. With ``k`` of the other ``m`` above it, the statistic [1]_
    is::

        z = (k - m / 2) / sqrt(m / 4)

    It is read against the normal. ``method="exact"`` gives the binomial p-value of SciPy's
    ``binomtest``.

    References
    ----------
    .. [1] Conover, W. J. (1971). Practical Nonparametric Statistics. Wiley.

    Examples
    --------
    >>> rs.sign_test([3, 1, -1, 2, 0])
    Result(sign_test, statistic=1, pvalue=0.317311, n=5, n_above=3, n_below=1)
    """
    plan = planned(mu0, correction, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    mu0: float = 0.0,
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
    """`rollstat.sign_test` of every trailing window.

    Parameters
    ----------
    x, y, mu0, correction, method, alternative
        As in `rollstat.sign_test`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.sign_test : When to use it, and its formula.
    rollstat.stream.SignTest : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.sign_test([3, 1, 4, 2, -1], window=4).statistic.round(6)
    array([nan, nan, nan,  2.,  1.])
    """
    plan = planned(mu0, correction, method, alternative)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class SignTest(Stream):
    """`rollstat.sign_test` of the latest window.

    Parameters
    ----------
    mu0, correction, method, alternative
        As in `rollstat.sign_test`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.sign_test : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.SignTest(window=5)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.n_above, 3)
    3.0
    """

    __slots__ = ()
    n_above, n_below = Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        mu0: float = 0.0,
        correction: bool = False,
        method: CountMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(mu0, correction, method, alternative)
        self._begin(plan, window, min_periods, capacity)


TEST = register("sign_test", planned, in_words, whole, rolling, SignTest, PAIRED, SignKernel,
                SignTracker, cost=1)  # fmt: skip
