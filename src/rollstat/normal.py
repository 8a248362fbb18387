"""The standard normal distribution, on numbers and arrays, accurate far into both tails.

>>> round(rs.normal.ppf(0.975), 6)
1.959964
>>> rs.normal.sf([0, 30])
array([5.00000000e-001, 4.90671393e-198])
"""

from typing import Any

from rollstat._core.tails import tails
from rollstat._core.tails.tails import QuantileJob
from rollstat._tables.unpacking import floats

__all__ = ["cdf", "erfc", "isf", "pdf", "ppf", "sf"]


def _finish(job: tails.TailJob | QuantileJob) -> Any:
    job.finish(1, 5 * job.out.size)
    return job.out if job.out.ndim else float(job.out)


def erfc(x: Any) -> Any:
    """The complementary error function.

    Parameters
    ----------
    x
        A number or an array-like.

    Returns
    -------
    float or array
        Shaped like the input.

    Examples
    --------
    >>> round(rs.normal.erfc(1), 4)
    0.1573
    """
    return _finish(tails.tail_job(tails.ERFC, 0, floats("x", x)))


def pdf(x: Any) -> Any:
    """The density.

    Parameters
    ----------
    x
        A number or an array-like.

    Returns
    -------
    float or array
        Shaped like the input.

    Examples
    --------
    >>> round(rs.normal.pdf(0), 4)
    0.3989
    """
    return _finish(tails.tail_job(tails.DENSITY, 0, floats("x", x)))


def cdf(x: Any) -> Any:
    """The probability of a value below ``x``.

    Parameters
    ----------
    x
        A number or an array-like.

    Returns
    -------
    float or array
        Shaped like the input.

    Examples
    --------
    >>> round(rs.normal.cdf(1.96), 4)
    0.975
    """
    return _finish(tails.tail_job(tails.NORMAL_TAIL, -1, floats("x", x)))


def sf(x: Any) -> Any:
    """The probability of a value above ``x``.

    Parameters
    ----------
    x
        A number or an array-like.

    Returns
    -------
    float or array
        Shaped like the input.

    Examples
    --------
    >>> round(rs.normal.sf(1.96), 4)
    0.025
    """
    return _finish(tails.tail_job(tails.NORMAL_TAIL, 1, floats("x", x)))


def ppf(p: Any) -> Any:
    """The inverse of `rollstat.normal.cdf`: infinite at 0 and 1, and NaN outside them.

    Parameters
    ----------
    p
        A probability, or an array-like of them.

    Returns
    -------
    float or array
        Shaped like the input.

    Examples
    --------
    >>> round(rs.normal.ppf(0.025), 4)
    -1.96
    """
    return _finish(QuantileJob(floats("p", p), upper=False))


def isf(p: Any) -> Any:
    """The inverse of `rollstat.normal.sf`.

    Parameters
    ----------
    p
        A probability, or an array-like of them.

    Returns
    -------
    float or array
        Shaped like the input.

    Examples
    --------
    >>> round(rs.normal.isf(0.025), 4)
    1.96
    """
    return _finish(QuantileJob(floats("p", p), upper=True))
