"""The sign and runs tests over samples and rolling windows."""
cimport cython
from libc.math cimport INFINITY, NAN, ldexp, nextafter
from libc.stdint cimport int32_t

import numpy as np

from rollstat._core.base cimport (CENTRE_MEAN, CENTRE_MEDIAN, Span, Values, advanced, padded,
                                  tile_count)
from rollstat._core.exact_sum cimport ExactSum, Wide, exact_sum, excess_over
from rollstat._core.kernel cimport Kernel
from rollstat._core.simd cimport RS_HAS_GAPS, loops, rs_columns, rs_roll

cdef enum:
    STRIP = 512


@cython.final
cdef class SignKernel(Kernel):
    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef double[3] counts = [0, 0, 0]
        cdef Py_ssize_t tile
        cdef Span span
        for tile in range(tile_count(values)):
            span = values.tile(tile)
            loops.count_signs(span.x, span.n, self.options.test.null_value, counts)
        read_signs(&self.options, counts[2], counts[0], counts[1], out)
        return 0

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef double[3] counts = [0, 0, 0]
        cdef Py_ssize_t full = min(self.window, span.n)
        cdef rs_columns later = advanced(out, full - start)
        cdef rs_roll job
        job.test, job.x, job.window, job.gaps = self.options.test, span.x, self.window, True
        if start:
            loops.count_signs(span.x, start, job.test.null_value, counts)
        else:
            loops.roll_signs(&job, 0, full, counts, out)
        job.gaps = found & RS_HAS_GAPS
        loops.roll_signs(&job, full, span.n, counts, &later)
        return 0


@cython.final
cdef class RunsKernel(Kernel):
    cdef object sortable
    # Counts up to each position, and changes of category up to each categorised value.
    cdef int32_t *used
    cdef int32_t *above
    cdef int32_t *present
    cdef int32_t *changes
    cdef int32_t *tallies

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        if self.options.centre == CENTRE_MEDIAN:
            self.sortable = np.empty(longest + 1)
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef Options options = self.options
        cdef Py_ssize_t tile, i, n = 0, above = 0, below = 0, runs = 0
        cdef int up, down, category, latest = 0
        cdef Span span
        if options.centre == CENTRE_MEAN:
            cut_at_mean(&options, values)
        elif options.centre == CENTRE_MEDIAN:
            with gil:
                cut_at_median(&options, values, self.sortable)
        for tile in range(tile_count(values)):
            span = values.tile(tile)
            for i in range(span.n):
                up, down = is_above(&options, span.x[i]), is_below(&options, span.x[i])
                category = up - down + (latest & (up + down - 1))  # a gap repeats the latest
                runs += category != latest
                latest = category
                above += up
                below += down
                n += span.x[i] == span.x[i]
        read_runs(&options, n, runs, above, below, out)
        return 0

    cdef int prepare_rolling(self, Py_ssize_t capacity) except -1:
        if capacity >= 2**31 - 1:
            raise ValueError(f"window must be at most 400,000,000 in runs_test; got {self.window}")
        self.used = <int32_t *>self.reserve(4 * (capacity + 2) + 4 * STRIP, sizeof(int32_t))
        self.above = self.used + capacity + 2
        self.present = self.above + capacity + 2
        self.changes = self.present + capacity + 2
        self.tallies = self.changes + capacity + 2
        return 0

    cdef void accumulate(self, Span span) noexcept nogil:
        cdef Options options = self.options
        cdef int32_t used = 0, above = 0, present = 0, changes = 0
        cdef int up, counted, latest = 0, changed
        cdef Py_ssize_t i
        self.used[0] = self.above[0] = self.present[0] = self.changes[0] = 0
        for i in range(span.n):
            up = is_above(&options, span.x[i])
            counted = up | is_below(&options, span.x[i])
            changed = (up ^ latest) & counted
            latest ^= changed
            changes += changed
            used += counted
            above += up
            present += span.x[i] == span.x[i]
            self.changes[used] = changes
            self.used[i + 1], self.above[i + 1], self.present[i + 1] = used, above, present
        self.changes[used + 1] = changes

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t count, k, end, begin, first = start
        cdef int32_t low, high, above
        cdef int32_t *tallies = self.tallies
        cdef rs_columns here
        self.accumulate(span)
        while first < span.n:
            count = min(STRIP, span.n - first)
            for k in range(padded(count)):
                end = min(first + k + 1, span.n)
                begin = max(end - self.window, 0)
                low, high = self.used[begin], self.used[end]
                above = self.above[end] - self.above[begin]
                tallies[k] = (self.changes[high] - self.changes[low + 1] + 1) * (high > low)
                tallies[STRIP + k] = above
                tallies[2 * STRIP + k] = high - low - above
                tallies[3 * STRIP + k] = self.present[end] - self.present[begin]
            here = advanced(out, first - start)
            loops.read_runs(&self.options.test, tallies, STRIP, count, &here)
            first += count
        return 0


cdef void cut(Options *options, double level, bint exact) noexcept nogil:
    """A centre that falls between floats lies just above `level`, and ties with nothing."""
    options.test.null_value = level
    if not exact:
        options.variant = TIES_BELOW


cdef int cut_at_median(Options *options, Values values, sortable) except -1:
    cdef Py_ssize_t tile, i, n = 0
    cdef double *kept = <double *><size_t>sortable.ctypes.data
    cdef Span span
    for tile in range(tile_count(values)):
        span = values.tile(tile)
        for i in range(span.n):
            kept[n] = span.x[i]
            n += span.x[i] == span.x[i]
    if n:
        sortable[:n].partition([(n - 1) // 2, n // 2])
        cut(options, kept[(n - 1) // 2], kept[(n - 1) // 2] == kept[n // 2])
    return 0


cdef void cut_at_mean(Options *options, Values values) noexcept nogil:
    """The mean is exact, so that rounding cannot decide which side a value falls on."""
    cdef Py_ssize_t tile, i
    cdef double level = 0, higher
    cdef Span span
    for tile in range(tile_count(values)):
        span = values.tile(tile)
        for i in range(span.n):
            if span.x[i] == INFINITY or span.x[i] == -INFINITY:
                level += span.x[i]
    if level != 0:
        cut(options, level, True)
        return
    cdef ExactSum total = exact_sum(values)
    if total.count == 0:
        cut(options, NAN, True)
        return
    cdef Wide rough = excess_over(total, 0)
    level = nextafter(ldexp(rough.mantissa / total.count, rough.exponent), 0)
    while excess_over(total, level).mantissa < 0:
        level = nextafter(level, -INFINITY)
    while True:
        higher = nextafter(level, INFINITY)
        if higher == INFINITY or excess_over(total, higher).mantissa < 0:
            break
        level = higher
    cut(options, level, excess_over(total, level).mantissa == 0)
