# Exact p-values and critical values of the sign and runs tests.
#
# Neighbouring windows mostly have the same counts, so each thread keeps the pages (count_tails.pxi)
# that it has filled.

cimport cython
from libc.math cimport NAN, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memset

from rollstat._core.counts.formulas cimport rs_runs_z
from rollstat._core.engine.arrays.arrays cimport Workspace, spend
from rollstat._core.engine.simd cimport (
    RS_ABOVE, RS_BELOW, RS_CHUNK, RS_ONLY_DETAIL, RS_PACKED_BITS, RS_RUNS, RS_RUNS_ABOVE,
    RS_RUNS_BELOW, rs_prefetch_span, rs_will_write,
)

# Uses count_tails.pxi: Law, PAGE, PAGE_BITS, fill_page, innermost_rejected
# Uses exact_job.pxi: ExactJob, as_critical, critical_sum


cdef enum:
    MOST_SLOTS = 4096

LARGEST_PACKED = (1 << RS_PACKED_BITS) - 1

cdef struct Query:
    int64_t a, b  # as in a Law
    int64_t observed

cdef struct Label:
    int64_t a, b, page

cdef struct Slots:
    Label *labels
    double *pages
    int64_t mask  # their number is a power of two


@cython.final
cdef class Shelf(Workspace):
    cdef Slots slots
    cdef int64_t spent

    def __init__(self, Py_ssize_t queries):
        cdef Py_ssize_t count = 1
        while count < min(queries, MOST_SLOTS):
            count *= 2
        cdef Label *labels = <Label *>self.reserve(count, sizeof(Label))
        memset(labels, 0xff, count * sizeof(Label))
        self.slots = Slots(labels, self.doubles(count * PAGE), count - 1)


@cython.final
cdef class CountsJob(ExactJob):
    cdef bint runs

    def __init__(self, outcome, double alpha, bint runs):
        ExactJob.__init__(self, outcome, alpha)
        self.runs = runs

    cdef object equip(self):
        return Shelf(self.size)

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef Slots slots = (<Shelf>tools).slots
        cdef Py_ssize_t i = task * RS_CHUNK, stop = min(i + RS_CHUNK, self.size)
        cdef bint packed_pvalues = not self.alpha and not self.detail[RS_BELOW]
        cdef int side = self.options.test.side
        rs_will_write(self.results + i, stop - i)
        while True:
            if packed_pvalues and self.runs:
                i = read_packed(True, side, slots, self.detail[RS_ONLY_DETAIL], i, stop,
                                self.results)
            elif packed_pvalues:
                i = read_packed(False, side, slots, self.detail[RS_ONLY_DETAIL], i, stop,
                                self.results)
            if i == stop:
                return 10 * RS_CHUNK
            self.results[i] = self.read_one(slots, i, &(<Shelf>tools).spent)
            i += 1

    cdef inline double read_one(self, Slots slots, Py_ssize_t i, int64_t *spent) except? -1 nogil:
        if self.statistic[i] != self.statistic[i]:
            return NAN
        cdef int side = self.options.test.side
        cdef Query query = query_at(self.runs, side, self.detail, i)
        # Runs are skewed, so a two-sided test gives the bound on the statistic's own side.
        cdef bint lower = side < 0 if side else self.runs and self.statistic[i] < 0
        if self.alpha:
            query.observed = lower * PAGE  # each bound has a page to itself
        cdef int64_t slot = slot_for(slots, query)
        cdef Law law = Law(self.runs, query.a, query.b)
        if not holds(slots, slot, query):
            slots.labels[slot] = Label(query.a, query.b, query.observed >> PAGE_BITS)
            if self.alpha:
                slots.pages[slot * PAGE] = self.critical(law, lower)
            else:
                fill_page(law, side if self.runs or not side else -1, slots.labels[slot].page,
                          slots.pages + slot * PAGE)
            spend(self.interrupt, spent,
                  <int64_t>((500 if self.alpha else 50) * sqrt(law.a + law.b)))
        return look_up(slots, slot, query)

    cdef double critical(self, Law law, bint lower) noexcept nogil:
        cdef double level = self.alpha if self.options.test.side else self.alpha / 2
        cdef double edge = innermost_rejected(law, -1 if lower or not law.runs else 1, level)
        if not law.runs:
            return critical_sum(&self.options.test, 2 * edge - law.a, law.a)
        cdef double z = rs_runs_z(&self.options.test, edge, law.a, law.b)
        return as_critical(&self.options.test, z, lower)


cdef inline Query query_of(bint runs, int side, int64_t run_count, int64_t above,
                           int64_t below) noexcept nogil:
    if runs:
        return Query(above, below, run_count)
    # Signs are always read from the lower tail, so that negating the data changes no bit.
    return Query(above + below, 0, above if side < 0 else below if side else min(above, below))


cdef inline Query unpacked(bint runs, int side, double packed) noexcept nogil:
    cdef int64_t counts = <int64_t>packed, mask = (1 << RS_PACKED_BITS) - 1
    return query_of(runs, side, counts >> 2 * RS_PACKED_BITS, counts >> RS_PACKED_BITS & mask,
                    counts & mask)


cdef inline Query query_at(bint runs, int side, const double **detail, Py_ssize_t i) noexcept nogil:
    if not detail[RS_BELOW]:
        return unpacked(runs, side, detail[RS_ONLY_DETAIL][i])
    return query_of(runs, side, <int64_t>detail[RS_RUNS][i],
                    <int64_t>detail[RS_RUNS_ABOVE if runs else RS_ABOVE][i],
                    <int64_t>detail[RS_RUNS_BELOW if runs else RS_BELOW][i])


cdef inline int64_t slot_for(Slots slots, Query query) noexcept nogil:
    # a and b often have one sum, and then the odd 37 that is left reaches every slot.
    return (query.a + 38 * query.b + 1367 * (query.observed >> PAGE_BITS)) & slots.mask


cdef inline bint holds(Slots slots, int64_t slot, Query query) noexcept nogil:
    cdef const Label *label = slots.labels + slot
    return label.a == query.a and label.b == query.b and label.page == query.observed >> PAGE_BITS


cdef inline double look_up(Slots slots, int64_t slot, Query query) noexcept nogil:
    return slots.pages[slot * PAGE + (query.observed & (PAGE - 1))]


cdef inline Py_ssize_t read_packed(bint runs, int side, Slots slots, const double *packed,
                                   Py_ssize_t i, Py_ssize_t stop, double *out) noexcept nogil:
    """The common case, in a tight loop: p-values up to the first window that needs more.

    This need not read the statistics, since counts that leave one undefined never get a page.
    """
    cdef Query query
    cdef int64_t slot
    while i < stop and packed[i] == packed[i]:
        rs_prefetch_span(packed + i, 2048, 1)
        query = unpacked(runs, side, packed[i])
        slot = slot_for(slots, query)
        if not holds(slots, slot, query):
            break
        out[i] = look_up(slots, slot, query)
        i += 1
    return i
