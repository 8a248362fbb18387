"""Windows by duration, as the number of rows that each one spans."""
cimport numpy as cnp
from libc.stdint cimport int64_t, uint64_t

cnp.import_array()


def lengths_of(times, bounds, uint64_t width):
    """For each row, how many up to it are less than `width` older. `times` are int64, and hold
    series end to end. Also the first row whose time falls, or -1.
    """
    times = cnp.PyArray_FROM_OTF(times, cnp.NPY_INT64, cnp.NPY_ARRAY_IN_ARRAY)
    cdef cnp.npy_intp size = len(times)
    if not (width and bounds[0] == 0 and bounds[len(bounds) - 1] == size):
        raise ValueError("the width must be positive, and the bounds must span the times")
    bounds = cnp.PyArray_FROM_OTF(bounds, cnp.NPY_INT64, cnp.NPY_ARRAY_IN_ARRAY)
    lengths = cnp.PyArray_SimpleNew(1, &size, cnp.NPY_INT64)
    cdef const int64_t *time = <const int64_t *>cnp.PyArray_DATA(times)
    cdef const int64_t *edges = <const int64_t *>cnp.PyArray_DATA(bounds)
    cdef int64_t *out = <int64_t *>cnp.PyArray_DATA(lengths)
    cdef Py_ssize_t series, series_count = len(bounds) - 1, fall = -1
    with nogil:
        for series in range(series_count):
            fall = measure(time, edges[series], edges[series + 1], width, out)
            if fall >= 0:
                break
    return lengths, fall


cdef Py_ssize_t measure(const int64_t *times, Py_ssize_t start, Py_ssize_t stop, uint64_t width,
                        int64_t *out) noexcept nogil:
    cdef Py_ssize_t i, first = start, k
    cdef int gone = 0
    cdef uint64_t now
    for i in range(start, stop):
        if i > start and times[i] < times[i - 1]:
            return i
        now = times[i]
        # Counting a few at once spares a branch that uneven times would mispredict.
        while first + 4 <= i:
            gone = 0
            for k in range(4):
                gone += now - <uint64_t>times[first + k] >= width
            first += gone
            if gone < 4:
                break
        else:
            while now - <uint64_t>times[first] >= width:
                first += 1
        out[i] = i + 1 - first
    return -1
