# The repair for windows whose co-moments cancel even in their own scaling: 32-digit arithmetic, and
# for regressions Givens rotations, which never square the data.

cimport cython
from libc.math cimport INFINITY, NAN, copysign, exp, exp2, fabs, frexp, ldexp, log, sqrt
from libc.string cimport memset

from rollstat._core.comoments.double_double cimport (
    DoubleDouble, exact_sum, minus, over, plus, root, times, widened,
)
from rollstat._core.comoments.lagged_job cimport (
    RS_ADF, RS_AIC, RS_COSINES, RS_FIXED_LAGS, RS_REGRESSION, RS_ROUNDINGS, rs_lagged,
)
from rollstat._core.engine.arrays.arrays cimport (
    Interrupt, Reading, Span, Workspace, spend, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COEFFICIENT_STDERR, RS_ESTIMATE, RS_INTERCEPT, RS_LAGS_USED, RS_LEVEL_COEFFICIENT,
    RS_RESIDUAL_ROOT, RS_SLOPE, RS_STDERR, RS_TAIL_SIZE,
)
from rollstat._core.moments.moments cimport Fit

# Uses comoments.pxd: Residuals


# What is left of a column after the others are taken out counts as nothing, below this share of it.
cdef double NOTHING = 1e-20
cdef double NEGLIGIBLE = 1e-140  # its square would lose digits

cdef struct Phase:
    DoubleDouble cosine, sine


cdef inline int exponent_of(double value) noexcept nogil:
    cdef int exponent = 0
    frexp(value, &exponent)
    return max(-1000, exponent)


cdef double rounding_of(const double *x, Py_ssize_t n, double scale) noexcept nogil:
    """A few roundings of these values. A spike says nothing of the others', so their size is at
    most 1,024 times their typical power of two. And values that vary only in their last bits still
    vary, so it is at most a hundredth of their range."""
    cdef double low = INFINITY, high = -INFINITY, exponents = 0, count = 0
    cdef Py_ssize_t t
    for t in range(n):
        low, high = min(low, x[t] * scale), max(high, x[t] * scale)
        if x[t] * scale:
            exponents, count = exponents + exponent_of(x[t] * scale), count + 1
    cdef double size = min(max(-low, high), exp2(10 + exponents / max(count, 1)))
    return min(RS_ROUNDINGS * size, (high - low) / 100)


cdef inline double t_ratio(double explained, double left, double noise) noexcept nogil:
    """The ratio of two lengths in one unit. A perfect fit leaves any real excess infinitely far
    out."""
    if left > noise:
        return explained / left
    return copysign(INFINITY, explained) if fabs(explained) > noise else NAN


cdef inline DoubleDouble level_at(const Residuals *e, Py_ssize_t t) noexcept nogil:
    cdef DoubleDouble x = exact_sum(e.span.x[t] * e.x_scale, -e.x_pivot)
    if not e.has_line:
        return x
    cdef DoubleDouble y = exact_sum(e.span.y[t] * e.y_scale, -e.y_pivot)
    return minus(minus(x, times(e.slope, y)), e.level)


cdef inline DoubleDouble change_at(const Residuals *e, Py_ssize_t t) noexcept nogil:
    cdef DoubleDouble x = exact_sum(e.span.x[t] * e.x_scale, -e.span.x[t - 1] * e.x_scale)
    if not e.has_line:
        return x
    cdef DoubleDouble y = exact_sum(e.span.y[t] * e.y_scale, -e.span.y[t - 1] * e.y_scale)
    return minus(x, times(e.slope, y))


cdef inline DoubleDouble intercept_of(const Residuals *e) noexcept nogil:
    return plus(minus(widened(e.x_pivot), times(e.slope, widened(e.y_pivot))), e.level)


cdef inline Py_ssize_t column_for(Py_ssize_t lag, int trends, Py_ssize_t lags,
                                  bint searching) noexcept nogil:
    """The column of the change so far back, or for -1 of the level, in the order of
    unit_roots.h."""
    if lag < 0:
        return trends + (0 if searching else lags)
    return trends + (searching + lag - 1 if lag else lags + 1)


cdef void write_row(const Residuals *e, Py_ssize_t t, int trends, Py_ssize_t lags, bint searching,
                    DoubleDouble *row) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(trends):
        row[k] = widened(t if k else 1)
    row[column_for(-1, trends, lags, searching)] = level_at(e, t - 1)
    for k in range(lags + 1):
        row[column_for(k, trends, lags, searching)] = change_at(e, t - k)


cdef inline Phase turned(Phase a, Phase b) noexcept nogil:
    cdef DoubleDouble cosine = minus(times(a.cosine, b.cosine), times(a.sine, b.sine))
    a.sine = plus(times(a.cosine, b.sine), times(a.sine, b.cosine))
    a.cosine = cosine
    return a


cdef Phase phase_of(DoubleDouble angle) noexcept nogil:
    """A cosine and sine by Taylor's series, for an angle below 1."""
    cdef DoubleDouble term = widened(1)
    cdef Phase phase
    cdef int k
    phase.cosine, phase.sine = term, widened(0)
    for k in range(1, 30, 2):
        term = over(times(term, angle), widened(k))
        phase.sine = plus(phase.sine, term)
        term = over(times(term, angle), widened(-k - 1))
        phase.cosine = plus(phase.cosine, term)
    return phase


@cython.final
cdef class PreciseFit(Workspace):
    cdef int prepare(self, Py_ssize_t most_columns, Interrupt interrupt) except -1:
        self.interrupt = interrupt
        self.row = <DoubleDouble *>self.reserve((most_columns + 1) * most_columns,
                                                sizeof(DoubleDouble))
        self.triangle = self.row + most_columns
        self.squares, self.roundings = self.doubles(most_columns), self.doubles(most_columns)
        self.exponents = <int *>self.reserve(most_columns, sizeof(int))
        return 0

    cdef int test(self, const rs_lagged *job, Span span, const Fit *fit,
                  Reading *out) except -1 nogil:
        """A window that is finite and not flat. The job's scaling is that of its `fit`."""
        cdef Residuals e
        memset(&e, 0, sizeof(e))
        e.span, e.x_scale, e.y_scale = span, job.scaling.x_scale, job.scaling.y_scale
        undefined(out, span.n)
        if job.kind == RS_COSINES:
            return self.cosines(job, span, out)
        if job.kind == RS_ADF:  # as large as can be, so that no small value beside a spike is lost
            e.x_scale = ldexp(1, min(990 - exponent_of(fit.x_peak), 1000))
            return self.dickey_fuller(job, &e, &out.statistic, out.detail)
        self.fit_line(&e)
        out.detail[RS_SLOPE] = ldexp(e.slope.high, fit.x_exponent - fit.y_exponent)
        out.detail[RS_INTERCEPT] = ldexp(intercept_of(&e).high, fit.x_exponent)
        if job.kind == RS_REGRESSION:
            self.regress(job, &e, fit, out)
        elif self.cell(2, 2) <= self.noise(2):
            out.statistic = -INFINITY
        else:
            self.dickey_fuller(job, &e, &out.statistic, out.detail + RS_RESIDUAL_ROOT)
        return 0

    cdef void begin(self, Py_ssize_t size) noexcept nogil:
        self.size = size
        memset(self.triangle, 0, size * size * sizeof(DoubleDouble))
        memset(self.squares, 0, size * sizeof(double))
        memset(self.roundings, 0, size * sizeof(double))

    cdef int add_row(self) except -1 nogil:
        cdef Py_ssize_t i, j
        cdef DoubleDouble length, cosine, sine, held
        cdef DoubleDouble *kept
        cdef DoubleDouble *row = self.row
        for i in range(self.size):
            self.squares[i] += row[i].high * row[i].high
        for i in range(self.size):
            if fabs(row[i].high) < NEGLIGIBLE:
                continue
            kept = self.triangle + i * self.size
            length = root(plus(times(kept[i], kept[i]), times(row[i], row[i])))
            cosine, sine, kept[i] = over(kept[i], length), over(row[i], length), length
            for j in range(i + 1, self.size):
                held = kept[j]
                kept[j] = plus(times(cosine, held), times(sine, row[j]))
                row[j] = minus(times(cosine, row[j]), times(sine, held))
        return spend(self.interrupt, &self.spent, 30 * self.size * self.size)

    cdef double cell(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        return self.triangle[i * self.size + j].high

    cdef double noise(self, Py_ssize_t column) noexcept nogil:
        return max(NOTHING * sqrt(self.squares[column]), self.roundings[column])

    cdef int fit_line(self, Residuals *e) except -1 nogil:
        cdef Py_ssize_t t
        cdef const DoubleDouble *r = self.triangle
        self.begin(3)
        e.x_pivot, e.y_pivot = e.span.x[0] * e.x_scale, e.span.y[0] * e.y_scale
        for t in range(e.span.n):
            self.row[0], self.row[2] = widened(1), level_at(e, t)
            self.row[1] = exact_sum(e.span.y[t] * e.y_scale, -e.y_pivot)
            self.add_row()
        e.slope, e.has_line, e.x_size = over(r[5], r[4]), True, sqrt(self.squares[2])
        e.level = over(minus(r[2], times(e.slope, r[1])), r[0])
        e.rounding = (rounding_of(e.span.x, e.span.n, e.x_scale)
                      + fabs(e.slope.high) * rounding_of(e.span.y, e.span.n, e.y_scale))
        self.roundings[2] = e.rounding * sqrt(e.span.n)
        return 0

    cdef void regress(self, const rs_lagged *job, const Residuals *e, const Fit *fit,
                      Reading *out) noexcept nogil:
        cdef double n = e.span.n, weight = 1 / self.cell(1, 1)
        cdef DoubleDouble estimate = intercept_of(e) if job.of_intercept else e.slope
        if job.of_intercept:
            weight = sqrt((1 + ((self.cell(0, 1) + sqrt(n) * e.y_pivot) * weight) ** 2) / n)
        cdef double excess = (estimate.high - job.null_value) + estimate.low
        cdef double error = weight * self.cell(2, 2), noise = weight * self.noise(2)
        out.statistic = sqrt(n - 2) * t_ratio(excess, error, noise)
        out.detail[RS_COEFFICIENT_STDERR] = ldexp(error / sqrt(n - 2) if error > noise else 0,
                                                  fit.x_exponent - (0 if job.of_intercept
                                                                    else fit.y_exponent))
        out.detail[RS_TAIL_SIZE] = n - 1

    cdef int fit_changes(self, Residuals *e, int trends, Py_ssize_t lags,
                         bint searching) except -1 nogil:
        """Each column gets a scale of its own, since a spike may be in only some of them."""
        cdef Py_ssize_t t, k, rows = e.span.n - lags - 1
        cdef double scale
        self.begin(trends + lags + 2)
        if trends:
            e.x_pivot = e.span.x[lags] * e.x_scale
        for t in range(lags + 1, e.span.n):
            write_row(e, t, trends, lags, searching, self.row)
            for k in range(self.size):
                self.squares[k] = max(self.squares[k], fabs(self.row[k].high))
        for k in range(self.size):
            self.exponents[k] = exponent_of(self.squares[k])
            self.squares[k] = ldexp(e.x_size, -self.exponents[k]) ** 2
        for t in range(-1, lags + 1):  # the level, then the changes by their lag
            k = column_for(t, trends, lags, searching)
            scale = e.rounding if e.has_line else rounding_of(
                e.span.x + lags - max(t, 0), rows + (t >= 0), e.x_scale)
            self.roundings[k] = ldexp(scale, -self.exponents[k]) * sqrt(rows)
        for t in range(lags + 1, e.span.n):
            write_row(e, t, trends, lags, searching, self.row)
            for k in range(self.size):
                scale = ldexp(1, -self.exponents[k])
                self.row[k] = DoubleDouble(self.row[k].high * scale, self.row[k].low * scale)
            self.add_row()
        return 0

    cdef Py_ssize_t choose_lags(self, const rs_lagged *job, Py_ssize_t rows) noexcept nogil:
        """The best order among the orders that are not singular; -1 if there is none."""
        cdef Py_ssize_t order, k, chosen = -1, last = self.size - 1
        cdef double residuals, best = INFINITY, penalty = 2 if job.search == RS_AIC else log(rows)
        for order in range(job.orders):
            if self.cell(job.trends + order, job.trends + order) <= self.noise(job.trends + order):
                break
            residuals = 0
            for k in range(job.trends + order + 1, self.size):
                residuals += self.cell(k, last) ** 2
            if sqrt(residuals) <= self.noise(last):
                return order
            if residuals * exp(penalty * order / rows) < best:
                best, chosen = residuals * exp(penalty * order / rows), order
        return chosen

    cdef int dickey_fuller(self, const rs_lagged *job, Residuals *e, double *statistic,
                           double *details) except -1 nogil:
        cdef Py_ssize_t k, lags = job.lags
        if job.search != RS_FIXED_LAGS:
            self.fit_changes(e, job.trends, lags, True)
            lags = self.choose_lags(job, e.span.n - lags - 1)
        if lags < 0:
            return 0
        self.fit_changes(e, job.trends, lags, False)
        cdef Py_ssize_t level = self.size - 2, change = self.size - 1
        for k in range(change):
            if self.cell(k, k) <= self.noise(k):
                return 0
        statistic[0] = sqrt(e.span.n - lags - self.size) * t_ratio(
            self.cell(level, change), self.cell(change, change), self.noise(change))
        details[RS_LEVEL_COEFFICIENT] = ldexp(self.cell(level, change) / self.cell(level, level),
                                              self.exponents[change] - self.exponents[level])
        details[RS_LAGS_USED] = lags
        return 0

    cdef int cosines(self, const rs_lagged *job, Span span, Reading *out) except -1 nogil:
        cdef double scale = job.scaling.x_scale, pivot = job.scaling.x_pivot, power = 0, squares = 0
        cdef DoubleDouble pi = DoubleDouble(3.141592653589793, 1.2246467991473532e-16)
        cdef Phase half = phase_of(over(pi, widened(2.0 * span.n))), start = half, step, phase
        cdef DoubleDouble wave, total = widened(0)
        cdef Py_ssize_t t
        for t in range(span.n):
            wave = exact_sum(span.x[t] * scale, -pivot)
            total, squares = plus(total, wave), squares + wave.high * wave.high
        for _ in range(job.lags):
            phase, step, wave = start, turned(start, start), widened(0)
            for t in range(span.n):
                wave = plus(wave, times(exact_sum(span.x[t] * scale, -pivot), phase.cosine))
                phase = turned(phase, step)
            power += wave.high * wave.high
            start = turned(start, half)
            spend(self.interrupt, &self.spent, 60 * span.n)
        cdef DoubleDouble mean = plus(widened(pivot), over(total, widened(span.n)))
        cdef double error = sqrt(2 * power / job.lags) / span.n
        error = error if power > NOTHING * NOTHING * squares else 0
        out.statistic = ((mean.high - job.null_value) + mean.low) / error if error else NAN
        out.detail[RS_ESTIMATE], out.detail[RS_STDERR] = mean.high / scale, error / scale
        out.detail[RS_TAIL_SIZE] = job.lags + 1
        return 0
