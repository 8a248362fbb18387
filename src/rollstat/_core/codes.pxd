cimport cython
from libc.stdint cimport uint64_t

from rollstat._core.base cimport Workspace


@cython.final
cdef class Coder(Workspace):
    cdef uint64_t *keys

    cdef Py_ssize_t encode(self, double *values, Py_ssize_t n) except -1 nogil
    cdef int sort_exactly(self, const double *values, Py_ssize_t count,
                          uint64_t index_mask) except -1
