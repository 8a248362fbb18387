"""The overlap test over samples and rolling windows. overlap.h defines the terms.

Gaps close up, so a window is a varying range low .. high of the non-missing values. It is read as
a stored suffix up to `split` plus a prefix growing from there; both are built by adding only.
Between gaps both ends move in step, and such a stretch of windows is read by a vector loop.
"""
cimport cython

from rollstat._core.engine.base cimport (INFINITE, ORDINARY, Reading, Span, Values, advanced, fill,
                                         magnitude_class, padded, record, record_undefined, spend)
from rollstat._core.engine.simd cimport (RS_HAS_EXTREMES, RS_MEAN, RS_PAIR, loops, rs_columns,
                                         rs_overlap, rs_stretch, rs_test)
from rollstat._core.moments.formulas cimport rs_field_count
from rollstat._core.moments.rescaling cimport ScaledKernel
from rollstat._core.serial.overlap_sample cimport (fill_lag_weights, long_enough, needs_recomputing,
                                                   overlap_test, test_overlap)

cdef enum:
    STRIP = 256


@cython.final
cdef class OverlapKernel(ScaledKernel):
    cdef rs_overlap test
    cdef Values values
    cdef double *delay
    cdef double *weights
    cdef double *packed
    cdef double *lagged
    # Summaries, indexed by position less `split`. A suffix runs from its position to the split,
    # and a prefix from the split to its position; `bodies` holds both kinds.
    cdef double *bodies
    cdef double *subsample_suffixes
    cdef double *subsample_prefixes
    cdef Py_ssize_t pitch, split, filled

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.test = overlap_test(&self.options)
        self.delay = self.doubles(min(self.test.lookahead, longest))
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        return test_overlap(&self.test, values, self.delay, out)

    cdef int prepare_rolling(self) except -1:
        self.prepare_samples(self.window, 1)
        cdef Py_ssize_t lookahead = self.test.lookahead, reach = padded(self.window + lookahead) + 8
        if lookahead >= self.window:
            return 0
        self.values = Values()
        self.weights = self.doubles(lookahead)
        fill_lag_weights(&self.test, self.weights)
        self.packed = self.doubles(self.capacity)
        self.lagged = self.doubles(self.capacity)
        self.pitch = 2 * reach | 8
        cdef Py_ssize_t fields = rs_field_count(RS_PAIR) + rs_field_count(RS_MEAN)
        cdef double *summaries = self.doubles(fields * self.pitch)
        fill(summaries, fields * self.pitch, 0)
        self.bodies = summaries + reach
        self.subsample_suffixes = self.bodies + rs_field_count(RS_PAIR) * self.pitch - lookahead
        self.subsample_prefixes = self.subsample_suffixes + lookahead
        return 0

    cdef int pack(self, Span span) except -1 nogil:
        cdef Py_ssize_t i, count = 0, lags = self.test.lookahead - 1
        for i in range(span.n):
            self.packed[count] = span.x[i]
            count += span.x[i] == span.x[i]
        for i in range(lags, count, 256):
            loops.lagged_differences(self.packed + i, min(256, count - i), self.weights, lags,
                                     self.lagged + i)
            spend(self.watch, &self.spent, 64 * lags)
        return 0

    cdef void split_at(self, Py_ssize_t low, Py_ssize_t split) noexcept nogil:
        """Entry 0 of the bodies, and the J entries between the two subsample arrays, stay empty."""
        cdef Py_ssize_t lookahead = self.test.lookahead, body = low + lookahead - 1
        self.split = self.filled = split
        loops.extend_bodies(self.bodies + (body - split), self.pitch, self.packed + body,
                            self.lagged + body, split - body, True)
        if self.test.subsampled:
            loops.extend_subsamples(self.subsample_suffixes + (low - split), self.pitch,
                                    self.packed + low, split - low, -lookahead)

    cdef void fill_to(self, Py_ssize_t high) noexcept nogil:
        cdef Py_ssize_t at = self.filled, place = at - self.split
        self.filled = high
        loops.extend_bodies(self.bodies + place + 1, self.pitch, self.packed + at, self.lagged + at,
                            high - at, False)
        if self.test.subsampled:
            loops.extend_subsamples(self.subsample_prefixes + place, self.pitch, self.packed + at,
                                    high - at, self.test.lookahead)

    cdef int read(self, Py_ssize_t low, Py_ssize_t n, Py_ssize_t count, Py_ssize_t last_extreme,
                  const rs_columns *out) except -1 nogil:
        """Tests `count` windows of n values, the first beginning at `low`."""
        cdef Py_ssize_t j, lookahead = self.test.lookahead, begin = low - self.split
        cdef double[STRIP] doubts
        cdef Reading reading
        self.fill_to(low + n + count - 1)
        cdef rs_stretch stretch = rs_stretch(
            count, self.pitch, self.packed + low,
            self.bodies + begin + n, self.bodies + begin + lookahead - 1,
            self.subsample_prefixes + begin + (n - 1) // lookahead * lookahead,
            self.subsample_suffixes + begin,
        )
        if loops.read_overlaps(&self.test, &stretch, out, doubts):
            for j in range(count):
                if needs_recomputing(doubts[j], last_extreme >= low + j):
                    self.values.whole = Span(self.packed + low + j, self.packed + low + j, n)
                    test_overlap(&self.test, self.values, self.delay, &reading)
                    record(out, j, &reading)
                    spend(self.watch, &self.spent, 20 * n)
        return spend(self.watch, &self.spent, count * (40 + lookahead))

    cdef int roll_test(self, const rs_test *test, Span span, Py_ssize_t start, int found,
                       const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t window = self.window, lags = self.test.lookahead - 1
        cdef Py_ssize_t i = 0, low = 0, high = 0, last_extreme = -1, last_infinite = -1, count, most
        cdef const double *x = span.x
        cdef rs_columns here
        if not self.packed:
            record_undefined(out, span.n - start)
            return 0
        self.test.test = test[0]
        self.pack(span)
        self.split = -1
        while i < span.n:
            if found & RS_HAS_EXTREMES and magnitude_class(x[i]) != ORDINARY:
                last_extreme = high
                if magnitude_class(x[i]) == INFINITE:
                    last_infinite = high
            high += x[i] == x[i]
            low += i >= window and x[i - window] == x[i - window]
            count = 1
            if i >= start:
                here = advanced(out, i - start)
                if last_infinite >= low or not long_enough(&self.test, high - low):
                    record_undefined(&here, 1)
                else:
                    if low + lags > self.split:
                        self.split_at(low, high)
                    most = min(STRIP, span.n - i, self.split - lags - low + 1)
                    if not found and i + 1 >= window:
                        count = most
                    while (count < most and i + count >= window
                           and x[i + count] == x[i + count]
                           and x[i + count - window] == x[i + count - window]
                           and not (found & RS_HAS_EXTREMES and magnitude_class(x[i + count]))):
                        count += 1
                    self.read(low, high - low, count, last_extreme, &here)
            i, low, high = i + count, low + count - 1, high + count - 1
        return 0
