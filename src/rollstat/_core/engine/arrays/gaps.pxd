cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint8_t

from rollstat._core.engine.arrays.reading cimport Layout


@cython.final
cdef class Gaps:
    cdef Layout layout
    cdef Py_ssize_t window
    # Of uneven windows, or None: an int64 array that all series share, or with bounds one for all.
    cdef object lengths
    cdef uint8_t *first_byte
    cdef const int64_t *lengths_of(self, Py_ssize_t series) noexcept nogil
    cdef uint8_t *of(self, Py_ssize_t series) noexcept nogil
    cdef cnp.ndarray counts(self)


cdef Gaps no_gaps(Layout layout, Py_ssize_t window, lengths)
