# Spearman's test a tick at a time. Midranks are doubled, which makes them whole numbers.

cimport cython
from libc.math cimport NAN
from libc.stdint cimport int16_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport Options, Reading, Workspace, both_present
from rollstat._core.engine.simd cimport RS_RANK_BLOCK, loops, rs_shift
from rollstat._core.engine.windows.windows cimport Arcs, Tracker, arcs_in_use, held, turn
from rollstat._core.ranks.formulas cimport read_outcome, rs_spearman_test

# Uses ordering.pxi: AROUND, BELOW, EQUAL, EQUAL_TO_OTHER, Ordering, add, count_around, for_ticks,
#     remove


cdef inline void write_sums(SpearmanTracker tracker, double *out, Py_ssize_t pitch) noexcept nogil:
    """The count, then xx, yy and xy of the centred ranks."""
    cdef int64_t n = tracker.n, untied = (n - 1) * n * (n + 1) // 3
    cdef uint64_t products = tracker.products + tracker.batch_products
    out[0], out[3 * pitch] = n, <int64_t>(products - <uint64_t>n * (n + 1) * (n + 1))
    out[pitch], out[2 * pitch] = untied - tracker.first.ties, untied - tracker.second.ties


cdef inline void read_ranks(const Options *options, double n, double xx, double yy, double xy,
                            Reading *out) noexcept nogil:
    read_outcome(rs_spearman_test(&options.test, n, xx, yy, xy), n, out)


cdef enum:
    NARROW_WINDOW = 16_000  # ranks fit 16 bits, and a step's change in their products 32
    MAX_WINDOW = 2_000_000  # its cube fits 64 bits


cdef int check_window(Py_ssize_t window) except -1:
    if window > MAX_WINDOW:
        raise ValueError(f"window must be at most {MAX_WINDOW:,} in spearman; got {window}")
    return 0


cdef inline int64_t tie_term(int64_t others) noexcept nogil:
    """What a value adds to a ranking's `ties`, when it equals so many others."""
    return others * (others + 1)


cdef inline uint64_t widened(uint64_t before, uint64_t low_bits) noexcept nogil:
    """The sum of narrow ranks' products after a step, which moves it by about 4 n^2 at most."""
    return before + <int32_t>(<uint32_t>low_bits - <uint32_t>before)


@cython.final
cdef class Ranking(Workspace):
    """One side's ranks, by ring slot. An empty slot holds 0."""

    cdef Ordering ordering
    cdef void *ranks
    cdef bint narrow
    cdef Py_ssize_t window, size
    cdef int64_t ties  # sum of (t^3 - t) / 3 over groups of t equal values

    def __init__(self, Py_ssize_t window, Ordering ordering=None, bint batched=False):
        self.ordering = for_ticks(window) if ordering is None else ordering
        self.window = window
        self.narrow = window <= NARROW_WINDOW and not batched
        self.size = (window + RS_RANK_BLOCK) * (2 if self.narrow else 4)
        self.ranks = self.reserve(self.size, 1)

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

    cdef inline bint exchange(self, Py_ssize_t slot, double old, double new, int32_t *leaving,
                              int32_t *entering) noexcept nogil:
        """Gives the ranks at which the others shift. Returns whether either value has a tie."""
        cdef int64_t[AROUND] counts = [0, 0, 0]
        leaving[0] = entering[0] = 0x7fff if self.narrow else 0x7fffffff
        if new == new or self.ties:
            count_around(self.ordering, new, old, old, counts)
        self.ties += tie_term(counts[EQUAL]) - tie_term(counts[EQUAL_TO_OTHER])
        if old == old:
            remove(self.ordering, slot, old)
            leaving[0] = self.get(slot)
        if new == new:
            add(self.ordering, slot, new)
            entering[0] = <int32_t>(2 * counts[BELOW] + counts[EQUAL] + 1)
        return counts[EQUAL] or counts[EQUAL_TO_OTHER]

    cdef inline int64_t settle(self, Py_ssize_t slot, double value) noexcept nogil:
        """Ranks a value that the ordering already holds."""
        cdef int64_t[AROUND] counts
        count_around(self.ordering, value, NAN, NAN, counts)
        self.put(slot, <int32_t>(2 * counts[BELOW] + counts[EQUAL] + 1))
        self.ties += counts[EQUAL] * counts[EQUAL] - 1
        return self.get(slot)


@cython.final
cdef class SpearmanTracker(Tracker):
    cdef Ranking first, second
    cdef int64_t n
    # Within a batch (spearman_batches.pxi), only these slots of wide ranks are shifted and summed.
    # The others' sum is given in `batch_products`.
    cdef Py_ssize_t batch_start, batch_count
    cdef uint64_t products, batch_products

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
        self.exchange(self.slot, x_out, y_out, x, y)

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        self.exchange(slot, x_out, y_out, NAN, NAN)

    cdef void exchange(self, Py_ssize_t slot, double x_out, double y_out, double x,
                       double y) noexcept nogil:
        cdef bint leaves = both_present(x_out, y_out), enters = both_present(x, y)
        cdef rs_shift shift
        if not (leaves or enters):
            return
        self.n += enters - leaves
        shift.tied = self.first.exchange(slot, x_out if leaves else NAN, x if enters else NAN,
                                         &shift.x_leaving, &shift.x_entering)
        shift.tied |= self.second.exchange(slot, y_out if leaves else NAN, y if enters else NAN,
                                           &shift.y_leaving, &shift.y_entering)
        cdef Arcs arcs = (Arcs(self.batch_start, self.batch_count, 0) if self.batch_count
                          else arcs_in_use(self, RS_RANK_BLOCK))
        cdef uint64_t products = self.shift(arcs.first, arcs.count, &shift)
        if arcs.wrapped:
            products += self.shift(0, arcs.wrapped, &shift)
        self.products = widened(self.products, products) if self.first.narrow else products
        # The slot's own ranks were shifted along with the rest, and are replaced now.
        cdef int32_t x_rank = shift.x_entering + 1 if enters else 0
        cdef int32_t y_rank = shift.y_entering + 1 if enters else 0
        self.products += (<int64_t>x_rank * y_rank
                          - <int64_t>self.first.get(slot) * self.second.get(slot))
        self.first.put(slot, x_rank)
        self.second.put(slot, y_rank)

    cdef inline uint64_t shift(self, Py_ssize_t first, Py_ssize_t count,
                               const rs_shift *shift) noexcept nogil:
        if self.first.narrow:
            return loops.shift_narrow_ranks(<int16_t *>self.first.ranks + first,
                                            <int16_t *>self.second.ranks + first, count, shift)
        return loops.shift_wide_ranks(<int32_t *>self.first.ranks + first,
                                      <int32_t *>self.second.ranks + first, count, shift)

    cdef void load(self, const double *x, const double *y, Py_ssize_t stride,
                   int64_t ticks, Py_ssize_t count) noexcept nogil:
        """Orders all the values and then ranks them: shifting ranks for each would be quadratic."""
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
