from rollstat._streams.live cimport Live
from rollstat._core.engine.arrays.base cimport Reading


cdef class Stream(Live):
    cdef Reading read(self) except *
