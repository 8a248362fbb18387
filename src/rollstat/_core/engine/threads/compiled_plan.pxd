from rollstat._core.engine.arrays.base cimport Setup


cdef class CompiledPlan:
    cdef readonly Setup setup
    cdef readonly object null
    cdef readonly int side
    cdef int tail  # -1 where the null has no vector function
    cdef bint is_sized  # whether that takes another size than the count
    cdef bint needs_values, ordered, two_samples
    cdef type kernel
    cdef object series, tracker
    cdef tuple details
    cdef Py_ssize_t cost
