# A regression a tick at a time, from the moments that a correlation keeps.

cimport cython

from rollstat._core.comoments.comoments cimport LaggedKernel
from rollstat._core.comoments.lagged_job cimport rs_lagged, rs_regression, rs_size_of, rs_verdict
from rollstat._core.engine.arrays.arrays cimport Reading, take_details
from rollstat._core.engine.simd cimport (
    RS_COEFFICIENT_STDERR, RS_INTERCEPT, RS_LOOP_DETAILS, RS_SLOPE, rs_scaling,
)
from rollstat._core.moments.formulas cimport rs_moments
from rollstat._core.moments.moments cimport MomentSummary


@cython.final
cdef class LineSummary(MomentSummary):
    cdef rs_lagged job
    cdef LaggedKernel kernel

    cdef int prepare(self) except -1:
        self.job.of_intercept = self.options.lagged.of_intercept
        self.job.null_value = self.options.test.null_value
        self.job.slope_unit = self.job.slope_rest = 1
        self.kernel = LaggedKernel()
        self.kernel.options = self.options
        self.kernel.prepare_samples(self.window, 1)
        return MomentSummary.prepare(self)

    cdef bint read_moments(self, const rs_moments *m, Reading *out) noexcept nogil:
        if m.n < 3 or m.yy == 0:
            return True
        if m.xx == 0:
            out.detail[RS_SLOPE] = out.detail[RS_COEFFICIENT_STDERR] = 0
            out.detail[RS_INTERCEPT] = m.x_pivot
            return True
        cdef double x = m.n * m.x_offset, y = m.n * m.y_offset
        cdef double[5] sums = [x, m.xx + x * m.x_offset, y, m.yy + y * m.y_offset,
                               m.xy + x * m.y_offset]
        self.job.scaling = rs_scaling(1, m.x_pivot, 1, m.y_pivot)
        cdef rs_verdict verdict = rs_regression(&self.job, rs_size_of(m.n), sums, True)
        out.statistic = verdict.statistic
        take_details(out, verdict.detail, RS_LOOP_DETAILS)
        return verdict.sound

    cdef void read_afresh(self, Reading *out) noexcept nogil:
        self.copy_window()
        self.kernel.sample(self.copy, out)
