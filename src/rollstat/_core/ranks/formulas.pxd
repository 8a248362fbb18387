# This family's formulas with one lane, as Cython sees them. The header documents each name.
from rollstat._core.engine.arrays.arrays cimport Reading, take_details
from rollstat._core.engine.simd cimport RS_LOOP_DETAILS, rs_test


cdef extern from "rollstat/simd/ranks/ranks.h" nogil:
    ctypedef struct rs_tally:
        double ranked, zeros, balance, signed_sum, ties

    ctypedef struct rs_rank_outcome:
        double statistic
        double detail[RS_LOOP_DETAILS]

    rs_rank_outcome rs_signed_rank_test(const rs_test *test, int zero_method, rs_tally tally)
    rs_rank_outcome rs_spearman_test(const rs_test *test, double n, double xx, double yy, double xy)
    rs_rank_outcome rs_trend_test(const rs_test *test, double n, double total, double variance)


cdef inline void read_outcome(rs_rank_outcome outcome, double n, Reading *out) noexcept nogil:
    out.statistic, out.n = outcome.statistic, n
    take_details(out, outcome.detail, RS_LOOP_DETAILS)
