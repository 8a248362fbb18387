# Takes a cycle out of series: each value is reduced by the median of those one, two and three
# periods earlier, or of as many of them as there are.

cimport cython
cimport numpy as cnp
from libc.math cimport NAN
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

from rollstat._core.engine.arrays.arrays cimport Workspace, fill

# Uses windows.pxd: SEASONS


cdef enum:
    NEAR_ENOUGH = 50  # by duration, a row stands for a time within this fraction of the period

PERIODS = SEASONS


cdef inline double median_of(double a, double b, double c) noexcept nogil:
    if a != a:
        a, c = c, a
    if b != b:
        b, c = c, b
    if c == c:
        return max(min(a, b), min(max(a, b), c))
    return 0.5 * a + 0.5 * b if a == a and b == b else a if a == a else b


@cython.final
cdef class Seasons(Workspace):
    def __init__(self, uint64_t period, bint is_timed, Py_ssize_t room, Py_ssize_t width):
        """Keep `room` rows of `width` series. The period is in rows, or in nanoseconds."""
        self.period, self.room, self.width = period, room, width
        self.reduced = self.doubles((room + 1) * width)
        self.values = self.reduced + width
        fill(self.reduced, (room + 1) * width, NAN)
        if is_timed:
            self.times = <int64_t *>self.reserve(room, sizeof(int64_t))
            memset(self.times, 0, room * sizeof(int64_t))

    cdef void clear(self) noexcept nogil:
        self.ticks = 0
        memset(self.cursors, 0, sizeof(self.cursors))

    cdef bint advance(self, int64_t time) noexcept nogil:
        """Make room for a new row. Returns whether one that is still needed makes way for it."""
        cdef int64_t tick = self.ticks
        cdef int k
        cdef bint is_lost = False
        self.ticks += 1
        if self.times:
            is_lost = tick >= self.room and self.age(tick, time) // SEASONS < self.period
            self.times[tick % self.room] = time
        for k in range(SEASONS):
            if self.times:
                self.sources[k] = self.nearest(self.cursors + k, time, (k + 1) * self.period)
            else:
                self.sources[k] = tick - (k + 1) * <int64_t>self.period
        return is_lost

    cdef uint64_t age(self, int64_t tick, int64_t time) noexcept nogil:
        return <uint64_t>time - <uint64_t>self.times[tick % self.room]

    cdef int64_t nearest(self, int64_t *cursor, int64_t time, uint64_t age) noexcept nogil:
        """The row of about that age, or -1. The cursor follows the last that is at least so old."""
        cdef int64_t tick, found = -1, at = max(cursor[0], self.ticks - self.room)
        cdef uint64_t distance, miss = self.period // NEAR_ENOUGH + 1
        while at + 1 < self.ticks and self.age(at + 1, time) >= age:
            at += 1
        cursor[0] = at
        for tick in range(at, min(at + 2, self.ticks - 1)):
            distance = self.age(tick, time)
            distance = distance - age if distance > age else age - distance
            if distance < miss:
                found, miss = tick, distance
        return found

    cdef const double *reduce(self, const double *row) noexcept nogil:
        """Takes the latest row, or a revision of it."""
        cdef double *earlier[SEASONS]
        cdef double[SEASONS] values
        cdef Py_ssize_t s, k
        for k in range(SEASONS):
            earlier[k] = NULL
            if self.sources[k] >= 0:
                earlier[k] = self.values + self.sources[k] % self.room * self.width
        memcpy(self.values + (self.ticks - 1) % self.room * self.width, row,
               self.width * sizeof(double))
        for s in range(self.width):
            for k in range(SEASONS):
                values[k] = earlier[k][s] if earlier[k] else NAN
            self.reduced[s] = row[s] - median_of(values[0], values[1], values[2])
        return self.reduced

    def save(self):
        """The rows that it keeps, oldest first, and their times if it has any."""
        slots = np.arange(max(0, self.ticks - self.room), self.ticks) % self.room
        cdef cnp.ndarray rows = np.empty((self.room, self.width))
        cdef cnp.ndarray times = np.empty(self.room, np.int64)
        memcpy(cnp.PyArray_DATA(rows), self.values, rows.nbytes)
        if self.times:
            memcpy(cnp.PyArray_DATA(times), self.times, times.nbytes)
        return rows[slots], times[slots] if self.times else None

    def load(self, rows, times):
        """Starts again with those rows, and returns them reduced."""
        cdef cnp.ndarray found = np.array(rows, np.float64, order="C")
        cdef cnp.ndarray clock = np.ascontiguousarray(times if self.times else (), np.int64)
        cdef double *row = <double *>cnp.PyArray_DATA(found)
        cdef const int64_t *time = <const int64_t *>cnp.PyArray_DATA(clock)
        cdef Py_ssize_t i, count = len(found)
        if found.size != count * self.width or self.times and clock.size != count:
            raise ValueError("there must be a value for each series, and a time for each row")
        with nogil:
            self.clear()
            for i in range(count):
                self.advance(time[i] if self.times else 0)
                memcpy(row, self.reduce(row), self.width * sizeof(double))
                row += self.width
        return found
