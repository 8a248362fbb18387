"""Reads exact p-values and critical values from tables of null distributions.

_exact.py builds and caches the tables. A table is over one whole number: the count above (sign),
the runs, or the sum of the positive ranks. For a window it is chosen by one or two counts, except
that tied signed ranks need the window's own values.
"""
cimport cython
cimport numpy as cnp
from libc.math cimport NAN, fabs
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

import numpy as np

from rollstat._core.base cimport Options, Setup, Workspace, spend
from rollstat._core.data cimport Layout
from rollstat._core.signed_ranks cimport difference
from rollstat._core.simd cimport (RS_CHUNK, RS_PACKED_BITS, RS_WILCOX, RS_ZSPLIT,
                                  rs_prefetch_span, rs_runs_z, rs_signed_sum_z, rs_will_write)
from rollstat._core.tasks cimport Job

cnp.import_array()

cdef enum:
    MOST_SLOTS = 4096
    SIGNS = 0
    RUNS = 1
    RANKS = 2

cdef Py_ssize_t MOST_BYTES_HELD = 16 << 20

LARGEST_PACKED = (1 << RS_PACKED_BITS) - 1

# Which table a window needs, and its place in that.
cdef struct Query:
    int64_t first_key, second_key, observed

cdef struct Slot:
    int64_t first_key, second_key
    int64_t first, last  # the values that the table spans
    const double *pvalues
    double low, high  # the innermost rejected values

cdef struct Slots:
    Slot *first
    int64_t mask  # their number is a power of two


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


cdef const double *start_of(array) except? NULL:
    return <const double *>cnp.PyArray_DATA(<cnp.ndarray?>array)


@cython.final
cdef class ExactJob(Job):
    """Fills `out` with p-values or, given `alpha`, critical values.

    `tables(first_key, second_key)` gives a table. `windows` is (values, layout, window) for the
    signed-rank test, the window being 0 for whole samples; then `tables(ranks, 0)` serves ties.
    """

    cdef readonly cnp.ndarray out
    cdef Options options
    cdef int kind
    cdef double alpha
    cdef object tables, arrays
    cdef const double *statistic
    cdef const double *detail[4]
    cdef const double *values
    cdef Layout layout
    cdef Py_ssize_t window

    def __init__(self, int kind, Setup setup not None, statistic, details, windows, tables,
                 double alpha=0):
        cdef int k
        self.kind, self.options, self.tables, self.alpha = kind, setup.options, tables, alpha
        self.arrays = (statistic, tuple(details), windows)
        self.statistic = start_of(statistic)
        for k in range(min(len(details), setup.detail_count)):
            self.detail[k] = start_of(details[k])
        if kind == RANKS:
            values, self.layout, self.window = windows
            self.values = start_of(values)
        self.out = np.empty(len(statistic))
        self.task_count = (len(statistic) + RS_CHUNK - 1) // RS_CHUNK

    cpdef run(self, Py_ssize_t first, Py_ssize_t last):
        cdef Py_ssize_t task, size = len(self.out)
        cdef Shelf shelf = Shelf(self.tables, self.alpha, self.options.test.side, size)
        cdef int64_t spent = 0
        with nogil:
            for task in range(first, last):
                self.fill(shelf, task * RS_CHUNK, min((task + 1) * RS_CHUNK, size))
                spend(self.watch, &spent, 10 * RS_CHUNK)

    cdef int fill(self, Shelf shelf, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        cdef double *out = <double *>cnp.PyArray_DATA(self.out)
        cdef const double *statistic = self.statistic
        cdef Py_ssize_t i = start
        rs_will_write(out + start, stop - start)
        while True:
            if not self.alpha:
                i = self.read_shelved(shelf.slots, i, stop, out)
            if i == stop:
                return 0
            out[i] = self.read_one(shelf, i) if statistic[i] == statistic[i] else NAN
            i += 1

    cdef inline Py_ssize_t read_shelved(self, Slots slots, Py_ssize_t i, Py_ssize_t stop,
                                        double *out) noexcept nogil:
        """The common case, in tight loops: p-values up to the first window that needs more."""
        cdef Query query
        if not self.detail[1] and self.kind == RUNS:
            return read_packed(RUNS, slots, self.detail[0], i, stop, out)
        if not self.detail[1]:
            return read_packed(SIGNS, slots, self.detail[0], i, stop, out)
        while i < stop and self.statistic[i] == self.statistic[i]:
            query = query_at(self.kind, self.detail, i)
            if not holds(slot_for(slots, query), query):
                break
            out[i] = look_up(slot_for(slots, query), query.observed)
            i += 1
        return i

    cdef double read_one(self, Shelf shelf, Py_ssize_t i) except? -1 nogil:
        cdef Query query = query_at(self.kind, self.detail, i)
        cdef double m = query.first_key
        if query.first_key < 0:
            with gil:
                return self.with_ties(shelf, i)
        cdef Slot *slot = slot_for(shelf.slots, query)
        if not holds(slot, query):
            with gil:
                self.watch.check()
                shelf.fetch(slot, query.first_key, query.second_key)
                slot.first_key, slot.second_key = query.first_key, query.second_key
        if not self.alpha:
            return look_up(slot, query.observed)
        if self.kind == RUNS:
            return self.critical_runs(slot, self.statistic[i])
        if self.kind == SIGNS:
            return self.critical_sum(slot, m, 1, m)
        return self.critical_sum(slot, m * (m + 1) / 2, 1, m * (m + 1) * (2 * m + 1) / 6)

    cdef double with_ties(self, Shelf shelf, Py_ssize_t at) except? -1:
        self.watch.check()
        ranks, zeros = self.doubled_ranks(at)
        cdef double total = 0.5 * sum(ranks), squares = 0.25 * sum([r * r for r in ranks])
        cdef double unit = 0.5
        if not any([rank & 1 for rank in ranks]):
            ranks, unit = [rank >> 1 for rank in ranks], 1
        cdef Slot slot
        shelf.fetch(&slot, tuple(ranks), 0)
        if not self.alpha:
            return look_up(&slot, <int64_t>(0.5 * (total + self.detail[2][at]) / unit))
        if self.options.variant == RS_ZSPLIT:
            squares += 0.25 * zeros * (zeros + 1) * (zeros + 1)
        return self.critical_sum(&slot, total, unit, squares)

    cdef tuple doubled_ranks(self, Py_ssize_t at):
        """Of the non-zero differences behind one statistic, and how many zeros were ranked."""
        cdef Py_ssize_t series = at, start, stop, i, first, n = 0, zeros = 0
        if self.window and self.layout.starts:
            series = self.layout.bounds.searchsorted(at, "right") - 1
        elif self.window:
            series = at // self.layout.longest
        start, stop = self.layout.start(series), self.layout.start(series + 1)
        if self.window:
            start, stop = max(start, at + 1 - self.window), at + 1
        held = np.empty(stop - start + 1)
        cdef double *sizes = <double *>start_of(held)
        for i in range(start, stop):
            sizes[n] = fabs(difference(&self.options, self.values[i]))
            zeros += sizes[n] == 0 and self.options.variant != RS_WILCOX
            n += sizes[n] > 0
        qsort(sizes, n, sizeof(double), by_size)
        ranks, i = [], 0
        while i < n:
            first = i
            while i < n and sizes[i] == sizes[first]:
                i += 1
            ranks += [2 * zeros + first + i + 1] * (i - first)
        return ranks, zeros

    cdef double critical_sum(self, const Slot *slot, double total, double unit,
                             double squares) noexcept nogil:
        cdef bint lower = self.options.test.side < 0
        cdef double edge = (slot.low if lower else slot.high) * unit
        return self.as_critical(rs_signed_sum_z(&self.options.test, 2 * edge - total, squares),
                                lower)

    cdef double critical_runs(self, const Slot *slot, double statistic) noexcept nogil:
        """Runs are skewed, so a two-sided test gives the bound on the statistic's own side."""
        cdef int side = self.options.test.side
        cdef bint lower = side < 0 if side else statistic < 0
        return self.as_critical(rs_runs_z(&self.options.test, slot.low if lower else slot.high,
                                          slot.first_key, slot.second_key), lower)

    cdef inline double as_critical(self, double z, bint lower) noexcept nogil:
        # A hair inward, so that a statistic at the bound passes it however it was rounded.
        cdef double outward = -z if lower else z
        if fabs(outward) < 1e300:
            outward -= 4e-15 * fabs(outward)
        return -outward if self.options.test.side < 0 else outward


cdef inline Query query_of(int kind, int64_t runs, int64_t above, int64_t below) noexcept nogil:
    return Query(above, below, runs) if kind == RUNS else Query(above + below, 0, above)


cdef inline Query unpacked(int kind, double packed) noexcept nogil:
    cdef int64_t counts = <int64_t>packed, mask = (1 << RS_PACKED_BITS) - 1
    return query_of(kind, counts >> 2 * RS_PACKED_BITS, counts >> RS_PACKED_BITS & mask,
                    counts & mask)


cdef inline Query query_at(int kind, const double **detail, Py_ssize_t i) noexcept nogil:
    if kind == RANKS:
        return Query(<int64_t>detail[3][i], 0, <int64_t>detail[0][i])
    if not detail[1]:
        return unpacked(kind, detail[0][i])
    return query_of(kind, <int64_t>detail[0][i], <int64_t>detail[kind == RUNS][i],
                    <int64_t>detail[1 + (kind == RUNS)][i])


cdef inline Slot *slot_for(Slots slots, Query query) noexcept nogil:
    # The keys of runs often have one sum, and then the odd 37 that is left reaches every slot.
    return slots.first + ((query.first_key + 38 * query.second_key) & slots.mask)


cdef inline bint holds(const Slot *slot, Query query) noexcept nogil:
    return slot.first_key == query.first_key and slot.second_key == query.second_key


cdef inline double look_up(const Slot *slot, int64_t observed) noexcept nogil:
    return slot.pvalues[max(slot.first, min(observed, slot.last)) - slot.first]


cdef inline Py_ssize_t read_packed(int kind, Slots slots, const double *packed, Py_ssize_t i,
                                   Py_ssize_t stop, double *out) noexcept nogil:
    """This need not read the statistics: counts that leave one undefined never get a table."""
    cdef Query query
    while i < stop and packed[i] == packed[i]:
        rs_prefetch_span(packed + i, 2048, 1)
        query = unpacked(kind, packed[i])
        if not holds(slot_for(slots, query), query):
            break
        out[i] = look_up(slot_for(slots, query), query.observed)
        i += 1
    return i


@cython.final
cdef class Shelf(Workspace):
    """The tables that one thread has at hand, which spares it the shared cache and the GIL."""

    cdef Slots slots
    cdef object tables
    cdef list held
    cdef Py_ssize_t bytes_held
    cdef double alpha
    cdef int side

    def __init__(self, tables, double alpha, int side, Py_ssize_t queries):
        cdef Py_ssize_t count = 1
        while count < min(4 * queries, MOST_SLOTS):
            count *= 2
        self.slots = Slots(<Slot *>self.reserve(count, sizeof(Slot)), count - 1)
        self.tables, self.alpha, self.side = tables, alpha, side
        self.empty()

    cdef int empty(self) except -1:
        # A second key of -1 matches nothing.
        memset(self.slots.first, 0xff, (self.slots.mask + 1) * sizeof(Slot))
        self.held, self.bytes_held = [], 0
        return 0

    cdef int fetch(self, Slot *slot, first_key, second_key) except -1:
        if self.bytes_held > MOST_BYTES_HELD:
            self.empty()
        table = self.tables(first_key, second_key)
        self.held.append(table)
        self.bytes_held += table.nbytes
        slot.first, slot.last = table.first, table.first + len(table.pvalues) - 1
        slot.pvalues = start_of(table.pvalues)
        if self.alpha:
            slot.low, slot.high = table.innermost_rejected(self.alpha, self.side)
        return 0
