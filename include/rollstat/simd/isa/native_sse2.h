/* Two lanes of SSE2. lanes_unrolled.h says what a native header provides. */
#pragma once

#include <emmintrin.h>

#include "../table.h"

#define RS_NATIVE_LANES 2
typedef __m128d nd;
typedef __m128d nm;

#define AS_INT _mm_castpd_si128
#define AS_DOUBLE _mm_castsi128_pd

RS_INLINE nd n_set(double a) { return _mm_set1_pd(a); }
RS_INLINE nd n_load(const double *p) { return _mm_loadu_pd(p); }
RS_INLINE void n_store(double *p, nd a) { _mm_storeu_pd(p, a); }
RS_INLINE nd n_load_first(const double *p, ptrdiff_t n) {
    return n == 2 ? n_load(p) : n ? _mm_load_sd(p) : _mm_setzero_pd();
}
RS_INLINE void n_store_first(double *p, nd a, ptrdiff_t n) {
    if (n == 2) n_store(p, a);
    else if (n) _mm_store_sd(p, a);
}

RS_INLINE nd n_add(nd a, nd b) { return _mm_add_pd(a, b); }
RS_INLINE nd n_sub(nd a, nd b) { return _mm_sub_pd(a, b); }
RS_INLINE nd n_mul(nd a, nd b) { return _mm_mul_pd(a, b); }
RS_INLINE nd n_div(nd a, nd b) { return _mm_div_pd(a, b); }
RS_INLINE nd n_fma(nd a, nd b, nd c) { return n_add(n_mul(a, b), c); }
RS_INLINE nd n_fnma(nd a, nd b, nd c) { return n_sub(c, n_mul(a, b)); }
RS_INLINE nd n_sqrt(nd a) { return _mm_sqrt_pd(a); }
RS_INLINE nd n_min(nd a, nd b) { return _mm_min_pd(a, b); }
RS_INLINE nd n_max(nd a, nd b) { return _mm_max_pd(a, b); }
RS_INLINE nd n_abs(nd a) { return _mm_andnot_pd(n_set(-0.0), a); }

RS_INLINE nd n_and(nd a, nd b) { return _mm_and_pd(a, b); }
RS_INLINE nd n_xor(nd a, nd b) { return _mm_xor_pd(a, b); }
RS_INLINE nd n_to_exponent(nd a) { return AS_DOUBLE(_mm_slli_epi64(AS_INT(a), 52)); }
RS_INLINE nd n_from_exponent(nd a) { return AS_DOUBLE(_mm_srli_epi64(AS_INT(a), 52)); }

RS_INLINE nm n_lt(nd a, nd b) { return _mm_cmplt_pd(a, b); }
RS_INLINE nm n_le(nd a, nd b) { return _mm_cmple_pd(a, b); }
RS_INLINE nm n_eq(nd a, nd b) { return _mm_cmpeq_pd(a, b); }
RS_INLINE nm nm_first(ptrdiff_t n) { return n_lt(_mm_set_pd(1, 0), n_set((double)n)); }
RS_INLINE nm nm_and(nm a, nm b) { return _mm_and_pd(a, b); }
RS_INLINE nm nm_or(nm a, nm b) { return _mm_or_pd(a, b); }
RS_INLINE nm nm_not(nm a) { return _mm_xor_pd(a, AS_DOUBLE(_mm_set1_epi32(-1))); }
RS_INLINE unsigned nm_bits(nm a) { return (unsigned)_mm_movemask_pd(a); }
RS_INLINE nd n_select(nm m, nd a, nd b) { return _mm_or_pd(_mm_and_pd(m, a), _mm_andnot_pd(m, b)); }
RS_INLINE nd n_keep(nm m, nd a) { return _mm_and_pd(m, a); }
RS_INLINE nd n_count(nd counter, nm m) { return AS_DOUBLE(_mm_sub_epi64(AS_INT(counter), AS_INT(m))); }
RS_INLINE int64_t n_counted(nd counter) {
    return _mm_cvtsi128_si64(_mm_add_epi64(AS_INT(counter), _mm_srli_si128(AS_INT(counter), 8)));
}

RS_INLINE nd n_scan_up(nd a) { return n_add(a, AS_DOUBLE(_mm_slli_si128(AS_INT(a), 8))); }
RS_INLINE nd n_scan_down(nd a) { return n_add(a, AS_DOUBLE(_mm_srli_si128(AS_INT(a), 8))); }
RS_INLINE nd n_spread_last(nd a) { return _mm_unpackhi_pd(a, a); }
RS_INLINE double n_first(nd a) { return _mm_cvtsd_f64(a); }
RS_INLINE nd n_from_below(nd a, nd edge) { return _mm_unpacklo_pd(edge, a); }
RS_INLINE nd n_from_above(nd a, nd edge) { return _mm_unpackhi_pd(a, edge); }
RS_INLINE nd n_across(nd low, nd high, int k) { return (void)k, _mm_shuffle_pd(low, high, 1); }
RS_INLINE void n_unzip(nd a, nd b, nd *even, nd *odd) { *even = _mm_unpacklo_pd(a, b), *odd = _mm_unpackhi_pd(a, b); }
RS_INLINE void n_zip(nd even, nd odd, nd *a, nd *b) { n_unzip(even, odd, a, b); }

#define RS_FULL_UNROLLING 2
