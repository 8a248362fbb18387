"""The arithmetic that the oracles share."""

import math
from collections import Counter
from fractions import Fraction

import mpmath as mp

mp.mp.dps = 60
NAN = math.nan


def real(value):
    value = Fraction(value)
    return mp.mpf(value.numerator) / value.denominator


def root(value):
    return mp.sqrt(real(value))


def centred(values):
    """Whole-number deviations from the mean, the size of their unit, and the mean."""
    ratios = [float(v).as_integer_ratio() for v in values]
    common = max(denominator for _, denominator in ratios)
    whole = [numerator * (common // denominator) for numerator, denominator in ratios]
    n, total = len(whole), sum(whole)
    return [n * w - total for w in whole], Fraction(1, n * common), Fraction(total, n * common)


def finite(*series):
    return all(len(s) and all(map(math.isfinite, s)) for s in series)


def standardised(excess, variance, correction, alternative):
    if variance <= 0:
        return NAN
    half = Fraction(1, 2) * correction
    if alternative == "two-sided":
        excess = max(abs(excess) - half, 0) * (1 if excess > 0 else -1)
    else:
        excess += half if alternative == "less" else -half
    return real(excess) / root(variance)


def doubled_midranks(values):
    ranks, below = {}, 0
    for value, count in sorted(Counter(values).items()):
        ranks[value] = 2 * below + count + 1
        below += count
    return [ranks[value] for value in values]
