"""Spots numbers that stand for no value, such as -99.99 or a -200 that keeps coming back."""

import re

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat._tables.grouping.arrangement import Arrangement
from rollstat.cli._messages import Report, flag, some

_NINES = re.compile(r"-99+(\.9+)?|999+(\.9+)?|-9\.9+e\+\d+|-?[\d.]+e\+(3\d|\d{3})")
_MOST_CODES = 4  # at each end
_FEWEST_OTHERS = 4  # distinct ones, or the recurring value is just one of a few levels
_MOST_JUDGED = 5000


def _is_apart(code: float, others: Floats, is_nines: bool) -> bool:
    """Further from the others than they are from each other, or the only one below zero."""
    others = others[~np.isnan(others)]
    others = others[:: len(others) // _MOST_JUDGED + 1]
    steps = np.diff(np.unique(others))
    if not len(others) or (not is_nines and len(steps) + 1 < _FEWEST_OTHERS):
        return False
    low, high = np.quantile(others, [0.001, 0.999])
    if code < 0 <= low and (is_nines or low - code > 10 * np.median(steps)):
        return True
    return bool(max(low - code, code - high) > high - low)


def _codes_in(values: Floats) -> list[str]:
    """The values at either end that recur or are a run of nines, and that stand apart."""
    found = []
    for extreme in (np.fmin, np.fmax):
        rest, ends = values, list[str]()
        while len(rest) and len(ends) < _MOST_CODES:
            end = float(extreme.reduce(rest))
            text, is_other = f"{end:.7g}", rest != end
            is_nines = _NINES.fullmatch(text) is not None
            if not np.isfinite(end) or not (is_nines or len(rest) - is_other.sum() > 1):
                break
            rest, ends = rest[is_other], [*ends, text if float(text) == end else repr(end)]
            with np.errstate(all="ignore"):
                if (is_nines or len(ends) == 1) and _is_apart(end, rest, is_nines):
                    found += ends
    return [*dict.fromkeys(found)]


def _is_a_level(code: str, values: Floats, rows: Arrangement) -> bool:
    """Whether it comes only as one unbroken run in a series, as a load test's top step does."""
    places = np.flatnonzero(rows.gather(values) == float(code))
    is_same_series = np.diff(rows.bounds.searchsorted(places, "right")) == 0
    is_unbroken = is_same_series.any() and (np.diff(places)[is_same_series] == 1).all()
    return bool(is_unbroken) and not _NINES.fullmatch(code)


def note(names: list[str], columns: list[Floats], rows: Arrangement, report: Report) -> None:
    found: dict[str, list[str]] = {}
    for name, values in zip(names, columns, strict=True):
        for code in _codes_in(values):
            if not _is_a_level(code, values, rows):
                found.setdefault(code, []).append(name)
    for code, where in [*found.items()][: 2 * _MOST_CODES]:
        report.note(
            f"{code} in {some(where)} looks like a code for no value, but is tested as data; if it "
            f"is one, give {flag('--missing', code)}"
        )
