from libc.stdint cimport int64_t


cdef enum:
    PAGE_BITS = 6
    PAGE = 1 << PAGE_BITS

# The null distribution of the runs among `a` and `b` values, or of the positives among `a` signs.
cdef struct Law:
    bint runs
    int64_t a, b

cdef void fill_page(Law law, int side, int64_t page, double *pvalues) noexcept nogil
cdef double innermost_rejected(Law law, int side, double level) noexcept nogil
