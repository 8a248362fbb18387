# This family's formulas with one lane, as Cython sees them. The header documents each name.
from rollstat._core.engine.simd cimport rs_test


cdef extern from "rollstat/simd/counts/sign_formulas.h" nogil:
    double rs_signed_sum_z(const rs_test *test, double signed_sum, double squares)
    double rs_runs_z(const rs_test *test, double runs, double above, double below)
