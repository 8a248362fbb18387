# Orders values with NumPy's vectorised sort of whole numbers.
#
# That is three times as fast as its argsort, so each key carries its value's index, at the cost of
# the value's last few bits. To order values: `loops.pack_keys`, `sort_rows`, `unpack`.

cimport numpy as cnp
from libc.stdint cimport uint64_t

from rollstat._core.engine.arrays.arrays cimport TILE, spend
from rollstat._core.engine.simd cimport rs_packing
from rollstat._core.engine.windows.windows cimport Kernel


cdef extern from "rollstat/simd/ranks/sort_keys.h" nogil:
    uint64_t ordinal "rs_ordinal" (double value, bint by_size)


cdef inline Py_ssize_t index_of(uint64_t unpacked) noexcept nogil:
    return unpacked >> 1


cdef inline bint ties_previous(uint64_t unpacked) noexcept nogil:
    return unpacked & 1


cdef enum:
    LONGEST_SORT = 1 << 23  # Ctrl-C has to wait for one of these
    LONGEST_INSERTION = 24


cdef int sort_rows(Kernel kernel, uint64_t *keys, Py_ssize_t count,
                   Py_ssize_t width) except -1 nogil:
    cdef cnp.npy_intp[2] shape = [count, width]
    cdef Py_ssize_t k, half = width // 2
    if count > 1 and count * width > LONGEST_SORT:
        for k in range(count):
            sort_rows(kernel, keys + k * width, 1, width)
        return 0
    with gil:
        rows = cnp.PyArray_SimpleNewFromData(2, shape, cnp.NPY_UINT64, keys)
        if width > LONGEST_SORT:
            rows.partition(half)
        else:
            cnp.PyArray_Sort(rows, 1, cnp.NPY_QUICKSORT)
    spend(kernel.interrupt, &kernel.spent, 20 * count * width)
    if width > LONGEST_SORT:
        sort_rows(kernel, keys, 1, half)
        sort_rows(kernel, keys + half, 1, width - half)
    return 0


cdef int unpack(Kernel kernel, const double *values, rs_packing packing,
                uint64_t *keys) except -1 nogil:
    """Turns sorted keys into what `index_of` and `ties_previous` read. Returns 0 only if nothing
    ties."""
    cdef uint64_t index_mask = ((<uint64_t>1) << packing.index_width) - 1, key, previous
    cdef uint64_t borrows = 0
    cdef Py_ssize_t i, first = 0, past, count = packing.count
    # Written without comparisons, which the baseline instruction set cannot vectorise at 64 bits.
    for i in range(1, count):
        borrows |= ((keys[i] ^ keys[i - 1]) >> packing.index_width) - 1
    if not borrows >> 63:
        for i in range(count):
            keys[i] = (keys[i] & index_mask) << 1
        return 0
    while first < count:
        key, past = keys[first], first + 1
        if past == count or keys[past] ^ key > index_mask:
            keys[first] = (key & index_mask) << 1
        else:
            while past < count and keys[past] ^ key <= index_mask:
                past += 1
            if packing.dropped:
                sort_by_dropped_bits(kernel, values, packing, keys + first, past - first)
            previous = ~keys[first]
            for i in range(first, past):
                key = keys[i]
                keys[i] = (key & index_mask) << 1 | (key ^ previous <= index_mask)
                previous = key
        first = past
    return 1


cdef int sort_by_dropped_bits(Kernel kernel, const double *values, rs_packing packing,
                              uint64_t *keys, Py_ssize_t n) except -1 nogil:
    cdef uint64_t key, index_mask = ((<uint64_t>1) << packing.index_width) - 1
    cdef Py_ssize_t i, j
    cdef bint in_order = True
    for i in range(n):
        key = keys[i] & index_mask
        keys[i] = key | (ordinal(values[key], packing.by_size) - packing.least) << (
            64 - packing.dropped
        )
        in_order &= i == 0 or keys[i - 1] < keys[i]
        spend(kernel.interrupt, &kernel.spent, 20)
    if in_order:
        return 0
    if n > LONGEST_INSERTION:
        return sort_rows(kernel, keys, 1, n)
    for i in range(1, n):
        key, j = keys[i], i
        while j and keys[j - 1] > key:
            keys[j] = keys[j - 1]
            j -= 1
        keys[j] = key
    return 0


cdef int centre_ranks(Kernel kernel, double *values, rs_packing packing,
                      uint64_t *keys) except -1 nogil:
    """Replaces the values by their doubled midranks, less the mean of those."""
    cdef Py_ssize_t i, past = 0, n = packing.count
    cdef double rank = 0
    if not unpack(kernel, values, packing, keys) and n < TILE:
        for i in range(n):
            values[index_of(keys[i])] = 2 * i + 1 - n
        return 0
    for i in range(n):
        if i == past:
            past += 1
            while past < n and ties_previous(keys[past]):
                past += 1
            rank = i + past - n
        if i % TILE == TILE - 1:
            spend(kernel.interrupt, &kernel.spent, 20 * TILE)
        values[index_of(keys[i])] = rank
    return 0
