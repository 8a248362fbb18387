# This family's formulas with one lane, as Cython sees them. The header documents each name.
cdef extern from "rollstat/simd/scalar.h":
    pass

cdef extern from "rollstat/simd/tails/one_tailed.h" nogil:
    double rs_evaluate(int function, int side, double x, double n)
    double rs_evaluate_one_tailed(int function, double x, double size, double sizes)
