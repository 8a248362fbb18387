"""The keywords that describe a table, and the columns that they name."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from rollstat._basics import checks
from rollstat._basics.extras import library_of
from rollstat._tables.adapters.table import Table
from rollstat._tables.grouping.arrangement import DUPLICATES, Arrangement, arrange


class Keys(NamedTuple):
    by: Any = None
    value: Any = None
    order_by: Any = None
    duplicates: str = "raise"


class RepeatedTime(ValueError):
    unplaced: str  # the message, for a table whose positions would mean nothing to the caller


def checked(by: Any, value: Any, order_by: Any, duplicates: Any) -> Keys | None:
    """None if they say nothing."""
    checks.choice("duplicates", duplicates, DUPLICATES)
    if duplicates == "last" and order_by is None:
        raise ValueError("duplicates must come with order_by, which names the time; got 'last'")
    if by is None and value is None and order_by is None:
        return None
    return Keys(by, value, order_by, duplicates)


def needs_names(name: str) -> TypeError:
    return TypeError(
        f"{name} must be one series for all, or here a table with a column named for each series; "
        "got an array without names"
    )


def needs_table(name: str, given: Any) -> TypeError:
    kind = f"{library_of(given) or ''} {type(given).__name__}".strip()
    return TypeError(
        f"{name} must be a pandas, polars or Arrow table when by, value or order_by is given; "
        f"got {kind}"
    )


class Roles(NamedTuple):
    """The places of a table's columns. In a long table, `value` is x and perhaps y."""

    by: list[int]
    value: list[int]
    order_by: list[int]
    is_wide: bool


def _places(frame: Table, argument: str, given: Any) -> list[list[int]]:
    """The columns of each label. A label of an upper level of columns names all those below it."""
    if given is None:
        return []
    is_several = isinstance(given, list) or (isinstance(given, tuple) and not frame.find(given))
    found = []
    for label in given if is_several and given else [given]:
        is_label = isinstance(label, Hashable) and label is not None and not library_of(label)
        places = frame.find(label) if is_label or np.isscalar(label) else []
        is_group = argument == "value" and len({frame.labels[k] for k in places}) > 1
        if not (len(places) == 1 or is_group):
            named = [label for label in frame.labels if label is not None]
            times = f", which {len(places)} of them have" if places else ""
            raise ValueError(
                f"{argument} must name one of the columns {checks.shown(named)}; "
                f"got {checks.shown(label)}{times}"
            )
        found.append(places)
    return found


def roles(frame: Table, keys: Keys) -> Roles:
    by, order_by = (
        [place for (place,) in _places(frame, argument, getattr(keys, argument))]
        for argument in ("by", "order_by")
    )
    groups = _places(frame, "value", keys.value)
    value = [place for group in groups for place in group]
    if len(groups) == 1 and len(value) > 1 and not by:
        return Roles(by, value, order_by, True)
    if len(value) > 2 or len(value) > len(groups):
        raise ValueError(f"value must name one or two of the columns; got {keys.value}")
    if not value:
        value = [place for place in frame.places if place not in (*by, *order_by)]
        if (by or frame.is_series) and len(value) != 1:
            others = checks.shown([frame.labels[place] for place in value])
            raise TypeError(f"value must name the column to test, one of {others}; got None")
    return Roles(by, value, order_by, not (by or groups or frame.is_series))


def arranged(frame: Table, named: Roles, duplicates: str) -> Arrangement:
    """Every row, whatever `duplicates`, unless that makes a repeated time an error."""
    arrangement = arrange(
        frame.rows,
        [frame.column(place).keys() for place in named.by],
        [frame.column(place).times() for place in named.order_by],
    )
    if duplicates == "raise" and arrangement.repeats.size:
        rows = arrangement.rows(arrangement.repeats[0] - np.array([1, 0]))
        labels = ", ".join(repr(frame.labels[place]) for place in named.order_by)
        where = f" in series {joined(frame, named.by, rows[:1])[0]!r}" if named.by else ""
        fault = (
            f"order_by column {labels} must not repeat a time; got the duplicate "
            f"{joined(frame, named.order_by, rows[:1])[0]}{where}"
        )
        remedy = "Give duplicates='keep' or 'last'"
        remedy += "" if named.by else ", or by= if the table holds several series"
        error = RepeatedTime(
            f"{fault}, at positions {rows[0]} and {rows[1]} ({arrangement.repeats.size} in all). "
            f"{remedy}"
        )
        error.unplaced = f"{fault}. {remedy}"
        raise error
    return arrangement


def joined(frame: Table, places: list[int], rows: Any) -> list[str]:
    """The cells of each row, parted by slashes."""
    columns = [frame.column(place).take(rows).to_list() for place in places]
    return ["/".join(map(str, cells)) for cells in zip(*columns, strict=True)]
