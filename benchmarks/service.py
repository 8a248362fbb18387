"""What a live service meets: many keys, a fleet of metrics, numba, and the dearer ticks."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numba
import numpy as np
import psutil
from river.drift import ADWIN

import rollstat as rs
from benchmarks.common import best, figure, first_call, in_a_fresh_process, returns, section
from benchmarks.latency import compile_timers
from rollstat.stream import ADF, FactorRegression, Keyed, Monitor, TTest

HEADER = ["job", "ns", "beside", "ratio"]
WINDOW, TICKS, FLEET = 252, 100_000, 5000
Row = list[Any]


def row(job: str, peer: str, count: int, *calls: Any) -> Row:
    ours, theirs = best(*calls)
    return [job, ours / count, peer, theirs / ours]


def keyed_rows() -> Iterator[Row]:
    numbers, x = np.random.default_rng(0).integers(500, size=TICKS), returns(TICKS)
    symbols = np.array([f"S{k}" for k in range(500)], object)
    for kind, keys in [("integer", numbers), ("text", symbols[numbers])]:
        ticks = list(zip(keys.tolist(), x.tolist(), strict=True))
        streams = {key: TTest(window=WINDOW) for key, _ in ticks}

        def by_hand(ticks: list[Any] = ticks, streams: dict[Any, TTest] = streams) -> list[float]:
            return [streams[key].update(value) for key, value in ticks]

        ours = partial(Keyed(TTest, window=WINDOW).extend, keys, x)
        yield row(f"`Keyed.extend`, 500 {kind} keys", "a dict of streams", TICKS, ours, by_hand)


def monitor_rows() -> Iterator[Row]:
    """Each detector has had 1,000 rows, and takes fresh ones in every turn."""
    names, rng = [f"host{k}" for k in range(FLEET)], np.random.default_rng(0)
    data = rng.standard_normal((1000 + 15 * 32, FLEET))
    for form in ("an array", "a dict"):
        ours, theirs = Monitor(window=30, horizon=10_000), [ADWIN() for _ in names]
        ours.extend(dict(zip(names, data[:1000].T, strict=True)))
        for detector, values in zip(theirs, data[:1000].T.tolist(), strict=True):
            list(map(detector.update, values))
        lists = data[1000:].tolist()
        rows = (
            data[1000:] if form == "an array" else [dict(zip(names, x, strict=True)) for x in lists]
        )

        rows, lists = iter(rows), iter(lists)

        def monitor(live: Monitor = ours, rows: Iterator[Any] = rows) -> None:
            for _ in range(32):  # ADWIN looks for a change once in so many
                live.update(next(rows))

        def river(every: list[Any] = theirs, rows: Iterator[Any] = lists) -> None:
            for _ in range(32):
                for detector, value in zip(every, next(rows), strict=True):
                    detector.update(value)
                    _ = detector.drift_detected

        job = f"a value in a `Monitor` of {FLEET:,} series, from {form}"
        yield row(job, "river's ADWIN", 32 * FLEET, monitor, river)


@numba.njit
def _compiled(live: Any, x: Any) -> None:
    for value in x:
        live.update(value)


def tick_rows() -> Iterator[Row]:
    timers, x = compile_timers(), returns(TICKS)
    calls = partial(_compiled, TTest(window=WINDOW), x)
    from_c = partial(timers.all_ticks, TTest(window=WINDOW), x, None)
    yield row("a `TTest` tick in numba", "the same from C", TICKS, calls, from_c)

    def with_pvalue(live: Any, values: list[float]) -> None:
        for value in values:
            live.update(value)
            _ = live.pvalue

    def with_verdict(live: Any, values: list[float]) -> None:
        for value in values:
            live.update(value)
            live.reject(0.001)

    reads = [
        partial(read, TTest(window=WINDOW), x.tolist()) for read in (with_verdict, with_pvalue)
    ]
    yield row("a `TTest` tick with `reject`", "one with `pvalue`", TICKS, *reads)
    walk = x.cumsum().tolist()
    streams = [ADF(window=WINDOW, lags=1, method=method) for method in ("finite", "asymptotic")]
    reads = [partial(with_pvalue, live, walk) for live in streams]
    yield row("an `ADF` tick with a finite p-value", "an asymptotic one", TICKS, *reads)

    ticks = list(zip(x.tolist(), returns(10_000, 5, seed=1), strict=False))
    streams = [FactorRegression(window=window, factors=5) for window in (2500, WINDOW)]
    feeds = [lambda live=live: [live.update(*tick) for tick in ticks] for live in streams]
    yield row("a `FactorRegression` tick at window 2,500", "window 252", len(ticks), *feeds)

    x, least = returns(200_000), np.full(200_000, np.inf)
    for _ in range(5):
        timers.each_timed_tick(TTest(window="50s", capacity=60_000), x, 10**6, least)
    job = "the worst `TTest` tick from C, in a duration of 50,000"
    yield [job, least.max(), "the median", np.median(least) / least.max()]


def rows() -> list[Row]:
    return [*keyed_rows(), *monitor_rows(), *tick_rows()]


def fleet_megabytes() -> list[float]:
    """Resident memory for 100,000 series, as a tenth of them are replaced again and again."""
    process, rng, found = psutil.Process(), np.random.default_rng(0), []
    live, before = rs.stream.Monitor(window=30, horizon=10**6), process.memory_info().rss
    for first in range(0, 300_000, 10_000):
        names = [f"host{k}" for k in range(first, first + 100_000)]
        for _ in range(5):
            live.update(dict(zip(names, rng.random(len(names)).tolist(), strict=True)))
        live.drop_idle(5)
        found.append((process.memory_info().rss - before) / 1e6)
    return found


def report() -> str:
    start = "rs.stream.ADF(window=252, method='finite').pvalue"
    megabytes = [*map(figure, in_a_fresh_process(fleet_megabytes))]
    method = (
        f"Times are for one tick or value, and a ratio is the other's time over ours. The first "
        f"finite `ADF` of a process takes {first_call(1, 1, start)} s. A `Monitor` of 100,000 "
        f"series takes {megabytes[0]} MB. As a tenth of them are replaced, it takes {megabytes[9]} "
        f"MB after 10 rounds and {megabytes[-1]} MB after 30."
    )
    return section("In a service", method, HEADER, rows())
