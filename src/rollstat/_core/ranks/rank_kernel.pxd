from libc.stdint cimport uint64_t

from rollstat._core.engine.arrays.base cimport Options, Span
from rollstat._core.engine.windows.kernel cimport Kernel
from rollstat._core.engine.simd cimport rs_columns, rs_ranks
from rollstat._core.engine.windows.tracker cimport Tracker
from rollstat._core.ranks.ordering cimport Ordering


cdef class RankedKernel(Kernel):
    cdef rs_ranks job
    cdef Options uncoded  # for `take`; the kernel's own `options` are for codes
    cdef Tracker tracker
    cdef uint64_t *keys
    cdef Ordering x_ordering, y_ordering
    cdef double *x
    cdef double *y
    cdef bint is_plain

    cdef Py_ssize_t prepare_pieces(self) noexcept
    cdef int prepare_codes(self, Py_ssize_t capacity) except -1
    cdef int prepare_trees(self, Py_ssize_t capacity) except -1
    cdef int prepare_plain_path(self) except -1
    cdef int prepare_ranks(self, bint signed_ranks) except -1
    cdef int prepare_short(self, Py_ssize_t capacity) except -1
    cdef void take(self, Span span) noexcept nogil
    cdef void tally(self, Py_ssize_t start, Py_ssize_t count, double *tallies) noexcept nogil
    cdef Py_ssize_t encode(self, double *values, Py_ssize_t n) except -1 nogil
    cdef int track(self, Py_ssize_t start, Py_ssize_t stop, const rs_columns *out) except -1 nogil
