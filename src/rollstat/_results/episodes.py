"""Stretches of rejected windows."""

from typing import Any

import numpy as np

from rollstat._basics.arrays import Counts, Floats
from rollstat._tables.forms import Form


def table(form: Form, places: Counts, statistic: Floats, pvalue: Floats, gap: int) -> Any:
    """Episodes from the rejected windows alone, whose `places` in a flat result ascend."""
    bounds = form.series_bounds()
    series = np.searchsorted(bounds, places, "right") - 1
    positions = places - bounds[series]
    opens = np.ones(len(places), bool)
    opens[1:] = (np.diff(places) > min(gap, 2**62) + 1) | (np.diff(series) > 0)
    firsts, episode = np.flatnonzero(opens), np.cumsum(opens) - 1
    lasts = np.append(firsts, len(places))[1:] - 1

    # P-values can tie, at zero above all, and then the largest statistic is the peak.
    is_least = pvalue == np.minimum.reduceat(pvalue, firsts)[episode]
    size = np.where(is_least, np.abs(statistic), -1)
    best = np.flatnonzero(size == np.maximum.reduceat(size, firsts)[episode])
    peaks = best[np.searchsorted(best, firsts)]

    series = series[firsts]
    columns = {"series": form.series_column(series)}
    for name, rows in (("start", firsts), ("end", lasts), ("peak", peaks)):
        columns[name] = form.time_column(series, positions[rows])
    return form.new_table(columns | {"statistic": statistic[peaks], "pvalue": pvalue[peaks]}, True)
