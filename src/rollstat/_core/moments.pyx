"""The t, z, Jarque-Bera and Pearson tests over samples and rolling windows.

The vector loops test a block of windows in one frame (a pivot and a scale), and report the windows
for which that frame loses accuracy. Those are repaired here: the first is computed afresh, and the
frame that suits it is tried on the rest.
"""
cimport cython

from rollstat._core.base cimport (INFINITE, MAX_DETAILS, Reading, Span, Values, advanced,
                                  pair_magnitude_class, part, record, record_undefined, spend)
from rollstat._core.fit cimport Fit, frame_of, test_moments
from rollstat._core.kernel cimport Kernel
from rollstat._core.simd cimport (RS_HAS_EXTREMES, RS_HAS_GAPS, RS_MAX_LANES, loops, rs_block,
                                  rs_columns, rs_moment_loops, rs_power_count, rs_roll)


@cython.final
cdef class MomentKernel(Kernel):
    cdef const rs_moment_loops *loops
    cdef rs_roll job
    cdef Values values
    cdef double *pending
    cdef double *doubt
    cdef rs_columns retried

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        test_moments(&self.options.test, values, out)
        return 0

    cdef int prepare_rolling(self, Py_ssize_t capacity) except -1:
        cdef int sums = rs_power_count(self.options.test.family) + 1
        cdef bint fills_gang = 4 * self.window >= 3 * loops.gang.moments.lanes
        self.loops = &loops.gang.moments if fills_gang else &loops.moments
        self.job.test = self.options.test
        self.job.window = self.window
        self.job.suffixes = self.doubles(sums * (self.window + RS_MAX_LANES))
        return 0

    cdef int prepare_repairs(self, const rs_columns *out) except -1:
        cdef int k
        self.values = Values()
        self.pending = self.doubles(self.window)
        self.doubt = self.doubles(self.window)
        self.retried.statistic = self.doubles(self.window)
        for k in range(MAX_DETAILS):
            if out.detail[k]:
                self.retried.detail[k] = self.doubles(self.window)
        return 0

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef rs_block block
        cdef rs_columns here
        cdef Py_ssize_t stop
        self.job.x, self.job.y = span.x, span.y
        block.anchor = start
        if start == 0 and self.options.test.min_count >= self.window:
            block.anchor = self.window - 1
            record_undefined(out, block.anchor)
        while block.anchor < span.n:
            # The short windows that open a series need counting, as gaps do.
            stop = span.n if block.anchor else min(self.window, span.n)
            self.job.gaps = found & RS_HAS_GAPS or block.anchor == 0
            here = advanced(out, block.anchor - start)
            if self.loops.roll_moments(&self.job, &block, stop, found & RS_HAS_EXTREMES, &here):
                here = advanced(out, block.anchor - start)
                self.repair(span, block, found, &here)
                block.anchor += block.count
        return 0

    cdef int repair(self, Span span, rs_block block, int found,
                    const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t j, end
        cdef Reading reading
        cdef Fit fit
        if not self.pending:
            with gil:
                self.prepare_repairs(out)
        loops.roll_block(&self.job, &block, &self.retried, self.pending)
        if found & RS_HAS_EXTREMES:
            self.excuse_infinite(span, block)
        for j in range(block.count):
            if self.pending[j]:
                end = block.anchor + j + 1
                self.values.whole = part(span, max(0, end - self.window), end)
                fit = test_moments(&self.options.test, self.values, &reading)
                record(out, j, &reading)
                block.frame = frame_of(&fit)
                self.retry(block, j + 1, out)
                spend(self.watch, &self.spent, 8 * self.window + 100)
        return 0

    cdef void excuse_infinite(self, Span span, rs_block block) noexcept nogil:
        """A window that holds an infinity has come out NaN, which is right in any frame."""
        cdef Py_ssize_t i, clear_from = 0
        for i in range(max(0, block.anchor - self.window + 1), block.anchor + block.count):
            if pair_magnitude_class(span.x[i], span.y[i]) == INFINITE:
                clear_from = i + self.window
            if block.anchor <= i < clear_from:
                self.pending[i - block.anchor] = 0

    cdef void retry(self, rs_block block, Py_ssize_t first, const rs_columns *out) noexcept nogil:
        cdef Py_ssize_t j
        cdef int k
        while block.count > first and not self.pending[block.count - 1]:
            block.count -= 1
        if block.count == first:
            return
        loops.roll_block(&self.job, &block, &self.retried, self.doubt)
        for j in range(first, block.count):
            if self.pending[j] and not self.doubt[j]:
                self.pending[j] = 0
                out.statistic[j] = self.retried.statistic[j]
                for k in range(MAX_DETAILS):
                    if out.detail[k]:
                        out.detail[k][j] = self.retried.detail[k][j]
