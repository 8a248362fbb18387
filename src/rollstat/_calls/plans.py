"""The table of tests, and the one place where each test's options are checked."""

import enum
import math
import sys
from collections.abc import Callable
from datetime import timedelta
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from rollstat._basics import checks
from rollstat._calls import intervals, nulls
from rollstat._core.counts.sign_kernels import RunsKernel, SignKernel
from rollstat._core.counts.sign_trackers import RunsTracker, SignTracker
from rollstat._core.engine import base
from rollstat._core.engine.base import Setup
from rollstat._core.engine.compiled_plan import CompiledPlan, Remembered
from rollstat._core.engine.kernel import Kernel
from rollstat._core.engine.tracker import Tracker
from rollstat._core.moments.moment_kernel import MomentKernel
from rollstat._core.moments.moment_summary import MomentSummary
from rollstat._core.moments.moment_tracker import MomentTracker
from rollstat._core.ranks.spearman_kernel import SpearmanKernel
from rollstat._core.ranks.spearman_tracker import SpearmanTracker
from rollstat._core.ranks.wilcoxon import WilcoxonKernel, WilcoxonTracker
from rollstat._core.serial.overlap_kernel import OverlapKernel
from rollstat._core.serial.overlap_tracker import OverlapTracker

Alternative: TypeAlias = Literal["two-sided", "less", "greater"]
NanPolicy: TypeAlias = Literal["propagate", "omit", "raise"]
CountMethod: TypeAlias = Literal["asymptotic", "exact"]
ShapeMethod: TypeAlias = Literal["asymptotic", "finite"]
CorrelationMethod: TypeAlias = Literal["asymptotic", "t"]
OverlapMethod: TypeAlias = Literal["boudoukh", "newey-west", "hansen-hodrick"]
Window: TypeAlias = int | str | timedelta | np.timedelta64 | None
Duplicates: TypeAlias = Literal["raise", "keep", "last"]
Ties: TypeAlias = Literal["below", "above", "drop"]
ZeroMethod: TypeAlias = Literal["wilcox", "pratt", "zsplit"]

# No series is this long, so larger sizes can stand down to it without changing a result.
LARGEST_SIZE = sys.maxsize // 16


class Series(enum.Enum):
    ONE = "x"
    PAIRED = "x, or x - y"
    TWO = "x and y"


class Plan(CompiledPlan):
    """A test with its options. The options are plain values, from which it can be made again."""

    __slots__ = ("interval", "name", "options")

    def __init__(
        self,
        name: str,
        options: dict[str, Any],
        setup: Setup,
        null: nulls.Null,
        interval: intervals.Interval | None = None,
    ) -> None:
        super().__init__(setup, null, TESTS.get(name))
        self.name, self.options, self.interval = name, options, interval

    def check_windowed(self) -> None:
        """Refuses what only a whole sample can do."""
        if isinstance(self.options.get("cutoff"), str):
            raise _bad_cutoff(self.options["cutoff"])

    def __reduce__(self) -> tuple[Any, ...]:
        return make_plan, (self.name, self.options)


@Remembered
def ttest(mu0: Any, alternative: Any) -> Plan:
    mu0 = checks.real("mu0", mu0)
    setup = Setup(2, checks.side(alternative), mu0)
    options = {"mu0": mu0, "alternative": alternative}
    return Plan("ttest", options, setup, nulls.STUDENT, intervals.of_estimate)


@Remembered
def ztest(mu0: Any, sigma: Any, alternative: Any) -> Plan:
    mu0, side = checks.real("mu0", mu0), checks.side(alternative)
    if sigma is None:
        setup = Setup(2, side, mu0)
    else:
        sigma = checks.between("sigma", sigma, 0, math.inf)
        setup = Setup(2, side, mu0, family=base.KNOWN_SIGMA, sigma=sigma)
    options = {"mu0": mu0, "sigma": sigma, "alternative": alternative}
    return Plan("ztest", options, setup, nulls.NORMAL, intervals.of_estimate)


@Remembered
def jarque_bera(method: Any) -> Plan:
    null: nulls.Null = nulls.CHI_SQUARED_2
    if checks.choice("method", method, ("asymptotic", "finite")):
        from rollstat._calls.finite_null import FINITE

        null = FINITE
    return Plan("jarque_bera", {"method": method}, Setup(2, 1, family=base.SHAPE), null)


@Remembered
def sharpe_test(sharpe0: Any, alternative: Any) -> Plan:
    sharpe0 = checks.real("sharpe0", sharpe0)
    # The loops of this family write two details, of which only the first is named.
    setup = Setup(2, checks.side(alternative), sharpe0, family=base.SHAPE, variant=1)
    return Plan(
        "sharpe_test", {"sharpe0": sharpe0, "alternative": alternative}, setup, nulls.NORMAL
    )


@Remembered
def overlap_ttest(lookahead: Any, mu0: Any, ddof: Any, method: Any, alternative: Any) -> Plan:
    lookahead = min(checks.integer("lookahead", lookahead, 1), LARGEST_SIZE)
    ddof = min(checks.integer("ddof", ddof, 0), LARGEST_SIZE)
    mu0 = checks.real("mu0", mu0)
    variant = checks.choice("method", method, ("boudoukh", "newey-west", "hansen-hodrick"))
    side = checks.side(alternative)
    setup = Setup(2, side, mu0, variant=variant, lookahead=lookahead, ddof=ddof)
    options = {"lookahead": lookahead, "mu0": mu0, "ddof": ddof, "method": method}
    options["alternative"] = alternative
    return Plan("overlap_ttest", options, setup, nulls.NORMAL, intervals.of_estimate)


@Remembered
def runs_test(cutoff: Any, ties: Any, correction: Any, method: Any, alternative: Any) -> Plan:
    centres, centre, level = ("median", "mean"), 0, 0.0
    if not isinstance(cutoff, str):
        cutoff = level = checks.real("cutoff", cutoff)
    elif cutoff in centres:
        centre = 1 + centres.index(cutoff)
    else:
        raise _bad_cutoff(cutoff)
    variant = checks.choice("ties", ties, ("below", "above", "drop"))
    correction, side = checks.flag("correction", correction), checks.side(alternative)
    setup = Setup(3, side, level, correction=correction, variant=variant, centre=centre)
    options = {"cutoff": cutoff, "ties": ties, "correction": correction, "method": method}
    return Plan(
        "runs_test", options | {"alternative": alternative}, setup, _count_null("runs_test", method)
    )


def _bad_cutoff(cutoff: str) -> ValueError:
    return ValueError(
        "cutoff must be a finite number or, for a whole sample only, 'median' or 'mean'; "
        f"got {checks.shown(cutoff)}"
    )


@Remembered
def sign_test(mu0: Any, correction: Any, method: Any, alternative: Any) -> Plan:
    mu0, correction = checks.real("mu0", mu0), checks.flag("correction", correction)
    setup = Setup(2, checks.side(alternative), mu0, correction=correction)
    options = {"mu0": mu0, "correction": correction, "method": method, "alternative": alternative}
    return Plan("sign_test", options, setup, _count_null("sign_test", method))


@Remembered
def wilcoxon(
    mu0: Any, zero_method: Any, correction: Any, decimals: Any, method: Any, alternative: Any
) -> Plan:
    mu0, correction = checks.real("mu0", mu0), checks.flag("correction", correction)
    variant = checks.choice("zero_method", zero_method, ("wilcox", "pratt", "zsplit"))
    grid = 0.0
    if decimals is not None:
        decimals = checks.integer("decimals", decimals, -300, 300)
        grid = math.copysign(10 ** abs(decimals), decimals)
    null, side = _count_null("wilcoxon", method), checks.side(alternative)
    detail_count = 4 if null.needs_values else 3  # a private one says whether ranks are tied
    setup = Setup(detail_count, side, mu0, correction=correction, variant=variant, grid=grid)
    options = {"mu0": mu0, "zero_method": zero_method, "correction": correction}
    options |= {"decimals": decimals, "method": method, "alternative": alternative}
    return Plan("wilcoxon", options, setup, null)


@Remembered
def pearson(rho0: Any, method: Any, alternative: Any) -> Plan:
    rho0 = checks.between("rho0", rho0, -1, 1)
    by_t = checks.choice("method", method, ("asymptotic", "t"))
    if by_t and rho0:
        raise ValueError(f"rho0 must be 0 with method='t'; got {rho0}. Use method='asymptotic'")
    setup = Setup(1, checks.side(alternative), math.atanh(rho0), family=base.PAIR)
    options = {"rho0": rho0, "method": method, "alternative": alternative}
    null = nulls.PEARSON_STUDENT if by_t else nulls.NORMAL
    return Plan("pearson", options, setup, null, intervals.of_correlation)


@Remembered
def spearman(method: Any, alternative: Any) -> Plan:
    by_t = checks.choice("method", method, ("asymptotic", "t"))
    setup = Setup(1, checks.side(alternative))
    options = {"method": method, "alternative": alternative}
    return Plan("spearman", options, setup, nulls.SPEARMAN_STUDENT if by_t else nulls.NORMAL)


def _count_null(name: str, method: Any) -> nulls.Null:
    if not checks.choice("method", method, ("asymptotic", "exact")):
        return nulls.NORMAL
    from rollstat._calls.exact_nulls import NULLS

    return NULLS[name]


class Test(NamedTuple):
    plan: Remembered
    series: Series
    details: tuple[str, ...]
    kernel: type[Kernel]  # whole samples and rolling windows
    tracker: Callable[[], Tracker]  # streams, and whatever the kernel does not override
    stream: str  # the class in rollstat.stream
    cost: int  # rough nanoseconds a value, for deciding whether threads will pay
    ordered: bool = False  # whether the order of a sample's values matters
    readings: tuple[str, str] = ("below", "above")  # of a negative and a positive statistic
    row_tracker: type[Tracker] | None = None  # quicker, for streams and panels of so many rows

    def direction(self, statistic: float) -> str:
        """Which way a discovery lies, for people to read; nothing if the test has no sides."""
        return (
            self.readings[statistic > 0] and f"{'▼▲'[statistic > 0]} {self.readings[statistic > 0]}"
        )


def _of_moments(
    plan: Remembered, series: Series, details: tuple[str, ...], *rest: Any, **more: Any
) -> Test:
    more["row_tracker"] = MomentTracker
    return Test(plan, series, details, MomentKernel, MomentSummary, *rest, **more)


_ONE, _PAIRED, _TWO = Series
_MEAN = ("mean", "stderr")
_SHAPE = ("skewness", "excess_kurtosis")
_SIDES = ("n_above", "n_below")
_RUNS, _SIGNS = ("clustered", "alternating"), ("negative", "positive")
_RANK_SUMS = ("w_plus", "w_minus", "signed_rank_sum")

TESTS = {
    test.plan.__name__: test
    for test in (
        _of_moments(ttest, _PAIRED, _MEAN, "TTest", 2),
        _of_moments(ztest, _PAIRED, _MEAN, "ZTest", 2),
        _of_moments(
            jarque_bera,
            _ONE,
            _SHAPE,
            "JarqueBera",
            3,
            readings=("", ""),
        ),
        Test(overlap_ttest, _ONE, _MEAN, OverlapKernel, OverlapTracker, "OverlapTTest", 20, True),
        Test(
            runs_test, _ONE, ("runs", *_SIDES), RunsKernel, RunsTracker, "RunsTest", 3, True, _RUNS
        ),
        Test(sign_test, _PAIRED, _SIDES, SignKernel, SignTracker, "SignTest", 1),
        Test(wilcoxon, _PAIRED, _RANK_SUMS, WilcoxonKernel, WilcoxonTracker, "Wilcoxon", 20),
        _of_moments(
            pearson,
            _TWO,
            ("correlation",),
            "Pearson",
            4,
            readings=_SIGNS,
        ),
        Test(
            spearman,
            _TWO,
            ("correlation",),
            SpearmanKernel,
            SpearmanTracker,
            "Spearman",
            40,
            readings=_SIGNS,
        ),
        _of_moments(sharpe_test, _PAIRED, ("sharpe",), "SharpeTest", 4),
    )
}


def make_plan(name: str, options: dict[str, Any]) -> Plan:
    """The inverse of a plan's `name` and `options`."""
    return TESTS[name].plan(**options)
