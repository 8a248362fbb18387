"""Says when the data plainly breaks what the chosen tests assume, and which test would hold."""

import numpy as np

import rollstat as rs
from rollstat._basics.arrays import Floats
from rollstat._plans.catalogue import TESTS
from rollstat.cli._arranging.datasets import Dataset
from rollstat.cli._messages import Report, some
from rollstat.cli._settings import Command

_MOST_SERIES, _MOST_ROWS = 200, 2000
_PLAIN = 1e-4  # the chance of a note on independent values
_OF_MEANS = {"ttest", "sharpe_test"}  # which changing volatility does not mislead


def _are_dependent(values: Floats, transform: str) -> Floats:
    """Whether each column's values, or their sizes, follow the ones before. Ranks are compared, so
    that no outlier decides it."""
    if transform == "sizes":
        values = abs(
            values
            - [
                np.median(series[~np.isnan(series)] if (series == series).any() else 0)
                for series in values.T
            ]
        )
    found = rs.spearman(values[1:], values[:-1], alternative="greater", nan_policy="omit")
    return np.asarray((found.pvalue < _PLAIN / values.shape[1]) & (found.correlation > 0.1))


def note(data: Dataset, command: Command, report: Report) -> None:
    tests = command.tests
    classical = [name for name in tests if not tests[name].get("robust", name == "variance_ratio")]
    classical = [name for name in classical if "lookahead" in TESTS[name].defaults]
    compared = [name for name in tests if TESTS[name].inputs.compares and name != "shift_test"]
    if not (classical or compared):
        return
    every = data.series()
    chosen = range(0, len(every), -(-len(every) // _MOST_SERIES))
    values = np.full((min(max(map(len, every)), _MOST_ROWS), len(chosen)), np.nan)
    for column, series in zip(values.T, chosen, strict=True):
        recent = every[series][-_MOST_ROWS:]
        column[: len(recent)] = np.where(np.isfinite(recent), recent, np.nan)
    faults = [
        (
            "values",
            "are autocorrelated",
            [name for name in classical if name != "ljung_box"] + compared,
        ),
        ("sizes", "change in volatility", [name for name in classical if name not in _OF_MEANS]),
    ]
    for transform, fault, misled in faults:
        with np.errstate(all="ignore"):
            found = np.flatnonzero(_are_dependent(values, transform) if misled else [])
        if len(found):
            remedy = "use shift_test" if misled[0] in compared else "give --robust"
            report.note(
                f"the values of {some(data.names[chosen[k]] for k in found)} {fault}, so "
                f"{misled[0]} may reject too often; {remedy}"
            )
            return
