from rollstat._calls.streams.live cimport Live
from rollstat._core.engine.base cimport Reading


cdef class Stream(Live):
    cdef int parse(self, x, y, double *values) except -1
    cdef Reading read(self) except *
