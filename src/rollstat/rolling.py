"""Tests of every trailing window, with results shaped like the data.

Each result is the whole-sample test of that window's non-missing values, or NaN where there are
fewer than ``min_periods`` of them. A duration holds the rows up to this one with a time in
``(t - window, t]``. In a long table no window spans two series, and results keep the rows' order.

These parameters mean the same in every test.

window
    So many rows, a duration such as "30D", or None for every row so far.
reference
    So many rows or a duration just before each window, or an array as a fixed baseline: one series
    for all, or a column for each.
min_periods
    The fewest non-missing values that give a result: by default the window, or 1 if that is not a
    number.
axis
    The direction of time, by number or for a DataArray by name.
workers
    The most threads to use; by default, as many as will pay. Results are the same.
details
    Whether to compute the details too.
by
    In a long table, the column or columns that name each row's series.
value
    The column to test, or two for x and y.
order_by
    The column or columns that give each row's time.
duplicates
    A repeated time is an error ("raise"), more rows ("keep"), or a correction ("last").
times
    Each row's time, for a duration or for ``at``, where the data has none of its own.
at
    The only rows to give results at: times, positions, a mask or a slice. A time means the last row
    up to it, if there is one. In a long table, times and positions apply within each series.
"""

from rollstat._hypotheses.adf import rolling as adf
from rollstat._hypotheses.engle_granger import rolling as engle_granger
from rollstat._hypotheses.factor_regression import rolling as factor_regression
from rollstat._hypotheses.jarque_bera import rolling as jarque_bera
from rollstat._hypotheses.ks_test import rolling as ks_test
from rollstat._hypotheses.ljung_box import rolling as ljung_box
from rollstat._hypotheses.mann_kendall import rolling as mann_kendall
from rollstat._hypotheses.mann_whitney import rolling as mann_whitney
from rollstat._hypotheses.overlap_ttest import rolling as overlap_ttest
from rollstat._hypotheses.pearson import rolling as pearson
from rollstat._hypotheses.predictive_regression import rolling as predictive_regression
from rollstat._hypotheses.regression import rolling as regression
from rollstat._hypotheses.runs_test import rolling as runs_test
from rollstat._hypotheses.sharpe_test import rolling as sharpe_test
from rollstat._hypotheses.shift_test import rolling as shift_test
from rollstat._hypotheses.sign_test import rolling as sign_test
from rollstat._hypotheses.spearman import rolling as spearman
from rollstat._hypotheses.ttest import rolling as ttest
from rollstat._hypotheses.variance_ratio import rolling as variance_ratio
from rollstat._hypotheses.welch import rolling as welch
from rollstat._hypotheses.wilcoxon import rolling as wilcoxon
from rollstat._hypotheses.ztest import rolling as ztest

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
