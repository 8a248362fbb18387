"""Runs a kernel over every series. Work is cut into tasks that do not depend on the number of
threads, so neither do the results."""
cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint8_t

from rollstat._core.base cimport (MAX_DETAILS, Options, Reading, Setup, Span, Watch, advanced,
                                  padded, record, record_undefined, spend, undefined)
from rollstat._core.data cimport Data, Layout, Reader
from rollstat._core.kernel cimport Kernel
from rollstat._core.simd cimport RS_CHUNK, RS_HAS_GAPS, loops, rs_columns, rs_will_write

cnp.import_array()

cdef enum:
    MAX_BATCH = 256


cdef cnp.ndarray empty(cnp.npy_intp size, int kind):
    return cnp.PyArray_EMPTY(1, &size, kind, 0)


cdef class Job:
    """`run(first, last)` does those of the `task_count` tasks, and is safe in several threads."""

    cdef readonly Py_ssize_t task_count
    cdef readonly Watch watch
    cdef readonly cnp.ndarray statistic
    cdef readonly list details
    cdef rs_columns out
    cdef type kernel_type
    cdef Options options
    cdef Py_ssize_t window
    cdef Data data
    cdef Layout layout

    def __init__(self, type kernel_type, Data data not None):
        self.watch = Watch.__new__(Watch)
        self.kernel_type = kernel_type
        self.data = data
        self.layout = data.layout

    cdef int allocate_outputs(self, Py_ssize_t size, int detail_count) except -1:
        cdef int k
        self.statistic = empty(size, cnp.NPY_DOUBLE)
        self.out.statistic = <double *>cnp.PyArray_DATA(self.statistic)
        self.details = [empty(size, cnp.NPY_DOUBLE) for _ in range(detail_count)]
        for k in range(detail_count):
            self.out.detail[k] = <double *>cnp.PyArray_DATA(self.details[k])
        return 0

    cdef Kernel new_kernel(self):
        cdef Kernel kernel = self.kernel_type()
        kernel.options, kernel.window, kernel.watch = self.options, self.window, self.watch
        return kernel


@cython.final
cdef class SampleJob(Job):
    """Whole-sample tests. Unless `omit` is set, a series with a missing value gives NaN."""

    cdef readonly cnp.ndarray counts
    cdef Py_ssize_t batch
    cdef bint omit

    def __init__(self, type kernel_type, Setup setup not None, Data data, bint omit):
        Job.__init__(self, kernel_type, data)
        cdef Py_ssize_t count = self.layout.series_count
        self.options = setup.for_window(self.layout.longest, 1)
        self.omit = omit
        self.allocate_outputs(count, setup.detail_count)
        self.counts = empty(count, cnp.NPY_INT64)
        self.batch = max(1, min(RS_CHUNK // max(self.layout.longest, 1), MAX_BATCH, count))
        self.task_count = (count + self.batch - 1) // self.batch

    def run(self, Py_ssize_t first, Py_ssize_t last):
        cdef Reader reader = Reader(self.data)
        cdef Kernel kernel = self.new_kernel()
        cdef int64_t *counts = <int64_t *>cnp.PyArray_DATA(self.counts)
        cdef Reading[MAX_BATCH] readings
        cdef Py_ssize_t task, series, count, k, length
        kernel.prepare_samples(self.layout.longest, self.batch)
        with nogil:
            for task in range(first, last):
                series = task * self.batch
                count = min(self.batch, self.layout.series_count - series)
                kernel.samples(reader, series, count, readings)
                for k in range(count):
                    length = self.layout.length(series + k)
                    counts[series + k] = <int64_t>readings[k].n
                    if readings[k].n < length and not self.omit:
                        undefined(readings + k, 0)
                    record(&self.out, series + k, readings + k)
                    spend(self.watch, &kernel.spent, 8 * length + 100)


@cython.final
cdef class Gaps:
    """Which values were missing, a bit each: enough to count every window later, on demand."""

    cdef Layout layout
    cdef Py_ssize_t window
    cdef cnp.ndarray bits
    cdef uint8_t *first_byte

    def __init__(self, Layout layout not None, Py_ssize_t window):
        cdef cnp.npy_intp size = layout.size // 8 + layout.series_count + 1 if layout.size else 1
        self.layout = layout
        self.window = window
        self.bits = cnp.PyArray_ZEROS(1, &size, cnp.NPY_UINT8, 0)
        self.first_byte = <uint8_t *>cnp.PyArray_DATA(self.bits)

    cdef uint8_t *of(self, Py_ssize_t series) noexcept nogil:
        return self.first_byte + self.layout.start(series) // 8 + series

    def counts(self):
        """The number of non-missing values in every window."""
        counts = empty(self.layout.size, cnp.NPY_INT64)
        cdef int64_t *out = <int64_t *>cnp.PyArray_DATA(counts)
        cdef Py_ssize_t series, i, length, window = self.window
        cdef const uint8_t *bits
        cdef int64_t count
        with nogil:
            for series in range(self.layout.series_count if self.layout.size else 0):
                bits, length, count = self.of(series), self.layout.length(series), 0
                for i in range(min(window, length)):
                    count += 1 - bit(bits, i)
                    out[i] = count
                for i in range(window, length):
                    count += bit(bits, i - window) - bit(bits, i)
                    out[i] = count
                out += length
        return counts


cdef inline int bit(const uint8_t *bits, Py_ssize_t i) noexcept nogil:
    return bits[i >> 3] >> (i & 7) & 1


@cython.final
cdef class RollingJob(Job):
    """Rolling tests. The outputs hold all series end to end."""

    cdef readonly Gaps gaps
    cdef Py_ssize_t chunk, chunks_per_series, capacity, group

    def __init__(self, type kernel_type, Setup setup not None, Data data, Py_ssize_t window,
                 double min_count, int detail_count):
        Job.__init__(self, kernel_type, data)
        self.window = max(1, min(window, self.layout.longest))
        self.options = setup.for_window(self.window, min_count)
        self.gaps = Gaps(self.layout, self.window)
        self.allocate_outputs(self.layout.size, detail_count)

        # Every chunk reads one window of history again, so chunks are several windows long: just
        # under four, since a block of moments is slightly shorter than its window.
        self.chunk = padded(max(RS_CHUNK, 4 * self.window - 16))
        self.chunks_per_series = (self.layout.longest + self.chunk - 1) // self.chunk
        self.capacity = max(1, min(self.chunk + self.window, self.layout.longest))
        self.group = data.group_size(self.capacity)
        self.task_count = (
            (self.layout.series_count + self.group - 1) // self.group * self.chunks_per_series
        )

    def run(self, Py_ssize_t first, Py_ssize_t last):
        cdef Reader reader = Reader(self.data, self.capacity)
        cdef Kernel kernel = self.new_kernel()
        cdef Py_ssize_t task, lowest, series
        if self.options.test.min_count <= self.layout.longest:
            kernel.capacity, kernel.detail_count = self.capacity, len(self.details)
            kernel.prepare_rolling()
        with nogil:
            for task in range(first, last):
                lowest = task // self.chunks_per_series * self.group
                for series in range(lowest, min(lowest + self.group, self.layout.series_count)):
                    self.roll(kernel, reader, series, task % self.chunks_per_series * self.chunk)

    cdef int roll(self, Kernel kernel, Reader reader, Py_ssize_t series,
                  Py_ssize_t start) except -1 nogil:
        cdef Py_ssize_t length = self.layout.length(series)
        if start >= length:
            return 0
        cdef Py_ssize_t count = min(self.chunk, length - start), history = min(start, self.window)
        cdef Span span = reader.read(series, start - history, start + count)
        cdef rs_columns out = advanced(&self.out, self.layout.start(series) + start)
        cdef int found = loops.gang.survey(span.x, span.n)
        if span.y != span.x:
            found |= loops.gang.survey(span.y, span.n)
        if found & RS_HAS_GAPS:
            loops.mark_missing(span.x + history, span.y + history, count,
                               self.gaps.of(series) + start // 8)
        cdef int k
        rs_will_write(out.statistic, count)
        for k in range(MAX_DETAILS):
            if out.detail[k]:
                rs_will_write(out.detail[k], count)
        if self.options.test.min_count > length:
            record_undefined(&out, count)
        else:
            kernel.roll(span, history, found, &out)
        return spend(self.watch, &kernel.spent, 4 * count + 100)
