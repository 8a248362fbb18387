# The IVX test of whether y predicts the sums of the next values of x. Each window is tested afresh.

cimport cython
from libc.math cimport INFINITY, NAN, copysign, fabs, frexp, ldexp, pow, sqrt

from rollstat._core.comoments.double_double cimport (
    DoubleDouble, exact_sum, minus, plus, times, widened,
)
from rollstat._core.engine.arrays.arrays cimport Reading, Span, fill
from rollstat._core.engine.simd cimport (
    RS_PREDICTIVE_SLOPE, RS_PREDICTIVE_STDERR, RS_REVERSION, RS_SHOCK_CORRELATION, loops,
)
from rollstat._core.robust.robust cimport BY_RESIDUALS, RobustKernel, dot
from rollstat._core.robust.score_table cimport score_loops


cdef double PERFECT_SHARE = 1e-40  # of a sum of squares, below which residuals are none


cdef int write_scaled(const double *values, Py_ssize_t n, double *out) noexcept nogil:
    """Returns the power of two that was taken out."""
    cdef Py_ssize_t t
    cdef int exponent = 0
    frexp(loops.peak(values, values, n), &exponent)
    exponent = max(-1000, min(exponent, 1000))
    cdef double scale = ldexp(1, -exponent)
    for t in range(n):
        out[t] = scale * values[t]
    return exponent


cdef inline double centre(double *values, Py_ssize_t n) noexcept nogil:
    """Returns the sum of their squares."""
    return score_loops().centre(values, n, 1, values).squares


cdef double write_residuals(const double *y, const double *x, const double *regressor, Py_ssize_t n,
                            double *out) noexcept nogil:
    """Of y on x, with a constant if `regressor` is x centred, and none if it is x itself. Returns
    their sum of squares. A first fit is subtracted exactly, so that a close one loses no digits."""
    cdef bint has_constant = regressor != x
    cdef double y_level = y[0] * has_constant, x_level = x[0] * has_constant
    cdef double squares = dot(regressor, regressor, n), whole, slope
    cdef Py_ssize_t t
    for t in range(n):
        out[t] = y[t] - y_level
    whole = centre(out, n) if has_constant else dot(out, out, n)
    slope = dot(out, regressor, n) / squares
    for t in range(n):
        out[t] = minus(exact_sum(y[t], -y_level),
                       times(widened(slope), exact_sum(x[t], -x_level))).high
    if has_constant:
        centre(out, n)
    slope = dot(out, regressor, n) / squares
    for t in range(n):
        out[t] -= slope * regressor[t]
    if dot(out, out, n) <= PERFECT_SHARE * whole:
        fill(out, n, 0)
    return dot(out, out, n)


cdef void write_moving_sums(const double *values, Py_ssize_t n, Py_ssize_t length, double first,
                            double *out) noexcept nogil:
    """Writes them as if the first were `first`. They run in 32 digits, so no rounding stays."""
    cdef DoubleDouble total = widened(first)
    cdef Py_ssize_t t
    out[0] = first
    for t in range(length, n):
        total = plus(total, exact_sum(values[t], -values[t - length]))
        out[t + 1 - length] = total.high


@cython.final
cdef class PredictiveKernel(RobustKernel):
    cdef double *residuals
    cdef double *instrument

    cdef int equip(self, Py_ssize_t longest, Py_ssize_t capacity) except -1:
        self.residuals, self.instrument = self.scratch(longest), self.scratch(longest)
        return RobustKernel.equip(self, longest, capacity)

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t t, horizon = self.options.robust.lookahead, n = sample.n - 1
        cdef Py_ssize_t count = n - horizon + 1  # of the sums
        cdef double *centred = self.drift
        cdef double *sums = self.scores
        cdef double *z = self.instrument
        if count < 3 or loops.peak(sample.x, sample.y, sample.n) == INFINITY:
            return
        cdef int y_exponent = write_scaled(sample.y, n, self.y)
        cdef int exponent = write_scaled(sample.x + 1, n, self.x) - y_exponent
        self.y[n] = ldexp(sample.y[n], -y_exponent)
        cdef double spread = score_loops().centre(self.y, n, 1, centred).squares, pull = 0
        if not spread > 0:
            return
        for t in range(n):
            pull += centred[t] * (self.y[t] - self.y[t + 1])
        out.detail[RS_REVERSION] = n * pull / spread
        cdef double squares = write_residuals(self.x, self.y, centred, n, self.residuals)
        cdef double unexplained = (squares - self.relate_shocks(sample, squares, out)) / n

        cdef double decay = pow(n, -0.95)
        z[0] = 0
        for t in range(1, n):
            z[t] = (1 - decay) * z[t - 1] + (self.y[t] - self.y[t - 1])
        cdef double top = self.with_instrument(self.x, n), bottom = self.with_instrument(self.y, n)

        cdef double total = 0, variance = 0, first = 0
        for t in range(horizon):
            first += z[t]
        write_moving_sums(z, n, horizon, first, sums)
        for t in range(count):
            total += sums[t]
            variance += sums[t] * sums[t] * (
                squares / n if self.options.robust.variance == BY_RESIDUALS
                else self.residuals[t + horizon - 1] ** 2)
        variance -= total * total / count * unexplained
        if not bottom:
            return
        out.detail[RS_PREDICTIVE_SLOPE] = ldexp(top / bottom, exponent)
        if variance > 0 or not squares:
            out.detail[RS_PREDICTIVE_STDERR] = ldexp(sqrt(variance) / fabs(bottom), exponent)
            out.statistic = copysign(1, bottom) * top / sqrt(variance) if top or squares else NAN

    cdef double with_instrument(self, const double *values, Py_ssize_t n) noexcept nogil:
        """The product of the instrument and the centred sums of the values."""
        cdef Py_ssize_t count = n - self.options.robust.lookahead + 1
        write_moving_sums(values, n, self.options.robust.lookahead, 0, self.scores)
        centre(self.scores, count)
        return dot(self.scores, self.instrument, count)

    cdef double relate_shocks(self, Span sample, double squares, Reading *out) noexcept nogil:
        """Writes the correlation of the residuals with the predictor's shocks, and returns the
        part of their `squares` that the shocks explain in the long run."""
        cdef Py_ssize_t lag, n = sample.n - 1, lags = <Py_ssize_t>pow(n, 1.0 / 3)
        cdef const double *e = self.residuals
        cdef double *u = self.scores
        write_scaled(sample.y + 1, n, self.work)
        cdef double own = write_residuals(self.work, self.y, self.y, n, u), joint = dot(e, u, n)
        cdef double weight
        if not (own and squares):
            return 0
        for lag in range(1, lags + 1):
            weight = 1 - lag / (lags + 1.0)
            own += 2 * weight * dot(u + lag, u, n - lag)
            joint += weight * dot(u + lag, e, n - lag)
        cdef double spread = centre(u, n)
        out.detail[RS_SHOCK_CORRELATION] = max(-1, min(dot(e, u, n) / sqrt(squares * spread), 1))
        return joint * joint / own
