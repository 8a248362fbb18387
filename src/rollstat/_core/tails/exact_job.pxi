# What the jobs for exact p-values share (exact_counts.pxi, exact_ranks.pxi).

cimport numpy as cnp
from libc.math cimport fabs

from rollstat._core.counts.formulas cimport rs_signed_sum_z
from rollstat._core.engine.arrays.arrays cimport Options
from rollstat._core.engine.simd cimport RS_CHUNK, RS_MAX_DETAILS, rs_test
from rollstat._core.engine.threads.threads cimport CompiledPlan, Job


cdef inline double as_critical(const rs_test *test, double z, bint lower) noexcept nogil:
    # A hair inward, so that a statistic at the bound passes it however it was rounded.
    cdef double outward = -z if lower else z
    if fabs(outward) < 1e300:
        outward -= 4e-15 * fabs(outward)
    return -outward if test.side < 0 else outward


cdef inline double critical_sum(const rs_test *test, double lowest_sum,
                                double squares) noexcept nogil:
    """The critical sum of randomly signed weights, from the innermost that the lower tail
    rejects."""
    cdef bint lower = test.side < 0
    cdef double z = rs_signed_sum_z(test, lowest_sum if lower else -lowest_sum, squares)
    return as_critical(test, z, lower)


cdef const double *start_of(array) except? NULL:
    return <const double *>cnp.PyArray_DATA(<cnp.ndarray?>array)


cdef class ExactJob(Job):
    """Fills `out` with p-values or, given `alpha`, critical values."""

    cdef readonly cnp.ndarray out
    cdef Options options
    cdef double alpha
    cdef Py_ssize_t size
    cdef object arrays
    cdef const double *statistic
    cdef const double *detail[RS_MAX_DETAILS]
    cdef double *results

    def __init__(self, outcome, double alpha):
        cdef cnp.npy_intp size = len(outcome.statistic)
        cdef CompiledPlan plan = outcome.plan
        cdef int k
        details = tuple(outcome.details)
        self.arrays = (outcome.statistic, details)
        self.options, self.alpha, self.size = plan.setup.options, alpha, size
        self.statistic = start_of(outcome.statistic)
        for k in range(min(len(details), plan.detail_count)):
            self.detail[k] = start_of(details[k])
        self.out = cnp.PyArray_SimpleNew(1, &size, cnp.NPY_DOUBLE)
        self.results = <double *>cnp.PyArray_DATA(self.out)
        self.task_count = (size + RS_CHUNK - 1) // RS_CHUNK
