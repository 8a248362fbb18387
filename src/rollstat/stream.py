"""Tests that follow a live series, one tick at a time.

These parameters mean the same in every test.

window
    So many ticks, or a duration such as "5min".
reference
    So many rows or a duration just before each window, or an array as a fixed baseline: one series
    for all, or a column for each.
min_periods
    The fewest non-missing values that give a result: by default the window, or 1 if that is not a
    number.
capacity
    Where the window, the reference or the period is a duration, the most ticks that the first of
    those can hold. Any others get room in proportion.

>>> live = rs.stream.TTest(window=3)
>>> [round(live.update(x), 4) for x in (4, 5, 6)]
[nan, nan, 8.6603]
>>> round(live.pvalue, 4)
0.0131
"""

from rollstat._changes.live.monitor import Change, Monitor
from rollstat._hypotheses.adf import ADF
from rollstat._hypotheses.engle_granger import EngleGranger
from rollstat._hypotheses.factor_regression import FactorRegression
from rollstat._hypotheses.jarque_bera import JarqueBera
from rollstat._hypotheses.ks_test import KSTest
from rollstat._hypotheses.ljung_box import LjungBox
from rollstat._hypotheses.mann_kendall import MannKendall
from rollstat._hypotheses.mann_whitney import MannWhitney
from rollstat._hypotheses.overlap_ttest import OverlapTTest
from rollstat._hypotheses.pearson import Pearson
from rollstat._hypotheses.predictive_regression import PredictiveRegression
from rollstat._hypotheses.regression import Regression
from rollstat._hypotheses.runs_test import RunsTest
from rollstat._hypotheses.sharpe_test import SharpeTest
from rollstat._hypotheses.shift_test import ShiftTest
from rollstat._hypotheses.sign_test import SignTest
from rollstat._hypotheses.spearman import Spearman
from rollstat._hypotheses.ttest import TTest
from rollstat._hypotheses.variance_ratio import VarianceRatio
from rollstat._hypotheses.welch import Welch
from rollstat._hypotheses.wilcoxon import Wilcoxon
from rollstat._hypotheses.ztest import ZTest
from rollstat._restoring import restore
from rollstat._streams.keyed import Keyed
from rollstat._streams.streams import Panel, Stream

__all__ = [
    "ADF",
    "Change",
    "EngleGranger",
    "FactorRegression",
    "JarqueBera",
    "KSTest",
    "Keyed",
    "LjungBox",
    "MannKendall",
    "MannWhitney",
    "Monitor",
    "OverlapTTest",
    "Panel",
    "Pearson",
    "PredictiveRegression",
    "Regression",
    "RunsTest",
    "SharpeTest",
    "ShiftTest",
    "SignTest",
    "Spearman",
    "Stream",
    "TTest",
    "VarianceRatio",
    "Welch",
    "Wilcoxon",
    "ZTest",
    "restore",
]
