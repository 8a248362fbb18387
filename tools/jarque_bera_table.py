"""Simulate the null distribution of Jarque-Bera and write the table behind method="finite".

Run from the repository root; it takes about twenty minutes on one core.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

TARGET = Path("src/rollstat/_inference/jarque_bera_table.csv")
SEED = 19871201
# (sample sizes, normal samples drawn for each)
STAGES = [
    ([*range(3, 31), 33, 36, 40, 45, 50, 57, 65, 75, 87, 100], 20_000_000),
    ([120, 150, 200, 260, 350, 500], 10_000_000),
    ([700, 1000, 1500, 2500], 5_000_000),
]
BODY = [0.9999, 0.999, 0.997, 0.99, 0.98, 0.965, *np.linspace(0.95, 0.15, 33)]
TAIL = 10 ** np.linspace(-0.9, -4, 32)
PROBABILITIES = np.array([float(f"{p:.5g}") for p in [*BODY, *TAIL]])


def statistics(rng: np.random.Generator, sizes: list[int], trials: int) -> Floats:
    """One row a size. Sizes share draws, which keeps the table smooth from row to row."""
    found = np.empty((len(sizes), trials))
    n = np.array(sizes, dtype=float)
    starts = [0, *sizes[:-1]]
    batch = 100_000 // sizes[-1]
    for first in range(0, trials, batch):
        x = rng.standard_normal((min(batch, trials - first), sizes[-1]))
        # Centring on the first value keeps the smallest samples well conditioned.
        x -= x[:, :1].copy()
        square = x * x
        mean, s2, s3, s4 = (
            np.add.reduceat(power, starts, axis=1).cumsum(axis=1) / n
            for power in (x, square, square * x, square * square)
        )
        shift = mean * mean
        m2 = s2 - shift
        m3 = s3 - mean * (3 * s2 - 2 * shift)
        m4 = s4 - 4 * mean * s3 + shift * (6 * s2 - 3 * shift)
        kurtosis = m4 / (m2 * m2) - 3
        found[:, first : first + batch] = (n / 6 * (m3 * m3 / (m2 * m2 * m2) + kurtosis**2 / 4)).T
    return found


def main() -> None:
    rng = np.random.default_rng(SEED)
    lines = [
        "# Written by tools/jarque_bera_table.py. The first row holds upper-tail probabilities;",
        "# each other row holds a sample size and the Jarque-Bera values with those tails.",
        ",".join(["0", *(f"{p:.5g}" for p in PROBABILITIES)]),
    ]
    for sizes, trials in STAGES:
        for size, values in zip(sizes, statistics(rng, sizes, trials), strict=True):
            quantiles = np.quantile(values, 1 - PROBABILITIES)
            digits = 10 if size < 6 else 5  # the smallest sizes crowd against a maximum
            lines.append(",".join([str(size), *(f"{q:.{digits}g}" for q in quantiles)]))
    TARGET.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
