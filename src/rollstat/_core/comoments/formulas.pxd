# This family's formulas with one lane, as Cython sees them. The header documents each name.
from rollstat._core.engine.simd cimport rs_overlap
from rollstat._core.moments.formulas cimport rs_moments, rs_outcome


cdef extern from "rollstat/simd/overlap/overlap.h" nogil:
    double rs_overlap_variance(const rs_overlap *test, double n, double squares, double long_run,
                               rs_moments subsample)
    bint rs_overlap_mean_is_sound(const rs_overlap *test, double n, double squares,
                                  double statistic, double stderr)
    rs_outcome rs_overlap_test(const rs_overlap *test, const double *head, rs_moments body,
                               rs_moments subsample, double *suspicion)
