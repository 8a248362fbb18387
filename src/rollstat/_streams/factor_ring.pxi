# The factors of a stream's window, which all the series of a panel share.

cimport cython
cimport numpy as cnp
from libc.math cimport NAN
from libc.stdint cimport int64_t

import numpy as np


cdef enum:
    SERIALS = 1 << 28


@cython.final
cdef class FactorRing:
    """A tracker takes a row's place here as its y. The fraction of that changes with every row,
    so that a kernel never takes a new row for one that it knows."""

    cdef readonly cnp.ndarray rows
    cdef cnp.ndarray numbers  # of the latest row, for each series
    cdef Py_ssize_t size, count, width
    cdef int64_t serial

    def __init__(self, Py_ssize_t size, Py_ssize_t count, Py_ssize_t width):
        self.size, self.count, self.width = size, count, width
        self.rows, self.numbers = np.full((size, count), np.nan), np.zeros(width)

    cdef const double *numbered(self, const double *row, int64_t tick) noexcept nogil:
        cdef Py_ssize_t j, slot = tick % self.size
        cdef double *kept = <double *>cnp.PyArray_DATA(self.rows) + slot * self.count
        cdef double *numbers = <double *>cnp.PyArray_DATA(self.numbers)
        self.serial = (self.serial + 1) % SERIALS
        cdef double number = slot + <double>self.serial / SERIALS
        for j in range(self.count):
            kept[j] = row[j]
            number = number if row[j] == row[j] else NAN
        for j in range(self.width):
            numbers[j] = number
        return numbers

    cdef object save(self, Py_ssize_t count, int64_t ticks):
        """The latest `count` rows, oldest first."""
        return self.rows[np.arange(ticks - count, ticks) % self.size]

    cdef object load(self, cnp.ndarray rows, int64_t ticks):
        """Takes the rows that `save` gave, and returns their numbers for each series."""
        cdef const double *values = <const double *>cnp.PyArray_DATA(rows)
        cdef Py_ssize_t i, count = len(rows)
        found = [self.numbered(values + i * self.count, ticks - count + i)[0] for i in range(count)]
        return np.repeat(np.array(found, np.float64), self.width)
