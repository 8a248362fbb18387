"""False alarms and power of the tests of a trend and of a slow predictor."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import real_metrics
from numpy.typing import NDArray
from scipy.signal import lfilter
from skfolio.datasets import load_sp500_dataset

import rollstat as rs

Floats = NDArray[np.float64]
TREND_HEADER = ["noise", "classical", "its power", "robust", "its power", "its interval misses"]
PREDICTION_HEADER = ["data", "horizon", "`regression`", "two-sided", "greater", "less", "power"]
LENGTH, ROWS, TRIALS = 100, 1140, 10_000


def percent(flags: NDArray[np.bool_]) -> str:
    return f"{100 * flags.mean():.1f}"


def trend_rows(folder: Path, rng: np.random.Generator) -> Iterator[list[str]]:
    steps = rng.standard_normal((200 + LENGTH, 2 * TRIALS))
    noises = {f"AR({phi})": lfilter([1], [1, -phi], steps, axis=0)[200:] for phi in (0, 0.5, 0.8)}
    for name, series in real_metrics.labelled_sets(folder).items():
        quiet = (real_metrics.quiet_stretches(*each, 0, LENGTH) for each in series)
        every = [x for stretches in quiet for _, x in stretches if x.std() > 0]
        noises[f"{name}, {len(every):,} stretches"] = np.transpose(every)
    for name, noise in noises.items():
        slopes = 2 * noise.std(axis=0) / LENGTH
        both = noise, noise + slopes * np.arange(LENGTH)[:, np.newaxis]
        found = [rs.mann_kendall(x, robust=robust) for robust in (False, True) for x in both]
        low, high = found[-1].confidence_interval()
        missed = (low > slopes * (1 + 1e-9)) | (high < slopes * (1 - 1e-9))
        yield [name, *(percent(each.reject()) for each in found), percent(missed)]


def _markets(rng: np.random.Generator) -> Iterator[tuple[str, Floats, Floats]]:
    for persistence in (0.994, 1):
        returns, own = rng.standard_normal((2, ROWS, TRIALS))
        shocks = -0.98 * returns + np.sqrt(1 - 0.98**2) * own
        yield f"persistence {persistence}", returns, lfilter([1], [1, -persistence], shocks, axis=0)
    real = np.log(load_sp500_dataset()).diff().dropna().to_numpy()
    real = np.hstack(np.split(real[: len(real) // ROWS * ROWS], len(real) // ROWS))
    returns = np.tile(real - real.mean(axis=0), 50)
    returns *= rng.choice([-1, 1], returns.shape)
    yield "stocks", returns, lfilter([-1], [1, -0.994], returns, axis=0)


def prediction_rows(rng: np.random.Generator) -> Iterator[list[str]]:
    for name, x, y in _markets(rng):
        planted = x + 0.08 * x.std(axis=0) * np.roll(y, 1, axis=0) / y.std(axis=0)
        for horizon in (1, 12, 60):
            totals = x.cumsum(axis=0)
            sums = totals[horizon:] - totals[:-horizon]
            found = [rs.regression(sums, y[:-horizon], robust=True, lookahead=horizon)]
            for data, side in [(x, "two-sided"), (x, "greater"), (x, "less"), (planted, "greater")]:
                options = {"horizon": horizon, "robust": True, "alternative": side}
                found.append(rs.predictive_regression(data, y, **options))
            yield [name, str(horizon), *(percent(each.reject()) for each in found)]
