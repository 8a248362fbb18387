"""Spearman's test a tick at a time. Midranks are doubled, which makes them whole numbers."""
cimport cython
from libc.math cimport NAN
from libc.stdint cimport int16_t, uint32_t
from libc.string cimport memset

from rollstat._core.engine.base cimport both_present
from rollstat._core.engine.simd cimport loops, rs_shift
from rollstat._core.engine.tracker cimport held, turn
from rollstat._core.ranks.ordering cimport (ENTERING, LEAVING, add, count_around, for_ticks,
                                            is_precounted, remove)

cdef enum:
    NARROW_WINDOW = 16_000  # ranks fit 16 bits, and a step's change in their products 32
    MAX_WINDOW = 2_000_000  # its cube fits 64 bits
    RANK_BLOCK = 32  # ranks in the widest vector


cdef int check_window(Py_ssize_t window) except -1:
    if window > MAX_WINDOW:
        raise ValueError(f"window must be at most {MAX_WINDOW:,} in spearman; got {window}")
    return 0


@cython.final
cdef class Ranking:
    """One side's ranks, by ring slot. An empty slot holds 0."""

    def __init__(self, Py_ssize_t window, Ordering ordering=None, bint batched=False):
        self.ordering = for_ticks(window) if ordering is None else ordering
        self.window = window
        self.narrow = window <= NARROW_WINDOW and not batched
        self.size = (window + RANK_BLOCK) * (2 if self.narrow else 4)
        self.ranks = self.ordering.reserve(self.size, 1)

    cdef void clear(self) noexcept nogil:
        self.ordering.clear()
        self.ties = 0
        memset(self.ranks, 0, self.size)

    cdef inline int32_t get(self, Py_ssize_t slot) noexcept nogil:
        return (<int16_t *>self.ranks)[slot] if self.narrow else (<int32_t *>self.ranks)[slot]

    cdef inline void put(self, Py_ssize_t slot, int32_t rank) noexcept nogil:
        if self.narrow:
            (<int16_t *>self.ranks)[slot] = <int16_t>rank
        else:
            (<int32_t *>self.ranks)[slot] = rank

    cdef inline void exchange(self, int64_t tick, Py_ssize_t slot, double old, double new,
                              int32_t *leaving, int32_t *entering) noexcept nogil:
        """Gives the ranks at which the others shift."""
        cdef int64_t[3] counts
        leaving[0] = entering[0] = 0x7fff if self.narrow else 0x7fffffff
        if is_precounted(self.ordering):
            counts[0] = self.ordering.known[ENTERING][0][tick]
            counts[1] = self.ordering.known[ENTERING][1][tick] if new == new else 0
            counts[2] = self.ordering.known[LEAVING][2][tick - self.window] if old == old else 0
        else:
            count_around(self.ordering, new, old, old, counts)
        self.ties += counts[1] * (counts[1] + 1) - counts[2] * (counts[2] + 1)
        if old == old:
            remove(self.ordering, slot, old)
            leaving[0] = self.get(slot)
        if new == new:
            add(self.ordering, slot, new)
            entering[0] = <int32_t>(2 * counts[0] + counts[1] + 1)

    cdef inline int64_t settle(self, Py_ssize_t slot, double value) noexcept nogil:
        """Ranks a value that the ordering already holds."""
        cdef int64_t[3] counts
        count_around(self.ordering, value, NAN, NAN, counts)
        self.put(slot, <int32_t>(2 * counts[0] + counts[1] + 1))
        self.ties += counts[1] * counts[1] - 1
        return self.get(slot)


@cython.final
cdef class SpearmanTracker(Tracker):
    cdef int prepare(self) except -1:
        if self.first is None:
            check_window(self.window)
            self.first, self.second = Ranking(self.window), Ranking(self.window)
        return 0

    cdef void forget(self) noexcept nogil:
        self.first.clear()
        self.second.clear()
        self.n = self.products = self.batch_products = 0

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        cdef bint leaves = both_present(x_out, y_out), enters = both_present(x, y)
        cdef rs_shift shift
        cdef uint32_t low_bits
        if not (leaves or enters):
            return
        self.n += enters - leaves
        self.first.exchange(self.ticks - 1, self.slot, x_out if leaves else NAN,
                            x if enters else NAN, &shift.x_leaving, &shift.x_entering)
        self.second.exchange(self.ticks - 1, self.slot, y_out if leaves else NAN,
                             y if enters else NAN, &shift.y_leaving, &shift.y_entering)
        cdef Py_ssize_t used = (held(self) + RANK_BLOCK - 1) & -RANK_BLOCK
        if self.first.narrow:
            low_bits = loops.shift_narrow_ranks(
                <int16_t *>self.first.ranks, <int16_t *>self.second.ranks, used, &shift)
            # No rank moves by more than 2, so the sum moves by about 4 n^2 at most.
            self.products += <int32_t>(low_bits - <uint32_t>self.products)
        else:
            self.products = loops.shift_wide_ranks(
                <int32_t *>self.first.ranks + self.batch_start,
                <int32_t *>self.second.ranks + self.batch_start, self.batch_count or used, &shift)
        # The slot's own ranks were shifted along with the rest, and are replaced now.
        cdef int32_t x_rank = shift.x_entering + 1 if enters else 0
        cdef int32_t y_rank = shift.y_entering + 1 if enters else 0
        self.products += (<int64_t>x_rank * y_rank
                          - <int64_t>self.first.get(self.slot) * self.second.get(self.slot))
        self.first.put(self.slot, x_rank)
        self.second.put(self.slot, y_rank)

    cdef void load(self, const double *x, const double *y, Py_ssize_t stride,
                   int64_t ticks, Py_ssize_t count) noexcept nogil:
        """Orders all the values and then ranks them: shifting ranks for each would be quadratic."""
        if is_precounted(self.first.ordering):
            Tracker.load(self, x, y, stride, ticks, count)
            return
        cdef Py_ssize_t i
        self.clear(ticks - count)
        for i in range(count):
            turn(self)
            self.x[self.slot], self.y[self.slot] = x[i * stride], y[i * stride]
            if both_present(x[i * stride], y[i * stride]):
                add(self.first.ordering, self.slot, x[i * stride])
                add(self.second.ordering, self.slot, y[i * stride])
                self.n += 1
        for i in range(held(self)):
            if both_present(self.x[i], self.y[i]):
                self.products += self.first.settle(i, self.x[i]) * self.second.settle(i, self.y[i])
        self.first.ties //= 3
        self.second.ties //= 3

    cdef void read(self, Reading *out) noexcept nogil:
        cdef double[4] sums
        write_sums(self, sums, 1)
        read_ranks(&self.options, sums[0], sums[1], sums[2], sums[3], out)
