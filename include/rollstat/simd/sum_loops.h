/* Sums of powers, and of lagged differences. */
#pragma once

#include "formulas.h"

#define RS_MAX_SUMS 6

/* The powers of the values from i on. `readable` of them exist, and `lanes` are wanted; the rest,
   and missing values, give zeros. */
RS_INLINE void load_powers(int family, int gaps, const double *x, const double *y, ptrdiff_t i,
                           ptrdiff_t readable, ptrdiff_t lanes, const rs_frame *frame, vd *powers) {
    vd d = v_as_run(v_load_first(x + i, readable));
    vd e = family == RS_PAIR ? v_as_run(v_load_first(y + i, readable)) : V0;
    vm used = m_first_of_run(lanes);
    if (gaps) used = m_and(used, rs_is_value(family, d, e));
    d = v_fma(d, v_set(frame->x_scale), v_set(-frame->x_pivot));
    e = v_fma(e, v_set(frame->y_scale), v_set(-frame->y_pivot));
    if (gaps || lanes < RS_LANES) d = v_keep(used, d), e = v_keep(used, e);

    powers[0] = d;
    powers[1] = v_mul(d, d);
    if (family == RS_SHAPE) powers[2] = v_mul(powers[1], d), powers[3] = v_mul(powers[1], powers[1]);
    if (family == RS_PAIR) powers[2] = e, powers[3] = v_mul(e, e), powers[4] = v_mul(d, e);
    if (gaps) powers[rs_power_count(family)] = v_keep(used, V1);
}

RS_INLINE void sum_family(int family, const double *x, const double *y, ptrdiff_t n,
                          const rs_frame *frame, double *sums) {
    const int count = rs_power_count(family) + 1;
    vd totals[RS_MAX_SUMS], powers[RS_MAX_SUMS];
    ptrdiff_t whole = n - n % RS_LANES;
    load_powers(family, 1, x, y, whole, n - whole, n - whole, frame, totals);
    for (ptrdiff_t i = 0; i < whole; i += RS_LANES) {
        load_powers(family, 1, x, y, i, RS_LANES, RS_LANES, frame, powers);
        for (int k = 0; k < count; k++) totals[k] = v_add(totals[k], powers[k]);
    }
    for (int k = 0; k < count; k++) sums[k] = v_total(totals[k]);
}

static inline void power_sums(int family, const double *x, const double *y, ptrdiff_t n,
                       const rs_frame *frame, double *sums) {
    if (family == RS_SHAPE) sum_family(RS_SHAPE, x, y, n, frame, sums);
    else if (family == RS_PAIR) sum_family(RS_PAIR, x, y, n, frame, sums);
    else sum_family(RS_MEAN, x, y, n, frame, sums);
}

/* out[i] = sum over j = 1 .. lags of weights[j - 1] * (x[i - j] - x[i]). */
static inline void lagged_differences(const double *x, ptrdiff_t n, const double *weights, ptrdiff_t lags,
                               double *out) {
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        ptrdiff_t lanes = rs_lanes_left(n - i);
        vd value = v_load_first(x + i, lanes), sum = V0;
        for (ptrdiff_t j = 1; j <= lags; j++)
            sum = v_fma(v_set(weights[j - 1]), v_sub(v_load_first(x + i - j, lanes), value), sum);
        v_store_first(out + i, sum, lanes);
    }
}
