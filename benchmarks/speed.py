"""Each kernel beside its fastest peer."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import bottleneck as bn
import numbagg
import numpy as np
import screamer
import tsecon
import wickra
from scipy import special, stats
from statsmodels.tsa.stattools import adfuller, coint

import rollstat as rs
from benchmarks import peers
from benchmarks.common import (
    MILLION,
    Call,
    Floats,
    best,
    best_of_groups,
    returns,
    roll,
    section,
)
from rollstat._core.engine.threads.cores import usable_cores
from rollstat._core.moments.moments import MomentKernel
from rollstat._plans.catalogue import TESTS

WINDOWS = (30, 252, 2520)
STD, SLIDING, RECIPE = (
    "bottleneck `move_std` alone",
    "SciPy on a sliding view",
    "a bottleneck recipe",
)


class Race(NamedTuple):
    label: str
    window: int | str
    ours: Call
    peer_name: str
    peer: Call
    points: int = MILLION
    peer_points: int | None = None


def with_pvalues(name: str, data: Floats, window: int) -> Floats:
    return roll(name, data, window).pvalue


def race(name: str, data: Any, window: int, peer_name: str, peer: Any, **options: Any) -> Race:
    """`peer` takes the series and the window. With `windows`, it gets only so many of them."""
    count, reach = options.pop("windows", None), window * (1 + TESTS[name].inputs.compares)
    theirs = [series[: count + reach - 1] if count else series for series in data]
    label = ", ".join([f"`{name}`", *(f"`{key}={value!r}`" for key, value in options.items())])
    ours = partial(roll, name, data, window, **options)
    return Race(
        label, window, ours, peer_name, partial(peer, *theirs, window=window), MILLION, count
    )


def at_every_window(x: Floats, y: Floats, w: int) -> Iterator[Race]:
    yield race("ttest", [x], w, STD, bn.move_std)
    ours, peer = partial(with_pvalues, "ttest", [x], w), partial(peers.t_pvalues, x, w)
    yield Race("`ttest` with p-values", w, ours, "bottleneck and SciPy `stdtr`", peer)
    yield Race("`ttest` with p-values", w, ours, STD, partial(bn.move_std, x, w))
    yield race("jarque_bera", [x], w, "screamer skew and kurtosis", peers.skew_and_kurtosis)
    yield race("sign_test", [x], w, RECIPE, peers.sign_test)
    yield race("runs_test", [x], w, RECIPE, peers.runs_test)
    yield race("pearson", [x, y], w, "numbagg `move_corr`", numbagg.move_corr)


def streaming(make: Any, *options: Any) -> Any:
    return lambda *data, window: make(window, *options)(*data)


def main_races() -> Iterator[Race]:
    (x, y), w = returns(2, MILLION), WINDOWS[1]
    levels, loop = [x.cumsum(), y.cumsum()], "statsmodels in a loop"
    yield from at_every_window(x, y, w)
    yield race("sharpe_test", [x], w, "screamer, the ratio alone", peers.sharpe)
    yield race("overlap_ttest", [x], w, STD, bn.move_std)
    yield race("wilcoxon", [x], w, SLIDING, peers.wilcoxon, windows=2000)
    yield race("spearman", [x, y], w, SLIDING, peers.spearman, windows=2000)
    yield race("regression", [x, y], w, "screamer", streaming(screamer.RollingLinearRegression))
    yield race("adf", levels[:1], w, "screamer", streaming(screamer.RollingADF, 1), lags=1)
    yield race("adf", levels[:1], w, loop, partial(peers.in_a_loop, adfuller), windows=20)
    peer = streaming(lambda window: wickra.Cointegration(window, 1).batch)
    yield race("engle_granger", levels, w, "wickra", peer, windows=3000, lags=1)
    yield race("engle_granger", levels, w, loop, partial(peers.in_a_loop, coint), windows=20)
    peer = streaming(screamer.RollingVarianceRatio, 2, "zscore")
    yield race("variance_ratio", [x], w, "screamer", peer, windows=100_000)
    peer = partial(peers.in_a_loop, lambda values: tsecon.ljung_box(values, 10))
    yield race("ljung_box", [x], w, "tsecon in a loop", peer, windows=2000)
    yield race("welch", [x], w, RECIPE, peers.welch)
    peer = partial(peers.two_samples, stats.mannwhitneyu, method="asymptotic")
    yield race("mann_whitney", [x], w, SLIDING, peer, windows=2000)
    # Of SciPy's two methods, this is the quicker at these sizes.
    peer = partial(peers.two_samples, stats.ks_2samp, method="exact")
    yield race("ks_test", [x], w, SLIDING, peer, windows=500)


def other_races() -> Iterator[Race]:
    x, y = returns(2, MILLION)
    for w in WINDOWS[::2]:
        yield from at_every_window(x, y, w)
    for method in ("newey-west", "hansen-hodrick", "ewc"):
        yield race("overlap_ttest", [x], 252, STD, bn.move_std, method=method)
    yield race("wilcoxon", [x], 2520, SLIDING, peers.wilcoxon, windows=2000)
    for order in "CF":
        panel = np.asarray(returns(2520, 5000), order=order)
        label = f"`ttest`, 2,520 x 5,000, {order} order, all cores"
        for w in WINDOWS[:2]:
            ours, peer = (
                partial(rs.rolling.ttest, panel, window=w),
                partial(peers.mean_and_std, panel, w),
            )
            yield Race(label, w, ours, "numbagg mean and std", peer, panel.size)
    rng = np.random.default_rng(0)
    for name, peer, values in [
        ("cdf", special.ndtr, rng.standard_normal(MILLION)),
        ("ppf", special.ndtri, rng.random(MILLION)),
    ]:
        ours, peer_name = partial(getattr(rs.normal, name), values), f"SciPy `{peer.__name__}`"
        yield Race(f"`normal.{name}`", "", ours, peer_name, partial(peer, values))


def rows(races: Iterable[Race]) -> Iterator[list[object]]:
    races = list(races)
    times = best_of_groups([(each.ours, each.peer) for each in races], seconds=2)
    for each, (ours, peer) in zip(races, times, strict=True):
        ours, peer = ours / each.points, peer / (each.peer_points or each.points)
        yield [each.label, each.window, ours, each.peer_name, peer, peer / ours]


def copy_rows() -> Iterator[list[object]]:
    data = returns(2, MILLION)
    for name in (name for name, test in TESTS.items() if test.kernel is MomentKernel):
        calls = [partial(roll, name, data, w) for w in WINDOWS]
        copy, *times, whole = best(data[0].copy, *calls, partial(with_pvalues, name, data, 252))
        yield [f"`{name}`", copy / MILLION, *(t / copy for t in times), whole / copy]


def panel_rows() -> Iterator[list[object]]:
    panel, cores = np.asfortranarray(returns(2520, 5000)), usable_cores()

    def copy() -> None:
        pieces = (np.array_split(array.T, cores) for array in (np.empty_like(panel), panel))
        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(np.copyto, *pieces))

    copied, *times = best(copy, *(partial(rs.rolling.ttest, panel, window=w) for w in WINDOWS[:2]))
    label = "`ttest`, F-order panel, all cores"
    yield [label, copied / panel.size, *(t / copied for t in times), "", ""]


def exact_rows() -> Iterator[list[object]]:
    clean = returns(1, MILLION)
    gaps = np.where(np.random.default_rng(1).random(MILLION) < 0.01, np.nan, clean)

    def pvalues(name: str, data: Floats, window: int, method: str) -> Floats:
        minimum = window if data is clean else window * 9 // 10
        return roll(name, data, window, min_periods=minimum, method=method).pvalue

    for name, data, window in [
        *((name, clean, w) for name in ("sign_test", "runs_test", "wilcoxon") for w in WINDOWS[:2]),
        *((name, gaps, w) for name in ("sign_test", "runs_test") for w in (252, 2520, 20_000)),
    ]:
        calls = (partial(pvalues, name, data, window, m) for m in ("asymptotic", "exact"))
        asymptotic, exact = (t / MILLION for t in best(*calls, seconds=0.5))
        label = f"`{name}`" if data is clean else f"`{name}`, 1% NaN"
        yield [label, window, asymptotic, exact, exact / asymptotic]


def report() -> str:
    method = (
        "One million fat-tailed returns, or their running sums, at window 252; one thread and the "
        "statistic only, unless the row says otherwise. `overlap_ttest` has lookahead 10, and a "
        "reference is as long as the window. Times are nanoseconds a window, the best of three "
        "passes down the table, each of up to 15 turns in alternation with the peer; slow peers "
        "get fewer windows. The ratio is the peer's time over ours, so below 1 is a loss."
    )
    header = ["ours", "window", "ns", "peer", "peer ns", "ratio"]
    main = ([row[0], *row[2:]] for row in rows(main_races()))
    return "\n".join(
        [
            section("Beside the peers", method, [header[0], *header[2:]], main),
            section("Other windows and shapes", "By the same method.", header, rows(other_races())),
            section(
                "Beside a copy",
                "Our time over that of copying the array, by window, for the tests of moments.",
                ["test", "copy, ns", *map(str, WINDOWS), "252, with p-values"],
                [*copy_rows(), *panel_rows()],
            ),
            section(
                "Exact p-values",
                "Nanoseconds a point for statistics and p-values, on data without ties. With "
                "gaps, `min_periods` is nine tenths of the window.",
                ["test", "window", "asymptotic", "exact", "ratio"],
                exact_rows(),
            ),
        ]
    )
