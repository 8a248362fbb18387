"""Seeded series, each standing for a kind of input that breaks rolling statistics."""

import numpy as np


def scattered(rng, x, share, values):
    places = rng.random(x.size) < share
    x[places] = rng.choice(values, places.sum())
    return x


def in_stretches(rng, n, window, values):
    lengths = rng.integers(1, 2 * window + 2, n)
    count = np.searchsorted(np.cumsum(lengths), n) + 1
    return np.repeat(rng.choice(values, count), lengths[:count])[:n]


def noise(rng, n):
    return rng.standard_t(4, n)


KINDS = {
    "returns": lambda r, n, w: 0.01 * noise(r, n),
    "spikes": lambda r, n, w: scattered(r, noise(r, n), 0.7 / w, [1e9, -1e9, 3e15]),
    "spike_bursts": lambda r, n, w: (
        noise(r, n) + 1e9 * (np.arange(n) % (2 * w - 2 or 1) > 2 * w - 7)
    ),
    "high_level": lambda r, n, w: 1e9 + noise(r, n),
    "last_bits": lambda r, n, w: 1 + r.integers(0, 3, n) * 2.0**-52,
    "level_shifts": lambda r, n, w: in_stretches(r, n, w, [0, 1e9, -1e6]) + noise(r, n),
    "random_walk": lambda r, n, w: 100 + np.cumsum(noise(r, n)),
    "sorted": lambda r, n, w: np.sort(noise(r, n)),
    "alternating": lambda r, n, w: (-1.0) ** np.arange(n) * (1 + 1e-6 * noise(r, n)),
    "huge": lambda r, n, w: 1e306 * r.uniform(-170, 170, n),
    "tiny": lambda r, n, w: 1e-200 * noise(r, n),
    "subnormal": lambda r, n, w: 5e-324 * r.integers(-50, 50, n),
    "scale_shifts": lambda r, n, w: (
        in_stretches(r, n, w, [1e-250, 1e-70, 0, 1, 1e70, 1e250]) * noise(r, n)
    ),
    "extreme_spikes": lambda r, n, w: scattered(r, noise(r, n), 1 / w, [1e300, -1e300, 1e-300]),
    "zeros_and_specks": lambda r, n, w: scattered(r, np.zeros(n), 1 / w, [1e-200, -1e-200, -0.0]),
    "flat_stretches": lambda r, n, w: in_stretches(r, n, w, [0, 0.1, 1.1, -7e8]),
    "flat_with_spikes": lambda r, n, w: scattered(r, np.full(n, 0.1), 1 / w, [1e9 / 3, 0.7]),
    "heavy_ties": lambda r, n, w: r.integers(-2, 3, n) / 10,
    "gaps": lambda r, n, w: scattered(r, noise(r, n), 0.2, [np.nan]),
    "long_gaps": lambda r, n, w: in_stretches(r, n, w, [np.nan, np.nan, 0, 1e9]) + noise(r, n),
    "flat_with_gaps": lambda r, n, w: in_stretches(r, n, w // 2, [np.nan, 0.1, 0.3]),
    "infinities": lambda r, n, w: scattered(r, noise(r, n), 0.8 / w, [np.inf, -np.inf, np.nan]),
}


def series(kind, count, n, window, seed=0):
    rng = np.random.default_rng([seed, window, list(KINDS).index(kind)])
    return [np.asarray(KINDS[kind](rng, n, window), dtype=float) for _ in range(count)]


def times(length, seed=0):
    """About a second apart, with repeats, bursts and long silences."""
    rng = np.random.default_rng(seed)
    steps = rng.choice([0, 1, 2, 3, 500], length, p=[0.3, 0.45, 0.15, 0.097, 0.003])
    steps[length // 3 : length // 3 + length // 12] = 0
    return np.datetime64("2024-10-27", "s") + np.cumsum(steps)
