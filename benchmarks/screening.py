"""Scanning a universe, in memory and on a cluster."""

import logging
import os
import tempfile
import threading
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import dask
import numpy as np
import pandas as pd
import polars as pl
import psutil
from distributed import Client, LocalCluster

import rollstat as rs
from benchmarks import peers
from benchmarks.common import best, figure, returns, section, verdict

WINDOW = 252
WORKER_MEGABYTES = 800  # libraries alone take about 300
FILES, SERIES_PER_FILE, DAYS = 80, 400, 2520


def in_memory_rows() -> Iterator[list[object]]:
    small, large = returns(300, 5000), returns(300, 50_000)
    scan = partial(rs.scan, window=WINDOW)
    ours, single, theirs, tenfold = best(
        partial(scan, small),
        partial(scan, small, workers=1),
        partial(peers.scan, small[-WINDOW:]),
        partial(scan, large),
        seconds=4,
    )
    yield ["SciPy's four tests, 5,000 series", theirs / 1e6, "", ""]
    yield [
        "`scan`, five tests, 5,000 series",
        ours / 1e6,
        f"{figure(theirs / ours)} times as fast",
        f"10, {verdict(theirs >= 10 * ours)}",
    ]
    yield ["the same on one thread", single / 1e6, f"{figure(theirs / single)} times as fast", ""]
    yield [
        "`scan`, 50,000 series",
        tenfold / 1e6,
        f"{figure(tenfold / ours)} times as long",
        f"about 10, {verdict(tenfold <= 11 * ours)}",
    ]

    rows = np.random.default_rng(0).permutation(small.size)
    columns = {"key": rows % 5000, "day": rows // 5000, "x": small.ravel()[rows]}
    for library in (pd, pl):
        long = partial(scan, library.DataFrame(columns), by="key", value="x", order_by="day")
        yield [
            f"`scan`, 5,000 series as shuffled {library.__name__} rows",
            best(long)[0] / 1e6,
            "",
            "",
        ]


def write_universe(folder: Path) -> int:
    """Returns its size in memory, in bytes."""
    size = 0
    for file in range(FILES):
        rows = np.arange(SERIES_PER_FILE * DAYS)
        table = pd.DataFrame(
            {
                "key": file * SERIES_PER_FILE + rows % SERIES_PER_FILE,
                "day": rows // SERIES_PER_FILE,
                "x": returns(rows.size, seed=file),
            }
        )
        table.to_parquet(folder / f"{file}.parquet", index=False)
        size += table.memory_usage(index=False).sum()
    return size


def cluster_rows() -> Iterator[list[object]]:
    logging.disable(logging.ERROR)  # losing a worker is loud
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": logging.CRITICAL,
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        # A worker paused with nothing to spill never resumes. This way it is lost, and counted.
        dask.config.set({"distributed.worker.memory.pause": False}),
        LocalCluster(
            n_workers=2, threads_per_worker=1, memory_limit=f"{WORKER_MEGABYTES}MB", **options
        ) as cluster,
        Client(cluster) as client,
    ):
        size = f"{write_universe(Path(folder)) / 1e6:,.0f} MB"
        scan = partial(rs.scan, folder, window=WINDOW, by="key", value="x", order_by="day")

        def timed(label: str, wanted: pd.DataFrame | None) -> tuple[list[object], pd.DataFrame]:
            before, start = set(client.run(os.getpid).values()), time.perf_counter()
            found = scan()
            seconds = time.perf_counter() - start
            lost = len(before - set(client.run(os.getpid).values()))
            if wanted is None:
                first = rs.scan(pd.read_parquet(Path(folder, "0.parquet")), **scan.keywords)
                agrees = np.array_equal(first["pvalue"], found["pvalue"][: len(first)])
            else:
                agrees = found.equals(wanted)
            return [label, size, seconds, lost, "yes" if agrees else "**no**"], found

        row, undisturbed = timed("undisturbed", None)
        yield row
        victim = psutil.Process(min(client.run(os.getpid).values()))
        threading.Timer(float(str(row[2])) / 3, victim.kill).start()
        yield timed("a worker killed a third of the way in", undisturbed)[0]
    logging.disable(logging.NOTSET)


def report() -> str:
    return "\n".join(
        [
            section(
                "Screening",
                f"The latest {WINDOW} rows of each series, on all cores. SciPy runs "
                "`ttest_1samp`, `jarque_bera` and `wilcoxon` along the axis, and the sign test "
                "through `binom.cdf`; it has no runs test.",
                ["what", "ms", "ratio", "target"],
                in_memory_rows(),
            ),
            section(
                "On a cluster",
                f"`scan` of {FILES * SERIES_PER_FILE:,} series of {DAYS:,} days, as a long table "
                f"in {FILES} Parquet files, by two worker processes limited to {WORKER_MEGABYTES} "
                "MB each, with Dask's pausing off. The first run is checked against an in-memory "
                "scan of one file, and the second against the first.",
                ["run", "size in memory", "seconds", "workers lost", "agrees"],
                cluster_rows(),
            ),
        ]
    )


if __name__ == "__main__":
    print(report())
