"""One face for a column of any library, as values, as keys or as times.

The rules are here. Each library's subclass supplies only the few operations that they rest on.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rollstat._basics.arrays import Counts
from rollstat._tables.grouping import placing
from rollstat._tables.times import parsing

_SAMPLE_ROWS = 2000
_SHORTEST_RUN = 8


class Coded(NamedTuple):
    """`ranks[codes]` sorts as the values do, and is equal where they are."""

    codes: NDArray[Any]
    ranks: NDArray[Any]

    @classmethod
    def of_ticks(cls, ticks: Counts) -> Self:
        codes, firsts = placing.encode(ticks)
        return cls(codes, _inverse(np.argsort(ticks[firsts])))

    def row_ranks(self) -> Counts:
        return self.ranks.astype(np.int64).take(self.codes)

    def then(self, other: "Coded") -> Self:
        """Sorted by these values first, and by the other's within them."""
        ticks = self.row_ranks()
        ticks *= other.ranks.max(initial=0) + 1
        ticks += other.row_ranks()
        return self.of_ticks(ticks)


class Categories(NamedTuple):
    codes: NDArray[Any]  # negative where missing
    values: "Column"
    ordered: bool


class Column(ABC):
    def __init__(self, label: Any, native: Any) -> None:
        self.label, self.native = label, native

    def __len__(self) -> int:
        return len(self.native)

    @property
    @abstractmethod
    def type_name(self) -> str: ...

    @abstractmethod
    def take(self, rows: Counts) -> "Column": ...

    @abstractmethod
    def to_list(self) -> list[Any]: ...

    @abstractmethod
    def missing(self) -> NDArray[np.bool_] | None:
        """Where a value is null or NaN; None will do if there is none."""

    @abstractmethod
    def _numbers(self) -> NDArray[Any] | None:
        """Real numbers, rounded correctly if at all, with NaN for nulls; None for other types."""

    @abstractmethod
    def _plain(self) -> NDArray[Any] | None:
        """Exactly, for the numbers and times that NumPy has a type for. None may be missing."""

    @abstractmethod
    def _categories(self) -> Categories | None: ...

    @abstractmethod
    def _is_text(self) -> bool: ...

    @abstractmethod
    def _hashed(self) -> "tuple[NDArray[Any], Column]":
        """A code for each row, and the distinct values that the codes stand for."""

    @abstractmethod
    def _sort_order(self) -> NDArray[Any]: ...

    @abstractmethod
    def _changes(self, rows: int) -> Counts:
        """Which of the first `rows` differ from the next one."""

    def numbers(self) -> NDArray[Any]:
        """The values to test."""
        if (found := self._numbers()) is not None:
            return found
        if not len(self) or ((missing := self.missing()) is not None and missing.all()):
            return np.full(len(self), np.nan)
        if categories := self._categories():
            return np.append(categories.values.numbers(), np.nan).take(categories.codes)
        raise TypeError(
            f"column {self.label!r} must hold real numbers or booleans; got {self.type_name}. "
            "Leave it out, or name it in by= or order_by="
        )

    def equals(self, other: "Column") -> bool:
        if len(self) != len(other) or np.any(self.missing()) or np.any(other.missing()):
            return False
        ours, theirs = self._plain(), other._plain()
        if ours is None or theirs is None or ours.dtype.kind != theirs.dtype.kind:
            return self.to_list() == other.to_list()
        return bool(np.array_equal(ours, theirs))

    def keys(self) -> Coded:
        """The series that each row belongs to."""
        with self._as("by", "values that can be compared"):
            return self._keys()

    def times(self, argument: str = "order_by") -> NDArray[Any]:
        """To sort by: as `moments`, except that ordered categories give their positions."""
        with self._as(argument, "dates, times, numbers, ordered categories or ISO text"):
            categories = self._categories()
            return categories.codes if categories and categories.ordered else self._times()

    def moments(self, argument: str = "order_by") -> NDArray[Any]:
        """To measure by: as datetime64 in UTC, timedelta64 or numbers."""
        with self._as(argument, "dates, times, numbers or ISO text"):
            return self._times()

    @contextmanager
    def _as(self, argument: str, allowed: str) -> Iterator[None]:
        subject = argument if self.label is None else f"{argument} column {self.label!r}"
        if (missing := self.missing()) is not None and missing.any():
            raise ValueError(
                f"{subject} must have a value in every row; got a missing one at position "
                f"{np.argmax(missing)}"
            )
        start = f"{subject} must hold {allowed}; got"
        try:
            yield
        except parsing.NotTimes as error:
            raise TypeError(f"{start} {error}") from None
        except (MemoryError, Warning):
            raise
        except Exception as error:  # each library has errors of its own for what it cannot do
            raise TypeError(f"{start} {self.type_name}") from error

    def _keys(self) -> Coded:
        if categories := self._categories():
            codes, values, ordered = categories
            if ordered:
                return Coded(codes, np.arange(len(values)))
            ranks = np.zeros(len(values), np.int64)
            present = _present(values)
            ranks[present] = values.take(present)._keys().row_ranks()
            return Coded(codes, ranks)
        if (plain := self._plain()) is not None:
            return Coded.of_ticks(parsing.ticks(plain))
        if not self._comes_in_runs():
            codes, distinct = self._hashed()
            return Coded(codes, _inverse(distinct._sort_order()))
        starts = np.append(0, self._changes(len(self)) + 1)
        codes, distinct = self.take(starts)._hashed()
        lengths = np.diff(starts, append=len(self))
        return Coded(np.repeat(codes.astype(np.int32), lengths), _inverse(distinct._sort_order()))

    def _comes_in_runs(self) -> bool:
        """Comparing neighbours takes a fraction of the time of hashing."""
        return (
            len(self) > _SAMPLE_ROWS
            and self._is_text()
            and len(self._changes(_SAMPLE_ROWS)) < _SAMPLE_ROWS // _SHORTEST_RUN
        )

    def _times(self) -> NDArray[Any]:
        if categories := self._categories():
            codes, values, _ = categories
            used = np.bincount(codes, minlength=len(values)) > 0
            found = values.take(np.flatnonzero(used))._times()
            return np.asarray(found[(np.cumsum(used) - 1)[codes]])
        if self._is_text():
            codes, distinct = self._hashed()
            return parsing.from_text(distinct.to_list()).take(codes)
        plain = self._plain()
        if plain is None:
            return parsing.from_objects(self.to_list())
        if plain.dtype.kind == "b":
            raise parsing.NotTimes("booleans")
        return plain


def _present(column: Column) -> Counts:
    missing = column.missing()
    return np.arange(len(column)) if missing is None else np.flatnonzero(~missing)


def _inverse(order: NDArray[Any]) -> Counts:
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order))
    return ranks
