/* The vocabulary of lanes_scalar.h in about 32 digits, as far as the regressions use it. Each lane is
   the sum of two doubles (Dekker, 1971). An error is about 2^-106 of the operands, whatever cancels.

   Arithmetic on an infinity gives NaN. Comparisons and bit patterns are those of the larger parts. */
#pragma once

#include <math.h>

#undef RS_PICKS
#define RS_UNROLLING 1
#define RS_LANES RS_NATIVE_LANES

typedef struct {
    nd high, low;
} vd;
typedef nm vm;

RS_INLINE vd v_pair(nd high, nd low) { vd r = {high, low}; return r; }
RS_INLINE vd v_widen(nd a) { return v_pair(a, n_set(0.0)); }
RS_INLINE vd v_set(double a) { return v_widen(n_set(a)); }
RS_INLINE vd v_rounded(vd a) { return v_widen(a.high); }
RS_INLINE vd v_set_real(rs_real a) { return v_pair(n_set(a.high), n_set(a.low)); }

/* Data and results are doubles, and scratch is `rs_real`. */
RS_INLINE vd load_doubles(const double *p) { return v_widen(n_load(p)); }
RS_INLINE void store_doubles(double *p, vd a) { n_store(p, a.high); }
RS_INLINE vd load_reals(const rs_real *p) {
    vd r;
    n_unzip(n_load((const double *)p), n_load((const double *)p + RS_LANES), &r.high, &r.low);
    return r;
}
RS_INLINE void store_reals(rs_real *p, vd a) {
    nd first, second;
    n_zip(a.high, a.low, &first, &second);
    n_store((double *)p, first), n_store((double *)p + RS_LANES, second);
}
#define v_load(p) _Generic((p), rs_real *: load_reals, const rs_real *: load_reals, default: load_doubles)(p)
#define v_store(p, a) _Generic((p), rs_real *: store_reals, default: store_doubles)(p, a)
RS_INLINE vd v_load_first(const double *p, ptrdiff_t n) { return v_widen(n_load_first(p, n)); }
RS_INLINE void v_store_first(double *p, vd a, ptrdiff_t n) { n_store_first(p, a.high, n); }

RS_INLINE vd tidied(nd larger, nd smaller) {
    const nd rounded = n_add(larger, smaller);
    return v_pair(rounded, n_sub(smaller, n_sub(rounded, larger)));
}

/* What rounding took from a * b. */
RS_INLINE nd lost_from_product(nd a, nd b, nd rounded) {
#ifdef RS_FUSED
    return n_fma(a, b, n_xor(rounded, n_set(-0.0)));
#else
    const nd p = n_mul(a, n_set(134217729.0)), q = n_mul(b, n_set(134217729.0));
    const nd a_high = n_sub(p, n_sub(p, a)), b_high = n_sub(q, n_sub(q, b));
    const nd a_low = n_sub(a, a_high), b_low = n_sub(b, b_high);
    return n_fma(a_low, b_low, n_fma(a_low, b_high, n_fma(a_high, b_low, n_sub(n_mul(a_high, b_high), rounded))));
#endif
}

RS_INLINE vd untidy_product(vd a, vd b) {
    const nd rounded = n_mul(a.high, b.high);
    return v_pair(rounded, n_fma(a.high, b.low, n_fma(a.low, b.high, lost_from_product(a.high, b.high, rounded))));
}

RS_INLINE vd v_xor(vd a, vd b) { return v_pair(n_xor(a.high, b.high), n_xor(a.low, n_and(b.high, n_set(-0.0)))); }
RS_INLINE vd v_and(vd a, vd b) { return v_widen(n_and(a.high, b.high)); }
RS_INLINE vd v_to_exponent(vd a) { return v_widen(n_to_exponent(a.high)); }
RS_INLINE vd v_from_exponent(vd a) { return v_widen(n_from_exponent(a.high)); }
RS_INLINE vd v_abs(vd a) { return v_xor(a, v_and(a, v_set(-0.0))); }

RS_INLINE vd v_add(vd a, vd b) {
    const nd rounded = n_add(a.high, b.high), taken = n_sub(rounded, a.high);
    const nd lost = n_add(n_sub(a.high, n_sub(rounded, taken)), n_sub(b.high, taken));
    return tidied(rounded, n_add(lost, n_add(a.low, b.low)));
}
RS_INLINE vd v_sub(vd a, vd b) { return v_add(a, v_xor(b, v_set(-0.0))); }
RS_INLINE vd v_mul(vd a, vd b) { const vd product = untidy_product(a, b); return tidied(product.high, product.low); }
/* A power of two needs no full product, which gives NaN near the largest doubles. */
RS_INLINE vd v_scaled(vd a, double power) { return v_pair(n_mul(a.high, n_set(power)), n_mul(a.low, n_set(power))); }
RS_INLINE vd v_fma(vd a, vd b, vd c) { return v_add(untidy_product(a, b), c); }
RS_INLINE vd v_fnma(vd a, vd b, vd c) { return v_fma(v_xor(a, v_set(-0.0)), b, c); }
RS_INLINE vd v_div(vd a, vd b) {
    const nd rough = n_div(a.high, b.high);
    return tidied(rough, n_div(v_fnma(b, v_widen(rough), a).high, b.high));
}
RS_INLINE vd v_inverse(vd a) { return v_div(v_set(1.0), a); }
/* Nothing cancels after a root, so 16 digits will do. */
RS_INLINE vd v_sqrt(vd a) { return v_widen(n_sqrt(a.high)); }
RS_INLINE vd v_over_root(vd b, vd a) { return v_widen(n_mul(n_sqrt(a.high), n_div(b.high, a.high))); }

RS_INLINE vm v_lt(vd a, vd b) { return n_lt(a.high, b.high); }
RS_INLINE vm v_le(vd a, vd b) { return n_le(a.high, b.high); }
RS_INLINE vm v_eq(vd a, vd b) { return n_eq(a.high, b.high); }
RS_INLINE vm m_first(ptrdiff_t n) { return nm_first(n); }
RS_INLINE vm m_and(vm a, vm b) { return nm_and(a, b); }
RS_INLINE vm m_or(vm a, vm b) { return nm_or(a, b); }
RS_INLINE vm m_not(vm a) { return nm_not(a); }
RS_INLINE unsigned m_bits(vm a) { return nm_bits(a); }
RS_INLINE int m_any(vm a) { return nm_bits(a) != 0; }
RS_INLINE vd v_select(vm m, vd a, vd b) { return v_pair(n_select(m, a.high, b.high), n_select(m, a.low, b.low)); }
RS_INLINE vd v_keep(vm m, vd a) { return v_pair(n_keep(m, a.high), n_keep(m, a.low)); }
RS_INLINE vd v_min(vd a, vd b) { return v_select(v_lt(a, b), a, b); }
RS_INLINE vd v_max(vd a, vd b) { return v_select(v_lt(b, a), a, b); }

RS_INLINE vd v_sum_lanes(int backward, vd a, vd *earlier) {
    RS_UNROLL
    for (int width = 1; width < RS_LANES; width *= 2, earlier++) {
        const vd low = backward ? a : *earlier, high = backward ? *earlier : a;
        const int from = backward ? width : RS_LANES - width;
        *earlier = a;
        a = v_add(a, v_pair(n_across(low.high, high.high, from), n_across(low.low, high.low, from)));
    }
    return a;
}

RS_INLINE rs_real rs_plus_total(rs_real total, vd a) {
    vd earlier[] = {v_set(0.0), v_set(0.0), v_set(0.0)};
    a = v_add(v_sum_lanes(1, a, earlier), v_set_real(total));
    total.high = n_first(a.high), total.low = n_first(a.low);
    return total;
}

/* Each operation is long, so forcing whole formulas inline would only slow the build. */
#undef RS_INLINE
#define RS_INLINE static inline
