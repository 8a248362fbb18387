"""What the jobs for exact p-values share (exact_counts.pyx, exact_ranks.pyx)."""
from rollstat._core.engine.simd cimport RS_CHUNK
from rollstat._core.tails.outcome cimport Outcome

cnp.import_array()


cdef const double *start_of(array) except? NULL:
    return <const double *>cnp.PyArray_DATA(<cnp.ndarray?>array)


cdef class ExactJob(Job):
    """Fills `out` with p-values or, given `alpha`, critical values."""

    def __init__(self, Outcome outcome not None, double alpha):
        cdef cnp.npy_intp size = len(outcome.statistic)
        cdef int k
        details = tuple(outcome.details)
        self.arrays = (outcome.statistic, details)
        self.options, self.alpha, self.size = outcome.plan.setup.options, alpha, size
        self.statistic = start_of(outcome.statistic)
        for k in range(min(len(details), outcome.plan.setup.detail_count)):
            self.detail[k] = start_of(details[k])
        self.out = cnp.PyArray_SimpleNew(1, &size, cnp.NPY_DOUBLE)
        self.results = <double *>cnp.PyArray_DATA(self.out)
        self.task_count = (size + RS_CHUNK - 1) // RS_CHUNK
