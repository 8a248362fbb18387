# The robust tests of a Sharpe ratio, of correlations and of autocorrelation.

cimport cython
from libc.math cimport sqrt

from rollstat._core.engine.arrays.arrays cimport Reading, Span
from rollstat._core.engine.simd cimport RS_CORRELATION_STDERR, RS_ONLY_DETAIL, RS_TAIL_SIZE
from rollstat._core.robust.score_table cimport rs_quadratic, rs_two_sums, score_loops

# Uses quadratic_scores.pxi: Moments, QuadraticKernel, Scoring
# Uses robust.pxd: Deviations, Error, conclude, dot
# Uses robust_kernel.pxi: LEAST_SHARE, RobustKernel, deviations_of


@cython.final
cdef class RobustSharpeKernel(QuadraticKernel):
    cdef Scoring scoring(self, Moments m) noexcept nogil:
        cdef double null_value = self.options.test.null_value, share = 1 / m.n
        cdef double inverse = sqrt((m.n - 1) / m.aa)
        cdef rs_quadratic score = rs_quadratic(-0.5 * null_value * inverse * inverse * share, 0, 0,
                                               inverse * share, 0.5 * null_value * share)
        return Scoring(m.mean * inverse, score, score)

    cdef void report(self, double estimate, Error error, Reading *out) noexcept nogil:
        out.detail[RS_ONLY_DETAIL] = estimate
        conclude(estimate - self.options.test.null_value, error, out)

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t n = sample.n
        cdef Deviations x = deviations_of(sample.x, n, self.x)
        if n < 3 or not x.squares > 0:
            return
        cdef Scoring found = self.scoring(Moments(n, x.pivot + x.offset, x.squares, 0, 0))
        score_loops().write_quadratic(&found.score, self.x, self.x, n, self.scores)
        self.report(found.estimate,
                    self.error_of(n, (1 + self.options.test.null_value ** 2) / n, False), out)


cdef class RobustPearsonKernel(QuadraticKernel):
    cdef Scoring scoring(self, Moments m) noexcept nogil:
        cdef double null_value = self.options.test.null_value, unit = 1 / sqrt(m.aa * m.bb)
        cdef double half = 0.5 * unit * unit
        cdef rs_quadratic drift = rs_quadratic(half * m.bb, 0, half * m.aa, 0, 0)
        cdef rs_quadratic score = rs_quadratic(-null_value * drift.aa, unit,
                                               -null_value * drift.bb, 0, 0)
        return Scoring(max(-1, min(m.ab * unit, 1)), score, drift)

    cdef void report(self, double estimate, Error error, Reading *out) noexcept nogil:
        out.detail[RS_ONLY_DETAIL], out.detail[RS_CORRELATION_STDERR] = estimate, error.size
        conclude(estimate - self.options.test.null_value, error, out)

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        if sample.n >= 4:
            self.correlate(sample, self.wants_details, out)

    cdef void correlate(self, Span sample, bint has_interval, Reading *out) noexcept nogil:
        cdef Py_ssize_t n = sample.n
        cdef Deviations x = deviations_of(sample.x, n, self.x)
        cdef Deviations y = deviations_of(sample.y, n, self.y)
        if not (x.squares > 0 and y.squares > 0):
            return
        cdef Moments moments = Moments(n, 0, x.squares, dot(self.x, self.y, n), y.squares)
        cdef Scoring found = self.scoring(moments)
        score_loops().write_quadratic(&found.score, self.x, self.y, n, self.scores)
        if has_interval:
            score_loops().write_quadratic(&found.drift, self.x, self.y, n, self.drift)
        self.report(found.estimate, self.error_of(n, 1.0 / n, has_interval), out)


@cython.final
cdef class RobustLjungBoxKernel(RobustKernel):
    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t lag, n = sample.n, lags = self.options.lagged.lags
        cdef Deviations x = deviations_of(sample.x, n, self.x)
        cdef double least = LEAST_SHARE * x.squares * x.squares / n
        cdef rs_two_sums sums = rs_two_sums(0, 0)
        if n <= lags or not x.squares > 0:
            return
        out.statistic, out.detail[RS_TAIL_SIZE] = 0, lags
        for lag in range(lags, 0, -1):
            sums = score_loops().sum_products(self.x, self.x + lag, n - lag)
            if sums.second > least:
                out.statistic += sums.first * sums.first / sums.second
        out.detail[RS_ONLY_DETAIL] = sums.first / x.squares
        self.spent += n * lags // 4
