"""Tests that follow a live series, one tick at a time.

>>> live = rs.stream.TTest(window=3)
>>> [round(live.update(x), 4) for x in (4, 5, 6)]
[nan, nan, 8.6603]
>>> round(live.pvalue, 4)
0.0131
"""

from rollstat._streams.classes import (
    ADF,
    EngleGranger,
    JarqueBera,
    KSTest,
    LjungBox,
    MannWhitney,
    OverlapTTest,
    Pearson,
    Regression,
    RunsTest,
    SharpeTest,
    SignTest,
    Spearman,
    TTest,
    VarianceRatio,
    Welch,
    Wilcoxon,
    ZTest,
)
from rollstat._streams.panel import Panel
from rollstat._streams.restoring import CLASSES as _CLASSES
from rollstat._streams.restoring import restore
from rollstat._streams.stream import Stream

__all__ = [
    "ADF",
    "EngleGranger",
    "JarqueBera",
    "KSTest",
    "LjungBox",
    "MannWhitney",
    "OverlapTTest",
    "Panel",
    "Pearson",
    "Regression",
    "RunsTest",
    "SharpeTest",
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

_CLASSES.update({name: globals()[name] for name in __all__})
