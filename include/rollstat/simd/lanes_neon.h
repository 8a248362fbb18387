/* Two lanes of NEON. lanes_scalar.h describes each operation. */
#pragma once

#include <arm_neon.h>

#include "table.h"

#define RS_LANES 2
typedef float64x2_t vd;
typedef uint64x2_t vm;

#define AS_INT vreinterpretq_u64_f64
#define AS_DOUBLE vreinterpretq_f64_u64

RS_INLINE vd v_set(double a) { return vdupq_n_f64(a); }
RS_INLINE vd v_load(const double *p) { return vld1q_f64(p); }
RS_INLINE vd v_load_int32(const int32_t *p) { return vcvtq_f64_s64(vmovl_s32(vld1_s32(p))); }
RS_INLINE void v_store(double *p, vd a) { vst1q_f64(p, a); }
RS_INLINE vd v_load_first(const double *p, ptrdiff_t n) {
    return n == 2 ? v_load(p) : n ? vsetq_lane_f64(*p, v_set(0.0), 0) : v_set(0.0);
}
RS_INLINE void v_store_first(double *p, vd a, ptrdiff_t n) {
    if (n == 2) v_store(p, a);
    else if (n) *p = vgetq_lane_f64(a, 0);
}

RS_INLINE vm v_lt(vd a, vd b) { return vcltq_f64(a, b); }
RS_INLINE vm v_le(vd a, vd b) { return vcleq_f64(a, b); }
RS_INLINE vm v_eq(vd a, vd b) { return vceqq_f64(a, b); }
RS_INLINE vm m_first(ptrdiff_t n) { return v_lt(vsetq_lane_f64(1.0, v_set(0.0), 1), v_set((double)n)); }
RS_INLINE vm m_and(vm a, vm b) { return vandq_u64(a, b); }
RS_INLINE vm m_or(vm a, vm b) { return vorrq_u64(a, b); }
RS_INLINE vm m_not(vm a) { return veorq_u64(a, vdupq_n_u64(UINT64_MAX)); }
RS_INLINE unsigned m_bits(vm a) {
    return (unsigned)((vgetq_lane_u64(a, 0) & 1) | (vgetq_lane_u64(a, 1) & 2));
}
RS_INLINE vd v_select(vm m, vd a, vd b) { return vbslq_f64(m, a, b); }
RS_INLINE vd v_keep(vm m, vd a) { return AS_DOUBLE(vandq_u64(m, AS_INT(a))); }
RS_INLINE vd v_count(vd counter, vm m) { return AS_DOUBLE(vsubq_u64(AS_INT(counter), m)); }
RS_INLINE int64_t v_counted(vd counter) { return (int64_t)vaddvq_u64(AS_INT(counter)); }

RS_INLINE vd v_add(vd a, vd b) { return vaddq_f64(a, b); }
RS_INLINE vd v_sub(vd a, vd b) { return vsubq_f64(a, b); }
RS_INLINE vd v_mul(vd a, vd b) { return vmulq_f64(a, b); }
RS_INLINE vd v_div(vd a, vd b) { return vdivq_f64(a, b); }
RS_INLINE vd v_fma(vd a, vd b, vd c) { return vfmaq_f64(c, a, b); }
RS_INLINE vd v_fnma(vd a, vd b, vd c) { return vfmsq_f64(c, a, b); }
RS_INLINE vd v_sqrt(vd a) { return vsqrtq_f64(a); }
RS_INLINE vd v_rsqrt(vd a) { return v_div(v_set(1.0), v_sqrt(a)); }
/* NEON's own minimum and maximum treat NaN differently. */
RS_INLINE vd v_min(vd a, vd b) { return v_select(v_lt(a, b), a, b); }
RS_INLINE vd v_max(vd a, vd b) { return v_select(v_lt(b, a), a, b); }
RS_INLINE vd v_abs(vd a) { return vabsq_f64(a); }

RS_INLINE vd v_and(vd a, vd b) { return AS_DOUBLE(vandq_u64(AS_INT(a), AS_INT(b))); }
RS_INLINE vd v_xor(vd a, vd b) { return AS_DOUBLE(veorq_u64(AS_INT(a), AS_INT(b))); }
RS_INLINE vd v_to_exponent(vd a) { return AS_DOUBLE(vshlq_n_u64(AS_INT(a), 52)); }
RS_INLINE vd v_from_exponent(vd a) { return AS_DOUBLE(vshrq_n_u64(AS_INT(a), 52)); }

RS_INLINE vd v_scan_up(vd a) { return v_add(a, vextq_f64(v_set(0.0), a, 1)); }
RS_INLINE vd v_scan_down(vd a) { return v_add(a, vextq_f64(a, v_set(0.0), 1)); }
RS_INLINE vd v_spread_last(vd a) { return vdupq_laneq_f64(a, 1); }
RS_INLINE vd v_spread_first(vd a) { return vdupq_laneq_f64(a, 0); }
RS_INLINE double v_first(vd a) { return vgetq_lane_f64(a, 0); }
