cimport cython

from rollstat._core.engine.arrays.arrays cimport Workspace

cdef enum:
    SHORTEST = 3  # rows at a level; fewer are a spike


@cython.final
cdef class Clipper(Workspace):
    cdef readonly Py_ssize_t capacity
    cdef double *clipped
    cdef double *level  # around each row, which spikes do not move
    cdef double *noise  # the deviation there, as the moves from row to row show it; perhaps 0
    cdef double *plain  # the values without far spikes
    cdef double *scratch
    cdef void clip(self, const double *values, Py_ssize_t n) noexcept nogil
    cdef const double *without_far_spikes(self, const double *values, Py_ssize_t n) noexcept nogil
    cdef void find_noise(self, const double *values, Py_ssize_t n) noexcept nogil
    cdef void find_medians(self, const double *values, Py_ssize_t n) noexcept nogil
    cdef void find_level(self, const double *values, Py_ssize_t n) noexcept nogil


cdef double rough_median(const double *values, Py_ssize_t n, double *scratch) noexcept nogil


cdef inline double middle_of_three(double a, double b, double c) noexcept nogil:
    return max(min(a, b), min(max(a, b), c))


cdef inline double middle_of_five(const double *x) noexcept nogil:
    return middle_of_three(x[4], max(min(x[0], x[1]), min(x[2], x[3])),
                           min(max(x[0], x[1]), max(x[2], x[3])))
