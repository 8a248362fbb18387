/* Welch's test, from each sample's mean and the variance of that. */
#pragma once

#include "../regression/line.h"

/* The mean is pivot + offset. */
typedef struct {
    vd n, pivot, offset, variance;
} rs_mean;

/* The difference of the means less `null_value`, with the rounding of the pivots' difference put back. */
RS_INLINE vd rs_excess_of_means(rs_mean a, rs_mean b, double null_value) {
    vd rounded = v_sub(a.pivot, b.pivot), taken = v_sub(a.pivot, rounded);
    vd lost = v_add(v_sub(a.pivot, v_add(rounded, taken)), v_sub(taken, b.pivot));
    return v_add(v_sub(rounded, v_set(null_value)), v_add(lost, v_sub(a.offset, b.offset)));
}

/* Details: the standard error, and one more than the degrees of freedom. It is sound if undefined,
   or if nothing is lost to the range. Two flat samples that differ are infinitely far apart, on one
   degree of freedom as in SciPy. */
RS_INLINE rs_verdict rs_welch(vd excess, rs_mean a, rs_mean b, int details) {
    vd squares = v_add(a.variance, b.variance), precision = v_rsqrt(squares);
    vm in_range = m_and(v_lt(v_set(1e-280), squares), v_lt(squares, v_set(1e280)));
    vm trivial = m_not(v_lt(V0, squares)), flat = v_eq(squares, V0);
    rs_verdict v = {v_mul(excess, v_select(flat, V_INF, precision)), {V0, V0, V0, V0},
                    m_or(m_not(v_present(squares)), m_and(m_or(flat, in_range), v_lt(v_abs(excess), V_INF)))};
    if (details) {
        /* Any scale will do for the degrees, and this power of two need not wait for the root. */
        vd scale = v_xor(v_and(squares, V_INF), V_INF), p = v_mul(a.variance, scale), q = v_mul(b.variance, scale);
        vd a_df = v_sub(a.n, V1), b_df = v_sub(b.n, V1), both = v_add(p, q);
        vd weighted = v_fma(v_mul(p, p), b_df, v_mul(v_mul(q, q), a_df));
        v.detail[RS_STDERR] = v_select(trivial, squares, v_mul(squares, precision));
        v.detail[RS_TAIL_SIZE] = v_select(flat, v_set(2.0), v_fma(v_mul(v_mul(both, both), v_mul(a_df, b_df)), v_inverse(weighted), V1));
    }
    return v;
}
