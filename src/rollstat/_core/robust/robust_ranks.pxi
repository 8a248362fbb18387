# The robust tests of Spearman's correlation and of a trend.

cimport cython
from libc.math cimport NAN, sqrt
from libc.string cimport memcpy

from rollstat._core.comoments.comoments cimport cosine_count
from rollstat._core.engine.arrays.arrays cimport Reading, Span
from rollstat._core.engine.simd cimport RS_SUM_STDERR, RS_TAIL_SIZE, RS_TAU, rs_columns
from rollstat._core.robust.score_table cimport score_loops

# Uses robust.pxd: dot
# Uses robust_kernel.pxi: RobustKernel
# Uses robust_moments.pxi: RobustPearsonKernel


# Of the ranks' variance, the least that their long-run variance is taken to be. Or else a few
# rising values, which have no noise about their trend, would be infinitely significant.
cdef double LEAST_LONG_RUN = 0.25
cdef Py_ssize_t MOST_FOLLOWED = 64  # rows that enter or leave, beyond which it is quicker to sort


cdef inline Py_ssize_t count_below(const double *ordered, Py_ssize_t n, double value,
                                   bint or_equal) noexcept nogil:
    cdef Py_ssize_t half, count = 0
    while n:
        half = n // 2
        if ordered[count + half] < value or or_equal and ordered[count + half] == value:
            count, half = count + half + 1, n - half - 1
        n = half
    return count


cdef double sort_counting(double *values, Py_ssize_t n, double *spare) noexcept nogil:
    """A merge sort, so that a tick allocates nothing. Returns how many pairs were out of order."""
    if n < 2:
        return 0
    cdef Py_ssize_t left = 0, half = n // 2, right = half
    cdef double count = sort_counting(values, half, spare)
    cdef bint passes
    count += sort_counting(values + half, n - half, spare)
    memcpy(spare, values, half * sizeof(double))
    while left < half and right < n:
        passes = values[right] < spare[left]
        values[left + right - half] = values[right] if passes else spare[left]
        count, left, right = count + passes * (half - left), left + (not passes), right + passes
    memcpy(values + left + right - half, spare + left, (half - left) * sizeof(double))
    return count


cdef double write_ranks(const double *x, Py_ssize_t n, double *ordered, double *out) noexcept nogil:
    """Write ranks as shift_ranks keeps them, and return Kendall's sum."""
    cdef Py_ssize_t i, below
    memcpy(ordered, x, n * sizeof(double))
    cdef double total = -2 * sort_counting(ordered, n, out)
    for i in range(n):
        below = count_below(ordered, n, x[i], False)
        total, out[i] = total + below, below + count_below(ordered, n, x[i], True) - n
    return total


cdef double follow_ranks(const double *x, double *ranks, Py_ssize_t n, Py_ssize_t low,
                         Py_ssize_t high) noexcept nogil:
    """Move the ranks from those of the first n values to those of low .. high - 1, and return the
    change in Kendall's sum."""
    cdef Py_ssize_t i
    cdef double change = 0
    for i in range(n, high):
        ranks[i] = score_loops().shift_ranks(x, ranks, i, x[i], 1)
        change += ranks[i]
    for i in range(low):
        change += ranks[i]
        score_loops().shift_ranks(x + i + 1, ranks + i + 1, high - i - 1, x[i], -1)
    return change


cdef class RobustRanksKernel(RobustPearsonKernel):
    """Rolling, each window's ranks come from those of the last."""

    cdef double *ranks[2]
    cdef Span ranked  # the values that they are of
    cdef const double *origin  # the value whose rank has the first place
    cdef double total  # Kendall's sum of x
    cdef bint is_rolling

    cdef int equip(self, Py_ssize_t longest, Py_ssize_t capacity) except -1:
        self.ranks[0], self.ranks[1] = self.scratch(capacity), self.scratch(capacity)
        return RobustKernel.equip(self, longest, capacity)

    cdef int prepare_rolling(self) except -1:
        return RobustKernel.prepare_rolling(self)

    cdef int roll_rows(self, Span packed, Py_ssize_t start, Py_ssize_t stop,
                       rs_columns out) except -1 nogil:
        self.is_rolling, self.ranked.n = True, 0
        return RobustKernel.roll_rows(self, packed, start, stop, out)

    cdef Span ranks_of(self, Span sample, bint has_y) noexcept nogil:
        if not (self.is_rolling and self.ranked.n and sample.x - self.ranked.x < MOST_FOLLOWED
                and sample.n - self.ranked.n < MOST_FOLLOWED):
            self.ranked, self.origin = sample, sample.x
            self.total = write_ranks(sample.x, sample.n, self.x, self.ranks[0])
            if has_y:
                write_ranks(sample.y, sample.n, self.x, self.ranks[1])
        cdef Py_ssize_t left = sample.x - self.ranked.x, at = self.ranked.x - self.origin
        cdef Py_ssize_t n = self.ranked.n
        self.total += follow_ranks(self.ranked.x, self.ranks[0] + at, n, left, left + sample.n)
        if has_y:
            follow_ranks(self.ranked.y, self.ranks[1] + at, n, left, left + sample.n)
        self.ranked = sample
        return Span(self.ranks[0] + at + left, self.ranks[1] + at + left, sample.n)


@cython.final
cdef class RobustSpearmanKernel(RobustRanksKernel):
    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        if sample.n >= 3:
            self.correlate(self.ranks_of(sample, True), False, out)


@cython.final
cdef class RobustTrendKernel(RobustRanksKernel):
    """`waves[1]` holds the cosine sums of time itself."""

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t t, n = sample.n
        if n < 3:
            return
        cdef const double *ranks = self.ranks_of(sample, False).x
        if n != self.tuned_size:
            self.tuned_size, self.cosines = n, cosine_count(n, 1) + 1
            score_loops().write_first_cosine(n, self.first_cosine)
            for t in range(n):
                self.drift[t] = 2 * t + 1 - n
            self.sum_cosines(self.drift, n, self.waves[1])
        self.sum_cosines(ranks, n, self.waves[0])
        cdef Py_ssize_t count = self.cosines
        cdef double along = dot(self.waves[0], self.waves[1], count)
        cdef double across = (dot(self.waves[0], self.waves[0], count)
                              - along * along / dot(self.waves[1], self.waves[1], count))
        cdef double long_run = max(2 * across / n / (count - 1),
                                   LEAST_LONG_RUN * dot(ranks, ranks, n) / (n - 1))
        cdef double error = sqrt(long_run * (n - 1) * (2 * n + 5) / (6 * (n + 1)))
        out.statistic = (self.total - max(-1, min(self.total, 1))) / error if error else NAN
        out.detail[RS_TAU], out.detail[RS_SUM_STDERR] = 2 * self.total / n / (n - 1), error
        out.detail[RS_TAIL_SIZE] = count

    cdef inline void sum_cosines(self, const double *values, Py_ssize_t n,
                                 double *out) noexcept nogil:
        score_loops().sum_cosines(values, n, self.first_cosine, self.cosines, self.work, out)
