# Windows by duration, as the number of rows that each one spans.

cimport numpy as cnp
from libc.stdint cimport int64_t, uint64_t


cdef enum:
    STRETCH = 4096  # rows that stay in the cache between passes
    WALKS = 4

# A row, and that plus the latest row known to be before its window. Each step moves one of the two.
cdef struct Walk:
    Py_ssize_t row, both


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
    cdef Py_ssize_t row, end, at = start
    while at < stop:
        end = min(at + STRETCH, stop)
        for row in range(max(at, start + 1), end):
            if times[row] < times[row - 1]:
                return row
        measure_stretch(<const uint64_t *>times, start, at, end, width, out)
        at = end
    return -1


cdef inline Walk step(Walk walk, const uint64_t *times, uint64_t width,
                      int64_t *out) noexcept nogil:
    """Has no branch, which uneven times would mispredict."""
    cdef Py_ssize_t before = walk.both - walk.row
    cdef uint64_t age = times[walk.row] - times[before + 1]
    out[walk.row] = walk.row - before
    return Walk(walk.row + (age < width), walk.both + 1)


cdef Walk walk_from(const uint64_t *times, Py_ssize_t first, Py_ssize_t row,
                    uint64_t width) noexcept nogil:
    cdef Py_ssize_t half, count = row + 1 - first
    while count > 1:
        half = count // 2
        first += half * (times[row] - times[first + half - 1] >= width)
        count -= half
    return Walk(row, row + first - 1)


cdef void measure_stretch(const uint64_t *times, Py_ssize_t origin, Py_ssize_t start,
                          Py_ssize_t stop, uint64_t width, int64_t *out) noexcept nogil:
    """Each step of a walk waits for the last, so several walks take turns."""
    cdef Walk[WALKS] walks
    cdef Py_ssize_t[WALKS] ends
    cdef Py_ssize_t k, steps
    for k in range(WALKS):
        walks[k] = walk_from(times, origin, start + (stop - start) * k // WALKS, width)
        ends[k] = start + (stop - start) * (k + 1) // WALKS
    while True:
        steps = ends[0] - walks[0].row
        for k in range(1, WALKS):
            steps = min(steps, ends[k] - walks[k].row)
        if not steps:
            break
        for _ in range(steps):
            for k in range(WALKS):
                walks[k] = step(walks[k], times, width, out)
    for k in range(WALKS):
        while walks[k].row < ends[k]:
            walks[k] = step(walks[k], times, width, out)
