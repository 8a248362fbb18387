# The moment tests as a summary, for windows of any length.

from rollstat._core.engine.arrays.arrays cimport (
    EXTREME, INFINITE, Reading, pair_magnitude_class, take_details, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_KNOWN_SIGMA, RS_MEAN, RS_MOMENT_DETAILS, RS_PAIR, RS_SHAPE, rs_test,
)
from rollstat._core.engine.windows.windows cimport SummaryTracker
from rollstat._core.moments.formulas cimport (
    rs_field_count, rs_in_range, rs_load_moments, rs_mean_cancelled, rs_merge, rs_moment_test,
    rs_moments, rs_outcome, rs_single, rs_store_moments,
)

# Uses moments.pxd: Fit
# Uses two_pass.pxi: test_moments


cdef inline void join(int family, double *out, const double *earlier,
                      rs_moments later) noexcept nogil:
    rs_store_moments(family, out, 1, rs_merge(family, rs_load_moments(family, earlier, 1), later))


cdef class MomentSummary(SummaryTracker):
    """Another test of the same moments overrides the last two methods."""

    cdef int prepare(self) except -1:
        self.prepare_copy()
        return self.prepare_summaries(rs_field_count(self.options.test.family))

    cdef void forget(self) noexcept nogil:
        SummaryTracker.forget(self)
        self.magnitudes[EXTREME] = self.magnitudes[INFINITE] = 0

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.magnitudes[pair_magnitude_class(x_out, y_out)] -= 1
        self.magnitudes[pair_magnitude_class(x, y)] += 1
        SummaryTracker.slide(self, x_out, y_out, x, y)

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        self.magnitudes[pair_magnitude_class(x_out, y_out)] -= 1

    cdef void add(self, double *out, const double *summary, double x, double y) noexcept nogil:
        if self.options.test.family == RS_SHAPE:
            join(RS_SHAPE, out, summary, rs_single(RS_SHAPE, x, y))
        elif self.options.test.family == RS_PAIR:
            join(RS_PAIR, out, summary, rs_single(RS_PAIR, x, y))
        else:
            join(RS_MEAN, out, summary, rs_single(RS_MEAN, x, y))

    cdef void merge(self, double *out, const double *earlier, const double *later) noexcept nogil:
        if self.options.test.family == RS_SHAPE:
            join(RS_SHAPE, out, earlier, rs_load_moments(RS_SHAPE, later, 1))
        elif self.options.test.family == RS_PAIR:
            join(RS_PAIR, out, earlier, rs_load_moments(RS_PAIR, later, 1))
        else:
            join(RS_MEAN, out, earlier, rs_load_moments(RS_MEAN, later, 1))

    cdef void read_summary(self, const double *summary, Reading *out) noexcept nogil:
        cdef const rs_test *test = &self.options.test
        cdef rs_moments m = rs_load_moments(test.family, summary, 1)
        undefined(out, m.n)
        if self.magnitudes[INFINITE] or m.n < test.min_count:
            return
        # Where the sums may have overflowed, underflowed or cancelled, it is computed afresh.
        cdef bint in_range = rs_in_range(m.xx) and (test.family != RS_PAIR or rs_in_range(m.yy))
        if self.magnitudes[EXTREME] and not in_range or not self.read_moments(&m, out):
            self.read_afresh(out)

    cdef bint read_moments(self, const rs_moments *m, Reading *out) noexcept nogil:
        """Returns whether the result is sound."""
        cdef const rs_test *test = &self.options.test
        cdef rs_outcome outcome = rs_moment_test(test.family, test, m[0], 1)
        out.statistic = outcome.statistic
        take_details(out, outcome.detail, RS_MOMENT_DETAILS)
        return test.family != RS_KNOWN_SIGMA or not rs_mean_cancelled(test, m[0], out.statistic, 1)

    cdef void read_afresh(self, Reading *out) noexcept nogil:
        cdef Fit fit
        self.copy_window()
        test_moments(&self.options.test, self.copy, out, &fit)
