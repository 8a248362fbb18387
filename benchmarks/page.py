"""Measures the tables of the manual's performance page, and puts them under their headings."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rollstat as rs
from benchmarks import (
    alarms,
    changes,
    durations,
    errors,
    files,
    latency,
    pairs,
    robust,
    screens,
    service,
    speed,
    tables,
)
from benchmarks.common import ONE_THREAD, in_a_fresh_process, machine, table

PAGE = Path("docs/performance.md")
NAMES = {"avx2": "AVX2", "avx512": "AVX-512", "baseline": "baseline"}
# Rows that are much like one beside them. The other parts of the benchmarks print them.
LEFT_OUT = re.compile(
    r"(?m)^\|.*(`shift_test` with p|hc3|\| rols|pairs, `spearman`|`ljung_box`, robust"
    r"|`(ZTest|SignTest|RunsTest|SharpeTest|VarianceRatio|Regression|Spearman|Welch)` \|"
    r"|table, by key|`roll` on a wide|`period=50`|from an array|`ks_test` \| [\d.]+%|KSWIN).*\n"
)


def races() -> list[list[Any]]:
    """Each is our job, our time, the peer, its time, and the ratio."""
    rolling = ([row[0], *row[2:]] for row in speed.rows(speed.main_races()))
    return [*rolling, *robust.races(), *robust.factor_races(), *screens.races(), *pairs.races()]


def streams() -> list[list[Any]]:
    return list(latency.window_rows(latency.compile_timers()))


def frames() -> list[list[Any]]:
    rows = [
        [f"{job} of a long polars table, {order}", "polars' mean and std by group", ratio]
        for job, library, order, _, _, ratio in tables.long_rows()
        if library == "polars" and job != "`scan`"
    ]
    for *_, ratio in durations.polars_rows():
        rows.append(["rolling `ttest` by duration", "polars' mean and std by duration", ratio])
    return rows


def measured() -> Iterator[tuple[str, str]]:
    available = rs.get_config()["simd available"].split()
    paths = available[1:] or available
    by_path = [in_a_fresh_process(races, ROLLSTAT_SIMD=path, **ONE_THREAD) for path in paths]
    header = ["job", "peer", *(f"{NAMES[p]}, {what}" for p in paths for what in ("ns", "ratio"))]
    rows = [
        [same[0][0], same[0][2], *(cell for own in same for cell in (own[1], own[4]))]
        for same in zip(*by_path, strict=True)
    ]
    yield "Rolling windows and scans", table(header, rows)
    rows = in_a_fresh_process(streams, ROLLSTAT_SIMD=paths[0])
    yield "Streams", table(latency.WINDOW_HEADER, rows)
    yield (
        "In a service",
        table(service.HEADER, in_a_fresh_process(service.rows, ROLLSTAT_SIMD=paths[0])),
    )
    rows = in_a_fresh_process(frames, ROLLSTAT_SIMD=paths[0], **ONE_THREAD)
    rows += in_a_fresh_process(files.beside_arrow, ROLLSTAT_SIMD=paths[0])
    yield "Tables and files", table(["job", "peer", "ratio"], rows)
    rows = in_a_fresh_process(changes.rows, ROLLSTAT_SIMD=paths[0], **ONE_THREAD)
    yield "Finding changes", table(changes.HEADER, rows)
    rows = [row[1:] for row in errors.rows() if row[0] == "t"]
    yield "Rounding errors", table(errors.HEADER[1:], rows)
    yield "Noticing a change", table(alarms.HEADER, alarms.rows())


def report() -> str:
    for heading, new in measured():
        before, found, after = PAGE.read_text(encoding="utf-8").partition(f"## {heading}\n")
        old = re.search(r"(?m)(^\|.*\n)+", after)
        if old is None:
            raise LookupError(f"{PAGE} has no table under {heading!r}")
        text = before + found + after.replace(old[0], LEFT_OUT.sub("", new), 1)
        PAGE.write_text(re.sub("(?m)^Measured on .*", machine(), text), encoding="utf-8")
    return f"Wrote {PAGE}. Check its sentences against the new figures."
