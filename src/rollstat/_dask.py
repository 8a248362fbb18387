"""Lazy results for Dask arrays. Each field is a Dask array that tests the blocks it needs."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rollstat import _checks, _extras, _inputs
from rollstat._arrays import as_floats, values_and_mask
from rollstat._core import calls
from rollstat._plans import TESTS, Plan
from rollstat._result import Result, RollingResult

da: Any = _extras.require("dask.array", "dask")

_DTYPES = {"n": np.int64, "reject": np.bool_}


def checked_array(name: str, array: Any) -> Any:
    if not isinstance(array, da.Array):
        if _extras.library_of(array) == "dask":
            raise TypeError(
                f"{name} must be a Dask array; got a Dask {type(array).__name__}. "
                "Use to_dask_array(lengths=True)"
            )
        array = da.from_array(as_floats(name, array))
    if np.isnan(array.shape).any():
        raise ValueError(f"{name} must have known chunk sizes; call compute_chunk_sizes() first")
    if array.ndim == 0:
        raise TypeError(f"{name} must be an array of at least one dimension; got a scalar")
    values_and_mask(name, np.empty(0, array.dtype))
    return array


def _checked(plan: Plan, x: Any, y: Any, axis: Any) -> tuple[list[Any], int]:
    _inputs.refuse_scalar(y)
    _inputs.check_pair_given(TESTS[plan.name].series, y)
    arrays = [checked_array("x", x)]
    if y is not None:
        second = checked_array("y", y)
        _inputs.check_same_shape(arrays[0].shape, second.shape)
        arrays = list(
            da.core.unify_chunks(arrays[0], range(second.ndim), second, range(second.ndim))[1]
        )
    return arrays, _inputs.check_axis(axis, arrays[0].ndim)


def _field_of_block(
    test: Callable[..., Result], field: str, alpha: float | None, *blocks: Any
) -> Any:
    result = test(blocks[0], blocks[1] if len(blocks) == 2 else None)
    found = getattr(result, field) if alpha is None else getattr(result, field)(alpha)
    return np.array(np.broadcast_to(found, np.shape(result.statistic)))


class LazyResult(Result):
    """`test` takes x and y in memory; `spread` maps a function of blocks over the Dask arrays."""

    def __init__(
        self,
        plan: Plan,
        details: tuple[str, ...],
        arrays: list[Any],
        test: Callable[..., Any],
        spread: Callable[..., Any],
    ) -> None:
        self._plan, self._details, self._arrays = plan, details, arrays
        self._test, self._spread = test, spread

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._plan, self._details, self._arrays, self._test, self._spread)

    def _lazy(self, field: str, alpha: float | None = None) -> Any:
        dtype = _DTYPES.get(field, np.float64)
        return self._spread(partial(_field_of_block, self._test, field, alpha), dtype)

    @property
    def statistic(self) -> Any:
        return self._lazy("statistic")

    @property
    def pvalue(self) -> Any:
        return self._lazy("pvalue")

    @property
    def n(self) -> Any:
        return self._lazy("n")

    def reject(self, alpha: float = 0.05) -> Any:
        return self._lazy("reject", _checks.between("alpha", alpha, 0, 1))

    def critical_value(self, alpha: float = 0.05) -> Any:
        return self._lazy("critical_value", _checks.between("alpha", alpha, 0, 1))

    def _detail(self, name: str) -> Any:
        return self._lazy(name)

    def _test_name(self) -> str:
        return self._plan.name


class LazyRollingResult(LazyResult, RollingResult):
    def _in_memory(self) -> RollingResult:
        arrays = da.compute(*self._arrays)
        result: RollingResult = self._test(arrays[0], arrays[1] if len(arrays) == 2 else None)
        return result


def with_whole_axis(arrays: list[Any], axis: int) -> list[Any]:
    chunks = {other: -1 if other == axis else "auto" for other in range(arrays[0].ndim)}
    first = arrays[0] if arrays[0].numblocks[axis] == 1 else arrays[0].rechunk(chunks)
    return [first, *(array.rechunk(first.chunks) for array in arrays[1:])]


def along_whole_axis(function: Callable[..., Any], array: Any, axis: Any, **options: Any) -> Any:
    array = checked_array("pvalues", array)
    axis = _inputs.check_axis(axis, array.ndim)
    (whole,) = with_whole_axis([array], axis)
    return whole.map_blocks(
        partial(function, axis=axis, **options), meta=np.empty((0,) * array.ndim)
    )


def sample(plan: Plan, x: Any, y: Any, axis: Any, nan_policy: str, workers: int | None) -> Result:
    arrays, axis = _checked(plan, x, y, axis)
    # Dask has threads of its own.
    test = partial(calls.sample, plan, axis=axis, nan_policy=nan_policy, workers=workers or 1)

    def spread(function: Callable[..., Any], dtype: Any) -> Any:
        meta = np.empty((0,) * (arrays[0].ndim - 1), dtype)
        return da.map_blocks(
            function, *with_whole_axis(arrays, axis), drop_axis=axis, meta=meta, dtype=dtype
        )

    return LazyResult(plan, TESTS[plan.name].details, arrays, test, spread)


def rolling(
    plan: Plan,
    x: Any,
    y: Any,
    window: int,
    min_periods: int,
    axis: Any,
    workers: int | None,
    details: bool,
) -> RollingResult:
    arrays, axis = _checked(plan, x, y, axis)
    first = arrays[0]
    plan.null.check_size(min(window, first.shape[axis]))
    options = {"window": window, "min_periods": min_periods, "axis": axis, "details": details}
    test = partial(calls.rolling, plan, workers=workers or 1, **options)

    def spread(function: Callable[..., Any], dtype: Any) -> Any:
        meta = np.empty((0,) * first.ndim, dtype)
        if window >= first.shape[axis] or first.size == 0:
            whole = [array.rechunk({axis: -1}) for array in arrays]
            return da.map_blocks(function, *whole, meta=meta, dtype=dtype).rechunk(first.chunks)
        # Chunks shorter than the history they must lend are merged for the computation.
        depth = {other: (window - 1, 0) if other == axis else 0 for other in range(first.ndim)}
        overlapped = da.map_overlap(
            function, *arrays, depth=depth, boundary="none", meta=meta, dtype=dtype
        )
        return overlapped.rechunk(first.chunks)

    return LazyRollingResult(
        plan, TESTS[plan.name].details if details else (), arrays, test, spread
    )
