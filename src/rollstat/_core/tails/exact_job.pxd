cimport numpy as cnp
from libc.math cimport fabs

from rollstat._core.counts.formulas cimport rs_signed_sum_z
from rollstat._core.engine.arrays.base cimport MAX_DETAILS, Options
from rollstat._core.engine.simd cimport rs_test
from rollstat._core.engine.threads.tasks cimport Job


cdef class ExactJob(Job):
    cdef readonly cnp.ndarray out
    cdef Options options
    cdef double alpha
    cdef Py_ssize_t size
    cdef object arrays
    cdef const double *statistic
    cdef const double *detail[MAX_DETAILS]
    cdef double *results


cdef const double *start_of(array) except? NULL


cdef inline double as_critical(const rs_test *test, double z, bint lower) noexcept nogil:
    # A hair inward, so that a statistic at the bound passes it however it was rounded.
    cdef double outward = -z if lower else z
    if fabs(outward) < 1e300:
        outward -= 4e-15 * fabs(outward)
    return -outward if test.side < 0 else outward


cdef inline double critical_sum(const rs_test *test, double lowest_sum,
                                double squares) noexcept nogil:
    """For randomly signed weights, given the innermost signed sum that the lower tail rejects."""
    cdef bint lower = test.side < 0
    cdef double z = rs_signed_sum_z(test, lowest_sum if lower else -lowest_sum, squares)
    return as_critical(test, z, lower)
