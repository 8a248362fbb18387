# This family's formulas with one lane, as Cython sees them. The header documents each name.
from libc.math cimport sqrt


cdef extern from "rollstat/simd/scalar.h":
    pass

cdef extern from "rollstat/simd/tails/one_tailed.h" nogil:
    double rs_evaluate(int function, int side, double x, double n)
    double rs_evaluate_one_tailed(int function, double x, double size, double sizes)


# Student's t on f = 4 + 6 / k degrees of freedom has the excess kurtosis k.
cdef inline double fat_tail_scale(double kurtosis) noexcept nogil:
    """sqrt(f / (f - 2))"""
    return sqrt((2 * kurtosis + 3) / (kurtosis + 3))


cdef inline double fat_tail_size(double kurtosis, double size) noexcept nogil:
    """One more than 1 / (1 / f + 1 / df), where `size` is one more than df."""
    return 1 + 1 / (kurtosis / (4 * kurtosis + 6) + 1 / (size - 1))
