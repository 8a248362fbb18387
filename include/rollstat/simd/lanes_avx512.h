/* Eight lanes of AVX-512. lanes_scalar.h describes each operation. */
#pragma once

#include <immintrin.h>

#include "table.h"

#define RS_LANES 8
typedef __m512d vd;
typedef __mmask8 vm;

#define AS_INT _mm512_castpd_si512
#define AS_DOUBLE _mm512_castsi512_pd

RS_INLINE vm m_first(ptrdiff_t n) { return (vm)((1u << n) - 1); }

RS_INLINE vd v_set(double a) { return _mm512_set1_pd(a); }
RS_INLINE vd v_load(const double *p) { return _mm512_loadu_pd(p); }
RS_INLINE vd v_load_int32(const int32_t *p) {
    return _mm512_cvtepi32_pd(_mm256_loadu_si256((const __m256i *)p));
}
RS_INLINE void v_store(double *p, vd a) { _mm512_storeu_pd(p, a); }
RS_INLINE vd v_load_first(const double *p, ptrdiff_t n) { return _mm512_maskz_loadu_pd(m_first(n), p); }
RS_INLINE void v_store_first(double *p, vd a, ptrdiff_t n) { _mm512_mask_storeu_pd(p, m_first(n), a); }

RS_INLINE vd v_add(vd a, vd b) { return _mm512_add_pd(a, b); }
RS_INLINE vd v_sub(vd a, vd b) { return _mm512_sub_pd(a, b); }
RS_INLINE vd v_mul(vd a, vd b) { return _mm512_mul_pd(a, b); }
RS_INLINE vd v_div(vd a, vd b) { return _mm512_div_pd(a, b); }
RS_INLINE vd v_fma(vd a, vd b, vd c) { return _mm512_fmadd_pd(a, b, c); }
RS_INLINE vd v_fnma(vd a, vd b, vd c) { return _mm512_fnmadd_pd(a, b, c); }
RS_INLINE vd v_sqrt(vd a) { return _mm512_sqrt_pd(a); }
/* A 14-bit estimate r and four terms of (1 - e)^(-1/2), e = 1 - a r^2: the divider is slower. */
RS_INLINE vd v_rsqrt(vd a) {
    vd r = _mm512_rsqrt14_pd(a);
    vd e = v_fnma(v_mul(a, r), r, v_set(1.0));
    vd series = v_fma(v_fma(v_set(0.3125), e, v_set(0.375)), e, v_set(0.5));
    return v_fma(v_mul(r, e), series, r);
}
RS_INLINE vd v_min(vd a, vd b) { return _mm512_min_pd(a, b); }
RS_INLINE vd v_max(vd a, vd b) { return _mm512_max_pd(a, b); }
RS_INLINE vd v_abs(vd a) { return _mm512_andnot_pd(v_set(-0.0), a); }

RS_INLINE vd v_and(vd a, vd b) { return _mm512_and_pd(a, b); }
RS_INLINE vd v_xor(vd a, vd b) { return _mm512_xor_pd(a, b); }
RS_INLINE vd v_to_exponent(vd a) { return AS_DOUBLE(_mm512_slli_epi64(AS_INT(a), 52)); }
RS_INLINE vd v_from_exponent(vd a) { return AS_DOUBLE(_mm512_srli_epi64(AS_INT(a), 52)); }

RS_INLINE vm v_lt(vd a, vd b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
RS_INLINE vm v_le(vd a, vd b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
RS_INLINE vm v_eq(vd a, vd b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
RS_INLINE vm m_and(vm a, vm b) { return (vm)(a & b); }
RS_INLINE vm m_or(vm a, vm b) { return (vm)(a | b); }
RS_INLINE vm m_not(vm a) { return (vm)~a; }
RS_INLINE unsigned m_bits(vm a) { return a; }
RS_INLINE vd v_select(vm m, vd a, vd b) { return _mm512_mask_blend_pd(m, b, a); }
RS_INLINE vd v_keep(vm m, vd a) { return _mm512_maskz_mov_pd(m, a); }
RS_INLINE vd v_count(vd counter, vm m) {
    return AS_DOUBLE(_mm512_mask_add_epi64(AS_INT(counter), m, AS_INT(counter), _mm512_set1_epi64(1)));
}
RS_INLINE int64_t v_counted(vd counter) { return _mm512_reduce_add_epi64(AS_INT(counter)); }

#define SHIFT_UP(a, n) AS_DOUBLE(_mm512_alignr_epi64(AS_INT(a), _mm512_setzero_si512(), 8 - (n)))
#define SHIFT_DOWN(a, n) AS_DOUBLE(_mm512_alignr_epi64(_mm512_setzero_si512(), AS_INT(a), n))

RS_INLINE vd v_scan_up(vd a) {
    a = v_add(a, SHIFT_UP(a, 1));
    a = v_add(a, SHIFT_UP(a, 2));
    return v_add(a, SHIFT_UP(a, 4));
}
RS_INLINE vd v_scan_down(vd a) {
    a = v_add(a, SHIFT_DOWN(a, 1));
    a = v_add(a, SHIFT_DOWN(a, 2));
    return v_add(a, SHIFT_DOWN(a, 4));
}
RS_INLINE vd v_spread_last(vd a) { return _mm512_permutexvar_pd(_mm512_set1_epi64(7), a); }
RS_INLINE vd v_spread_first(vd a) { return _mm512_broadcastsd_pd(_mm512_castpd512_pd128(a)); }
RS_INLINE double v_first(vd a) { return _mm_cvtsd_f64(_mm512_castpd512_pd128(a)); }
