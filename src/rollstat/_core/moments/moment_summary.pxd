from rollstat._core.engine.arrays.base cimport INFINITE, Reading
from rollstat._core.engine.windows.two_stacks cimport SummaryTracker
from rollstat._core.moments.formulas cimport rs_moments


cdef class MomentSummary(SummaryTracker):
    cdef Py_ssize_t magnitudes[INFINITE + 1]

    cdef bint read_moments(self, const rs_moments *m, Reading *out) noexcept nogil
    cdef void read_afresh(self, Reading *out) noexcept nogil
