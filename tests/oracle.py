"""Slow twins of the tests in exact arithmetic, written straight from their definitions.

Each takes a window's non-missing values and returns the statistic and details by name. Results
are rational until the last step, which mpmath takes at 60 digits.
"""

import contextlib
import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations, pairwise

import mpmath as mp
import numpy as np
import robust_oracle
import serial_oracle
from exact import NAN, centred, doubled_midranks, finite, real, root, standardised


def ttest(x, mu0=0.0, sigma=None, **_):
    if not finite(x):
        return {"statistic": NAN}
    e, unit, mean = centred(x)
    n = len(x)
    if sigma is not None:
        stderr = real(sigma) / root(n)
    elif n < 2:
        return {"statistic": NAN}
    else:
        stderr = root(sum(d * d for d in e) * unit**2 / (n * (n - 1)))
    return {"statistic": real(mean - Fraction(mu0)) / stderr if stderr else NAN, "stderr": stderr}


ztest = ttest


def jarque_bera(x, **_):
    if not finite(x) or len(x) < 3 or len(set(x)) == 1:
        return {"statistic": NAN}
    e, n = centred(x)[0], len(x)
    m2, m3, m4 = (Fraction(sum(d**k for d in e), n) for k in (2, 3, 4))
    skewness, kurtosis = real(m3) / root(m2**3), real(m4 / m2**2 - 3)
    statistic = n * (skewness**2 + kurtosis**2 / 4) / 6
    return {"statistic": statistic, "skewness": skewness, "excess_kurtosis": kurtosis}


def sharpe_test(x, sharpe0=0.0, **_):
    shape = jarque_bera(x)
    if "skewness" not in shape:
        return {"statistic": NAN}
    n = len(x)
    sharpe = ttest(x)["statistic"] / root(n)
    spread = (shape["excess_kurtosis"] + 2) / 4 * sharpe**2
    variance = 1 - shape["skewness"] * sharpe + spread
    if variance < (1 + sharpe**2) / 1000:  # nearly two-valued, where the bound is not on z
        return {"sharpe": sharpe}
    return {"statistic": (sharpe - sharpe0) * root(n - 1) / mp.sqrt(variance), "sharpe": sharpe}


def overlap_ttest(x, lookahead, mu0=0.0, ddof=0, method="boudoukh", **_):
    n, lags = len(x), range(1, lookahead)
    if not finite(x) or n <= lookahead or len(set(x)) == 1:
        return {"statistic": NAN}
    if method == "ewc":
        return serial_oracle.equal_weighted_cosine(x, lookahead, mu0)
    e, unit, mean = centred(x)
    g = [sum(e[i] * e[i - j] for i in range(j, n)) * unit**2 / n for j in range(lookahead)]
    if method == "boudoukh":
        theta = 2 * sum(Fraction(lookahead - j, lookahead**2) * g[j] / g[0] for j in lags)
        picked, picked_unit, _ = centred(x[::lookahead])
        m = len(picked)
        if m <= ddof:
            return {"statistic": NAN}
        v = sum(d * d for d in picked) * picked_unit**2 / (m - ddof)
        variance = v * (Fraction(1, lookahead) + theta) / m
    elif method == "newey-west":
        variance = (g[0] + 2 * sum((1 - Fraction(j, lookahead)) * g[j] for j in lags)) / n
    else:
        variance = (g[0] + 2 * sum(g[1:])) / n
        if abs(variance) * n < g[0] / 1000:
            return {"variance_ratio": real(variance * n / g[0]), "g0": real(g[0])}
    if variance <= 0:
        return {"statistic": NAN}
    return {"statistic": real(mean - Fraction(mu0)) / root(variance), "stderr": root(variance)}


def runs_test(x, cutoff=0.0, ties="below", correction=False, alternative="two-sided", **_):
    above = [v > cutoff or (v == cutoff and ties == "above")
             for v in x if v != cutoff or ties != "drop"]  # fmt: skip
    a, total = sum(above), len(above)
    runs = sum(p != q for p, q in pairwise(above)) + bool(above)
    details = {"runs": runs, "n_above": a, "n_below": total - a}
    if a in (0, total):
        return {"statistic": NAN} | details
    mu = Fraction(2 * a * (total - a), total) + 1
    variance = (mu - 1) * (mu - 2) / (total - 1)
    return {"statistic": standardised(runs - mu, variance, correction, alternative)} | details


def sign_test(x, mu0=0.0, correction=False, alternative="two-sided", **_):
    k, m = sum(v > mu0 for v in x), sum(v != mu0 for v in x)
    statistic = standardised(k - Fraction(m, 2), Fraction(m, 4), correction, alternative)
    return {"statistic": statistic, "n_above": k, "n_below": m - k}


def signed_ranks(x, mu0=0.0, zero_method="wilcox", decimals=None, **_):
    """Pairs of sign and doubled midrank."""
    d = [v - mu0 for v in x]
    if decimals is not None:
        d = [float(np.round(v, decimals)) if abs(v) < 1e15 else v for v in d]
    d = [v for v in d if v or zero_method != "wilcox"]
    pairs = zip(d, doubled_midranks([abs(v) for v in d]), strict=True)
    return [((v > 0) - (v < 0), rank) for v, rank in pairs if v or zero_method == "zsplit"]


def wilcoxon(x, correction=False, alternative="two-sided", **options):
    pairs = signed_ranks(x, **options)
    total = Fraction(sum(rank for _, rank in pairs), 2)
    w_plus = Fraction(sum((sign + 1) * rank for sign, rank in pairs), 4)
    variance = Fraction(sum(rank**2 for _, rank in pairs), 16)
    return {
        "statistic": standardised(w_plus - total / 2, variance, correction, alternative),
        "w_plus": w_plus,
        "w_minus": total - w_plus,
        "signed_rank_sum": 2 * w_plus - total,
    }


def correlation(x, y):
    e, f = centred(x)[0], centred(y)[0]
    squares = sum(d * d for d in e) * sum(d * d for d in f)
    return real(sum(p * q for p, q in zip(e, f, strict=True))) / root(squares) if squares else None


def pearson(x, y, rho0=0.0, **_):
    r = correlation(x, y) if finite(x, y) else None
    if r is None or len(x) < 4:
        return {"statistic": NAN}
    if abs(r) > 0.999:
        return {"correlation": r}
    return {"statistic": (mp.atanh(r) - mp.atanh(rho0)) * root(len(x) - 3), "correlation": r}


def spearman(x, y, **_):
    rho = correlation(doubled_midranks(x), doubled_midranks(y)) if len(x) >= 3 else None
    if rho is None:
        return {"statistic": NAN}
    return {"statistic": rho * root(len(x) - 1), "correlation": rho}


def mann_kendall(x, places, robust=False, **_):
    n, pairs = len(x), list(combinations(zip(places, x, strict=True), 2))
    if n < 3:
        return {"statistic": NAN, "tau": NAN, "slope": NAN}
    total = sum((b > a) - (b < a) for (_, a), (_, b) in pairs)
    ties = sum(t * (t - 1) * (2 * t + 5) for t in Counter(x).values())
    variance = real(Fraction(n * (n - 1) * (2 * n + 5) - ties, 18))
    if robust:
        variance = robust_oracle.long_run_about_trend(x) * (n - 1) * (2 * n + 5) / (6 * (n + 1))
    statistic = (
        (total - (total > 0) + (total < 0)) / mp.sqrt(variance)
        if ties < n * (n - 1) * (2 * n + 5)
        else NAN
    )
    found = {"statistic": statistic, "tau": Fraction(total, len(pairs))}
    if n > 70:  # test_trend.py has longer ones
        return found
    slopes = sorted(0 if a == b else (mp.mpf(b) - a) / (j - i) for (i, a), (j, b) in pairs)
    return found | {"slope": (slopes[len(slopes) // 2] + slopes[(len(slopes) - 1) // 2]) / 2}


def predictive_regression(x, y, horizon=1, robust=False, **_):
    """Its powers are not rational, so it has enough digits that no spike hides the rest."""
    n, m = len(x) - 1, len(x) - horizon
    if m < 3 or not finite(x, y) or len(set(y[:-1])) == 1:
        return {"statistic": NAN}
    sizes = [abs(v) for v in (*x, *y) if v]
    with mp.workdps(80 + 2 * int(math.log10(max(sizes)) - math.log10(min(sizes)))):
        later, earlier, following = ([*map(mp.mpf, own)] for own in (x[1:], y[:-1], y[1:]))

        def about_mean(a):
            mean = mp.fsum(a) / len(a)
            return [v - mean for v in a] if len(set(a)) > 1 else [mp.mpf(0)] * len(a)

        def sums(a):
            return [mp.fsum(a[t : t + horizon]) for t in range(m)]

        def residuals(a, b):
            slope = mp.fdot(a, b) / mp.fdot(b, b)
            left = [p - slope * q for p, q in zip(a, b, strict=True)]
            return left if mp.fdot(left, left) > 1e-40 * mp.fdot(a, a) else [mp.mpf(0)] * n

        e, u = residuals(about_mean(later), about_mean(earlier)), residuals(following, earlier)
        z, lags = [mp.mpf(0)], int(n ** (1 / 3))
        for before, now in pairwise(earlier):
            z.append((1 - mp.mpf(n) ** mp.mpf("-0.95")) * z[-1] + now - before)
        weights = [1 - mp.mpf(h) / (lags + 1) for h in range(lags + 1)]
        own = mp.fsum((2 - (not h)) * w * mp.fdot(u[h:], u[: n - h]) for h, w in enumerate(weights))
        joint = mp.fsum(w * mp.fdot(u[h:], e[: n - h]) for h, w in enumerate(weights))
        squares, zs = mp.fdot(e, e), sums(z)
        scales = [v * v for v in e[horizon - 1 :]] if robust else [squares / n] * m
        gross = mp.fdot([v * v for v in zs], scales)
        variance = gross - mp.fsum(zs) ** 2 / m * (squares - (joint**2 / own if own else 0)) / n
        regressor = about_mean(sums(earlier))
        top, bottom = mp.fdot(about_mean(sums(later)), z[:m]), mp.fdot(regressor, z[:m])
        spread = squares * mp.fdot(about_mean(u), about_mean(u))
        found = {"shock_correlation": mp.fdot(e, u) / mp.sqrt(spread) if spread else NAN}
        reach = mp.sqrt(mp.fdot(regressor, regressor) * mp.fdot(z[:m], z[:m]))
        if abs(bottom) <= 1e-4 * reach or abs(variance) < 1e-4 * gross:  # data.md has this bound
            return found
        if not squares:
            return found | {"statistic": mp.sign(top * bottom) * mp.inf if top else NAN}
        if variance <= 0:
            return found | {"statistic": NAN}
        stderr = mp.sqrt(variance) / abs(bottom)
        return found | {"statistic": top / bottom / stderr, "stderr": stderr}


def factor_regression(x, y, coefficient="intercept", **options):
    """With one factor it is the simple regression. test_factors.py has a twin for several."""
    tested = "intercept" if coefficient == "intercept" else "slope"
    options |= {"least_room": Fraction(1, 10**20)} if options.get("robust") else {}
    twin = robust_oracle.regression if options.get("robust") else serial_oracle.regression

    def renamed(found):
        if "either" in found:
            return {"either": [*map(renamed, found["either"])]}
        kept = {field: found[field] for field in found.keys() - {"slope", "intercept"}}
        return kept | ({"estimate": found[tested]} if tested in found else {})

    return renamed(twin(x, y, coefficient=tested, **options))


def expected(name, series, min_periods=1, **options):
    """The fields of a test of the given series, missing values included."""
    rows = np.column_stack(series).astype(float)
    places = np.flatnonzero(~np.isnan(rows).any(axis=1))
    rows = rows[places]
    if len(rows) < min_periods:
        return {"statistic": NAN, "n": len(rows)}
    twin = globals().get(name) or getattr(serial_oracle, name, None)
    if name == "mann_kendall":
        options["places"] = places.tolist()
    if name == "shift_test":
        options["rows"] = len(series[0])
    if name == "shift_test" or (options.get("robust") and hasattr(robust_oracle, name)):
        twin = getattr(robust_oracle, name)
    return twin(*rows.T.tolist(), **options) | {"n": len(rows)}


def assert_agrees(actual, wanted, window, context=None):
    """`actual` maps a field's name to its value. This is the documented accuracy bound."""
    tolerance = 1e-10 * max(1, window / 1000)
    if "either" in wanted:
        *others, last = (own | {"n": wanted["n"]} for own in wanted["either"])
        for own in others:
            with contextlib.suppress(AssertionError):
                return assert_agrees(actual, own, window, context)
        return assert_agrees(actual, last, window, context)
    if "leeway" in wanted:  # on the reciprocal, since the statistic may be infinite
        got, exact = float(actual("statistic")), float(wanted["statistic"])
        room = tolerance * wanted["leeway"] / min(abs(exact), 1e20)
        assert (got * exact > 0, abs(1 / got - 1 / exact) <= room) == (True, True), (got, context)
        return None
    if "variance_ratio" in wanted:
        stderr = mp.mpf(actual("stderr"))
        ratio = 0 if mp.isnan(stderr) else stderr**2 * wanted["n"] / wanted["g0"]
        assert (
            wanted["g0"] < mp.mpf("1e-590")
            or abs(ratio - max(wanted["variance_ratio"], 0)) <= tolerance
        ), context
        return None
    for field, exact in wanted.items():
        got, exact = float(actual(field)), float(exact)
        if math.isfinite(exact):
            floor = 1e-310 if field == "stderr" else 1
            assert abs(got - exact) <= tolerance * max(floor, abs(exact)), (
                field,
                got,
                exact,
                context,
            )
        else:
            assert repr(got) == repr(exact), (field, got, exact, context)


def exact_tails(weights, observed):
    """The lower and upper tails, as fractions, of a distribution given as counts by value."""
    total = sum(weights.values())
    lower = sum(count for value, count in weights.items() if value <= observed)
    upper = sum(count for value, count in weights.items() if value >= observed)
    return Fraction(lower, total), Fraction(upper, total)


def sign_flip_counts(ranks):
    counts = {0: 1}
    for rank in ranks:
        grown = defaultdict(int)
        for value, count in counts.items():
            grown[value + rank] += count
            grown[value - rank] += count
        counts = grown
    return counts
