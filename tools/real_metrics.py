"""False alarms and power on labelled server metrics, for `shift_test` and its peers."""

import contextlib
import json
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import rollstat as rs

Floats = NDArray[np.float64]
Table = tuple[list[str], list[list[str]]]
# From the quiet rows before a horizon, to a function that gives the rows of its alarms.
Detector = Callable[[Floats], Callable[[Floats], Any]]

WINDOW, REFERENCE, HORIZON = 30, 2100, 365
BEFORE = REFERENCE + WINDOW - 1
PLANTED_AT, DEVIATIONS, PATIENCE = 100, 3, 60
SHARED_HORIZONS = 2  # of each series, for the peers, which are slow


def labelled_sets(folder: Path) -> dict[str, list[tuple[Floats, Any]]]:
    """The values of each series, and which of them are labelled as anomalies."""
    windows = json.loads((folder / "NAB/labels/combined_windows.json").read_text("utf-8"))
    found: dict[str, list[tuple[Floats, Any]]] = {"NAB": [], "cloud": []}
    for path in sorted(folder.glob("NAB/data/real*/*.csv")):
        table = pd.read_csv(path, parse_dates=["timestamp"])
        is_labelled = np.zeros(len(table), bool)
        for start, end in windows[f"{path.parent.name}/{path.name}"]:
            is_labelled |= table["timestamp"].between(start, end).to_numpy()
        found["NAB"].append((table["value"].to_numpy(float), is_labelled))
    for path in sorted(folder.glob("cloud-monitoring-dataset/data/*/*.csv")):
        table = pd.read_csv(path)
        found["cloud"].append((table["Value"].to_numpy(float), table["Label"].to_numpy() != 0))
    return found


def quiet_stretches(
    values: Floats, is_labelled: Any, before: int = BEFORE, length: int = HORIZON
) -> Iterator[tuple[Floats, Floats]]:
    """The rows before each stretch, and the stretch. No two overlap, and no row has a label."""
    start = before
    while start + length <= len(values):
        labels = np.flatnonzero(is_labelled[start - before : start + length])
        if len(labels):
            start += labels[-1] + 1
        else:
            yield values[start - before : start], values[start : start + length]
            start += length


def by_test(name: str, reference: int, alpha: float = 0.05, resample: bool = False) -> Detector:
    def detector(before: Floats) -> Callable[[Floats], Any]:
        lengths = {"window": WINDOW, "reference": reference}
        history = before if resample else None
        try:
            level = rs.alarm_level(name, horizon=HORIZON, alpha=alpha, history=history, **lengths)
        except ValueError:  # the history gives no level, and so nothing is watched
            return lambda _: []

        def alarms(rows: Floats) -> Any:
            result = getattr(rs.rolling, name)(np.r_[before, rows], min_periods=15, **lengths)
            return np.flatnonzero(result.pvalue[-HORIZON:] <= level)

        return alarms

    return detector


def noticed(values: Floats, **options: Any) -> Any:
    """The rows of the alarms of `changes`."""
    with warnings.catch_warnings(action="ignore"):  # of series that end in a gap
        found = rs.changes(values, window=WINDOW, reference=REFERENCE, horizon=HORIZON, **options)
    return found["noticed"]


def by_changes(before: Floats) -> Callable[[Floats], Any]:
    return lambda rows: (found := noticed(np.r_[before, rows]) - len(before))[found >= 0]


def by_skchange(before: Floats) -> Callable[[Floats], Any]:
    from skchange.detectors import MovingWindow
    from skchange.tuning import BlockBootstrapSampler, CalibratedDetectorFWER

    centre, unit = np.nanmean(before), np.nanstd(before) or 1

    def column(rows: Floats) -> Floats:
        return np.nan_to_num((rows - centre) / unit)[:, np.newaxis]

    detector = MovingWindow(bandwidth=WINDOW).fit(column(before))
    with contextlib.suppress(ValueError):  # a nearly constant past gives no penalty
        sampler = BlockBootstrapSampler(block_length=3 * WINDOW)
        detector = CalibratedDetectorFWER(
            detector, target_n_samples=HORIZON, sampler=sampler, n_simulations=399, random_state=0
        ).fit(column(before))
    return lambda rows: detector.predict(column(rows))


def by_adwin(before: Floats) -> Callable[[Floats], Any]:
    from river.drift import ADWIN

    centre, unit = np.nanmean(before), np.nanstd(before) or 1

    def alarms(rows: Floats) -> Any:
        detector, found = ADWIN(), []
        for row, value in enumerate((np.r_[before, rows] - centre) / unit, -len(before)):
            if not np.isnan(value):
                detector.update(value)
                found += [row] * (detector.drift_detected and row >= 0)
        return found

    return alarms


def by_otava(before: Floats) -> Callable[[Floats], Any]:
    from otava.analysis import compute_change_points

    def alarms(rows: Floats) -> Any:
        filled = np.where(np.isnan(rows), np.nanmean(before), rows)
        return [change.index for change in compute_change_points(filled.tolist())[0]]

    return alarms


def rates(detector: Detector, series: list[list[tuple[Floats, Floats]]], early: int) -> list[str]:
    """Means over the series. A method that dates its changes may put one `early` by some rows."""
    found = []
    for horizons in series:
        outcomes = []
        for before, rows in horizons:
            alarms = detector(before)
            step = DEVIATIONS * np.nanstd(before) * (np.arange(HORIZON) >= PLANTED_AT)
            delays = np.asarray(alarms(rows + step)) - PLANTED_AT
            is_noticed = any((delays >= -early) & (delays < PATIENCE)) if step.any() else np.nan
            outcomes.append((len(alarms(rows)) > 0, is_noticed))
        found.append(pd.DataFrame(outcomes, dtype=float).mean())
    return [
        f"{100 * own:.0f}" if own > 0.02 else f"{100 * own:.1f}"
        for own in pd.DataFrame(found).mean()
    ]


def tables(folder: Path) -> tuple[dict[str, tuple[int, int]], Table, Table]:
    """The series and horizons of each set; ours on all of them; and the peers on a few."""
    sets = {
        name: [found for own in series if (found := list(quiet_stretches(*own)))]
        for name, series in labelled_sets(folder).items()
    }
    few = {
        name: [own[:: -(-len(own) // SHARED_HORIZONS)] for own in series]
        for name, series in sets.items()
    }
    shift = partial(by_test, "shift_test")
    ours = {
        "a reference of 70 windows": shift(REFERENCE),
        "20 windows": shift(20 * WINDOW),
        "6 windows": shift(6 * WINDOW),
        "70 windows, `alpha=0.005`": shift(REFERENCE, 0.005),
        "70 windows, `alpha=0.0005`": shift(REFERENCE, 0.0005),
        "`welch` instead, 10 windows": by_test("welch", 10 * WINDOW),
    }
    peers = {
        "`changes`": by_changes,
        "`shift_test`": shift(REFERENCE),
        "`welch`": by_test("welch", 10 * WINDOW),
        "`welch` with `history`": by_test("welch", 10 * WINDOW, resample=True),
        "skchange": by_skchange,
        "ADWIN": by_adwin,
        "Otava": by_otava,
    }
    columns = [f"{name}, {what}" for name in sets for what in ("false alarms", "steps noticed")]

    def rows(detectors: dict[str, Detector], data: dict[str, Any]) -> list[list[str]]:
        return [
            [label, *(cell for series in data.values()
                      for cell in rates(own, series, 15 * (own in (by_skchange, by_otava))))]
            for label, own in detectors.items()
        ]  # fmt: skip

    sizes = {name: (len(series), sum(map(len, series))) for name, series in sets.items()}
    return (
        sizes,
        (["setting", *columns], rows(ours, sets)),
        (["method", *columns], rows(peers, few)),
    )
