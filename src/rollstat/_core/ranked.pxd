from libc.stdint cimport int64_t

from rollstat._core.base cimport Span
from rollstat._core.codes cimport Coder
from rollstat._core.kernel cimport Kernel
from rollstat._core.ordering cimport Ordering
from rollstat._core.simd cimport rs_columns
from rollstat._core.tracker cimport Tracker


cdef class RankedKernel(Kernel):
    cdef Tracker tracker
    cdef Coder coder
    cdef Ordering x_ordering, y_ordering
    cdef int64_t step_cost
    cdef Py_ssize_t piece
    cdef double *x
    cdef double *y

    cdef int prepare_codes(self, bint two_series) except -1
    cdef int track(self, Tracker tracker) except -1
    cdef void take(self, Span span) noexcept nogil
    cdef int roll_piece(self, Span span, Py_ssize_t start, const rs_columns *out) except -1 nogil
