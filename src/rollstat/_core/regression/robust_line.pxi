# The robust tests of a least-squares slope or intercept.

cimport cython
from libc.math cimport INFINITY, NAN, copysign, fabs

from rollstat._core.comoments.comoments cimport cosine_count, rounding_of
from rollstat._core.comoments.double_double cimport (
    DoubleDouble, exact_sum, minus, over, plus, times, widened,
)
from rollstat._core.comoments.lagged_job cimport RS_ROUNDINGS
from rollstat._core.engine.arrays.arrays cimport Reading, RobustOptions, Span
from rollstat._core.engine.simd cimport RS_COEFFICIENT_STDERR, RS_INTERCEPT, RS_SLOPE, loops
from rollstat._core.moments.moments cimport scale_for
from rollstat._core.robust.robust cimport (
    BY_COSINES, BY_LAGS, Deviations, Error, RobustKernel, conclude, deviations_of, dot, unscaled,
)
from rollstat._core.robust.score_table cimport (
    RS_LEAST_ROOM, rs_centred, rs_line_scores, rs_two_sums, score_loops,
)


# Below this share of the spread, residuals are worked out again in 32 digits.
cdef double TIGHT = 1e-6
# A row whose leverage is nearer to 1 than this leaves no result, as its score could overflow.
cdef double NO_ROOM = 1e-200


cdef inline Error resolved(Error error, double usual) noexcept nogil:
    """Where the residuals lie only in rows that have no weight, a coefficient's robust variance is
    mere rounding beside the `usual` one, and would make a statistic of the estimate's own."""
    error.size *= error.size * error.size >= 1e-26 * usual
    return error


# In the units of the deviations. `x` holds what is left of them after `slope` less `unapplied`.
cdef struct Line:
    Deviations x, y
    DoubleDouble slope, intercept
    double unapplied
    double nothing  # a sum of squared residuals that is only rounding
    bint is_perfect


cdef bint fit_line(Span sample, double *x, double *y, double *spare, Line *line) noexcept nogil:
    """Returns whether there is one."""
    cdef Py_ssize_t t, n = sample.n
    line.x, line.y = deviations_of(sample.x, n, x), deviations_of(sample.y, n, y)
    if not (line.y.squares > 0 and line.x.squares >= 0):
        return False
    cdef double slope = dot(x, y, n) / line.y.squares, offset = line.x.offset
    cdef double x_scale = scale_for(line.x.exponent), y_scale = scale_for(line.y.exponent)
    cdef double left = line.x.squares - slope * slope * line.y.squares
    cdef double size = fabs(line.x.pivot) + fabs(slope * line.y.pivot)
    cdef DoubleDouble rough = widened(0)
    cdef rs_centred residuals
    line.nothing = 0
    if left < TIGHT * line.x.squares or left < n * (4 * RS_ROUNDINGS * size) ** 2:
        # One round of refinement: the exact residuals from that slope are fitted in their turn.
        rough = widened(slope)
        for t in range(n):
            spare[t] = minus(exact_sum(sample.x[t] * x_scale, -line.x.pivot),
                             times(rough, exact_sum(sample.y[t] * y_scale, -line.y.pivot))).high
        residuals = score_loops().centre(spare, n, 1, x)
        slope, offset = dot(x, y, n) / line.y.squares, residuals.pivot + residuals.offset
        line.nothing = max(1e-40 * line.x.squares * n, n * (
            rounding_of(sample.x, n, x_scale) + fabs(rough.high) * rounding_of(sample.y, n, y_scale)
        ) ** 2)
    line.slope, line.unapplied = plus(rough, widened(slope)), slope
    line.intercept = plus(minus(widened(line.x.pivot), times(line.slope, widened(line.y.pivot))),
                          widened(offset - slope * line.y.offset))
    return True


# The same line in 32 digits, through all the rows or all but one.
cdef struct FineLine:
    DoubleDouble x_mean, y_mean, y_squares, slope
    double x_pivot, y_pivot, x_scale, y_scale


cdef inline DoubleDouble x_at(const FineLine *line, Span sample, Py_ssize_t t) noexcept nogil:
    return minus(exact_sum(sample.x[t] * line.x_scale, -line.x_pivot), line.x_mean)


cdef inline DoubleDouble y_at(const FineLine *line, Span sample, Py_ssize_t t) noexcept nogil:
    return minus(exact_sum(sample.y[t] * line.y_scale, -line.y_pivot), line.y_mean)


cdef FineLine fine_line(Span sample, const Line *rough, Py_ssize_t skipped) noexcept nogil:
    cdef DoubleDouble zero = widened(0), count = widened(sample.n - (skipped >= 0))
    cdef DoubleDouble x_sum = zero, y_sum = zero, products = zero, y
    cdef FineLine line = FineLine(zero, zero, zero, zero, 0, 0, scale_for(rough.x.exponent),
                                  scale_for(rough.y.exponent))
    cdef Py_ssize_t t, first = skipped == 0
    line.x_pivot, line.y_pivot = sample.x[first] * line.x_scale, sample.y[first] * line.y_scale
    for t in range(sample.n):
        if t != skipped:
            x_sum, y_sum = plus(x_sum, x_at(&line, sample, t)), plus(y_sum, y_at(&line, sample, t))
    line.x_mean, line.y_mean = over(x_sum, count), over(y_sum, count)
    for t in range(sample.n):
        if t != skipped:
            y = y_at(&line, sample, t)
            line.y_squares = plus(line.y_squares, times(y, y))
            products = plus(products, times(y, x_at(&line, sample, t)))
    line.slope = over(products, line.y_squares)
    return line


cdef inline double residual_at(const FineLine *line, Span sample, Py_ssize_t t) noexcept nogil:
    return minus(x_at(line, sample, t), times(line.slope, y_at(line, sample, t))).high


@cython.final
cdef class RobustRegressionKernel(RobustKernel):
    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t n = sample.n
        cdef bint of_intercept = self.options.lagged.of_intercept
        cdef Line line
        if n < 3 or not fit_line(sample, self.x, self.y, self.scores, &line):
            return
        cdef int exponent = line.x.exponent - (0 if of_intercept else line.y.exponent)
        cdef double null_value = unscaled(self.options.test.null_value, -exponent), excess = 0
        cdef Error error = self.error_of_line(sample, &line, null_value, &excess)
        out.detail[RS_SLOPE] = unscaled(line.slope.high, line.x.exponent - line.y.exponent)
        out.detail[RS_INTERCEPT] = unscaled(line.intercept.high, line.x.exponent)
        out.detail[RS_COEFFICIENT_STDERR] = 0
        if not line.x.squares:
            return
        conclude(excess, error, out)
        if error.size == 0 and line.is_perfect and excess:
            out.statistic = copysign(INFINITY, excess)
        out.detail[RS_COEFFICIENT_STDERR] = unscaled(error.size, exponent)

    cdef inline double excess_of(self, const Line *line, double null_value) noexcept nogil:
        cdef DoubleDouble estimate = (line.intercept if self.options.lagged.of_intercept
                                      else line.slope)
        return (estimate.high - null_value) + estimate.low

    cdef Error error_of_line(self, Span sample, Line *line, double null_value,
                             double *excess) noexcept nogil:
        """The standard error: zero for a perfect fit, as is an excess within rounding."""
        cdef Py_ssize_t n = sample.n
        cdef RobustOptions robust = self.options.robust
        cdef bint by_cosines = robust.variance == BY_COSINES
        cdef bint is_under_null = by_cosines and robust.lookahead > 1
        cdef rs_line_scores scoring = rs_line_scores(line.unapplied, 0, 1 / line.y.squares, 0, 0, 0)
        if self.options.lagged.of_intercept:
            scoring.weight_level = 1.0 / n
            scoring.weight_slope *= -(line.y.pivot + line.y.offset)
        if robust.variance != BY_LAGS:
            scoring.leverage_level, scoring.leverage_slope = 1.0 / n, 1 / line.y.squares
        scoring.inverse_weights = 1 / (scoring.weight_level
                                       + scoring.weight_slope ** 2 * line.y.squares)
        cdef rs_two_sums sums = score_loops().write_line_scores(
            &scoring, self.x, self.y, n, self.scores, self.drift if is_under_null else NULL)
        line.is_perfect, excess[0] = sums.first <= line.nothing, self.excess_of(line, null_value)
        if line.is_perfect:
            if excess[0] ** 2 * scoring.inverse_weights <= line.nothing:
                excess[0] = 0
            return Error(0, 0, 0, cosine_count(n, robust.lookahead) if by_cosines else n - 2)
        cdef double leverage = scoring.leverage_slope * loops.peak(self.y, self.y, n) ** 2
        cdef bint is_suspect = scoring.leverage_level + leverage > 1 - 20 * RS_LEAST_ROOM
        is_suspect |= sums.second * scoring.inverse_weights * n < TIGHT * line.x.squares
        if is_suspect or self.options.lagged.of_intercept and self.weights_cancel(n, &scoring):
            self.score_finely(sample, line, &scoring)
            sums.second = dot(self.scores, self.scores, n)
            excess[0] = self.excess_of(line, null_value)
        return resolved(self.error_of_scores(n, excess[0], sums.second),
                        sums.first / (n * scoring.inverse_weights))

    cdef bint weights_cancel(self, Py_ssize_t n, const rs_line_scores *scoring) noexcept nogil:
        """Whether the rows far out in y, which the null's residuals favour, weigh next to
        nothing."""
        cdef Py_ssize_t t
        for t in range(n):
            if (fabs(scoring.weight_level + scoring.weight_slope * self.y[t])
                    < 1e-5 * scoring.weight_level):
                return True
        return False

    cdef void score_finely(self, Span sample, Line *rough,
                           const rs_line_scores *scoring) noexcept nogil:
        """Fit and score in 32 digits. Where one row all but decides the line, its residual over one
        less its leverage is its distance from the line through the others."""
        cdef FineLine rest, line = fine_line(sample, rough, -1)
        cdef DoubleDouble y, level = plus(widened(line.y_pivot), line.y_mean)
        cdef DoubleDouble share = over(line.y_squares, widened(sample.n))
        cdef double weight, room, distance, n = sample.n, squares = line.y_squares.high
        cdef Py_ssize_t t
        rough.slope = line.slope
        rough.intercept = minus(plus(widened(line.x_pivot), line.x_mean), times(line.slope, level))
        for t in range(sample.n):
            y = y_at(&line, sample, t)
            weight = y.high
            if self.options.lagged.of_intercept:
                weight = minus(share, times(level, y)).high
            room = 1 - scoring.leverage_level - scoring.leverage_slope * y.high * y.high
            if room > 0.02:
                distance = residual_at(&line, sample, t) / room
            else:
                rest = fine_line(sample, rough, t)
                room = rest.y_squares.high / squares * (n - 1) / n
                distance = residual_at(&rest, sample, t) if room > NO_ROOM else NAN
                if self.options.lagged.of_intercept:
                    y = times(plus(widened(rest.y_pivot), rest.y_mean), y_at(&rest, sample, t))
                    weight = minus(rest.y_squares, times(y, widened(n - 1))).high / n
            weight /= squares
            if not (weight or room):  # a dummy's one row, in the intercept
                distance, room = 0, 1
            self.scores[t] = weight * distance
            self.drift[t] = weight * scoring.inverse_weights * weight / room
