cimport cython

cdef enum:
    LEVEL, SPREAD, MISSING  # as in request.KINDS


cdef struct Figures:
    double before, after, difference, low, high, pvalue


@cython.final
cdef class Reporting:
    cdef int kind, side
    cdef double unit, mu0, least_size, least_share
    cdef bint is_offset  # whether mu0 went into a baseline

    cdef bint reports(self, Figures *size) noexcept nogil
