cimport numpy as cnp

from rollstat._inference.outcome cimport Outcome


cdef class Fields:
    cdef readonly Outcome _outcome
    cdef readonly object _window
    cdef public tuple _details
    cdef object form
    cdef dict presented
    cdef int begin(self, Outcome outcome, form, tuple details, window) except -1
    cdef Outcome outcome(self)
    cdef object present(self, cnp.ndarray flat)
    cdef object field(self, str name, cnp.ndarray flat)
