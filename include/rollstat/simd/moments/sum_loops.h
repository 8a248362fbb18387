/* Sums of powers, and of lagged differences. */
#pragma once

#include "formulas.h"

RS_INLINE void add_vector(int family, int gaps, const double *x, const double *y, ptrdiff_t lanes,
                          const rs_scaling *scaling, vd *totals) {
    vd d = v_load_first(x, lanes), e = family == RS_PAIR ? v_load_first(y, lanes) : V0;
    vm used = gaps ? m_and(m_first(lanes), rs_is_value(family, d, e)) : m_first(lanes);
    d = v_keep(used, v_fma(d, v_set(scaling->x_scale), v_set(-scaling->x_pivot)));
    e = v_keep(used, v_fma(e, v_set(scaling->y_scale), v_set(-scaling->y_pivot)));
    rs_factors f = rs_factor_powers(family, d, e, v_keep(used, V1));
    RS_UNROLL
    for (int k = 0; k < rs_power_count(family) + gaps; k++) totals[k] = v_fma(f.left[k], f.right[k], totals[k]);
}

/* With `gaps`, missing values are left out and the rest are counted. */
RS_INLINE void add_powers(int family, int gaps, const double *x, const double *y, ptrdiff_t n,
                          const rs_scaling *scaling, vd *totals) {
    ptrdiff_t i = 0;
    for (; i + RS_LANES <= n; i += RS_LANES) add_vector(family, gaps, x + i, y + i, RS_LANES, scaling, totals);
    if (i < n) add_vector(family, gaps, x + i, y + i, n - i, scaling, totals);
}

RS_INLINE void sum_family(int family, const double *x, const double *y, ptrdiff_t n,
                          const rs_scaling *scaling, double *sums) {
    vd totals[RS_MAX_SUMS] = {V0, V0, V0, V0, V0, V0};
    add_powers(family, 1, x, y, n, scaling, totals);
    for (int k = 0; k <= rs_power_count(family); k++) sums[k] = v_total(totals[k]);
}

static inline void power_sums(int family, const double *x, const double *y, ptrdiff_t n,
                              const rs_scaling *scaling, double *sums) {
    if (family == RS_SHAPE) sum_family(RS_SHAPE, x, y, n, scaling, sums);
    else if (family == RS_PAIR) sum_family(RS_PAIR, x, y, n, scaling, sums);
    else sum_family(RS_MEAN, x, y, n, scaling, sums);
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
