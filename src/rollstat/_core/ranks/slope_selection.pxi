# Finds the slope of a given rank among all pairs of points, without holding them all.
#
# Sorted by value less slope times time, two points change places as the slope passes their own. So
# a merge sort from the order at one slope to that at another counts the pairs between, and can list
# a sample of them. That narrows a range of slopes until its pairs are few enough to hold
# (Dillencourt, Mount and Netanyahu, 1992). A short series' pairs are few enough from the start.

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from rollstat._core.comoments.double_double cimport DoubleDouble, minus, times
from rollstat._core.engine.arrays.arrays cimport Interrupt, Workspace, spend


cdef enum:
    MOST_PAIRS_AT_FIRST = 1 << 17

# Values are kept below it in size, and slopes within STEEPEST, so that no product overflows.
cdef double LARGEST_VALUE = 2.0 ** 900, STEEPEST = 2.0 ** 902


cdef struct Point:
    DoubleDouble key
    Py_ssize_t index


cdef inline bint is_before(const Point *a, const Point *b) noexcept nogil:
    if a.key.high != b.key.high:
        return a.key.high < b.key.high
    return a.key.low < b.key.low or a.key.low == b.key.low and a.index < b.index


cdef Py_ssize_t partition(double *values, Py_ssize_t n, double pivot,
                          bint with_equals) noexcept nogil:
    """Moves the lesser values to the front, and counts them. No branch depends on the data."""
    cdef Py_ssize_t i, count = 0
    cdef double value
    for i in range(n):
        value = values[i]
        values[i], values[count] = values[count], value
        count += value <= pivot if with_equals else value < pivot
    return count


cdef double select(double *values, Py_ssize_t n, Py_ssize_t rank) noexcept nogil:
    """The value with so many before it. It is left in that place, with none greater before it."""
    cdef size_t state = 1
    cdef Py_ssize_t count
    cdef double a, b, c, pivot
    while n > 1:
        state = state * 1664525 + 1013904223
        a, b, c = values[(state >> 8 & 0xffff) * n >> 16], values[n // 2], values[n - 1]
        pivot = max(min(a, b), min(max(a, b), c))
        for count in range(0 if rank else n):  # the least, as the second of a median is
            pivot = min(pivot, values[count])
        count = partition(values, n, pivot, False) if rank else 0
        if not count:
            count = partition(values, n, pivot, True)
            if rank < count:
                return pivot
        if rank < count:
            n = count
        else:
            values, n, rank = values + count, n - count, rank - count
    return values[0]


@cython.final
cdef class SlopeFinder(Workspace):
    """The caller fills `values` and rising `places`, and calls `begin`."""

    cdef double *values
    cdef double *places
    cdef Py_ssize_t n, room
    cdef Interrupt interrupt
    cdef int64_t spent
    cdef Point *points[3]  # in their order at the low end of the range, and two for merging
    # The listed slopes. If those are all that lie in the range, so many pairs are below it.
    cdef double *slopes
    cdef int64_t listed, below
    cdef Py_ssize_t settled  # how many of them are known to be the least

    def __init__(self, Py_ssize_t longest, Interrupt interrupt):
        cdef int64_t pairs = <int64_t>longest * (longest - 1) // 2
        cdef int k
        self.values, self.places = self.doubles(longest), self.doubles(longest)
        self.room = max(min(pairs, MOST_PAIRS_AT_FIRST), 4 * longest)
        self.slopes, self.interrupt = self.doubles(self.room), interrupt
        for k in range(3 if pairs > self.room else 0):
            self.points[k] = <Point *>self.reserve(longest, sizeof(Point))

    cdef void begin(self, Py_ssize_t n) noexcept nogil:
        cdef const double *x = self.values
        cdef const double *t = self.places
        cdef double *out = self.slopes
        cdef Py_ssize_t i, lag
        self.n, self.below, self.settled = n, 0, 0
        for lag in range(1, n if <int64_t>n * (n - 1) // 2 <= self.room else 0):
            for i in range(n - lag):
                out[i] = (x[i + lag] - x[i]) / (t[i + lag] - t[i])
            out += n - lag
        self.listed = out - self.slopes

    cdef double slope_at(self, int64_t rank) except? -1 nogil:
        """Rising ranks are the quickest."""
        cdef double slope
        if not self.below <= rank < self.below + self.listed and self.narrow(rank, &slope):
            return slope
        rank -= self.below
        cdef Py_ssize_t first = self.settled if rank >= self.settled else 0
        spend(self.interrupt, &self.spent, 3 * self.listed)
        self.settled = rank + 1
        return select(self.slopes + first, self.listed - first, rank - first)

    cdef bint narrow(self, int64_t rank, double *found) except -1 nogil:
        """Lists the pairs about that rank. True instead if within rounding they are one slope."""
        cdef double low = -STEEPEST, high = STEEPEST, margin, slope
        cdef int64_t above, count, stride, before = -1
        cdef Py_ssize_t i, place, side
        above, self.below, self.settled = <int64_t>self.n * (self.n - 1) // 2, 0, 0
        for i in range(self.n):
            self.points[0][i].index = i
        while True:
            stride = (above - self.below - 1) // (self.room - 1) + 1
            self.count_to(high, stride)
            if stride == 1 and rank < self.below + self.listed:
                return False
            place = <Py_ssize_t>min((rank - self.below) // stride, self.listed - 1)
            found[0] = select(self.slopes, self.listed, place) if self.listed else high
            if stride == 1 or high - low <= 32 * rounding_of(found[0]):
                self.listed = 0
                return True
            # Many equal slopes can hold a range open. Then it closes in on one of them.
            margin = 2.5 * sqrt(self.listed) * (before < 0 or 2 * (above - self.below) < before)
            before = above - self.below
            for side in range(-1, 2, 2):
                i = <Py_ssize_t>max(0, min(place + side * margin, self.listed - 1))
                slope = select(self.slopes, self.listed, i)
                slope += side * 4 * rounding_of(slope)
                if low < slope < high:
                    count = self.below + self.count_to(slope, 0)
                    if count > rank:
                        high, above = slope, count
                    else:
                        low, self.below = slope, count
                        self.points[0], self.points[1] = self.points[1], self.points[0]

    cdef int64_t count_to(self, double slope, int64_t stride) except -1 nogil:
        """Counts the pairs from the low end up to a slope, and leaves its order in `points[1]`.
        With a stride, it lists one in so many."""
        cdef Point *merged
        cdef DoubleDouble fall
        cdef Py_ssize_t i, index, width = 1
        cdef int64_t count = 0
        for i in range(self.n):
            index = self.points[0][i].index
            fall = times(DoubleDouble(slope, 0), DoubleDouble(self.places[index], 0))
            self.points[1][i] = Point(minus(DoubleDouble(self.values[index], 0), fall), index)
        self.listed = 0 if stride else self.listed
        while width < self.n:
            i = 0
            while i < self.n:
                count = self.merge(i, min(i + width, self.n), min(i + 2 * width, self.n), count,
                                   stride)
                i += 2 * width
            merged, width = self.points[2], 2 * width
            self.points[2], self.points[1] = self.points[1], merged
            spend(self.interrupt, &self.spent, 10 * self.n)
        return count

    cdef inline int64_t merge(self, Py_ssize_t left, Py_ssize_t middle, Py_ssize_t stop,
                              int64_t count, int64_t stride) noexcept nogil:
        cdef const Point *points = self.points[1]
        cdef Point *out = self.points[2] + left
        cdef Py_ssize_t i, j, right = middle
        cdef bint passes
        while left < middle and right < stop:
            passes = is_before(points + right, points + left)
            count += passes * (middle - left)
            while stride and self.listed * stride < count and self.listed < self.room:
                i, j = points[middle - (count - self.listed * stride)].index, points[right].index
                self.slopes[self.listed] = ((self.values[j] - self.values[i])
                                            / (self.places[j] - self.places[i]))
                self.listed += 1
            out[0] = points[right if passes else left]
            out, left, right = out + 1, left + (not passes), right + passes
        memcpy(out, points + (left if left < middle else right),
               (middle - left + stop - right) * sizeof(Point))
        return count


cdef inline double rounding_of(double slope) noexcept nogil:
    return DBL_EPSILON * fabs(slope) + 1e-290
