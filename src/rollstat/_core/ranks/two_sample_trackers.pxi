# The Mann-Whitney and Kolmogorov-Smirnov tests of a window against its reference, as counts.
#
# A fixed baseline comes sorted, with its missing values last.

cimport cython
from libc.math cimport NAN
from libc.stdint cimport INT16_MAX, INT32_MAX, int16_t, int32_t, int64_t
from libc.string cimport memset

from rollstat._core.counts.formulas cimport rs_signed_sum_z
from rollstat._core.engine.arrays.arrays cimport Reading, undefined
from rollstat._core.engine.simd cimport (
    RS_ONLY_DETAIL, RS_RANK_BLOCK, RS_TAIL_SIZE, RS_U, RS_U_REFERENCE_COUNT, loops, rs_place,
    rs_recount, rs_test,
)
from rollstat._core.engine.windows.windows cimport Arcs, Move, TwoWindows, arcs_in_use, has_passed

# Uses ordering.pxi: AROUND, BELOW, EQUAL, Ordering, add, count_around, for_ticks, remove, search


# How many of a sample's values are below some value, and equal it.
cdef struct Standing:
    int64_t below, equal


cdef inline void read_rank_sum(const rs_test *test, double n, double m, double balance,
                               double untied, Reading *out) noexcept nogil:
    """`balance` sums the signs of all differences between the samples. `untied` is a third of the
    cube of n + m, less the same for each group of ties."""
    undefined(out, n)
    if n and m:
        out.statistic = rs_signed_sum_z(test, balance, n * m * untied / ((n + m) * (n + m - 1)))
        out.detail[RS_U], out.detail[RS_U_REFERENCE_COUNT] = (balance + n * m) / 2, m


cdef inline void read_distance(double n, double m, double widest, Reading *out) noexcept nogil:
    undefined(out, n)
    if n and m:
        out.statistic = widest / (n * m)
        out.detail[RS_ONLY_DETAIL], out.detail[RS_TAIL_SIZE] = m, n * m / (n + m)


cdef inline Standing standing(Ordering ordering, double value) noexcept nogil:
    cdef int64_t[AROUND] counts
    count_around(ordering, value, NAN, NAN, counts)
    return Standing(counts[BELOW], counts[EQUAL])


cdef inline int64_t lead_over(Standing place, int64_t size) noexcept nogil:
    """How many more of the sample are below the value than above."""
    return 2 * place.below + place.equal - size


cdef class RankedPair(TwoWindows):
    cdef Ordering inside, before  # the second is None beside a baseline
    cdef int64_t n, m  # the values in the window, and in the reference
    cdef const double *baseline  # the one that `m` was counted from

    cdef int prepare(self) except -1:
        if self.inside is None:
            self.inside = for_ticks(self.window)
            if self.options.reference.rows:
                self.before = for_ticks(self.options.reference.rows)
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
        if self.options.reference.baseline == self.baseline:
            return False
        self.baseline, self.m = self.options.reference.baseline, self.options.reference.size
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
        cdef Standing in_window, other
        cdef double value = move.reference_leaving
        if value == value:
            remove(self.before, move.reference_slot, value)
            self.m -= 1
            in_window, other = standing(self.inside, value), self.in_reference(value)
            self.balance += lead_over(in_window, self.n)
            self.pool(self.n + self.m, in_window.equal + other.equal, -1)
        value = move.leaving
        if value == value:
            remove(self.inside, move.slot, value)
            self.n -= 1
            in_window, other = standing(self.inside, value), self.in_reference(value)
            self.balance -= lead_over(other, self.m)
            if move.reference_entering == value:
                self.balance -= lead_over(in_window, self.n)
                add(self.before, move.reference_slot, value)
                self.m += 1
            else:
                self.pool(self.n + self.m, in_window.equal + other.equal, -1)
        value = move.entering
        if value == value:
            in_window, other = standing(self.inside, value), self.in_reference(value)
            self.balance += lead_over(other, self.m)
            self.pool(self.n + self.m, in_window.equal + other.equal, 1)
            add(self.inside, move.slot, value)
            self.n += 1

    cdef void read(self, Reading *out) noexcept nogil:
        if self.is_ready(out):
            read_rank_sum(&self.options.test, self.n, self.m, self.balance,
                          self.untied[1] * 4294967296.0 + self.untied[0], out)


@cython.final
cdef class DistanceTracker(RankedPair):
    """distance_loops.h says what it keeps for each value of the window."""

    cdef Py_ssize_t room, count_size
    cdef bint narrow
    cdef char *counts

    cdef int prepare(self) except -1:
        cdef Py_ssize_t largest = max(self.window, self.options.reference.rows,
                                      self.options.reference.size)
        if largest >= INT32_MAX:
            raise ValueError("window and reference must be at most 2,000,000,000 in ks_test")
        self.narrow = largest < INT16_MAX
        self.count_size = sizeof(int16_t) if self.narrow else sizeof(int32_t)
        self.room = (self.window + RS_RANK_BLOCK - 1) & -RS_RANK_BLOCK
        self.counts = <char *>self.reserve(4 * self.room, self.count_size)
        return RankedPair.prepare(self)

    cdef void forget(self) noexcept nogil:
        RankedPair.forget(self)
        self.meet_baseline()
        memset(self.counts, 0, 4 * self.room * self.count_size)

    cdef inline int32_t get(self, Py_ssize_t at) noexcept nogil:
        return (<int16_t *>self.counts)[at] if self.narrow else (<int32_t *>self.counts)[at]

    cdef inline void put(self, Py_ssize_t at, Standing found) noexcept nogil:
        """Write a value's counts into two rows."""
        if self.narrow:
            (<int16_t *>self.counts)[at] = <int16_t>found.below
            (<int16_t *>self.counts)[at + self.room] = <int16_t>(found.below + found.equal)
        else:
            (<int32_t *>self.counts)[at] = <int32_t>found.below
            (<int32_t *>self.counts)[at + self.room] = <int32_t>(found.below + found.equal)

    cdef inline rs_place place_of(self, double value) noexcept nogil:
        cdef int32_t beyond = INT16_MAX if self.narrow else INT32_MAX
        if value != value:
            return rs_place(beyond, beyond)
        cdef Standing found = standing(self.inside, value)
        return rs_place(<int32_t>found.below, <int32_t>(found.below + found.equal))

    cdef void follow(self, const Move *move) noexcept nogil:
        cdef Standing in_window = Standing(0, 0), other = in_window
        cdef Arcs arcs = arcs_in_use(self, RS_RANK_BLOCK)
        cdef rs_recount step
        step.entering, step.leaving = self.place_of(move.entering), self.place_of(NAN)
        step.reference_leaving = self.place_of(move.reference_leaving)
        step.passes = move.reference_entering == move.leaving
        if move.leaving == move.leaving:
            step.leaving = rs_place(self.get(move.slot), self.get(self.room + move.slot))
        loops.recount(self.narrow, self.counts + arcs.first * self.count_size, self.room,
                      arcs.count, &step)
        if arcs.wrapped:
            loops.recount(self.narrow, self.counts, self.room, arcs.wrapped, &step)
        self.n += exchange(self.inside, move.slot, move.leaving, move.entering)
        if self.before is not None:
            self.m += exchange(self.before, move.reference_slot, move.reference_leaving,
                               move.reference_entering)
        if move.entering == move.entering:
            in_window.below = step.entering.below - (move.leaving < move.entering)
            in_window.equal = step.entering.up_to + 1 - in_window.below
            in_window.equal -= move.leaving <= move.entering
            other = self.in_reference(move.entering)
        if move.slot >= 0:
            self.put(move.slot, in_window)
            self.put(2 * self.room + move.slot, other)

    cdef inline double widest(self, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        return loops.widest_gap(self.narrow, self.counts + first * self.count_size, self.room,
                                count, <int32_t>self.n, <int32_t>self.m) if count else 0

    cdef void read(self, Reading *out) noexcept nogil:
        cdef Arcs arcs = arcs_in_use(self, RS_RANK_BLOCK)
        if self.is_ready(out):
            read_distance(self.n, self.m,
                          max(self.widest(arcs.first, arcs.count), self.widest(0, arcs.wrapped)),
                          out)


cdef inline int exchange(Ordering ordering, Py_ssize_t slot, double leaving,
                         double entering) noexcept nogil:
    """Returns the change in size."""
    if leaving == leaving:
        remove(ordering, slot, leaving)
    if entering == entering:
        add(ordering, slot, entering)
    return (entering == entering) - (leaving == leaving)
