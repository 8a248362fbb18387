cimport cython
cimport numpy as cnp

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
