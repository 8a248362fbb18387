"""The Ljung-Box test of autocorrelation."""

from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import MOST_LAGS, Duplicates, NanPolicy, Window
from rollstat._calls import dispatch
from rollstat._core.comoments.comoments import LaggedKernel, LaggedTracker, with_comoments
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.robust.robust import RobustLjungBoxKernel
from rollstat._core.tails import tails
from rollstat._inference.outcome import Outcome
from rollstat._inference.sized import Sized
from rollstat._inputs.series import ONE
from rollstat._plans import robustness, wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


class ChiSquared(Sized):
    tail = tails.ANY_CHI2_TAIL
    has_degrees = True
    fixed_size: float

    def __init__(self, degrees: int) -> None:
        self.fixed_size = float(degrees)

    def degrees(self, outcome: Outcome) -> float:
        return self.fixed_size

    def critical(self, outcome: Outcome, alpha: float) -> float:
        from scipy.special import chdtri

        return float(chdtri(self.fixed_size, alpha))


@CachedPlanner
def planned(lags: Any, robust: Any = False, lookahead: Any = 1) -> Plan:
    lags = checks.integer("lags", lags, 1, MOST_LAGS)
    if checks.integer("lookahead", lookahead, 1) > 1:
        raise ValueError(
            "lookahead must be 1 for ljung_box, as overlapping sums are autocorrelated by "
            f"construction; got {lookahead}"
        )
    if asked := robustness.checked(robust, lookahead):
        setup = with_comoments(Setup(checks.Side.GREATER), "ljung_box", lags=lags)
        return robustness.plan(TEST, {"lags": lags} | asked, setup, RobustLjungBoxKernel,
                               null=ChiSquared(lags))  # fmt: skip
    setup = with_comoments(Setup(checks.Side.GREATER), "ljung_box", lags=lags)
    return Plan("ljung_box", {"lags": lags}, setup, ChiSquared(lags))


def in_words(plan: Plan) -> wording.Wording:
    assumptions = "The variance is steady. Give robust=True if it is not."
    if plan.options.get("robust"):
        assumptions = "The mean is steady. Changing volatility is allowed for."
    null = f"There is no autocorrelation up to lag {plan.options['lags']}."
    estimates = {"autocorrelation": "The autocorrelation at lag 1"}
    return wording.Wording("The Ljung-Box test", null, "There is some.", estimates, assumptions)


def whole(
    x: Any,
    *,
    lags: int = 10,
    robust: bool = False,
    lookahead: int = 1,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Ljung-Box test that the first ``lags`` autocorrelations of ``x`` are zero.

    Use it to ask whether values depend on their past, as for the residuals of a model. Give
    ``robust=True`` for returns, since changing volatility alone makes the classical test reject. On
    squared returns it tests just that. It rejects somewhat too often below about 100 values.

    Parameters
    ----------
    x
        The series to test.
    lags
        How many autocorrelations to test together.
    robust
        Allow for changing volatility.
    lookahead
        Only 1, as overlapping sums are autocorrelated by construction.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the detail ``autocorrelation``.

    See Also
    --------
    rollstat.variance_ratio : Tells trends from reversion.
    rollstat.runs_test : Uses only the signs.
    rollstat.rolling.ljung_box : The same for every trailing window.
    rollstat.stream.LjungBox : The same a tick at a time.

    Notes
    -----
    With ``r[k]`` the autocorrelation at lag ``k``, the statistic [1]_ is::

        Q = n * (n + 2) * sum(r[k]**2 / (n - k), k = 1 .. lags)

    It is read against chi-squared on ``lags`` degrees of freedom, and needs ``n > lags``. There may
    be at most 1,000 lags. The detail ``autocorrelation`` is ``r[1]``.

    With ``robust=True``, the statistic is the sum over the lags of ``sum(c)**2 / sum(c**2)``, where
    ``c`` are the products of the centred values at that lag.

    References
    ----------
    .. [1] Ljung, G. M. and Box, G. E. P. (1978). On a measure of lack of fit in time series models.
       Biometrika 65(2), 297-303.

    Examples
    --------
    >>> round(rs.ljung_box([1, -1, 2, -2, 1, 0, -1, 2], lags=2).pvalue, 3)
    0.034
    """
    plan = planned(lags, robust, lookahead)
    return dispatch.sample(plan, x, None, axis, nan_policy, workers)


def rolling(
    x: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    lags: int = 10,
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
    """`rollstat.ljung_box` of every trailing window.

    Parameters
    ----------
    x, lags, robust, lookahead
        As in `rollstat.ljung_box`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.ljung_box : When to use it, and its formula.
    rollstat.stream.LjungBox : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.ljung_box([1, -1, 2, -2, 1, 0, -1, 2], window=7, lags=2).pvalue[-2:].round(3)
    array([0.017, 0.07 ])
    """
    plan = planned(lags, robust, lookahead)
    return dispatch.rolling(plan, x, None, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class LjungBox(Stream):
    """`rollstat.ljung_box` of the latest window.

    Parameters
    ----------
    lags, robust, lookahead
        As in `rollstat.ljung_box`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.ljung_box : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.LjungBox(window=8, lags=2)
    >>> _ = live.extend([1, -1, 2, -2, 1, 0, -1, 2])
    >>> round(live.pvalue, 3)
    0.034
    """

    __slots__ = ()
    autocorrelation = Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        lags: int = 10,
        robust: bool = False,
        lookahead: int = 1,
        capacity: int | None = None,
    ) -> None:
        plan = planned(lags, robust, lookahead)
        self._begin(plan, window, min_periods, capacity)


TEST = register("ljung_box", planned, in_words, whole, rolling, LjungBox, ONE, LaggedKernel,
                LaggedTracker, ordered=True, cost=20, sweep=5, readings=("", ""))  # fmt: skip
