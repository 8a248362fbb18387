"""Lets `@njit` functions take streams and books. numba calls `init` through its entry point."""

# numba has no types.
# mypy: disable-error-code="misc, untyped-decorator"

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import (
    NativeValue,
    intrinsic,
    make_attribute_wrapper,
    models,
    overload,
    overload_attribute,
    overload_method,
    register_jitable,
    register_model,
    typeof_impl,
    unbox,
)
from numpy import ascontiguousarray, float64

from rollstat._plans.catalogue import TESTS
from rollstat._streams.streams import (
    JIT_FIELDS,
    JIT_FUNCTIONS,
    JIT_REFUSALS,
    JIT_SHAPES,
    Book,
    Stream,
)

Function = Callable[..., Any]
# A strict overload must have the annotations of its implementation, which a lambda cannot.
_overload = partial(overload, strict=False)
# A call would count a reference, which takes as long as the tick.
_method = partial(overload_method, strict=False, inline="always")
WRONG_SERIES, WRONG_TIME, TOO_EARLY, NO_TICK, UNKNOWN_KEY = (
    -JIT_REFUSALS[name] for name in ("series", "time", "early", "tick", "key")
)
X_ALONE, WITH_Y = JIT_SHAPES["alone"], JIT_SHAPES["pair"]


class LentType(types.Type):
    def __init__(self, details: tuple[str, ...]) -> None:
        self.details = details
        super().__init__(f"rollstat.{type(self).__name__}{details}")


class StreamType(LentType):
    pass


class MemberType(StreamType):
    """A book and a key, which is looked up at every use since the book may have dropped it."""


class BookType(LentType):
    pass


class LentModel(models.StructModel):
    def __init__(self, manager: Any, kind: LentType) -> None:
        owner = types.MemInfoPointer(types.voidptr)  # which keeps the address valid
        members = [("meminfo", owner), ("address", types.intp), ("key", types.int64)]
        super().__init__(manager, kind, members)


def _borrow(kind: LentType, lent: Any, c: Any) -> NativeValue:
    """The loan ends with the call, and not with the last reference, which an exception leaks."""
    value = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    loan = c.pyapi.call_method(lent, "_lend")
    is_lent = cgutils.is_not_null(c.builder, loan)
    with c.builder.if_then(is_lent):
        address = c.pyapi.object_getattr_string(loan, "address")
        value.address = c.pyapi.number_as_ssize_t(address)
        value.meminfo = c.pyapi.nrt_meminfo_new_from_pyobject(loan, loan)
        c.pyapi.decref(address)

    def end_loan() -> None:
        with c.builder.if_then(is_lent), c.pyapi.err_push():
            c.pyapi.decref(c.pyapi.call_method(loan, "end"))
            c.pyapi.decref(loan)

    return NativeValue(value._getvalue(), c.builder.not_(is_lent), end_loan)


def _external(name: str, result: Any, *arguments: Any) -> Any:
    binding.add_symbol(f"rollstat_jit_{name}", JIT_FUNCTIONS[name])
    return types.ExternalFunction(f"rollstat_jit_{name}", result(types.intp, *arguments))


_begin = _external("begin", types.intp, *[types.int64] * 5)
_begin_keyed = _external("begin_keyed", types.intp, *[types.int64] * 5)
_find = _external("find", types.intp, types.int64)
_take = _external("take", types.float64, *[types.int64] * 2, *[types.float64] * 2, types.intp)
_read = _external("read", types.float64, types.int64)


@register_jitable
def _window(found: int) -> int:
    """The address that a compiled function found; or the error for its refusal."""
    if found > 0:
        return found
    if found == WRONG_SERIES:
        raise TypeError("a tick must have the series or the factors that its test takes")
    if found == WRONG_TIME:
        raise TypeError("time must be given if the window is a duration, and otherwise left out")
    if found == TOO_EARLY:
        raise ValueError("time must not be earlier than the last tick's")
    if found == NO_TICK:
        raise ValueError("there is no tick to revise yet; call update first")
    if found == UNKNOWN_KEY:
        raise KeyError("the book has no such key")
    raise ValueError("there is no room for another series within max_series; drop one first")


def _is_none(kind: Any) -> bool:
    return kind is None or isinstance(kind, types.NoneType | types.Omitted)


def _nanoseconds(time: Any) -> int:
    raise NotImplementedError("only numba's code calls this")


@_overload(_nanoseconds)
def _(time: Any) -> Function:
    if _is_none(time) or isinstance(time, types.Integer):
        return lambda time: 0 if time is None else types.int64(time)
    if time != types.NPDatetime("ns"):
        raise TypingError(f"time must be integer nanoseconds or a datetime64[ns]; got {time}")

    def of_datetime(time: Any) -> Any:
        if time != time:
            raise ValueError("time must not be missing; got NaT")
        return types.int64(time)

    return of_datetime


def _tick(address: Any, key: Any, x: Any, y: Any, revising: Any, time: Any) -> float:
    raise NotImplementedError("only numba's code calls this")


@_overload(_tick)
def _(address: Any, key: Any, x: Any, y: Any, revising: Any, time: Any) -> Function:
    begin = _begin if _is_none(key) else _begin_keyed
    shape, has_time = X_ALONE if _is_none(y) else WITH_Y, not _is_none(time)

    def of_numbers(address: Any, key: Any, x: Any, y: Any, revising: Any, time: Any) -> Any:
        found = begin(
            address, 0 if key is None else key, shape, revising, has_time, _nanoseconds(time)
        )
        return _take(_window(found), shape, revising, x, 0.0 if y is None else y, 0)

    def of_factors(address: Any, key: Any, x: Any, y: Any, revising: Any, time: Any) -> Any:
        row = ascontiguousarray(y.astype(float64))
        found = begin(
            address, 0 if key is None else key, row.size, revising, has_time, _nanoseconds(time)
        )
        statistic = _take(_window(found), row.size, revising, x, 0.0, row.ctypes.data)
        row[0] = 0  # so that the row lives until here
        return statistic

    return of_factors if isinstance(y, types.Array) else of_numbers


def _check_key(key: Any) -> None:
    if not isinstance(key, types.Integer) or key == types.uint64:
        raise TypingError(f"key must be an integer that an int64 can hold; got {key}")


@intrinsic
def _member(_: Any, book: BookType, key: Any) -> tuple[Any, Function]:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        context.nrt.incref(builder, signature.args[0], arguments[0])
        return builder.insert_value(arguments[0], arguments[1], 2)

    return MemberType(book.details)(book, types.int64), build


@_overload(operator.getitem)
def _(book: Any, key: Any) -> Function | None:
    if not isinstance(book, BookType):
        return None
    _check_key(key)
    return lambda book, key: _member(book, key)


@_overload(operator.contains)
def _(book: Any, key: Any) -> Function | None:
    if not isinstance(book, BookType):
        return None
    _check_key(key)
    return lambda book, key: _find(book._address, key) > 0


def _add_field(name: str) -> None:
    @overload_attribute(StreamType, name, strict=False, inline="always")
    def _(stream: Any) -> Function | None:
        fields = JIT_FIELDS | {detail: place for place, detail in enumerate(stream.details)}
        if name not in fields:
            return None
        field, is_member = fields[name], isinstance(stream, MemberType)
        cast = types.int64 if name == "n" else types.float64

        def get(stream: Any) -> Any:
            address = _find(stream._address, stream._key) if is_member else stream._address
            return cast(_read(_window(address), field))

        return get


@_method(StreamType, "update")
def _(stream: Any, x: Any, y: Any = None, time: Any = None) -> Function:
    if isinstance(stream, MemberType):
        return lambda stream, x, y=None, time=None: _tick(
            stream._address, stream._key, x, y, False, time
        )
    return lambda stream, x, y=None, time=None: _tick(stream._address, None, x, y, False, time)


@_method(StreamType, "revise")
def _(stream: Any, x: Any, y: Any = None) -> Function:
    if isinstance(stream, MemberType):
        return lambda stream, x, y=None: _tick(stream._address, stream._key, x, y, True, None)
    return lambda stream, x, y=None: _tick(stream._address, None, x, y, True, None)


@_method(BookType, "update")
def _(book: Any, key: Any, x: Any, y: Any = None, time: Any = None) -> Function:
    _check_key(key)
    return lambda book, key, x, y=None, time=None: _tick(book._address, key, x, y, False, time)


@_method(BookType, "revise")
def _(book: Any, key: Any, x: Any, y: Any = None) -> Function:
    _check_key(key)
    return lambda book, key, x, y=None: _tick(book._address, key, x, y, True, None)


def init() -> None:
    for kind in (StreamType, MemberType, BookType):
        register_model(kind)(LentModel)
        for name in ("address", "key"):
            make_attribute_wrapper(kind, name, f"_{name}")
    for kind in (StreamType, BookType):
        unbox(kind)(_borrow)
    typeof_impl.register(Stream, lambda stream, _: StreamType(stream._detail_names))
    typeof_impl.register(Book, lambda book, _: BookType(book._settings()[0].plan.test.details))
    for name in {*JIT_FIELDS, *(name for test in TESTS.values() for name in test.details)}:
        _add_field(name)
