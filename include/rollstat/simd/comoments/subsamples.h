/* Sums over every J-th value of a window, J being the lookahead, for Boudoukh's overlap test.

   They are stored by position less the split: below zero from there up to the split, and otherwise
   from the split to there. Each is about its last value before the split, which every window of the
   block holds. That bounds the cancellation, and makes a flat subsample, and no other, exactly zero. */
#pragma once

#include "products.h"

/* For the n positions on one side of the split, of which the `done` nearest are stored already. A
   vector holds neighbouring subsamples, and stays in registers. */
RS_INLINE void extend_subsamples(int backward, const rs_lagged *job, ptrdiff_t done, ptrdiff_t n) {
    const ptrdiff_t period = job->lags, inward = backward ? period : -period;
    const double *x = job->x + job->split;
    double *all_sums = job->subsample_sums, *all_squares = job->subsample_squares;
    const vd scale = v_set(job->scaling.x_scale);
    done -= done % period;
    for (ptrdiff_t phase = 0; phase < period && done + phase < n; phase += RS_LANES) {
        ptrdiff_t width = 0;
        vd pivot = V0, sum = V0, squares = V0;
        for (ptrdiff_t i = done + phase; i < n; i += period) {
            const ptrdiff_t left = rs_lanes_left(period - phase < n - i ? period - phase : n - i);
            const ptrdiff_t at = backward ? -i - left : i;
            if (left != width) {
                width = left;
                pivot = v_load_first(x + (backward ? -phase - width : phase - period), width);
                sum = i < period ? V0 : v_load_first(all_sums + at + inward, width);
                squares = i < period ? V0 : v_load_first(all_squares + at + inward, width);
            }
            const vd value = v_load_first(x + at, width), d = v_sub(v_mul(value, scale), v_mul(pivot, scale));
            const vd least = v_select(v_eq(value, pivot), V0, v_set(RS_LEAST_VARIANCE));
            sum = v_add(sum, d), squares = v_add(squares, v_fma(d, d, least));
            v_store_first(all_sums + at, sum, width), v_store_first(all_squares + at, squares, width);
        }
    }
}

/* For the block's windows that lie within low .. high - 1. Its first call has its first `low`. */
static void store_subsamples(rs_lagged *job, ptrdiff_t low, ptrdiff_t high) {
    if (!job->subsampled_to) extend_subsamples(1, job, 0, job->split - low), job->subsampled_to = job->split;
    extend_subsamples(0, job, job->subsampled_to - job->split, high - job->split);
    job->subsampled_to = high;
}
