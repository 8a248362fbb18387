"""Spots numbers that stand for no value, such as -99.99."""

import re

import numpy as np

from rollstat._basics.arrays import Floats
from rollstat.cli._messages import Report, flag, some

_CODE = re.compile(r"-99+(\.9+)?|999+(\.9+)?|-9\.9+e\+\d+|-?[\d.]+e\+(3\d|\d{3})")


def note(names: list[str], columns: list[Floats], report: Report) -> None:
    """A run of nines, further from the other values than those are from each other."""
    found: dict[str, list[str]] = {}
    for name, values in zip(names, columns, strict=True):
        for extreme in (np.fmin, np.fmax):
            rest, codes = values, []
            while len(rest) and _CODE.fullmatch(code := f"{(end := extreme.reduce(rest)):.7g}"):
                rest = rest[rest != end]
                codes.append((code if float(code) == end else repr(float(end)), end))
            if not codes or np.isnan(rest).all():
                continue
            low, high = np.nanquantile(rest, [0.001, 0.999])
            for code, end in codes:
                if max(low - end, end - high) > high - low or end < 0 <= low:
                    found.setdefault(code, []).append(name)
    for code, where in found.items():
        report.note(
            f"{code} in {some(where)} looks like a code for no value, but is tested as data; if it "
            f"is one, give {flag('--missing', code)}"
        )
