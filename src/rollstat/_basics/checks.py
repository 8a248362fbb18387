"""Checks of scalar arguments. Each error names the argument, what it got and what it allows."""

import enum
import math
import numbers
import operator
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

ALTERNATIVES = ("less", "two-sided", "greater")


class Side(enum.IntEnum):
    """The tail in which a test rejects. Each has the sign of its alternative."""

    LESS, BOTH, GREATER = -1, 0, 1


def shown(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > 128:
        return f"an integer of {value.bit_length()} bits"
    return reprlib.repr(value)


def printable(text: str) -> str:
    """Text from data must not move the cursor, recolour the terminal or break a picture."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def digits_apart(least: int, *values: float) -> int:
    """Significant digits that show how far the finite values are from each other."""
    finite = [float(value) for value in values if math.isfinite(value)]
    if not finite or not 0 < (span := max(finite) - min(finite)) < math.inf:
        return least
    lost = math.floor(math.log10(max(map(abs, finite)))) - math.floor(math.log10(span))
    return min(max(least, lost + 3), 17)


def real(name: str, value: Any, allowed: str = "a finite number") -> float:
    if type(value) is not float:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} must be {allowed}; got {shown(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} must be {allowed}; got {shown(value)}")
    return number


def between(name: str, value: Any, low: float, high: float) -> float:
    allowed = f"a number above {low:g}" + (f" and below {high:g}" if high < math.inf else "")
    number = real(name, value, allowed)
    if not low < number < high:
        raise ValueError(f"{name} must be {allowed}; got {shown(value)}")
    return number


def integer(name: str, value: Any, low: int, high: int | None = None) -> int:
    if type(value) is int and low <= value and (high is None or value <= high):
        return value
    try:
        number = None if isinstance(value, bool | np.bool_) else operator.index(value)
    except TypeError:
        number = None
    if number is not None and low <= number and (high is None or number <= high):
        return number
    allowed = f"of at least {low}" if high is None else f"from {low} to {shown(high)}"
    error = TypeError if number is None else ValueError
    raise error(f"{name} must be an integer {allowed}; got {shown(value)}")


def flag(name: str, value: Any) -> bool:
    if value is True or value is False:
        return value
    if isinstance(value, np.bool_):
        return bool(value)
    raise TypeError(f"{name} must be True or False; got {shown(value)}")


def choice(name: str, value: Any, choices: Sequence[str]) -> int:
    """The position of `value` among the choices."""
    if isinstance(value, str) and value in choices:
        return choices.index(value)
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(map(repr, choices))}; got {shown(value)}")


def side(alternative: Any) -> Side:
    return list(Side)[choice("alternative", alternative, ALTERNATIVES)]


def window_and_minimum(window: Any, min_periods: Any, limit: int | None = None) -> tuple[int, int]:
    size = integer("window", window, 1, limit)
    return size, size if min_periods is None else integer("min_periods", min_periods, 1, size)


def workers(value: Any) -> int | None:
    return None if value is None else integer("workers", value, 1)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 or noun.endswith('s') else 's'}"
