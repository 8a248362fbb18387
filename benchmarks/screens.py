"""Screens that ask for more or for less than usual, and the tests of trend and prediction."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pymannkendall

import rollstat as rs
from benchmarks.common import MILLION, best, figure, peak_bytes, returns, roll, section

WINDOW = 252


def race(job: str, peer: str, count: int, peer_count: int, *calls: Any) -> list[Any]:
    ours, theirs = np.divide(best(*calls), [count, peer_count]).tolist()
    return [job, ours, peer, theirs, theirs / ours]


def universe(series: int) -> partial[Any]:
    factors = returns(2520, 5) + returns(2520, 1, seed=1)
    x = factors @ np.full((5, series), 0.2) + returns(2520, series, seed=2)
    return partial(rs.rolling.factor_regression, x, factors, window=WINDOW, workers=1)


def races() -> Iterator[list[Any]]:
    run, count = universe(500), 500 * (2520 - WINDOW + 1)
    monthly = partial(run, robust=True, at=slice(None, None, 21))
    job = "`factor_regression`, robust, at month ends, for each day"
    yield race(job, "every day", count, count, monthly, partial(run, robust=True))
    job = "`factor_regression`, every coefficient and error"
    yield race(job, "one coefficient", count, count, partial(run, details=True), run)

    short, data = returns(40, 20_000), returns(1, MILLION)
    yield race(
        "`mann_kendall` with slopes, a series of 40",
        "pymannkendall",
        20_000,
        100,
        lambda: rs.mann_kendall(short, workers=1)._asdict(),
        lambda: [*map(pymannkendall.original_test, short.T[:100])],
    )
    both = (partial(roll, name, data, WINDOW) for name in ("mann_kendall", "wilcoxon"))
    yield race("`mann_kendall`", "`wilcoxon`", MILLION, MILLION, *both)

    seconds = 60.0 * np.arange(MILLION // 5)
    jitter = np.random.default_rng(0).uniform(-1.2, 1.2, len(seconds))
    shift = partial(roll, "shift_test", data[:, : len(seconds)], "30min", reference="35h")
    both = (
        partial(shift, times=(1e9 * own).astype("M8[ns]")) for own in (seconds + jitter, seconds)
    )
    yield race("`shift_test` by duration, 2% of jitter", "even times", *[len(seconds)] * 2, *both)


def scaling_rows() -> Iterator[list[Any]]:
    for label, options in [
        ("classical", {}),
        ("every coefficient", {"details": True}),
        ("robust, at month ends", {"robust": True, "at": slice(None, None, 21)}),
    ]:
        for series in (500, 5000):
            run = partial(universe(series), **options)
            yield [label, f"{series:,}", best(run)[0] / 1e6, peak_bytes(run) / 1e6]


def report() -> str:
    x, y = returns(1200, 1000), returns(1200, 1000, seed=1).cumsum(axis=0)
    long = returns(MILLION)
    predicting, sloping = best(
        partial(rs.predictive_regression, x, y, horizon=60, workers=1),
        lambda: rs.mann_kendall(long).slope,
    )
    method = (
        "Times are nanoseconds on one thread. `predictive_regression` of 1,000 series of 1,200 "
        f"rows at horizon 60 takes {figure(predicting / 1e6)} ms, and Sen's slope of a million "
        f"values {figure(sloping / 1e9)} s."
    )
    header = ["ours", "ns", "peer", "peer ns", "ratio"]
    growth = "`factor_regression` of 2,520 rows on five factors."
    return (
        section("Screens", method, header, races())
        + "\n"
        + section(
            "At ten times the size", growth, ["job", "series", "ms", "peak MB"], scaling_rows()
        )
    )
