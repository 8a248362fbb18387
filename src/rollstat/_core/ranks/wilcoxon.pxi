# The Wilcoxon signed-rank test in all three forms.

cimport cython
from libc.math cimport NAN, fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from rollstat._core.engine.arrays.arrays cimport (
    TILE, Options, Reading, Setup, SignedRankOptions, Span, tile_count,
)
from rollstat._core.engine.simd cimport RS_PRATT, RS_TALLIES, RS_WILCOX, RS_ZSPLIT
from rollstat._core.engine.windows.windows cimport Tracker
from rollstat._core.ranks.formulas cimport read_outcome, rs_signed_rank_test, rs_tally

# Uses ordering.pxi: AROUND, BELOW, EQUAL, EQUAL_TO_OTHER, Ordering, add, count_around, for_ticks,
#     remove
# Uses rank_kernel.pxi: RankedKernel
# Uses ranks.pxd: difference
# Uses sorting.pxi: sort_rows


cdef inline void read_tally(const Options *options, rs_tally tally, Reading *out) noexcept nogil:
    read_outcome(rs_signed_rank_test(&options.test, options.ranks.zero_method, tally),
                 tally.ranked + tally.zeros, out)


# The signed-rank sum is the sum of sign(d[i] + d[j]) over pairs i <= j, so a value brings with it,
# and takes away, a count against its own negative.
cdef struct Counts:
    int64_t ranked, zeros, balance, signed_sum
    int64_t ties_high, ties_low  # in base 2^32, since a cube can pass 64 bits


cdef inline void account(Counts *counts, double d, const int64_t *around,
                         int64_t direction) noexcept nogil:
    """Tally a nonzero difference. `around` counts the others that are below its negative, equal
    that, and equal the difference itself."""
    cdef int64_t sign = 2 * (d > 0) - 1, tied = around[EQUAL] + around[EQUAL_TO_OTHER]
    counts.ranked -= direction < 0
    counts.balance += direction * sign
    counts.signed_sum += direction * (sign + counts.ranked - 2 * around[BELOW] - around[EQUAL])
    counts.ranked += direction > 0
    if tied:
        counts.ties_low += direction * (tied * (tied + 1) >> 1)
        counts.ties_high += counts.ties_low >> 32
        counts.ties_low &= 0xffffffffLL


cdef inline rs_tally tally_of(Counts counts) noexcept nogil:
    return rs_tally(counts.ranked, counts.zeros, counts.balance, counts.signed_sum,
                    (counts.ties_high * 4294967296.0 if counts.ties_high else 0) + counts.ties_low)


cdef inline void write_tally(Counts counts, double *out) noexcept nogil:
    cdef rs_tally tally = tally_of(counts)
    out[0], out[RS_TALLIES], out[2 * RS_TALLIES] = tally.ranked, tally.zeros, tally.balance
    out[3 * RS_TALLIES], out[4 * RS_TALLIES] = tally.signed_sum, tally.ties


@cython.final
cdef class WilcoxonTracker(Tracker):
    cdef Ordering ordering
    cdef Counts counts

    cdef int prepare(self) except -1:
        if self.ordering is None:
            self.ordering = for_ticks(self.window)
        return 0

    cdef void forget(self) noexcept nogil:
        self.ordering.clear()
        memset(&self.counts, 0, sizeof(Counts))

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        cdef double leaving = difference(&self.options, x_out)
        cdef double entering = difference(&self.options, x)
        cdef bint leaves = fabs(leaving) > 0, enters = fabs(entering) > 0
        cdef int64_t[AROUND] around
        self.counts.zeros += (entering == 0) - (leaving == 0)
        if leaves:
            count_around(self.ordering, -leaving, leaving, leaving, around)
            account(&self.counts, leaving, around, -1)
        if enters:
            count_around(self.ordering, -entering, entering, leaving if leaves else NAN, around)
            account(&self.counts, entering, around, 1)
        if leaves:
            remove(self.ordering, self.slot, leaving)
        if enters:
            add(self.ordering, self.slot, entering)

    cdef void read(self, Reading *out) noexcept nogil:
        read_tally(&self.options, tally_of(self.counts), out)


# A sort key is a difference's bits with the sign moved to the bottom, so keys order by size.
cdef uint64_t INFINITE_KEY = (<uint64_t>0x7ff) << 53 | 1


cdef inline uint64_t key_of(double d) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &d, 8)
    return bits << 1 | bits >> 63


cdef void write_keys(const Options *options, Span span, uint64_t *keys) noexcept nogil:
    cdef double mu0 = options.test.null_value
    cdef Py_ssize_t i
    if options.ranks.grid:
        for i in range(span.n):
            keys[i] = key_of(difference(options, span.x[i]))
    else:  # the same, in a form that vectorises
        for i in range(span.n):
            keys[i] = key_of(span.x[i] - mu0)


cdef rs_tally tally_sorted(const uint64_t *keys, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i, first, zeros = 0
    cdef int64_t negatives = 0, negative_ranks = 0, negative
    cdef uint64_t borrows = 0
    cdef double size
    while n and keys[n - 1] > INFINITE_KEY:
        n -= 1
    while zeros < n and keys[zeros] < 2:
        zeros += 1
    keys += zeros
    n -= zeros
    for i in range(n):
        negative = keys[i] & 1
        negatives += negative
        negative_ranks += -negative & (i + 1)
    # Written without comparisons, which the baseline instruction set cannot vectorise at 64 bits.
    for i in range(1, n):
        borrows |= ((keys[i] ^ keys[i - 1]) >> 1) - 1
    cdef bint tied = borrows >> 63
    cdef rs_tally tally = rs_tally(n, zeros, n - 2 * negatives, 0, 0)
    cdef int64_t signed_sum = (<int64_t>n * (n + 1) >> 1) - 2 * negative_ranks
    i = 0
    # Within a tie the negatives sorted last, which gave each too high a rank.
    while tied and i < n:
        first, negative = i, 0
        while i < n and (keys[i] ^ keys[first]) < 2:
            negative += keys[i] & 1
            i += 1
        size = i - first
        signed_sum += negative * (i - first - negative)
        tally.ties += (size - 1) * size * (size + 1) / 6
    tally.signed_sum = signed_sum
    return tally


@cython.final
cdef class WilcoxonKernel(RankedKernel):
    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.keys = <uint64_t *>self.reserve(longest * batch, sizeof(uint64_t))
        return 0

    cdef int samples(self, Py_ssize_t first, Py_ssize_t count, Reading *out) except -1 nogil:
        cdef Options options = self.options
        cdef Py_ssize_t k, tile, width = 0
        cdef uint64_t *row
        cdef Span span
        for k in range(count):
            width = max(width, self.reader.data.layout.length(first + k))
        for k in range(count):
            self.reader.select(first + k)
            row = self.keys + k * width
            for tile in range(tile_count(self.reader)):
                self.reader.tile(tile, &span)
                write_keys(&options, span, row + tile * TILE)
            memset(row + self.reader.whole.n, 0xff, (width - self.reader.whole.n) * 8)
        sort_rows(self, self.keys, count, width)
        for k in range(count):
            read_tally(&options, tally_sorted(self.keys + k * width, width), out + k)
        return 0

    cdef int prepare_rolling(self) except -1:
        return self.prepare_ranks(True)

    cdef Tracker new_tracker(self, Py_ssize_t window):
        cdef WilcoxonTracker tracker = WilcoxonTracker()
        tracker.ordering = self.x_ordering
        return tracker

    cdef void take(self, Span span) noexcept nogil:
        cdef Options options = self.uncoded
        cdef Py_ssize_t i
        for i in range(span.n):
            self.x[i] = difference(&options, span.x[i])

    cdef void tally(self, Py_ssize_t start, Py_ssize_t count, double *tallies) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(count):
            self.tracker.push(self.x[start + i], self.x[start + i])
            write_tally((<WilcoxonTracker>self.tracker).counts, tallies + i)


ZERO_METHODS = {"wilcox": RS_WILCOX, "pratt": RS_PRATT, "zsplit": RS_ZSPLIT}


def with_signed_ranks(Setup setup not None, str zero_method, double grid):
    setup.options.ranks = SignedRankOptions(ZERO_METHODS[zero_method], grid)
    return setup
