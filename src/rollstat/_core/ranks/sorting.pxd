from libc.stdint cimport uint64_t

from rollstat._core.engine.windows.kernel cimport Kernel
from rollstat._core.engine.simd cimport rs_packing


cdef extern from "rollstat/simd/ranks/sort_keys.h" nogil:
    uint64_t ordinal "rs_ordinal" (double value, bint by_size)

cdef int sort_rows(Kernel kernel, uint64_t *keys, Py_ssize_t count,
                   Py_ssize_t width) except -1 nogil
cdef int unpack(Kernel kernel, const double *values, rs_packing packing,
                uint64_t *keys) except -1 nogil


cdef inline Py_ssize_t index_of(uint64_t unpacked) noexcept nogil:
    return unpacked >> 1


cdef inline bint ties_previous(uint64_t unpacked) noexcept nogil:
    return unpacked & 1
