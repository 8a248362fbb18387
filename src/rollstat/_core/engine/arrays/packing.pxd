cimport cython
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Span, Values, Workspace


# By row, the window low .. high - 1 of the packed values. From `even_from` on, both go up by one.
cdef struct Bounds:
    Py_ssize_t *lows
    Py_ssize_t *highs
    Py_ssize_t even_from, even_to


@cython.final
cdef class Packer(Workspace):
    cdef double *x
    cdef double *y
    cdef Py_ssize_t *before  # by row, how many values precede it
    cdef Py_ssize_t capacity
    cdef bint has_gaps

    cdef int prepare(self, Py_ssize_t capacity, bint two_series) except -1
    cdef int prepare_bounds(self, Bounds *bounds) except -1
    cdef int gather(self, Values values, Span *out) except -1 nogil
    cdef Span pack(self, Span span, bint has_gaps) noexcept nogil
    cdef void bound(self, Bounds *bounds, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t window,
                    const int64_t *lengths, Py_ssize_t lead) noexcept nogil


cdef inline Py_ssize_t size_at(const Bounds *bounds, Py_ssize_t row) noexcept nogil:
    return bounds.highs[row] - bounds.lows[row]
