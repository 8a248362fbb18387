/* Tail probabilities over lanes. No small tail is found by subtraction. */
#pragma once

#include "../engine/elementary.h"

#define RS_SQRT_HALF 0.70710678118654752440
#define RS_INVERSE_SQRT_PI 0.56418958354775628695

/* exp(z^2) erfc(z) for 0 <= z <= 40. */
RS_INLINE vd v_erfcx(vd z) {
    vd inverse = v_div(V1, v_add(z, v_set(RS_ERFCX_KNEE)));
    vd v = v_mul(z, inverse);
    vd fit = v_polynomial(v_sub(v, v_set(RS_ERFCX_CENTRE)), RS_ERFCX, RS_LENGTH(RS_ERFCX));
    return v_mul(v_mul(inverse, v_set(RS_ERFCX_KNEE)), v_fma(v, fit, V1));
}

/* erfc(|x| sqrt(factor)). The exponent comes from x itself, saving a rounding that it would magnify. */
RS_INLINE vd v_gauss_tails(vd x, double factor, double root_of_factor) {
    vd size = v_min(v_set(40.0), v_abs(x));
    vd decay = v_exp(v_mul(v_mul(size, v_set(-factor)), size));
    return v_mul(v_erfcx(v_mul(size, v_set(root_of_factor))), decay);
}

/* From both tails of a symmetric distribution to the p-value of one side. */
RS_INLINE vd v_sided(int side, vd x, vd both) {
    both = v_min(V1, both);
    if (side == 0) return both;
    vd half = v_mul(both, v_set(0.5));
    return v_select(side > 0 ? v_lt(V0, x) : v_lt(x, V0), half, v_sub(V1, half));
}

/* The sum over k < terms of x^k (a + 1/2)_k / (a + 1)_k, with a single division. */
RS_INLINE vd v_beta_series(vd a, vd x, int terms) {
    vd numerator = V1, denominator = V1;
    for (int k = terms - 2; k >= 0; k--) {
        denominator = v_mul(denominator, v_add(a, v_set(k + 1.0)));
        numerator = v_fma(v_mul(v_add(a, v_set(k + 0.5)), x), numerator, denominator);
    }
    return v_div(numerator, denominator);
}

/* Both tails of Student's t: the incomplete beta function I_x(a, 1/2), a = df/2, x = exp(-u),
   u = log(1 + t^2/df).

   With T = a - 1/4 it is proportional to the integral from u up of
   exp(-T v) v^(-1/2) (sinh(v/2) / (v/2))^(-1/2). Expanding the last factor gives incomplete gamma
   functions, which reduce to erfc plus a polynomial in u. That holds 13 digits for a >= 10 and
   u <= 1. A smaller a is raised by ten terms of the power series in x; for a larger u that
   series converges by itself. Nothing is tabulated, so df may differ from lane to lane. */
RS_INLINE vd v_student_tails(vd t, vd df) {
    enum { RAISE = 10, DEGREE = 2 * (RS_LENGTH(RS_STUDENT) - 1) };
    vd size = v_abs(t), a = v_mul(df, v_set(0.5));
    vm overflows = v_lt(v_set(1e150), size);
    vd shrunk = v_mul(size, v_select(overflows, v_set(1e-155), V1));
    vd q = v_mul(v_mul(shrunk, shrunk), v_div(V1, df));
    vd u = v_log_of(v_add(q, v_keep(m_not(overflows), V1)), v_sub(q, v_keep(overflows, V1)));
    u = v_add(u, v_keep(overflows, v_set(713.80137882815416205))); /* log(1e310) */

    vm few = v_lt(a, v_set(RAISE)), far_out = v_lt(V1, u);
    vd T = v_add(a, v_select(few, v_set(RAISE - 0.25), v_set(-0.25)));
    vd inverse_T = v_div(V1, T), norm = v_set(RS_STUDENT[DEGREE / 2]), polynomial = V0;
    RS_UNROLL
    for (int j = DEGREE - 1; j >= 0; j--) {
        vd step = v_mul(inverse_T, v_set(j + 0.5));
        polynomial = v_fma(polynomial, u, norm);
        norm = j % 2 ? v_mul(norm, step) : v_fma(norm, step, v_set(RS_STUDENT[j / 2]));
    }
    vd weight = v_div(v_set(RS_INVERSE_SQRT_PI), norm);
    vd y = v_min(v_set(1600.0), v_mul(T, u)), root = v_mul(y, v_rsqrt(v_max(y, v_set(1e-300))));
    vd extra = v_mul(v_mul(root, polynomial), v_mul(weight, inverse_T));
    vd p = v_mul(v_exp(v_neg(y)), v_add(v_erfcx(root), extra));

    if (m_any(m_or(few, far_out))) {
        vd x = v_keep(m_not(overflows), v_div(V1, v_add(q, V1)));
        vd above = V1, below = V1;
        for (int k = 0; k < RAISE; k++) {
            above = v_mul(above, v_add(a, v_set(k)));
            below = v_mul(below, v_add(a, v_set(k + 0.5)));
        }
        vd inverse_beta = v_mul(v_mul(v_sqrt(T), weight), v_select(few, v_div(above, below), V1));
        vd lead = v_mul(v_sqrt(v_select(overflows, V1, v_mul(q, x))), v_div(inverse_beta, a));
        lead = v_mul(lead, v_exp(v_neg(v_mul(a, u))));
        vd bounded = v_min(v_set(1000.0), a); /* past this, a far tail is zero anyway */
        if (m_any(few)) p = v_select(few, v_fma(lead, v_beta_series(bounded, x, RAISE), p), p);
        if (m_any(far_out)) p = v_select(far_out, v_mul(lead, v_beta_series(bounded, x, 32)), p);
    }
    return v_or_nan(v_present(t), v_keep(v_lt(size, V_INF), p));
}

/* The t with n - 2 degrees of freedom behind Fisher's z: sinh(atanh(r)) is r / sqrt(1 - r^2). */
RS_INLINE vd v_pearson_t(vd z, vd n) {
    vd angle = v_div(v_abs(z), v_sqrt(v_sub(n, v_set(3.0))));
    vd decay = v_exp(v_neg(angle)), square = v_mul(angle, angle);
    vd series = v_fma(v_fma(square, v_set(1.0 / 5040), v_set(1.0 / 120)), square, v_set(1.0 / 6));
    vd sine = v_select(v_lt(angle, v_set(0.05)), v_fma(v_mul(series, square), angle, angle),
                       v_mul(v_sub(v_div(V1, decay), decay), v_set(0.5)));
    return v_with_sign(v_mul(sine, v_sqrt(v_sub(n, v_set(2.0)))), z);
}

RS_INLINE vd v_spearman_t(vd z, vd n) {
    vd rho = v_div(z, v_sqrt(v_sub(n, V1)));
    vd unexplained = v_max(V0, v_mul(v_sub(V1, rho), v_add(V1, rho)));
    return v_mul(rho, v_sqrt(v_div(v_sub(n, v_set(2.0)), unexplained)));
}

/* Turns the statistic of n values into Student's t, and returns its degrees of freedom. */
RS_INLINE vd rs_as_student(int function, vd *x, vd n) {
    if (function == RS_PEARSON_TAIL) *x = v_pearson_t(*x, n);
    if (function == RS_SPEARMAN_TAIL) *x = v_spearman_t(*x, n);
    return v_max(v_sub(n, v_set(function == RS_STUDENT_TAIL ? 1.0 : 2.0)), V1);
}

/* One of the element-wise functions of table.h at x, for samples of n values. */
RS_INLINE vd rs_evaluate(int function, int side, vd x, vd n) {
    vd both, df;
    switch (function) {
    case RS_ERFC:
        both = v_gauss_tails(x, 1.0, 1.0);
        return v_select(v_lt(x, V0), v_sub(v_set(2.0), both), both);
    case RS_DENSITY:
        return v_mul(v_exp(v_mul(v_mul(x, v_set(-0.5)), x)), v_set(RS_INVERSE_SQRT_PI * RS_SQRT_HALF));
    case RS_NORMAL_TAIL:
        return v_sided(side, x, v_gauss_tails(x, 0.5, RS_SQRT_HALF));
    case RS_CHI2_TAIL:
        return v_exp(v_mul(x, v_set(-0.5)));
    default:
        df = rs_as_student(function, &x, n);
        return v_sided(side, x, v_student_tails(x, df));
    }
}
