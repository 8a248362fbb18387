"""The path of every call: check the arguments, run a kernel, wrap the result."""

from typing import Any

import numpy as np

from rollstat import _checks, _inputs, _threads
from rollstat._core.data import Data
from rollstat._core.jobs import RollingJob, SampleJob
from rollstat._extras import library_of
from rollstat._forms import Keys
from rollstat._outcome import Outcome, Windows
from rollstat._plans import LARGEST_SIZE, TESTS, Plan
from rollstat._result import Result, RollingResult


def _is_lazy(given: Any) -> bool:
    return type(given) is not np.ndarray and given is not None and library_of(given) == "dask"


def sample(plan: Plan, x: Any, y: Any, axis: Any, nan_policy: Any, workers: Any) -> Result:
    test = TESTS[plan.name]
    _checks.choice("nan_policy", nan_policy, ("propagate", "omit", "raise"))
    workers = _checks.workers(workers)
    if _is_lazy(x) or _is_lazy(y):
        from rollstat import _dask

        return _dask.sample(plan, x, y, axis, nan_policy, workers)
    data, form = _inputs.prepare(test.series, x, y, axis)
    return Result(sample_outcome(plan, data, nan_policy, workers), form.per_series, test.details)


def sample_outcome(plan: Plan, data: Data, nan_policy: str, workers: int | None) -> Outcome:
    test = TESTS[plan.name]
    job = SampleJob(test.kernel, plan.setup, data, nan_policy == "omit")
    _threads.run(job, workers, test.cost * data.layout.size)
    if nan_policy == "raise" and job.counts.sum() < data.layout.size:
        raise ValueError(
            f"the data has {data.layout.size - np.sum(job.counts)} missing values and nan_policy "
            "is 'raise'; use 'omit' to leave them out or 'propagate' to get NaN"
        )
    windows = None
    if plan.null.needs_values:
        plan.null.check_size(job.counts.max(initial=0))
        windows = Windows(data.to_array(), data.layout, 0)
    return Outcome(plan, job.statistic, job.counts, job.details, workers, None, windows)


def rolling(
    plan: Plan,
    x: Any,
    y: Any,
    window: Any,
    min_periods: Any,
    axis: Any,
    workers: Any,
    details: Any,
    by: Any = None,
    value: Any = None,
    order_by: Any = None,
) -> RollingResult:
    test = TESTS[plan.name]
    plan.check_windowed()
    window, min_periods = _checks.window_and_minimum(window, min_periods)
    workers, details = _checks.workers(workers), _checks.flag("details", details)
    keys = None if by is value is order_by is None else Keys(by, value, order_by)
    if not keys and (_is_lazy(x) or _is_lazy(y)):
        from rollstat import _dask

        return _dask.rolling(plan, x, y, window, min_periods, axis, workers, details)
    data, form = _inputs.prepare(test.series, x, y, axis, keys)
    outcome = rolling_outcome(plan, data, window, min_periods, details, workers)
    return RollingResult(outcome, form, test.details if details else (), window)


def rolling_outcome(
    plan: Plan, data: Data, window: int, min_periods: int, details: bool, workers: int | None
) -> Outcome:
    test = TESTS[plan.name]
    if window > LARGEST_SIZE:
        window, min_periods = LARGEST_SIZE, min(min_periods, LARGEST_SIZE)
    windows = None
    if plan.null.needs_values:
        plan.null.check_size(min(window, data.layout.longest))
        windows = Windows(data.to_array(), data.layout, window)
    detail_count = plan.setup.detail_count
    if not details:
        detail_count = plan.null.details_to_keep(detail_count, min(window, data.layout.longest))
    job = RollingJob(test.kernel, plan.setup, data, window, min_periods, detail_count)
    _threads.run(job, workers, test.cost * data.layout.size)
    size = window if min_periods == window else None
    return Outcome(plan, job.statistic, job.gaps, job.details, workers, size, windows)
