"""Rolls a rank test by moving its stream's tracker along the codes of the data."""
from libc.string cimport memcpy

from rollstat._core.base cimport Options, Reading, advanced, part, record, record_undefined, spend

cdef enum:
    PIECE = 2047  # the most codes that three levels can count, all in the first-level cache


cdef class RankedKernel(Kernel):
    cdef int track(self, Tracker tracker, Py_ssize_t capacity, bint two_series) except -1:
        cdef Options options = self.options
        options.test.null_value = options.grid = 0  # `take` applies these, before the coding
        self.piece = max(PIECE - self.window, 4 * self.window)
        capacity = min(capacity, self.piece + self.window)
        self.tracker, self.coder = tracker, Coder(capacity)
        self.x = self.doubles(capacity)
        self.y = self.doubles(capacity) if two_series else self.x
        tracker.largest_code = capacity
        return tracker.allocate(options, self.window, 1, two_series)

    cdef void take(self, Span span) noexcept nogil:
        """Copies what is to be ranked into x and y."""
        memcpy(self.x, span.x, span.n * sizeof(double))
        memcpy(self.y, span.y, span.n * sizeof(double))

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
        cdef Py_ssize_t largest = self.coder.encode(self.x, span.n)
        if self.y != self.x:
            largest = max(largest, self.coder.encode(self.y, span.n))
        self.tracker.largest_code = largest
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
