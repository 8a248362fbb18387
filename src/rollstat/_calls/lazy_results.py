"""Results whose fields are as lazy as the data: each one runs the test for itself."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter, methodcaller
from typing import Any

import numpy as np

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats
from rollstat._basics.durations import Duration, Window
from rollstat._basics.options import LARGEST_SIZE
from rollstat._inference.intervals import ConfidenceInterval
from rollstat._plans.plan import Plan
from rollstat._results.result import Result, RollingResult
from rollstat._tables.forms import Form, warn
from rollstat._tables.lazy_data import Lazy


def _run(
    test: Callable[..., Result], x: Any, y: Any, axis: Any, times: Any, at: Any = None
) -> Result:
    given = {name: value for name, value in [("times", times), ("at", at)] if value is not None}
    return test(x, y, axis=axis, **given)


def _field(
    test: Callable[..., Result],
    read: Callable[..., Any],
    x: Any,
    y: Any,
    axis: Any,
    times: Any,
    at: Any = None,
) -> Any:
    result = _run(test, x, y, axis, times, at)
    return np.array(np.broadcast_to(read(result), np.shape(result.statistic)))


def _limit(level: float, end: int, result: Result) -> Any:
    return result.confidence_interval(level)[end]


def _if_rejected(alpha: float, result: Result) -> Any:
    """Both fields as one complex number, so that a block is tested once."""
    both = np.where(result.reject(alpha), result.statistic, np.nan).astype(np.complex128)
    both.imag = result.pvalue
    return both


class LazyResult(Result):
    """`test` takes the data in memory. `window` is the most rows that one can span."""

    def __init__(
        self,
        plan: Plan,
        details: tuple[str, ...],
        data: Lazy,
        test: Callable[..., Any],
        window: int | None,
    ) -> None:
        self._given = plan, details, data, test, window
        self._details, self._data, self._test, self._span = details, data, test, window

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._given

    @property
    def _plan(self) -> Plan:
        return self._given[0]

    def _lazy(self, read: Callable[..., Any], dtype: Any = np.float64) -> Any:
        return self._data.spread(partial(_field, self._test, read), dtype, self._span)

    @property
    def statistic(self) -> Any:
        return self._lazy(attrgetter("statistic"))

    @property
    def pvalue(self) -> Any:
        return self._lazy(attrgetter("pvalue"))

    @property
    def n(self) -> Any:
        return self._lazy(attrgetter("n"), np.int64)

    def reject(self, alpha: float = 0.05) -> Any:
        return self._lazy(methodcaller("reject", checks.between("alpha", alpha, 0, 1)), np.bool_)

    def critical_value(self, alpha: float = 0.05) -> Any:
        return self._lazy(methodcaller("critical_value", checks.between("alpha", alpha, 0, 1)))

    def _degrees(self) -> Any:
        return self._lazy(attrgetter("df"))

    def _interval(self, level: float) -> ConfidenceInterval[Any]:
        return ConfidenceInterval(*(self._lazy(partial(_limit, level, end)) for end in (0, 1)))

    def _detail(self, name: str) -> Any:
        return self._lazy(methodcaller("_detail", name))

    def _repr_html_(self) -> None:
        """Showing it must compute nothing, so a notebook falls back on its text."""

    def _in_memory(self) -> Any:
        return _run(self._test, *self._data.computed())


class LazyRollingResult(LazyResult, RollingResult):
    def _rejected(self, alpha: float) -> tuple[Form, Counts, Floats, Floats]:
        field = partial(_field, self._test, partial(_if_rejected, alpha))
        form, places, found = self._data.sparse(field, np.complex128, self._span)
        return form, places, found.real, found.imag


def _check(plan: Plan, data: Lazy, y: Any) -> None:
    plan.inputs.check_second(y)
    if plan.inputs.baseline and plan.inputs.baseline.outer:
        plan.inputs.baseline.of(data.join_series())


def sample(
    call: Callable[..., Result],
    plan: Plan,
    data: Lazy,
    y: Any,
    nan_policy: str,
    workers: int | None,
) -> Result:
    _check(plan, data, y)
    if plan.test.ordered:
        warn(data.backwards())
    # Dask and polars have threads of their own.
    run = partial(call, plan, nan_policy=nan_policy, workers=workers or 1)
    return LazyResult(plan, plan.details, data, run, None)


def rolling(
    call: Callable[..., Result],
    plan: Plan,
    data: Lazy,
    y: Any,
    window: Window,
    min_periods: int,
    workers: int | None,
    details: bool,
    times: Any,
    at: Any,
) -> RollingResult:
    _check(plan, data, y)
    if isinstance(window, Duration):
        rows = data.go_by(window, times)
    else:
        rows = window or LARGEST_SIZE
        if plan.inputs.durations:
            data.go_by(min(plan.inputs.durations), times)
        else:
            warn(data.backwards())
    if at is not None:
        data.only_at(at, times)
    if data.length is not None:
        plan.null.check_size(min(rows, data.length))
    options = {"window": window, "min_periods": min_periods, "details": details}
    run = partial(call, plan, workers=workers or 1, **options)
    return LazyRollingResult(
        plan, plan.details if details else (), data, run, rows + plan.inputs.reach
    )
