"""The table of tests, and the one place where each test's options are checked."""

import enum
import math
import sys
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from rollstat._basics import checks
from rollstat._core.counts.sign_kernels import RunsKernel, SignKernel
from rollstat._core.counts.sign_trackers import RunsTracker, SignTracker
from rollstat._core.engine.arrays import base
from rollstat._core.engine.windows.fresh_tracker import FreshTracker
from rollstat._core.engine.arrays.base import Setup
from rollstat._core.engine.threads.compiled_plan import CompiledPlan, Remembered
from rollstat._core.engine.windows.kernel import Kernel
from rollstat._core.engine.windows.tracker import Tracker
from rollstat._core.moments.moment_kernel import MomentKernel
from rollstat._core.moments.moment_summary import MomentSummary
from rollstat._core.moments.moment_tracker import MomentTracker
from rollstat._core.ranks.spearman_kernel import SpearmanKernel
from rollstat._core.ranks.spearman_tracker import SpearmanTracker
from rollstat._core.ranks.two_sample_kernels import DistanceKernel, MannWhitneyKernel
from rollstat._core.ranks.two_sample_trackers import DistanceTracker, MannWhitneyTracker
from rollstat._core.ranks.wilcoxon import WilcoxonKernel, WilcoxonTracker
from rollstat._core.comoments import lag_orders
from rollstat._core.comoments.lagged_kernel import LaggedKernel
from rollstat._core.regression.line_summary import LineSummary
from rollstat._core.serial.overlap_kernel import OverlapKernel
from rollstat._core.serial.overlap_tracker import OverlapTracker
from rollstat._core.shifts.welch import WelchKernel, WelchTracker
from rollstat._plans import baselines, intervals
from rollstat._plans.baselines import Baseline
from rollstat._plans.nulls import sized, standard
from rollstat._tables.forms import Form

Alternative: TypeAlias = Literal["two-sided", "less", "greater"]
NanPolicy: TypeAlias = Literal["propagate", "omit", "raise"]
CountMethod: TypeAlias = Literal["asymptotic", "exact"]
ShapeMethod: TypeAlias = Literal["asymptotic", "finite"]
CorrelationMethod: TypeAlias = Literal["asymptotic", "t"]
OverlapMethod: TypeAlias = Literal["boudoukh", "newey-west", "hansen-hodrick", "ewc"]
Coefficient: TypeAlias = Literal["slope", "intercept"]
Lags: TypeAlias = int | Literal["aic", "bic"]
Trend: TypeAlias = Literal["c", "ct", "n"]
Window: TypeAlias = int | str | timedelta | np.timedelta64 | None
Duplicates: TypeAlias = Literal["raise", "keep", "last"]
Ties: TypeAlias = Literal["below", "above", "drop"]
ZeroMethod: TypeAlias = Literal["wilcox", "pratt", "zsplit"]

# No series is this long, so larger sizes can stand down to it without changing a result.
LARGEST_SIZE = sys.maxsize // 16
# A window's cost grows with its lags, and in a regression with their cube.
MOST_LAGS, MOST_REGRESSED_LAGS = 1000, 250


class Series(enum.Enum):
    ONE = "x"
    PAIRED = "x, or x - y"
    TWO = "x and y"


class Plan(CompiledPlan):
    """A test with its options. The options are plain values, from which it can be made again."""

    __slots__ = ("interval", "name", "options", "test")

    def __init__(
        self,
        name: str,
        options: dict[str, Any],
        setup: Setup,
        null: standard.Null,
        interval: intervals.Interval | None = None,
        test: "Test | None" = None,
    ) -> None:
        """`test` stands in for the table's row, where a method has arithmetic of its own."""
        row = test or TESTS.get(name)
        super().__init__(setup, null, row)
        self.name, self.options, self.interval = name, options, interval
        if row:
            self.test = row

    @property
    def lead(self) -> int:
        """How many rows before a window are its reference."""
        reference = self.options.get("reference")
        return min(reference, LARGEST_SIZE) if isinstance(reference, int) else 0

    @property
    def baseline(self) -> Baseline | None:
        reference = self.options.get("reference")
        return reference if isinstance(reference, Baseline) else None

    def against(self, reference: Any, x: Any = None, axis: Any = 0) -> "Plan":
        """A two-sample test with its reference, whose labels must be those of any `x`."""
        reference = baselines.reference(reference, x, axis, self.test.sorts_baseline)
        if isinstance(reference, Baseline):
            size, setup = reference.values.shape[1], self.setup.against(0, reference.values)
        else:
            size, setup = reference, self.setup.against(min(reference, LARGEST_SIZE), None)
        self.null.check_size(size)
        options = self.options | {"reference": reference}
        return Plan(self.name, options, setup, self.null, self.interval)

    def for_series(self, form: Form) -> "Plan":
        """Matches a baseline's series with those of the data."""
        baseline = self.baseline
        return self.against(baseline.of(form)) if baseline and baseline.outer else self

    def check_windowed(self, is_expanding: bool = False) -> None:
        """Refuses what only a whole sample can do."""
        if isinstance(self.options.get("cutoff"), str):
            raise _bad_cutoff(self.options["cutoff"])
        if is_expanding and self.lead:
            raise no_rows_before(self.lead)

    def __reduce__(self) -> tuple[Any, ...]:
        return make_plan, (self.name, self.options)


def no_rows_before(reference: int) -> ValueError:
    return ValueError(
        "reference must be a fixed baseline where window is None, as no row comes before such a "
        f"window; got {checks.shown(reference)}"
    )


@Remembered
def ttest(mu0: Any, alternative: Any) -> Plan:
    mu0 = checks.real("mu0", mu0)
    setup = Setup(2, checks.side(alternative), mu0)
    options = {"mu0": mu0, "alternative": alternative}
    return Plan("ttest", options, setup, standard.STUDENT, intervals.of_estimate)


@Remembered
def ztest(mu0: Any, sigma: Any, alternative: Any) -> Plan:
    mu0, side = checks.real("mu0", mu0), checks.side(alternative)
    if sigma is None:
        setup = Setup(2, side, mu0)
    else:
        sigma = checks.between("sigma", sigma, 0, math.inf)
        setup = Setup(2, side, mu0, family=base.KNOWN_SIGMA, sigma=sigma)
    options = {"mu0": mu0, "sigma": sigma, "alternative": alternative}
    return Plan("ztest", options, setup, standard.NORMAL, intervals.of_estimate)


@Remembered
def jarque_bera(method: Any) -> Plan:
    null: standard.Null = standard.CHI_SQUARED_2
    if checks.choice("method", method, ("asymptotic", "finite")):
        from rollstat._plans.nulls.finite import FINITE

        null = FINITE
    return Plan("jarque_bera", {"method": method}, Setup(2, 1, family=base.SHAPE), null)


@Remembered
def sharpe_test(sharpe0: Any, alternative: Any) -> Plan:
    sharpe0 = checks.real("sharpe0", sharpe0)
    # The loops of this family write two details, of which only the first is named.
    setup = Setup(2, checks.side(alternative), sharpe0, family=base.SHAPE, variant=1)
    return Plan(
        "sharpe_test", {"sharpe0": sharpe0, "alternative": alternative}, setup, standard.NORMAL
    )


@Remembered
def overlap_ttest(lookahead: Any, mu0: Any, ddof: Any, method: Any, alternative: Any) -> Plan:
    lookahead = min(checks.integer("lookahead", lookahead, 1), LARGEST_SIZE)
    ddof = min(checks.integer("ddof", ddof, 0), LARGEST_SIZE)
    mu0 = checks.real("mu0", mu0)
    variant = checks.choice("method", method, ("boudoukh", "newey-west", "hansen-hodrick", "ewc"))
    side = checks.side(alternative)
    kind = lag_orders.COSINES if method == "ewc" else lag_orders.OVERLAP
    setup = Setup(2, side, mu0, variant=variant, lookahead=lookahead, ddof=ddof, kind=kind)
    options = {"lookahead": lookahead, "mu0": mu0, "ddof": ddof, "method": method}
    options["alternative"] = alternative
    null: standard.Null = standard.NORMAL
    test = None
    if method == "ewc":
        null = sized.of_cosines(lookahead)
        test = TESTS["overlap_ttest"]._replace(**_LAGGED, sweep=10)
    return Plan("overlap_ttest", options, setup, null, intervals.of_estimate, test)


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
    null = standard.PEARSON_STUDENT if by_t else standard.NORMAL
    return Plan("pearson", options, setup, null, intervals.of_correlation)


@Remembered
def spearman(method: Any, alternative: Any) -> Plan:
    by_t = checks.choice("method", method, ("asymptotic", "t"))
    setup = Setup(1, checks.side(alternative))
    options = {"method": method, "alternative": alternative}
    return Plan("spearman", options, setup, standard.SPEARMAN_STUDENT if by_t else standard.NORMAL)


@Remembered
def regression(coefficient: Any, beta0: Any, alternative: Any) -> Plan:
    variant = checks.choice("coefficient", coefficient, ("slope", "intercept"))
    beta0, side = checks.real("beta0", beta0), checks.side(alternative)
    setup = Setup(3, side, beta0, family=base.PAIR, variant=variant, kind=lag_orders.REGRESSION)
    options = {"coefficient": coefficient, "beta0": beta0, "alternative": alternative}
    return Plan("regression", options, setup, sized.REGRESSION, intervals.of_coefficient)


def _lag_search(lags: Any, max_lags: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options, and the same as a `Setup` takes them."""
    if max_lags is not None:
        max_lags = checks.integer("max_lags", max_lags, 0, MOST_REGRESSED_LAGS)
    if isinstance(lags, str):
        variant = lag_orders.AIC + checks.choice("lags", lags, ("aic", "bic"))
        most = -1 if max_lags is None else max_lags
    else:
        lags = most = checks.integer("lags", lags, 0, MOST_REGRESSED_LAGS)
        variant = lag_orders.FIXED_LAGS
        if max_lags is not None:
            raise ValueError(
                f"max_lags must be left out unless lags is 'aic' or 'bic'; got {max_lags}"
            )
    return {"lags": lags, "max_lags": max_lags}, {"variant": variant, "lags": most}


@Remembered
def adf(lags: Any, max_lags: Any, trend: Any) -> Plan:
    options, search = _lag_search(lags, max_lags)
    trends = checks.choice("trend", trend, ("n", "c", "ct"))
    setup = Setup(2, -1, kind=lag_orders.ADF, trends=trends, **search)
    return Plan("adf", options | {"trend": trend}, setup, sized.MacKinnon(trends))


@Remembered
def engle_granger(lags: Any, max_lags: Any) -> Plan:
    options, search = _lag_search(lags, max_lags)
    setup = Setup(4, -1, kind=lag_orders.ENGLE_GRANGER, **search)
    return Plan("engle_granger", options, setup, sized.MacKinnon(3))


@Remembered
def variance_ratio(period: Any, robust: Any, alternative: Any) -> Plan:
    period, robust = checks.integer("period", period, 2, MOST_LAGS), checks.flag("robust", robust)
    side = checks.side(alternative)
    setup = Setup(1, side, variant=robust, kind=lag_orders.VARIANCE_RATIO, lags=period)
    options = {"period": period, "robust": robust, "alternative": alternative}
    return Plan("variance_ratio", options, setup, standard.NORMAL)


@Remembered
def ljung_box(lags: Any) -> Plan:
    lags = checks.integer("lags", lags, 1, MOST_LAGS)
    setup = Setup(1, 1, kind=lag_orders.LJUNG_BOX, lags=lags)
    return Plan("ljung_box", {"lags": lags}, setup, sized.ChiSquared(lags))


@Remembered
def welch(mu0: Any, alternative: Any) -> Plan:
    mu0 = checks.real("mu0", mu0)
    setup = Setup(4, checks.side(alternative), mu0, kind=lag_orders.SPREAD)
    options = {"mu0": mu0, "alternative": alternative}
    return Plan("welch", options, setup, sized.WELCH, intervals.of_estimate)


@Remembered
def mann_whitney(correction: Any, alternative: Any) -> Plan:
    correction = checks.flag("correction", correction)
    setup = Setup(2, checks.side(alternative), correction=correction)
    options = {"correction": correction, "alternative": alternative}
    return Plan("mann_whitney", options, setup, standard.NORMAL)


@Remembered
def ks_test(method: Any) -> Plan:
    is_exact = checks.choice("method", method, ("asymptotic", "exact"))
    null = sized.EXACT_DISTANCE if is_exact else sized.KOLMOGOROV
    return Plan("ks_test", {"method": method}, Setup(1, 1), null)


def _count_null(name: str, method: Any) -> standard.Null:
    if not checks.choice("method", method, ("asymptotic", "exact")):
        return standard.NORMAL
    from rollstat._plans.nulls.exact import NULLS

    return NULLS[name]


class Noise(enum.Enum):
    """Data on which a test's null hypothesis holds, for simulating alarm levels."""

    PLAIN = "independent normal values, about the null value"
    SHARPE = "the same with the null's Sharpe ratio"
    SUMS = "overlapping sums of such values"
    WALKS = "independent random walks"
    CORRELATED = "two series with the null's correlation"


class Test(NamedTuple):
    plan: Remembered
    stream: str  # the class in rollstat.stream
    series: Series
    details: tuple[str, ...]
    kernel: type[Kernel]  # whole samples and rolling windows
    tracker: Callable[[], Tracker]  # streams, and whatever the kernel does not override
    cost: int  # rough nanoseconds a value, for deciding whether threads will pay
    noise: Noise = Noise.PLAIN
    ordered: bool = False  # whether the order of a sample's values matters
    readings: tuple[str, str] = ("below", "above")  # of a negative and a positive statistic
    row_tracker: type[Tracker] | None = None  # quicker, for streams and panels of so many rows
    sweep: float = 0  # rough nanoseconds that a stream's tick spends on each value of its window
    two_samples: bool = False  # then a window is tested against a reference
    sorts_baseline: bool = False

    def direction(self, statistic: float) -> str:
        """Which way a discovery lies, for people to read; nothing if the test has no sides."""
        return (
            self.readings[statistic > 0] and f"{'▼▲'[statistic > 0]} {self.readings[statistic > 0]}"
        )


_ONE, _PAIRED, _TWO = Series
_MEAN, _SIDES, _LINE = ("mean", "stderr"), ("n_above", "n_below"), ("slope", "intercept")
_ROOT, _UNSIDED, _SIGNS = ("coefficient", "lags_used"), ("", ""), ("negative", "positive")
_MOMENTS: dict[str, Any] = {
    "kernel": MomentKernel,
    "tracker": MomentSummary,
    "row_tracker": MomentTracker,
}
_LAGGED: dict[str, Any] = {
    "kernel": LaggedKernel,
    "tracker": partial(FreshTracker, LaggedKernel),
    "ordered": True,
}
_RANKED: dict[str, Any] = {"two_samples": True, "sorts_baseline": True}

_ROWS = (
    Test(ttest, "TTest", _PAIRED, _MEAN, **_MOMENTS, cost=2),
    Test(ztest, "ZTest", _PAIRED, _MEAN, **_MOMENTS, cost=2),
    Test(jarque_bera, "JarqueBera", _ONE, ("skewness", "excess_kurtosis"), **_MOMENTS, cost=3,
         readings=_UNSIDED),
    Test(overlap_ttest, "OverlapTTest", _ONE, _MEAN, OverlapKernel, OverlapTracker, 20, Noise.SUMS,
         ordered=True),
    Test(runs_test, "RunsTest", _ONE, ("runs", *_SIDES), RunsKernel, RunsTracker, 3, ordered=True,
         readings=("clustered", "alternating")),
    Test(sign_test, "SignTest", _PAIRED, _SIDES, SignKernel, SignTracker, 1),
    Test(wilcoxon, "Wilcoxon", _PAIRED, ("w_plus", "w_minus", "signed_rank_sum"), WilcoxonKernel,
         WilcoxonTracker, 20),
    Test(pearson, "Pearson", _TWO, ("correlation",), **_MOMENTS, cost=4, noise=Noise.CORRELATED,
         readings=_SIGNS),
    Test(spearman, "Spearman", _TWO, ("correlation",), SpearmanKernel, SpearmanTracker, 40,
         Noise.CORRELATED, readings=_SIGNS, sweep=0.3),
    Test(sharpe_test, "SharpeTest", _PAIRED, ("sharpe",), **_MOMENTS, cost=4, noise=Noise.SHARPE),
    Test(regression, "Regression", _TWO, (*_LINE, "stderr"), LaggedKernel, LineSummary, 8),
    Test(adf, "ADF", _ONE, _ROOT, **_LAGGED, cost=100, noise=Noise.WALKS,
         readings=("stationary", ""), sweep=20),
    Test(engle_granger, "EngleGranger", _TWO, (*_LINE, *_ROOT), **_LAGGED, cost=100,
         noise=Noise.WALKS, readings=("cointegrated", ""), sweep=20),
    Test(variance_ratio, "VarianceRatio", _ONE, ("ratio",), **_LAGGED, cost=15,
         readings=("reverting", "trending"), sweep=5),
    Test(ljung_box, "LjungBox", _ONE, ("autocorrelation",), **_LAGGED, cost=20, readings=_UNSIDED,
         sweep=5),
    Test(welch, "Welch", _ONE, ("difference", "stderr", "n_reference"), WelchKernel, WelchTracker,
         8, two_samples=True),
    Test(mann_whitney, "MannWhitney", _ONE, ("u", "n_reference"), MannWhitneyKernel,
         MannWhitneyTracker, 100, **_RANKED),
    Test(ks_test, "KSTest", _ONE, ("n_reference",), DistanceKernel, DistanceTracker, 200, **_RANKED,
         readings=_UNSIDED, sweep=1),
)  # fmt: skip
TESTS = {test.plan.__name__: test for test in _ROWS}


def make_plan(name: str, options: dict[str, Any]) -> Plan:
    """The inverse of a plan's `name` and `options`."""
    if not (TESTS[name].two_samples and "reference" in options):
        return TESTS[name].plan(**options)
    own = {key: value for key, value in options.items() if key != "reference"}
    return TESTS[name].plan(**own).against(options["reference"])
