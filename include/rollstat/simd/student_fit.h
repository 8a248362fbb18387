/* A short cut to both tails of Student's t, where many values share their degrees of freedom.

   Near the centre, the 16th root of the tails is so smooth that one polynomial holds 13 digits. It is
   interpolated from v_student_tails, as 1 + t P(t - RS_FIT_REACH / 2): a form that is exactly 1 at 0. */
#pragma once

#include "distributions.h"

#define RS_FIT_TERMS RS_LENGTH(RS_FIT_NODES)
#define RS_FIT_FEWEST 12 /* degrees of freedom; with fewer, the poles at i sqrt(df) are too close */

/* The algorithm of Bjorck and Pereyra: divided differences, then Newton's form multiplied out. */
RS_INLINE void interpolate(const double *nodes, double *c, int n) {
    for (int j = 1; j < n; j++)
        for (int i = n - 1; i >= j; i--) c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - j]);
    for (int j = n - 2; j >= 0; j--)
        for (int i = j; i < n - 1; i++) c[i] -= nodes[j] * c[i + 1];
}

/* Turns the tails at `sizes`, which are the nodes, into the coefficients of P. */
RS_INLINE void fit_tails(const double *sizes, double *tails) {
    for (int i = 0; i < RS_FIT_TERMS; i++) tails[i] = (sqrt(sqrt(sqrt(sqrt(tails[i])))) - 1) / sizes[i];
    interpolate(RS_FIT_NODES, tails, RS_FIT_TERMS);
}

RS_INLINE vd v_fitted_tails(const double *fit, vd t) {
    vd size = v_min(v_set(RS_FIT_REACH), v_abs(t));
    vd tails = v_fma(size, v_polynomial(v_sub(size, v_set(RS_FIT_REACH / 2)), fit, RS_FIT_TERMS), V1);
    for (int k = 0; k < 4; k++) tails = v_mul(tails, tails);
    return tails;
}

RS_INLINE vm is_beyond_fit(vd t) { return v_lt(v_set(RS_FIT_REACH), v_abs(t)); }
