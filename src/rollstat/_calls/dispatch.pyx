"""The path of every call: check the arguments, run a kernel, wrap the result.

A Python frame costs as much as a small test, so arguments that are plainly good skip their checks.
"""

cimport numpy as cnp

from rollstat._core.engine.arrays.arrays cimport Data
from rollstat._core.engine.simd cimport RS_ESTIMATE, RS_STDERR
from rollstat._core.engine.threads.threads cimport (
    NO_TAIL, CompiledPlan, KernelJob, RollingJob, SampleJob, rolling_job, sample_job,
)
from rollstat._inference.outcome cimport Outcome
from rollstat._results.fields cimport Fields

from rollstat._basics import checks, durations
from rollstat._calls import kernel_data
from rollstat._basics.options import LARGEST_SIZE
from rollstat._results.result import Result, RollingResult
from rollstat._tables import lazy_data, unpacking
from rollstat._tables.forms import Form

cnp.import_array()

cdef str RAISE = "raise"
NAN_POLICIES = ("propagate", "omit", "raise")
cdef type WHOLE = Result, ROLLED = RollingResult, DURATION = durations.Duration


cdef bint is_array(given) noexcept:
    return cnp.PyArray_CheckExact(given) and cnp.PyArray_NDIM(given)


cdef object find_lazy(CompiledPlan plan, x, y, axis, keys, tuple keywords):
    if cnp.PyArray_CheckExact(x) and (y is None or is_array(y)):
        return None
    unpacking.refuse_scalar(y, (*keywords, *plan.options))
    return lazy_data.find(x, y, axis, keys is not None)


cdef bint is_plain(given) noexcept:
    return (cnp.PyArray_CheckExact(given) and cnp.PyArray_TYPE(given) == cnp.NPY_DOUBLE
            and cnp.PyArray_NDIM(given) == 1)


cdef bint is_size(given) except -1:
    return type(given) is int and given > 0


cdef tuple prepare(CompiledPlan plan, x, y, axis, keys, bint ordered):
    cdef Data data
    if keys is None and is_plain(x) and type(axis) is int and axis == 0 and (
        not plan.needs_y if y is None else is_plain(y) and len(y) == len(x)
    ):
        data = Data.__new__(Data)
        data.take(x, y, None, None, plan.subtracts, 0, None)
        return data, None
    return kernel_data.prepare(plan.inputs, x, y, axis, keys, ordered)


cdef CompiledPlan for_series(CompiledPlan plan, Data data, form):
    return plan.for_series(Form((data.layout.size,), 0) if form is None else form)


def refused_gaps(count):
    return ValueError(
        f"the data has {count} missing values and nan_policy is 'raise'; use 'omit' to leave them "
        "out or 'propagate' to get NaN"
    )


cdef object checked_workers(workers):
    return workers if workers is None or is_size(workers) else checks.workers(workers)


cdef Outcome finish(CompiledPlan plan, KernelJob job, workers):
    job.finish(workers, <double>plan.cost * job.layout.size)
    cdef Outcome outcome = Outcome.__new__(Outcome)
    outcome.plan, outcome.workers = plan, workers
    outcome.is_paired = job.data.subtract and job.data.arrays[1] is not None
    outcome.statistic, outcome.details = job.statistic, job.details
    return outcome


cdef Fields wrap(type kind, Outcome outcome, form, tuple details, window):
    cdef Fields result = kind.__new__(kind)
    result.begin(outcome, form, details, window)
    return result


def sample(CompiledPlan plan not None, x, y, axis, nan_policy, workers):
    if type(nan_policy) is not str or nan_policy not in NAN_POLICIES:
        checks.choice("nan_policy", nan_policy, NAN_POLICIES)
    workers = checked_workers(workers)
    deferred = find_lazy(plan, x, y, axis, None, ())
    if deferred is not None:
        from rollstat._calls import lazy_results

        return lazy_results.sample(sample, plan, deferred, y, nan_policy, workers)
    data, form = prepare(plan, x, y, axis, None, plan.ordered)
    if plan.has_data:
        plan = for_series(plan, data, form)
        plan.check_window(data.layout.longest)
    return wrap(WHOLE, sample_outcome(plan, data, nan_policy, workers), form, plan.details, None)


cpdef Outcome sample_outcome(CompiledPlan plan, Data data, nan_policy, workers):
    cdef SampleJob job = sample_job(plan, data, nan_policy == "omit")
    cdef Outcome outcome = finish(plan, job, workers)
    outcome.counts = job.counts
    if nan_policy == "raise" and job.counts.sum() < data.layout.size:
        raise refused_gaps(data.layout.size - job.counts.sum())
    if plan.limits_sizes:
        plan.null.check_size(job.counts.max(initial=0))
    if plan.needs_values or plan.keeps_values:
        outcome.windows = (data.to_array(), data.layout, 0, None, None)
    if plan.has_data:
        add_estimates(outcome, [
            finish(further, sample_job(further, data, nan_policy == "omit"), workers).details
            for further in further_plans(plan)
        ])
    return outcome


cdef list further_plans(CompiledPlan plan):
    return [plan.with_inputs(inputs) for inputs in plan.inputs.further_runs()]


cdef int add_estimates(Outcome outcome, list runs) except -1:
    """Appends every run's estimate and then every standard error, from the details of each."""
    if runs:
        columns = [details[k] for k in (RS_ESTIMATE, RS_STDERR) for details in runs]
        outcome.details = [*outcome.details, *columns]
    return 0


def rolling(CompiledPlan plan not None, x, y, window, min_periods, axis, workers, details, by=None,
            value=None, order_by=None, duplicates=RAISE, times=None, at=None, reference=None):
    if is_size(window) and (min_periods is None or is_size(min_periods) and min_periods <= window):
        min_periods = min_periods or window
    else:
        window, min_periods = durations.window_and_minimum(window, min_periods)
    workers = checked_workers(workers)
    if type(details) is not bool:
        details = checks.flag("details", details)
    keys = None
    if not (by is None and value is None and order_by is None and duplicates is RAISE):
        from rollstat._tables.grouping.keywords import checked

        keys = checked(by, value, order_by, duplicates)
    if plan.has_data and plan.inputs.awaits_data:
        plan = plan.given(x, axis, keys, reference=reference)
    if plan.limits_windows:
        plan.check_window(window)
    cdef bint is_timed = type(window) is DURATION or plan.has_data and bool(plan.inputs.durations)
    if times is not None and not is_timed and at is None:
        raise TypeError("times must be left out unless the window is a duration; got some")
    deferred = find_lazy(plan, x, y, axis, keys, ("window",))
    if deferred is not None:
        from rollstat._calls import lazy_results

        return lazy_results.rolling(rolling, plan, deferred, y, window, min_periods, workers,
                                    details, times, at)
    lengths, rows = None, LARGEST_SIZE if window is None else window
    if is_timed:
        plan, data, form, lengths, rows = kernel_data.prepare_timed(plan, x, y, axis, keys, window,
                                                                    times)
    else:
        data, form = prepare(plan, x, y, axis, keys, True)
        if plan.has_data:
            data = kernel_data.less_cycle(plan, data)
    if plan.has_data:
        plan = for_series(plan, data, form)
    picks = order = None
    if at is not None:
        from rollstat._tables import picking

        form = Form((data.layout.size,), 0) if form is None else form
        if not is_timed:
            picking.keep_times(form, x, keys, times)
        form = picking.PickedForm(form, picking.chosen_rows(form, at, x, times))
        picks, order = form.in_kernel_order()
    outcome = rolling_outcome(plan, data, rows, min_periods, details, workers, lengths, picks)
    outcome = outcome if order is None else outcome.taken(order)
    window = "expanding" if window is None else window
    return wrap(ROLLED, outcome, form, plan.details if details else (), window)


cpdef Outcome rolling_outcome(CompiledPlan plan, Data data, window, min_periods, bint details,
                              workers, lengths=None, picks=None):
    """Run the kernel over windows. With the `lengths` of uneven windows, `window` is the
    greatest."""
    window, min_periods = min(window, LARGEST_SIZE), min(min_periods, LARGEST_SIZE)
    cdef Py_ssize_t most = min(<Py_ssize_t>window, data.layout.longest)
    cdef int detail_count = plan.detail_count
    if plan.limits_sizes:
        plan.null.check_size(most)
    if not details:
        # Only the loops for even windows can pack their counts.
        size = most if lengths is None else LARGEST_SIZE
        detail_count = (plan.null.details_to_keep(detail_count, size)
                        if plan.tail == NO_TAIL or plan.is_sized else 0)
    cdef RollingJob job = rolling_job(plan, data, window, min_periods, detail_count,
                                      plan.further_count * details, lengths, picks)
    cdef Outcome outcome = finish(plan, job, workers)
    outcome.counts, outcome.size, outcome.all_full = job.counts, most, min_periods == window
    if plan.needs_values or plan.keeps_values and details:
        outcome.windows = (data.to_array(), data.layout, window, lengths, picks)
    if plan.has_data and details and not plan.further_count:
        add_estimates(outcome, [
            finish(further, rolling_job(further, data, window, min_periods, RS_STDERR + 1, 0,
                                        lengths, picks), workers).details
            for further in further_plans(plan)
        ])
    return outcome
