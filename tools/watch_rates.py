"""False alarms and power of `changes` with a window, on labelled metrics and simulated noise."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import history_rates
import numpy as np
import pandas as pd
import real_metrics
from real_metrics import BEFORE, HORIZON, PATIENCE, PLANTED_AT, Floats, Table

AT = BEFORE + PLANTED_AT
ROW = np.arange(BEFORE + HORIZON)
# From quiet rows and their reference's deviation, to rows with a change at AT.
Planter = Callable[[Floats, float], Floats]
Sets = dict[str, list[list[Floats]]]  # the horizons of each series, with the rows before them


def step(size: float, earlier: Any = 0) -> Planter:
    return lambda rows, deviation: rows + deviation * (size * (ROW >= AT) + earlier)


def tripled_noise(rows: Floats, _: float) -> Floats:
    level = pd.Series(rows).rolling(11, 1, center=True).median().to_numpy()
    return np.where(ROW >= AT, level + 3 * (rows - level), rows)


# The kind watched, what happens, and the rows within which it must be noticed.
CASES: dict[str, tuple[str, Planter | None, int]] = {
    "false alarms": ("level", None, 0),
    "a step of 1": ("level", step(1), PATIENCE),
    "a step of 3": ("level", step(3), PATIENCE),
    "a step of 10, within 10 rows": ("level", step(10), 10),
    "3, 250 rows after a spike of 1,000": ("level", step(3, 1000 * (ROW == AT - 250)), PATIENCE),
    "3, after 60 rows raised by 10": (
        "level", step(3, 10 * ((ROW >= AT - 310) & (ROW < AT - 250))), PATIENCE
    ),
    "3, after a lasting step of 10": ("level", step(3, 10 * (ROW >= AT - 250)), PATIENCE),
    "spread: false alarms": ("spread", None, 0),
    "spread: tripled noise": ("spread", tripled_noise, PATIENCE),
    "spread: a stuck value": ("spread", lambda x, _: np.where(ROW >= AT, x[AT], x), PATIENCE),
    "missing: false alarms": ("missing", None, 0),
    "missing: silence": ("missing", lambda x, _: np.where(ROW >= AT, np.nan, x), PATIENCE),
}  # fmt: skip
BUDGETS: list[dict[str, Any]] = [
    {"alpha": alpha} | ({"min_shift": share} if share else {})
    for alpha, share in [(0.05, 0), (0.005, 0), (0.0005, 0), (1e-6, 0), (0.05, "50%"),
                         (0.05, "200%"), (0.0005, "200%")]
]  # fmt: skip


def real_sets(folder: Path) -> Sets:
    return {
        name: [
            horizons
            for own in series
            if (horizons := [*map(np.concatenate, real_metrics.quiet_stretches(*own))])
        ]
        for name, series in real_metrics.labelled_sets(folder).items()
    }


def outcome(series: list[list[Floats]], case: str, counts: bool = False, **options: Any) -> float:
    """The mean over the series of the share of horizons with an alarm, or of their number."""
    kind, plant, patience = CASES[case]
    first, stop = (AT, AT + patience) if plant else (BEFORE, len(ROW))
    means = []
    for horizons in series:
        found = []
        for rows in horizons:
            if (deviation := float(np.nanstd(rows[:BEFORE]))) or not plant:
                changed = plant(rows, deviation) if plant else rows
                noticed = real_metrics.noticed(changed, watch=kind, **options)
                count = np.count_nonzero((noticed >= first) & (noticed < stop))
                found.append(count if counts else count > 0)
        means += [np.mean(found)] if found else []
    return float(np.mean(means))


def incidents_noticed(folder: Path) -> list[str]:
    """For each set: of the labelled runs of a window or more, after the first reference."""
    shares = []
    for series in real_metrics.labelled_sets(folder).values():
        hits = []
        for values, is_labelled in series:
            noticed = real_metrics.noticed(values) if len(values) > BEFORE else np.empty(0)
            runs = np.flatnonzero(np.diff(is_labelled, prepend=False, append=False)).reshape(-1, 2)
            hits += [
                ((noticed >= start) & (noticed < stop)).any()
                for start, stop in runs
                if start >= BEFORE and stop - start >= real_metrics.WINDOW
            ]
        shares.append(f"{100 * np.mean(hits):.0f} of {len(hits)}".replace(" of", "% of"))
    return shares


def tables(folder: Path, rng: np.random.Generator, trials: int) -> tuple[Table, Table]:
    """The rates at the defaults, and what stricter options buy."""
    real = real_sets(folder)
    sets = real | {
        name: [[100 + history_rates.NOISES[name](rng, len(ROW)) for _ in range(trials)]]
        for name in ("white", "AR(0.9)", "lognormal", "GARCH")
    }
    rates = [
        [case, *history_rates.cells(100 * outcome(series, case) for series in sets.values())]
        for case in CASES
    ]
    rates.append(
        ["labelled incidents", *incidents_noticed(folder), *[""] * (len(sets) - len(real))]
    )
    both = [series for own in real.values() for series in own]
    budgets = [
        [
            ", ".join(f"`{name}={value!r}`" for name, value in options.items()).replace("'", '"'),
            f"{1000 * outcome(both, 'false alarms', True, **options):.0f}",
            *history_rates.cells(
                100 * outcome(both, case, **options)
                for case in ("a step of 3", "a step of 10, within 10 rows")
            ),
        ]
        for options in BUDGETS
    ]
    header = ["options", "false pages", "a step of 3", "a step of 10, within 10 rows"]
    return (["case", *sets], rates), (header, budgets)
