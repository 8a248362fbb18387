# The Mann-Kendall test in all three forms.

cimport cython
from libc.math cimport NAN
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from rollstat._core.engine.arrays.arrays cimport TILE, Reading, Span, Values, spend, tile_count
from rollstat._core.engine.windows.windows cimport Tracker
from rollstat._core.ranks.formulas cimport read_outcome, rs_trend_test

# Uses ordering.pxi: AROUND, BELOW, EQUAL, Ordering, add, count_around, for_ticks, remove
# Uses rank_kernel.pxi: RankedKernel


cdef enum:
    LONGEST_UNCODED = 200  # of a whole sample; past it, sorting into codes pays


@cython.final
cdef class TrendTracker(Tracker):
    cdef Ordering ordering
    cdef int64_t count, total  # of the values, and of the signs of each less each earlier one
    cdef int64_t thirds_high, thirds_low  # three times the variance of that, in base 2^32

    cdef int prepare(self) except -1:
        if self.ordering is None:
            self.ordering = for_ticks(self.window)
        return 0

    cdef void forget(self) noexcept nogil:
        self.ordering.clear()
        self.count = self.total = self.thirds_high = self.thirds_low = 0

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.exchange(x_out, x, 1)

    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.exchange(x_out, x, -1)

    cdef inline void exchange(self, double leaving, double entering, int age) noexcept nogil:
        """`age` is 1 if the value that leaves is the oldest, and -1 if it is the latest."""
        cdef bint leaves = leaving == leaving, enters = entering == entering
        self.count -= leaves
        if leaves:
            self.account(leaving, leaving, age, -1)
        if enters:
            self.account(entering, leaving, 1, 1)
        self.count += enters
        if leaves:
            remove(self.ordering, self.slot, leaving)
        if enters:
            add(self.ordering, self.slot, entering)

    cdef inline void account(self, double value, double departing, int sign,
                             int direction) noexcept nogil:
        cdef int64_t[AROUND] around
        count_around(self.ordering, value, NAN, departing, around)
        self.total += sign * (2 * around[BELOW] + around[EQUAL] - self.count)
        cdef int64_t untied = self.count - around[EQUAL]
        self.thirds_low += direction * untied * (self.count + around[EQUAL] + 2)
        self.thirds_high += self.thirds_low >> 32
        self.thirds_low &= 0xffffffffLL

    cdef void read(self, Reading *out) noexcept nogil:
        cdef double variance = (self.thirds_high * 4294967296.0 + self.thirds_low) * (1.0 / 3)
        read_outcome(rs_trend_test(&self.options.test, self.count, self.total, variance),
                     self.count, out)


@cython.final
cdef class TrendKernel(RankedKernel):
    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        return self.prepare_trees(longest) if longest > LONGEST_UNCODED else 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef Py_ssize_t tile, i, n = values.whole.n
        cdef Span span
        if self.x_ordering is None:
            return RankedKernel.sample(self, values, out)
        for tile in range(tile_count(values)):
            values.tile(tile, &span)
            memcpy(self.x + tile * TILE, span.x, span.n * sizeof(double))
        self.x_ordering.expect(self.encode(self.x, n))
        self.start_tracking(n)
        for i in range(n):
            self.follower.push(self.x[i], self.x[i])
            spend(self.interrupt, &self.spent, 50)
        self.follower.read(out)
        return 0

    cdef int prepare_rolling(self) except -1:
        self.job.of_trend = True
        return self.prepare_ranks(False)

    cdef Tracker new_tracker(self, Py_ssize_t window):
        cdef TrendTracker tracker = TrendTracker()
        tracker.ordering = self.x_ordering
        return tracker
