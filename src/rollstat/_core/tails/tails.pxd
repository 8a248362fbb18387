cimport cython
cimport numpy as cnp
from libc.math cimport NAN

from rollstat._core.engine.threads.threads cimport Job


# From tail_job.pxi.

@cython.final
cdef class TailJob(Job):
    cdef readonly cnp.ndarray out
    cdef cnp.ndarray x, counts, kurtosis
    cdef double count
    cdef int function, side
    cdef Py_ssize_t size

    cdef void allow_for_fat_tails(self, Py_ssize_t start, Py_ssize_t n,
                                  double *sizes) noexcept nogil


cpdef TailJob tail_job(int function, int side, x, double count=*, counts=*, kurtosis=*)


# From quantile_tables.pxi.

cdef enum:
    MAX_COLUMNS = 128

# The quantiles for one sample size. It is kept from one statistic to the next.
cdef struct Curve:
    double n  # negative until the first
    bint is_defined
    double far_slope
    double quantiles[MAX_COLUMNS]


cdef class QuantileTable:
    cdef cnp.ndarray table
    cdef const double *values
    cdef Py_ssize_t width

    cdef bint interpolate(self, Curve *curve) noexcept nogil
    cdef double tail(self, const Curve *curve, double statistic) noexcept nogil
    cdef double quantile(self, const Curve *curve, double alpha) noexcept nogil


cdef inline double tabled_pvalue(QuantileTable table, Curve *curve, double statistic,
                                 double n) noexcept nogil:
    if statistic != statistic:
        return NAN
    if n != curve.n:
        curve.n = n
        curve.is_defined = table.interpolate(curve)
    return table.tail(curve, statistic) if curve.is_defined else NAN


cdef inline Py_ssize_t interval_of(const double *edges, Py_ssize_t count,
                                   double value) noexcept nogil:
    """Which of `count` intervals between rising edges holds the value, or is nearest to it."""
    cdef Py_ssize_t half, k = 0
    while count > 1:
        half = count >> 1
        k += half & -<Py_ssize_t>(edges[k + half] <= value)
        count -= half
    return k
