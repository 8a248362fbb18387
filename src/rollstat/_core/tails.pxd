cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

from rollstat._core.tasks cimport Job


@cython.final
cdef class TailJob(Job):
    cdef readonly cnp.ndarray out
    cdef cnp.ndarray x, counts
    cdef double count
    cdef int function, side
    cdef void fill(self, const int64_t *counts, Py_ssize_t start, Py_ssize_t stop) noexcept nogil


cpdef TailJob tail_job(int function, int side, x, double count=*, counts=*)
