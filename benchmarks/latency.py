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
    Call,
    Floats,
    best,
    best_of_groups,
    figure,
    in_a_fresh_process,
    required_options,
    returns,
    section,
    series_count,
    suited,
)
from rollstat._plans.catalogue import Noise

WINDOW = 252
LONG_WINDOW = 50_000
TICKS, FED = 100_000, 20_000
RUNS = 3
WINDOW_HEADER = ["stream", "window 252", "window 5,000", "median at 50,000", "worst at 50,000"]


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


def new_stream(name: str, window: int, **options: Any) -> Any:
    return TESTS[name].stream(window=window, **required_options(name, window), **options)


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


def steady_options(name: str) -> dict[str, Any]:
    """So that the lags do not grow with the window."""
    return {"lags": 1} if TESTS[name].noise is Noise.WALKS else {}


def feed(update: Callable[..., object], ticks: list[list[float]]) -> None:
    if len(ticks[0]) == 1:
        for (x,) in ticks:
            update(x)
    else:
        for x, y in ticks:
            update(x, y)


def feeds(streams: list[Callable[..., object]], name: str) -> list[Call]:
    """From a Python loop, with their windows full."""
    calls = [partial(feed, update, series_for(name, FED).T.tolist()) for update in streams]
    for call in calls * 3:
        call()
    return calls


def series_for(name: str, length: int) -> Floats:
    data = returns(series_count(name), length)
    return data.cumsum(axis=1) if TESTS[name].noise is Noise.WALKS else data


def median_and_worst(timers: ModuleType, name: str) -> tuple[float, float]:
    """Once the window is full, and apart from the noise of the machine."""
    reach = LONG_WINDOW + required_options(name, LONG_WINDOW).get("reference", 0)
    x, *y = series_for(name, reach + 2 * LONG_WINDOW)
    least = np.full(x.size, np.inf)
    for _ in range(RUNS):
        live = new_stream(name, LONG_WINDOW, **steady_options(name))
        timers.each_tick(live, x, y[0] if y else None, least)
    return float(np.median(least[reach:])), float(least[1:].max())


def window_rows(timers: ModuleType) -> Iterator[list[object]]:
    groups, extremes = {}, []
    for name, test in TESTS.items():
        options = steady_options(name)
        streams = [new_stream(name, window, **options).update for window in (WINDOW, 5000)]
        groups[f"`{test.stream.__name__}{'(lags=1)' if options else ''}`"] = feeds(streams, name)
        is_afresh = name == "predictive_regression"  # for which this would take a quarter hour
        extremes.append(("", "") if is_afresh else median_and_worst(timers, name))
    for label, name, make in [
        ("screamer `RollingZscore`", "ttest", screamer.RollingZscore),
        ("screamer `RollingADF`, one lag", "adf", lambda window: screamer.RollingADF(window, 1)),
    ]:
        groups[label] = feeds([make(WINDOW), make(5000)], name)
        extremes.append(("", ""))
    times = np.divide(best_of_groups([*groups.values()], seconds=0.5), FED)
    for label, means, long in zip(groups, times, extremes, strict=True):
        yield [label, *means, *long]


def memory_growth() -> int:
    live, x = rs.stream.TTest(window=WINDOW), returns(MILLION)
    values, process = x.tolist(), psutil.Process(os.getpid())
    loop(live.update, values)
    before = process.memory_info().rss
    for _ in range(100):
        loop(live.update, values)
    return process.memory_info().rss - before


def throughput_rows() -> Iterator[list[object]]:
    x = returns(MILLION)
    values, update = x[:200_000].tolist(), rs.stream.TTest(window=WINDOW).update
    ours, builtin = (
        t / len(values)
        for t in best(partial(loop, update, values), partial(loop, abs, values), rounds=40)
    )
    shown = (
        f"{figure(ours)} ns, against {figure(builtin)} for `abs`: {figure(ours / builtin)} times"
    )
    yield ["`TTest.update` in a Python loop", shown]

    rows, out = returns(600, 5000), np.empty(5000)
    for window in (30, WINDOW):
        panel = rs.stream.Panel(rs.stream.TTest, 5000, window=window)
        feed = partial(loop, partial(panel.update, out=out), list(rows))
        each = best(feed, rounds=100, seconds=4)[0] / rows.size
        label = f"`Panel` of 5,000 t-tests, window {window}"
        yield [label, f"{figure(each)} ns a series a row"]

    extend = partial(rs.stream.TTest(window=WINDOW).extend, x)
    live, batch = best(extend, partial(rs.rolling.ttest, x, window=WINDOW, workers=1))
    yield [
        "`TTest.extend` of a million ticks",
        f"{figure(live / batch)} times `rs.rolling.ttest`",
    ]
    growth = in_a_fresh_process(memory_growth)
    yield ["resident memory over 1e8 ticks", f"{growth:+,} bytes"]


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
                "Streams by window",
                "The mean nanoseconds for a tick from a Python loop. Then the median and the worst "
                f"tick at window {LONG_WINDOW:,}, from C, each at its least time in {RUNS} passes.",
                WINDOW_HEADER,
                window_rows(timers),
            ),
            section(
                "Stream throughput",
                "The best of repeated runs. Memory is measured in a fresh process.",
                ["what", "measured"],
                throughput_rows(),
            ),
        ]
    )
