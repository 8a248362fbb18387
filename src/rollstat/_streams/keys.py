"""The keys that name live series: text, integers, and tuples of those."""

import operator
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from rollstat._basics import checks, durations
from rollstat._basics.extras import library_of

Key: TypeAlias = str | int | tuple[str | int, ...]
Ages: TypeAlias = dict[
    Key, tuple[int, int | None]
]  # the ticks since each one's latest, and its time


def checked(key: Any) -> Key:
    """The key in Python's own types. A float or a bool is refused, as it would equal an integer."""
    parts = key if isinstance(key, tuple) else (key,)
    plain = [*map(_plain, parts)]
    if None in plain or not plain:
        raise TypeError(
            "key must be text, an integer of at most 64 bits, or a tuple of those; got "
            f"{checks.shown(key)}"
        )
    found: Any = tuple(plain) if isinstance(key, tuple) else plain[0]
    return found  # type: ignore[no-any-return]


def _plain(part: Any) -> str | int | None:
    if isinstance(part, str):
        return str.__str__(part)
    if isinstance(part, bool | np.timedelta64) or not isinstance(part, int | np.integer):
        return None
    return number if abs(number := operator.index(part)) < 2**64 else None


def batch(keys: Any) -> Any:
    """A column of keys as an int64 array if it can be one, and otherwise as a list."""
    if isinstance(keys, str | bytes) or not isinstance(keys, Iterable):
        raise TypeError(f"keys must have a key for each tick; got {checks.shown(keys)}")
    if library := library_of(keys):
        given: Any = keys
        keys = given.to_pylist() if library == "pyarrow" else np.asarray(given)
    if not isinstance(keys, np.ndarray):
        return list(keys)
    if np.ma.isMaskedArray(keys) or keys.ndim != 1:
        return [tuple(key) if isinstance(key, list) else key for key in keys.tolist()]
    if keys.dtype.kind in "iu" and np.can_cast(keys.dtype, np.int64):
        return np.require(keys, np.int64, ["C", "A"])
    return list(keys) if keys.dtype.kind in "Mm" else keys.tolist()


def distinct(labels: list[Any]) -> list[Key]:
    """The keys of a row's series."""
    found = labels if {*map(type, labels)} <= {str, int} else [*map(checked, labels)]
    if len(set(found)) < len(found):
        twice = next(key for key, count in Counter(found).items() if count > 1)
        raise ValueError(
            f"each series must have a name of its own; got {checks.shown(twice)} twice"
        )
    return found


def loaded(stored: Any) -> list[Key]:
    """Distinct keys from a checkpoint's JSON, in which a tuple is a list."""
    found = [checked(tuple(key) if isinstance(key, list) else key) for key in stored]
    if not isinstance(stored, list) or len(set(found)) < len(found):
        raise ValueError("its keys must be a list, with none twice")
    return found


def limit(max_series: Any, most: int) -> int:
    return most if max_series is None else checks.integer("max_series", max_series, 1, most)


def too_many(key: Key, limit: int) -> ValueError:
    return ValueError(
        f"there is no room for the series {checks.shown(key)}, as max_series is {limit:,}; drop "
        "one first"
    )


def idle_ones(idle: Any, now: Any, has_times: bool) -> Callable[[Ages], list[Key]]:
    """What chooses the keys for `drop_idle`. By default `now` is the latest of their times."""
    span = durations.duration(idle, "idle")
    if span is None:
        count = checks.integer("idle", idle, 1)
        if now is not None:
            raise TypeError("now must be left out unless idle is a duration; got one")
        return lambda ages: [key for key in ages if ages[key][0] >= count]
    if not has_times:
        raise TypeError(f"idle must be a number of ticks, as they have no times; got {span}")
    given = None if now is None else durations.moment(now)

    def too_old(ages: Ages) -> list[Key]:
        times = {key: time for key, (_, time) in ages.items() if time is not None}
        oldest = (max(times.values(), default=0) if given is None else given) - span.nanoseconds
        return [key for key in ages if times.get(key, oldest) <= oldest]

    return too_old
