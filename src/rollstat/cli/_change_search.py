"""The search behind `rollstat changes`, and what the command says of it."""

from statistics import median
from typing import Any

import numpy as np

from rollstat._basics.checks import counted
from rollstat._changes import request
from rollstat._changes import table as change_table
from rollstat._changes.request import SearchOptions
from rollstat._changes.table import Found
from rollstat._changes.watching.search import TOO_SHORT
from rollstat._tables import unpacking
from rollstat._tables.grouping import keywords
from rollstat.cli import _notes
from rollstat.cli._arranging.datasets import Dataset
from rollstat.cli._messages import Report
from rollstat.cli._settings import Command

_LEARNING_WINDOWS = 20  # before the reference shows much of how a real metric moves


def request_of(command: Command) -> SearchOptions:
    names = ("window", "alpha", "horizon", "min_shift", "min_periods", "watch", "workers")
    options = {name: getattr(command, name) for name in names}
    return request.checked(**options, **command.tests["shift_test"])


def search(
    asked: SearchOptions, data: Dataset, table: Any, keys: dict[str, Any], report: Report
) -> tuple[Any, Any]:
    """The changes; and the same with their rows named by any --label."""
    every = {"by": None, "value": None, "order_by": None, "duplicates": "raise"}
    named = keywords.checked(**every | keys)
    source, written = unpacking.unpack(table, None, 0, named, "data"), data.written_times
    clock = None
    if asked.durations:
        clock = unpacking.clock_of(source, table, named, min(asked.durations), None)
    labels = None if written is None else lambda rows: written(rows).to_pylist()

    report.stage("searching", 1)
    found = change_table.find(asked, source, clock, labels, report.reach)
    if _wants_whole_history(asked, found):
        report.note(
            f"the file is too short for --window {asked.window}, so each whole history was "
            "searched, as by --window all"
        )
        asked = asked._replace(window=None)
        found = change_table.find(asked, source, clock, labels, report.reach)
    for complaint in change_table.complaints(asked, [found]):
        report.note(complaint)
    _say_what_to_expect(asked, found, len(data.names), report)

    columns = dict(found.columns)
    if data.labels is not None:
        rows = np.where(found.rows < 0, -1, found.rows % len(data.values[0]))
        columns |= dict(zip(change_table.TIMES, map(data.labels, rows.T), strict=True))
    return source.form.new_table(found.columns, True), source.form.new_table(columns, True)


def _wants_whole_history(asked: SearchOptions, found: Found) -> bool:
    """Unless a flag needs the window."""
    causes = {failure.cause for _, failure in found.failures}
    needs_window = asked.reference or asked.baseline or asked.horizon or asked.min_periods
    is_refused = len(found.failures) == len(found.counts) and causes == {TOO_SHORT}
    return is_refused and not needs_window and asked.kinds == ("level",)


def _say_what_to_expect(
    asked: SearchOptions, found: Found, series_count: int, report: Report
) -> None:
    if not found.horizons:
        return
    expected = (
        f"by chance alone, expect {asked.alpha * found.horizons:.2g} false alarms in "
        f"{counted(series_count, 'series')}"
    )
    if not found.lengths:
        report.note(f"{expected}, or fewer")
        return
    window, reference, _, values = map(median, zip(*found.lengths, strict=True))
    report.note(f"each window is judged by the {reference:,.0f} rows of its reference; {expected}")
    _notes.short_reference(reference / window, report)
    if values < 4 * _LEARNING_WINDOWS * window and not asked.baseline:
        report.note(
            f"much of a series of {values:,.0f} values is only learnt from, and a change there may "
            "be missed; to search all of it, give --window all"
        )
