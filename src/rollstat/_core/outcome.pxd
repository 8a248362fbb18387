cimport cython
cimport numpy as cnp

from rollstat._core.recipe cimport Recipe


@cython.final
cdef class Outcome:
    cdef readonly Recipe plan
    cdef readonly cnp.ndarray statistic
    cdef readonly object details, workers, windows
    cdef object counts, size, pvalues
    cdef bint all_full
    cpdef cnp.ndarray n(self)
    cpdef cnp.ndarray pvalue(self)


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
