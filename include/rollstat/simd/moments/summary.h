/* Central moments of a run of values, over lanes: build, combine, store.

   The mean is pivot + offset. Keeping the two apart preserves small differences at a high level,
   and makes every sum of a flat run exactly zero. xx, xxx, xxxx, yy and xy are sums of powers and
   products of deviations from the mean. A family uses only the fields it needs; `family` is a
   constant wherever speed matters, so the rest compile away. All zeros is the empty run. */
#pragma once

#include "../engine/elementary.h"

typedef struct {
    vd n, x_pivot, x_offset, xx, xxx, xxxx, y_pivot, y_offset, yy, xy;
} rs_moments;

#define RS_MOMENT_DETAILS 2
typedef struct {
    vd statistic, detail[RS_MOMENT_DETAILS];
} rs_outcome;

RS_INLINE vm rs_is_value(int family, vd x, vd y) {
    return family == RS_PAIR ? m_and(v_present(x), v_present(y)) : v_present(x);
}

/* One value, or the empty run if it is missing. */
RS_INLINE rs_moments rs_single(int family, vd x, vd y) {
    vm present = rs_is_value(family, x, y);
    vd none = v_set(-0.0); /* adding this zero changes nothing, so compilers drop the addition */
    rs_moments m = {v_keep(present, V1), v_keep(present, x), none, none, none, none, V0, none, none, none};
    if (family == RS_PAIR) m.y_pivot = v_keep(present, y);
    return m;
}

/* The pairwise update of Chan, Golub and LeVeque, with Pebay's terms for the higher moments.
   `filled` promises that the first run is not empty. */
RS_INLINE rs_moments rs_combine(int family, int filled, rs_moments a, rs_moments b) {
    rs_moments m = a;
    m.n = v_add(a.n, b.n);
    vd b_share = v_div(b.n, filled ? m.n : v_max(m.n, V1));
    if (!filled) {
        m.x_pivot = v_select(v_eq(a.n, V0), b.x_pivot, a.x_pivot);
        m.y_pivot = v_select(v_eq(a.n, V0), b.y_pivot, a.y_pivot);
    }
    vd dx = v_add(v_sub(b.x_pivot, m.x_pivot), v_sub(b.x_offset, a.x_offset));
    vd x_step = v_mul(dx, b_share), weighted = v_mul(dx, a.n), between = v_mul(weighted, x_step);
    m.x_offset = v_add(a.x_offset, x_step);
    m.xx = v_add(v_add(a.xx, b.xx), between);
    if (family == RS_SHAPE) {
        /* How far each run's mean lies from the joint one. */
        vd a_shift = v_neg(x_step), b_shift = v_add(dx, a_shift);
        vd a_term = v_mul(a_shift, a.xx), b_term = v_mul(b_shift, b.xx);
        vd skew = v_add(a_shift, b_shift);
        m.xxx = v_add(v_add(a.xxx, b.xxx), v_fma(v_set(3.0), v_add(a_term, b_term), v_mul(between, skew)));
        vd fourth = v_mul(between, v_fnma(a_shift, b_shift, v_mul(skew, skew)));
        fourth = v_fma(v_set(6.0), v_fma(a_shift, a_term, v_mul(b_shift, b_term)), fourth);
        fourth = v_fma(v_set(4.0), v_fma(a_shift, a.xxx, v_mul(b_shift, b.xxx)), fourth);
        m.xxxx = v_add(v_add(a.xxxx, b.xxxx), fourth);
    }
    if (family == RS_PAIR) {
        vd dy = v_add(v_sub(b.y_pivot, m.y_pivot), v_sub(b.y_offset, a.y_offset));
        vd y_step = v_mul(dy, b_share);
        m.y_offset = v_add(a.y_offset, y_step);
        m.yy = v_fma(v_mul(dy, a.n), y_step, v_add(a.yy, b.yy));
        m.xy = v_fma(weighted, y_step, v_add(a.xy, b.xy));
    }
    return m;
}

RS_INLINE rs_moments rs_merge(int family, rs_moments a, rs_moments b) { return rs_combine(family, 0, a, b); }

/* Sums of powers about a scaling's pivots are, in order: d, d^2, then d^3, d^4 (shape) or
   e, e^2, d e (pair, e being the deviation of y). The count, where needed, comes last. */
RS_INLINE int rs_power_count(int family) { return family == RS_SHAPE ? 4 : family == RS_PAIR ? 5 : 2; }

/* Each of those powers as a product, so that adding it to a sum is one fused operation. */
typedef struct {
    vd left[RS_MAX_SUMS], right[RS_MAX_SUMS];
} rs_factors;

RS_INLINE rs_factors rs_factor_powers(int family, vd d, vd e, vd count) {
    rs_factors f = {{d, d, e, e, d, V0}, {V1, d, V1, e, e, V1}};
    if (family == RS_SHAPE) f.left[2] = f.left[3] = f.right[3] = v_mul(d, d), f.right[2] = d;
    f.left[rs_power_count(family)] = count, f.right[rs_power_count(family)] = V1;
    return f;
}

RS_INLINE rs_moments rs_centre(int family, const vd *sums, vd n, vd inverse_n, const rs_scaling *scaling) {
    vd mean = v_mul(sums[0], inverse_n);
    rs_moments m = {n, v_set(scaling->x_pivot), mean, v_fnma(mean, sums[0], sums[1]),
                    V0, V0, v_set(scaling->y_pivot), V0, V0, V0};
    if (family == RS_SHAPE) {
        m.xxx = v_fnma(mean, v_fma(v_set(2.0), m.xx, sums[1]), sums[2]);
        m.xxxx = v_fnma(mean, v_fma(v_set(3.0), v_fma(mean, m.xx, m.xxx), sums[2]), sums[3]);
    }
    if (family == RS_PAIR) {
        m.y_offset = v_mul(sums[2], inverse_n);
        m.yy = v_fnma(m.y_offset, sums[2], sums[3]);
        m.xy = v_fnma(mean, sums[2], sums[4]);
    }
    return m;
}

/* In memory a summary takes only its family's fields, `pitch` apart. */
RS_INLINE int rs_field_count(int family) { return family == RS_SHAPE ? 6 : family == RS_PAIR ? 8 : 4; }

#define RS_FIELDS(family, EACH)                                                                  \
    EACH(0, n); EACH(1, x_pivot); EACH(2, x_offset); EACH(3, xx);                                \
    if (family == RS_SHAPE) { EACH(4, xxx); EACH(5, xxxx); }                                     \
    if (family == RS_PAIR) { EACH(4, y_pivot); EACH(5, y_offset); EACH(6, yy); EACH(7, xy); }
#define RS_LOAD_FIELD(place, field) m.field = v_load(p + place * pitch)
#define RS_STORE_FIELD(place, field) v_store(p + place * pitch, m.field)

RS_INLINE rs_moments rs_load_moments(int family, const double *p, ptrdiff_t pitch) {
    rs_moments m = {V0, V0, V0, V0, V0, V0, V0, V0, V0, V0};
    RS_FIELDS(family, RS_LOAD_FIELD)
    return m;
}

RS_INLINE void rs_store_moments(int family, double *p, ptrdiff_t pitch, rs_moments m) {
    RS_FIELDS(family, RS_STORE_FIELD)
}
