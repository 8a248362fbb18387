# The robust tests whose scores are quadratic in the deviations of x and y.
#
# Such scores are a blend of five columns of raw products, with weights that follow from a window's
# moments. So windows of one size share two stacks of each column's cosine sums. Each is about a
# pivot that lies in it, and one whose sums have cancelled is tested afresh.

from libc.math cimport NAN, sqrt
from libc.string cimport memchr

from rollstat._core.comoments.comoments cimport cosine_count
from rollstat._core.engine.arrays.arrays cimport (
    Reading, Span, advanced, part, record, size_at, spend, undefined,
)
from rollstat._core.engine.simd cimport RS_PAIR, rs_columns
from rollstat._core.engine.windows.array_stacks cimport ArrayStacks, move_stacks, split_stacks
from rollstat._core.robust.score_table cimport RS_MOST_COLUMNS, rs_blend, rs_quadratic, score_loops

# Uses robust.pxd: Error
# Uses robust_kernel.pxi: RobustKernel


cdef enum:
    A, B, AB, AA, BB  # the columns
    FEWEST_SHARED = 6  # windows that repay their stacks
    MOST_SHARED = 512

# Of the columns' squares, times n, over the variance. Beyond it rounding could pass the bound.
cdef double MOST_CANCELLED = 1e8


# A window's count, the mean of x, and the sums of squares and products about the means.
cdef struct Moments:
    double n, mean, aa, ab, bb


cdef struct Scoring:
    double estimate
    rs_quadratic score, drift


cdef inline void add_columns(void *owner, double *out, const double *sums,
                             Py_ssize_t row) noexcept nogil:
    cdef int k
    for k in range(RS_MOST_COLUMNS):
        out[k] = sums[k] + (<double **>owner)[k][row]


cdef inline void write_weights(const rs_quadratic *q, double a, double b,
                               double *out) noexcept nogil:
    """Of the columns, in a quadratic of the deviations from a and b. No cosine sees a constant."""
    out[A], out[B] = q.a - 2 * q.aa * a - q.ab * b, -2 * q.bb * b - q.ab * a
    out[AB], out[AA], out[BB] = q.ab, q.aa, q.bb


cdef class QuadraticKernel(RobustKernel):
    """A test supplies `scoring` and `report`, which its `test` uses too."""

    cdef rs_blend blend
    cdef double *columns[RS_MOST_COLUMNS]
    cdef double *suffixes
    cdef double *estimates  # these five by window
    cdef double *bounds_of_rounding
    cdef double *weights[3]  # of the scores, their drift, and the two together
    cdef double *powers[3]
    cdef Py_ssize_t blend_size

    cdef Scoring scoring(self, Moments moments) noexcept nogil:
        pass

    cdef void report(self, double estimate, Error error, Reading *out) noexcept nogil:
        pass

    cdef int prepare_rolling(self) except -1:
        cdef Py_ssize_t k, most = min(self.window, MOST_SHARED)
        for k in range(RS_MOST_COLUMNS):
            self.blend.columns[k] = self.columns[k] = self.scratch(self.window + most)
        for k in range(3):
            self.weights[k] = self.scratch(RS_MOST_COLUMNS * most)
            self.powers[k] = self.scratch(most)
        self.suffixes = self.scratch(RS_MOST_COLUMNS * (self.window + 1))
        self.estimates, self.bounds_of_rounding = self.scratch(most), self.scratch(most)
        self.blend.work = self.scratch(16 * most)
        self.blend.tuning = self.scratch(2 * cosine_count(self.window, 1))
        return RobustKernel.prepare_rolling(self)

    cdef int roll_rows(self, Span packed, Py_ssize_t start, Py_ssize_t stop,
                       rs_columns out) except -1 nogil:
        cdef Py_ssize_t n, count, row = start
        cdef double fewest = max(self.options.test.min_count, self.options.robust.lookahead + 1, 4)
        while row < stop:
            n, count = size_at(&self.bounds, row), 1
            while (count < min(n, MOST_SHARED, stop - row)
                   and size_at(&self.bounds, row + count) == n
                   and self.bounds.lows[row + count] == self.bounds.lows[row] + count):
                count += 1
            if count < FEWEST_SHARED or n < fewest:
                RobustKernel.roll_rows(self, packed, row, row + count, advanced(&out, row - start))
            elif not self.wanted or memchr(self.wanted + row, True, count):
                self.roll_block(packed, row, n, count, advanced(&out, row - start))
            row += count
        return 0

    cdef int roll_block(self, Span packed, Py_ssize_t row, Py_ssize_t n, Py_ssize_t count,
                        rs_columns out) except -1 nogil:
        cdef Py_ssize_t i, low = self.bounds.lows[row]
        cdef bint is_pair = self.options.test.family == RS_PAIR
        cdef bint has_drift = is_pair and self.wants_details
        cdef double slack = max(1, n / 1000.0), variance
        cdef Reading reading
        cdef Error error
        self.weigh(part(packed, low, low + n + count - 1), n, has_drift)
        if n != self.blend_size:
            self.blend_size, self.blend.n = n, n
            self.blend.waves = cosine_count(n, self.options.robust.lookahead)
            score_loops().tune_blend(&self.blend)
        for i in range(3 if has_drift else 1):
            self.blend.has_products = is_pair
            self.blend.has_squares = i or self.options.test.null_value != 0
            score_loops().blend_waves(&self.blend, self.weights[i], count, self.powers[i])
        for i in range(count):
            variance = self.powers[0][i]
            if not self.bounds_of_rounding[i] < MOST_CANCELLED * slack * slack * variance:
                RobustKernel.roll_rows(self, packed, row + i, row + i + 1, advanced(&out, i))
                continue
            error = Error(sqrt(variance), 0, 0, self.blend.waves)
            if has_drift:
                error.curvature = self.powers[1][i]
                error.tilt = 0.5 * (self.powers[2][i] - variance - error.curvature) / error.size
            undefined(&reading, n)
            self.report(self.estimates[i], error, &reading)
            record(&out, i, &reading)
        return spend(self.interrupt, &self.spent, (n + count) * (20 + self.blend.waves))

    cdef void weigh(self, Span rows, Py_ssize_t n, bint has_drift) noexcept nogil:
        """Writes the columns of a block's rows, and what follows from each window's moments."""
        cdef double[RS_MOST_COLUMNS] prefix, sums
        cdef ArrayStacks stacks = ArrayStacks(RS_MOST_COLUMNS, 0, 0, self.suffixes, &prefix[0])
        cdef double a, b, gross, share = 1.0 / n, x_pivot = rows.x[n - 1], y_pivot = rows.y[n - 1]
        cdef const double *suffix
        cdef Py_ssize_t i, k, at
        cdef Moments moments
        cdef Scoring scoring
        for i in range(rows.n):
            a, b = rows.x[i] - x_pivot, rows.y[i] - y_pivot
            self.columns[A][i], self.columns[B][i], self.columns[AB][i] = a, b, a * b
            self.columns[AA][i], self.columns[BB][i] = a * a, b * b
        split_stacks(&stacks, 0, n, add_columns, self.columns)
        for i in range(rows.n + 1 - n):
            suffix = move_stacks(&stacks, i, i + n, add_columns, self.columns)
            at = RS_MOST_COLUMNS * i
            for k in range(RS_MOST_COLUMNS):
                sums[k] = suffix[k] + prefix[k]
            a, b = sums[A] * share, sums[B] * share
            moments = Moments(n, x_pivot + a, sums[AA] - a * sums[A], sums[AB] - a * sums[B],
                              sums[BB] - b * sums[B])
            scoring = self.scoring(moments)
            self.estimates[i], gross = scoring.estimate, NAN
            write_weights(&scoring.score, a, b, self.weights[0] + at)
            if 1e-60 < moments.aa < 1e60 and 1e-60 < moments.bb < 1e60:
                gross = (sums[AA] * (sums[BB] * scoring.score.ab ** 2 + scoring.score.a ** 2)
                         + (sums[AA] * scoring.score.aa) ** 2 + (sums[BB] * scoring.score.bb) ** 2)
            self.bounds_of_rounding[i] = n * gross
            if has_drift:
                write_weights(&scoring.drift, a, b, self.weights[1] + at)
                for k in range(at, at + RS_MOST_COLUMNS):
                    self.weights[2][k] = self.weights[0][k] + self.weights[1][k]
