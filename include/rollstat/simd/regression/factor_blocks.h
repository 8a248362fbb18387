/* The classical regression on factors for a block of windows, with lanes along time. */
#pragma once
#include "../engine/gathers.h"
#include "../robust/score_table.h"
#include "factor_steps.h"

/* Running sums of x less its pivot, times any other column less its own. They start at the split, and so
   whatever the last vector holds beyond their n rows touches none of them. */
RS_INLINE void run_products(int backward, const double *x, const double *other, ptrdiff_t n, double *out) {
    const vd x_pivot = v_set(x[-1]), other_pivot = v_set(other ? other[-1] : 0);
    vd total = V0, earlier[3] = {V0, V0, V0};
    for (ptrdiff_t done = 0; done < n; done += RS_LANES) {
        const ptrdiff_t i = backward ? -done - RS_LANES : done;
        const vd own = v_sub(v_load(x + i), x_pivot);
        total = v_add(total, v_sum_lanes(backward, other ? v_mul(own, v_sub(v_load(other + i), other_pivot)) : own, earlier));
        v_store(out + i, total);
    }
}

/* The sums are of x, its square, and its product with each factor. Suffixes go by their first row less
   the lowest, and prefixes by their length. */
static void stack_factor_sums(const rs_factor_block *b) {
    const ptrdiff_t before = b->split - b->lows[0], after = b->highs[b->windows - 1] - b->split;
    const double *x = b->columns + b->count * b->column_pitch + b->split;
    for (ptrdiff_t j = 0; j < b->count + 2; j++) {
        const double *other = j < 2 ? x : b->columns + (j - 2) * b->column_pitch + b->split;
        double *suffixes = b->sums + 2 * j * b->sum_pitch, *prefixes = suffixes + b->sum_pitch;
        if (j) run_products(1, x, other, before, suffixes + before), run_products(0, x, other, after, prefixes + 1);
        else run_products(1, x, NULL, before, suffixes + before), run_products(0, x, NULL, after, prefixes + 1);
        prefixes[0] = 0;
    }
}

RS_INLINE vd factor_sum(const rs_factor_block *b, ptrdiff_t j, ptrdiff_t i, const ptrdiff_t *lows, const ptrdiff_t *highs) {
    const double *suffixes = b->sums + 2 * j * b->sum_pitch, *prefixes = suffixes + b->sum_pitch;
    if (b->is_even) return v_add(v_load(suffixes + i), v_load(prefixes + i));
    return v_add(v_gather(suffixes, -b->lows[0], lows), v_gather(prefixes, -b->split, highs));
}

#define DESIGN(row) v_load(b->designs + (row) * b->design_pitch + i)
#define TRIANGLE(j, m) DESIGN(RS_DESIGN_VALUES + 2 * k + (j) * ((j) + 1) / 2 + (m))

/* Tests a vector of windows, as `solve` in factor_kernel.pxi does one. Returns which are trusted. */
RS_INLINE vm test_factor_windows(const rs_factor_block *b, ptrdiff_t k, ptrdiff_t i, const rs_columns *out) {
    const ptrdiff_t lanes = rs_lanes_left(b->windows - i), last = RS_DESIGN_VALUES + k * (k + 5) / 2;
    const double level = b->columns[k * b->column_pitch + b->split - 1];
    ptrdiff_t lows[RS_LANES] = {0}, highs[RS_LANES] = {0};
    for (int lane = 0; lane < RS_LANES && !b->is_even; lane++)
        lows[lane] = b->lows[i + (lane < lanes ? lane : 0)], highs[lane] = b->highs[i + (lane < lanes ? lane : 0)];
    const vd total = factor_sum(b, 0, i, lows, highs), gross = factor_sum(b, 1, i, lows, highs);
    const vd offset = v_mul(total, DESIGN(RS_SHARE)), squares = v_fnma(total, offset, gross);
    vd products[RS_MOST_FACTORS], whitened[RS_MOST_FACTORS], explained = V0, tested = b->of_constant ? offset : V0;
    RS_FEW for (ptrdiff_t j = 0; j < k; j++) {
        vd own = V0;
        products[j] = v_fnma(total, DESIGN(RS_DESIGN_VALUES + j), factor_sum(b, 2 + j, i, lows, highs));
        RS_FEW for (ptrdiff_t m = 0; m <= j; m++) own = v_fma(TRIANGLE(j, m), products[m], own);
        whitened[j] = own, explained = v_fma(own, own, explained);
        tested = v_fma(own, DESIGN(RS_DESIGN_VALUES + k + j), tested);
    }
    const vd left = v_sub(squares, explained), variance = v_mul(left, DESIGN(last));
    const vm is_trusted = m_and(m_and(v_lt(v_set(1e-100), gross), v_lt(gross, v_set(1e100))),
                                v_lt(v_mul(gross, DESIGN(RS_INFLATION)), v_mul(v_set(b->most_magnified), left)));
    const double base = b->of_constant ? level : 0;
    const vd error = v_sqrt(v_mul(variance, DESIGN(RS_WEIGHTS))), estimate = v_add(v_set(base), tested);
    v_store_first(out->statistic + i, v_or_nan(is_trusted, v_div(v_add(v_set(base - b->null_value), tested), error)), lanes);
    if (out->detail[RS_ESTIMATE]) {
        v_store_first(out->detail[RS_ESTIMATE] + i, estimate, lanes), v_store_first(out->detail[RS_STDERR] + i, error, lanes);
        v_store_first(out->detail[RS_R_SQUARED] + i, v_div(explained, squares), lanes);
    }
    if (b->terms) {
        const vd deviation = v_sqrt(variance);
        vd intercept = offset;
        for (ptrdiff_t j = 0; j < k; j++) {
            vd slope = V0;
            for (ptrdiff_t m = j; m < k; m++) slope = v_fma(TRIANGLE(m, j), whitened[m], slope);
            intercept = v_fnma(slope, DESIGN(last + 1 + j), intercept);
            v_store_first(b->terms + (1 + j) * b->term_pitch + i, slope, lanes);
        }
        v_store_first(b->terms + i, b->of_constant ? estimate : v_add(v_set(level), intercept), lanes);
        for (ptrdiff_t j = 0; j <= k; j++)
            v_store_first(b->terms + (k + 1 + j) * b->term_pitch + i, v_mul(deviation, DESIGN(last + 1 + k + j)), lanes);
    }
    return m_or(is_trusted, m_not(m_first(lanes)));
}

/* Returns whether any window's sums could not be trusted. Those have a statistic of NaN. */
static int roll_factors(const rs_factor_block *given, const rs_columns *columns) {
    const rs_factor_block block = *given;
    const rs_columns out = *columns;
    int is_suspect = 0;
    stack_factor_sums(given);
    RS_WITH_COUNT(block.count,
        for (ptrdiff_t i = 0; i < block.windows; i += RS_LANES) is_suspect |= m_any(m_not(test_factor_windows(&block, k, i, &out)));)
    return is_suspect;
}
