"""The Mann-Whitney and Kolmogorov-Smirnov tests of a window against its reference, as counts.

A fixed baseline comes sorted, with its missing values last.
"""
cimport cython
from libc.math cimport NAN

from rollstat._core.engine.base cimport fill, padded
from rollstat._core.engine.simd cimport loops
from rollstat._core.engine.two_windows cimport Move, has_passed
from rollstat._core.ranks.ordering cimport add, count_around, for_ticks, remove, search


cdef inline Standing standing(Ordering ordering, double value) noexcept nogil:
    cdef int64_t[3] counts
    count_around(ordering, value, NAN, NAN, counts)
    return Standing(counts[0], counts[1])


cdef inline int64_t lead_over(Standing place, int64_t size) noexcept nogil:
    """How many more of the sample are below the value than above."""
    return 2 * place.below + place.equal - size


cdef class RankedPair(TwoWindows):
    cdef int prepare(self) except -1:
        if self.inside is None:
            self.inside = for_ticks(self.window)
            self.before = for_ticks(self.options.lead) if self.options.lead else None
        return TwoWindows.prepare(self)

    cdef void forget(self) noexcept nogil:
        TwoWindows.forget(self)
        self.inside.clear()
        self.n = 0
        if self.before is not None:
            self.before.clear()
            self.m = 0

    cdef bint meet_baseline(self) noexcept nogil:
        """Returns whether it is a new one."""
        if self.options.baseline == self.baseline:
            return False
        self.baseline, self.m = self.options.baseline, self.options.baseline_size
        while self.m and self.baseline[self.m - 1] != self.baseline[self.m - 1]:
            self.m -= 1
        return True

    cdef Standing in_reference(self, double value) noexcept nogil:
        if self.before is not None:
            return standing(self.before, value)
        cdef Py_ssize_t below = search(self.baseline, self.m, value, False)
        if below == self.m or self.baseline[below] != value:
            return Standing(below, 0)
        return Standing(below, search(self.baseline, self.m, value, True) - below)

    cdef bint is_ready(self, Reading *out) noexcept nogil:
        undefined(out, self.n)
        return self.n >= self.options.test.min_count and has_passed(self)


@cython.final
cdef class MannWhitneyTracker(RankedPair):
    cdef int64_t balance
    cdef int64_t untied[2]  # in base 2^32, since a cube can pass 64 bits
    cdef int64_t baseline_untied[2]

    cdef void forget(self) noexcept nogil:
        cdef int64_t i, tied = 0
        RankedPair.forget(self)
        if self.meet_baseline():
            self.untied[0] = self.untied[1] = 0
            for i in range(1, self.m):
                tied = tied + 1 if self.baseline[i] == self.baseline[i - 1] else 0
                self.pool(i, tied, 1)
            self.baseline_untied = self.untied
        self.balance, self.untied = 0, self.baseline_untied

    cdef inline void pool(self, int64_t others, int64_t tied, int64_t direction) noexcept nogil:
        """A value joins or leaves so many others, in both samples."""
        self.untied[0] += direction * (others - tied) * (others + tied + 1)
        self.untied[1] += self.untied[0] >> 32
        self.untied[0] &= 0xffffffffLL

    cdef void follow(self, const Move *move) noexcept nogil:
        cdef Standing own, other
        cdef double value = move.reference_leaving
        if value == value:
            remove(self.before, move.reference_slot, value)
            self.m -= 1
            own, other = standing(self.inside, value), self.in_reference(value)
            self.balance += lead_over(own, self.n)
            self.pool(self.n + self.m, own.equal + other.equal, -1)
        value = move.leaving
        if value == value:
            remove(self.inside, move.slot, value)
            self.n -= 1
            own, other = standing(self.inside, value), self.in_reference(value)
            self.balance -= lead_over(other, self.m)
            if move.reference_entering == value:
                self.balance -= lead_over(own, self.n)
                add(self.before, move.reference_slot, value)
                self.m += 1
            else:
                self.pool(self.n + self.m, own.equal + other.equal, -1)
        value = move.entering
        if value == value:
            own, other = standing(self.inside, value), self.in_reference(value)
            self.balance += lead_over(other, self.m)
            self.pool(self.n + self.m, own.equal + other.equal, 1)
            add(self.inside, move.slot, value)
            self.n += 1

    cdef void read(self, Reading *out) noexcept nogil:
        if self.is_ready(out):
            read_rank_sum(&self.options.test, self.n, self.m, self.balance,
                          self.untied[1] * 4294967296.0 + self.untied[0], out)


@cython.final
cdef class DistanceTracker(RankedPair):
    """distance_loops.h says what it keeps for each value of the window."""

    cdef Py_ssize_t room
    cdef double *values
    cdef double *counts

    cdef int prepare(self) except -1:
        self.room = padded(self.window)
        self.values = self.doubles(5 * self.room)
        self.counts = self.values + self.room
        return RankedPair.prepare(self)

    cdef void forget(self) noexcept nogil:
        RankedPair.forget(self)
        self.meet_baseline()
        fill(self.values, self.room, NAN)
        fill(self.counts, 4 * self.room, 0)

    cdef inline void shift(self, int row, double entering, double leaving) noexcept nogil:
        cdef double *below = self.counts + row * self.room
        if entering == entering or leaving == leaving:
            loops.shift_counts(self.values, self.room, entering, leaving, below, below + self.room)

    cdef inline void place(self, int row, Py_ssize_t slot, Standing found) noexcept nogil:
        self.counts[row * self.room + slot] = found.below
        self.counts[(row + 1) * self.room + slot] = found.below + found.equal

    cdef void follow(self, const Move *move) noexcept nogil:
        cdef Standing own = Standing(0, 0), other = own
        self.shift(0, move.entering, move.leaving)
        self.shift(2, move.reference_entering, move.reference_leaving)
        self.n += exchange(self.inside, move.slot, move.leaving, move.entering)
        if self.before is not None:
            self.m += exchange(self.before, move.reference_slot, move.reference_leaving,
                               move.reference_entering)
        if move.entering == move.entering:
            own, other = standing(self.inside, move.entering), self.in_reference(move.entering)
        self.values[move.slot] = move.entering
        self.place(0, move.slot, own)
        self.place(2, move.slot, other)

    cdef void read(self, Reading *out) noexcept nogil:
        if self.is_ready(out):
            read_distance(self.n, self.m, loops.widest_gap(self.counts, self.room, self.n, self.m),
                          out)


cdef inline int exchange(Ordering ordering, Py_ssize_t slot, double leaving,
                         double entering) noexcept nogil:
    """Returns the change in size."""
    if leaving == leaving:
        remove(ordering, slot, leaving)
    if entering == entering:
        add(ordering, slot, entering)
    return (entering == entering) - (leaving == leaving)
