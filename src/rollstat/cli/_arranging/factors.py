"""Joins factors to the data, and checks here, once, that they agree in spacing, scale and kind."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import durations
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.checks import counted
from rollstat.cli._arranging import numeric_times, returns, side_files
from rollstat.cli._arranging.datasets import Dataset
from rollstat.cli._messages import Report, flag, some
from rollstat.cli._reading import naming
from rollstat.cli._reading.sheet import Column
from rollstat.cli._settings import Command

# The file is a wide table of its own, so these flags are not for it.
_UNSHARED: dict[str, Any] = {"exclude": [], "skip_footer": 0, "transpose": False, "returns": None}
_UNSHARED |= dict.fromkeys(["by", "value", "columns", "against", "order_by", "sheet", "header_row"])
_UNSHARED |= {"names": None}
_SPACINGS = {
    "hourly": 1 / 24,
    "daily": 1,
    "weekly": 7,
    "monthly": 30.4,
    "quarterly": 91,
    "yearly": 365,
}
_LIKE = 1.5  # the greatest ratio of two spacings that are the same


def joined(data: Dataset, command: Command, report: Report) -> Dataset:
    """The data with a value of each factor for each row, and any risk-free rate subtracted."""
    factors = dict(data.factors or {})
    if name := command.factor_file:
        factor_data = side_files.read("factors", name, command, report, **_UNSHARED)
        places = _places(data, factor_data, name, command, report)
        for label, column in zip(factor_data.names, factor_data.values, strict=True):
            converted = returns.of_factor(column, None, label, command.reading, report)
            factors[label] = np.append(converted, np.nan)[places]
    if not factors:
        return data
    factors = {label: (command.factor_scale or 1) * values for label, values in factors.items()}
    risk_free = command.reading.risk_free
    rate = factors.pop(_risk_free(factors, risk_free)) if risk_free else None
    if doubt := _doubt_of_scale(data, factors, command):
        if rate is not None:  # which would then swamp the series, or be lost in them
            raise ValueError(f"{doubt}, and if not, --factor-scale 1")
        report.note(doubt)
    _note_kinds(data, factors, command, report)
    values = data.values if rate is None else [series - rate for series in data.values]
    return data._replace(values=values, factors=factors)


def _risk_free(factors: dict[str, Floats], name: str) -> str:
    columns = [Column(label, None) for label in factors]
    if len(found := naming.matches(columns, name)) != 1:
        raise ValueError(f"--risk-free must name one of the factors {some(factors)}; got {name!r}")
    return found[0].name


def _days_apart(clock: NDArray[Any]) -> float:
    """Usually; NaN where that cannot be told."""
    if clock.dtype.kind != "M" or len(clock) < 3:
        return np.nan
    steps = np.diff(durations.regular(clock)) / np.timedelta64(1, "D")
    return float(np.median(steps[steps > 0])) if steps.any() else np.nan


def _in_words(days: float) -> str:
    named = (name for name, usual in _SPACINGS.items() if 1 / 1.15 < days / usual < 1.15)
    return next(named, f"every {days:.3g} days" if days > 1 else f"every {days * 1440:.3g} minutes")


def _places(
    data: Dataset, factor_data: Dataset, name: str, command: Command, report: Report
) -> Counts:
    """The place of each of the data's rows among the factors', or -1."""
    if not (data.clocks and factor_data.clocks):
        lacking = name if data.clocks else command.reading.source_name
        raise ValueError(f"--factors FILE is matched by time, and {lacking} has none")
    ours, theirs = (numeric_times.moments(each.clocks[0]) for each in (data, factor_data))
    spacing = _days_apart(theirs)
    each = [ours] if data.bounds is None else np.split(ours, data.bounds[1:-1])
    for series, days in zip(data.names, map(_days_apart, each), strict=False):
        if max(days / spacing, spacing / days) > _LIKE:
            raise ValueError(
                f"--factors: {series!r} is {_in_words(days)}, but {name} is {_in_words(spacing)}, "
                "so their values cover different times; give factors of the same spacing"
            )
    # A month matches any one date in it, and a day any one time.
    for unit, days in [("M", 28), ("D", 1)]:
        coarse = [clock.astype(f"M8[{unit}]") for clock in (theirs, *each) if spacing >= days]
        if coarse and ours.dtype.kind == "M" and all(np.diff(clock).all() for clock in coarse):
            are_dates = "M8[M]" not in (ours.dtype, theirs.dtype)
            if unit == "M" and are_dates and not np.isin(ours, theirs).all():
                report.note(f"the dates in {name} were matched with the data's by their month")
            ours, theirs = np.concatenate(coarse[1:]), coarse[0]
            break
    places = np.full(len(ours), -1)
    if (ours.dtype.kind == "M") == (theirs.dtype.kind == "M"):
        nearest = np.maximum(np.searchsorted(theirs, ours, "right") - 1, 0)
        places = np.where(theirs[nearest] == ours, nearest, -1)
    if (is_lacking := places < 0).all():
        raise ValueError(
            f"--factors: no time in {name}, from {theirs[0]} to {theirs[-1]}, is among the data's, "
            f"from {ours.min()} to {ours.max()}"
        )
    if is_lacking.any():
        report.note(
            f"{counted(int(is_lacking.sum()), 'row')} had no factors at the same time in {name}, "
            f"and so no part in the regression; the first is at {ours[is_lacking].min()}"
        )
    return places


def _usual_size(columns: list[Floats]) -> float:
    """The usual size of the series that look like returns; NaN if none does."""
    sample = columns[:: len(columns) // 100 + 1]
    sizes = [
        np.median(abs(series[np.isfinite(series)]))
        for series in sample
        if returns.look_like(series)
    ]
    return float(np.median(sizes)) if sizes else np.nan


def _doubt_of_scale(data: Dataset, factors: dict[str, Floats], command: Command) -> str | None:
    ours, theirs = _usual_size(data.series()), _usual_size(list(factors.values()))
    small, large = sorted([ours, theirs])
    if command.factor_scale is not None or not (small < 0.1 < large and large > 15 * small):
        return None
    first, second, scale = (
        ("factors", "series", 0.01) if theirs > ours else ("series", "factors", 100)
    )
    doubt = f"the {first} look like percent, and the {second} do not"
    return f"{doubt}; if so, give --factor-scale {scale}"


def _note_kinds(
    data: Dataset, factors: dict[str, Floats], command: Command, report: Report
) -> None:
    rates = [label for label in factors if returns.RISK_FREE.fullmatch(label)]
    if rates:
        report.note(
            f"{rates[0]!r} is used as a factor; if it is the risk-free rate, give "
            f"{flag('--risk-free', rates[0])} to subtract it from each series"
        )
    others = (label for label in factors if label not in rates)
    prices = [label for label in others if returns.look_like_prices(factors[label])]
    if prices and not np.isnan(_usual_size(data.series())):
        report.note(f"the factors {some(prices)} look like levels, and the series like returns")
