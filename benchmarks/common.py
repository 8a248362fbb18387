"""Timing, test data and tables, shared by the benchmarks."""

import multiprocessing
import os
import platform
import re
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from numpy.typing import NDArray

import rollstat as rs
from rollstat._plans import catalogue
from rollstat._plans.catalogue import Noise

Floats = NDArray[np.float64]
Call = Callable[[], object]
MILLION = 1_000_000
PACKAGES = "numpy scipy statsmodels bottleneck numbagg screamer wickra tsecon river pandas polars"
ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS", "POLARS_MAX_THREADS"], "1")
# The regression on factors is timed in robust.py, on a table of them.
TESTS = {name: test for name, test in catalogue.TESTS.items() if name != "factor_regression"}
FIRST_CALL = """
import time, numpy as np, rollstat as rs
x = np.random.default_rng(0).standard_normal(({}, {}))
start = time.perf_counter()
{}
print(time.perf_counter() - start)
"""


def returns(*shape: int, seed: int = 0) -> Floats:
    """Fat-tailed daily returns."""
    return 0.01 * np.random.default_rng(seed).standard_t(4, shape)


def in_a_fresh_process(measure: Callable[..., Any], *arguments: object, **environment: str) -> Any:
    """For resident memory, and for what libraries settle on import."""
    with (
        mock.patch.dict(os.environ, environment),
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        return pool.submit(measure, *arguments).result()


def first_call(rows: int, series: int, call: str) -> str:
    code = FIRST_CALL.format(rows, series, call)
    return figure(float(subprocess.check_output([sys.executable, "-c", code])))


def series_count(name: str) -> int:
    return TESTS[name].inputs.arrays


def required_options(name: str, window: int) -> dict[str, Any]:
    if TESTS[name].inputs.compares:
        return {"reference": window * (10 if name == "shift_test" else 1)}
    return {"lookahead": min(10, window // 2)} if name == "overlap_ttest" else {}


def suited(name: str, data: Floats) -> Floats:
    """Returns, or for a test of levels their running sums. Slow tests get a tenth as many."""
    data = data[..., : data.shape[-1] // 10] if TESTS[name].cost >= 40 else data
    return data.cumsum(axis=-1) if TESTS[name].noise is Noise.WALKS else data


def roll(name: str, data: Sequence[Any], window: int, **options: Any) -> rs.Result:
    """A rolling test on as many of the series as it takes, on one thread."""
    options = {"workers": 1} | required_options(name, window) | options
    return getattr(rs.rolling, name)(*data[: series_count(name)], window=window, **options)


def best(*calls: Call, rounds: int = 15, seconds: float = 1.5) -> list[float]:
    """Each call's least time in nanoseconds. Calls take turns, so that all meet the same noise."""
    least = [float("inf")] * len(calls)
    spent = [0.0] * len(calls)
    for turn in range(rounds):
        for i, call in enumerate(calls):
            if turn < 2 or spent[i] < seconds * 1e9:
                start = time.perf_counter_ns()
                call()
                taken = time.perf_counter_ns() - start
                least[i], spent[i] = min(least[i], taken), spent[i] + taken
    return least


def best_of_groups(groups: Sequence[Sequence[Call]], seconds: float) -> list[list[float]]:
    """`best` of each group, in three passes over them all, since a slow spell can outlast one."""
    passes = [[best(*calls, seconds=seconds / 3) for calls in groups] for _ in range(3)]
    return [np.min(times, axis=0).tolist() for times in zip(*passes, strict=True)]


def peak_bytes(call: Call) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def figure(value: float) -> str:
    """About three digits."""
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = [[figure(c) if isinstance(c, float) else str(c) for c in line] for line in lines]
    return "".join("| " + " | ".join(line) + " |\n" for line in cells)


def section(title: str, method: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    return f"## {title}\n\n{method}\n\n{table(header, rows)}"


def machine() -> str:
    details, config = Path("/proc/cpuinfo"), rs.get_config()
    found = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    processor = found[1] if found else platform.processor() or platform.machine()
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES.split())
    return (
        f"Measured on {processor} with {config['cores']} cores, {config['platform']}, Python "
        f"{config['python']}, {packages}."
    )
