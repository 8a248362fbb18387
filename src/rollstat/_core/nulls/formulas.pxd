# This family's formulas with one lane, as Cython sees them. The header documents each name.
cdef extern from "rollstat/simd/scalar.h":
    pass

cdef extern from "rollstat/simd/nulls/distributions.h" nogil:
    double rs_evaluate(int function, int side, double x, double n)
