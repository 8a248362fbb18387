"""Z-tests from summary figures, numbered as in Kanji's *100 Statistical Tests*.

Figures broadcast, so a million comparisons are one call. A NaN figure gives NaN; an impossible
one is a ValueError.

>>> rs.ztests.one_proportion(p=0.5, p0=0.4, n=100)
Result(one_proportion, statistic=2.04124, pvalue=0.0412268, n=100)
"""

from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Floats
from rollstat._basics.options import Alternative
from rollstat._calls import summary_checks
from rollstat._calls.summary_checks import (
    CORRELATION,
    FINITE,
    NOT_NEGATIVE,
    NULL_CORRELATION,
    NULL_PROPORTION,
    POSITIVE,
    PROPORTION,
    Rule,
    checked,
    whole,
)
from rollstat._core.engine.arrays.arrays import Setup
from rollstat._inference import intervals, standard
from rollstat._inference.outcome import Outcome
from rollstat._plans import wording
from rollstat._plans.plan import Plan
from rollstat._results.result import Result
from rollstat._tables.forms import Form

__all__ = [
    "correlated_proportions",
    "one_correlation",
    "one_mean",
    "one_proportion",
    "spearman",
    "two_correlations",
    "two_counts",
    "two_means",
    "two_proportions",
]


# What each tests, and against what.
_SUBJECTS = {
    "one_mean": ("The mean", "mu0"),
    "two_means": ("The first mean less the second", "delta"),
    "one_proportion": ("The proportion", "p0"),
    "two_proportions": ("The first proportion less the second", "0"),
    "two_counts": ("The first rate less the second", "0"),
    "one_correlation": ("The correlation", "rho0"),
    "two_correlations": ("The first correlation less the second", "0"),
    "correlated_proportions": ("The later share of yes less the earlier", "0"),
    "spearman": ("The correlation of the ranks", "0"),
}


class _SummaryPlan(Plan):
    def __init__(self, name: str, side: int, interval: intervals.Interval | None) -> None:
        super().__init__(name, {}, Setup(side), standard.NORMAL, interval)

    def in_words(self) -> wording.Wording:
        assumptions = "The observations are independent, and enough for a normal approximation."
        detail = "estimate" if self.interval else None
        return wording.about("A z-test", *_SUBJECTS[self.name], self.side, detail, assumptions)

    def __reduce__(self) -> tuple[Any, ...]:
        return _SummaryPlan, (self.name, self.side, self.interval)


def _result(
    name: str,
    z: Floats,
    n: Floats,
    alternative: Alternative,
    interval: intervals.Interval | None = None,
    *estimate: Floats,
) -> Result:
    """`estimate` is what the interval needs."""
    plan = _SummaryPlan(name, checks.side(alternative), interval)
    counts = np.broadcast_to(np.nan_to_num(n).astype(np.int64), np.shape(z)).ravel()
    details = [np.broadcast_to(figure, np.shape(z)).flatten() for figure in estimate]
    return Result(Outcome(plan, np.ravel(z), counts, details), Form((1, *np.shape(z)), 0), ())


def _ratio(excess: Floats, stderr: Floats) -> Floats:
    """Undefined, as for a flat sample, where the figures show no variation."""
    return excess / np.where(stderr > 0, stderr, np.nan)


@np.errstate(all="ignore")
def one_mean(
    *, mean: Any, mu0: Any, sigma: Any, n: Any, alternative: Alternative = "two-sided"
) -> Result:
    """Test 1: a mean against ``mu0``, with known standard deviation ``sigma``.

    Parameters
    ----------
    mean, mu0
        The sample's mean, and the null's.
    sigma
        The known standard deviation.
    n
        The size of the sample.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    See Also
    --------
    rollstat.ztest : Takes the data itself.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        z = (mean - mu0) / (sigma / sqrt(n))

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.one_mean(mean=4.6, mu0=4, sigma=1, n=9)
    >>> round(result.pvalue, 4)
    0.0719
    """
    mean, mu0, sigma, n = checked(
        mean=(mean, FINITE), mu0=(mu0, FINITE), sigma=(sigma, POSITIVE), n=(n, whole(1))
    )
    z, stderr = (mean - mu0) / sigma * np.sqrt(n), sigma / np.sqrt(n)
    return _result("one_mean", z, n, alternative, intervals.of_estimate, mean, stderr)


@np.errstate(all="ignore")
def two_means(
    *,
    mean1: Any,
    mean2: Any,
    sigma1: Any,
    sigma2: Any,
    n1: Any,
    n2: Any,
    delta: Any = 0,
    alternative: Alternative = "two-sided",
) -> Result:
    """Tests 2 and 3: ``mean1 - mean2`` against ``delta``, with known standard deviations.

    Parameters
    ----------
    mean1, mean2
        The samples' means.
    sigma1, sigma2
        The known standard deviations.
    n1, n2
        The sizes of the samples.
    delta
        The difference under the null.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    See Also
    --------
    rollstat.welch : Takes the data itself.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        z = (mean1 - mean2 - delta) / sqrt(sigma1**2 / n1 + sigma2**2 / n2)

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.two_means(mean1=5, mean2=4, sigma1=2, sigma2=2, n1=32, n2=32)
    >>> round(result.pvalue, 4)
    0.0455
    """
    mean1, mean2, sigma1, sigma2, n1, n2, delta = checked(
        mean1=(mean1, FINITE),
        mean2=(mean2, FINITE),
        sigma1=(sigma1, NOT_NEGATIVE),
        sigma2=(sigma2, NOT_NEGATIVE),
        n1=(n1, whole(1)),
        n2=(n2, whole(1)),
        delta=(delta, FINITE),
    )
    difference, stderr = mean1 - mean2, np.hypot(sigma1 / np.sqrt(n1), sigma2 / np.sqrt(n2))
    z = _ratio(difference - delta, stderr)
    return _result("two_means", z, n1 + n2, alternative, intervals.of_estimate, difference, stderr)


@np.errstate(all="ignore")
def one_proportion(
    *, p: Any, p0: Any, n: Any, correction: bool = False, alternative: Alternative = "two-sided"
) -> Result:
    """Test 4: a proportion against ``p0``. The continuity correction is ``1 / (2 n)``.

    Parameters
    ----------
    p, p0
        The sample's proportion, and the null's.
    n
        The size of the sample.
    correction
        Whether to apply the continuity correction.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    See Also
    --------
    rollstat.sign_test : Takes the data itself.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        z = (p - p0) / sqrt(p0 * (1 - p0) / n)

    The continuity correction is ``1 / (2 * n)``.

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.one_proportion(p=0.5, p0=0.4, n=100)
    >>> round(result.pvalue, 4)
    0.0412
    """
    p, p0, n = checked(p=(p, PROPORTION), p0=(p0, NULL_PROPORTION), n=(n, whole(1)))
    excess = p - p0
    if checks.flag("correction", correction):
        side = checks.side(alternative)
        excess = excess - (side * 0.5 / n if side else np.clip(excess, -0.5 / n, 0.5 / n))
    return _result("one_proportion", excess / np.sqrt(p0 * (1 - p0) / n), n, alternative)


@np.errstate(all="ignore")
def two_proportions(
    *, p1: Any, p2: Any, n1: Any, n2: Any, alternative: Alternative = "two-sided"
) -> Result:
    """Test 5: two independent proportions, with their pooled variance.

    Parameters
    ----------
    p1, p2
        The samples' proportions.
    n1, n2
        The sizes of the samples.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        P = (p1 * n1 + p2 * n2) / (n1 + n2)
        z = (p1 - p2) / sqrt(P * (1 - P) * (1 / n1 + 1 / n2))

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.two_proportions(p1=0.5, p2=0.4, n1=200, n2=200)
    >>> round(result.pvalue, 4)
    0.0444
    """
    p1, p2, n1, n2 = checked(
        p1=(p1, PROPORTION), p2=(p2, PROPORTION), n1=(n1, whole(1)), n2=(n2, whole(1))
    )
    hits, misses = p1 * n1 + p2 * n2, (1 - p1) * n1 + (1 - p2) * n2
    z = _ratio(p1 - p2, np.sqrt(hits * misses / ((n1 + n2) * n1 * n2)))
    return _result("two_proportions", z, n1 + n2, alternative)


@np.errstate(all="ignore")
def two_counts(
    *, count1: Any, count2: Any, time1: Any, time2: Any, alternative: Alternative = "two-sided"
) -> Result:
    """Test 6: two Poisson rates, each a count over a time.

    Parameters
    ----------
    count1, count2
        The numbers of events.
    time1, time2
        How long each was counted for.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        R1, R2 = count1 / time1, count2 / time2
        z = (R1 - R2) / sqrt(R1 / time1 + R2 / time2)

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.two_counts(count1=60, count2=40, time1=1, time2=1)
    >>> round(result.pvalue, 4)
    0.0455
    """
    count1, count2, time1, time2 = checked(
        count1=(count1, whole(0)),
        count2=(count2, whole(0)),
        time1=(time1, POSITIVE),
        time2=(time2, POSITIVE),
    )
    stderr = np.hypot(np.sqrt(count1) / time1, np.sqrt(count2) / time2)
    z = _ratio(count1 / time1 - count2 / time2, stderr)
    return _result("two_counts", z, count1 + count2, alternative)


@np.errstate(all="ignore")
def one_correlation(*, r: Any, rho0: Any, n: Any, alternative: Alternative = "two-sided") -> Result:
    """Test 13: a correlation against ``rho0``, by Fisher's transformation.

    Parameters
    ----------
    r, rho0
        The sample's correlation, and the null's.
    n
        The size of the sample.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    See Also
    --------
    rollstat.pearson : Takes the data itself.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        z = (atanh(r) - atanh(rho0)) * sqrt(n - 3)

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.one_correlation(r=0.5, rho0=0, n=28)
    >>> round(result.pvalue, 4)
    0.006
    """
    r, rho0, n = checked(r=(r, CORRELATION), rho0=(rho0, NULL_CORRELATION), n=(n, whole(4)))
    z = (np.arctanh(r) - np.arctanh(rho0)) * np.sqrt(n - 3)
    return _result("one_correlation", z, n, alternative, intervals.of_correlation, r)


@np.errstate(all="ignore")
def two_correlations(
    *, r1: Any, r2: Any, n1: Any, n2: Any, alternative: Alternative = "two-sided"
) -> Result:
    """Test 14: two independent correlations, by Fisher's transformation.

    Parameters
    ----------
    r1, r2
        The samples' correlations.
    n1, n2
        The sizes of the samples.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        z = (atanh(r1) - atanh(r2)) / sqrt(1 / (n1 - 3) + 1 / (n2 - 3))

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.two_correlations(r1=0.6, r2=0.3, n1=53, n2=53)
    >>> round(result.pvalue, 4)
    0.0551
    """
    r1, r2, n1, n2 = checked(
        r1=(r1, CORRELATION), r2=(r2, CORRELATION), n1=(n1, whole(4)), n2=(n2, whole(4))
    )
    z = (np.arctanh(r1) - np.arctanh(r2)) / np.sqrt(1 / (n1 - 3) + 1 / (n2 - 3))
    return _result("two_correlations", z, n1 + n2, alternative)


@np.errstate(all="ignore")
def correlated_proportions(
    *, no_yes: Any, yes_no: Any, n: Any, alternative: Alternative = "two-sided"
) -> Result:
    """Test 23: a change of opinion among ``n`` subjects, from the numbers who switched each way.

    Parameters
    ----------
    no_yes, yes_no
        How many switched each way.
    n
        The number of subjects.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        b, c = no_yes, yes_no
        z = (b - c) / n / sqrt((b + c - (b - c)**2 / n) / (n * (n - 1)))

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.correlated_proportions(no_yes=15, yes_no=5, n=100)
    >>> round(result.pvalue, 4)
    0.0225
    """
    b, c, n = checked(no_yes=(no_yes, whole(0)), yes_no=(yes_no, whole(0)), n=(n, whole(2)))
    summary_checks.require("no_yes + yes_no", b + c, Rule("at most n", lambda total: ~(total > n)))
    z = _ratio(b - c, np.sqrt((n * (b + c) - (b - c) ** 2) / (n - 1)))
    return _result("correlated_proportions", z, n, alternative)


@np.errstate(all="ignore")
def spearman(*, sum_sq_diff: Any, n: Any, alternative: Alternative = "two-sided") -> Result:
    """Test 58: rank correlation, from the sum of squared differences between paired ranks.

    Parameters
    ----------
    sum_sq_diff
        The sum of the squared differences of ranks.
    n
        The number of pairs.
    alternative
        "two-sided", "less" or "greater".

    Returns
    -------
    Result
        ``statistic`` and ``pvalue``, in the shape that the figures broadcast to.

    See Also
    --------
    rollstat.spearman : Takes the data itself.

    Notes
    -----
    The statistic [1]_ is read against the normal, which needs independent observations, and enough
    of them::

        z = (1 - 6 * sum_sq_diff / (n * (n**2 - 1))) * sqrt(n - 1)

    References
    ----------
    .. [1] Kanji, G. K. 100 Statistical Tests. Sage.

    Examples
    --------
    >>> result = rs.ztests.spearman(sum_sq_diff=40, n=10)
    >>> round(result.pvalue, 4)
    0.023
    """
    squares, n = checked(sum_sq_diff=(sum_sq_diff, NOT_NEGATIVE), n=(n, whole(2)))
    most = n * (n * n - 1) / 3
    summary_checks.require(
        "sum_sq_diff", squares, Rule("at most n (n^2 - 1) / 3", lambda s: ~(s > most))
    )
    return _result("spearman", (1 - 2 * squares / most) * np.sqrt(n - 1), n, alternative)
