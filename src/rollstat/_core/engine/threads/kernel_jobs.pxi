# Runs a kernel over every series. Work is cut into tasks that do not depend on the number of
# threads, so neither do the results.

cimport cython
cimport numpy as cnp
from libc.math cimport NAN
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport (
    Data, Layout, Reading, Span, advanced, fill, new_reader, no_gaps, padded, record,
    record_undefined, spend, undefined,
)
from rollstat._core.engine.simd cimport RS_CHUNK, RS_HAS_GAPS, loops, rs_columns, rs_will_write
from rollstat._core.engine.windows.windows cimport Kernel

# Uses compiled_plan.pxi: CompiledPlan
# Uses picking_job.pxi: PickingJob
# Uses tasks.pxi: Job


cdef enum:
    MAX_BATCH = 256


cdef cnp.ndarray empty(cnp.npy_intp size, int kind):
    return cnp.PyArray_SimpleNew(1, &size, kind)


cdef class KernelJob(Job):
    cdef int begin(self, CompiledPlan plan, Data data, Py_ssize_t size) except -1:
        self.plan, self.data, self.layout = plan, data, data.layout
        self.statistic = empty(size, cnp.NPY_DOUBLE)
        self.out.statistic = <double *>cnp.PyArray_DATA(self.statistic)
        return 0

    cdef Kernel new_kernel(self, Py_ssize_t capacity):
        cdef type kind = self.plan.kernel
        cdef Kernel kernel = kind.__new__(kind)
        kernel.options, kernel.window, kernel.interrupt = self.options, self.window, self.interrupt
        kernel.tracker_type = self.plan.tracker
        kernel.two_series = self.data.y.data != NULL and not self.data.subtract
        kernel.reader = new_reader(self.data, capacity, self.interrupt)
        return kernel


cdef SampleJob sample_job(CompiledPlan plan, Data data, bint omit):
    """Whole-sample tests. Unless `omit` is set, a series with a missing value gives NaN."""
    cdef SampleJob job = SampleJob.__new__(SampleJob)
    cdef Py_ssize_t k, count = data.layout.series_count, longest = data.layout.longest
    cdef cnp.npy_intp[2] shape = [plan.detail_count, count]
    job.begin(plan, data, count)
    job.options, job.omit = plan.setup.for_window(longest, 1), omit
    job.counts = empty(count, cnp.NPY_INT64)
    job.details = cnp.PyArray_SimpleNew(2, shape, cnp.NPY_DOUBLE)
    for k in range(shape[0]):
        job.out.detail[k] = <double *>cnp.PyArray_DATA(job.details) + k * count
    job.batch = max(1, min(RS_CHUNK // max(longest, 1), MAX_BATCH, count))
    job.task_count = (count + job.batch - 1) // job.batch
    return job


@cython.final
cdef class SampleJob(KernelJob):
    cdef object equip(self):
        cdef Kernel kernel = self.new_kernel(0)
        kernel.prepare_samples(self.layout.longest, self.batch)
        return kernel

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        return self.test_batch(<Kernel>tools, task * self.batch)

    cdef int test_batch(self, Kernel kernel, Py_ssize_t series) except -1 nogil:
        cdef int64_t *counts = <int64_t *>cnp.PyArray_DATA(self.counts)
        cdef Reading[MAX_BATCH] readings
        cdef Py_ssize_t k, length, count = min(self.batch, self.layout.series_count - series)
        kernel.samples(series, count, readings)
        for k in range(count):
            length = self.layout.length(series + k)
            counts[series + k] = <int64_t>readings[k].n
            if readings[k].n < length and not self.omit:
                undefined(readings + k, 0)
            record(&self.out, series + k, readings + k)
            spend(self.interrupt, &kernel.spent, 8 * length + 100)
        return 0


cdef RollingJob rolling_job(CompiledPlan plan, Data data, Py_ssize_t window, double min_count,
                            int detail_count, int further_count, lengths, picks):
    """Rolling tests. The outputs hold all series end to end. With `lengths`, as `Gaps` has them,
    `window` is the greatest. picking_job.pxi explains `picks`."""
    cdef RollingJob job = (RollingJob.__new__(RollingJob) if picks is None
                           else PickingJob(picks, data))
    cdef Layout layout = data.layout
    cdef Py_ssize_t size = layout.size if picks is None else len(job.counts)
    cdef cnp.npy_intp[2] shape = [further_count, size]
    cdef int k
    job.begin(plan, data, size)
    job.window = window = max(1, min(window, layout.longest))
    job.options = plan.setup.for_window(window if lengths is None else 1, min_count)
    job.gaps = no_gaps(layout, window, lengths)
    job.counts = job.gaps if picks is None else job.counts
    job.details = [empty(size, cnp.NPY_DOUBLE) for _ in range(detail_count)]
    job.detail_count, job.further_count = detail_count, further_count
    for k in range(detail_count):
        job.out.detail[k] = <double *>cnp.PyArray_DATA(job.details[k])
    if further_count:
        further = cnp.PyArray_SimpleNew(2, shape, cnp.NPY_DOUBLE)
        job.further, job.details = <double *>cnp.PyArray_DATA(further), [*job.details, *further]

    # Every chunk reads one window of history again, so chunks are several windows long: just under
    # four, since a block of moments is slightly shorter than its window.
    job.options.reference.rows = min(job.options.reference.rows, layout.longest)
    job.reach = window + job.options.reference.rows
    job.chunk = padded(max(RS_CHUNK, 4 * job.reach - 16))
    job.chunks_per_series = (layout.longest + job.chunk - 1) // job.chunk
    job.capacity = max(1, min(job.chunk + job.reach, layout.longest))
    job.group = data.group_size(job.capacity)
    job.task_count = (layout.series_count + job.group - 1) // job.group * job.chunks_per_series
    return job


cdef class RollingJob(KernelJob):
    cdef object equip(self):
        cdef Kernel kernel = self.new_kernel(self.capacity)
        kernel.capacity, kernel.detail_count = self.capacity, self.detail_count
        if self.options.test.min_count <= self.layout.longest and self.gaps.lengths is None:
            kernel.prepare_rolling()
        return kernel

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef Py_ssize_t series, lowest = task // self.chunks_per_series * self.group
        cdef Py_ssize_t start = task % self.chunks_per_series * self.chunk
        for series in range(lowest, min(lowest + self.group, self.layout.series_count)):
            if start < self.layout.length(series):
                self.roll(tools, series, start, min(start + self.chunk, self.layout.length(series)))
        return 0

    cdef int roll(self, object tools, Py_ssize_t series, Py_ssize_t start,
                  Py_ssize_t stop) except -1 nogil:
        cdef Py_ssize_t history = min(start, self.reach), place = self.layout.start(series) + start
        cdef Span span = (<Kernel>tools).reader.read(series, start - history, stop)
        cdef rs_columns out = advanced(&self.out, place)
        cdef int k
        rs_will_write(out.statistic, stop - start)
        for k in range(self.detail_count):
            rs_will_write(out.detail[k], stop - start)
        if self.further:
            (<Kernel>tools).further = self.further + place
            (<Kernel>tools).further_pitch = self.layout.size
        if self.test_span(<Kernel>tools, series, span, start, &out) & RS_HAS_GAPS:
            loops.mark_missing(span.x + history, span.y + history, stop - start,
                               self.gaps.of(series) + start // 8)
        return 0

    cdef int test_span(self, Kernel kernel, Py_ssize_t series, Span span, Py_ssize_t start,
                       const rs_columns *out) except -1 nogil:
        """The span has the rows from `start` on, after their history. Returns what it found."""
        cdef Py_ssize_t k, history = min(start, self.reach), count = span.n - history
        cdef bint enough = self.options.test.min_count <= self.layout.length(series)
        cdef int found = 0
        kernel.series, kernel.lengths = series, self.gaps.lengths_of(series)
        if kernel.lengths:
            kernel.lengths += start - history
        if kernel.lengths or not (enough and kernel.roll_unsurveyed(span, history, out)):
            found = loops.unrolled.survey(span.x, span.n)
            if span.y != span.x:
                found |= loops.unrolled.survey(span.y, span.n)
            if enough and kernel.lengths:
                kernel.roll_uneven(span, history, found, out)
            elif enough:
                kernel.roll(span, history, found, out)
            else:
                record_undefined(out, count)
                for k in range(self.further_count):
                    fill(kernel.further + k * kernel.further_pitch, count, NAN)
        spend(self.interrupt, &kernel.spent, 4 * count + 100)
        return found
