"""The steps that a series would have if its noise were white: a generous start for every model.

Narrow windows are tried first, so that each holds one step at most. A search of the whole would see
little of steps that cancel each other.
"""

cimport cython
from libc.string cimport memcpy

from rollstat._changes.spikes cimport SHORTEST
from rollstat._core.engine.arrays.arrays cimport Workspace


@cython.final
cdef class Seeds(Workspace):
    def __init__(self, Py_ssize_t capacity):
        self.rows = <int *>self.reserve(capacity + 1, sizeof(int))
        self.earlier = <int *>self.reserve(capacity + 1, sizeof(int))
        self.weight_totals, self.totals = self.doubles(capacity + 1), self.doubles(capacity + 1)

    cdef void find(self, const double *values, const double *variances, Py_ssize_t n,
                   double least_gain) noexcept nogil:
        cdef int i, known, start, stop, row, width = 8
        cdef double weight
        self.weight_totals[0] = self.totals[0] = 0
        for i in range(n):
            weight = 1 / variances[i]
            self.weight_totals[i + 1] = self.weight_totals[i] + weight
            self.totals[i + 1] = self.totals[i] + weight * values[i]
        self.count = 0
        while width < 4 * n:
            known, self.count, start = self.count, 0, 0
            memcpy(self.earlier, self.rows, known * sizeof(int))
            self.earlier[known] = n
            for i in range(known + 1):
                self.split_stretch(start, self.earlier[i], width, least_gain)
                start = self.rows[self.count] = self.earlier[i]
                self.count += i < known
            width *= 2

        # Each is placed again, now that its neighbours are known.
        known, self.count, start = self.count, 0, 0
        for i in range(known):
            stop = self.rows[i + 1]
            row = self.best_split(start, stop, least_gain)
            if min(row - start, n - row) >= SHORTEST:
                start = self.rows[self.count] = row
                self.count += 1

    cdef void split_stretch(self, int start, int stop, int width, double least_gain) noexcept nogil:
        """A step near a window's edge is left to the next window, which sees both its sides."""
        cdef int first = start, last, row
        while True:
            last = min(first + width, stop)
            row = self.best_split(first, last, least_gain)
            if (row > first and (first == start or row - first >= width // 4)
                    and (last == stop or last - row >= width // 4)
                    and min(row - start, stop - row) >= SHORTEST):
                self.rows[self.count] = first = start = row
                self.count += 1
            elif last == stop:
                return
            else:
                first += width // 2

    cdef int best_split(self, int start, int stop, double least_gain) noexcept nogil:
        """The row of the best split, or `start` if none gains so much."""
        cdef const double *weights = self.weight_totals
        cdef double whole = weights[stop] - weights[start]
        cdef double mean = (self.totals[stop] - self.totals[start]) / whole
        cdef double left, excess, balance, best = least_gain / whole
        cdef int row, found = start
        for row in range(start + 1, stop):
            left = weights[row] - weights[start]
            excess = self.totals[row] - self.totals[start] - left * mean
            balance = left * (whole - left)
            if excess * excess > best * balance and balance > 0:
                best, found = excess * excess / balance, row
        return found
