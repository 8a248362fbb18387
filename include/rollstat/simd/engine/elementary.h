/* Helpers, exp and log over lanes. Include a lanes_*.h first. */
#pragma once

#include <float.h>
#include <math.h>

#include "coefficients.h"

#define V0 v_set(0.0)
#define V1 v_set(1.0)
#define V_NAN v_set((double)NAN)
#define V_INF v_set((double)INFINITY)
#define RS_LENGTH(array) ((int)(sizeof(array) / sizeof(array)[0]))

#if !RS_PRECISE
RS_INLINE vd v_rounded(vd a) { return a; } /* to a double */
RS_INLINE vd v_scaled(vd a, double power) { return v_mul(a, v_set(power)); } /* by a power of two */
RS_INLINE vd v_set_real(rs_real a) { return v_set(a); }
RS_INLINE rs_real rs_plus_total(rs_real total, vd a) { return total + v_total(a); }
#endif

RS_INLINE vm v_present(vd a) { return v_eq(a, a); }
RS_INLINE vd v_or_nan(vm valid, vd a) { return v_select(valid, a, V_NAN); }
RS_INLINE vd v_rsqrt(vd a) { return v_over_root(V1, a); }
/* sqrt(a) by the quickest way, so perhaps with the limits of v_over_root. */
#if defined(RS_ESTIMATES)
RS_INLINE vd v_quick_sqrt(vd a) { return v_over_root(a, a); }
#else
RS_INLINE vd v_quick_sqrt(vd a) { return v_sqrt(a); }
#endif
RS_INLINE vd v_neg(vd a) { return v_xor(a, v_set(-0.0)); }
RS_INLINE vd v_with_sign(vd magnitude, vd a) { return v_xor(magnitude, v_and(a, v_set(-0.0))); }
RS_INLINE ptrdiff_t rs_lanes_left(ptrdiff_t n) { return n < RS_LANES ? n : RS_LANES; }

/* Horner's rule on the even and the odd powers apart, which halves the wait for each step. */
RS_INLINE vd v_polynomial(vd x, const double *c, int n) {
    vd square = v_mul(x, x), chain[2] = {V0, V0};
    RS_UNROLL
    for (int i = n - 1; i >= 0; i--) chain[i % 2] = i + 2 >= n ? v_set(c[i]) : v_fma(chain[i % 2], square, v_set(c[i]));
    return v_fma(chain[1], x, chain[0]);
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
    vd rounded = v_rounded(v_fma(x, v_set(1.4426950408889634), rounder));
    vd k = v_sub(rounded, rounder);
    vd r = v_fnma(k, v_set(RS_LN2_LOW), v_fnma(k, v_set(RS_LN2_HIGH), x));
    vd series = v_add(V1, v_fma(v_mul(r, r), v_polynomial(r, RS_EXP, RS_LENGTH(RS_EXP)), r));
    vd two_to_minus_64 = v_keep(alive, v_set(1.0 / 18446744073709551616.0));
    return v_mul(v_mul(series, v_to_exponent(rounded)), two_to_minus_64);
}

#define RS_SQRT_2 1.4142135623730951

/* floor(log2(x)) for positive, finite, normal x. */
RS_INLINE vd v_exponent_of(vd x) {
    return v_sub(v_xor(v_from_exponent(x), v_set(RS_TWO_TO_52)), v_set(RS_TWO_TO_52 + 1023));
}

/* atanh(s) where (1 + s) / (1 - s) is within a factor 1.5 of 1. */
RS_INLINE vd v_small_atanh(vd s) {
    const vd square = v_mul(s, s);
    return v_fma(v_mul(s, square), v_polynomial(square, RS_ATANH, RS_LENGTH(RS_ATANH)), s);
}

/* From 4 / a to 4.5 / a, for positive normal a: every bit is flipped but the sign. */
RS_INLINE vd v_rough_inverse(vd a) { return v_xor(a, v_xor(V_INF, v_set(DBL_MIN * (1 - DBL_EPSILON)))); }

/* atanh(a / b) for 0 <= a < b. It is half the logarithm of (b + a) / (b - a), less a power of two. */
RS_INLINE vd v_atanh_of_ratio(vd a, vd b) {
    const vd gap = v_sub(b, a), rough = v_mul(v_mul(v_add(b, a), v_set(1.0 / 3)), v_rough_inverse(gap));
    const vd shift = v_fma(v_and(rough, V_INF), v_set(0.5), v_set(-0.5));
    const vd rest = v_small_atanh(v_div(v_fnma(shift, gap, a), v_fma(shift, gap, b)));
    return v_fma(v_exponent_of(rough), v_set(0.5 * (RS_LN2_HIGH + RS_LN2_LOW)), rest);
}

/* log(x) for positive, finite, normal x, given x - 1 as well in case it is known more exactly. */
RS_INLINE vd v_log_of(vd x, vd x_minus_1) {
    vd exponent = v_exponent_of(v_mul(x, v_set(RS_SQRT_2)));
    vd inverse_power = v_to_exponent(v_sub(v_set(RS_TWO_TO_52 + 1023), exponent));
    vd f = v_select(v_eq(exponent, V0), x_minus_1, v_fma(x, inverse_power, v_set(-1.0)));
    vd half = v_small_atanh(v_div(f, v_add(f, v_set(2.0))));
    return v_fma(exponent, v_set(RS_LN2_HIGH), v_fma(exponent, v_set(RS_LN2_LOW), v_add(half, half)));
}

RS_INLINE vd v_log(vd x) { return v_log_of(x, v_sub(x, V1)); }

RS_INLINE vm v_enough(const rs_test *test, vd n, double needed) {
    return v_le(v_set(test->min_count > needed ? test->min_count : needed), n);
}
