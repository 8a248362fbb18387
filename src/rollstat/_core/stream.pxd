from rollstat._core.base cimport Reading
from rollstat._core.live cimport Live


cdef class Stream(Live):
    cdef bint takes_one, takes_pair
    cdef int tail, detail_count

    cdef int begin(self, plan, window, min_periods) except -1
    cdef int adopt_plan(self) except -1
    cdef int parse(self, x, y, double *values) except -1
    cdef Reading read(self) except *
    cdef double detail(self, int index) except? -1
    cdef double pvalue_of(self, const Reading *reading) noexcept nogil
