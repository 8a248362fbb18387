"""A result for a person to read: in sentences, or as a small table in a notebook."""

import html
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.checks import counted, digits_apart, printable
from rollstat._plans.wording import Wording
from rollstat._results.fields import Fields

_MOST_SERIES, _WIDTH, _MARGIN = 10, 88, 13
_MANY_LOOKS = (
    "Looking again at every step finds false alarms, unless the level is from alarm_level."
)


class Summary(str):
    """Text that shows as it reads, at a prompt and in a notebook."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def in_words(result: Fields, alpha: float, is_live: bool) -> Summary:
    outcome, wording = result._outcome, _wording(result)
    is_rolling, pvalues = result._window is not None, outcome.pvalue()
    if is_rolling or len(pvalues) != 1:
        extent = counted(len(pvalues), "window" if is_rolling else "series")
        verdict = _tally(pvalues, alpha, is_rolling)
    else:
        extent = counted(int(outcome.n()[0]), "value")
        verdict = _verdict(outcome.statistic[0], pvalues[0], alpha)
        if np.isnan(pvalues[0]):
            verdict += outcome.plan.inputs.why_undefined()
    if is_live and outcome.plan.inputs.subtracts:
        verdict += " Where a tick has a y, the value tested is x - y."
    parts = [
        ("Null", wording.null),
        ("Alternative", wording.alternative),
        *(() if is_rolling else _estimates(result, wording.estimates, alpha)),
        ("Verdict", f"{verdict} {_MANY_LOOKS}" if is_live or is_rolling else verdict),
        ("Assumptions", wording.assumptions),
    ]
    lines = [
        textwrap.fill(text, _WIDTH, initial_indent=label.ljust(_MARGIN),
                      subsequent_indent=" " * _MARGIN, break_on_hyphens=False)
        for label, text in parts
    ]  # fmt: skip
    return Summary("\n".join([f"{wording.title}, on {extent}", *lines]))


def _wording(result: Fields) -> Wording:
    wording: Wording = result._outcome.plan.in_words()
    return wording.of_differences() if result._outcome.is_paired else wording


def _confidence(alpha: float) -> str:
    return f"{100 - float(f'{100 * alpha:.3g}'):.15g}%"


def _verdict(statistic: float, pvalue: float, alpha: float) -> str:
    if np.isnan(pvalue):
        return "There is none: the values are too few, all alike, infinite, or some are missing."
    figures = (
        f"at {100 * alpha:.3g}%: the p-value is {pvalue:.3g}, from a statistic of {statistic:.4g}."
    )
    if pvalue <= alpha:
        return f"The null is rejected {figures}"
    return f"The null is not rejected {figures} That does not show that it is true."


def _tally(pvalues: Floats, alpha: float, is_rolling: bool) -> str:
    tested, rejected = int((~np.isnan(pvalues)).sum()), int((pvalues <= alpha).sum())
    text = f"The null is rejected at {100 * alpha:.3g}% in {rejected:,} of {tested:,} tested."
    chance = f" Chance alone would give about {alpha * tested:.2g}; adjust or scan allows for that."
    return text if is_rolling else text + chance


def _figure(value: float, digits: int = 4) -> str:
    """A count or a level of many digits keeps them all."""
    is_long = 10**digits - 0.5 <= abs(value) < 1e15
    return f"{value:.0f}" if is_long else f"{value:.{digits}g}"


def _estimates(result: Fields, subjects: dict[str, str], alpha: float) -> Iterator[tuple[str, str]]:
    """The estimates of one series, or of those with the least p-values."""
    outcome, interval = result._outcome, result._outcome.plan.interval
    details = {
        name: outcome.detail(name) if result._details else outcome.details[0] for name in subjects
    }
    limits = interval(outcome, alpha) if interval else None
    pvalues, names = outcome.pvalue(), result._form.names()
    chosen = np.argsort(pvalues, kind="stable")[: min(_MOST_SERIES, (~np.isnan(pvalues)).sum())]
    for place, k in enumerate(chosen.tolist()):
        values = [details[name][k] for name in subjects]
        ends = [] if limits is None else [limits[0][k], limits[1][k]]
        digits = digits_apart(4, *values[:1], *ends)
        figures = [_figure(value, digits) for value in (*values, *ends)]
        clauses = [
            f"{what} is {figure}" for what, figure in zip(subjects.values(), figures, strict=False)
        ]
        if ends:
            clauses[0] += (
                f", with a {_confidence(alpha)} interval from {figures[-2]} to {figures[-1]}"
            )
        if len(pvalues) > 1:
            clauses.insert(0, f"{printable(str(names[k]))}: p = {pvalues[k]:.3g}")
        if clauses:
            label = "Estimate" if len(pvalues) == 1 else "" if place else "Strongest"
            yield label, ". ".join(clauses) + "."


def _shown_places(result: Fields) -> tuple[Counts, Counts]:
    """The first few series, and in a flat result the place of each, or of its latest window."""
    if result._window is None:
        series = np.arange(min(len(result._outcome.statistic), _MOST_SERIES))
        return series, series
    bounds = result._form.series_bounds()[: _MOST_SERIES + 1]
    series = np.flatnonzero(np.diff(bounds))
    return series, bounds[series + 1] - 1


def as_html(result: Fields, fields: dict[str, NDArray[Any]]) -> str:
    names = result._form.names()
    caption = _wording(result).title
    caption += "" if result._window is None else f", the latest window of {result._window}"
    caption += f", {_MOST_SERIES} of {len(names):,} series" if len(names) > _MOST_SERIES else ""
    rows = [
        "<th></th>" * (len(names) > 1)
        + "".join(f"<th>{html.escape(printable(field))}</th>" for field in fields)
    ]
    for k, place in zip(*_shown_places(result), strict=True):
        label = f"<th>{html.escape(printable(str(names[int(k)])))}</th>" * (len(names) > 1)
        cells = (
            f"{field[place]:,}" if key == "n" else _figure(field[place])
            for key, field in fields.items()
        )
        rows.append(label + "".join(f"<td>{cell}</td>" for cell in cells))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><caption>{html.escape(caption)}</caption>{body}</table>"
