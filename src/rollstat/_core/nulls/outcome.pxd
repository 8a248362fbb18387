cimport cython
cimport numpy as cnp

from rollstat._core.engine.compiled_plan cimport CompiledPlan


@cython.final
cdef class Outcome:
    cdef readonly CompiledPlan plan
    cdef readonly cnp.ndarray statistic
    cdef readonly object details, workers, windows
    cdef object counts, size, pvalues
    cdef bint all_full
    cpdef cnp.ndarray n(self)
    cpdef cnp.ndarray pvalue(self)
