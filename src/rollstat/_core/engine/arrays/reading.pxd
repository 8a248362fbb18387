cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Span, Values, Watch


cdef enum:
    MAX_DIMENSIONS = 64

cdef struct Operand:
    const char *data  # null if absent
    char kind
    int size
    bint swapped
    Py_ssize_t step
    Py_ssize_t strides[MAX_DIMENSIONS]


@cython.final
cdef class Layout:
    cdef readonly Py_ssize_t series_count, longest, size
    cdef readonly object bounds
    cdef const int64_t *starts
    cdef Py_ssize_t start(self, Py_ssize_t series) noexcept nogil
    cdef Py_ssize_t length(self, Py_ssize_t series) noexcept nogil


@cython.final
cdef class Data:
    cdef readonly Layout layout
    cdef tuple arrays
    cdef Operand x, y, x_mask, y_mask
    cdef bint subtract, in_place, interleaved
    cdef int outer_count
    cdef Py_ssize_t outer_shape[MAX_DIMENSIONS]
    cdef int take(self, cnp.ndarray x, y, x_mask, y_mask, bint subtract, int axis,
                  bounds) except -1
    cdef int describe(self, Operand *operand, object array, int axis) except -1
    cdef const char *locate(self, const Operand *operand, Py_ssize_t series,
                            Py_ssize_t start) noexcept nogil
    cdef Py_ssize_t group_size(self, Py_ssize_t capacity) noexcept nogil


@cython.final
cdef class Reader(Values):
    cdef Data data
    cdef Watch watch
    cdef int64_t spent
    cdef Py_ssize_t capacity, group, pitch, series
    cdef Py_ssize_t held_group, held_start, held_stop
    cdef double *x
    cdef double *y
    cdef double *mask
    cdef Span read(self, Py_ssize_t series, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cdef void select(self, Py_ssize_t series) noexcept nogil
    cdef void convert(self, const Operand *operand, const Operand *mask, Py_ssize_t count,
                      double *out) noexcept nogil
    cdef void copy(self, const Operand *operand, Py_ssize_t count, double *out) noexcept nogil


cdef Reader new_reader(Data data, Py_ssize_t capacity, Watch watch)
