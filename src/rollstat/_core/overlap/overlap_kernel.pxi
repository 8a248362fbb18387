# The overlap test. Windows roll as lagged co-moments; a whole sample has a way of its own, whose
# time does not depend on the lookahead.

cimport cython

from rollstat._core.comoments.comoments cimport LaggedKernel, overlap_test, test_overlap
from rollstat._core.engine.arrays.arrays cimport Reading, Values
from rollstat._core.engine.simd cimport rs_overlap


@cython.final
cdef class OverlapKernel(LaggedKernel):
    cdef rs_overlap test
    cdef double *delay

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.test = overlap_test(&self.options)
        self.delay = self.doubles(min(self.test.lookahead, longest))
        return 0

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        return test_overlap(&self.test, values, self.delay, out)
