# The robust tests of a least-squares slope or intercept.


# Below this share of the spread, residuals are worked out again in 32 digits.
cdef double TIGHT = 1e-6


# In the units of the deviations. `x` holds what is left of them after `slope` less `unapplied`.
cdef struct Line:
    Deviations x, y
    DoubleDouble slope, intercept
    double unapplied
    double nothing  # a sum of squared residuals that is only rounding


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


@cython.final
cdef class RobustRegressionKernel(RobustKernel):
    cdef double *others[5]  # a sample without one row, its deviations, and a spare

    cdef int equip(self, Py_ssize_t longest, Py_ssize_t capacity) except -1:
        cdef int k
        for k in range(5):
            self.others[k] = self.scratch(longest)
        return RobustKernel.equip(self, longest, capacity)

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t n = sample.n
        cdef bint of_intercept = self.options.lagged.of_intercept
        cdef Line line
        if n < 3 or not fit_line(sample, self.x, self.y, self.scores, &line):
            return
        cdef int exponent = line.x.exponent - (0 if of_intercept else line.y.exponent)
        out.detail[RS_SLOPE] = unscaled(line.slope.high, line.x.exponent - line.y.exponent)
        out.detail[RS_INTERCEPT] = unscaled(line.intercept.high, line.x.exponent)
        out.detail[RS_COEFFICIENT_STDERR] = 0
        if not line.x.squares:
            return
        cdef DoubleDouble estimate = line.intercept if of_intercept else line.slope
        cdef double excess = (estimate.high
                              - unscaled(self.options.test.null_value, -exponent)) + estimate.low
        cdef Error error = self.error_of_line(sample, &line, &excess)
        self.conclude(excess, error, out)
        if error.stderr == 0 and line.nothing and excess:
            out.statistic = copysign(INFINITY, excess)
        out.detail[RS_COEFFICIENT_STDERR] = unscaled(error.stderr, exponent)

    cdef Error error_of_line(self, Span sample, const Line *line, double *excess) noexcept nogil:
        """For a perfect fit it is zero, and so is an excess that rounding could explain."""
        cdef Py_ssize_t t, n = sample.n
        cdef RobustOptions robust = self.options.robust
        cdef bint by_cosines = robust.variance == BY_COSINES
        cdef bint is_under_null = by_cosines and robust.lookahead > 1
        cdef rs_line_scores own = rs_line_scores(line.unapplied, 0, 1 / line.y.squares, 0, 0, 0)
        if self.options.lagged.of_intercept:
            own.weight_level = 1.0 / n
            own.weight_slope *= -(line.y.pivot + line.y.offset)
        if robust.variance != BY_LAGS:
            own.leverage_level, own.leverage_slope = 1.0 / n, 1 / line.y.squares
        own.inverse_weights = 1 / (own.weight_level + own.weight_slope ** 2 * line.y.squares)
        cdef rs_two_sums sums = score_loops().write_line_scores(
            &own, self.x, self.y, n, self.scores, self.drift if is_under_null else NULL)
        if sums.first <= line.nothing:
            if excess[0] ** 2 * own.inverse_weights <= line.nothing:
                excess[0] = 0
            return Error(0, 0, 0, cosine_count(n, robust.lookahead) if by_cosines else n - 2)
        if own.leverage_slope * loops.peak(self.y, self.y, n) ** 2 > 0.6:
            for t in range(n):
                if 1 - own.leverage_level - own.leverage_slope * self.y[t] ** 2 < 2 * RS_LEAST_ROOM:
                    self.score_alone(sample, t, line, &own)
            sums.second = dot(self.scores, self.scores, n)
        if is_under_null:
            for t in range(n):
                self.scores[t] += excess[0] * self.drift[t]
            return self.error_of(n, sums.second, self.wants_details)
        cdef Error error = self.error_of(n, sums.second, False)
        if by_cosines and not error.stderr ** 2 > sums.second:
            error.stderr = sqrt(sums.second)
        return error

    cdef void score_alone(self, Span sample, Py_ssize_t row, const Line *line,
                          const rs_line_scores *own) noexcept nogil:
        """A row that all but decides the line. Its residual over one less its leverage is its
        distance from the line through the others."""
        cdef Py_ssize_t k, n = sample.n - 1
        cdef const double *source
        cdef Line rest
        for k in range(2):
            source = sample.y if k else sample.x
            memcpy(self.others[k], source, row * sizeof(double))
            memcpy(self.others[k] + row, source + row + 1, (n - row) * sizeof(double))
        self.scores[row] = self.drift[row] = NAN
        if not fit_line(Span(self.others[0], self.others[1], n), self.others[2], self.others[3],
                        self.others[4], &rest):
            return
        cdef int x_shift = rest.x.exponent - line.x.exponent
        cdef int y_shift = rest.y.exponent - line.y.exponent
        cdef double weight = own.weight_level + own.weight_slope * self.y[row]
        cdef double room = ldexp(rest.y.squares / line.y.squares, 2 * y_shift) * n / sample.n
        cdef DoubleDouble x = exact_sum(ldexp(sample.x[row], -line.x.exponent),
                                        -ldexp(rest.x.pivot, x_shift))
        cdef DoubleDouble y = exact_sum(ldexp(sample.y[row], -line.y.exponent),
                                        -ldexp(rest.y.pivot, y_shift))
        cdef DoubleDouble slope = DoubleDouble(ldexp(rest.slope.high, x_shift - y_shift),
                                               ldexp(rest.slope.low, x_shift - y_shift))
        cdef DoubleDouble level = minus(
            rest.intercept, minus(widened(rest.x.pivot), times(rest.slope, widened(rest.y.pivot))))
        self.scores[row] = weight * (minus(x, times(slope, y)).high - ldexp(level.high, x_shift))
        self.drift[row] = weight * weight * own.inverse_weights / room
