"""False changes and power of `changes` without a window, and of its peers."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import real_metrics
from numpy.lib.stride_tricks import sliding_window_view
from real_metrics import Floats, Table
from scipy.signal import lfilter

import rollstat as rs

# From a series without gaps to the first row after each of its changes.
Search = Callable[[Floats], Any]
Rng = np.random.Generator

LENGTHS = (50, 200, 1000)
STRETCH, METRIC_ROWS = 250, 1000


def autoregression(rng: Rng, n: int, phi: float) -> Floats:
    """With a deviation of 1."""
    return lfilter([np.sqrt(1 - phi**2)], [1, -phi], rng.standard_normal(n + 200))[200:]


def garch(rng: Rng, n: int) -> Floats:
    values, variance = rng.standard_normal(n + 200).tolist(), 1.0
    for row, shock in enumerate(values):
        values[row] = shock * variance**0.5
        variance = 0.02 + 0.08 * values[row] ** 2 + 0.9 * variance
    return np.array(values[200:])


NOISES: dict[str, Callable[[Rng, int], Floats]] = {
    "white": lambda rng, n: rng.standard_normal(n),
    "Student's t on 3": lambda rng, n: rng.standard_t(3, n),
    "lognormal": lambda rng, n: rng.lognormal(size=n),
    "AR(0.5)": lambda rng, n: autoregression(rng, n, 0.5),
    "AR(0.9)": lambda rng, n: autoregression(rng, n, 0.9),
    "GARCH": garch,
    "Poisson(0.1)": lambda rng, n: rng.poisson(0.1, n) * 1.0,
    "two modes": lambda rng, n: rng.standard_normal(n) + 6 * (rng.random(n) < 0.3),
    "a random walk": lambda rng, n: rng.standard_normal(n).cumsum(),
    "a trend": lambda rng, n: rng.standard_normal(n) + np.linspace(0, 5, n),
    "a wave": lambda rng, n: (
        rng.standard_normal(n) + 2 * np.sin(2 * np.pi * (np.arange(n) / 100 + rng.random()))
    ),
    "noise that grows fourfold": lambda rng, n: rng.standard_normal(n) * np.linspace(1, 4, n),
}
# The noise, its length, the size of each step in deviations, and their rows.
PLANTED: dict[str, tuple[str, int, float, list[int]]] = {
    "1 deviation amid 200 rows": ("white", 200, 1, [100]),
    "2 amid 40": ("white", 40, 2, [20]),
    "3 in the last five of 200": ("white", 200, 3, [195]),
    "3 up and down every 25 of 200": ("white", 200, 3, [*range(25, 200, 25)]),
    "2 amid 200 of AR(0.5)": ("AR(0.5)", 200, 2, [100]),
    "3 amid 200 of AR(0.9)": ("AR(0.9)", 200, 3, [100]),
    "4 amid 200 on a trend": ("a trend", 200, 4, [100]),
}


def ours(values: Floats, alpha: float = 0.05) -> Any:
    return rs.changes(values, alpha=alpha)["since"]


def by_asv(values: Floats) -> Any:
    from asv.step_detect import detect_steps

    return [level[0] for level in detect_steps(values.tolist())[1:]]


def by_otava(values: Floats) -> Any:
    from otava.analysis import compute_change_points

    return [change.index for change in compute_change_points(values.tolist())[0]]


def by_ruptures(values: Floats) -> Any:
    """PELT for least squares, with the BIC penalty and the variance of the differences."""
    from ruptures import KernelCPD

    deviation = np.diff(values).std() / np.sqrt(2) or 1
    search = KernelCPD("linear", min_size=3).fit((values - values.mean()) / deviation)
    return search.predict(pen=2 * np.log(len(values)))[:-1]


SEARCHES: dict[str, Search] = {
    "rollstat": ours,
    "asv": by_asv,
    "Otava": by_otava,
    "ruptures": by_ruptures,
}


def share_found(found: Any, rows: list[int], tolerance: int) -> float:
    return float(np.mean([any(abs(np.asarray(found) - row) <= tolerance) for row in rows]))


def false_share(search: Search, noise: str, n: int, trials: int, seed: int) -> float:
    rng = np.random.default_rng(seed)
    return float(np.mean([len(search(100 + NOISES[noise](rng, n))) > 0 for _ in range(trials)]))


def power(search: Search, case: str, trials: int, seed: int) -> float:
    (noise, n, size, rows), rng = PLANTED[case], np.random.default_rng(seed)
    level = 100 + size * (np.searchsorted(rows, np.arange(n), "right") % 2)
    series = (level + NOISES[noise](rng, n) for _ in range(trials))
    return float(np.mean([share_found(search(values), rows, 5) for values in series]))


def benchmarks(folder: Path) -> list[Floats]:
    """Those with over 30 distinct values."""
    wide = pd.read_csv(folder / "django.csv").drop(columns=["date", "commit"])
    long = pd.read_csv(folder / "markdown-it-py.csv").groupby("bench")["value"]
    every = [column.dropna() for _, column in [*wide.items(), *long]]
    return [column.to_numpy() for column in every if column.nunique() > 30]


def obvious_steps(values: Floats) -> list[int]:
    windows = sliding_window_view(np.log(values), 20).reshape(-1, 2, 10)
    medians = np.median(windows, axis=2, keepdims=True)
    departures, step = abs(windows - medians), np.diff(medians, axis=1)
    deviation = 1.4826 * np.median(departures, axis=(1, 2))
    strays = ((windows - medians.mean(1, keepdims=True)) * step * [[1], [-1]] > 0).sum((1, 2))
    is_obvious = (abs(step.ravel()) >= np.maximum(np.log(1.1), 5 * deviation)) & (strays <= 1)
    rows: list[int] = []
    for row in sorted(np.flatnonzero(is_obvious), key=lambda row: departures[row].sum()):
        if all(abs(row + 10 - other) > 10 for other in rows):
            rows.append(int(row) + 10)
    return sorted(rows)


def shuffled_stretches(series: list[Floats], rounds: int, seed: int) -> Iterator[Floats]:
    rng = np.random.default_rng(seed)
    for values in series * rounds:
        for start in range(0, len(values) - STRETCH + 1, STRETCH):
            yield rng.permutation(values[start : start + STRETCH])


def unlabelled_stretches(folder: Path) -> list[list[Floats]]:
    """For each series that has any."""
    found = []
    for values, is_labelled in chain(*real_metrics.labelled_sets(folder).values()):
        quiet = real_metrics.quiet_stretches(values, is_labelled, 0, METRIC_ROWS)
        found.append([rows[~np.isnan(rows)] for _, rows in quiet])
    return [stretches for stretches in found if stretches]


def on_real_series(
    search: Search, series: list[Floats], metrics: list[list[Floats]], seed: int
) -> list[float]:
    steps = [(search(values), obvious_steps(values)) for values in series]
    obvious = [share_found(found, [row], 3) for found, rows in steps for row in rows]
    stretches = list(shuffled_stretches(series, 1, seed))
    raised = 1 + 0.25 * (np.arange(STRETCH) >= STRETCH // 2)
    return [
        100 * np.mean(obvious),
        100 * np.mean([len(search(values)) > 0 for values in stretches]),
        100 * np.mean([share_found(search(v * raised), [STRETCH // 2], 3) for v in stretches]),
        np.mean([np.mean([len(search(values)) for values in own]) for own in metrics]),
    ]


def cells(figures: Iterable[float]) -> list[str]:
    return [f"{figure:.0f}" if figure >= 10 else f"{figure:.1f}" for figure in figures]


def _span(figures: list[float]) -> str:
    return " to ".join(dict.fromkeys(cells([min(figures), max(figures)])))


def false_table(trials: int, seed: int) -> Table:
    """The peers are slow, and get a tenth of the trials."""
    strict = [partial(ours, alpha=alpha) for alpha in (0.01, 0.2)]
    searches = [(own, trials) for own in (ours, *strict)]
    searches += [(own, trials // 10) for own in list(SEARCHES.values())[1:]]
    rows = [
        [noise, *(_span([100 * false_share(search, noise, n, count, seed) for n in LENGTHS])
                  for search, count in searches)]
        for noise in NOISES
    ]  # fmt: skip
    return ["noise", "rollstat", "at 1%", "at 20%", *list(SEARCHES)[1:]], rows


def power_table(histories: Path, metrics: Path, trials: int, seed: int) -> Table:
    rows = [
        [case, *cells(100 * power(search, case, trials, seed) for search in SEARCHES.values())]
        for case in PLANTED
    ]
    series, stretches = benchmarks(histories), unlabelled_stretches(metrics)
    labels = [
        f"the {sum(len(obvious_steps(values)) for values in series)} obvious steps in benchmarks",
        "false: shuffled stretches of them with any change",
        "a rise of 25% amid such a stretch",
        "changes, not percent, in 1,000 unlabelled rows of server metrics",
    ]
    real = [on_real_series(search, series, stretches, seed) for search in SEARCHES.values()]
    rows += [[label, *cells(own)] for label, *own in zip(labels, *real, strict=True)]
    return ["step", *SEARCHES], rows
