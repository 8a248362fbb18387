# The Mann-Whitney and Kolmogorov-Smirnov tests of whole samples, and of rolling windows by way of
# their trackers. Against the rows before, those move over codes (rank_kernel.pxi).

cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport Reading, Span, baseline_of, spend, tile_count
from rollstat._core.engine.simd cimport rs_columns
from rollstat._core.engine.windows.windows cimport Tracker

# Uses rank_kernel.pxi: RankedKernel
# Uses sorting.pxi: ordinal, sort_rows
# Uses two_sample_trackers.pxi: RankedPair, read_distance, read_rank_sum


cdef uint64_t ABSENT = <uint64_t>-1

# What read_rank_sum and read_distance take.
cdef struct Merged:
    double n, m, balance, untied, widest


cdef Merged merge(const uint64_t *keys, Py_ssize_t n, const double *baseline,
                  Py_ssize_t m) noexcept nogil:
    """Both are sorted, with what is missing last."""
    while n and keys[n - 1] == ABSENT:
        n -= 1
    while m and baseline[m - 1] != baseline[m - 1]:
        m -= 1
    cdef Merged found = Merged(n, m, 0, 0, 0)
    cdef Py_ssize_t i = 0, j = 0, i_before, j_before
    cdef uint64_t key
    cdef double tied
    while i < n or j < m:
        key = min(keys[i] if i < n else ABSENT, ordinal(baseline[j], False) if j < m else ABSENT)
        i_before, j_before = i, j
        while i < n and keys[i] == key:
            i += 1
        while j < m and ordinal(baseline[j], False) == key:
            j += 1
        tied = i + j - i_before - j_before
        found.balance += <double>(i - i_before) * (j_before + j - m)
        found.untied += (i_before + j_before) * tied * (i + j)
        found.widest = max(found.widest, fabs(i * found.m - j * found.n))
    return found


cdef class TwoSampleKernel(RankedKernel):
    cdef void read_merged(self, Merged found, Reading *out) noexcept nogil:
        pass

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.keys = <uint64_t *>self.reserve(longest * batch, sizeof(uint64_t))
        return 0

    cdef int samples(self, Py_ssize_t first, Py_ssize_t count, Reading *out) except -1 nogil:
        cdef Py_ssize_t k, tile, i, width = 0, size = self.options.reference.size
        cdef uint64_t *key
        cdef Span span
        for k in range(count):
            width = max(width, self.reader.data.layout.length(first + k))
        memset(self.keys, 0xff, count * width * sizeof(uint64_t))
        for k in range(count):
            self.reader.select(first + k)
            key = self.keys + k * width
            for tile in range(tile_count(self.reader)):
                self.reader.tile(tile, &span)
                for i in range(span.n):
                    key[i] = ordinal(span.x[i], False) if span.x[i] == span.x[i] else ABSENT
                key += span.n
        sort_rows(self, self.keys, count, width)
        for k in range(count):
            self.read_merged(merge(self.keys + k * width, width,
                                   baseline_of(&self.options, first + k), size), out + k)
            spend(self.interrupt, &self.spent, 10 * (width + size))
        return 0

    cdef Tracker new_tracker(self, Py_ssize_t window):
        cdef RankedPair tracker = self.tracker_type()
        tracker.inside, tracker.before = self.x_ordering, self.y_ordering
        return tracker

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        if not self.options.reference.rows:
            return self.roll_plainly(span, start, out)
        return RankedKernel.roll_uneven(self, span, start, found, out)

    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil:
        return self.roll(span, start, found, out)


@cython.final
cdef class MannWhitneyKernel(TwoSampleKernel):
    cdef void read_merged(self, Merged found, Reading *out) noexcept nogil:
        read_rank_sum(&self.options.test, found.n, found.m, found.balance, found.untied, out)


@cython.final
cdef class DistanceKernel(TwoSampleKernel):
    cdef void read_merged(self, Merged found, Reading *out) noexcept nogil:
        read_distance(found.n, found.m, found.widest, out)
