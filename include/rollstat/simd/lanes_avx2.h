/* Four lanes of AVX2 with FMA. lanes_scalar.h describes each operation. */
#pragma once

#include <immintrin.h>

#include "table.h"

#define RS_LANES 4
typedef __m256d vd;
typedef __m256d vm;

#define AS_INT _mm256_castpd_si256
#define AS_DOUBLE _mm256_castsi256_pd

RS_INLINE vm m_first(ptrdiff_t n) {
    return AS_DOUBLE(_mm256_cmpgt_epi64(_mm256_set1_epi64x(n), _mm256_set_epi64x(3, 2, 1, 0)));
}

RS_INLINE vd v_set(double a) { return _mm256_set1_pd(a); }
RS_INLINE vd v_load(const double *p) { return _mm256_loadu_pd(p); }
RS_INLINE vd v_load_int32(const int32_t *p) {
    return _mm256_cvtepi32_pd(_mm_loadu_si128((const __m128i *)p));
}
RS_INLINE void v_store(double *p, vd a) { _mm256_storeu_pd(p, a); }
RS_INLINE vd v_load_first(const double *p, ptrdiff_t n) {
    return n == 4 ? v_load(p) : _mm256_maskload_pd(p, AS_INT(m_first(n)));
}
RS_INLINE void v_store_first(double *p, vd a, ptrdiff_t n) {
    if (n == 4) v_store(p, a);
    else _mm256_maskstore_pd(p, AS_INT(m_first(n)), a);
}

RS_INLINE vd v_add(vd a, vd b) { return _mm256_add_pd(a, b); }
RS_INLINE vd v_sub(vd a, vd b) { return _mm256_sub_pd(a, b); }
RS_INLINE vd v_mul(vd a, vd b) { return _mm256_mul_pd(a, b); }
RS_INLINE vd v_div(vd a, vd b) { return _mm256_div_pd(a, b); }
RS_INLINE vd v_fma(vd a, vd b, vd c) { return _mm256_fmadd_pd(a, b, c); }
RS_INLINE vd v_fnma(vd a, vd b, vd c) { return _mm256_fnmadd_pd(a, b, c); }
RS_INLINE vd v_sqrt(vd a) { return _mm256_sqrt_pd(a); }
RS_INLINE vd v_rsqrt(vd a) { return v_div(v_set(1.0), v_sqrt(a)); }
RS_INLINE vd v_min(vd a, vd b) { return _mm256_min_pd(a, b); }
RS_INLINE vd v_max(vd a, vd b) { return _mm256_max_pd(a, b); }
RS_INLINE vd v_abs(vd a) { return _mm256_andnot_pd(v_set(-0.0), a); }

RS_INLINE vd v_and(vd a, vd b) { return _mm256_and_pd(a, b); }
RS_INLINE vd v_xor(vd a, vd b) { return _mm256_xor_pd(a, b); }
RS_INLINE vd v_to_exponent(vd a) { return AS_DOUBLE(_mm256_slli_epi64(AS_INT(a), 52)); }
RS_INLINE vd v_from_exponent(vd a) { return AS_DOUBLE(_mm256_srli_epi64(AS_INT(a), 52)); }

RS_INLINE vm v_lt(vd a, vd b) { return _mm256_cmp_pd(a, b, _CMP_LT_OQ); }
RS_INLINE vm v_le(vd a, vd b) { return _mm256_cmp_pd(a, b, _CMP_LE_OQ); }
RS_INLINE vm v_eq(vd a, vd b) { return _mm256_cmp_pd(a, b, _CMP_EQ_OQ); }
RS_INLINE vm m_and(vm a, vm b) { return _mm256_and_pd(a, b); }
RS_INLINE vm m_or(vm a, vm b) { return _mm256_or_pd(a, b); }
RS_INLINE vm m_not(vm a) { return _mm256_xor_pd(a, AS_DOUBLE(_mm256_set1_epi32(-1))); }
RS_INLINE unsigned m_bits(vm a) { return (unsigned)_mm256_movemask_pd(a); }
RS_INLINE vd v_select(vm m, vd a, vd b) { return _mm256_blendv_pd(b, a, m); }
RS_INLINE vd v_keep(vm m, vd a) { return _mm256_and_pd(m, a); }
RS_INLINE vd v_count(vd counter, vm m) {
    return AS_DOUBLE(_mm256_sub_epi64(AS_INT(counter), AS_INT(m)));
}
RS_INLINE int64_t v_counted(vd counter) {
    __m128i pair = _mm_add_epi64(_mm256_castsi256_si128(AS_INT(counter)),
                                 _mm256_extracti128_si256(AS_INT(counter), 1));
    return _mm_cvtsi128_si64(_mm_add_epi64(pair, _mm_srli_si128(pair, 8)));
}

RS_INLINE vd v_scan_up(vd a) {
    a = v_add(a, _mm256_blend_pd(_mm256_permute4x64_pd(a, 0x90), _mm256_setzero_pd(), 1));
    return v_add(a, _mm256_permute2f128_pd(a, a, 0x08));
}
RS_INLINE vd v_scan_down(vd a) {
    a = v_add(a, _mm256_blend_pd(_mm256_permute4x64_pd(a, 0xf9), _mm256_setzero_pd(), 8));
    return v_add(a, _mm256_permute2f128_pd(a, a, 0x81));
}
RS_INLINE vd v_spread_last(vd a) { return _mm256_permute4x64_pd(a, 0xff); }
RS_INLINE vd v_spread_first(vd a) { return _mm256_permute4x64_pd(a, 0x00); }
RS_INLINE double v_first(vd a) { return _mm_cvtsd_f64(_mm256_castpd256_pd128(a)); }
