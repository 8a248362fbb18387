"""Tests of whole samples, also available as ``rollstat.ttest`` and so on.

These parameters mean the same in every test.

x
    Real numbers, as an array-like, a table, a DataArray, a Dask array or a polars expression. NaN,
    masked entries and nulls are missing.
axis
    The direction of time, by number or for a DataArray by name.
nan_policy
    A series with a missing value gives NaN ("propagate"), is tested without it ("omit"), or is a
    ValueError ("raise").
workers
    The most threads to use; by default, as many as will pay. Results are the same.
correction
    Moves the numerator half a count toward zero but never past it, or against a one-sided
    alternative.

With ``robust=True``, a p-value allows for autocorrelation and changing volatility, at some cost in
power. The estimate is the same, and the statistic is ``(estimate - null value) / stderr``. The
estimate's error is a sum of *scores* ``u``, one for each value, which each test's notes give. The
variance of that sum comes from their slowest cosine waves, with ``J`` the ``lookahead``::

    df = max(1, floor(min(0.4 * n**(2/3), n / (2.5 * J))))
    L[j] = sqrt(2 / n) * sum(u[t] * cos(pi * j * (t - 1/2) / n), t = 1 .. n)
    stderr**2 = n * mean(L[j]**2, j = 1 .. df)

The statistic is read against Student's t on ``df`` degrees of freedom. This is the equal-weighted
cosine test of Lazarus, Lewis, Stock and Watson (2018), with a cap for the known overlap. Where the
scores depend on the null value, the confidence interval holds the values that the test would keep,
and in a short sample it can be unbounded.
"""

from rollstat._hypotheses.adf import whole as adf
from rollstat._hypotheses.engle_granger import whole as engle_granger
from rollstat._hypotheses.factor_regression import whole as factor_regression
from rollstat._hypotheses.jarque_bera import whole as jarque_bera
from rollstat._hypotheses.ks_test import whole as ks_test
from rollstat._hypotheses.ljung_box import whole as ljung_box
from rollstat._hypotheses.mann_kendall import whole as mann_kendall
from rollstat._hypotheses.mann_whitney import whole as mann_whitney
from rollstat._hypotheses.overlap_ttest import whole as overlap_ttest
from rollstat._hypotheses.pearson import whole as pearson
from rollstat._hypotheses.predictive_regression import whole as predictive_regression
from rollstat._hypotheses.regression import whole as regression
from rollstat._hypotheses.runs_test import whole as runs_test
from rollstat._hypotheses.sharpe_test import whole as sharpe_test
from rollstat._hypotheses.shift_test import whole as shift_test
from rollstat._hypotheses.sign_test import whole as sign_test
from rollstat._hypotheses.spearman import whole as spearman
from rollstat._hypotheses.ttest import whole as ttest
from rollstat._hypotheses.variance_ratio import whole as variance_ratio
from rollstat._hypotheses.welch import whole as welch
from rollstat._hypotheses.wilcoxon import whole as wilcoxon
from rollstat._hypotheses.ztest import whole as ztest

__all__ = [
    "adf",
    "engle_granger",
    "factor_regression",
    "jarque_bera",
    "ks_test",
    "ljung_box",
    "mann_kendall",
    "mann_whitney",
    "overlap_ttest",
    "pearson",
    "predictive_regression",
    "regression",
    "runs_test",
    "sharpe_test",
    "shift_test",
    "sign_test",
    "spearman",
    "ttest",
    "variance_ratio",
    "welch",
    "wilcoxon",
    "ztest",
]
