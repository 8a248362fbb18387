from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from rollstat._core.engine.kernel cimport Kernel


# How `pack` made the keys of `count` values.
cdef struct Packing:
    Py_ssize_t count
    uint64_t least
    int index_width, dropped
    bint by_size

cdef int sort_rows(Kernel kernel, uint64_t *keys, Py_ssize_t count,
                   Py_ssize_t width) except -1 nogil
cdef Packing pack(const double *values, Py_ssize_t n, bint by_size, uint64_t *keys) noexcept nogil
cdef int unpack(Kernel kernel, const double *values, Packing packing,
                uint64_t *keys) except -1 nogil


cdef inline Py_ssize_t index_of(uint64_t unpacked) noexcept nogil:
    return unpacked >> 1


cdef inline bint ties_previous(uint64_t unpacked) noexcept nogil:
    return unpacked & 1


cdef inline uint64_t ordinal(double value, bint by_size) noexcept nogil:
    """A whole number that orders as the value does, or as its size."""
    cdef uint64_t bits
    value += 0.0  # the two zeros are equal
    memcpy(&bits, &value, 8)
    return bits << 1 >> 1 if by_size else bits ^ (-(bits >> 63) | (<uint64_t>1) << 63)
