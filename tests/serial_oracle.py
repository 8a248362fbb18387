"""Exact twins of the tests on lagged values and on two samples, in the manner of oracle.py."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise

import mpmath as mp
import numpy as np
from exact import NAN, centred, doubled_midranks, finite, real, root, standardised

UNDEFINED = {"statistic": NAN}


def near_a_threshold(twin):
    """What a fit leaves counts as nothing below a threshold (docs/data.md). Within a factor of two
    of that, the answer from either side will do."""

    def either(*series, **options):
        found = [twin(*series, **options, slack=slack) for slack in (Fraction(1, 4), 4)]
        if repr(found[0]) == repr(found[1]):
            return found[0]
        return {"either": [*found, twin(*series, **options, slack=1)]}

    return either


def rounding_of(values):
    sizes = [math.frexp(v)[1] for v in values if v]
    whole, part = divmod(sum(sizes) / max(len(sizes), 1), 1)
    size = min(Fraction(max(map(abs, values))), Fraction(2) ** int(10 + whole) * Fraction(2**part))
    return min(size / 10**15, (Fraction(max(values)) - Fraction(min(values))) / 100)


def whole_numbers(values):
    """Also their unit."""
    ratios = [float(v).as_integer_ratio() for v in values]
    common = max(denominator for _, denominator in ratios)
    return [top * (common // bottom) for top, bottom in ratios], Fraction(1, common)


def eliminations(columns, roundings, cancelled, slack):
    """After each column is regressed out: its own sum of squares, its product with the last
    column, the last's residual sum, the sum that counts as nothing there, and its own gross sum of
    squares. It stops at a column that the earlier ones explain."""
    data = np.array(columns, dtype=object)
    cells, divisor = data.dot(data.T), 1
    gross = cells.diagonal()
    nothing = [
        slack * max(Fraction(squares + cancelled, 10**40), rounding**2 * data.shape[1])
        for squares, rounding in zip(gross, roundings, strict=True)
    ]
    for k in range(len(columns) - 1):
        pivot, product = cells[0, 0], cells[0, -1]
        if pivot <= nothing[k] * divisor:
            return
        cells = (cells[1:, 1:] * pivot - np.outer(cells[0, 1:], cells[0, 1:])) // divisor
        left = Fraction(cells[-1, -1], pivot)
        left = left if left > nothing[-1] else Fraction(0)
        yield Fraction(pivot, divisor), Fraction(product, divisor), left, nothing[-1], gross[k]
        divisor = pivot


def t_ratio(excess, variance):
    if variance:
        return real(excess) / root(variance)
    return math.copysign(math.inf, 1 if excess > 0 else -1) if excess else NAN


class Line:
    """Of x on y. The residuals are whole numbers, in their `unit`."""

    def __init__(self, x, y, slack):
        (e, x_unit, x_mean), (f, y_unit, self.y_mean) = centred(x), centred(y)
        yy, xy = (sum(map(int.__mul__, f, other)) for other in (f, e))
        self.slope, self.yy = Fraction(xy, yy) * x_unit / y_unit, yy * y_unit**2
        self.intercept = x_mean - self.slope * self.y_mean
        self.residuals, self.unit = (
            [a * yy - b * xy for a, b in zip(e, f, strict=True)],
            x_unit / yy,
        )
        self.rounding = rounding_of(x) + abs(self.slope) * rounding_of(y)
        self.cancelled = sum((a - e[0]) ** 2 for a in e) * yy**2
        least = max(self.cancelled * self.unit**2 / 10**40, self.rounding**2 * len(x))
        self.nothing, left = slack * least, lagged_product(self.residuals, 0) * self.unit**2
        self.left = left if left > self.nothing else Fraction(0)


def varies(*series):
    return finite(*series) and all(len(set(s)) > 1 for s in series)


@near_a_threshold
def regression(x, y, slack, coefficient="slope", beta0=0.0, **_):
    n = len(x)
    if n < 3 or not (finite(x) and varies(y)):
        return UNDEFINED | {"slope": NAN}
    if not varies(x):
        return UNDEFINED | {"slope": 0, "intercept": x[0], "stderr": 0}
    line = Line(x, y, slack)
    weight = 1 / line.yy if coefficient == "slope" else Fraction(1, n) + line.y_mean**2 / line.yy
    excess = getattr(line, coefficient) - Fraction(beta0)
    excess = excess if line.left or excess**2 > weight * line.nothing else 0
    variance = line.left / (n - 2) * weight
    return {"statistic": t_ratio(excess, variance), "stderr": root(variance)}


def dickey_fuller(levels, rounding, lags, max_lags, trends, slack, cancelled=0):
    """`rounding` gives that of the levels from one place up to another."""
    n, most = len(levels), len(levels) // 2 - trends - 1
    changes = [None, *(b - a for a, b in pairwise(levels))]

    def fit(order, searching):
        rows, pivot = range(order + 1, n), levels[order] if trends else 0
        fixed = [([1] * len(rows), 0), (list(rows), 0)][:trends]
        level = [levels[t - 1] - pivot for t in rows], rounding(order, n - 1)
        change, *lagged = [
            ([changes[t - lag] for t in rows], rounding(order - lag, n - lag))
            for lag in range(order + 1)
        ]
        middle = [level, *lagged] if searching else [*lagged, level]
        return list(eliminations(*zip(*fixed, *middle, change, strict=True), cancelled, slack))

    if isinstance(lags, str):
        deepest = min(math.ceil(12 * (n / 100) ** 0.25) if max_lags is None else max_lags, most)
        if deepest < 0:
            return UNDEFINED
        rows = n - deepest - 1
        fits = fit(deepest, True)[trends : rows - 1]
        penalty = 2 if lags == "aic" else mp.log(rows)
        scores = [real(own[2]) * mp.exp(mp.mpf(penalty * k) / rows) for k, own in enumerate(fits)]
        if not scores:
            return UNDEFINED
        lags = scores.index(min(scores))
    degrees = n - 2 * lags - 2 - trends
    if lags > most or degrees < 1:
        return UNDEFINED
    fits = fit(lags, False)
    if len(fits) <= trends + lags:
        return UNDEFINED
    squares, product, left, nothing, _ = fits[-1]
    product = product if left or product**2 > squares * nothing else 0
    found = {"statistic": t_ratio(product, squares * left / degrees), "lags_used": lags}
    # The docs allow for the condition number, which is at least this. Few windows need that.
    condition = root(max(own[4] / own[0] for own in fits))
    is_beyond_32_digits = condition > 100 and condition * abs(found["statistic"]) > 1e20
    return found | ({"leeway": condition / 100} if is_beyond_32_digits else {})


@near_a_threshold
def adf(x, slack, lags="aic", max_lags=None, trend="c", **_):
    if not varies(x):
        return UNDEFINED
    levels, unit = whole_numbers(x)

    def rounding(start, stop):
        return rounding_of(x[start:stop]) / unit

    return dickey_fuller(levels, rounding, lags, max_lags, len(trend.strip("n")), slack)


@near_a_threshold
def engle_granger(x, y, slack, lags="aic", max_lags=None, **_):
    fewest = 3 if isinstance(lags, str) else 2 * lags + 3
    if len(x) < fewest or not (finite(x) and varies(y)):
        return UNDEFINED | {"slope": NAN}
    if not varies(x):
        return UNDEFINED | {"slope": 0, "intercept": x[0]}
    line = Line(x, y, slack)
    if not line.left:
        return {"statistic": -math.inf}
    rounding = line.rounding / line.unit
    return dickey_fuller(
        line.residuals, lambda *_: rounding, lags, max_lags, 0, slack, line.cancelled
    )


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


@near_a_threshold
def equal_weighted_cosine(x, lookahead, mu0, slack):
    (e, unit, mean), n = centred(x), len(x)
    cosines, count = half_step_cosines(n), cosine_count(n, lookahead)
    waves = [
        sum(own * cosines[j * (2 * t + 1) % (4 * n)] for t, own in enumerate(e))
        for j in range(1, count + 1)
    ]
    power = mp.mpf(sum(wave * wave for wave in waves)) / COSINE_UNIT**2
    squares = mp.mpf(sum(own * own for own in e))
    if power <= squares * real(slack) / 10**40:
        return UNDEFINED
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
        statistic = t_ratio(x_mean - y_mean - Fraction(mu0), 0)
        return {"statistic": statistic, "stderr": 0, "df": 1 if math.isinf(statistic) else NAN}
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
