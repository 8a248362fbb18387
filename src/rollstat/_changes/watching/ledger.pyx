"""Saves and loads a detector's state, so that each part lists its fields once, for both."""

cimport cython
cimport numpy as cnp
from libc.math cimport isnan
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint64_t
from libc.string cimport memcpy

import numpy as np

cnp.import_array()

cdef int64_t NAN_BITS = 0x7FF8000000000000  # processors differ in the NaN that they produce


@cython.final
cdef class Ledger:
    """With words it loads from them, and refuses a number that is out of its range."""

    def __init__(self, words=None):
        self.is_loading = words is not None
        self.words = np.empty(0, np.int64) if words is None else np.require(words, np.int64, "CA")
        self.data, self.size = <int64_t *>cnp.PyArray_DATA(self.words), len(self.words)

    def finish(self):
        """The words that were saved or loaded."""
        if self.is_loading and self.place < self.size:
            raise ValueError(f"it should hold {self.place} words, not {self.size}")
        return self.words[:self.place]

    cdef int expect(self, int64_t count) except -1:
        """Call it before allocating for loaded lengths, which so many words must bear out."""
        if count <= self.size - self.place:
            return 0
        if self.is_loading:
            raise ValueError("it holds too few words for its series")
        larger = np.empty(2 * (self.place + count), np.int64)
        larger[:self.place] = self.words[:self.place]
        self.words, self.size = larger, len(larger)
        self.data = <int64_t *>cnp.PyArray_DATA(larger)
        return 0

    cdef int whole(self, int64_t *number, int64_t low, int64_t high) except -1:
        self.expect(1)
        if not self.is_loading:
            self.data[self.place] = number[0]
        elif low <= self.data[self.place] <= high:
            number[0] = self.data[self.place]
        else:
            raise ValueError(f"its word {self.place} should be from {low} to {high}")
        self.place += 1
        return 0

    cdef int64_t given(self, int64_t number, int64_t low, int64_t high) except? -1:
        """Saves the number and returns it, or returns the one that is loaded."""
        self.whole(&number, low, high)
        return number

    cdef int count(self, int *number, int64_t high) except -1:
        number[0] = <int>self.given(number[0], 0, high)
        return 0

    cdef int reals(self, double *numbers, Py_ssize_t count) except -1:
        cdef Py_ssize_t i
        self.expect(count)
        if self.is_loading:
            memcpy(numbers, self.data + self.place, count * sizeof(double))
        else:
            memcpy(self.data + self.place, numbers, count * sizeof(double))
            for i in range(count):
                if isnan(numbers[i]):
                    self.data[self.place + i] = NAN_BITS
        self.place += count
        return 0

    cdef int small(self, signed char *numbers, Py_ssize_t count) except -1:
        """Eight go in a word, with the first lowest."""
        cdef Py_ssize_t start, i
        cdef uint64_t word
        for start in range(0, count, 8):
            word = 0
            for i in range(min(8, count - start)):
                word |= <uint64_t><unsigned char>numbers[start + i] << 8 * i
            word = <uint64_t>self.given(<int64_t>word, INT64_MIN, INT64_MAX)
            for i in range(min(8, count - start)):
                numbers[start + i] = <signed char>(word >> 8 * i)
        return 0
