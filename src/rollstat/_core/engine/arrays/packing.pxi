# Closes up the gaps in a series, for tests whose lags count non-missing values.

cimport cython
from libc.stdint cimport int64_t

from rollstat._core.engine.simd cimport RS_HAS_GAPS, loops

# Uses arrays.pxd: Bounds, Reference, Span, both_present, tile_count
# Uses base.pxi: Values, Workspace


@cython.final
cdef class Packer(Workspace):
    cdef int prepare(self, Py_ssize_t capacity, bint two_series) except -1:
        self.capacity = capacity
        self.x = self.doubles(capacity)
        self.y = self.doubles(capacity) if two_series else self.x
        return 0

    cdef int prepare_bounds(self, Bounds *bounds) except -1:
        if not self.before:
            self.before = <Py_ssize_t *>self.reserve(self.capacity + 1, sizeof(Py_ssize_t))
        bounds.lows = <Py_ssize_t *>self.reserve(2 * self.capacity, sizeof(Py_ssize_t))
        bounds.highs, bounds.even_to = bounds.lows + self.capacity, 0
        return 0

    cdef int gather(self, Values values, Span *out) except -1 nogil:
        """One whole sample. It stays where it is if it can."""
        cdef Py_ssize_t tile, i, count = 0
        cdef Span span = values.whole
        out[0] = span
        if span.x and not RS_HAS_GAPS & (
            loops.unrolled.survey(span.x, span.n)
            | (loops.unrolled.survey(span.y, span.n) if span.y != span.x else 0)
        ):
            return 0
        for tile in range(tile_count(values)):
            values.tile(tile, &span)
            for i in range(span.n):
                self.x[count], self.y[count] = span.x[i], span.y[i]
                count += both_present(span.x[i], span.y[i])
        out[0] = Span(self.x, self.y, count)
        return 0

    cdef Span pack(self, Span span, bint has_gaps) noexcept nogil:
        cdef Py_ssize_t i, count = 0
        self.has_gaps = has_gaps
        if not has_gaps:
            return span
        for i in range(span.n):
            self.before[i], self.x[count], self.y[count] = count, span.x[i], span.y[i]
            count += both_present(span.x[i], span.y[i])
        self.before[span.n] = count
        return Span(self.x, self.y, count)

    cdef void bound(self, Bounds *bounds, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t window,
                    const int64_t *lengths, const Reference *reference) noexcept nogil:
        """The bounds of the windows in the span last packed, or else of the `reference` before
        each. Those are empty until all of them have passed."""
        cdef Py_ssize_t row, low, high, before = reference.rows if reference else 0
        cdef Py_ssize_t *lows = bounds.lows
        cdef Py_ssize_t *highs = bounds.highs
        if self.has_gaps or lengths:
            bounds.even_from, bounds.even_to = stop, 0
        else:  # then they are the same in every span
            start, bounds.even_from = bounds.even_to, window + before - 1
            bounds.even_to = max(start, stop)
        for row in range(start, stop):
            high = row + 1
            low = max(0, high - (lengths[row] if lengths else window))
            if reference:
                before = lengths[row + reference.lengths_at] if reference.is_timed else before
                high = low if 0 < before <= low else 0
                low = high - before if high else 0
            lows[row], highs[row] = low, high
        for row in range(start, stop if self.has_gaps else 0):
            lows[row], highs[row] = self.before[lows[row]], self.before[highs[row]]
