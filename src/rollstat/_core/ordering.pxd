cimport cython
from libc.stdint cimport int64_t

from rollstat._core.base cimport Workspace


cdef struct Place:
    Py_ssize_t bucket, index


@cython.final
cdef class Ordering(Workspace):
    cdef Py_ssize_t window, bucket_limit, bucket_count, pool_size
    cdef double *slots
    cdef double *tops
    cdef double **buckets
    cdef Py_ssize_t *before

    cdef void clear(self) noexcept nogil
    cdef void add(self, Py_ssize_t slot, double value) noexcept nogil
    cdef void remove(self, Py_ssize_t slot, double value) noexcept nogil
    cdef void count_around(self, double value, double other, int64_t *counts) noexcept nogil

    cdef Py_ssize_t size(self, Py_ssize_t bucket) noexcept nogil
    cdef Place find(self, double value, bint past_equals) noexcept nogil
    cdef Py_ssize_t count_equal(self, double value, Place first) noexcept nogil
    cdef void resized(self, Py_ssize_t bucket, Py_ssize_t change) noexcept nogil
    cdef void split(self, Py_ssize_t bucket) noexcept nogil
    cdef void join(self, Py_ssize_t bucket) noexcept nogil
