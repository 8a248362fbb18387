/* One lane. This file defines the vocabulary of the loops, which lanes_unrolled.h provides too: `vd`
   is a vector of RS_LANES doubles and `vm` a mask over it. Comparisons with NaN are false. */
#pragma once

#include <math.h>
#include <string.h>

#include "../table.h"

#define RS_UNROLLING 1
#define RS_LANES 1
typedef double vd;
typedef int vm;

RS_INLINE uint64_t rs_bits(double a) { uint64_t b; memcpy(&b, &a, 8); return b; }
RS_INLINE double rs_from_bits(uint64_t b) { double a; memcpy(&a, &b, 8); return a; }

RS_INLINE vd v_set(double a) { return a; }
RS_INLINE vd v_load(const double *p) { return *p; }
RS_INLINE void v_store(double *p, vd a) { *p = a; }
/* The first n lanes, 0 <= n <= RS_LANES; the others load as zero and touch no memory. */
RS_INLINE vd v_load_first(const double *p, ptrdiff_t n) { return n ? *p : 0.0; }
RS_INLINE void v_store_first(double *p, vd a, ptrdiff_t n) { if (n) *p = a; }

RS_INLINE vd v_add(vd a, vd b) { return a + b; }
RS_INLINE vd v_sub(vd a, vd b) { return a - b; }
RS_INLINE vd v_mul(vd a, vd b) { return a * b; }
RS_INLINE vd v_div(vd a, vd b) { return a / b; }
/* a * b + c and c - a * b, fused where the instruction set allows. */
RS_INLINE vd v_fma(vd a, vd b, vd c) { return a * b + c; }
RS_INLINE vd v_fnma(vd a, vd b, vd c) { return c - a * b; }
RS_INLINE vd v_sqrt(vd a) { return sqrt(a); }
/* Within two units in the last place for 1e-300 <= |a| <= 1e300. At 0 and infinity it may be NaN. */
RS_INLINE vd v_inverse(vd a) { return 1.0 / a; }
/* b / sqrt(a), within three units where a and b / a lie between 1e-300 and 1e300, and NaN unless
   0 < a < infinity. Written so that the root and the division need not wait for each other. */
RS_INLINE vd v_over_root(vd b, vd a) { return sqrt(a) * (b / a); }
/* Both give b when either is NaN. */
RS_INLINE vd v_min(vd a, vd b) { return a < b ? a : b; }
RS_INLINE vd v_max(vd a, vd b) { return a > b ? a : b; }
RS_INLINE vd v_abs(vd a) { return fabs(a); }

/* On the bit patterns. The shifts move between the lowest bits and the exponent field. */
RS_INLINE vd v_and(vd a, vd b) { return rs_from_bits(rs_bits(a) & rs_bits(b)); }
RS_INLINE vd v_xor(vd a, vd b) { return rs_from_bits(rs_bits(a) ^ rs_bits(b)); }
RS_INLINE vd v_to_exponent(vd a) { return rs_from_bits(rs_bits(a) << 52); }
RS_INLINE vd v_from_exponent(vd a) { return rs_from_bits(rs_bits(a) >> 52); }

RS_INLINE vm v_lt(vd a, vd b) { return a < b; }
RS_INLINE vm v_le(vd a, vd b) { return a <= b; }
RS_INLINE vm v_eq(vd a, vd b) { return a == b; }
RS_INLINE vm m_first(ptrdiff_t n) { return n > 0; }
RS_INLINE vm m_and(vm a, vm b) { return a & b; }
RS_INLINE vm m_or(vm a, vm b) { return a | b; }
RS_INLINE vm m_not(vm a) { return !a; }
RS_INLINE int m_any(vm a) { return a; }
RS_INLINE unsigned m_bits(vm a) { return (unsigned)a; }
RS_INLINE vd v_select(vm m, vd a, vd b) { return m ? a : b; }
RS_INLINE vd v_keep(vm m, vd a) { return m ? a : 0.0; }
/* Adds one to the 64-bit integers held in `counter` where the mask is set. */
RS_INLINE vd v_count(vd counter, vm m) { return rs_from_bits(rs_bits(counter) + (uint64_t)m); }
RS_INLINE int64_t v_counted(vd counter) { return (int64_t)rs_bits(counter); }

RS_INLINE double v_total(vd a) { return a; }

/* Running sums need successive values in an order of their own: these put a vector in that
   order, and store its first n. A `vc` carries the total from one vector to the next. */
typedef double vc;
RS_INLINE vd v_as_run(vd a) { return a; }
RS_INLINE void v_store_run(double *p, vd a, ptrdiff_t n) { v_store_first(p, a, n); }
RS_INLINE vc c_set(double a) { return a; }
RS_INLINE double c_get(vc a) { return a; }
RS_INLINE vd v_run_forward(vd a, vc *carry) { return *carry += a; }
/* These three are not for unrolled vectors. v_after moves each value up a lane, and puts `first` in the lowest. */
RS_INLINE vd v_after(double first, vd a) { return (void)a, first; }
/* For each lane of successive vectors, the sum of the RS_LANES values up to it, or from it on.
   `earlier` is three vectors that start as zero. */
RS_INLINE vd v_sum_lanes(int backward, vd a, vd *earlier) { return (void)backward, (void)earlier, a; }
/* The totals of RS_LANES vectors. As many again after them are scratch. */
RS_INLINE vd v_totals(vd *each) { return each[0]; }

/* A vector can also hold the next RS_UNROLLING values, or rows, of each of RS_SEGMENTS stretches of an
   array, `stride` apart. A `vc` then has one number for each segment. Stores go in order of segment. */
#define RS_SEGMENTS 1
RS_INLINE vd v_load_segments(const double *p, ptrdiff_t stride) { return (void)stride, *p; }
RS_INLINE void v_store_segments(double *p, ptrdiff_t stride, vd a) { (void)stride, *p = a; }
/* Stores each row across the segments instead, and the rows `pitch` apart. */
RS_INLINE void v_store_across(double *p, ptrdiff_t pitch, vd a) { (void)pitch, *p = a; }
RS_INLINE vd v_rows(void) { return 0.0; } /* each lane's row, from 0 */
RS_INLINE vd v_spread(vc a) { return a; }
RS_INLINE vc c_load(const double *p) { return *p; }
RS_INLINE vc c_first_row(vd a) { return a; }
RS_INLINE double c_total(vc a) { return a; }
RS_INLINE vc c_add(vc a, vc b) { return a + b; }
RS_INLINE vc c_fma(vc a, vc b, vc c) { return a * b + c; }
/* For each segment, the sum of `earlier` over the segments before it and `later` over those after. */
RS_INLINE vc c_around(vc earlier, vc later) { return (void)earlier, (void)later, 0.0; }
RS_INLINE unsigned m_segments(vm m) { return (unsigned)m; } /* a bit for each segment with a row set */
/* Running sums of a * b along each segment. */
RS_INLINE vd v_sum_forward(vd a, vd b, vc *carry) { return *carry += a * b; }
RS_INLINE vd v_sum_backward(vd a, vd b, vc *carry) { return *carry += a * b; }
