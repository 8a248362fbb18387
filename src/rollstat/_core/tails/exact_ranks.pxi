# Exact p-values and critical values of the signed-rank test, from cached tables.
#
# A table is over the sum of the positive ranks. Without ties it is chosen by the count of ranks,
# and with them by the window's own values.

cimport cython
cimport numpy as cnp
from libc.math cimport NAN, fabs
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

import numpy as np

from rollstat._core.engine.simd cimport (
    RS_CHUNK, RS_SIGNED_RANK_SUM, RS_UNTIED_COUNT, RS_WILCOX, RS_W_PLUS, RS_ZSPLIT, rs_will_write,
)
from rollstat._core.ranks.ranks cimport difference

# Uses exact_job.pxi: ExactJob, critical_sum, start_of


cdef enum:
    SLOTS = 512

cdef Py_ssize_t MOST_BYTES_HELD = 16 << 20

cdef struct Slot:
    int64_t count
    const double *pvalues
    int64_t last  # the largest sum
    double low  # the innermost sum that the lower tail rejects


def sign_flip_counts(ranks):
    """In how many ways a subset of the whole numbers `ranks` can reach each sum."""
    cdef cnp.ndarray steps = np.array(ranks, np.int64)
    cdef const int64_t *step = <const int64_t *>cnp.PyArray_DATA(steps)
    cdef Py_ssize_t i, k, total = steps.sum(), half = total // 2, reached = 0, count = len(steps)
    counts = np.zeros(total + 1)
    cdef double *ways = <double *>cnp.PyArray_DATA(counts)
    with nogil:
        ways[0] = 1
        for k in range(count):
            reached = min(reached + step[k], half)
            for i in range(reached, step[k] - 1, -1):
                ways[i] += ways[i - step[k]]
        for i in range(half + 1):
            ways[total - i] = ways[i]
    return counts


cdef int by_size(const void *a, const void *b) noexcept nogil:
    return ((<const double *>a)[0] > (<const double *>b)[0]) - (
        (<const double *>a)[0] < (<const double *>b)[0])


@cython.final
cdef class RanksJob(ExactJob):
    """`tables` takes a count of untied ranks, or a tuple of ranks, and gives their table."""

    cdef object tables, windows, starts, stops
    cdef const double *values

    def __init__(self, outcome, double alpha, tables):
        ExactJob.__init__(self, outcome, alpha)
        self.tables, self.windows = tables, outcome.windows
        self.values = start_of(self.windows[0])
        if (outcome.details[RS_UNTIED_COUNT] < 0).any():
            self.starts, self.stops = outcome.window_bounds()

    cdef object equip(self):
        return RankTables(self.tables, self.alpha)

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef Py_ssize_t i, start = task * RS_CHUNK, stop = min(start + RS_CHUNK, self.size)
        rs_will_write(self.results + start, stop - start)
        for i in range(start, stop):
            self.results[i] = self.read_one(<RankTables>tools, i)
        return 10 * RS_CHUNK

    cdef inline double read_one(self, RankTables shelf, Py_ssize_t i) except? -1 nogil:
        if self.statistic[i] != self.statistic[i]:
            return NAN
        cdef double m = self.detail[RS_UNTIED_COUNT][i]
        cdef int64_t count = <int64_t>m
        if count < 0:
            with gil:
                return self.with_ties(shelf, i)
        cdef Slot *slot = shelf.slots + count % SLOTS
        if slot.count != count:
            with gil:
                self.interrupt.check()
                shelf.fetch(slot, count)
                slot.count = count
        if not self.alpha:
            return look_up_ranks(slot, <int64_t>self.detail[RS_W_PLUS][i])
        return critical_sum(&self.options.test, 2 * slot.low - m * (m + 1) / 2,
                            m * (m + 1) * (2 * m + 1) / 6)

    cdef double with_ties(self, RankTables shelf, Py_ssize_t at) except? -1:
        self.interrupt.check()
        ranks, zeros = self.doubled_ranks(at)
        cdef double total = 0.5 * sum(ranks), squares = 0.25 * sum([r * r for r in ranks])
        cdef double unit = 0.5
        if not any([rank & 1 for rank in ranks]):
            ranks, unit = [rank >> 1 for rank in ranks], 1
        cdef Slot slot
        shelf.fetch(&slot, tuple(ranks))
        if not self.alpha:
            total += self.detail[RS_SIGNED_RANK_SUM][at]
            return look_up_ranks(&slot, <int64_t>(0.5 * total / unit))
        if self.options.ranks.zero_method == RS_ZSPLIT:
            squares += 0.25 * zeros * (zeros + 1) * (zeros + 1)
        return critical_sum(&self.options.test, 2 * slot.low * unit - total, squares)

    cdef tuple doubled_ranks(self, Py_ssize_t at):
        """Twice the ranks of one statistic's nonzero differences, and how many zeros were
        ranked."""
        cdef Py_ssize_t start = self.starts[at], stop = self.stops[at], i, first, n = 0, zeros = 0
        held = np.empty(stop - start + 1)
        cdef double *sizes = <double *>start_of(held)
        for i in range(start, stop):
            sizes[n] = fabs(difference(&self.options, self.values[i]))
            zeros += sizes[n] == 0 and self.options.ranks.zero_method != RS_WILCOX
            n += sizes[n] > 0
        qsort(sizes, n, sizeof(double), by_size)
        ranks, i = [], 0
        while i < n:
            first = i
            while i < n and sizes[i] == sizes[first]:
                i += 1
            ranks += [2 * zeros + first + i + 1] * (i - first)
        return ranks, zeros


cdef inline double look_up_ranks(const Slot *slot, int64_t total) noexcept nogil:
    # Another thread may have changed the data under the kernel, and so the sum could be anything.
    return slot.pvalues[max(0, min(total, slot.last))]


@cython.final
cdef class RankTables:
    """The tables that one thread has at hand, which spares it the shared cache and the GIL."""

    cdef Slot[SLOTS] slots
    cdef object tables
    cdef list held
    cdef Py_ssize_t bytes_held
    cdef double alpha

    def __init__(self, tables, double alpha):
        self.tables, self.alpha = tables, alpha
        self.empty()

    cdef int empty(self) except -1:
        # A count of -1 matches nothing.
        memset(self.slots, 0xff, sizeof(self.slots))
        self.held, self.bytes_held = [], 0
        return 0

    cdef int fetch(self, Slot *slot, ranks) except -1:
        if self.bytes_held > MOST_BYTES_HELD:
            self.empty()
        table = self.tables(ranks)
        self.held.append(table)
        self.bytes_held += table.nbytes
        slot.pvalues, slot.last = start_of(table.pvalues), len(table.pvalues) - 1
        if self.alpha:
            slot.low = table.innermost_rejected(self.alpha)
        return 0
