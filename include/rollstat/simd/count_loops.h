/* Counting for the sign, runs and rank tests. Counts are exact, so these may subtract. */
#pragma once

#include "formulas.h"

/* Adds to `counts` how many values lie above the cutoff, lie below it, and are present. */
static void count_signs(const double *x, ptrdiff_t n, double cutoff, double *counts) {
    vd above = V0, below = V0, present = V0, level = v_set(cutoff);
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        vd value = n - i >= RS_LANES ? v_load(x + i) : v_or_nan(m_first(n - i), v_load_first(x + i, n - i));
        above = v_count(above, v_lt(level, value));
        below = v_count(below, v_lt(value, level));
        present = v_count(present, v_present(value));
    }
    counts[0] += (double)v_counted(above);
    counts[1] += (double)v_counted(below);
    counts[2] += (double)v_counted(present);
}

RS_INLINE vd slide_count(vd *carry, vm entering, vm leaving) {
    vd count = v_add(*carry, v_scan_up(v_sub(v_keep(entering, V1), v_keep(leaving, V1))));
    *carry = v_spread_last(count);
    return count;
}

RS_INLINE void sign_step(int gaps, const rs_roll *roll, ptrdiff_t i, ptrdiff_t lanes, vd *carry,
                         const rs_columns *out, ptrdiff_t at) {
    vd level = v_set(roll->test.null_value), entering = v_load_first(roll->x + i, lanes), leaving = V_NAN;
    if (!gaps || i >= roll->window) leaving = v_load_first(roll->x + i - roll->window, lanes);
    if (lanes < RS_LANES)
        entering = v_or_nan(m_first(lanes), entering), leaving = v_or_nan(m_first(lanes), leaving);
    vd above = slide_count(carry, v_lt(level, entering), v_lt(level, leaving));
    vd below = slide_count(carry + 1, v_lt(entering, level), v_lt(leaving, level));
    if (gaps) {
        vm enough = v_enough(&roll->test, slide_count(carry + 2, v_present(entering), v_present(leaving)), 1);
        above = v_or_nan(enough, above), below = v_or_nan(enough, below);
    }
    v_store_first(out->statistic + at, rs_signed_sum_z(&roll->test, v_sub(above, below), v_add(above, below)), lanes);
    if (out->detail[0]) {
        v_store_first(out->detail[0] + at, above, lanes);
        v_store_first(out->detail[1] + at, below, lanes);
    }
}

RS_INLINE void slide_signs(int gaps, rs_roll roll, ptrdiff_t start, ptrdiff_t stop, double *counts, rs_columns out) {
    vd carry[3] = {v_set(counts[0]), v_set(counts[1]), v_set(counts[2])};
    ptrdiff_t i = start;
    for (; i + RS_LANES <= stop; i += RS_LANES) sign_step(gaps, &roll, i, RS_LANES, carry, &out, i - start);
    if (i < stop) sign_step(gaps, &roll, i, stop - i, carry, &out, i - start);
    for (int k = 0; k < 3; k++) counts[k] = v_first(carry[k]);
}

/* The sign test of the windows ending at start .. stop - 1, carrying on from `counts`. Either
   all of them lose a value or none does; in the second case roll->gaps must be set. */
static void roll_signs(const rs_roll *roll, ptrdiff_t start, ptrdiff_t stop, double *counts,
                       const rs_columns *out) {
    if (roll->gaps) slide_signs(1, *roll, start, stop, counts, *out);
    else slide_signs(0, *roll, start, stop, counts, *out);
}

/* `tallies` has four padded rows, `stride` apart: runs, above, below, present. */
static void read_runs(const rs_test *test, const int32_t *tallies, ptrdiff_t stride, ptrdiff_t n,
                      const rs_columns *out) {
    rs_test local = *test;
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        ptrdiff_t lanes = rs_lanes_left(n - i);
        vm enough = v_enough(&local, v_load_int32(tallies + 3 * stride + i), 1);
        vd count[3];
        for (int k = 0; k < 3; k++) count[k] = v_or_nan(enough, v_load_int32(tallies + k * stride + i));
        v_store_first(out->statistic + i, rs_runs_z(&local, count[0], count[1], count[2]), lanes);
        if (out->detail[0])
            for (int k = 0; k < 3; k++) v_store_first(out->detail[k] + i, count[k], lanes);
    }
}

/* How many of x, padded with NaN to whole vectors, are below `value`, equal it, and equal `other`. */
static void count_around(const double *x, ptrdiff_t n, double value, double other, int64_t *counts) {
    vd below = V0, equal = V0, others = V0, level = v_set(value);
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        vd held = v_load(x + i);
        below = v_count(below, v_lt(held, level));
        equal = v_count(equal, v_eq(held, level));
        others = v_count(others, v_eq(held, v_set(other)));
    }
    counts[0] = v_counted(below), counts[1] = v_counted(equal), counts[2] = v_counted(others);
}

/* Moves every doubled midrank for one value leaving and one entering, and returns the sum of
   products. An empty slot holds 0, below every threshold. Compilers vectorise this themselves. */
#define RS_DEFINE_SHIFT(name, rank, sum)                                                          \
    static uint64_t name(rank *x, rank *y, ptrdiff_t n, const rs_shift *shift) {                  \
        const rank x_out = (rank)shift->x_leaving, x_in = (rank)shift->x_entering;                \
        const rank y_out = (rank)shift->y_leaving, y_in = (rank)shift->y_entering;                \
        const rank x_out_tie = (rank)(x_out - 1), x_in_tie = (rank)(x_in - 1);                    \
        const rank y_out_tie = (rank)(y_out - 1), y_in_tie = (rank)(y_in - 1);                    \
        sum products = 0;                                                                         \
        for (ptrdiff_t i = 0; i < n; i++) {                                                       \
            rank a = x[i], b = y[i];                                                              \
            a = (rank)(a - (a > x_out) - (a > x_out_tie));                                        \
            b = (rank)(b - (b > y_out) - (b > y_out_tie));                                        \
            x[i] = a = (rank)(a + (a > x_in) + (a > x_in_tie));                                   \
            y[i] = b = (rank)(b + (b > y_in) + (b > y_in_tie));                                   \
            products += RS_PRODUCT(a, b);                                                         \
        }                                                                                         \
        return (uint64_t)products;                                                                \
    }

#define RS_PRODUCT(a, b) (a * b)
RS_DEFINE_SHIFT(shift_narrow_ranks, int16_t, int32_t)
#undef RS_PRODUCT
#define RS_PRODUCT(a, b) ((uint64_t)(uint32_t)a * (uint32_t)b)
RS_DEFINE_SHIFT(shift_wide_ranks, int32_t, uint64_t)
