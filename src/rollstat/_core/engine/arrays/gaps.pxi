# Which values were missing, a bit each: enough to count every window later, on demand.

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport int64_t, uint8_t

# Uses arrays.pxd: is_brief
# Uses reading.pxi: Layout


cdef enum:
    STRETCH = 256  # windows that are checked together for a gap entering or leaving


@cython.final
@cython.no_gc
cdef class Gaps:
    def __dealloc__(self):
        PyMem_Free(self.first_byte)

    cdef uint8_t *of(self, Py_ssize_t series) noexcept nogil:
        return self.first_byte + self.layout.start(series) // 8 + series

    cdef const int64_t *lengths_of(self, Py_ssize_t series) noexcept nogil:
        if self.lengths is None:
            return NULL
        cdef const int64_t *lengths = <const int64_t *>cnp.PyArray_DATA(<cnp.ndarray>self.lengths)
        return lengths + self.layout.starts[series] if self.layout.starts else lengths

    cdef cnp.ndarray counts(self):
        """The number of non-missing values in every window."""
        cdef cnp.npy_intp size = self.layout.size
        counts = cnp.PyArray_SimpleNew(1, &size, cnp.NPY_INT64)
        cdef int64_t *out = <int64_t *>cnp.PyArray_DATA(counts)
        if is_brief(size):
            count_all(self, out)
        else:
            with nogil:
                count_all(self, out)
        return counts


cdef void count_all(Gaps gaps, int64_t *out) noexcept nogil:
    cdef Py_ssize_t series
    for series in range(gaps.layout.series_count if gaps.layout.size else 0):
        if gaps.lengths is None:
            count_values(gaps.of(series), gaps.layout.length(series), gaps.window,
                         out + gaps.layout.start(series))
        else:
            count_uneven(gaps.of(series), gaps.layout.length(series), gaps.lengths_of(series),
                         out + gaps.layout.start(series))


cdef void count_uneven(const uint8_t *bits, Py_ssize_t length, const int64_t *lengths,
                       int64_t *out) noexcept nogil:
    cdef Py_ssize_t i
    cdef int64_t total = 0
    for i in range(length):
        total += 1 - bit(bits, i)
        out[i] = total
    for i in range(length - 1, -1, -1):
        if lengths[i] <= i:
            out[i] -= out[i - lengths[i]]


cdef void count_values(const uint8_t *bits, Py_ssize_t length, Py_ssize_t window,
                       int64_t *out) noexcept nogil:
    cdef Py_ssize_t i, start = window, stop
    cdef int64_t count = 0
    for i in range(min(window, length)):
        count += 1 - bit(bits, i)
        out[i] = count
    while start < length:
        stop = min(start + STRETCH, length)
        if any_bit(bits, start, stop) or any_bit(bits, start - window, stop - window):
            for i in range(start, stop):
                count += bit(bits, i - window) - bit(bits, i)
                out[i] = count
        else:
            for i in range(start, stop):
                out[i] = count
        start = stop


cdef inline int bit(const uint8_t *bits, Py_ssize_t i) noexcept nogil:
    return bits[i >> 3] >> (i & 7) & 1


cdef inline bint any_bit(const uint8_t *bits, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Whether any bit is set in the bytes that hold those bits."""
    cdef uint8_t found = 0
    cdef Py_ssize_t i
    for i in range(start >> 3, (stop + 7) >> 3):
        found |= bits[i]
    return found


cdef Gaps no_gaps(Layout layout, Py_ssize_t window, lengths):
    cdef Gaps gaps = Gaps.__new__(Gaps)
    gaps.layout, gaps.window, gaps.lengths = layout, window, lengths
    gaps.first_byte = <uint8_t *>PyMem_Calloc(
        layout.size // 8 + layout.series_count + 1 if layout.size else 1, 1
    )
    if not gaps.first_byte:
        raise MemoryError
    return gaps
