/* Chooses the blocks of the next sweep (block_sums.h), and their pivots. */
#pragma once

#include "block_sums.h"

RS_INLINE int is_usable(int family, const rs_roll *roll, ptrdiff_t i) {
    return isfinite(roll->x[i]) && (family != RS_PAIR || isfinite(roll->y[i]));
}

RS_INLINE double median_ending_at(const double *x) {
    double low = x[-2] < x[-1] ? x[-2] : x[-1], high = x[-2] < x[-1] ? x[-1] : x[-2];
    high = high < x[0] ? high : x[0];
    return low > high ? low : high;
}

/* Pivots are values that a block's windows contain, and that precede them, so later data changes
   no bit of an earlier result. Long windows take a median of three, since an outlier as pivot would
   cost them a second pass; their blocks are two short of a window. */
RS_INLINE rs_scaling choose_scaling(int family, const rs_roll *roll, ptrdiff_t anchor, ptrdiff_t count) {
    rs_scaling scaling = {1, 0, 1, 0};
    ptrdiff_t at = anchor;
    if (roll->window > RS_SHORT_WINDOW && at >= 2 && is_usable(family, roll, at) && is_usable(family, roll, at - 1) &&
        is_usable(family, roll, at - 2)) {
        scaling.x_pivot = median_ending_at(roll->x + at);
        if (family == RS_PAIR) scaling.y_pivot = median_ending_at(roll->y + at);
        return scaling;
    }
    if (!is_usable(family, roll, at)) {
        ptrdiff_t earliest = anchor >= roll->window ? anchor - roll->window + 1 : 0;
        while (at >= earliest && !is_usable(family, roll, at)) at--;
        if (at < earliest)
            for (at = anchor; at < anchor + count && !is_usable(family, roll, at);) at++;
    }
    if (at < anchor + count) {
        scaling.x_pivot = roll->x[at];
        if (family == RS_PAIR) scaling.y_pivot = roll->y[at];
    }
    return scaling;
}

RS_INLINE ptrdiff_t fewer(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }

/* Sweeps read past their windows, so the end of the data is read from a padded copy. */
static const double *readable(const double *x, ptrdiff_t available, ptrdiff_t needed, double *copy) {
    if (available >= needed) return x;
    memset(copy + available, 0, (size_t)(needed - available) * sizeof(double));
    return memcpy(copy, x, (size_t)available * sizeof(double));
}

RS_INLINE ptrdiff_t reach_of(const sweep *s) { return RS_SEGMENTS * s->stride + (s->shared ? 0 : RS_UNROLLING); }

RS_INLINE stretch stretch_from(int family, const sweep *s, ptrdiff_t at, double *copies) {
    const ptrdiff_t available = s->roll.length - at, needed = reach_of(s);
    stretch values = {readable(s->roll.x + at, available, needed, copies), NULL};
    if (family == RS_PAIR) values.y = readable(s->roll.y + at, available, needed, copies + needed);
    return values;
}

RS_INLINE void find_values(int family, sweep *s) {
    s->leaving = s->entering = stretch_from(family, s, s->anchor, s->roll.ends);
    if (s->history > 0)
        s->leaving = stretch_from(family, s, s->anchor - (s->roll.window - 1), s->roll.ends + 2 * reach_of(s));
}

/* The first block of a series has nothing before it. */
RS_INLINE ptrdiff_t history_of(const sweep *s) { return s->block.anchor < s->roll.window - 1 ? 0 : s->roll.window - 1; }

RS_INLINE void begin_block(int family, int gaps, sweep *s, rs_block block) {
    s->shared = 1, s->block = block;
    s->x_pivot = c_set(block.scaling.x_pivot), s->y_pivot = c_set(block.scaling.y_pivot);
    if (s->roll.window > RS_SWEEP) total_later_history(family, gaps, s, history_of(s));
}

RS_INLINE ptrdiff_t block_end(const sweep *s) { return s->block.anchor + s->block.count; }

RS_INLINE void share_block(int family, sweep *s, ptrdiff_t anchor) {
    const ptrdiff_t done = anchor - s->block.anchor;
    s->anchor = anchor, s->windows = fewer(RS_SWEEP, block_end(s) - anchor), s->history = history_of(s) - done;
    s->stride = (fewer(RS_SWEEP, s->roll.window - done) + RS_LANES - 1) / RS_LANES * RS_UNROLLING;
    find_values(family, s);
}

RS_INLINE rs_block short_block(int family, const sweep *s, int segment) {
    ptrdiff_t anchor = s->anchor + segment * s->stride, count = fewer(s->stride, s->anchor + s->windows - anchor);
    rs_block block = {anchor, count, choose_scaling(family, &s->roll, anchor, count)};
    return block;
}

RS_INLINE void plan_short_blocks(int family, int gaps, sweep *s, ptrdiff_t anchor, ptrdiff_t stop) {
    const ptrdiff_t window = s->roll.window;
    s->shared = 0, s->anchor = anchor, s->stride = window, s->history = window - 1;
    s->windows = fewer(RS_SEGMENTS * window, stop - anchor);
    find_values(family, s);
    if (gaps || s->roll.extremes) {
        double pivots[2][RS_SEGMENTS] = {{0}};
        for (int k = 0; k < RS_SEGMENTS && k * window < s->windows; k++) {
            rs_scaling scaling = short_block(family, s, k).scaling;
            pivots[0][k] = scaling.x_pivot, pivots[1][k] = scaling.y_pivot;
        }
        s->x_pivot = c_load(pivots[0]), s->y_pivot = c_load(pivots[1]);
    } else { /* the same, with nothing to search for */
        s->x_pivot = c_first_row(v_load_segments(s->entering.x, window));
        s->y_pivot = family == RS_PAIR ? c_first_row(v_load_segments(s->entering.y, window)) : c_set(0);
    }
}

RS_INLINE void plan_sweep(int family, int gaps, sweep *s, ptrdiff_t anchor, ptrdiff_t stop) {
    const ptrdiff_t window = s->roll.window;
    if (window <= RS_SHORT_WINDOW && anchor >= window - 1) {
        plan_short_blocks(family, gaps, s, anchor, stop);
        return;
    }
    if (anchor >= block_end(s)) {
        ptrdiff_t count = fewer(anchor ? window - 2 : window, stop - anchor);
        rs_block block = {anchor, count, choose_scaling(family, &s->roll, anchor, count)};
        begin_block(family, gaps, s, block);
    }
    share_block(family, s, anchor);
}
