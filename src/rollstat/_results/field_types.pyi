"""The types of a result's fields. Only type checkers read this file."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypeVar

# A result's parameters: the types of its real, whole and boolean fields, and its test's name.
Real = TypeVar("Real", covariant=True, default=Any)
Whole = TypeVar("Whole", covariant=True, default=Any)
Flag = TypeVar("Flag", covariant=True, default=Any)
Name = TypeVar("Name", covariant=True, default=Any)

# pandas is known by its methods: without its stubs its classes are Any, which would match all data.
class SeriesLike(Protocol):
    def autocorr(self) -> Any: ...

class FrameLike(Protocol):
    def iterrows(self) -> Any: ...

_Operand: TypeAlias = complex | np.number[Any] | NDArray[Any] | Sequence[float] | SeriesLike

class _EitherShape:
    """An array's type seldom states its dimensions. So the fields of a whole-sample test of one
    may be numbers or arrays, and these classes allow the uses of both."""

    def __add__(self, other: _Operand, /) -> Any: ...
    __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __add__
    __pow__ = __and__ = __or__ = __lt__ = __le__ = __gt__ = __ge__ = __add__
    def __eq__(self, other: object, /) -> Any: ...
    def __ne__(self, other: object, /) -> Any: ...
    def __neg__(self) -> Any: ...
    __abs__ = __invert__ = __neg__

class FloatOrArray(_EitherShape, float, np.ndarray[Any, np.dtype[np.float64]]): ...  # type: ignore[misc]
class CountOrArray(_EitherShape, int, np.ndarray[Any, np.dtype[np.int64]]): ...  # type: ignore[misc]
class BoolOrArray(_EitherShape, bool, np.ndarray[Any, np.dtype[np.bool_]]): ...  # type: ignore[misc]
