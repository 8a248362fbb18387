"""Replaces values by small whole numbers with the same signs, order of sizes and ties.

Rank tests cannot tell the difference, and small numbers can be counted by look-up.
"""
cimport cython
cimport numpy as cnp
from libc.math cimport copysign, fabs
from libc.string cimport memcpy

import numpy as np

from rollstat._core.sorting cimport as_rows, sort_rows

cnp.import_array()


cdef inline uint64_t size_bits(const double *value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, value, 8)
    return bits << 1 >> 1


@cython.final
cdef class Coder(Workspace):
    def __init__(self, Py_ssize_t capacity):
        self.keys = <uint64_t *>self.reserve(capacity + 1, sizeof(uint64_t))

    cdef Py_ssize_t encode(self, double *values, Py_ssize_t n) except -1 nogil:
        """Works in place, leaving zero and NaN alone. Returns a bound on the codes' size."""
        cdef uint64_t *keys = self.keys
        cdef uint64_t low = <uint64_t>-1, high = 0, bits, previous = 0
        cdef Py_ssize_t i, at, count = 0, code = 0
        cdef int index_width = 1, dropped = 0
        for i in range(n):
            if fabs(values[i]) > 0:
                bits = size_bits(values + i)
                low, high = min(low, bits), max(high, bits)
                keys[count] = i
                count += 1
        # NumPy sorts three times as fast as it argsorts, so each key carries its index, at the
        # cost of its last few bits. If those turn out to matter, the order is found again.
        while n >> index_width:
            index_width += 1
        while count and (high - low) >> dropped >> (64 - index_width):
            dropped += 1
        cdef uint64_t index_mask = ((<uint64_t>1) << index_width) - 1
        for i in range(count):
            keys[i] |= (size_bits(values + keys[i]) - low) >> dropped << index_width
        with gil:
            sort_rows(keys, 1, count)
        for i in range(1, count if dropped else 0):
            if keys[i] ^ keys[i - 1] <= index_mask and (
                size_bits(values + (keys[i] & index_mask))
                < size_bits(values + (keys[i - 1] & index_mask))
            ):
                with gil:
                    self.sort_exactly(values, count, index_mask)
                break
        for i in range(count):
            at = keys[i] & index_mask
            bits = size_bits(values + at)
            code += bits != previous
            previous = bits
            values[at] = copysign(code, values[at])
        return code

    cdef int sort_exactly(self, const double *values, Py_ssize_t count,
                          uint64_t index_mask) except -1:
        sizes = np.empty(count, np.uint64)
        cdef uint64_t *out = <uint64_t *>cnp.PyArray_DATA(sizes)
        cdef Py_ssize_t i
        for i in range(count):
            out[i] = size_bits(values + (self.keys[i] & index_mask))
        keys = as_rows(self.keys, cnp.NPY_UINT64, 1, count)[0]
        keys[:] = keys[sizes.argsort(kind="stable")]
        return 0
