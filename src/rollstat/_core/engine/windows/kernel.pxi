# The interface between a test's arithmetic and the jobs that feed it data.
#
# `Kernel` itself is the *plain path*: it gets whole samples and windows of every kind by driving
# the test's tracker. A test's own kernel overrides what it can do faster.

from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport (
    Reading, Reference, Span, Values, Workspace, advanced, baseline_of, part, record, spend,
    tile_count,
)
from rollstat._core.engine.simd cimport rs_columns

# Uses tracker.pxi: Tracker
# Uses windows.pxd: live


cdef class Kernel(Workspace):
    """One thread's worker for one test. A job sets the fields, then calls one `prepare`."""

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        """Allocates for `batch` series at a time, none longer than `longest`."""
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        """Tests the non-missing values of one series."""
        cdef Py_ssize_t tile, i
        cdef Span span
        self.start_tracking(values.whole.n)
        for tile in range(tile_count(values)):
            values.tile(tile, &span)
            for i in range(span.n):
                self.follower.push(span.x[i], span.y[i])
        self.follower.read(out)
        return 0

    cdef int samples(self, Py_ssize_t first, Py_ssize_t count, Reading *out) except -1 nogil:
        """Tests a batch of series. Kernels that sort override this, to sort them in one call."""
        cdef Py_ssize_t k
        for k in range(count):
            self.series = first + k
            self.reader.select(first + k)
            self.sample(self.reader, out + k)
        return 0

    cdef int prepare_rolling(self) except -1:
        """Allocates for spans of up to `capacity` values, and `detail_count` columns."""
        return 0

    cdef bint skips_rows(self) noexcept nogil:
        """Whether `roll` saves the time of the rows that are not `wanted`."""
        return False

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        """Tests the windows that end from `start` on, writing from the beginning of `out`.

        `start` is 0 where the series begins and otherwise one whole window, with any rows of
        reference before it. `found` is what a survey of the span found.
        """
        return self.roll_plainly(span, start, out)

    cdef bint roll_unsurveyed(self, Span span, Py_ssize_t start,
                              const rs_columns *out) except -1 nogil:
        """May try to save the survey. True if it did the work of `roll`, and met no gap."""
        return False

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        """`roll`, where the window that ends at i has `lengths[i]` rows, and `window` is the most.
        `prepare_rolling` has not been called."""
        return self.roll_plainly(span, start, out)

    cdef int roll_in_pieces(self, Span span, Py_ssize_t start, int found,
                            const rs_columns *out) except -1 nogil:
        """Roll piece by piece, for a kernel whose scratch would outgrow the cache over a whole
        span."""
        cdef const int64_t *lengths = self.lengths
        cdef Py_ssize_t history, at = start
        cdef rs_columns here
        while at < span.n:
            history, here = min(at, self.window + self.options.reference.rows), advanced(out,
                                                                                         at - start)
            self.lengths = lengths + (at - history) if lengths else NULL
            self.roll_piece(part(span, at - history, min(at + self.piece, span.n)), history, found,
                            &here)
            at += self.piece
        return 0

    cdef int roll_piece(self, Span span, Py_ssize_t start, int found,
                        const rs_columns *out) except -1 nogil:
        raise NotImplementedError

    cdef int roll_plainly(self, Span span, Py_ssize_t start, const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t i
        cdef Reading reading
        self.start_tracking(self.longest_window(start, span.n))
        for i in range(start, span.n):
            self.track_to(span, i, &reading)
            record(out, i - start, &reading)
        return 0

    cdef Py_ssize_t rows_at(self, Py_ssize_t row) noexcept nogil:
        return self.lengths[row] if self.lengths else min(self.window, row + 1)

    cdef Py_ssize_t reference_rows_at(self, Py_ssize_t row) noexcept nogil:
        """Negative for a duration that has yet to pass."""
        cdef const Reference *reference = &self.options.reference
        return self.lengths[row + reference.lengths_at] if reference.is_timed else reference.rows

    cdef Py_ssize_t longest_window(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        cdef Py_ssize_t i, longest = 0
        if not self.lengths:
            return min(self.window, stop)
        for i in range(start, stop):
            longest = max(longest, self.lengths[i])
        return longest

    cdef Tracker new_tracker(self, Py_ssize_t window):
        """One that is yet to be allocated, for that window."""
        return self.tracker_type()

    cdef Tracker allocated_tracker(self, Py_ssize_t window):
        cdef Tracker tracker = self.new_tracker(window)
        tracker.allocate(self.options, window, 1, self.two_series)
        return tracker

    cdef int start_tracking(self, Py_ssize_t longest) except -1 nogil:
        """Empties a tracker with little more room than that, since its room can cost time."""
        cdef Py_ssize_t room, step = 1
        while 8 * step < longest:
            step *= 2
        room = max(1, longest, min((longest + step - 1) & -step, self.window))
        if self.follower is None or self.follower.window != room:
            with gil:
                self.follower = None  # freed first
                self.follower = self.allocated_tracker(room)
        self.follower.options.test = self.options.test
        self.follower.options.reference.baseline = baseline_of(&self.options, self.series)
        self.follower.clear(0)
        self.tracked = 0
        return 0

    cdef int track_to(self, Span span, Py_ssize_t end, Reading *out) except -1 nogil:
        """Reads the window that ends at a later row than the last one did."""
        cdef Py_ssize_t length = self.rows_at(end), before = self.reference_rows_at(end)
        cdef Py_ssize_t i, first = max(self.tracked, end + 1 - length - max(before, -before))
        cdef Py_ssize_t coming = end + 1 - first
        # A ring of just that length drops its oldest as each one comes.
        while length < self.follower.window and live(self.follower) > max(0, length - coming):
            self.follower.expire()
        for i in range(first, end + 1):
            self.follower.push(span.x[i], span.y[i])
            spend(self.interrupt, &self.spent, 50 + length)
        while live(self.follower) > length:  # those were for the reference
            self.follower.expire()
        if self.options.reference.is_timed:
            self.follower.start_reference_at(self.follower.ticks - length - max(before, -before),
                                             before > 0)
        self.tracked = end + 1
        self.follower.read(out)
        # The slowest trackers go through the whole window.
        return spend(self.interrupt, &self.spent, length)
