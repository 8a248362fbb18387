# What the robust tests share. Each writes its *scores*, the terms u whose sum is its estimate's
# error, and one function finds the variance of that sum. Scores depend on their window's own means,
# so here every window is tested afresh. quadratic_scores.pxi rolls those that can be.

from libc.math cimport INFINITY, NAN, fabs, frexp, ldexp, sqrt

from rollstat._core.comoments.comoments cimport cosine_count
from rollstat._core.engine.arrays.arrays cimport (
    Packer, Reading, RobustOptions, Setup, Span, Values, fill, part, record, spend, undefined,
)
from rollstat._core.engine.simd cimport RS_HAS_GAPS, RS_MAX_LANES, RS_PAIR, loops, rs_columns
from rollstat._core.engine.windows.windows cimport Kernel
from rollstat._core.robust.score_table cimport (
    RS_SCORE_PADDING, rs_centred, rs_score_table, score_loops,
)

# Uses robust.pxd: BY_COSINES, BY_LAGS, BY_RESIDUALS, BY_SQUARES, Deviations, Error, dot


cdef enum:
    MOST_SINGLE_LAGS = 32  # beyond which a pass for each is the slower way

ROBUST_VARIANCES = {False: BY_RESIDUALS, True: BY_COSINES, "hc3": BY_SQUARES, "newey-west": BY_LAGS}

# A variance below this share of the scores' own sum of squares is only their rounding.
cdef double LEAST_SHARE = 1e-26


def with_robust(Setup setup not None, robust, Py_ssize_t lookahead):
    setup.options.robust = RobustOptions(ROBUST_VARIANCES[robust], lookahead)
    return setup


cdef Deviations deviations_of(const double *x, Py_ssize_t n, double *out) noexcept nogil:
    cdef rs_centred found = score_loops().centre(x, n, 1, out)
    cdef int exponent = 0
    cdef double peak
    if not 1e-60 < found.squares < 1e60:
        peak = loops.peak(x, x, n)
        if peak == INFINITY:
            return Deviations(out, NAN, NAN, NAN, 0)
        frexp(peak, &exponent)
        exponent = max(-1000, min(exponent, 1000))
        found = score_loops().centre(x, n, ldexp(1, -exponent), out)
    return Deviations(out, found.pivot, found.offset, found.squares, exponent)


cdef int rescale(double *values, Py_ssize_t n, double peak) noexcept nogil:
    """Returns the power of two that was taken out."""
    cdef Py_ssize_t t
    cdef int exponent = 0
    if peak < INFINITY:
        frexp(peak, &exponent)
    for t in range(n):
        values[t] = ldexp(values[t], -exponent)
    return exponent


cdef class RobustKernel(Kernel):
    """A test supplies `test`, and may use the scratch arrays as it likes."""

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        """Test a sample without gaps, longer than the lookahead. `out` starts undefined."""

    cdef double *scratch(self, Py_ssize_t count) except NULL:
        cdef double *values = self.doubles(count + RS_SCORE_PADDING)
        fill(values, count + RS_SCORE_PADDING, 0)
        return values

    cdef int equip(self, Py_ssize_t longest, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t most = cosine_count(longest, 1) + 1  # a test of trend has one more
        self.packer = Packer()
        self.packer.prepare(capacity, self.options.test.family == RS_PAIR)
        self.x, self.y = self.scratch(longest), self.scratch(longest)
        self.scores, self.drift = self.scratch(longest), self.scratch(longest)
        self.first_cosine = self.scratch(longest // 2)
        self.work = self.scratch(longest + 1 + most * RS_MAX_LANES)
        self.waves[0], self.waves[1] = self.scratch(most), self.scratch(most)
        return 0

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.wants_details = True
        return self.equip(longest, longest)

    cdef int prepare_rolling(self) except -1:
        self.wants_details = self.detail_count > 0
        self.equip(self.window, self.capacity)
        return self.packer.prepare_bounds(&self.bounds)

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef Span packed
        self.packer.gather(values, &packed)
        return self.read(packed, out)

    cdef int read(self, Span sample, Reading *out) except -1 nogil:
        undefined(out, sample.n)
        if sample.n > self.options.robust.lookahead and sample.n >= self.options.test.min_count:
            self.test(sample, out)
        return spend(self.interrupt, &self.spent, sample.n * (8 + self.cosines // 4))

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef Span packed = self.packer.pack(span, found & RS_HAS_GAPS)
        self.packer.bound(&self.bounds, start, span.n, self.window, self.lengths, NULL)
        return self.roll_rows(packed, start, span.n, out[0])

    cdef bint skips_rows(self) noexcept nogil:
        return True

    cdef int roll_rows(self, Span packed, Py_ssize_t start, Py_ssize_t stop,
                       rs_columns out) except -1 nogil:
        cdef Py_ssize_t row
        cdef Reading reading
        for row in range(start, stop):
            if not self.wanted or self.wanted[row]:
                self.read(part(packed, self.bounds.lows[row], self.bounds.highs[row]), &reading)
                record(&out, row - start, &reading)
        return 0

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        if self.packer is None:
            with gil:
                self.prepare_rolling()
        return self.roll(span, start, found, out)

    cdef Error error_of(self, Py_ssize_t n, double squares, bint has_drift) noexcept nogil:
        """The standard error, from the scores, their sum of `squares` and perhaps their drift."""
        cdef Py_ssize_t lag, lookahead = self.options.robust.lookahead
        cdef double variance = squares
        if self.options.robust.variance == BY_COSINES:
            return self.error_by_cosines(n, squares, has_drift)
        if lookahead > MOST_SINGLE_LAGS:
            return Error(sqrt(self.squared_sums(n, lookahead) / lookahead), 0, 0, n - 2)
        for lag in range(1, lookahead):
            variance += (2.0 * (lookahead - lag) / lookahead
                         * dot(self.scores, self.scores + lag, n - lag))
        return Error(sqrt(variance), 0, 0, n - 2)

    cdef double squared_sums(self, Py_ssize_t n, Py_ssize_t length) noexcept nogil:
        """Square each run of `length` scores, cut off at both ends. That weighs each lag as
        Bartlett does, in a time that does not grow with the lags. A run is a suffix plus a
        prefix."""
        cdef double *suffixes = self.work
        cdef double prefix, total = 0
        cdef Py_ssize_t t, split = 0
        fill(suffixes, length + 1, 0)
        while split < n + length:
            prefix = 0
            for t in range(length):
                prefix += self.scores[split + t] if split + t < n else 0
                total += (suffixes[t + 1] + prefix) ** 2
            for t in range(length - 1, 0, -1):
                suffixes[t] = suffixes[t + 1] + (self.scores[split + t] if split + t < n else 0)
            split += length
        return total

    cdef Error error_by_cosines(self, Py_ssize_t n, double squares, bint has_drift) noexcept nogil:
        cdef const rs_score_table *scoring = score_loops()
        if n != self.tuned_size:
            self.tuned_size, self.cosines = n, cosine_count(n, self.options.robust.lookahead)
            scoring.write_first_cosine(n, self.first_cosine)
        cdef Py_ssize_t count = self.cosines
        scoring.sum_cosines(self.scores, n, self.first_cosine, count, self.work, self.waves[0])
        cdef double variance = 2 * dot(self.waves[0], self.waves[0], count) / count
        cdef Error error = Error(sqrt(variance) if variance > LEAST_SHARE * squares else 0, 0, 0,
                                 count)
        if has_drift:
            scoring.sum_cosines(self.drift, n, self.first_cosine, count, self.work, self.waves[1])
            error.tilt = 2 * dot(self.waves[0], self.waves[1], count) / (count * error.size)
            error.curvature = 2 * dot(self.waves[1], self.waves[1], count) / count
        return error

    cdef Error error_of_scores(self, Py_ssize_t n, double excess, double squares) noexcept nogil:
        """A coefficient's standard error. With a lookahead, the cosines need the drift too."""
        cdef bint by_cosines = self.options.robust.variance == BY_COSINES
        if by_cosines and self.options.robust.lookahead > 1:
            return self.error_under_null(n, excess)
        cdef Error error = self.error_of(n, squares, False)
        if by_cosines and not error.size ** 2 > squares:
            error.size = sqrt(squares)
        return error

    cdef Error error_under_null(self, Py_ssize_t n, double excess) noexcept nogil:
        cdef Py_ssize_t t
        cdef int exponent = 0
        frexp(max(fabs(excess), 1), &exponent)
        cdef double scale = ldexp(1, -exponent)
        for t in range(n):
            self.scores[t] = scale * self.scores[t] + scale * excess * self.drift[t]
        scale = loops.peak(self.scores, self.scores, n)
        if not 1e-100 < scale < 1e100:
            exponent += rescale(self.scores, n, scale)
        cdef Error error = self.error_of(n, dot(self.scores, self.scores, n), self.wants_details)
        error.size = ldexp(error.size, exponent)
        return error
