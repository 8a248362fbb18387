# Spearman's test over samples and rolling windows.

cimport cython
from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport (
    Reader, Reading, Span, both_present, record, spend, tile_count, undefined,
)
from rollstat._core.engine.simd cimport RS_TALLIES, loops, rs_columns, rs_packing
from rollstat._core.engine.windows.windows cimport Tracker

# Uses ordering.pxi: AROUND, BELOW, EQUAL, Ordering, count_around
# Uses rank_kernel.pxi: RankedKernel
# Uses sorting.pxi: centre_ranks, sort_rows
# Uses spearman_batches.pxi: Batch, Cuts, new_batch
# Uses spearman_tracker.pxi: Ranking, SpearmanTracker, check_window, read_ranks, write_sums


cdef enum:
    UNBATCHED_PER_LANE = 2000  # where batches start to win


@cython.final
cdef class SpearmanKernel(RankedKernel):
    cdef double *rows
    cdef rs_packing *packings
    cdef Batch batch

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.rows = self.doubles(4 * longest * batch)
        self.keys = <uint64_t *>(self.rows + 2 * longest * batch)
        self.packings = <rs_packing *>self.reserve(2 * batch, sizeof(rs_packing))
        return 0

    cdef int samples(self, Py_ssize_t first, Py_ssize_t count, Reading *out) except -1 nogil:
        cdef Py_ssize_t k, row, n, width = 0
        cdef uint64_t *keys
        for k in range(count):
            width = max(width, self.reader.data.layout.length(first + k))
        for k in range(count):
            self.reader.select(first + k)
            n = copy_pairs(self.reader, self.rows + 2 * k * width, width)
            for row in range(2 * k, 2 * k + 2):
                keys = self.keys + row * width
                self.packings[row] = loops.pack_keys(self.rows + row * width, n, False, keys)
                memset(keys + n, 0xff, (width - n) * sizeof(uint64_t))
                spend(self.interrupt, &self.spent, 10 * width)
        sort_rows(self, self.keys, 2 * count, width)
        for row in range(2 * count):
            centre_ranks(self, self.rows + row * width, self.packings[row], self.keys + row * width)
        for k in range(count):
            self.correlate(self.rows + 2 * k * width, self.rows + (2 * k + 1) * width,
                           self.packings[2 * k].count, out + k)
        return 0

    cdef void correlate(self, const double *x, const double *y, Py_ssize_t n,
                        Reading *out) noexcept nogil:
        cdef double xx = 0, yy = 0, xy = 0
        cdef Py_ssize_t i
        for i in range(n):
            xx += x[i] * x[i]
            yy += y[i] * y[i]
            xy += x[i] * y[i]
        read_ranks(&self.options, n, xx, yy, xy, out)

    cdef int prepare_rolling(self) except -1:
        return self.prepare_ranks(False)

    cdef Tracker new_tracker(self, Py_ssize_t window):
        cdef SpearmanTracker tracker = SpearmanTracker()
        cdef bint batched = window > UNBATCHED_PER_LANE * loops.lanes and not self.is_plain
        check_window(window)
        tracker.first = Ranking(window, self.x_ordering, batched)
        tracker.second = Ranking(window, self.y_ordering, batched)
        if batched:
            self.batch = new_batch(self.window, <int32_t *>tracker.first.ranks,
                                   <int32_t *>tracker.second.ranks)
        return tracker

    cdef void take(self, Span span) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(span.n):
            self.x[i] = span.x[i] if span.y[i] == span.y[i] else NAN
            self.y[i] = span.y[i] if span.x[i] == span.x[i] else NAN

    cdef void tally(self, Py_ssize_t start, Py_ssize_t count, double *tallies) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(count):
            self.tracker.push(self.x[start + i], self.y[start + i])
            write_sums(<SpearmanTracker>self.tracker, tallies + i, RS_TALLIES)

    cdef int track(self, Py_ssize_t start, Py_ssize_t stop, const rs_columns *out) except -1 nogil:
        if self.batch is None:
            return RankedKernel.track(self, start, stop, out)
        cdef Py_ssize_t at = start
        while at < stop:
            at += self.track_batch(<SpearmanTracker>self.tracker, at, stop, out, at - start)
            spend(self.interrupt, &self.spent, 15 * self.window)
        return 0

    cdef Py_ssize_t track_batch(self, SpearmanTracker tracker, Py_ssize_t at, Py_ssize_t stop,
                                const rs_columns *out, Py_ssize_t written) noexcept nogil:
        """Takes some steps from `at` on, and returns how many."""
        cdef Py_ssize_t k, slot = (tracker.slot + 1) % self.window
        cdef Py_ssize_t steps = min(self.batch.most_steps, self.window - slot, stop - at)
        cdef Reading reading
        undefined(&reading, 0)
        for k in range(steps):
            self.batch.x.cuts[2 * k] = cuts_of(self.x_ordering, tracker.x[slot + k], True)
            self.batch.y.cuts[2 * k] = cuts_of(self.y_ordering, tracker.y[slot + k], True)
            self.batch.x.cuts[2 * k + 1] = cuts_of(self.x_ordering, self.x[at + k], False)
            self.batch.y.cuts[2 * k + 1] = cuts_of(self.y_ordering, self.y[at + k], False)
        cdef uint64_t products = tracker.products + tracker.batch_products
        self.batch.begin(slot, steps, products)
        tracker.batch_start, tracker.batch_count = slot, steps
        tracker.products = products - self.batch.products
        for k in range(steps):
            tracker.batch_products = self.batch.step(k)
            tracker.push(self.x[at + k], self.y[at + k])
            tracker.read(&reading)
            record(out, written + k, &reading)
        self.batch.settle(&self.batch.x)
        self.batch.settle(&self.batch.y)
        return steps


cdef inline Cuts cuts_of(Ordering ordering, double value, bint is_held) noexcept nogil:
    """Where the value falls among the present ranks. Only a tie needs two different cuts."""
    cdef int64_t[AROUND] counts
    if value != value:
        return Cuts(0, 0)
    count_around(ordering, value, NAN, NAN, counts)
    cdef int32_t midrank = <int32_t>(2 * counts[BELOW] + counts[EQUAL] + 1)
    return Cuts(midrank + (counts[EQUAL] == is_held), midrank + 1)


cdef Py_ssize_t copy_pairs(Reader reader, double *x, Py_ssize_t width) except -1 nogil:
    """Fills two adjacent rows with the complete pairs, and returns how many there are."""
    cdef Py_ssize_t tile, i, n = 0
    cdef double *y = x + width
    cdef Span span
    for tile in range(tile_count(reader)):
        reader.tile(tile, &span)
        for i in range(span.n):
            x[n], y[n] = span.x[i], span.y[i]
            n += both_present(span.x[i], span.y[i])
    return n
