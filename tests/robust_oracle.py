"""Twins of the robust tests and of the shift test, in 60 digits or exactly."""

from fractions import Fraction
from functools import cache
from itertools import accumulate

import mpmath as mp
import numpy as np
import serial_oracle
from exact import NAN, centred, doubled_midranks, finite, real, root
from serial_oracle import (
    COSINE_UNIT,
    UNDEFINED,
    Line,
    cosine_count,
    half_step_cosines,
    near_a_threshold,
    t_ratio,
    varies,
)

ONLY_ROUNDING = mp.mpf(10) ** -26  # of a variance, as a share of the scores' usual squares


def variance_of_sum(scores, lookahead):
    n, peak = len(scores), max(map(abs, scores))
    cosines, count = half_step_cosines(n), cosine_count(n, lookahead)
    whole = [int(own / peak * COSINE_UNIT) if peak else 0 for own in scores]
    waves = [
        sum(own * cosines[j * (2 * t + 1) % (4 * n)] for t, own in enumerate(whole))
        for j in range(1, count + 1)
    ]
    return 2 * mp.mpf(sum(wave * wave for wave in waves)) / COSINE_UNIT**4 * peak**2 / count


def by_cosines(excess, scores, lookahead, usual):
    """The fields beside the estimate, which is all that is promised where rounding can show."""
    variance = variance_of_sum(scores, lookahead)
    if variance < ONLY_ROUNDING * usual / 100:
        return dict(UNDEFINED)
    if variance < 1e-9 * usual:  # then the rounding of the scores can show
        return {}
    return {"statistic": excess / mp.sqrt(variance), "df": cosine_count(len(scores), lookahead)}


def unit_length(x):
    e = centred(x)[0]
    length = mp.sqrt(sum(own * own for own in e))
    return [own / length for own in e], length


def ttest(x, lookahead=1, mu0=0.0, **_):
    if len(x) <= lookahead or not varies(x):
        return UNDEFINED
    return serial_oracle.equal_weighted_cosine(x, lookahead, mu0)


def sharpe_test(x, lookahead=1, sharpe0=0.0, **_):
    n = len(x)
    if n < 3 or n <= lookahead or not varies(x):
        return UNDEFINED
    (e, length), (_, unit, mean) = unit_length(x), centred(x)
    sharpe = real(mean / unit) / length * mp.sqrt(n - 1)
    z = [own * mp.sqrt(n - 1) for own in e]
    scores = [(own - sharpe0 * (own * own - 1) / 2) / n for own in z]
    found = by_cosines(sharpe - sharpe0, scores, lookahead, (1 + sharpe0**2) / n)
    return found | {"sharpe": sharpe}


def pearson(x, y, lookahead=1, rho0=0.0, fewest=4, **_):
    if len(x) < fewest or len(x) <= lookahead or not varies(x, y):
        return UNDEFINED
    pairs = list(zip(unit_length(x)[0], unit_length(y)[0], strict=True))
    r = mp.fsum(a * b for a, b in pairs)
    scores = [a * b - rho0 * (a * a + b * b) / 2 for a, b in pairs]
    return by_cosines(r - rho0, scores, lookahead, 1 / len(x)) | {"correlation": r}


def spearman(x, y, lookahead=1, **_):
    return pearson(doubled_midranks(x), doubled_midranks(y), lookahead, fewest=3)


def ljung_box(x, lags=10, **_):
    if len(x) <= lags or not varies(x):
        return UNDEFINED
    e, total = centred(x)[0], 0
    usual = Fraction(sum(own * own for own in e) ** 2, len(e))
    for lag in range(1, lags + 1):
        products = list(map(int.__mul__, e, e[lag:]))
        squares = sum(own * own for own in products)
        if usual / 10**28 < squares < usual / 10**10:  # then their rounding can show
            return {}
        total += Fraction(sum(products) ** 2, squares) if squares > usual / 10**26 else 0
    return {"statistic": real(total)}


@near_a_threshold
def regression(x, y, slack, robust, lookahead=1, lags=None, coefficient="slope", beta0=0.0,
               least_room=Fraction(1, 10**200), **_):  # fmt: skip
    n, lookahead = len(x), lookahead if lags is None else lags + 1
    if n < 3 or n <= lookahead or not (finite(x) and varies(y)):
        return UNDEFINED
    if not varies(x):
        return UNDEFINED | {"slope": 0, "intercept": x[0], "stderr": 0}
    line, is_slope = Line(x, y, slack), coefficient == "slope"
    centred_y = [Fraction(own) - line.y_mean for own in y]
    weights = [
        (own if is_slope else line.yy / n - line.y_mean * own) / line.yy for own in centred_y
    ]
    squares = sum(own * own for own in weights)
    excess = getattr(line, coefficient) - Fraction(beta0)
    estimate = {coefficient: real(getattr(line, coefficient))}
    if not line.left:
        return {"statistic": t_ratio(excess if excess**2 > squares * line.nothing else 0, 0)}
    rooms = [1 - (robust != "newey-west") * (Fraction(1, n) + d * d / line.yy) for d in centred_y]
    rooms = [room if room or weight else 1 for room, weight in zip(rooms, weights, strict=True)]
    if min(rooms) < 10 * least_room:
        return UNDEFINED if min(rooms) < least_room / 10 else estimate
    under_null = robust is True and lookahead > 1
    scores = [
        real(w * (e * line.unit + under_null * excess * w / squares) / room)
        for w, e, room in zip(weights, line.residuals, rooms, strict=True)
    ]
    variance = mp.fsum(own * own for own in scores)
    if variance < 1e-9 * real(squares * line.left / n):  # the residuals lie where no weight does
        return estimate
    if under_null:
        return by_cosines(real(excess), scores, lookahead, variance) or estimate
    if robust is True:
        variance = max(variance, variance_of_sum(scores, lookahead))
    for lag in range(1, lookahead):
        variance += 2 * mp.mpf(lookahead - lag) / lookahead * mp.fdot(scores[:-lag], scores[lag:])
    return {"statistic": real(excess) / mp.sqrt(variance), "stderr": mp.sqrt(variance)}


@cache
def run_moments(reference, rows):
    """How many runs there are, and the sums of the squares and fourth powers of their means."""
    values = np.frombuffer(reference)
    counts = [0, *accumulate((~np.isnan(values)).tolist(), int.__add__)]
    sums = [0, *accumulate(map(Fraction, np.nan_to_num(values).tolist()))]
    means = [
        (sums[k + rows] - sums[k]) / present
        for k in range(len(values) - rows + 1)
        if 2 * (present := counts[k + rows] - counts[k]) >= rows
    ]
    centre = sum(means) / max(len(means), 1)
    return len(means), *(sum((own - centre) ** k for own in means) for k in (2, 4))


def shift_test(x, rows, reference, mu0=0.0, **_):
    found = serial_oracle.welch(x, reference, mu0)
    if "stderr" not in found:
        return UNDEFINED
    count, squares, _ = run_moments(np.asarray(reference, float).tobytes(), rows)
    if (spanned := count + rows - 1) < 3 * rows:
        return UNDEFINED
    stderr = root(squares / (count - 1) * (spanned + rows) / (spanned - rows))
    if stderr > found["stderr"]:
        difference = centred(x)[2] - centred(serial_oracle.present(reference))[2]
        found |= {"statistic": real(difference - Fraction(mu0)) / stderr, "stderr": stderr}
    return found | {"df": NAN if mp.isnan(found["statistic"]) else 1.5 * (spanned / rows - 1)}


def long_run_about_trend(x):
    """Of the doubled ranks, from the cosines that are left once the trend's direction is out."""
    n = len(x)
    ranks = [rank - n - 1 for rank in doubled_midranks(x)]
    count = max(1, min(max(k for k in range(n) if 125 * k**3 <= 8 * n * n), 2 * n // 5))
    cosines = [
        [mp.cospi(mp.mpf(j * (2 * t + 1)) / (2 * n)) for t in range(n)] for j in range(1, count + 2)
    ]
    own, time = ([mp.fdot(wave, values) for wave in cosines] for values in (ranks, range(n)))
    across = mp.fdot(own, own) - mp.fdot(own, time) ** 2 / mp.fdot(time, time)
    return max(2 * across / n / count, mp.fdot(ranks, ranks) / (n - 1) / 4)
