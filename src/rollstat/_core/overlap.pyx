"""The overlap test over samples and rolling windows. long_run.pxd defines the terms.

Gaps close up, so a window is a varying stretch low .. high of the non-missing values. It is read
as a stored suffix up to `split` plus a prefix growing from there; both are built by adding only.
"""
cimport cython
from libc.string cimport memset

from rollstat._core.base cimport (BOUDOUKH, INFINITE, ORDINARY, Reading, Span, Values,
                                  magnitude_class, record, spend, undefined)
from rollstat._core.kernel cimport Kernel
from rollstat._core.long_run cimport fill_lag_weights, long_enough, read_overlap, test_overlap
from rollstat._core.simd cimport (RS_HAS_EXTREMES, RS_MEAN, RS_PAIR, loops, rs_columns,
                                  rs_load_moments, rs_merge, rs_moments, rs_single,
                                  rs_store_moments)

cdef enum:
    MEAN_FIELDS = 4
    PAIR_FIELDS = 8


@cython.final
cdef class OverlapKernel(Kernel):
    cdef Values values
    cdef double *delay
    cdef double *weights
    cdef double *packed
    cdef double *lagged
    # Suffixes are stored by their distance from `split`; subsample prefixes by position modulo J.
    cdef double *body_suffixes
    cdef double *subsample_suffixes
    cdef double *subsample_prefixes

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.delay = self.doubles(min(self.options.lookahead, longest))
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        test_overlap(&self.options, values, self.delay, out)
        return 0

    cdef int prepare_rolling(self, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t lookahead = self.options.lookahead
        self.packed = self.doubles(capacity)
        if lookahead < self.window:
            self.values = Values()
            self.delay = self.doubles(lookahead)
            self.weights = self.doubles(lookahead)
            self.lagged = self.doubles(capacity)
            self.body_suffixes = self.doubles(PAIR_FIELDS * (self.window + 1))
            self.subsample_suffixes = self.doubles(MEAN_FIELDS * (self.window + 1))
            self.subsample_prefixes = self.doubles(MEAN_FIELDS * lookahead)
            fill_lag_weights(&self.options, self.weights)
        return 0

    cdef void pack(self, Span span) except * nogil:
        cdef Py_ssize_t i, count = 0, lags = self.options.lookahead - 1
        for i in range(span.n):
            self.packed[count] = span.x[i]
            count += span.x[i] == span.x[i]
        if self.lagged:
            for i in range(lags, count, 256):
                loops.lagged_differences(self.packed + i, min(256, count - i), self.weights, lags,
                                         self.lagged + i)
                spend(self.watch, &self.spent, 64 * lags)

    cdef void build_suffixes(self, Py_ssize_t low, Py_ssize_t split) noexcept nogil:
        cdef Py_ssize_t k, distance, lookahead = self.options.lookahead
        cdef rs_moments run
        memset(self.body_suffixes, 0, PAIR_FIELDS * sizeof(double))
        run = rs_load_moments(RS_PAIR, self.body_suffixes)
        for k in range(split - 1, low + lookahead - 2, -1):
            run = rs_merge(RS_PAIR, run, rs_single(RS_PAIR, self.packed[k], self.lagged[k]))
            rs_store_moments(RS_PAIR, self.body_suffixes + PAIR_FIELDS * (split - k), run)
        memset(self.subsample_suffixes, 0, MEAN_FIELDS * sizeof(double))
        memset(self.subsample_prefixes, 0, MEAN_FIELDS * lookahead * sizeof(double))
        for distance in range(1, split - low + 1 if self.options.variant == BOUDOUKH else 0):
            extend(self.subsample_suffixes + MEAN_FIELDS * max(0, distance - lookahead),
                   self.packed[split - distance], self.subsample_suffixes + MEAN_FIELDS * distance)

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t lookahead = self.options.lookahead
        cdef bint subsampled = self.options.variant == BOUDOUKH
        cdef Py_ssize_t i, low = 0, high = 0, split = -1, filled = 0, low_phase = 0, high_phase = 0
        cdef Py_ssize_t last_extreme = -1, last_infinite = -1
        cdef rs_moments prefix, body, subsample
        cdef double *strand
        cdef Reading reading
        memset(&prefix, 0, sizeof(prefix))
        subsample = prefix
        self.pack(span)
        for i in range(span.n):
            if found & RS_HAS_EXTREMES and magnitude_class(span.x[i]) != ORDINARY:
                last_extreme = high
                if magnitude_class(span.x[i]) == INFINITE:
                    last_infinite = high
            high += span.x[i] == span.x[i]
            if i >= self.window and span.x[i - self.window] == span.x[i - self.window]:
                low += 1
                low_phase = low_phase + 1 if low_phase + 1 < lookahead else 0
            if i < start:
                continue
            if last_infinite >= low or not long_enough(&self.options, high - low):
                undefined(&reading, high - low)
                record(out, i - start, &reading)
                continue

            if low + lookahead - 1 > split:
                split = filled = high
                low_phase, high_phase = (lookahead - (split - low) % lookahead) % lookahead, 0
                memset(&prefix, 0, sizeof(prefix))
                self.build_suffixes(low, split)
            while filled < high:
                prefix = rs_merge(RS_PAIR, prefix,
                                  rs_single(RS_PAIR, self.packed[filled], self.lagged[filled]))
                if subsampled:
                    strand = self.subsample_prefixes + MEAN_FIELDS * high_phase
                    extend(strand, self.packed[filled], strand)
                    high_phase = high_phase + 1 if high_phase + 1 < lookahead else 0
                filled += 1

            body = rs_merge(RS_PAIR, prefix, rs_load_moments(
                RS_PAIR, self.body_suffixes + PAIR_FIELDS * (split - (low + lookahead - 1))))
            if subsampled:
                subsample = rs_merge(
                    RS_MEAN,
                    rs_load_moments(RS_MEAN, self.subsample_suffixes + MEAN_FIELDS * (split - low)),
                    rs_load_moments(RS_MEAN, self.subsample_prefixes + MEAN_FIELDS * low_phase))
            if not read_overlap(&self.options, self.packed + low, &body, &subsample,
                                last_extreme >= low, &reading):
                self.values.whole = Span(self.packed + low, self.packed + low, high - low)
                test_overlap(&self.options, self.values, self.delay, &reading)
                self.spent += 10 * self.window
            record(out, i - start, &reading)
            spend(self.watch, &self.spent, 40 + 4 * lookahead)
        return 0


cdef inline void extend(const double *before, double value, double *after) noexcept nogil:
    rs_store_moments(RS_MEAN, after, rs_merge(RS_MEAN, rs_load_moments(RS_MEAN, before),
                                              rs_single(RS_MEAN, value, value)))
