"""The Wilcoxon signed-rank test."""

import math
from typing import Any

from rollstat._basics import checks
from rollstat._basics.options import (
    Alternative,
    CountMethod,
    Duplicates,
    NanPolicy,
    Window,
    ZeroMethod,
)
from rollstat._calls import dispatch
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._core.engine.threads.threads import CachedPlanner
from rollstat._core.ranks.ranks import (
    ZERO_METHODS,
    WilcoxonKernel,
    WilcoxonTracker,
    with_signed_ranks,
)
from rollstat._inference import exact
from rollstat._inputs.series import PAIRED
from rollstat._plans import wording
from rollstat._plans.catalogue import register
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._streams.streams import Detail, Stream


@CachedPlanner
def planned(
    mu0: Any, zero_method: Any, correction: Any, decimals: Any, method: Any, alternative: Any
) -> Plan:
    mu0, correction = checks.real("mu0", mu0), checks.flag("correction", correction)
    checks.choice("zero_method", zero_method, [*ZERO_METHODS])
    grid = 0.0
    if decimals is not None:
        decimals = checks.integer("decimals", decimals, -300, 300)
        grid = math.copysign(10 ** abs(decimals), decimals)
    null, side = exact.chosen(method, exact.ExactRanks()), checks.side(alternative)
    setup = with_signed_ranks(Setup(side, mu0, correction=correction), zero_method, grid)
    options = {"mu0": mu0, "zero_method": zero_method, "correction": correction}
    options |= {"decimals": decimals, "method": method, "alternative": alternative}
    return Plan("wilcoxon", options, setup, null)


def in_words(plan: Plan) -> wording.Wording:
    assumptions = f"{wording.INDEPENDENT} Their distribution is symmetric."
    words = wording.about(
        "Wilcoxon's signed-rank test",
        "The centre",
        plan.options["mu0"],
        plan.side,
        None,
        assumptions,
    )
    return words._replace(estimates={"w_plus": "The sum of ranks above", "w_minus": "That below"})


def whole(
    x: Any,
    y: Any = None,
    *,
    mu0: float = 0.0,
    zero_method: ZeroMethod = "wilcox",
    correction: bool = False,
    decimals: int | None = None,
    method: CountMethod = "asymptotic",
    alternative: Alternative = "two-sided",
    axis: int | str = 0,
    nan_policy: NanPolicy = "propagate",
    workers: int | None = None,
) -> Result:
    """The Wilcoxon signed-rank test that ``x`` (or ``x - y``) is symmetric about ``mu0``.

    Use it in place of the t-test on fat tails, where it has more power; on normal data it has
    nearly as much. Do not use it on skewed data, since skew alone can make it reject, or on
    dependent values.

    Parameters
    ----------
    x
        The series to test.
    y
        If given, x - y is tested.
    mu0
        The centre of symmetry under the null.
    zero_method
        Zeros are dropped ("wilcox"), ranked and then dropped ("pratt"), or shared between the sides
        ("zsplit").
    correction
        Whether to apply the continuity correction.
    decimals
        Round differences to so many places first, since subtraction splits true ties.
    method
        "asymptotic" p-values, or "exact" ones.
    alternative
        Which departures from the null count: "two-sided", "less" or "greater".
    axis, nan_policy, workers
        See `rollstat.sample`.

    Returns
    -------
    Result
        With the details ``w_plus``, ``w_minus``, ``signed_rank_sum``.

    See Also
    --------
    rollstat.sign_test : Needs no symmetry.
    rollstat.mann_whitney : Compares two separate samples by ranks.
    rollstat.rolling.wilcoxon : The same for every trailing window.
    rollstat.stream.Wilcoxon : The same a tick at a time.

    Notes
    -----
    The differences ``d = x - y - mu0`` get the midranks of ``abs(d)``, and ``w_plus`` is the sum of
    the ranks of the positive ones [1]_. Without ties or zeros the statistic is::

        z = (w_plus - n * (n + 1) / 4) / sqrt(n * (n + 1) * (2 * n + 1) / 24)

    Ties and zeros [2]_ are corrected for as in SciPy's ``wilcoxon``. It is read against the normal,
    or with ``method="exact"`` against all sign flips of the ranks. Subtraction splits true ties,
    since ``0.525 - 0.5`` is not ``0.55 - 0.525``, so give ``decimals`` for data on a decimal grid.

    References
    ----------
    .. [1] Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1,
       80-83.
    .. [2] Pratt, J. W. (1959). Remarks on zeros and ties in the Wilcoxon signed rank procedures.
       Journal of the American Statistical Association 54, 655-667.

    Examples
    --------
    >>> result = rs.wilcoxon([3, -1, 4, 2, 5])
    >>> result.w_plus, result.w_minus
    (14.0, 1.0)
    """
    plan = planned(mu0, zero_method, correction, decimals, method, alternative)
    return dispatch.sample(plan, x, y, axis, nan_policy, workers)


def rolling(
    x: Any,
    y: Any = None,
    *,
    window: Window,
    min_periods: int | None = None,
    mu0: float = 0.0,
    zero_method: ZeroMethod = "wilcox",
    correction: bool = False,
    decimals: int | None = None,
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
    """`rollstat.wilcoxon` of every trailing window.

    Parameters
    ----------
    x, y, mu0, zero_method, correction, decimals, method, alternative
        As in `rollstat.wilcoxon`.
    window, min_periods, axis, workers, details, by, value, order_by, duplicates, times, at
        See `rollstat.rolling`.

    Returns
    -------
    RollingResult

    See Also
    --------
    rollstat.wilcoxon : When to use it, and its formula.
    rollstat.stream.Wilcoxon : The same a tick at a time.

    Examples
    --------
    >>> rs.rolling.wilcoxon([3, -1, 4, -5], window=3, details=True).w_plus
    array([nan, nan,  5.,  2.])
    """
    plan = planned(mu0, zero_method, correction, decimals, method, alternative)
    return dispatch.rolling(plan, x, y, window, min_periods, axis, workers, details, by, value,
                            order_by, duplicates, times, at)  # fmt: skip


class Wilcoxon(Stream):
    """`rollstat.wilcoxon` of the latest window.

    Parameters
    ----------
    mu0, zero_method, correction, decimals, method, alternative
        As in `rollstat.wilcoxon`.
    window, min_periods, capacity
        See `rollstat.stream`.

    See Also
    --------
    rollstat.wilcoxon : When to use it, and its formula.
    rollstat.stream.Stream : The members that every stream has.

    Examples
    --------
    >>> live = rs.stream.Wilcoxon(window=3)
    >>> _ = live.extend([3, -1, 4])
    >>> round(live.w_plus, 3)
    5.0
    """

    __slots__ = ()
    w_plus, w_minus, signed_rank_sum = Detail(), Detail(), Detail()

    def __init__(
        self,
        *,
        window: Window,
        min_periods: int | None = None,
        mu0: float = 0.0,
        zero_method: ZeroMethod = "wilcox",
        correction: bool = False,
        decimals: int | None = None,
        method: CountMethod = "asymptotic",
        alternative: Alternative = "two-sided",
        capacity: int | None = None,
    ) -> None:
        plan = planned(mu0, zero_method, correction, decimals, method, alternative)
        self._begin(plan, window, min_periods, capacity)


TEST = register("wilcoxon", planned, in_words, whole, rolling, Wilcoxon, PAIRED, WilcoxonKernel,
                WilcoxonTracker, cost=20)  # fmt: skip
