# The t, z, Jarque-Bera and Pearson tests over samples and rolling windows.
#
# The vector loops test a block of windows in one scaling (a pivot and a scale), and report the
# windows for which that scaling loses accuracy. Those are repaired here: the first is computed
# afresh, and the scaling that suits it is tried on the rest.

cimport cython
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport (
    INFINITE, Reading, Span, Values, advanced, padded, pair_magnitude_class, part, record,
    record_undefined, spend,
)
from rollstat._core.engine.simd cimport (
    RS_HAS_EXTREMES, RS_HAS_GAPS, RS_KNOWN_SIGMA, RS_MAX_BLOCKS, RS_MAX_LANES, RS_MAX_SUMS, loops,
    rs_block, rs_columns, rs_roll, rs_roll_scratch_size, rs_share_scratch, rs_test, rs_uneven,
)

# Uses moments.pxd: Fit
# Uses rescaling.pxi: ScaledKernel
# Uses two_pass.pxi: scaling_of, test_moments


cdef enum:
    UNEVEN_TILE = 512


@cython.final
cdef class MomentKernel(ScaledKernel):
    cdef rs_roll job
    cdef Values values
    cdef double *pending
    cdef double *suspicion
    cdef rs_columns retried
    cdef double *suffixes

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef Fit fit
        return test_moments(&self.options.test, values, out, &fit)

    cdef int prepare_rolling(self) except -1:
        self.job.window = self.window
        rs_share_scratch(&self.job, self.doubles(rs_roll_scratch_size(self.window)))
        return 0

    cdef int prepare_repairs(self) except -1:
        cdef Py_ssize_t k, room = self.window + RS_MAX_LANES
        self.values = Values()
        self.suspicion, self.retried.statistic = self.doubles(room), self.doubles(room)
        for k in range(self.detail_count):
            self.retried.detail[k] = self.doubles(room)
        self.pending = self.doubles(room)
        return 0

    cdef bint roll_unsurveyed(self, Span span, Py_ssize_t start,
                              const rs_columns *out) except -1 nogil:
        cdef const rs_test *test = &self.options.test
        # The loops that count values would pass over a gap in silence.
        if test.family == RS_KNOWN_SIGMA or start == 0 and test.min_count < max(self.window, 2):
            return False
        self.job.test, self.job.extremes, self.job.unsurveyed = test[0], False, True
        return self.sweep_all(span, start, False, out)

    cdef int roll_test(self, const rs_test *test, Span span, Py_ssize_t start, int found,
                       const rs_columns *out) except -1 nogil:
        if self.lengths:
            return self.sweep_uneven(test, span, start, found, out)
        self.job.test, self.job.unsurveyed = test[0], False
        self.job.extremes = found & RS_HAS_EXTREMES
        return self.sweep_all(span, start, found & RS_HAS_GAPS, out)

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        if not self.suffixes:
            with gil:
                self.suffixes = self.doubles(RS_MAX_SUMS * (padded(self.window) + 8))
        return self.roll(span, start, found, out)

    cdef int sweep_uneven(self, const rs_test *test, Span span, Py_ssize_t start, int found,
                          const rs_columns *out) except -1 nogil:
        """Windows suspect take the plain path."""
        cdef double[UNEVEN_TILE] suspicions
        cdef rs_columns here
        cdef rs_uneven job
        cdef Reading reading
        cdef Py_ssize_t j, count, first = start
        cdef bint suspected, is_tracking = False
        memset(&job, 0, sizeof(job))
        job.test, job.x, job.y, job.lengths = test[0], span.x, span.y, self.lengths
        job.extremes, job.split, job.suffixes = found & RS_HAS_EXTREMES, -1, self.suffixes
        job.gaps, job.pitch = found & RS_HAS_GAPS, padded(self.window) + 8
        while first < span.n:
            count = min(UNEVEN_TILE, span.n - first)
            here = advanced(out, first - start)
            suspected = loops.roll_uneven(&job, first, count, &here, suspicions)
            for j in range(count if suspected else 0):
                if suspicions[j]:
                    if not is_tracking:
                        is_tracking = True
                        self.start_tracking(self.longest_window(start, span.n))
                        self.follower.options.test = test[0]
                    self.track_to(span, first + j, &reading)
                    record(&here, j, &reading)
            first += count
        return 0

    cdef bint sweep_all(self, Span span, Py_ssize_t start, bint gaps,
                        const rs_columns *out) except -1 nogil:
        """Returns False if unsurveyed data made a window suspect."""
        cdef rs_block[RS_MAX_BLOCKS] suspected
        cdef rs_columns here
        cdef Py_ssize_t k, anchor = start, stop
        self.job.x, self.job.y, self.job.length = span.x, span.y, span.n
        if start == 0 and self.job.test.min_count >= self.window:
            anchor = self.window - 1
            record_undefined(out, anchor)
        while anchor < span.n:
            # The short windows that open a series need counting, as gaps do.
            self.job.gaps = gaps or anchor == 0
            stop = span.n if anchor else min(self.window, span.n)
            here = advanced(out, anchor - start)
            for k in range(loops.unrolled.roll_moments(&self.job, &anchor, stop, &here, suspected)):
                if self.job.unsurveyed:
                    return False
                here = advanced(out, suspected[k].anchor - start)
                self.repair(span, suspected[k], &here)
        return True

    cdef int repair(self, Span span, rs_block block, const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t j, end
        cdef Reading reading
        cdef Fit fit
        if not self.pending:
            with gil:
                self.prepare_repairs()
        loops.unrolled.roll_block(&self.job, &block, &self.retried, self.pending)
        if self.job.extremes:
            self.excuse_infinite(span, block)
        for j in range(block.count):
            if self.pending[j]:
                end = block.anchor + j + 1
                self.values.whole = part(span, max(0, end - self.window), end)
                test_moments(&self.job.test, self.values, &reading, &fit)
                record(out, j, &reading)
                block.scaling = scaling_of(&fit)
                self.retry(block, j + 1, out)
                spend(self.interrupt, &self.spent, 8 * self.window + 100)
        return 0

    cdef void excuse_infinite(self, Span span, rs_block block) noexcept nogil:
        """A window that holds an infinity has come out NaN, which is right in any scaling."""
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
        loops.unrolled.roll_block(&self.job, &block, &self.retried, self.suspicion)
        for j in range(first, block.count):
            if self.pending[j] and not self.suspicion[j]:
                self.pending[j] = 0
                out.statistic[j] = self.retried.statistic[j]
                for k in range(self.detail_count):
                    out.detail[k][j] = self.retried.detail[k][j]
