"""Clips spikes, by the level and the noise around each row. Steps keep their edges."""

cimport cython
cimport numpy as cnp
from libc.math cimport fabs
from libc.string cimport memcpy

import numpy as np

from rollstat._changes.loops cimport change_loops
from rollstat._core.engine.arrays.arrays cimport Workspace, fill

cnp.import_array()

cdef enum:
    NOISE_SPAN = 30  # moves on either side of a row
    MEDIAN_SAMPLE = 128
    FAR_SAMPLE = 32
    FEWEST_MOVES = 9  # fewer in a flat series are steps, and more are coarse noise

cdef double MOVE_OVER_DEVIATION = 1.2  # for Gaussian noise, with the largest moves capped
cdef double QUIET_MARGIN = 1.5  # a quiet span may be so by chance
# In deviations of the noise:
cdef double FURTHEST = 3  # from the level
cdef double CLEAR_SPIKE = 5  # which is replaced, as even clipped it would pull on the level
cdef double CLEAR_BURST = 8  # at which three rows together are a level of their own
cdef double FAR_SPIKE = 60
cdef double MOST_FAR_SPIKES = 0.125  # of the rows


cdef double median_in_place(double *values, Py_ssize_t n) noexcept nogil:
    """The upper one, by Wirth's selection. It reorders the values."""
    cdef Py_ssize_t low = 0, high = n - 1, middle = n // 2, i, j
    cdef double pivot
    while low < high:
        pivot, i, j = values[middle], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while pivot < values[j]:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = i if j < middle else low, j if middle < i else high
    return values[middle]


cdef double rough_median(const double *values, Py_ssize_t n, double *scratch) noexcept nogil:
    """A median of running figures, whose neighbours are so alike that a sample will do."""
    cdef Py_ssize_t i, stride = n // MEDIAN_SAMPLE + 1, count = (n + stride - 1) // stride
    for i in range(count):
        scratch[i] = values[i * stride]
    return median_in_place(scratch, count)


cdef double median_move(const double *values, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t stride,
                        double *scratch) noexcept nogil:
    cdef Py_ssize_t i, count = (stop - start - 2 + stride) // stride
    for i in range(count):
        scratch[i] = fabs(values[start + i * stride + 1] - values[start + i * stride])
    return median_in_place(scratch, count) if count else 0


@cython.final
cdef class Clipper(Workspace):
    """Takes finite values, whose differences must not overflow."""

    def __init__(self, Py_ssize_t capacity):
        self.capacity = capacity
        self.level, self.noise = self.doubles(capacity), self.doubles(capacity)
        self.clipped, self.scratch = self.doubles(capacity), self.doubles(capacity)
        self.plain = self.doubles(capacity)

    def __call__(self, values):
        """A clipped copy, of any length."""
        cdef cnp.ndarray copy = np.array(values, np.float64, order="C")
        cdef double *cells = <double *>cnp.PyArray_DATA(copy)
        cdef Py_ssize_t left = copy.size, n
        while left:
            n = left if left <= self.capacity else min(self.capacity, left // 2)
            self.clip(cells, n)
            memcpy(cells, self.clipped, n * sizeof(double))
            cells, left = cells + n, left - n
        return copy

    cdef void clip(self, const double *values, Py_ssize_t n) noexcept nogil:
        cdef double *clipped = self.clipped
        cdef double reach
        cdef Py_ssize_t i
        self.find_medians(values, n)
        values = self.without_far_spikes(values, n)
        self.find_noise(values, n)
        for i in range(n):
            clipped[i] = values[i]
            if fabs(values[i] - self.level[i]) > CLEAR_SPIKE * self.noise[i]:
                clipped[i] = self.level[i]
        self.find_level(clipped, n)
        for i in range(n):
            reach = FURTHEST * self.noise[i]
            clipped[i] = max(self.level[i] - reach, min(clipped[i], self.level[i] + reach))

    cdef const double *without_far_spikes(self, const double *values, Py_ssize_t n) noexcept nogil:
        """Several close together would pass for noise. If they are many, that is what they are."""
        cdef Py_ssize_t i, count = 0, stride = n // FAR_SAMPLE + 1
        cdef double departure, usual = median_move(values, 0, n, stride, self.scratch)
        memcpy(self.plain, values, n * sizeof(double))
        for i in range(n if usual else 0):
            departure = fabs(values[i] - self.level[i]) / FAR_SPIKE
            if departure > usual and departure > median_move(
                values, max(i - NOISE_SPAN // 2, 0), min(i + NOISE_SPAN // 2, n), 1, self.scratch
            ):
                self.plain[i], count = self.level[i], count + 1
        if count > max(MOST_FAR_SPIKES * n, 4):
            return values
        return self.plain

    cdef void find_noise(self, const double *values, Py_ssize_t n) noexcept nogil:
        """Measure the noise from the noisier side of each row, so that the start of a storm is no
        step."""
        cdef double *moves = self.scratch
        cdef double *sizes = self.clipped
        cdef int span = min(NOISE_SPAN, n - 1)
        cdef Py_ssize_t i, count = n - span, kept = 0
        cdef double usual, size
        if n < 2:
            fill(self.noise, n, 0)
            return
        for i in range(n - 1):
            moves[i] = fabs(values[i + 1] - values[i])
        change_loops().slide_move_size(moves, count, span, sizes)
        usual = rough_median(sizes, count, self.noise)
        if usual == 0:
            for i in range(n - 1):
                moves[kept] = moves[i]
                kept += moves[i] > 0
            usual = median_in_place(moves, kept) / 2 if kept >= FEWEST_MOVES else 0
        for i in range(n):
            size = max(sizes[max(i - span, 0)], sizes[min(i, count - 1)])
            size = max(size, min(usual, QUIET_MARGIN * size)) if size > 0 else usual
            self.noise[i] = size / MOVE_OVER_DEVIATION

    cdef void find_medians(self, const double *values, Py_ssize_t n) noexcept nogil:
        """Makes the level the running median of five."""
        cdef double *level = self.level
        if n < 5:
            memcpy(level, values, n * sizeof(double))
            fill(level, n, median_in_place(level, n))
            return
        change_loops().slide_median(values, n - 4, 5, level + 2)
        fill(level, 2, level[2])
        fill(level + n - 2, 2, level[n - 3])

    cdef void find_level(self, const double *values, Py_ssize_t n) noexcept nogil:
        """Makes it the running median of 11, except near the ends and in clear bursts."""
        cdef double *wide = self.scratch
        cdef double lowest, highest
        cdef Py_ssize_t i
        if n < 11:
            return
        change_loops().slide_median(values, n - 10, 11, self.level + 5)
        memcpy(wide, self.level, n * sizeof(double))
        for i in range(1, n - 1):
            lowest = min(values[i - 1], values[i], values[i + 1])
            highest = max(values[i - 1], values[i], values[i + 1])
            if max(lowest - wide[i], wide[i] - highest) > CLEAR_BURST * self.noise[i]:
                fill(self.level + i - 1, SHORTEST,
                     middle_of_three(values[i - 1], values[i], values[i + 1]))
