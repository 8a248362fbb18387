/* Two lanes of SSE2. lanes_scalar.h describes each operation. */
#pragma once

#include <emmintrin.h>

#include "table.h"

#define RS_LANES 2
typedef __m128d vd;
typedef __m128d vm;

#define AS_INT _mm_castpd_si128
#define AS_DOUBLE _mm_castsi128_pd

RS_INLINE vd v_set(double a) { return _mm_set1_pd(a); }
RS_INLINE vd v_load(const double *p) { return _mm_loadu_pd(p); }
RS_INLINE vd v_load_int32(const int32_t *p) { return _mm_set_pd(p[1], p[0]); }
RS_INLINE void v_store(double *p, vd a) { _mm_storeu_pd(p, a); }
RS_INLINE vd v_load_first(const double *p, ptrdiff_t n) {
    return n == 2 ? v_load(p) : n ? _mm_load_sd(p) : _mm_setzero_pd();
}
RS_INLINE void v_store_first(double *p, vd a, ptrdiff_t n) {
    if (n == 2) v_store(p, a);
    else if (n) _mm_store_sd(p, a);
}

RS_INLINE vd v_add(vd a, vd b) { return _mm_add_pd(a, b); }
RS_INLINE vd v_sub(vd a, vd b) { return _mm_sub_pd(a, b); }
RS_INLINE vd v_mul(vd a, vd b) { return _mm_mul_pd(a, b); }
RS_INLINE vd v_div(vd a, vd b) { return _mm_div_pd(a, b); }
RS_INLINE vd v_fma(vd a, vd b, vd c) { return v_add(v_mul(a, b), c); }
RS_INLINE vd v_fnma(vd a, vd b, vd c) { return v_sub(c, v_mul(a, b)); }
RS_INLINE vd v_sqrt(vd a) { return _mm_sqrt_pd(a); }
RS_INLINE vd v_rsqrt(vd a) { return v_div(v_set(1.0), v_sqrt(a)); }
RS_INLINE vd v_min(vd a, vd b) { return _mm_min_pd(a, b); }
RS_INLINE vd v_max(vd a, vd b) { return _mm_max_pd(a, b); }
RS_INLINE vd v_abs(vd a) { return _mm_andnot_pd(v_set(-0.0), a); }

RS_INLINE vd v_and(vd a, vd b) { return _mm_and_pd(a, b); }
RS_INLINE vd v_xor(vd a, vd b) { return _mm_xor_pd(a, b); }
RS_INLINE vd v_to_exponent(vd a) { return AS_DOUBLE(_mm_slli_epi64(AS_INT(a), 52)); }
RS_INLINE vd v_from_exponent(vd a) { return AS_DOUBLE(_mm_srli_epi64(AS_INT(a), 52)); }

RS_INLINE vm v_lt(vd a, vd b) { return _mm_cmplt_pd(a, b); }
RS_INLINE vm v_le(vd a, vd b) { return _mm_cmple_pd(a, b); }
RS_INLINE vm v_eq(vd a, vd b) { return _mm_cmpeq_pd(a, b); }
RS_INLINE vm m_first(ptrdiff_t n) { return v_lt(_mm_set_pd(1, 0), v_set((double)n)); }
RS_INLINE vm m_and(vm a, vm b) { return _mm_and_pd(a, b); }
RS_INLINE vm m_or(vm a, vm b) { return _mm_or_pd(a, b); }
RS_INLINE vm m_not(vm a) { return _mm_xor_pd(a, AS_DOUBLE(_mm_set1_epi32(-1))); }
RS_INLINE unsigned m_bits(vm a) { return (unsigned)_mm_movemask_pd(a); }
RS_INLINE vd v_select(vm m, vd a, vd b) { return _mm_or_pd(_mm_and_pd(m, a), _mm_andnot_pd(m, b)); }
RS_INLINE vd v_keep(vm m, vd a) { return _mm_and_pd(m, a); }
RS_INLINE vd v_count(vd counter, vm m) { return AS_DOUBLE(_mm_sub_epi64(AS_INT(counter), AS_INT(m))); }
RS_INLINE int64_t v_counted(vd counter) {
    return _mm_cvtsi128_si64(_mm_add_epi64(AS_INT(counter), _mm_srli_si128(AS_INT(counter), 8)));
}

RS_INLINE vd v_scan_up(vd a) { return v_add(a, AS_DOUBLE(_mm_slli_si128(AS_INT(a), 8))); }
RS_INLINE vd v_scan_down(vd a) { return v_add(a, AS_DOUBLE(_mm_srli_si128(AS_INT(a), 8))); }
RS_INLINE vd v_spread_last(vd a) { return _mm_unpackhi_pd(a, a); }
RS_INLINE vd v_spread_first(vd a) { return _mm_unpacklo_pd(a, a); }
RS_INLINE double v_first(vd a) { return _mm_cvtsd_f64(a); }
