"""The last stage of a scan: from figures to a table of the caller's kind."""

from typing import Any

import numpy as np

from rollstat._basics.arrays import Counts, Floats
from rollstat._screening import adjusting
from rollstat._screening.request import TIMES, ScanOptions
from rollstat._tables.forms import Form


def columns_of(
    asked: ScanOptions, found: Floats, form: Form, starts: Counts, labels: dict[str, Counts]
) -> dict[str, Any]:
    tests = list(asked.plans)
    labels = {name: np.repeat(series, len(tests)) for name, series in labels.items()}
    columns = {name: form.series_column(series) for name, series in labels.items()}
    columns["test"] = form.text_column(tests, np.tile(np.arange(len(tests)), found.shape[1]))
    for name, figure in zip(asked.figures, found, strict=True):
        columns[name] = figure.ravel().astype(
            np.int64 if name in ("n", *TIMES) else float, copy=False
        )
        if name in TIMES:
            start = starts[labels["series"]] if len(starts) > 1 else starts
            positions = np.where(columns[name] < 0, -1, columns[name] + start)
            columns[name] = form.time_column(labels["series"], positions)
    return columns


def conclude(
    asked: ScanOptions, columns: dict[str, Any], form: Form, adjust: str | None, alpha: float
) -> Any:
    """Adjusting needs the whole universe, so it waits for every part's columns."""
    pvalues = columns["pvalue"].reshape(-1, len(asked.plans))
    adjusted = pvalues.copy() if adjust is None else adjusting.adjust_rows(pvalues.T, adjust).T
    # Derived details come last, so that a new one moves no other column.
    plans = asked.plans.values()
    first = [name for plan in plans for name in plan.details if name not in plan.derived]
    names = dict.fromkeys([*first, *TIMES, *asked.figures[3:]] * asked.details)
    details = {name: columns.pop(name) for name in names}
    verdicts = {"pvalue_adjusted": adjusted.ravel(), "reject": adjusted.ravel() <= alpha}
    return form.new_table(columns | verdicts | details)
