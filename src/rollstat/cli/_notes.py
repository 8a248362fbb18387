"""What was understood of the data, and what about it or its results might mislead."""

from typing import Any

import numpy as np

from rollstat._basics.arrays import Counts
from rollstat._basics.checks import counted
from rollstat._plans.catalogue import TESTS, Noise
from rollstat.cli import _assumptions
from rollstat.cli._arranging import numeric_times, returns
from rollstat.cli._arranging.datasets import RECENT, Dataset
from rollstat.cli._messages import Report, some
from rollstat.cli._settings import Command

_MOST_JUDGED = 2000
_UNDEFINED = (
    "the values are all alike, too few for the test or its reference, or include an infinity"
)


def summary(data: Dataset, command: Command) -> str:
    parts = [counted(len(data.names), "series"), counted(data.rows, "row")]
    if data.span is not None:
        ends = numeric_times.moments(data.span)
        parts += [f"{ends[0]} to {ends[1]}", f"ordered by {data.order_name}"]
        parts[-1] = parts[-1].replace("''", "the nameless first column")
    else:
        parts.append("in file order")
    return ", ".join([*parts, returns.KINDS.get(command.reading.returns or "", "values as given")])


def on_choices(data: Dataset, command: Command, report: Report) -> None:
    """Notes on tests and options that do not suit the data."""
    for note in command.notes:
        report.note(note)
    if command.name == "changes":
        return
    reference = command.tests.get("shift_test", {}).get("reference")
    if type(reference) is type(command.window) and reference and command.window:
        short_reference(np.ravel(reference)[0] / np.ravel(command.window)[0], report)
    if not _levels(data, command, report):
        _assumptions.note(data, command, report)


def short_reference(windows: float, report: Report) -> None:
    if 3 <= windows < 30:
        report.note(
            f"the reference is only {windows:.3g} windows long, and what it has not seen counts as "
            "a change; on real metrics, false alarms come near their stated rate at about 70 "
            "windows that span a day's cycle"
        )


def _levels(data: Dataset, command: Command, report: Report) -> bool:
    """Levels move little from row to row, beside their spread. For noise that ratio is about 2."""
    of_levels = [name for name in command.tests if TESTS[name].noise is Noise.WALKS]
    if of_levels and command.reading.returns:
        report.note(f"{of_levels[0]} is for levels, and rejects their changes almost always")
    suited = {*of_levels, "shift_test"}
    if command.reading.returns or "overlap_ttest" in command.tests or suited >= {*command.tests}:
        return False
    every = data.series()
    chosen = range(0, len(every), -(-len(every) // _MOST_JUDGED))
    recent = np.full((len(chosen), RECENT), np.nan)
    for row, series in zip(recent, chosen, strict=True):
        values = every[series]
        values = (
            values[-RECENT:] if np.isfinite(values[-1]) else values[np.isfinite(values)][-RECENT:]
        )
        row[: len(values)] = values
    count, lowest = np.isfinite(recent).sum(axis=1), np.fmin.reduce(recent, axis=1)
    with np.errstate(all="ignore"):
        mean = np.nansum(recent, axis=1) / count
        spread = np.nansum((recent - mean[:, np.newaxis]) ** 2, axis=1) / count
        steps = np.diff(recent) ** 2
        ratio = np.nansum(steps, axis=1) / np.isfinite(steps).sum(axis=1) / spread
        is_positive = (lowest > 0) & (mean**2 > 4 * spread) & (count >= 5)
        is_price = is_positive & ((ratio < 1) | (mean**2 > 900 * spread))
        looks = (spread > 0) & (is_price | ((count >= 20) & (ratio < 0.3)))
    if looks.any():
        kind = "log" if all(np.fmin.reduce(values) > 0 for values in data.values) else "diff"
        names = some(data.names[chosen[k]] for k in np.flatnonzero(looks))
        is_compared = any(TESTS[name].inputs.compares for name in command.tests)
        or_else = "; to find shifts in them, use shift_test" * is_compared
        report.note(
            f"the values of {names} look like levels, which these tests reject almost always; to "
            f"test their changes, give --returns {kind}{or_else}"
        )
    return bool(looks.any())


def undefined(
    labels: Any, n: Counts, is_undefined: Any, least: int, what: str, report: Report
) -> None:
    """`labels` gives the series of some results, and `least` is the minimum in force."""
    short = is_undefined & (n < least)
    if short.any():
        counts = n[short]
        usable = counts[counts >= min(max(least / 2, 2), counts.max())]
        advice = f"; to test what there is, give --min-periods {usable.min()}"
        report.note(
            f"{counted(short.sum(), what)} of {some(labels(short))} had fewer than {least} values, "
            f"and so no result{advice if usable.min() > 1 else ''}"
        )
    if (others := is_undefined & ~short).any():
        report.note(
            f"{counted(others.sum(), what)} of {some(labels(others))} had no result: {_UNDEFINED}"
        )
