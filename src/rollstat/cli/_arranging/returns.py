"""From levels to returns."""

import re

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._tables.grouping.arrangement import Arrangement, arrange
from rollstat.cli._messages import InputError, Report, flag
from rollstat.cli._reading.sheet import Column
from rollstat.cli._settings import ReadOptions

KINDS = {"simple": "simple returns", "log": "log returns", "diff": "differences"}
RISK_FREE = re.compile(r"(?i)r_?f|r[a-z]*[\W_]?free.*|t-?bills?")


def _roughness(values: Floats) -> float:
    """The mean squared step over the variance: about 2 for noise, and near 0 for levels."""
    with np.errstate(all="ignore"):
        return float(np.mean(np.diff(values) ** 2) / values.var()) if len(values) > 4 else np.nan


def look_like(values: Floats) -> bool:
    """Whether they are returns: of both signs, and with little memory."""
    values = values[np.isfinite(values)]
    return _roughness(values) > 0.8 and bool((values < 0).mean() > 0.05 < (values > 0).mean())


def look_like_prices(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return _roughness(values) < 0.3 and bool(values.min() > 0)


def of_factor(
    values: Floats, rows: Arrangement | None, name: str, options: ReadOptions, report: Report
) -> Floats:
    """Convert factors as --returns asks, unless they are returns or a rate already. One series
    needs no `rows`."""
    if not options.returns:
        return values
    is_rate = RISK_FREE.fullmatch(name) or name.casefold() == (options.risk_free or "").casefold()
    if is_rate or look_like(values):
        report.note(f"the factor {name!r} holds returns already, so --returns leaves it as it is")
        return values
    try:
        return of(values, rows or arrange(len(values), [], []), options.returns, Column(name, None))
    except InputError as error:
        raise ValueError(f"--factors: {name!r}: {error}") from error


def of(levels: Floats, rows: Arrangement, kind: str, column: Column) -> Floats:
    """Each from the last level before it, so a holiday costs one return and not two."""
    gaps = np.isnan(levels)
    places = np.flatnonzero(~gaps) if gaps.any() else None
    present = levels if places is None else levels[places]
    bad = np.isinf(present) | (present <= 0 if kind != "diff" else False)
    if bad.any():
        at = np.argmax(bad) if places is None else places[np.argmax(bad)]
        code = repr(float(levels[at])).removesuffix(".0")
        advice = f"if it marks a gap give {flag('--missing', code)}"
        if len(np.unique(present[bad])) > 1:
            advice = "for levels of either sign give --returns diff, and for returns leave it out"
        needed = "finite levels" if kind == "diff" else "positive prices"
        message = f"--returns needs {needed}; got {levels[at]:g}; {advice}"
        raise column.error(rows.rows(np.array([at]))[0], message)

    changes = np.full(len(present) + 1, np.nan)  # the last is spare, for a series with no value
    later = changes[1:-1]
    with np.errstate(all="ignore"):
        np.subtract(present[1:], present[:-1], out=later)
        if kind == "simple":
            later /= present[:-1]
        if kind == "log":  # from the lower price, so that a move and its reverse tie in size
            sizes = np.log1p(np.abs(later) / np.minimum(present[1:], present[:-1]))
            np.copysign(sizes, later, out=later)
    changes[rows.bounds if places is None else np.searchsorted(places, rows.bounds)] = np.nan
    if places is None:
        return changes[:-1]
    returns = np.full(len(levels), np.nan)
    returns[places] = changes[:-1]
    return returns
