/* The sums of powers for every window of a block, or of several short blocks at once.

   A window of a block is a suffix of the block's history, the values before its anchor, plus a prefix
   of those from the anchor on. Both are running sums, so a departing value is never subtracted.

   Each segment (lanes_scalar.h) runs along its own windows. It is either a whole short block, or a
   share of one long block, to whose sums the other segments' totals are added afterwards. A block
   longer than RS_SWEEP takes several sweeps, and the other sweeps' totals are added likewise. */
#pragma once

#include <string.h>

#include "sum_loops.h"

typedef struct {
    const double *x, *y;
} stretch;

/* One sweep of the segments. It is a copy, so that no store can be thought to alter it. */
typedef struct {
    rs_roll roll;
    ptrdiff_t anchor, stride;
    ptrdiff_t windows; /* in all the segments */
    ptrdiff_t history; /* how many values the first window has before its block's anchor */
    stretch entering, leaving; /* from the first window's last value on, and from its first */
    int shared;                /* whether the segments belong to one block */
    rs_block block;            /* that block; otherwise only its scales count */
    vc x_pivot, y_pivot;
    vc others[RS_MAX_SUMS];
} sweep;

static const double SEGMENT_NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7};

/* Where row j + the lane's row is below `limit`, counting `stride` rows for each earlier segment. */
RS_INLINE vm rows_below(ptrdiff_t j, ptrdiff_t stride, ptrdiff_t limit) {
    return v_lt(v_rows(), v_spread(c_fma(c_load(SEGMENT_NUMBERS), c_set((double)-stride), c_set((double)(limit - j)))));
}

/* Values that are missing or not `wanted` give zeros. */
RS_INLINE rs_factors load_powers(int family, int gaps, const sweep *s, stretch values, ptrdiff_t j, vm wanted) {
    vd x = v_load_segments(values.x + j, s->stride), y = family == RS_PAIR ? v_load_segments(values.y + j, s->stride) : V0;
    if (gaps) wanted = m_and(wanted, rs_is_value(family, x, y));
    vd d = v_sub(v_mul(x, v_set(s->block.scaling.x_scale)), v_spread(s->x_pivot));
    vd e = v_sub(v_mul(y, v_set(s->block.scaling.y_scale)), v_spread(s->y_pivot));
    return rs_factor_powers(family, v_keep(wanted, d), v_keep(wanted, e), v_keep(wanted, V1));
}

/* For each sweep of the block, totals the history that lies after the sweep's own. */
RS_INLINE void total_later_history(int family, int gaps, const sweep *s, ptrdiff_t history) {
    vd totals[RS_MAX_SUMS] = {V0, V0, V0, V0, V0, V0};
    ptrdiff_t turn = (s->roll.window - 1) / RS_SWEEP;
    memset(s->roll.totals, 0, (size_t)(turn + 2) * RS_MAX_SUMS * sizeof(double));
    for (ptrdiff_t stop = s->block.anchor; history && turn > 0; turn--) {
        const ptrdiff_t start = s->block.anchor - history + turn * RS_SWEEP;
        add_powers(family, gaps, s->roll.x + start, s->roll.y + start, stop - start, &s->block.scaling, totals);
        RS_UNROLL
        for (int k = 0; k < rs_power_count(family) + gaps; k++) s->roll.totals[turn * RS_MAX_SUMS + k] = v_total(totals[k]);
        stop = start;
    }
}

/* The first row of `totals` gathers the prefixes of the sweeps so far. */
RS_INLINE void add_other_sweeps(sweep *s, int count, const vc *prefixes) {
    double *earlier = s->roll.totals, *later = earlier + ((s->anchor - s->block.anchor) / RS_SWEEP + 1) * RS_MAX_SUMS;
    RS_UNROLL
    for (int k = 0; k < count; k++) {
        s->others[k] = c_add(s->others[k], c_set(earlier[k] + later[k]));
        earlier[k] += c_total(prefixes[k]);
    }
}

RS_INLINE double *sums_at(const sweep *s, int count, ptrdiff_t j, int k) {
    return s->roll.sums + j * RS_SEGMENTS * count + k * RS_LANES;
}

RS_INLINE ptrdiff_t last_step(ptrdiff_t rows) { return (rows - 1) & -RS_UNROLLING; }

/* Segments are too short for the processor to see their next values coming. */
RS_INLINE void fetch_next_sweep(const sweep *s, const double *entering, ptrdiff_t j) {
    for (int i = 0; i < RS_LANES; i += 8)
        rs_prefetch_near((const void *)((uintptr_t)entering + 8 * (uintptr_t)(s->windows + j * RS_SEGMENTS + i)));
}

RS_INLINE void add_suffixes(int family, int gaps, const sweep *s, ptrdiff_t j, vm wanted, vc *totals) {
    const int count = rs_power_count(family) + gaps;
    rs_factors f = load_powers(family, gaps, s, s->leaving, j, wanted);
    fetch_next_sweep(s, s->entering.x, j);
    if (family == RS_PAIR) fetch_next_sweep(s, s->entering.y, j);
    RS_UNROLL
    for (int k = 0; k < count; k++) {
        vd suffix = v_sum_backward(f.left[k], f.right[k], totals + k);
        v_store(sums_at(s, count, j, k), v_add(suffix, v_load(sums_at(s, count, j, k))));
    }
}

/* Afterwards a window's sums are those at `sums_at` plus its segment's `others`. Returns a bound on
   each segment's sums of squares. */
RS_INLINE vc sum_windows(int family, int gaps, sweep *s) {
    const int count = rs_power_count(family) + gaps;
    const ptrdiff_t spacing = s->shared ? s->stride : 0;
    vc prefixes[RS_MAX_SUMS], suffixes[RS_MAX_SUMS], squares = c_set(0);
    for (int k = 0; k < count; k++) prefixes[k] = suffixes[k] = c_set(0);

    for (ptrdiff_t j = 0; j < s->stride; j += RS_UNROLLING) {
        rs_factors f = load_powers(family, gaps, s, s->entering, j, m_first(RS_LANES));
        RS_UNROLL
        for (int k = 0; k < count; k++)
            v_store(sums_at(s, count, j, k), v_sum_forward(f.left[k], f.right[k], prefixes + k));
    }
    ptrdiff_t j = last_step(s->history < s->stride ? s->history : s->stride);
    for (; j >= 0 && j + RS_UNROLLING > s->history - (RS_SEGMENTS - 1) * spacing; j -= RS_UNROLLING)
        add_suffixes(family, gaps, s, j, rows_below(j, spacing, s->history), suffixes);
    for (; j >= 0; j -= RS_UNROLLING) add_suffixes(family, gaps, s, j, m_first(RS_LANES), suffixes);

    for (int k = 0; k < count; k++) s->others[k] = s->shared ? c_around(prefixes[k], suffixes[k]) : c_set(0);
    if (s->roll.window > RS_SWEEP) add_other_sweeps(s, count, prefixes);
    for (int k = 1; k < (family == RS_PAIR ? 4 : 2); k += 2)
        squares = c_add(c_add(squares, s->others[k]), c_add(prefixes[k], suffixes[k]));
    return squares;
}
