"""Hypothesis tests over whole samples, rolling windows and live streams."""

from rollstat import rolling
from rollstat._config import __version__, get_config, show_config
from rollstat._result import Result
from rollstat.sample import (
    jarque_bera,
    overlap_ttest,
    pearson,
    runs_test,
    sign_test,
    spearman,
    ttest,
    wilcoxon,
    ztest,
)

__all__ = [
    "Result",
    "__version__",
    "get_config",
    "jarque_bera",
    "overlap_ttest",
    "pearson",
    "rolling",
    "runs_test",
    "show_config",
    "sign_test",
    "spearman",
    "ttest",
    "wilcoxon",
    "ztest",
]
