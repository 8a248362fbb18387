cimport cython

from rollstat._core.engine.arrays.arrays cimport Workspace


@cython.final
cdef class Seeds(Workspace):
    cdef Py_ssize_t count
    cdef int *rows  # the first after each step
    cdef int *earlier  # the same, before the latest width of window
    cdef double *weight_totals
    cdef double *totals
    cdef void find(self, const double *values, const double *variances, Py_ssize_t n,
                   double least_gain) noexcept nogil
    cdef void split_stretch(self, int start, int stop, int width, double least_gain) noexcept nogil
    cdef int best_split(self, int start, int stop, double least_gain) noexcept nogil
