cimport cython
from libc.stdint cimport int64_t

cdef extern from *:
    const int64_t MOST_ROWS "((int64_t)1 << 62)"


@cython.final
cdef class Ledger:
    cdef object words  # an array of int64, in which a real number is its bits
    cdef int64_t *data
    cdef Py_ssize_t place, size
    cdef bint is_loading

    cdef int expect(self, int64_t count) except -1
    cdef int whole(self, int64_t *number, int64_t low, int64_t high) except -1
    cdef int count(self, int *number, int64_t high) except -1
    cdef int64_t given(self, int64_t number, int64_t low, int64_t high) except? -1
    cdef int reals(self, double *numbers, Py_ssize_t count) except -1
    cdef int small(self, signed char *numbers, Py_ssize_t count) except -1
