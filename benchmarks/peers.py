"""How each statistic is had without rollstat, as quickly as its library allows."""

import warnings
from collections.abc import Callable
from typing import Any

import bottleneck as bn
import numbagg
import numpy as np
import screamer
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special, stats

from benchmarks.common import Floats


def t_pvalues(x: Floats, window: int) -> Floats:
    t = bn.move_mean(x, window) / bn.move_std(x, window, ddof=1) * np.sqrt(window)
    return 2 * special.stdtr(window - 1, -np.abs(t))


def skew_and_kurtosis(x: Floats, window: int) -> tuple[Floats, Floats]:
    return screamer.RollingSkew(window)(x), screamer.RollingKurt(window)(x)


def sharpe(x: Floats, window: int) -> Floats:
    return screamer.RollingSharpe(window)(x)


def sign_test(x: Floats, window: int) -> Floats:
    """Takes no account of ties or gaps, which makes it the cheapest recipe."""
    z = bn.move_sum((x > 0).astype(np.float64), window)
    z -= window / 2
    z *= 2 / np.sqrt(window)
    return z


def runs_test(x: Floats, window: int) -> Floats:
    up = x > 0
    above = bn.move_sum(up.astype(np.float64), window)[1:]
    changes = bn.move_sum((up[1:] != up[:-1]).astype(np.float64), window - 1)
    expected = 2 / window * above * (window - above)
    with np.errstate(all="ignore"):
        return (changes - expected) / np.sqrt(expected * (expected - 1) / (window - 1))


def wilcoxon(x: Floats, window: int) -> Floats:
    return stats.wilcoxon(sliding_window_view(x, window), axis=1, method="approx").statistic


def spearman(x: Floats, y: Floats, window: int) -> Floats:
    a, b = (stats.rankdata(sliding_window_view(s, window), axis=1) for s in (x, y))
    a -= (window + 1) / 2
    b -= (window + 1) / 2
    ab, aa, bb = (np.einsum("ij,ij->i", p, q) for p, q in ((a, b), (a, a), (b, b)))
    return ab / np.sqrt(aa * bb)


def welch(x: Floats, window: int) -> Floats:
    """Each window's reference was a window once, so it is computed only as that."""
    mean, variance = bn.move_mean(x, window), bn.move_var(x, window, ddof=1)
    error = variance[window:] + variance[:-window]
    error /= window
    t = mean[window:] - mean[:-window]
    t /= np.sqrt(error, out=error)
    return t


def two_samples(test: Callable[..., Any], x: Floats, window: int, method: str) -> Floats:
    both = sliding_window_view(x, 2 * window)
    return test(both[:, window:], both[:, :window], axis=1, method=method).statistic


def in_a_loop(test: Callable[..., Any], *data: Floats, window: int) -> list[Any]:
    views = (sliding_window_view(series, window) for series in data)
    with warnings.catch_warnings(action="ignore"):
        return [test(*windows) for windows in zip(*views, strict=True)]


def mean_and_std(panel: Floats, window: int) -> tuple[Floats, Floats]:
    options = {"window": window, "axis": 0}
    return numbagg.move_mean(panel, **options), numbagg.move_std(panel, **options)


def scan(panel: Floats) -> list[Floats]:
    above, used = np.count_nonzero(panel > 0, axis=0), np.count_nonzero(panel, axis=0)
    return [
        stats.ttest_1samp(panel, 0).pvalue,
        stats.jarque_bera(panel, axis=0).pvalue,
        stats.wilcoxon(panel, method="approx").pvalue,
        np.minimum(2 * stats.binom.cdf(np.minimum(above, used - above), used, 0.5), 1),
    ]
