"""How often `alarm_level` lets a false alarm through, on fresh data."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

import rollstat as rs
from rollstat._plans.catalogue import TESTS, Noise

Floats = NDArray[np.float64]
Table = tuple[list[str], list[list[str]]]

HORIZON, WINDOWS, UNIVERSES, LOOKAHEAD = 252, (30, 252), (1, 50, 5000), 10
# A round is this many series, each of so many horizons after the longest warm-up.
SERIES, HORIZONS, WARM_UP = 64, 64, 2 * max(WINDOWS) + LOOKAHEAD
FEWEST_ALARMS = 15
# Rounds for each test, so that each takes about as long.
ROUNDS = {"adf": 24, "engle_granger": 24, "ks_test": 32, "mann_whitney": 48, "spearman": 64}
ROUNDS |= dict.fromkeys(("wilcoxon", "overlap_ttest", "ljung_box", "variance_ratio", "welch"), 400)
MOST_ROUNDS = 1000
WITH_HISTORY = ["ttest", "jarque_bera", "sign_test", "pearson", "regression", "adf"]
WITH_HISTORY += ["variance_ratio", "welch"]
HISTORIES = 12


def options_for(name: str, window: int) -> dict[str, Any]:
    if name == "overlap_ttest":
        return {"lookahead": LOOKAHEAD, "method": "ewc"}
    return {"reference": window} if TESTS[name].inputs.compares else {}


def as_null(name: str, noise: Floats) -> list[Floats]:
    """From two rows of noise, with time along the last axis."""
    test = TESTS[name]
    data = noise[: test.inputs.arrays]
    if test.noise is Noise.SUMS:
        levels = data.cumsum(axis=-1)
        data = levels - np.roll(levels, LOOKAHEAD, axis=-1)  # the first are never looked at
    return list(data.cumsum(axis=-1) if test.noise is Noise.WALKS else data)


def alarms(name: str, data: list[Floats], levels: list[float], **options: Any) -> Floats:
    """How many horizons have one, at each level."""
    result = getattr(rs.rolling, name)(*data, axis=1, **options)
    least = np.fmin.reduce(result.pvalue[:, WARM_UP:].reshape(SERIES, HORIZONS, HORIZON), axis=2)
    return np.array([np.count_nonzero(least <= level) for level in levels], float)


def percent(count: float, horizons: int, n_series: int) -> str:
    rate = 1 - (1 - count / horizons) ** n_series
    error = 100 * rate / math.sqrt(max(count, 1))
    return f"{100 * rate:.1f}" + (f" ± {error:.1f}" if error >= 0.05 else "")


def on_gaussian_noise(rng: np.random.Generator, effort: int) -> Table:
    rounds = {name: effort * ROUNDS.get(name, MOST_ROUNDS) for name in TESTS}
    # The level of the first is for other noise, and the second needs a third series.
    del rounds["shift_test"], rounds["factor_regression"]
    levels = {
        (name, window): [
            rs.alarm_level(
                name, window=window, horizon=HORIZON, n_series=n, **options_for(name, window)
            )
            for n in UNIVERSES
            if 0.05 * rounds[name] * SERIES * HORIZONS / n >= FEWEST_ALARMS
        ]
        for name in rounds
        for window in WINDOWS
    }
    counts = {cell: np.zeros(len(own)) for cell, own in levels.items()}
    for turn in range(max(rounds.values())):
        noise = rng.standard_normal((2, SERIES, WARM_UP + HORIZONS * HORIZON))
        for name in (name for name in rounds if turn < rounds[name]):
            data = as_null(name, noise)
            for window in WINDOWS:
                options = options_for(name, window) | {"window": window}
                counts[name, window] += alarms(name, data, levels[name, window], **options)

    def cells(name: str, window: int) -> list[str]:
        found = zip(counts[name, window], UNIVERSES, strict=False)
        texts = [percent(count, rounds[name] * SERIES * HORIZONS, n) for count, n in found]
        return texts + [""] * (len(UNIVERSES) - len(texts))

    header = ["test", *(f"{window}, {n:,}" for window in WINDOWS for n in UNIVERSES)]
    return header, [[f"`{name}`", *(c for w in WINDOWS for c in cells(name, w))] for name in rounds]


def garch(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    values = np.ascontiguousarray(np.moveaxis(rng.standard_normal(shape), -1, 0))
    variance = np.ones(shape[:-1])
    for row in values:
        row *= np.sqrt(variance)
        variance = 0.02 + 0.08 * row**2 + 0.9 * variance
    return np.ascontiguousarray(np.moveaxis(values, 0, -1))


NOISES: dict[str, Callable[[np.random.Generator, tuple[int, ...]], Floats]] = {
    "AR": lambda rng, shape: lfilter([1], [1, -0.6], rng.standard_normal(shape)),
    "fat": lambda rng, shape: rng.standard_t(3, shape),
    "GARCH": garch,
}


def with_history(rng: np.random.Generator, effort: int) -> Table:
    def cells(name: str, fresh: Floats, histories: Floats) -> Iterator[str]:
        for window in WINDOWS:
            options = options_for(name, window) | {"window": window}
            options |= {"lags": 1} if name == "adf" else {}
            quiet = [
                None,
                *(np.column_stack(own) for own in zip(*as_null(name, histories), strict=True)),
            ]
            levels = []
            for history in quiet:
                try:
                    levels.append(rs.alarm_level(name, horizon=HORIZON, history=history, **options))
                except ValueError:  # no level is small enough
                    levels.append(0.0)
            rates = (
                100 * alarms(name, as_null(name, fresh), levels, **options) / (SERIES * HORIZONS)
            )
            usable = rates[1:][np.array(levels[1:]) > 0]
            refused = "†" if len(usable) < len(quiet) - 1 else ""
            yield (f"{usable.mean():.1f}" if len(usable) else "") + f"{refused} ({rates[0]:.0f})"

    rows = [[f"`{name}`"] for name in WITH_HISTORY]
    for noise in NOISES.values():
        fresh = noise(rng, (2, SERIES, WARM_UP + HORIZONS * HORIZON))
        histories = noise(rng, (2, effort * HISTORIES, 20 * HORIZON))
        for name, row in zip(WITH_HISTORY, rows, strict=True):
            row += cells(name, fresh, histories)
    return ["test", *(f"{noise} {window}" for noise in NOISES for window in WINDOWS)], rows
