# Ranks within each row of a matrix, for scans: of values, and of p-values in order to adjust them.

cimport cython
cimport numpy as cnp
from libc.stdint cimport uint64_t

import numpy as np

from rollstat._core.engine.arrays.arrays cimport Interrupt
from rollstat._core.engine.simd cimport loops, rs_packing
from rollstat._core.engine.windows.windows cimport Kernel

# Uses sorting.pxi: centre_ranks, index_of, sort_rows, unpack


@cython.final
cdef class SortedRows(Kernel):
    cdef double *values
    cdef uint64_t *keys
    cdef rs_packing *packings
    cdef Py_ssize_t count, width

    def __init__(self, cnp.ndarray rows):
        """The rows must be C-ordered floats, and outlive this."""
        cdef Py_ssize_t row, at
        self.count, self.width, self.interrupt = rows.shape[0], rows.shape[1], Interrupt()
        self.values = <double *>cnp.PyArray_DATA(rows)
        self.keys = <uint64_t *>self.doubles(self.count * self.width)
        self.packings = <rs_packing *>self.reserve(self.count, sizeof(rs_packing))
        with nogil:
            for row in range(self.count):
                at = row * self.width
                self.packings[row] = loops.pack_keys(self.values + at, self.width, False,
                                                     self.keys + at)
            sort_rows(self, self.keys, self.count, self.width)


def centred_ranks(rows):
    """Doubled midranks less their mean. NaN stays."""
    ranks = np.array(rows, float, order="C")
    cdef SortedRows ordered = SortedRows(ranks)
    cdef Py_ssize_t row
    with nogil:
        for row in range(ordered.count):
            centre_ranks(ordered, ordered.values + row * ordered.width, ordered.packings[row],
                         ordered.keys + row * ordered.width)
    return ranks


def adjust_by_rank(rows, str method):
    """Adjust by "holm", "bh" or "by". Each row is a family of p-values, less any NaN."""
    adjusted = np.array(rows, float, order="C")
    cdef SortedRows ordered = SortedRows(adjusted)
    cdef bint steps_down = method == "holm", is_harmonic = method == "by"
    cdef Py_ssize_t row, rank, n
    cdef double bound, factor
    cdef double *p
    cdef uint64_t *keys
    with nogil:
        for row in range(ordered.count):
            p, keys = ordered.values + row * ordered.width, ordered.keys + row * ordered.width
            unpack(ordered, p, ordered.packings[row], keys)
            n, bound, factor = ordered.packings[row].count, not steps_down, not is_harmonic
            for rank in range(n if is_harmonic else 0, 0, -1):
                factor += 1.0 / rank
            for rank in range(n if steps_down else 0):
                bound = min(max(bound, p[index_of(keys[rank])] * (n - rank)), 1.0)
                p[index_of(keys[rank])] = bound
            for rank in range(0 if steps_down else n, 0, -1):
                bound = min(bound, p[index_of(keys[rank - 1])] * n / rank * factor)
                p[index_of(keys[rank - 1])] = bound
    return adjusted
