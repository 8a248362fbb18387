"""Hypothesis tests over whole samples, rolling windows and live streams."""

import importlib
from typing import TYPE_CHECKING

from rollstat import normal, rolling
from rollstat._basics.config import __version__, get_config, get_include, show_config
from rollstat._results.result import Result, RollingResult
from rollstat.sample import (
    adf,
    engle_granger,
    factor_regression,
    jarque_bera,
    ks_test,
    ljung_box,
    mann_kendall,
    mann_whitney,
    overlap_ttest,
    pearson,
    predictive_regression,
    regression,
    runs_test,
    sharpe_test,
    shift_test,
    sign_test,
    spearman,
    ttest,
    variance_ratio,
    welch,
    wilcoxon,
    ztest,
)

if TYPE_CHECKING:
    from rollstat import kanji, plot, stream, ztests
    from rollstat.alarms import alarm_level
    from rollstat.monitoring import changes
    from rollstat.screening import adjust, scan

__all__ = [
    "Result",
    "RollingResult",
    "__version__",
    "adf",
    "adjust",
    "alarm_level",
    "changes",
    "engle_granger",
    "factor_regression",
    "get_config",
    "get_include",
    "jarque_bera",
    "kanji",
    "ks_test",
    "ljung_box",
    "mann_kendall",
    "mann_whitney",
    "normal",
    "overlap_ttest",
    "pearson",
    "plot",
    "predictive_regression",
    "regression",
    "rolling",
    "runs_test",
    "scan",
    "sharpe_test",
    "shift_test",
    "show_config",
    "sign_test",
    "spearman",
    "stream",
    "ttest",
    "variance_ratio",
    "welch",
    "wilcoxon",
    "ztest",
    "ztests",
]

# These load on first use, which keeps `import rollstat` quick.
_LAZY_MODULES = ("kanji", "plot", "stream", "ztests")
_LAZY_FUNCTIONS = {
    "adjust": "screening",
    "scan": "screening",
    "alarm_level": "alarms",
    "changes": "monitoring",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _LAZY_MODULES:
            return importlib.import_module(f"rollstat.{name}")
        if name in _LAZY_FUNCTIONS:
            return getattr(importlib.import_module(f"rollstat.{_LAZY_FUNCTIONS[name]}"), name)
        raise AttributeError(f"module 'rollstat' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
