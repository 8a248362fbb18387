"""`changes` beside its peers, and at fifty times the length.

ROLLSTAT_HISTORIES names the folder with django.csv that `tools/calibration.py` takes. Without it,
noise of the same shape stands in. Otava pins an old NumPy, so it is timed only where installed.
"""

import os
import sys
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import rollstat as rs
from benchmarks.common import MILLION, best, figure, first_call, peak_bytes, section

HEADER = ["job", "ns a row", "beside", "ratio"]
SHORT = 20_000


def histories() -> tuple[str, pd.DataFrame]:
    if folder := os.environ.get("ROLLSTAT_HISTORIES"):
        table = pd.read_csv(Path(folder) / "django.csv").drop(columns=["date", "commit"])
        return "Django's benchmarks", table.dropna(axis=1, thresh=12)
    return "simulated benchmarks", pd.DataFrame(
        np.random.default_rng(0).lognormal(0, 0.1, (902, 65))
    )


def rows() -> list[list[Any]]:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tools"))
    peers = import_module("history_rates").SEARCHES
    peers = {name: peers[name] for name in ("asv", "ruptures", "Otava") if find_spec(name.lower())}
    name, table = histories()
    series = [column.dropna().to_numpy() for _, column in table.items()]
    ours, *theirs = best(
        partial(rs.changes, table, workers=1),
        *(lambda peer=peer: [*map(peer, series)] for peer in peers.values()),
    )
    found = [
        [f"whole histories of {name}", ours / sum(map(len, series)), peer, time / ours]
        for peer, time in zip(peers, theirs, strict=True)
    ]
    x = np.random.default_rng(0).standard_normal(MILLION) + 10 * (np.arange(MILLION) // 200 % 2)
    for options in ({}, {"period": 50}, {"window": 30}, {"window": 30, "period": 50}):
        long, short = (partial(rs.changes, own, **options) for own in (x, x[:SHORT]))
        times = np.divide(best(long, short), [MILLION, SHORT])
        job = ", ".join(f"`{name}={value}`" for name, value in options.items()) or "no window"
        job = f"a million rows, {len(long()):,} changes, {peak_bytes(long) / MILLION:.0f} MB; {job}"
        found.append([job, times[0], "a row of the first 20,000", times[1] / times[0]])
    return found


def report() -> str:
    first = [first_call(SHORT, 1, f"rs.changes(x, window={window})") for window in (None, 30)]
    fleet = np.random.default_rng(0).standard_normal((4032, 1000))
    one, every = best(*(partial(rs.changes, fleet, window=30, workers=k) for k in (1, None)))
    method = (
        "Times are on one thread, and the ratio is the other's over ours. The first call of a "
        f"process, on 20,000 rows, takes {first[0]} s without a window and {first[1]} s with one. "
        f"A thousand quiet series of 4,032 rows take {figure(one / 1e9)} s at window 30, and "
        f"{figure(every / 1e9)} s on all cores."
    )
    return section("Finding changes", method, HEADER, rows())
