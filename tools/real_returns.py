"""False rejections and power on real daily returns, with and without `robust`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

import rollstat as rs

Floats = NDArray[np.float64]
Table = tuple[list[str], list[list[str]]]

WINDOWS, SUMMED, SMOOTHING, DRAWS = (60, 252), 10, 0.3, 20
PAIRED = ("pearson", "spearman", "regression")


def returns() -> tuple[Floats, Floats]:
    """Of 20 stocks, and of their index."""
    from skfolio.datasets import load_sp500_dataset, load_sp500_index

    stocks, index = load_sp500_dataset().align(load_sp500_index(), "inner", axis=0)
    return tuple(np.diff(np.log(own.to_numpy()), axis=0) for own in (stocks, index))


def sums(x: Floats) -> Floats:
    levels = x.cumsum(axis=0)
    return levels[SUMMED:] - levels[:-SUMMED]


def percent(name: str, x: Floats, index: Floats, window: int, **options: Any) -> str:
    """Of windows that do not overlap."""
    rows = len(x) // window * window
    data = [x, np.broadcast_to(index, x.shape)][: 1 + (name in PAIRED)]
    samples = (own[:rows].reshape(-1, window, x.shape[1]) for own in data)
    return f"{100 * getattr(rs, name)(*samples, axis=1, **options).reject().mean():.1f}"


def table(rng: np.random.Generator) -> Table:
    stocks, index = returns()
    signed = np.tile(stocks - stocks.mean(axis=0), DRAWS)
    signed *= rng.choice([-1, 1], signed.shape)
    means = ("ttest", "sharpe_test")
    cases = [
        ("random signs", signed, index, (*means, *PAIRED, "ljung_box"), 1),
        ("smoothed", lfilter([1], [1, -SMOOTHING], signed, axis=0), index, means, 1),
        (f"{SUMMED}-day sums", sums(signed), sums(index), (*means, *PAIRED), SUMMED),
        ("true signs (power)", stocks, index, PAIRED, 1),
        ("drift added (power)", signed + 0.15 * signed.std(axis=0), index, means, 1),
        (
            "smoothed (power)",
            lfilter([1], [1, -SMOOTHING], signed, axis=0),
            index,
            ["ljung_box"],
            1,
        ),
    ]
    rows = [
        [label, f"`{name}`", *(percent(name, x, y, window, **options) for window in WINDOWS
                               for options in ({}, {"robust": True, "lookahead": lookahead}))]
        for label, x, y, names, lookahead in cases
        for name in names
    ]  # fmt: skip
    header = [f"{window}{how}" for window in WINDOWS for how in ("", ", robust")]
    return ["returns", "test", *header], rows
