"""Each kernel beside its fastest peer."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import bottleneck as bn
import numbagg
import numpy as np
from scipy import special

import rollstat as rs
from benchmarks import peers
from benchmarks.common import MILLION, Call, Floats, best, returns, roll, section, verdict
from rollstat._calls.plans import TESTS
from rollstat._core.engine.threads import usable_cores

WINDOWS = (30, 252, 2520)
SLOW_PEER_WINDOWS = 2000


class Race(NamedTuple):
    label: str
    window: int | str
    ours: Call
    peer_name: str
    peer: Call
    floor: float | None
    points: int = MILLION
    peer_points: int | None = None


def with_pvalues(x: Floats, window: int) -> Floats:
    return roll("ttest", [x], window).pvalue


def races() -> Iterator[Race]:
    x, y = returns(2, MILLION)
    for name, peer_name, peer, floor, windows in [
        ("ttest", "bottleneck `move_std` alone", partial(bn.move_std, x), 1.2, WINDOWS),
        (
            "jarque_bera",
            "screamer skew and kurtosis",
            partial(peers.skew_and_kurtosis, x),
            6,
            WINDOWS,
        ),
        ("sign_test", "bottleneck `move_sum` recipe", partial(peers.sign_test, x), 1.5, WINDOWS),
        ("runs_test", "bottleneck `move_sum` recipe", partial(peers.runs_test, x), 5, WINDOWS),
        ("pearson", "numbagg `move_corr`", partial(numbagg.move_corr, x, y), 1, WINDOWS),
        (
            "sharpe_test",
            "screamer `RollingSharpe`, the ratio alone",
            partial(peers.sharpe, x),
            2,
            [252],
        ),
        ("overlap_ttest", "bottleneck `move_std` alone", partial(bn.move_std, x), 0.1, [252]),
    ]:
        for w in windows:
            ours = partial(roll, name, (x, y), w)
            yield Race(f"`{name}`", w, ours, peer_name, partial(peer, window=w), floor)
    for w in WINDOWS:
        ours, peer = partial(with_pvalues, x, w), partial(peers.t_pvalues, x, w)
        yield Race("`ttest` with p-values", w, ours, "bottleneck and SciPy `stdtr`", peer, 20)
    for name, w, floor in [
        ("wilcoxon", 252, 300),
        ("wilcoxon", 2520, 1000),
        ("spearman", 252, 200),
    ]:
        short = [s[: SLOW_PEER_WINDOWS + w - 1] for s in ([x] if name == "wilcoxon" else [x, y])]
        ours, peer = partial(roll, name, (x, y), w), partial(getattr(peers, name), *short, w)
        yield Race(
            f"`{name}`", w, ours, "SciPy on a sliding view", peer, floor, MILLION, SLOW_PEER_WINDOWS
        )
    for order in "CF":
        panel = np.asarray(returns(2520, 5000), order=order)
        for w in WINDOWS[:2]:
            ours = partial(rs.rolling.ttest, panel, window=w)
            label = f"`ttest`, 2,520 x 5,000, {order} order, all cores"
            yield Race(
                label,
                w,
                ours,
                "numbagg mean and std",
                partial(peers.mean_and_std, panel, w),
                4 if order == "C" else None,  # the other's floor is beside a copy
                panel.size,
            )
    z, p = (
        np.random.default_rng(0).standard_normal(MILLION),
        np.random.default_rng(0).random(MILLION),
    )
    yield Race(
        "`normal.cdf`", "", partial(rs.normal.cdf, z), "SciPy `ndtr`", partial(special.ndtr, z), 2
    )
    yield Race(
        "`normal.ppf`", "", partial(rs.normal.ppf, p), "SciPy `ndtri`", partial(special.ndtri, p), 1
    )


def rows() -> Iterator[list[object]]:
    for race in races():
        ours, peer = best(race.ours, race.peer, seconds=5)
        ours, peer = ours / race.points, peer / (race.peer_points or race.points)
        target = f"{race.floor:,}, {verdict(peer / ours >= race.floor)}" if race.floor else ""
        yield [race.label, race.window, ours, race.peer_name, peer, peer / ours, target]


def copy_rows() -> Iterator[list[object]]:
    data, aims = returns(2, MILLION), {"ttest": 3, "jarque_bera": 5}
    for name in TESTS:
        copy, *times = best(
            data[0].copy, *(partial(roll, name, data, w) for w in WINDOWS), seconds=0.7
        )
        aim = f"{aims[name]}, {verdict(max(times) <= aims[name] * copy)}" if name in aims else ""
        yield [f"`{name}`", copy / MILLION, *(t / copy for t in times), aim]


def panel_rows() -> Iterator[list[object]]:
    panel, cores = np.asfortranarray(returns(2520, 5000)), usable_cores()

    def copy() -> None:
        pieces = (np.array_split(array.T, cores) for array in (np.empty_like(panel), panel))
        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(np.copyto, *pieces))

    copied, *times = best(copy, *(partial(rs.rolling.ttest, panel, window=w) for w in WINDOWS[:2]))
    label = "`ttest`, F-order panel, all cores"
    aim = f"1.3, {verdict(max(times) <= 1.3 * copied)}"
    yield [label, copied / panel.size, *(t / copied for t in times), "", aim]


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
        asymptotic, exact = (t / MILLION for t in best(*calls))
        target = f"2, {verdict(exact <= 2 * asymptotic)}" if window == 30 else ""
        label = f"`{name}`" if data is clean else f"`{name}`, 1% NaN"
        yield [label, window, asymptotic, exact, exact / asymptotic, target]


def report() -> str:
    method = (
        "One million fat-tailed returns, one thread and the statistic only, unless the row says "
        "otherwise; `overlap_ttest` has lookahead 10. Times are nanoseconds a point, the best of "
        "up to 15 turns taken in alternation with the peer. The ratio is the peer's time over "
        f"ours, so below 1 is a loss. SciPy is timed on {SLOW_PEER_WINDOWS:,} windows."
    )
    header = ["ours", "window", "ns", "peer", "peer ns", "ratio", "target"]
    return "\n".join(
        [
            section("Beside the peers", method, header, rows()),
            section(
                "Beside a copy",
                "Our time over that of copying the array, by window.",
                ["test", "copy, ns", *map(str, WINDOWS), "aim"],
                [*copy_rows(), *panel_rows()],
            ),
            section(
                "Exact p-values",
                "Nanoseconds a point for statistics and p-values, on data without ties. With "
                "gaps, `min_periods` is nine tenths of the window.",
                ["test", "window", "asymptotic", "exact", "ratio", "target"],
                exact_rows(),
            ),
        ]
    )


if __name__ == "__main__":
    print(report())
