from rollstat._core.engine.arrays.base cimport Span
from rollstat._core.engine.windows.kernel cimport Kernel
from rollstat._core.engine.simd cimport rs_columns, rs_test


cdef class ScaledKernel(Kernel):
    cdef double *copies

    cdef int roll_test(self, const rs_test *test, Span span, Py_ssize_t start, int found,
                       const rs_columns *out) except -1 nogil
