/* A short cut to both tails of Student's t, where many values share their degrees of freedom.

   For |t| up to RS_FIT_REACH, the 16th root of the tails is so smooth in v = |t| / (|t| + knee) that
   one polynomial holds 13 digits. It is interpolated from v_student_tails, as 1 + v P(v - centre): a
   form that is exactly 1 at 0. */
#pragma once

#include "distributions.h"

#define RS_FIT_TERMS RS_LENGTH(RS_FIT_NODES)
#define RS_FIT_FEWEST 2 /* degrees of freedom; with one, the poles at t = i sqrt(df) are too close */

/* The algorithm of Bjorck and Pereyra: divided differences, then Newton's form multiplied out. */
RS_INLINE void interpolate(const double *nodes, double *c, int n) {
    for (int j = 1; j < n; j++)
        for (int i = n - 1; i >= j; i--) c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - j]);
    for (int j = n - 2; j >= 0; j--)
        for (int i = j; i < n - 1; i++) c[i] -= nodes[j] * c[i + 1];
}

RS_INLINE double t_at_node(int i) {
    double v = RS_FIT_NODES[i] + RS_FIT_CENTRE;
    return RS_FIT_KNEE * v / (1 - v);
}

/* Turns the tails at the nodes into the coefficients of P. */
RS_INLINE void fit_tails(double *tails) {
    for (int i = 0; i < RS_FIT_TERMS; i++)
        tails[i] = (sqrt(sqrt(sqrt(sqrt(tails[i])))) - 1) / (RS_FIT_NODES[i] + RS_FIT_CENTRE);
    interpolate(RS_FIT_NODES, tails, RS_FIT_TERMS);
}

RS_INLINE vd v_fitted_tails(const double *fit, vd t) {
    vd v = v_div(v_abs(t), v_add(v_abs(t), v_set(RS_FIT_KNEE)));
    vd tails = v_fma(v, v_polynomial(v_sub(v, v_set(RS_FIT_CENTRE)), fit, RS_FIT_TERMS), V1);
    for (int k = 0; k < 4; k++) tails = v_mul(tails, tails);
    return tails;
}

/* Where a fit for `count` values does not serve. `counts` is null if they are all that. */
RS_INLINE vm is_beyond_fit(const double *t, const double *counts, double count, ptrdiff_t i, ptrdiff_t lanes) {
    vd size = v_abs(v_load_first(t + i, lanes));
    vm beyond = v_lt(v_set(RS_FIT_REACH), size);
    if (!counts) return beyond;
    return m_or(beyond, m_and(v_present(size), m_not(v_eq(v_load_first(counts + i, lanes), v_set(count)))));
}
