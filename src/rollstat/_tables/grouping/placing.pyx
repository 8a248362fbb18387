"""Puts rows in order of series and time by counting, with no comparison sort of the table.

A *code* numbers a row's key, and `ranks[code]` is its series. A *tick* is an int64 that sorts as
the row's time does.
"""

cimport numpy as cnp
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

from rollstat._core.engine.simd cimport rs_prefetch

cnp.import_array()

cdef enum:
    AHEAD = 32  # rows whose memory is fetched before it is needed
    FEW = 24  # an insertion sort is quickest up to here
    DIGIT_BITS = 11
    BUCKETS = 1 << DIGIT_BITS
    LEVELS = 14  # each takes at least five bits off the range of ticks

cdef struct Rows:
    int64_t *ticks
    int64_t *numbers


cdef inline int64_t *wide(array) noexcept:
    return <int64_t *>cnp.PyArray_DATA(<cnp.ndarray>array)


cdef inline int32_t *narrow(array) noexcept:
    return <int32_t *>cnp.PyArray_DATA(<cnp.ndarray>array)


cdef object plain(values, int kind):
    return cnp.PyArray_FROM_OTF(values, kind, cnp.NPY_ARRAY_IN_ARRAY | cnp.NPY_ARRAY_FORCECAST)


cdef inline size_t first_slot(int64_t value, int bits) noexcept nogil:
    cdef uint64_t mixed = <uint64_t>value * 0x9E3779B97F4A7C15ULL
    return ((mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15ULL) >> (64 - bits)


def encode(values):
    """A code for each integer, in order of first appearance, and the row where each code begins."""
    values = plain(values, cnp.NPY_INT64)
    cdef Py_ssize_t row = 0, count = 0, size = len(values), room, k
    codes, seen, firsts = np.empty(size, np.int32), np.empty(0, np.int64), np.empty(0, np.int64)
    cdef const int64_t *given = wide(values)
    cdef int32_t *out = narrow(codes)
    cdef int32_t *slots
    cdef int64_t *known
    cdef int64_t *rows
    cdef int bits = 8
    cdef size_t slot, mask
    while row < size:
        bits += 2
        room, mask = <Py_ssize_t>1 << (bits - 2), (<size_t>1 << bits) - 1
        if room > INT32_MAX:
            raise MemoryError("a key has over a billion distinct values")
        table = np.full(mask + 1, -1, np.int32)
        seen, firsts = np.resize(seen, room), np.resize(firsts, room)
        slots, known, rows = narrow(table), wide(seen), wide(firsts)
        with nogil:
            for k in range(count):
                slot = first_slot(known[k], bits)
                while slots[slot] >= 0:
                    slot = (slot + 1) & mask
                slots[slot] = <int32_t>k
            while row < size and count < room:
                slot = first_slot(given[row], bits)
                while slots[slot] >= 0 and known[slots[slot]] != given[row]:
                    slot = (slot + 1) & mask
                if slots[slot] < 0:
                    slots[slot], known[count], rows[count] = <int32_t>count, given[row], row
                    count += 1
                out[row] = slots[slot]
                row += 1
    return codes, firsts[:count]


def encode_objects(values):
    """Likewise for any that can be hashed, with the distinct ones. pandas would do this as quickly,
    but compares text only as far as a NUL character."""
    cdef dict seen = {}
    cdef Py_ssize_t row = 0
    codes = np.empty(len(values), np.int32)
    for value in values:
        code = seen.get(value)
        if code is None:
            code = seen[value] = len(seen)
        narrow(codes)[row] = code
        row += 1
    return codes, list(seen)


def place(codes, ranks, ticks):
    """The rows by series, then time, then position; each series' size; and the places that repeat
    the time before them. `ticks` may be None, and so are the rows if none has to move.
    """
    codes, ranks = plain(codes, cnp.NPY_INT32), plain(ranks, cnp.NPY_INT32)
    ticks = None if ticks is None else plain(ticks, cnp.NPY_INT64)
    cdef Py_ssize_t row, size = len(codes), series_count = ranks.max(initial=-1) + 1
    if size and (codes.min() < 0 or codes.max() >= len(ranks) or ranks.min() < 0):
        raise ValueError("a category's code is outside its list of categories")
    sizes, latest_ticks = np.zeros(series_count, np.int64), np.empty(series_count, np.int64)
    cdef const int32_t *code = narrow(codes)
    cdef const int32_t *rank = narrow(ranks)
    cdef const int64_t *tick = NULL if ticks is None else wide(ticks)
    cdef int64_t *counts = wide(sizes)
    cdef int64_t *latest = wide(latest_ticks)
    cdef int32_t series, previous = 0
    cdef bint scattered = False, stalls = False
    with nogil:
        for row in range(size):
            series = rank[code[row]]
            scattered |= series < previous
            if tick:
                stalls |= counts[series] != 0 and tick[row] <= latest[series]
                latest[series] = tick[row]
            counts[series] += 1
            previous = series
    if not (scattered or stalls):
        return None, sizes, np.empty(0, np.intp)

    starts = np.cumsum(sizes) - sizes
    order, placed_ticks = np.empty(size, np.int64), np.empty(size if stalls else 0, np.int64)
    cdef Rows placed = Rows(wide(placed_ticks), wide(order))
    cdef int64_t *free = wide(starts)
    with nogil:
        for row in range(size):
            if row + AHEAD < size:
                series = rank[code[row + AHEAD]]
                rs_prefetch(placed.numbers + free[series])
                if stalls:
                    rs_prefetch(placed.ticks + free[series])
            series = rank[code[row]]
            placed.numbers[free[series]] = row
            if stalls:
                placed.ticks[free[series]] = tick[row]
            free[series] += 1
    if not stalls:
        return order, sizes, np.empty(0, np.intp)
    sort_each(placed, sizes)
    repeats = np.flatnonzero(np.equal(placed_ticks[1:], placed_ticks[:size - 1])) + 1
    return order, sizes, repeats[np.isin(repeats, starts, invert=True)]


def move(values, order, bint back):
    """`values[order]`, for values of 8 bytes; or with `back`, what `order` would take to them."""
    values, order = np.require(values, requirements="CA"), plain(order, cnp.NPY_INT64)
    cdef Py_ssize_t i, size = len(order)
    if values.itemsize != 8 or back and size != len(values):
        raise ValueError("the values must be of 8 bytes, and to go back, one for each row")
    moved = np.empty(size, values.dtype)
    cdef const int64_t *source = wide(values)
    cdef const int64_t *rows = wide(order)
    cdef int64_t *out = wide(moved)
    with nogil:
        for i in range(size):
            if i + AHEAD < size:
                rs_prefetch((<const int64_t *>out if back else source) + rows[i + AHEAD])
            if back:
                out[rows[i]] = source[i]
            else:
                out[i] = source[rows[i]]
    return moved


cdef int sort_each(Rows rows, sizes) except -1:
    scratch = np.empty((2, sizes.max()), np.int64)
    tallies = np.empty(LEVELS * BUCKETS, np.int64)
    cdef Rows spare = Rows(wide(scratch), wide(scratch) + <Py_ssize_t>scratch.shape[1])
    cdef const int64_t *counts = wide(sizes)
    cdef int64_t *ends = wide(tallies)
    cdef Py_ssize_t series, series_count = len(sizes)
    with nogil:
        for series in range(series_count):
            sort(rows, counts[series], spare, ends)
            rows = after(rows, counts[series])
    return 0


cdef inline Rows after(Rows rows, Py_ssize_t count) noexcept nogil:
    rows.ticks += count
    rows.numbers += count
    return rows


cdef inline int bit_length(uint64_t value) noexcept nogil:
    cdef int bits = 0
    while value:
        value >>= 1
        bits += 1
    return bits


cdef void sort(Rows rows, Py_ssize_t n, Rows spare, int64_t *ends) noexcept nogil:
    """Stable. Times are spread fairly evenly, so their leading bits nearly place them."""
    cdef Py_ssize_t i, j
    cdef int64_t tick, number
    if n > FEW and not distribute(rows, n, spare, ends):
        return
    for i in range(1, n):
        tick, number, j = rows.ticks[i], rows.numbers[i], i
        while j and rows.ticks[j - 1] > tick:
            rows.ticks[j], rows.numbers[j] = rows.ticks[j - 1], rows.numbers[j - 1]
            j -= 1
        rows.ticks[j], rows.numbers[j] = tick, number


cdef bint distribute(Rows rows, Py_ssize_t n, Rows spare, int64_t *ends) noexcept nogil:
    """Leaves each row within FEW of its place. False if all were in order already."""
    cdef Py_ssize_t i, bucket, start = 0, count
    cdef int64_t low = rows.ticks[0], high = low
    cdef bint falls = False
    for i in range(1, n):
        low, high = min(low, rows.ticks[i]), max(high, rows.ticks[i])
        falls |= rows.ticks[i] < rows.ticks[i - 1]
    if not falls:
        return False
    cdef uint64_t span = <uint64_t>high - <uint64_t>low
    cdef int shift = max(0, bit_length(span) - min(bit_length(n) + 1, <int>DIGIT_BITS))
    cdef Py_ssize_t buckets = <Py_ssize_t>(span >> shift) + 1
    memset(ends, 0, buckets * sizeof(int64_t))
    for i in range(n):
        ends[(<uint64_t>rows.ticks[i] - <uint64_t>low) >> shift] += 1
    for bucket in range(buckets):
        count, ends[bucket] = ends[bucket], start
        start += count
    for i in range(n):
        bucket = (<uint64_t>rows.ticks[i] - <uint64_t>low) >> shift
        spare.ticks[ends[bucket]], spare.numbers[ends[bucket]] = rows.ticks[i], rows.numbers[i]
        ends[bucket] += 1
    memcpy(rows.ticks, spare.ticks, n * sizeof(int64_t))
    memcpy(rows.numbers, spare.numbers, n * sizeof(int64_t))
    start = 0
    for bucket in range(buckets):
        if ends[bucket] - start > FEW:
            sort(after(rows, start), ends[bucket] - start, spare, ends + BUCKETS)
        start = ends[bucket]
    return True
