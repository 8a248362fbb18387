"""The test of a Sharpe ratio."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import Alternative, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import MOMENT_DETAILS, Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.moments.moments import MomentKernel, MomentSummary, MomentTracker
from rollstat._core.robust.robust import RobustSharpeKernel
from rollstat._inference import standard
from rollstat._inputs.series import PAIRED
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import Noise, register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(sharpe0: Any, alternative: Any, robust: Any = False, lookahead: Any = 1) -> Plan:
    sharpe0 = checks.real("sharpe0", sharpe0)
    options, side = {"sharpe0": sharpe0, "alternative": alternative}, checks.side(alternative)
    if asked := robustness.checked(robust, lookahead):
        setup = Setup(side, sharpe0)
        return robustness.plan(TEST, options | asked, setup, RobustSharpeKernel)
    return Plan("sharpe_test", options, Setup(side, sharpe0, moments="sharpe"), standard.NORMAL)


def in_words(plan: Plan) -> wording.Wording:
    return wording.about(
        "A test of the Sharpe ratio",
        "The Sharpe ratio for one period",
        plan.options["sharpe0"],
        plan.side,
        "sharpe",
        wording.of_dependence(plan.options),
    )


def whole(
    x: Any,
    y: Any = None,
    *,
    sharpe0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: bool = False,
    lookahead: int = 1,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """A test that the Sharpe ratio of ``x`` (or of ``x - y``) is ``sharpe0`` a period.

    Use it on the returns of a strategy, with a risk-free rate or a benchmark as ``y``. The ratio is
    for one period, so divide a yearly one by the root of the periods in a year. Give
    ``robust=True`` for real returns. It does not allow for having picked the best of many
    strategies; `rollstat.scan` does.

    Parameters
    ----------
    x
        The series to test.
    y
        If given, x - y is tested.
    sharpe0
        The Sharpe ratio for one period under the null.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    robust
        Allow for autocorrelation and changing volatility.
    lookahead
        With ``robust``, how many steps each value sums, where those sums overlap.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the detail ``sharpe``.

    See Also
    --------
    rollstat.ttest : Tests the mean return.
    rollstat.factor_regression : Tests what factors leave unexplained.
    rollstat.rolling.sharpe_test : The same for every trailing window.
    rollstat.stream.SharpeTest : The same a tick at a time.

    Notes
    -----
    This is the probabilistic Sharpe ratio [1]_. With ``s`` on divisor ``n - 1``, and skewness ``S``
    and excess kurtosis ``K`` as in `rollstat.jarque_bera`::

        sharpe = mean / s
        V = 1 - S * sharpe + (K + 2) / 4 * sharpe**2
        z = (sharpe - sharpe0) * sqrt((n - 1) / V)

    It is read against the normal, and needs ``n >= 3``.

    With ``robust=True`` the standard error is that of the cosine method [2]_, which
    `rollstat.sample` describes, on the scores ``(v - sharpe0 * (v**2 - 1) / 2) / n``. There ``v``
    are the standardised values.

    References
    ----------
    .. [1] Bailey, D. H. and López de Prado, M. (2012). The Sharpe ratio efficient frontier. Journal
       of Risk 15(2), 3-44.
    .. [2] Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference:
       recommendations for practice. Journal of Business and Economic Statistics 36(4), 541-559.

    Examples
    --------
    >>> round(rs.sharpe_test([1, 2, 0, -2, 4]).sharpe, 4)
    0.4472
    """
    plan = planned(sharpe0, alternative, robust, lookahead)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    sharpe0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: bool = False,
    lookahead: int = 1,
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
    """`rollstat.sharpe_test` of every trailing window.

    Parameters
    ----------
    x, y, sharpe0, alternative, robust, lookahead
        As in `rollstat.sharpe_test`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.sharpe_test : When to use it, and its formula.
    rollstat.stream.SharpeTest : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.sharpe_test([1, 2, 3, 7], window=3, details=True).sharpe.round(3)
    array([  nan,   nan, 2.   , 1.512])
    """
    plan = planned(sharpe0, alternative, robust, lookahead)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class SharpeTest(Stream):
    """`rollstat.sharpe_test` of the latest window.

    Parameters
    ----------
    sharpe0, alternative, robust, lookahead
        As in `rollstat.sharpe_test`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.sharpe_test : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.SharpeTest(window=5)
    >>> _ = live.extend([1, 2, 0, -2, 4])
    >>> round(live.sharpe, 3)
    0.447
    """

    __slots__ = ()
    sharpe = Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        sharpe0: float = 0.0,
        alternative: Alternative = "two-sided",
        robust: bool = False,
        lookahead: int = 1,
        capacity: int | None = None,
    ) -> None:
        plan = planned(sharpe0, alternative, robust, lookahead)
        self._begin(plan, window, min_periods, capacity)


TEST = register("sharpe_test", planned, in_words, whole, rolling, SharpeTest, PAIRED, MomentKernel,
                MomentSummary, row_tracker=MomentTracker, cost=4, noise=Noise.SHARPE,
                kernel_details=MOMENT_DETAILS)  # fmt: skip
