"""Rolls a rank test by moving its stream's tracker along the codes of the data."""
from rollstat._core.base cimport Options, Reading, advanced, part, record, record_undefined, spend
from rollstat._core.code_orderings cimport for_codes

cdef enum:
    PIECE = 8191  # codes at a time; sorting more at once is slower


cdef class RankedKernel(Kernel):
    cdef int prepare_codes(self, bint two_series) except -1:
        """One series means signed ranks, and two mean plain ones."""
        self.piece = max(PIECE - self.window, 4 * self.window)
        cdef Py_ssize_t capacity = min(self.capacity, self.piece + self.window)
        self.coder = Coder(capacity)
        self.x = self.y = self.doubles(capacity)
        self.x_ordering = for_codes(self.window, capacity, not two_series)
        if two_series:
            self.y = self.doubles(capacity)
            self.y_ordering = for_codes(self.window, capacity, False)
        return 0

    cdef int track(self, Tracker tracker) except -1:
        """Adopts a tracker that was given this kernel's orderings."""
        cdef Options options = self.options
        options.test.null_value = options.grid = 0  # `take` applies these, before the coding
        self.tracker = tracker
        return tracker.allocate(options, self.window, 1, self.y != self.x)

    cdef void take(self, Span span) noexcept nogil:
        """Copies what is to be ranked into x and y."""

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t history, at = start
        cdef rs_columns here
        while at < span.n:
            history, here = min(at, self.window), advanced(out, at - start)
            self.roll_piece(part(span, at - history, min(at + self.piece, span.n)), history, &here)
            at += self.piece
        return 0

    cdef int roll_piece(self, Span span, Py_ssize_t start, const rs_columns *out) except -1 nogil:
        cdef Reading reading
        cdef Py_ssize_t i, first = start
        self.take(span)
        self.x_ordering.expect(self.x, span.n, self.coder.encode(self.x, span.n))
        if self.y != self.x:
            self.y_ordering.expect(self.y, span.n, self.coder.encode(self.y, span.n))
        if start == 0:
            first = <Py_ssize_t>self.options.test.min_count - 1
            record_undefined(out, first)
        cdef rs_columns here = advanced(out, first - start)
        self.tracker.load(self.x, self.y, 1, first)
        for i in range(first, span.n):
            self.tracker.push(self.x[i], self.y[i])
            self.tracker.read(&reading)
            record(&here, i - first, &reading)
            spend(self.watch, &self.spent, self.step_cost)
        return 0
