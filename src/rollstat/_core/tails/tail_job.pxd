cimport cython
cimport numpy as cnp

from rollstat._core.engine.threads.tasks cimport Job


@cython.final
cdef class TailJob(Job):
    cdef readonly cnp.ndarray out
    cdef cnp.ndarray x, counts
    cdef double count
    cdef int function, side
    cdef Py_ssize_t size


cpdef TailJob tail_job(int function, int side, x, double count=*, counts=*)
