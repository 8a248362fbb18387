/* Helpers, exp and log over lanes. Include a lanes_*.h first. */
#pragma once

#include <math.h>

#include "coefficients.h"

#define V0 v_set(0.0)
#define V1 v_set(1.0)
#define V_NAN v_set((double)NAN)
#define V_INF v_set((double)INFINITY)
#define RS_LENGTH(array) ((int)(sizeof(array) / sizeof(array)[0]))

RS_INLINE vm v_present(vd a) { return v_eq(a, a); }
RS_INLINE vd v_or_nan(vm valid, vd a) { return v_select(valid, a, V_NAN); }
RS_INLINE vd v_rsqrt(vd a) { return v_over_root(V1, a); }
RS_INLINE vd v_neg(vd a) { return v_xor(a, v_set(-0.0)); }
RS_INLINE vd v_with_sign(vd magnitude, vd a) { return v_xor(magnitude, v_and(a, v_set(-0.0))); }
RS_INLINE ptrdiff_t rs_lanes_left(ptrdiff_t n) { return n < RS_LANES ? n : RS_LANES; }

/* Horner's rule. Without a full unrolled vector to hide the latency of each step, two chains interleave. */
RS_INLINE vd v_polynomial(vd x, const double *c, int n) {
    const int chains = RS_UNROLLING < 4 ? 2 : 1;
    vd step = chains == 2 ? v_mul(x, x) : x, chain[2] = {V0, V0};
    RS_UNROLL
    for (int i = n - 1; i >= 0; i--)
        chain[i % chains] = i + chains >= n ? v_set(c[i]) : v_fma(chain[i % chains], step, v_set(c[i]));
    return chains == 2 ? v_fma(chain[1], x, chain[0]) : chain[0];
}

#define RS_LN2_HIGH 0.693147180369123816490 /* few enough bits to multiply exactly */
#define RS_LN2_LOW 1.90821492927058770002e-10
#define RS_TWO_TO_52 4503599627370496.0

/* exp(x) for x <= 0. */
RS_INLINE vd v_exp(vd x) {
    /* Arithmetic that underflows is slow, so a certain zero skips it. */
    vm alive = m_not(v_lt(x, v_set(-746.0)));
    /* Adding this rounds to an integer, and leaves the exponent of 2^(k + 64) in the low bits. */
    vd rounder = v_set(1.5 * RS_TWO_TO_52 + 1023 + 64);
    x = v_keep(alive, x);
    vd rounded = v_fma(x, v_set(1.4426950408889634), rounder);
    vd k = v_sub(rounded, rounder);
    vd r = v_fnma(k, v_set(RS_LN2_LOW), v_fnma(k, v_set(RS_LN2_HIGH), x));
    vd series = v_add(V1, v_fma(v_mul(r, r), v_polynomial(r, RS_EXP, RS_LENGTH(RS_EXP)), r));
    vd two_to_minus_64 = v_keep(alive, v_set(1.0 / 18446744073709551616.0));
    return v_mul(v_mul(series, v_to_exponent(rounded)), two_to_minus_64);
}

/* log(x) for positive, finite, normal x, given x - 1 as well in case it is known more exactly. */
RS_INLINE vd v_log_of(vd x, vd x_minus_1) {
    vd shifted = v_mul(x, v_set(1.4142135623730951));
    vd biased = v_xor(v_from_exponent(shifted), v_set(RS_TWO_TO_52));
    vd exponent = v_sub(biased, v_set(RS_TWO_TO_52 + 1023));
    vd inverse_power = v_to_exponent(v_sub(v_set(RS_TWO_TO_52 + 1023), exponent));
    vd f = v_select(v_eq(exponent, V0), x_minus_1, v_fma(x, inverse_power, v_set(-1.0)));
    vd s = v_div(f, v_add(f, v_set(2.0))), s2 = v_mul(s, s);
    vd series = v_fma(s2, v_polynomial(s2, RS_LOG, RS_LENGTH(RS_LOG)), v_set(2.0));
    return v_fma(exponent, v_set(RS_LN2_HIGH), v_fma(exponent, v_set(RS_LN2_LOW), v_mul(s, series)));
}

RS_INLINE vd v_log(vd x) { return v_log_of(x, v_sub(x, V1)); }
RS_INLINE vd v_log1p(vd x) { return v_log_of(v_add(x, V1), x); }

RS_INLINE vm v_enough(const rs_test *test, vd n, double needed) {
    return v_le(v_set(test->min_count > needed ? test->min_count : needed), n);
}
