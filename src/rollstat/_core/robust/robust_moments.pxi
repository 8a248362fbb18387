# The robust tests of a Sharpe ratio, of correlations and of autocorrelation.

cimport cython
from libc.math cimport sqrt
from libc.string cimport memcpy

from rollstat._core.engine.arrays.arrays cimport Reading, Span
from rollstat._core.engine.simd cimport (
    RS_CORRELATION_STDERR, RS_ONLY_DETAIL, RS_TAIL_SIZE, rs_columns,
)
from rollstat._core.robust.score_table cimport rs_quadratic, rs_two_sums, score_loops

# Uses robust.pxd: Deviations, Error, conclude, dot
# Uses robust_kernel.pxi: LEAST_SHARE, RobustKernel, deviations_of


@cython.final
cdef class RobustSharpeKernel(RobustKernel):
    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t n = sample.n
        cdef Deviations x = deviations_of(sample.x, n, self.x)
        if n < 3 or not x.squares > 0:
            return
        cdef double null_value = self.options.test.null_value, inverse = sqrt((n - 1) / x.squares)
        cdef rs_quadratic score = rs_quadratic(-0.5 * null_value * inverse * inverse / n, 0, 0,
                                               inverse / n, 0.5 * null_value / n)
        score_loops().write_quadratic(&score, self.x, self.x, n, self.scores)
        out.detail[RS_ONLY_DETAIL] = (x.pivot + x.offset) * inverse
        conclude(out.detail[RS_ONLY_DETAIL] - null_value,
                 self.error_of(n, (1 + null_value * null_value) / n, False), out)


cdef class RobustPearsonKernel(RobustKernel):
    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        if sample.n >= 4:
            self.correlate(sample, self.wants_details, out)

    cdef void correlate(self, Span sample, bint has_interval, Reading *out) noexcept nogil:
        cdef Py_ssize_t n = sample.n
        cdef Deviations x = deviations_of(sample.x, n, self.x)
        cdef Deviations y = deviations_of(sample.y, n, self.y)
        if not (x.squares > 0 and y.squares > 0):
            return
        cdef double null_value = self.options.test.null_value
        cdef double unit = 1 / sqrt(x.squares * y.squares)
        cdef rs_quadratic drift = rs_quadratic(0.5 / x.squares, 0, 0.5 / y.squares, 0, 0)
        cdef rs_quadratic score = rs_quadratic(-null_value * drift.aa, unit,
                                               -null_value * drift.bb, 0, 0)
        cdef double correlation = max(-1, min(dot(self.x, self.y, n) * unit, 1))
        score_loops().write_quadratic(&score, self.x, self.y, n, self.scores)
        if has_interval:
            score_loops().write_quadratic(&drift, self.x, self.y, n, self.drift)
        cdef Error error = self.error_of(n, 1.0 / n, has_interval)
        out.detail[RS_ONLY_DETAIL], out.detail[RS_CORRELATION_STDERR] = correlation, error.size
        conclude(correlation - null_value, error, out)


cdef void sift_down(double *heap, Py_ssize_t at, Py_ssize_t size) noexcept nogil:
    cdef double value = heap[at]
    cdef Py_ssize_t child = 2 * at + 1
    while child < size:
        child += child + 1 < size and heap[child + 1] > heap[child]
        if not heap[child] > value:
            break
        heap[at], at, child = heap[child], child, 2 * child + 1
    heap[at] = value


cdef inline Py_ssize_t count_below(const double *ordered, Py_ssize_t n, double value,
                                   bint or_equal) noexcept nogil:
    cdef Py_ssize_t half, count = 0
    while n:
        half = n // 2
        if ordered[count + half] < value or or_equal and ordered[count + half] == value:
            count, half = count + half + 1, n - half - 1
        n = half
    return count


cdef void write_ranks(const double *x, Py_ssize_t n, double *ordered, double *out) noexcept nogil:
    """Write ranks as shift_ranks keeps them, by a heap sort, so that a tick allocates nothing."""
    cdef Py_ssize_t i
    memcpy(ordered, x, n * sizeof(double))
    for i in range(n // 2 - 1, -1, -1):
        sift_down(ordered, i, n)
    for i in range(n - 1, 0, -1):
        ordered[0], ordered[i] = ordered[i], ordered[0]
        sift_down(ordered, 0, i)
    for i in range(n):
        out[i] = count_below(ordered, n, x[i], False) + count_below(ordered, n, x[i], True) - n


@cython.final
cdef class RobustSpearmanKernel(RobustPearsonKernel):
    """Rolling, each window's ranks come from those of the last."""

    cdef double *ranks[2]
    cdef Span ranked  # the values that they are of
    cdef const double *origin  # the value whose rank has the first place
    cdef bint is_rolling

    cdef int equip(self, Py_ssize_t longest, Py_ssize_t capacity) except -1:
        self.ranks[0], self.ranks[1] = self.scratch(capacity), self.scratch(capacity)
        return RobustKernel.equip(self, longest, capacity)

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        self.is_rolling, self.ranked.n = True, 0
        return RobustKernel.roll(self, span, start, found, out)

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        if sample.n < 3:
            return
        if not (self.is_rolling and self.ranked.n and sample.x - self.ranked.x < 16
                and sample.n - self.ranked.n < 16):
            self.ranked, self.origin = sample, sample.x
            write_ranks(sample.x, sample.n, self.x, self.ranks[0])
            write_ranks(sample.y, sample.n, self.x, self.ranks[1])
        cdef Py_ssize_t left = sample.x - self.ranked.x, at = self.ranked.x - self.origin
        follow_ranks(self.ranked.x, self.ranks[0] + at, self.ranked.n, left, left + sample.n)
        follow_ranks(self.ranked.y, self.ranks[1] + at, self.ranked.n, left, left + sample.n)
        self.ranked = sample
        self.correlate(Span(self.ranks[0] + at + left, self.ranks[1] + at + left, sample.n), False,
                       out)


cdef void follow_ranks(const double *x, double *ranks, Py_ssize_t n, Py_ssize_t low,
                       Py_ssize_t high) noexcept nogil:
    """Move the ranks from those of the first n values to those of low .. high - 1."""
    cdef Py_ssize_t i
    for i in range(n, high):
        ranks[i] = score_loops().shift_ranks(x, ranks, i, x[i], 1)
    for i in range(low):
        score_loops().shift_ranks(x + low, ranks + low, high - low, x[i], -1)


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
