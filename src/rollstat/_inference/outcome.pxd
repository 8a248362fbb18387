cimport cython
cimport numpy as cnp

from rollstat._core.engine.threads.threads cimport CompiledPlan


@cython.final
cdef class Outcome:
    cdef readonly CompiledPlan plan
    cdef readonly cnp.ndarray statistic
    cdef readonly object details, workers, windows, size
    cdef readonly bint all_full, is_paired
    cdef object counts, pvalues
    cdef dict derived  # the details that have been found so far, or None
    cpdef cnp.ndarray n(self)
    cpdef cnp.ndarray pvalue(self)
