cimport cython
cimport numpy as cnp
from libc.stdint cimport uint8_t

from rollstat._core.engine.reading cimport Layout


@cython.final
cdef class Gaps:
    cdef Layout layout
    cdef Py_ssize_t window
    cdef uint8_t *first_byte
    cdef uint8_t *of(self, Py_ssize_t series) noexcept nogil
    cdef cnp.ndarray counts(self)


cdef Gaps no_gaps(Layout layout, Py_ssize_t window)
