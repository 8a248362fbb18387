"""The t-test of a coefficient in a regression on several factors."""

from functools import partial
from typing import Any

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.compiled import Setup
from rollstat._core.engine.threads.compiled import CachedPlanner
from rollstat._core.engine.windows.compiled import FreshTracker
from rollstat._core.serial.compiled import FactorKernel, with_robust
from rollstat._core.tails.compiled import Outcome
from rollstat._plans import factors as factor_options
from rollstat._plans import intervals, robustness
from rollstat._plans.catalogue import Series, register
from rollstat._plans.factors import matrix, numbers
from rollstat._plans.options import Alternative, Duplicates, NanPolicy, Robust, Window
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.compiled import Detail, Stream
from rollstat._tables.grouping import keywords


def _interval(outcome: Outcome, alpha: float) -> tuple[Floats, Floats]:
    estimate, stderr, *_ = outcome.details
    return intervals.by_inversion(outcome, alpha, estimate, stderr, outcome.plan.options["beta0"])


@CachedPlanner
def planned(
    factors: Any, coefficient: Any, beta0: Any, alternative: Any, robust: Any, lookahead: Any
) -> Plan:
    """`factors` are only their names, until `on_factors` gives the plan their values."""
    names, beta0 = factor_options.names(factors), checks.real("beta0", beta0)
    terms = factor_options.terms(names)
    tested = terms[1 + factor_options.place(coefficient, names)]
    options: dict[str, Any] = {"factors": names, "coefficient": tested}
    options |= {"beta0": beta0, "alternative": alternative, "robust": False, "lookahead": 1}
    options |= robustness.checked(robust, lookahead, ("hc3", "newey-west"))
    setup = Setup(robustness.DETAIL_COUNT, checks.side(alternative), beta0, moments="pair")
    setup = with_robust(setup, options["robust"], options["lookahead"])
    more = tuple(f"{kind}_{term}" for kind in ("coefficient", "stderr") for term in terms)
    test = TEST._replace(more_details=more, ordered=options["robust"] in (True, "newey-west"))
    null = robustness.student(options, len(terms))
    return Plan("factor_regression", options, setup, null, _interval, test)


def whole(
    x: Any,
    factors: Any,
    *,
    coefficient: str | int = "intercept",
    beta0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: Robust = False,
    lookahead: int = 1,
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The t-test of one coefficient in the least-squares fit of ``x`` on several ``factors``.

    Parameters
    ----------
    x
        The series to explain, such as the returns of stocks.
    factors
        Up to 32 columns, with a row for each of ``x``. A constant is added.
    coefficient
        "intercept", or a factor's name or position.
    beta0
        Its value under the null.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    robust
        Allow for autocorrelation and changing volatility. "hc3" and "newey-west" are the usual
        sandwich estimators, which reject too often in short windows.
    lookahead
        With ``robust``, how many steps each value sums, where those sums overlap.
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``estimate``, ``stderr``, ``r_squared``, and the mappings ``coefficients``
        and ``stderrs`` from "intercept" and each factor's name.

    Examples
    --------
    >>> factors = [[0, 1], [1, 0], [2, 2], [3, 1], [4, 5]]
    >>> result = rs.factor_regression([1, 3, 4, 7, 6], factors, coefficient=0)
    >>> round(result.estimate), [*result.coefficients]
    (2, ['intercept', 0, 1])
    """
    values, names = matrix(x, factors, axis)
    plan = planned(names, coefficient, beta0, alternative, robust, lookahead).on_factors(values)
    return dispatch.sample(plan, x, numbers(values), axis, nan_policy, workers)


def rolling(
    x: Any,
    factors: Any,
    *,
    window: Window,
    min_periods: int | None = None,
    coefficient: str | int = "intercept",
    beta0: float = 0.0,
    alternative: Alternative = "two-sided",
    robust: Robust = False,
    lookahead: int = 1,
    axis: int | str = 0,
    workers: int | None = None,
    details: bool = False,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
    duplicates: Duplicates = "raise",
    times: Any = None,
) -> RollingResult:
    """`rollstat.factor_regression` of every trailing window.

    Parameters
    ----------
    x, coefficient, beta0, alternative, robust, lookahead
        As in `rollstat.factor_regression`.
    factors
        Likewise; or in a long table, the names of its columns that hold them.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    Examples
    --------
    >>> factors = [[0, 1], [1, 0], [2, 2], [3, 1], [4, 5]]
    >>> rs.rolling.factor_regression([1, 3, 4, 7, 6], factors, window=4).n
    array([1, 2, 3, 4, 4])
    """
    keys = keywords.checked(by, value, order_by, duplicates)
    values, names = matrix(x, factors, axis, keys)
    plan = planned(names, coefficient, beta0, alternative, robust, lookahead).on_factors(values)
    return dispatch.rolling(plan, x, numbers(values), window, min_periods, axis, workers, details,
                            by, value, order_by, duplicates, times)  # fmt: skip


class FactorRegression(Stream):
    """`rollstat.factor_regression` of the latest window. A tick is ``update(x, row)``.

    Parameters
    ----------
    factors
        Their names, or how many there are.
    coefficient, beta0, alternative, robust, lookahead
        As in `rollstat.factor_regression`.
    window, min_periods, capacity
        See `rollstat.stream`.

    Examples
    --------
    >>> live = rs.stream.FactorRegression(5, factors=["market", "size"], coefficient="market")
    >>> _ = live.extend([1, 3, 4, 7], [[0, 1], [1, 0], [2, 2], [3, 1]])
    >>> _ = live.update(6, [4, 5])
    >>> round(live.coefficients["market"])
    2
    """

    __slots__ = ()
    estimate, stderr, r_squared = Detail(), Detail(), Detail()

    def __init__(
        self,
        window: Window,
        *,
        factors: Any,
        min_periods: int | None = None,
        coefficient: str | int = "intercept",
        beta0: float = 0.0,
        alternative: Alternative = "two-sided",
        robust: Robust = False,
        lookahead: int = 1,
        capacity: int | None = None,
    ) -> None:
        plan = planned(factors, coefficient, beta0, alternative, robust, lookahead)
        self._begin(plan, window, min_periods, capacity)

    @property
    def coefficients(self) -> Any:
        """From "intercept" and each factor's name to its estimate in the present window."""
        return self.result().coefficients

    @property
    def stderrs(self) -> Any:
        """Likewise to its standard error."""
        return self.result().stderrs


TEST = register("factor_regression", planned, whole, rolling, FactorRegression, Series.TWO,
                FactorKernel, partial(FreshTracker, FactorKernel), cost=40, sweep=20,
                has_factors=True)  # fmt: skip
