# The sign and runs tests a tick at a time.

cimport cython
from libc.stdint cimport uint8_t
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport Reading
from rollstat._core.engine.windows.windows cimport Tracker

# Uses sign_kernels.pxi: is_above, is_below, read_runs, read_signs


@cython.final
cdef class SignTracker(Tracker):
    cdef Py_ssize_t n, above, below

    cdef void forget(self) noexcept nogil:
        self.n = self.above = self.below = 0

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        cdef double level = self.options.test.null_value
        self.n += (x == x) - (x_out == x_out)
        self.above += (x > level) - (x_out > level)
        self.below += (x < level) - (x_out < level)

    cdef void read(self, Reading *out) noexcept nogil:
        read_signs(&self.options, self.n, self.above, self.below, out)


@cython.final
cdef class RunsTracker(Tracker):
    """Keeps the categories in a ring of their own, with the gaps closed up."""

    cdef uint8_t *categories
    cdef Py_ssize_t oldest, used, n, above, changes

    cdef int prepare(self) except -1:
        self.categories = <uint8_t *>self.reserve(self.window, 1)
        return 0

    cdef void forget(self) noexcept nogil:
        memset(self.categories, 0, self.window)
        self.oldest = self.used = self.n = self.above = self.changes = 0

    cdef inline Py_ssize_t place(self, Py_ssize_t k) noexcept nogil:
        k += self.oldest
        return k if k < self.window else k - self.window

    cdef inline bint is_used(self, double x) noexcept nogil:
        return is_above(&self.options, x) | is_below(&self.options, x)

    cdef inline void drop(self, Py_ssize_t end, Py_ssize_t neighbour) noexcept nogil:
        cdef int category = self.categories[self.place(end)]
        self.used -= 1
        self.above -= category
        if self.used:
            self.changes -= category != self.categories[self.place(neighbour)]

    cdef inline void append(self, double x) noexcept nogil:
        cdef int category = is_above(&self.options, x)
        if self.is_used(x):
            if self.used:
                self.changes += category != self.categories[self.place(self.used - 1)]
            self.categories[self.place(self.used)] = <uint8_t>category
            self.used += 1
            self.above += category

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.n += (x == x) - (x_out == x_out)
        if self.is_used(x_out):
            self.drop(0, 1)
            self.oldest = self.place(1)
        self.append(x)

    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.n += (x == x) - (x_out == x_out)
        if self.is_used(x_out):
            self.drop(self.used - 1, self.used - 2)
        self.append(x)

    cdef void read(self, Reading *out) noexcept nogil:
        read_runs(&self.options, self.n, self.changes + (self.used > 0), self.above,
                  self.used - self.above, out)
