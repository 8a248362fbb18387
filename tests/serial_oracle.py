"""Exact twins of the tests on lagged values and on two samples, in the manner of oracle.py."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise

import mpmath as mp
import numpy as np
from exact import NAN, centred, doubled_midranks, finite, real, root, standardised

UNDEFINED, UNBOUNDED = {"statistic": NAN}, {}
LEAST_UNEXPLAINED = Fraction(100, 2**26)


class TooNear(Exception):
    """To a singular or a perfect fit, which is beyond the documented bound."""


def whole_numbers(values):
    ratios = [float(v).as_integer_ratio() for v in values]
    common = max(denominator for _, denominator in ratios)
    return [numerator * (common // denominator) for numerator, denominator in ratios]


def eliminations(columns, cancelled):
    """After each column is regressed out: its own sum of squares, its product with the last
    column, and the last's residual sum. It stops at a column that the earlier ones explain."""
    data = np.array(columns, dtype=object)
    cells, divisor = data.dot(data.T), 1
    squares = cells.diagonal() + cancelled
    for k in range(len(columns) - 1):
        pivot, product = cells[0, 0], cells[0, -1]
        if pivot == 0:
            return
        cells = (cells[1:, 1:] * pivot - np.outer(cells[0, 1:], cells[0, 1:])) // divisor
        if (
            pivot * 10**34 < squares[k] * divisor
            or 0 < cells[-1, -1] * 10**36 < squares[-1] * pivot
        ):
            raise TooNear
        yield Fraction(pivot, divisor), Fraction(product, divisor), Fraction(cells[-1, -1], pivot)
        divisor = pivot


def t_ratio(excess, variance):
    if variance:
        return real(excess) / root(variance)
    return math.copysign(math.inf, 1 if excess > 0 else -1) if excess else NAN


def line_of(x, y):
    (e, x_unit, x_mean), (f, y_unit, y_mean) = centred(x), centred(y)
    xx, yy, xy = (sum(map(int.__mul__, a, b)) for a, b in [(e, e), (f, f), (e, f)])
    slope = Fraction(xy, yy) * x_unit / y_unit
    residuals = [a * yy - b * xy for a, b in zip(e, f, strict=True)]
    unexplained = 1 - Fraction(xy * xy, xx * yy)
    sums = xx * x_unit**2, yy * y_unit**2, y_mean
    return slope, x_mean - slope * y_mean, residuals, unexplained, sums


def varies(*series):
    return finite(*series) and all(len(set(s)) > 1 for s in series)


def regression(x, y, coefficient="slope", beta0=0.0, **_):
    n = len(x)
    if n < 3 or not varies(x, y):
        return UNDEFINED
    slope, intercept, _, unexplained, (xx, yy, y_mean) = line_of(x, y)
    if unexplained < 1e-34:
        return UNBOUNDED
    weight = 1 / yy if coefficient == "slope" else Fraction(1, n) + y_mean**2 / yy
    variance = xx * unexplained / (n - 2) * weight
    estimate = slope if coefficient == "slope" else intercept
    return {"statistic": t_ratio(estimate - Fraction(beta0), variance), "stderr": root(variance)}


def dickey_fuller(levels, lags, max_lags, trends, cancelled=0):
    n, most = len(levels), len(levels) // 2 - trends - 1
    changes = [None, *(b - a for a, b in pairwise(levels))]

    def columns(order):
        rows = range(order + 1, n)
        lagged = [[changes[t - lag] for t in rows] for lag in range(order + 1)]
        return [[1] * len(rows), list(rows)][:trends], [levels[t - 1] for t in rows], lagged

    if isinstance(lags, str):
        deepest = min(math.ceil(12 * (n / 100) ** 0.25) if max_lags is None else max_lags, most)
        if deepest < 0:
            return UNDEFINED
        fixed, level, (change, *lagged) = columns(deepest)
        rows = len(level)
        fits = list(eliminations([*fixed, level, *lagged, change], cancelled))[trends : rows - 1]
        penalty = 2 if lags == "aic" else mp.log(rows)
        scores = [real(fit[2]) * mp.exp(mp.mpf(penalty * k) / rows) for k, fit in enumerate(fits)]
        if not scores:
            return UNDEFINED
        lags = scores.index(min(scores))
    degrees = n - 2 * lags - 2 - trends
    if lags > most or degrees < 1:
        return UNDEFINED
    fixed, level, (change, *lagged) = columns(lags)
    fits = list(eliminations([*fixed, *lagged, level, change], cancelled))
    if len(fits) <= trends + lags:
        return UNDEFINED
    squares, product, residuals = fits[-1]
    statistic = t_ratio(product, squares * residuals / degrees)
    return {"statistic": statistic, "lags_used": lags}


def adf(x, lags="aic", max_lags=None, trend="c", **_):
    if not varies(x):
        return UNDEFINED
    try:
        return dickey_fuller(whole_numbers(x), lags, max_lags, len(trend.strip("n")))
    except TooNear:
        return UNBOUNDED


def engle_granger(x, y, lags="aic", max_lags=None, **_):
    fewest = 3 if isinstance(lags, str) else 2 * lags + 3
    if len(x) < fewest or not varies(x, y):
        return UNDEFINED
    _, _, residuals, unexplained, _ = line_of(x, y)
    if unexplained <= LEAST_UNEXPLAINED:
        return {"statistic": -math.inf}
    try:
        return dickey_fuller(
            residuals, lags, max_lags, 0, lagged_product(residuals, 0) // unexplained
        )
    except TooNear:
        return UNBOUNDED


def lagged_product(values, lag):
    return sum(map(int.__mul__, values, values[lag:]))


def variance_ratio(x, period=2, robust=True, **_):
    n, q = len(x), period
    if n <= q or not varies(x):
        return UNDEFINED
    e = centred(x)[0]
    levels, squares = [0, *accumulate(e)], [d * d for d in e]
    long_squares = sum((b - a) ** 2 for a, b in zip(levels, levels[q:], strict=False))
    ratio = Fraction(long_squares * n * (n - 1), q * (n - q + 1) * (n - q) * sum(squares))
    variance = Fraction(2 * (2 * q - 1) * (q - 1), 3 * q)
    if robust:
        terms = (4 * Fraction(q - k, q) ** 2 * lagged_product(squares, k) for k in range(1, q))
        variance = n * sum(terms) / sum(squares) ** 2
    if variance < Fraction(1, 10**200) or (variance < 1e-6 and abs(ratio - 1) < 1e-4):
        return {"ratio": real(ratio)}
    return {"statistic": t_ratio(ratio - 1, variance / n), "ratio": real(ratio)}


def ljung_box(x, lags=10, **_):
    n = len(x)
    if n <= lags or not varies(x):
        return UNDEFINED
    e = centred(x)[0]
    r = [Fraction(lagged_product(e, k), lagged_product(e, 0)) for k in range(1, lags + 1)]
    total = sum(own**2 / (n - k) for k, own in enumerate(r, 1))
    return {"statistic": real(n * (n + 2) * total), "autocorrelation": real(r[0])}


def cosine_count(n, lookahead):
    most = max(k for k in range(n + 1) if (5 * k) ** 3 <= 8 * n * n)
    return max(1, min(most, 2 * n // (5 * lookahead)))


COSINE_UNIT = 2**190  # whole numbers are much quicker than mpmath's


@cache
def half_step_cosines(n):
    return [int(mp.cospi(mp.mpf(k) / (2 * n)) * COSINE_UNIT) for k in range(4 * n)]


def equal_weighted_cosine(x, lookahead, mu0):
    (e, unit, mean), n = centred(x), len(x)
    cosines, count = half_step_cosines(n), cosine_count(n, lookahead)
    waves = [
        sum(own * cosines[j * (2 * t + 1) % (4 * n)] for t, own in enumerate(e))
        for j in range(1, count + 1)
    ]
    power = mp.mpf(sum(wave * wave for wave in waves)) / COSINE_UNIT**2
    squares = mp.mpf(sum(own * own for own in e))
    if power < squares / 10**36:
        return UNDEFINED if power < squares / 10**44 else UNBOUNDED
    stderr = mp.sqrt(2 * power / count) * real(unit) / n
    return {"statistic": real(mean - Fraction(mu0)) / stderr, "stderr": stderr, "df": count}


def present(reference):
    return [v for v in np.asarray(reference, float).tolist() if v == v]


def welch(x, reference, mu0=0.0, **_):
    y = present(reference)
    if min(len(x), len(y)) < 2 or not finite(x, y):
        return UNDEFINED
    (a, x_mean), (b, y_mean) = (
        (lagged_product(e, 0) * unit**2 / (len(e) * (len(e) - 1)), mean)
        for e, unit, mean in (centred(x), centred(y))
    )
    if not a + b:
        return UNDEFINED
    return {
        "statistic": t_ratio(x_mean - y_mean - Fraction(mu0), a + b),
        "stderr": root(a + b),
        "df": real((a + b) ** 2 / (a * a / (len(x) - 1) + b * b / (len(y) - 1))),
        "n_reference": len(y),
    }


def mann_whitney(x, reference, correction=False, alternative="two-sided", **_):
    y = present(reference)
    n, m, total = len(x), len(y), len(x) + len(y)
    if not m:
        return UNDEFINED
    u = Fraction(sum(doubled_midranks(x + y)[:n]) - n * (n + 1), 2)
    ties = sum(t**3 - t for t in Counter(x + y).values())
    variance = Fraction(n * m, 12) * (total + 1 - Fraction(ties, total * (total - 1)))
    statistic = standardised(u - Fraction(n * m, 2), variance, correction, alternative)
    return {"statistic": statistic, "u": u, "n_reference": m}


def ks_test(x, reference, **_):
    y = present(reference)
    if not y:
        return UNDEFINED
    own, other = Counter(x), Counter(y)
    steps = (own[v] * len(y) - other[v] * len(x) for v in sorted({*x, *y}))
    widest = max(map(abs, accumulate(steps)))
    return {"statistic": Fraction(widest, len(x) * len(y)), "n_reference": len(y)}
