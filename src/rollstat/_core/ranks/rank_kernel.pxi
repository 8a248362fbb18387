# Rolls a rank test. Short windows of rows are compared whole, by a vector loop. Other windows are
# ranked as *codes*: small whole numbers with the data's signs, order of sizes and ties, which rank
# tests cannot tell from the data. At middling windows a vector loop counts them, in 16 bits; along
# the rest, the test's stream tracker moves, and counts them by look-up.

from libc.math cimport NAN, copysign
from libc.stdint cimport int16_t, uint64_t
from libc.string cimport memcpy

from rollstat._core.engine.arrays.arrays cimport (
    Options, Span, advanced, fill, record_undefined, spend,
)
from rollstat._core.engine.simd cimport (
    RS_COUNTED_ROWS, RS_LONGEST_COUNTED, RS_TALLIES, loops, rs_columns, rs_counted_room, rs_packing,
    rs_ranks,
)
from rollstat._core.engine.windows.windows cimport Kernel, Tracker

# Uses code_tree.pxi: tree_for
# Uses ordering.pxi: Ordering
# Uses sorting.pxi: index_of, sort_rows, ties_previous, unpack


cdef enum:
    PIECE = 8192  # windows at a time; sorting more at once is slower
    SHORT_PER_LANE = 12  # where sorting into codes starts to win
    COUNTED_PER_LANE = 100  # where the tree starts to win on tied data


cdef class RankedKernel(Kernel):
    """A test's `new_tracker` gives one that uses the kernel's orderings, if it has any."""

    cdef rs_ranks job
    cdef Options uncoded  # for `take`; the kernel's own `options` are for codes
    cdef Tracker tracker
    cdef uint64_t *keys
    cdef Ordering x_ordering, y_ordering
    cdef double *x
    cdef double *y
    cdef bint is_plain

    cdef Py_ssize_t prepare_pieces(self) noexcept:
        """Returns the most values in one."""
        cdef Py_ssize_t reach = self.window + self.options.reference.rows
        self.piece, self.uncoded = max(PIECE, 4 * reach), self.options
        self.options.test.null_value = self.options.ranks.grid = 0
        return min(self.capacity, self.piece + reach)

    cdef int prepare_codes(self, Py_ssize_t capacity) except -1:
        self.keys = <uint64_t *>self.reserve(capacity, sizeof(uint64_t))
        self.x = self.doubles(capacity)
        self.y = self.doubles(capacity) if self.two_series else self.x
        return 0

    cdef int prepare_trees(self, Py_ssize_t capacity) except -1:
        self.x_ordering = tree_for(capacity)
        if self.two_series or self.options.reference.rows:
            self.y_ordering = tree_for(capacity)
        return self.prepare_codes(capacity)

    cdef int prepare_plain_path(self) except -1:
        self.is_plain = True
        return self.prepare_trees(self.prepare_pieces())

    cdef int prepare_ranks(self, bint signed_ranks) except -1:
        """Allocate for a window of rows. Signed ranks take one series, and plain ones two."""
        cdef Py_ssize_t capacity = self.prepare_pieces()
        self.job.test, self.job.window = self.options.test, self.window
        self.job.signed_ranks, self.job.zero_method = signed_ranks, self.options.ranks.zero_method
        if self.window <= SHORT_PER_LANE * loops.lanes and not self.job.of_trend:
            return self.prepare_short(capacity)
        if self.window > min(COUNTED_PER_LANE * loops.lanes, RS_LONGEST_COUNTED):
            self.prepare_trees(capacity)
            self.is_plain = self.job.of_trend
            self.tracker = None if self.is_plain else self.allocated_tracker(self.window)
            return 0
        self.job.counted = <int16_t *>self.reserve(
            (1 + self.two_series) * RS_COUNTED_ROWS * rs_counted_room(self.window, capacity),
            sizeof(int16_t))
        self.prepare_codes(capacity)
        self.job.x, self.job.y = self.x, self.y
        return 0

    cdef int prepare_short(self, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t margin = self.window + 8, room = margin + capacity + 16
        cdef double *kept = self.doubles(32 * self.window + 2 * room)
        self.x = kept + 32 * self.window + margin
        self.y = self.x + room
        fill(self.x - margin, margin, NAN)
        fill(self.y - margin, margin, NAN)
        self.job.x, self.job.y, self.job.kept = self.x, self.y, kept
        return 0

    cdef void take(self, Span span) noexcept nogil:
        """Copies what is to be ranked into x and y."""
        memcpy(self.x, span.x, span.n * sizeof(double))

    cdef void tally(self, Py_ssize_t start, Py_ssize_t count, double *tallies) noexcept nogil:
        """Moves the tracker over `count` values, and writes what `read_tallies` needs for each."""

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        return self.roll_in_pieces(span, start, found, out)

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        if not self.is_plain:
            with gil:
                self.prepare_plain_path()
        return self.roll_in_pieces(span, start, found, out)

    cdef int roll_piece(self, Span span, Py_ssize_t start, int found,
                        const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t first = start
        self.take(span)
        if self.keys == NULL:
            fill(self.x + span.n, 16, NAN)
            fill(self.y + span.n, 16, NAN)
            loops.roll_short_ranks(&self.job, start, span.n, out)
            return spend(self.interrupt, &self.spent, span.n * self.window)
        self.job.largest[0] = self.job.largest[1] = self.encode(self.x, span.n)
        if self.two_series:
            self.job.largest[1] = self.encode(self.y, span.n)
        if self.x_ordering is None:
            loops.roll_counted_ranks(&self.job, start, span.n, out)
            return spend(self.interrupt, &self.spent, 300 * span.n)
        self.x_ordering.expect(self.job.largest[0])
        if self.y_ordering is not None:
            self.y_ordering.expect(self.job.largest[1])
        if self.is_plain:
            return self.roll_plainly(Span(self.x, self.y, span.n), start, out)
        if start == 0:
            first = <Py_ssize_t>self.options.test.min_count - 1
            record_undefined(out, first)
        cdef rs_columns here = advanced(out, first - start)
        self.tracker.load(self.x, self.y, 1, first, min(first, self.tracker.window))
        return self.track(first, span.n, &here)

    cdef Py_ssize_t encode(self, double *values, Py_ssize_t n) except -1 nogil:
        """Works in place, leaving zero and NaN alone. Returns a bound on the codes' size."""
        cdef rs_packing packing = loops.pack_keys(values, n, True, self.keys)
        cdef Py_ssize_t i, at, code = 0
        sort_rows(self, self.keys, 1, n)
        unpack(self, values, packing, self.keys)
        for i in range(packing.count):
            at = index_of(self.keys[i])
            code += not ties_previous(self.keys[i])
            values[at] = copysign(code, values[at])
        return code

    cdef int track(self, Py_ssize_t start, Py_ssize_t stop, const rs_columns *out) except -1 nogil:
        cdef double[5 * RS_TALLIES] tallies
        cdef Py_ssize_t count, at = start
        cdef rs_columns here
        while at < stop:
            count, here = min(RS_TALLIES, stop - at), advanced(out, at - start)
            self.tally(at, count, tallies)
            loops.read_tallies(&self.job, tallies, count, &here)
            spend(self.interrupt, &self.spent, 300 * count)
            at += count
        return 0
