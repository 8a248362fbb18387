/* The vocabulary of lanes_scalar.h on an unrolled group of RS_UNROLLING native vectors (1, 2 or 4).

   An unrolled vector interleaves independent instructions, which long formulas need to keep the processor
   busy. It also makes running sums cheap: in a run or a segment, each native lane holds RS_UNROLLING
   successive values, one in each part.

   A native_*.h provides the element-wise operations as n_* on `nd` and nm_* on `nm`, and:
     n_scan_up, n_scan_down           running sums toward the last lane and toward the first
     n_spread_last, n_first           the last lane in every lane; the first lane as a double
     n_from_below, n_from_above       each lane's neighbour, or at the end the uniform `edge`
     n_across                         a vector from lane k of two; k or its complement is a power of 2
     n_unzip, n_zip                   two vectors to their even and odd elements, and back
     n_load_segments, n_store_segments  the transposes behind v_load_segments and v_store_segments,
                                      if RS_FULL_UNROLLING, the size of its unrolled vector, is over 2 */
#pragma once

#define RS_LANES (RS_UNROLLING * RS_NATIVE_LANES)

typedef struct {
    nd part[RS_UNROLLING];
} vd;
typedef struct {
    nm part[RS_UNROLLING];
} vm;
typedef nd vc;

#define RS_PARTS RS_UNROLL for (int i = 0; i < RS_UNROLLING; i++)
#define RS_UNROLLING_OF(type, expression) { type r; RS_PARTS r.part[i] = expression; return r; }
#define A a.part[i]
#define B b.part[i]
#define M m.part[i]

RS_INLINE ptrdiff_t rs_in_part(ptrdiff_t n, int i) {
    n -= i * RS_NATIVE_LANES;
    return RS_UNROLLING == 1 ? n : n < 0 ? 0 : n > RS_NATIVE_LANES ? RS_NATIVE_LANES : n;
}
/* An empty part stays at p, since even forming a pointer past the array is undefined. */
#define RS_PLACE(p, n) (rs_in_part(n, i) ? (p) + i * RS_NATIVE_LANES : (p))

RS_INLINE vd v_set(double a) RS_UNROLLING_OF(vd, n_set(a))
RS_INLINE vd v_load(const double *p) RS_UNROLLING_OF(vd, n_load(p + i * RS_NATIVE_LANES))
RS_INLINE void v_store(double *p, vd a) { RS_PARTS n_store(p + i * RS_NATIVE_LANES, A); }
RS_INLINE vd v_load_first(const double *p, ptrdiff_t n) {
    if (n == RS_LANES) return v_load(p);
    RS_UNROLLING_OF(vd, n_load_first(RS_PLACE(p, n), rs_in_part(n, i)))
}
RS_INLINE void v_store_first(double *p, vd a, ptrdiff_t n) {
    if (n == RS_LANES) v_store(p, a);
    else RS_PARTS n_store_first(RS_PLACE(p, n), A, rs_in_part(n, i));
}

RS_INLINE vd v_add(vd a, vd b) RS_UNROLLING_OF(vd, n_add(A, B))
RS_INLINE vd v_sub(vd a, vd b) RS_UNROLLING_OF(vd, n_sub(A, B))
RS_INLINE vd v_mul(vd a, vd b) RS_UNROLLING_OF(vd, n_mul(A, B))
RS_INLINE vd v_div(vd a, vd b) RS_UNROLLING_OF(vd, n_div(A, B))
RS_INLINE vd v_fma(vd a, vd b, vd c) RS_UNROLLING_OF(vd, n_fma(A, B, c.part[i]))
RS_INLINE vd v_fnma(vd a, vd b, vd c) RS_UNROLLING_OF(vd, n_fnma(A, B, c.part[i]))
RS_INLINE vd v_sqrt(vd a) RS_UNROLLING_OF(vd, n_sqrt(A))
RS_INLINE vd v_min(vd a, vd b) RS_UNROLLING_OF(vd, n_min(A, B))
RS_INLINE vd v_max(vd a, vd b) RS_UNROLLING_OF(vd, n_max(A, B))
RS_INLINE vd v_abs(vd a) RS_UNROLLING_OF(vd, n_abs(A))
RS_INLINE vd v_and(vd a, vd b) RS_UNROLLING_OF(vd, n_and(A, B))
RS_INLINE vd v_xor(vd a, vd b) RS_UNROLLING_OF(vd, n_xor(A, B))
RS_INLINE vd v_to_exponent(vd a) RS_UNROLLING_OF(vd, n_to_exponent(A))
RS_INLINE vd v_from_exponent(vd a) RS_UNROLLING_OF(vd, n_from_exponent(A))

#ifdef RS_ESTIMATES
RS_INLINE vd v_inverse_estimate(vd a) RS_UNROLLING_OF(vd, n_inverse_estimate(A))
RS_INLINE vd v_rsqrt_estimate(vd a) RS_UNROLLING_OF(vd, n_rsqrt_estimate(A))
/* These refine a 14-bit estimate r, since the divider is slower: by four terms of 1 / (1 - e),
   e = 1 - a r, and of (1 - e)^(-1/2), e = 1 - a r^2. */
RS_INLINE vd v_inverse(vd a) {
    vd r = v_inverse_estimate(a), e = v_fnma(a, r, v_set(1.0));
    r = v_fma(r, e, r);
    return v_fma(r, v_mul(e, e), r);
}
RS_INLINE vd v_over_root(vd b, vd a) {
    vd r = v_rsqrt_estimate(a), e = v_fnma(v_mul(a, r), r, v_set(1.0)), rough = v_mul(b, r);
    vd series = v_fma(v_fma(v_set(0.3125), e, v_set(0.375)), e, v_set(0.5));
    return v_fma(v_mul(rough, e), series, rough);
}
#else
RS_INLINE vd v_inverse(vd a) { return v_div(v_set(1.0), a); }
RS_INLINE vd v_over_root(vd b, vd a) { return v_mul(v_sqrt(a), v_div(b, a)); }
#endif

RS_INLINE vm v_lt(vd a, vd b) RS_UNROLLING_OF(vm, n_lt(A, B))
RS_INLINE vm v_le(vd a, vd b) RS_UNROLLING_OF(vm, n_le(A, B))
RS_INLINE vm v_eq(vd a, vd b) RS_UNROLLING_OF(vm, n_eq(A, B))
RS_INLINE vm m_first(ptrdiff_t n) RS_UNROLLING_OF(vm, nm_first(rs_in_part(n, i)))
RS_INLINE vm m_and(vm a, vm b) RS_UNROLLING_OF(vm, nm_and(A, B))
RS_INLINE vm m_or(vm a, vm b) RS_UNROLLING_OF(vm, nm_or(A, B))
RS_INLINE vm m_not(vm a) RS_UNROLLING_OF(vm, nm_not(A))
RS_INLINE vd v_select(vm m, vd a, vd b) RS_UNROLLING_OF(vd, n_select(M, A, B))
RS_INLINE vd v_keep(vm m, vd a) RS_UNROLLING_OF(vd, n_keep(M, A))
RS_INLINE vd v_count(vd a, vm m) RS_UNROLLING_OF(vd, n_count(A, M))

RS_INLINE unsigned m_segments(vm m) { nm any = m.part[0]; RS_PARTS any = nm_or(any, M); return nm_bits(any); }
RS_INLINE int m_any(vm m) { return m_segments(m) != 0; }
RS_INLINE unsigned m_bits(vm m) { unsigned r = 0; RS_PARTS r |= nm_bits(M) << i * RS_NATIVE_LANES; return r; }
RS_INLINE int64_t v_counted(vd a) { int64_t r = 0; RS_PARTS r += n_counted(A); return r; }
RS_INLINE double c_total(vc a) { return n_first(n_scan_down(a)); }
RS_INLINE double v_total(vd a) { nd r = n_set(-0.0); RS_PARTS r = n_add(r, A); return c_total(r); }

RS_INLINE vd v_as_run(vd a) {
    vd r = a;
    for (int round = 1; round < RS_UNROLLING; round *= 2, a = r)
        for (int i = 0; i < RS_UNROLLING / 2; i++)
            n_unzip(a.part[2 * i], a.part[2 * i + 1], r.part + i, r.part + i + RS_UNROLLING / 2);
    return r;
}

RS_INLINE void v_store_run(double *p, vd a, ptrdiff_t n) {
    vd r = a;
    for (int round = 1; round < RS_UNROLLING; round *= 2, a = r)
        for (int i = 0; i < RS_UNROLLING / 2; i++)
            n_zip(A, a.part[i + RS_UNROLLING / 2], r.part + 2 * i, r.part + 2 * i + 1);
    v_store_first(p, r, n);
}

RS_INLINE vc c_set(double a) { return n_set(a); }
RS_INLINE vd v_spread(vc a) RS_UNROLLING_OF(vd, a)
RS_INLINE double c_get(vc a) { return n_first(a); }

RS_INLINE vd v_run_forward(vd a, vc *carry) {
    for (int i = 1; i < RS_UNROLLING; i++) A = n_add(A, a.part[i - 1]);
    nd through = n_add(n_scan_up(a.part[RS_UNROLLING - 1]), *carry), before = n_from_below(through, *carry);
    RS_PARTS A = i == RS_UNROLLING - 1 ? through : n_add(A, before);
    *carry = n_spread_last(through);
    return a;
}

#if RS_UNROLLED
#if RS_FULL_UNROLLING == 2
RS_INLINE void n_load_segments(const double *p, ptrdiff_t stride, nd *parts) {
    n_unzip(n_load(p), n_load(p + stride), parts, parts + 1);
}
RS_INLINE void n_store_segments(double *p, ptrdiff_t stride, const nd *parts) {
    nd first, second;
    n_zip(parts[0], parts[1], &first, &second);
    n_store(p, first), n_store(p + stride, second);
}
#endif

#define RS_SEGMENTS RS_NATIVE_LANES
RS_INLINE vd v_load_segments(const double *p, ptrdiff_t stride) { vd r; n_load_segments(p, stride, r.part); return r; }
RS_INLINE void v_store_segments(double *p, ptrdiff_t stride, vd a) { n_store_segments(p, stride, a.part); }
RS_INLINE void v_store_across(double *p, ptrdiff_t pitch, vd a) { RS_PARTS n_store(p + i * pitch, A); }
RS_INLINE vd v_rows(void) RS_UNROLLING_OF(vd, n_set(i))
RS_INLINE vc c_load(const double *p) { return n_load(p); }
RS_INLINE vc c_first_row(vd a) { return a.part[0]; }
RS_INLINE vc c_add(vc a, vc b) { return n_add(a, b); }
RS_INLINE vc c_fma(vc a, vc b, vc c) { return n_fma(a, b, c); }
RS_INLINE vc c_around(vc earlier, vc later) {
    return n_add(n_from_below(n_scan_up(earlier), n_set(0.0)), n_from_above(n_scan_down(later), n_set(0.0)));
}

RS_INLINE vd v_sum_forward(vd a, vd b, vc *carry) RS_UNROLLING_OF(vd, *carry = n_fma(A, B, *carry))
RS_INLINE vd v_sum_backward(vd a, vd b, vc *carry) {
    RS_UNROLL
    for (int i = RS_UNROLLING - 1; i >= 0; i--) A = *carry = n_fma(A, B, *carry);
    return a;
}
#else
RS_INLINE vd v_after(double first, vd a) RS_UNROLLING_OF(vd, n_from_below(A, n_set(first)))
RS_INLINE vd v_sum_lanes(int backward, vd a, vd *earlier) {
    RS_UNROLL
    for (int width = 1; width < RS_LANES; width *= 2, earlier++) {
        nd now = a.part[0], then = earlier->part[0];
        *earlier = a;
        a.part[0] = n_add(now, backward ? n_across(now, then, width) : n_across(then, now, RS_LANES - width));
    }
    return a;
}
RS_INLINE vd v_totals(vd *each) {
    RS_UNROLL
    for (int k = 0; k < RS_LANES - 1; k++) {
        nd even, odd;
        n_unzip(each[2 * k].part[0], each[2 * k + 1].part[0], &even, &odd);
        each[RS_LANES + k].part[0] = n_add(even, odd);
    }
    return each[2 * RS_LANES - 2];
}
#endif

#undef A
#undef B
#undef M
