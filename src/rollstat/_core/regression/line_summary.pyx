"""A regression a tick at a time, from the moments that a correlation keeps."""
cimport cython

from rollstat._core.engine.arrays.base cimport MAX_DETAILS, Reading
from rollstat._core.engine.simd cimport rs_frame
from rollstat._core.moments.formulas cimport rs_moments
from rollstat._core.moments.moment_summary cimport MomentSummary
from rollstat._core.comoments.lagged_job cimport rs_lagged, rs_regression, rs_size_of, rs_verdict
from rollstat._core.comoments.lagged_kernel cimport LaggedKernel


@cython.final
cdef class LineSummary(MomentSummary):
    cdef rs_lagged job
    cdef LaggedKernel kernel

    cdef int prepare(self) except -1:
        self.job.variant, self.job.null_value = self.options.variant, self.options.test.null_value
        self.job.slope_unit = self.job.slope_rest = 1
        self.kernel = LaggedKernel()
        self.kernel.options = self.options
        self.kernel.prepare_samples(self.window, 1)
        return MomentSummary.prepare(self)

    cdef bint read_moments(self, const rs_moments *m, Reading *out) noexcept nogil:
        if m.n < 3 or m.yy == 0:
            return True
        if m.xx == 0:
            out.detail[0], out.detail[1], out.detail[2] = 0, m.x_pivot, 0
            return True
        cdef double x = m.n * m.x_offset, y = m.n * m.y_offset
        cdef double[5] sums = [x, m.xx + x * m.x_offset, y, m.yy + y * m.y_offset,
                               m.xy + x * m.y_offset]
        self.job.frame = rs_frame(1, m.x_pivot, 1, m.y_pivot)
        cdef rs_verdict verdict = rs_regression(&self.job, rs_size_of(m.n), sums, True)
        cdef int k
        out.statistic = verdict.statistic
        for k in range(MAX_DETAILS):
            out.detail[k] = verdict.detail[k]
        return verdict.sound

    cdef void read_afresh(self, Reading *out) noexcept nogil:
        self.copy_window()
        self.kernel.sample(self.copy, out)
