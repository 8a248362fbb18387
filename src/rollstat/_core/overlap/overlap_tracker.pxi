# The overlap test a tick at a time. overlap.h defines the terms.
#
# Gaps make the body and the subsample start at irregular times, which fixed blocks cannot follow
# without stalling. So each is a binary tree of summaries, with a leaf for each tick: changing a
# leaf rebuilds the path to the root. There is one subsample tree for each position modulo J.

cimport cython
from libc.math cimport NAN
from libc.stdint cimport uint32_t
from libc.string cimport memset

from rollstat._core.comoments.comoments cimport (
    fill_lag_weights, long_enough, needs_recomputing, overlap_test, test_overlap,
)
from rollstat._core.comoments.formulas cimport rs_overlap_test
from rollstat._core.engine.arrays.arrays cimport (
    EXTREME, INFINITE, Reading, Span, Values, fill, magnitude_class, take_details, undefined,
)
from rollstat._core.engine.simd cimport RS_MEAN, RS_MOMENT_DETAILS, RS_PAIR, loops, rs_overlap
from rollstat._core.engine.windows.windows cimport Tracker
from rollstat._core.moments.formulas cimport (
    rs_field_count, rs_load_moments, rs_merge, rs_moments, rs_outcome, rs_single, rs_store_moments,
)


cdef inline rs_moments node(int family, const double *tree, Py_ssize_t index) noexcept nogil:
    return rs_load_moments(family, tree + index * rs_field_count(family), 1)


cdef inline void set_leaf(int family, double *tree, Py_ssize_t index, double x,
                          double y) noexcept nogil:
    """Node 1 is the root, and node i has children 2i and 2i + 1."""
    rs_store_moments(family, tree + index * rs_field_count(family), 1, rs_single(family, x, y))
    while index > 1:
        index >>= 1
        rs_store_moments(family, tree + index * rs_field_count(family), 1, rs_merge(
            family, node(family, tree, 2 * index), node(family, tree, 2 * index + 1)))


@cython.final
cdef class OverlapTracker(Tracker):
    # The non-missing values sit in a ring of `period` places, stored twice over so that any
    # stretch is contiguous. The period is a multiple of J, a little longer than the window.
    cdef uint32_t lookahead, period, leaf_count, clock, oldest, n
    cdef Py_ssize_t body_size, tree_size
    cdef Py_ssize_t magnitudes[INFINITE + 1]
    cdef double *packed
    cdef uint32_t *body_leaf
    cdef uint32_t *subsample_leaf
    cdef double *body
    cdef double *subsamples
    cdef double *weights
    cdef double *delay
    cdef Values values
    cdef rs_overlap test

    cdef int prepare(self) except -1:
        # A longer lookahead than the window gives no result either way.
        self.lookahead = <uint32_t>min(self.options.overlap.lookahead, self.window)
        self.options.overlap.lookahead = self.lookahead
        self.test = overlap_test(&self.options)
        self.leaf_count = <uint32_t>(self.window - 1) // self.lookahead + 2
        self.period = self.leaf_count * self.lookahead
        self.body_size = 2 * self.window * rs_field_count(RS_PAIR)
        self.body = self.doubles(self.body_size)
        if self.test.subsampled:
            self.tree_size = 2 * self.leaf_count * rs_field_count(RS_MEAN)
        self.subsamples = self.doubles(self.lookahead * self.tree_size)
        self.packed = self.doubles(2 * self.period)
        self.body_leaf = <uint32_t *>self.reserve(2 * self.period, sizeof(uint32_t))
        self.subsample_leaf = self.body_leaf + self.period
        self.delay = self.doubles(self.lookahead)
        self.weights = self.doubles(self.lookahead)
        fill_lag_weights(&self.test, self.weights)
        self.values = Values()
        return 0

    cdef void forget(self) noexcept nogil:
        fill(self.body, self.body_size, 0)
        fill(self.subsamples, self.lookahead * self.tree_size, 0)
        fill(self.packed, 2 * self.period, 0)
        memset(self.body_leaf, 0, 2 * self.period * sizeof(uint32_t))
        memset(self.magnitudes, 0, sizeof(self.magnitudes))
        self.clock = <uint32_t>(self.ticks % self.period)
        self.oldest = self.n = 0

    cdef inline uint32_t place(self, uint32_t k) noexcept nogil:
        k += self.oldest
        return k if k < self.period else k - self.period

    cdef inline double *tree_at(self, uint32_t place) noexcept nogil:
        return self.subsamples + place % self.lookahead * self.tree_size

    cdef void set_body(self, uint32_t place, double x, double lagged) noexcept nogil:
        set_leaf(RS_PAIR, self.body, self.body_leaf[place], x, lagged)

    cdef void set_subsample(self, uint32_t place, double x) noexcept nogil:
        if self.tree_size:
            set_leaf(RS_MEAN, self.tree_at(place), self.subsample_leaf[place], x, x)

    cdef void append(self, double x) noexcept nogil:
        cdef uint32_t place = self.place(self.n)
        cdef double lagged
        self.packed[place] = self.packed[place + self.period] = x
        self.body_leaf[place] = <uint32_t>(self.window + self.slot)
        self.subsample_leaf[place] = self.leaf_count + self.clock // self.lookahead
        self.set_subsample(place, x)
        self.n += 1
        self.magnitudes[magnitude_class(x)] += 1
        if self.n >= self.lookahead:
            loops.lagged_differences(self.packed + self.period + place, 1, self.weights,
                                     self.lookahead - 1, &lagged)
            # NaN would pass for a missing value; the extreme value behind it is counted anyway.
            self.set_body(place, x, lagged if lagged == lagged else 0)

    cdef void drop(self, double x, uint32_t k, uint32_t k_leaving_body) noexcept nogil:
        self.set_subsample(self.place(k), NAN)
        if self.n >= self.lookahead:
            self.set_body(self.place(k_leaving_body), NAN, NAN)
        self.n -= 1
        self.magnitudes[magnitude_class(x)] -= 1

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.clock = self.clock + 1 if self.clock + 1 < self.period else 0
        self.leave(self.slot, x_out, y_out)
        if x == x:
            self.append(x)

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        if x_out == x_out:
            self.drop(x_out, 0, self.lookahead - 1)
            self.oldest = self.place(1)

    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil:
        if x_out == x_out:
            self.drop(x_out, self.n - 1, self.n - 1)
        if x == x:
            self.append(x)

    cdef void read(self, Reading *out) noexcept nogil:
        undefined(out, self.n)
        if self.magnitudes[INFINITE] or not long_enough(&self.test, self.n):
            return
        cdef const double *head = self.packed + self.oldest
        cdef rs_moments body = node(RS_PAIR, self.body, 1), subsample = body
        if self.tree_size:
            subsample = node(RS_MEAN, self.tree_at(self.oldest), 1)
        cdef double suspicion
        cdef rs_outcome outcome = rs_overlap_test(&self.test, head, body, subsample, &suspicion)
        out.statistic = outcome.statistic
        take_details(out, outcome.detail, RS_MOMENT_DETAILS)
        if needs_recomputing(suspicion, self.magnitudes[EXTREME] > 0):
            self.values.whole = Span(head, head, self.n)
            test_overlap(&self.test, self.values, self.delay, out)
