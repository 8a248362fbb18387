"""What a tick costs, from Python and from C."""

import importlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import psutil
import river.stats
import river.utils
import screamer

import rollstat as rs
from benchmarks.common import (
    MILLION,
    TESTS,
    Floats,
    best,
    figure,
    in_a_fresh_process,
    required_options,
    returns,
    section,
    series_count,
    suited,
    verdict,
)

WINDOW = 252
LONG_WINDOW = 50_000
TICKS = 100_000
RUNS = 7


def compile_timers() -> ModuleType:
    folder = tempfile.mkdtemp()
    source = Path(folder, "timers.pyx")
    source.write_bytes(Path(__file__).with_name("timers.pyx").read_bytes())
    build = (
        "import rollstat, setuptools, Cython.Build as b; i = [rollstat.get_include()];"
        "e = setuptools.Extension('timers', ['timers.pyx'], i);"
        "setuptools.setup(ext_modules=b.cythonize(e, include_path=i, quiet=True))"
    )
    subprocess.run([sys.executable, "-c", build, "-q", "build_ext", "-i"], cwd=folder, check=True)
    sys.path.append(folder)
    return importlib.import_module("timers")


def new_stream(name: str, window: int) -> Any:
    return getattr(rs.stream, TESTS[name].stream.__name__)(
        window=window, **required_options(name, window)
    )


def loop(call: Callable[[float], object], values: list[float]) -> None:
    for value in values:
        call(value)


def tick_times(call: Callable[..., object], ticks: list[list[float]], live: Any = None) -> Floats:
    """Every call as it happened, with `live.pvalue` read too if that is given."""
    clock, times = time.perf_counter_ns, []
    for tick in ticks:
        start = clock()
        call(*tick)
        if live is not None:
            _ = live.pvalue
        times.append(clock() - start)
    return np.array(times[WINDOW:], dtype=float)


def river_t() -> Callable[[float], float]:
    variance = river.utils.Rolling(river.stats.Var, WINDOW)

    def update(x: float) -> float:
        variance.update(x)
        return variance.mean.get() / (variance.get() / WINDOW + 1e-300) ** 0.5

    return update


def percentile_rows(timers: ModuleType) -> Iterator[list[object]]:
    data = returns(2, TICKS)
    single = data[:1].T.tolist()

    def percentiles(times: Floats) -> list[str]:
        return [f"{value:,.0f}" for value in np.percentile(times, [50, 99, 99.9])]

    for name, test in TESTS.items():
        own = suited(name, data)
        ticks, live = own[: series_count(name)].T.tolist(), new_stream(name, WINDOW)
        x, y = own[0].copy(), own[1].copy() if series_count(name) == 2 else None
        from_c = best(partial(timers.all_ticks, live, x, y), seconds=0.3)[0] / len(x)
        plain, reading = tick_times(live.update, ticks), tick_times(live.update, ticks, live)
        yield [f"`{test.stream.__name__}`", *percentiles(plain), *percentiles(reading), from_c]
    for label, call in [
        ("screamer `RollingZscore`", screamer.RollingZscore(WINDOW)),
        ("river, t from a rolling `Var`", river_t()),
        ("`abs`, to show the clock's cost", abs),
    ]:
        yield [label, *percentiles(tick_times(call, single)), "", "", "", ""]


def worst_tick_rows(timers: ModuleType) -> Iterator[list[object]]:
    x, y = returns(2, 3 * LONG_WINDOW)
    x[7::5000], x[11::3000], x[60_000] = 1e9, np.nan, np.inf
    for name, test in TESTS.items():
        if test.sweep and name != "spearman":  # every tick of those goes through the window
            continue
        least = np.full(x.size, np.inf)
        for _ in range(2 if name == "spearman" else RUNS):
            second = y if series_count(name) == 2 else None
            timers.each_tick(new_stream(name, LONG_WINDOW), x, second, least)
        median, worst = float(np.median(least)), float(least[1:].max())
        bounded = name not in (
            "wilcoxon",
            "spearman",
            "mann_whitney",
            "regression",
            "welch",
            "shift_test",
        )
        target = f"10, {verdict(worst <= 10 * median)}" if bounded else ""
        yield [f"`{test.stream.__name__}`", median, worst, worst / median, target, float(least[0])]


def memory_growth() -> int:
    live, x = rs.stream.TTest(window=WINDOW), returns(MILLION)
    values, process = x.tolist(), psutil.Process(os.getpid())
    loop(live.update, values)
    before = process.memory_info().rss
    for _ in range(100):
        loop(live.update, values)
    return process.memory_info().rss - before


def target_rows() -> Iterator[list[object]]:
    x = returns(MILLION)
    values, update = x[:200_000].tolist(), rs.stream.TTest(window=WINDOW).update
    ours, builtin = (
        t / len(values)
        for t in best(partial(loop, update, values), partial(loop, abs, values), rounds=40)
    )
    shown = (
        f"{figure(ours)} ns, against {figure(builtin)} for `abs`: {figure(ours / builtin)} times"
    )
    yield ["`TTest.update` in a Python loop", shown, f"2.3 times, {verdict(ours <= 2.3 * builtin)}"]

    rows, out = returns(600, 5000), np.empty(5000)
    for window in (30, WINDOW):
        panel = rs.stream.Panel(rs.stream.TTest, 5000, window=window)
        feed = partial(loop, partial(panel.update, out=out), list(rows))
        each = best(feed, rounds=100, seconds=4)[0] / rows.size
        label = f"`Panel` of 5,000 t-tests, window {window}"
        yield [label, f"{figure(each)} ns a series a row", f"15 ns, {verdict(each <= 15)}"]

    extend = partial(rs.stream.TTest(window=WINDOW).extend, x)
    live, batch = best(extend, partial(rs.rolling.ttest, x, window=WINDOW, workers=1))
    yield [
        "`TTest.extend` of a million ticks",
        f"{figure(live / batch)} times `rs.rolling.ttest`",
        "",
    ]
    growth = in_a_fresh_process(memory_growth)
    yield ["resident memory over 1e8 ticks", f"{growth:+,} bytes", f"flat, {verdict(growth < 1e5)}"]


def report() -> str:
    timers = compile_timers()
    percentiles = ["p50", "p99", "p99.9"]
    return "\n".join(
        [
            section(
                "Stream latency",
                f"Nanoseconds for each of {TICKS:,} calls (for slow tests, a tenth as many) "
                f"from Python at window {WINDOW}, as they "
                "happened, machine noise and the clock included: first `update` alone, then with "
                "`pvalue` read. The last column is the mean for a tick through the C interface.",
                ["class", *percentiles, *(f"{p} with p-value" for p in percentiles), "from C"],
                percentile_rows(timers),
            ),
            section(
                "The worst tick",
                f"Three windows of {LONG_WINDOW:,} ticks with spikes, gaps and an infinity, timed "
                f"from C. Each tick counts at its least time over {RUNS} runs (2 for `Spearman`), "
                "which removes machine noise. A stream's first tick finds none of its code in the "
                "cache, at any window, and is shown apart.",
                ["class", "median ns", "worst ns", "ratio", "target", "first tick, ns"],
                worst_tick_rows(timers),
            ),
            section(
                "Stream throughput",
                "The best of repeated runs. Memory is measured in a fresh process.",
                ["what", "measured", "target"],
                target_rows(),
            ),
        ]
    )


if __name__ == "__main__":
    print(report())
