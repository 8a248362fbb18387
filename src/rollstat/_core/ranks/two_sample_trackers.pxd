from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport SIZE_DETAIL, Reading, undefined
from rollstat._core.engine.simd cimport rs_test
from rollstat._core.engine.windows.two_windows cimport TwoWindows
from rollstat._core.counts.formulas cimport rs_signed_sum_z
from rollstat._core.ranks.ordering cimport Ordering


# How many of a sample's values are below some value, and equal it.
cdef struct Standing:
    int64_t below, equal


cdef class RankedPair(TwoWindows):
    cdef Ordering inside, before  # the second is None beside a baseline
    cdef int64_t n, m  # the values in the window, and in the reference
    cdef const double *baseline  # the one that `m` was counted from

    cdef bint meet_baseline(self) noexcept nogil
    cdef Standing in_reference(self, double value) noexcept nogil
    cdef bint is_ready(self, Reading *out) noexcept nogil


cdef inline void read_rank_sum(const rs_test *test, double n, double m, double balance,
                               double untied, Reading *out) noexcept nogil:
    """`balance` sums the signs of all differences between the samples. `untied` is a third of the
    cube of n + m, less the same for each group of ties."""
    undefined(out, n)
    if n and m:
        out.statistic = rs_signed_sum_z(test, balance, n * m * untied / ((n + m) * (n + m - 1)))
        out.detail[0], out.detail[1] = (balance + n * m) / 2, m


cdef inline void read_distance(double n, double m, double widest, Reading *out) noexcept nogil:
    undefined(out, n)
    if n and m:
        out.statistic, out.detail[0], out.detail[SIZE_DETAIL] = widest / (n * m), m, n * m / (n + m)
