from libc.math cimport expm1, sqrt

from rollstat._core.engine.simd cimport RS_STUDENT_TAIL
from rollstat._core.tails.formulas cimport rs_evaluate


cdef inline double student_pvalue(double t, double degrees) noexcept nogil:
    return rs_evaluate(RS_STUDENT_TAIL, 0, t, degrees + 1)


cdef inline double student_limit(double z, double degrees) noexcept nogil:
    """The t that is about as rare as a normal deviate z, from Wallace's (1959) upper bound."""
    return sqrt(degrees * expm1(z * z / (degrees - 0.5)))
