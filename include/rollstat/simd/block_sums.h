/* The sums of powers for every window of a block, or of several short blocks at once.

   A window of a block is a suffix of the values before the block's anchor plus a prefix of those
   from the anchor on. Both are running sums, so a departing value is never subtracted.

   Each strand (lanes_scalar.h) runs along its own windows. It is either a whole short block, or a
   share of one long block, to whose sums the other strands' totals are added afterwards. */
#pragma once

#include "summary.h"

/* One sweep of the strands. It is a copy, so that no store can be thought to alter it. */
typedef struct {
    rs_roll roll;
    ptrdiff_t anchor, stride;
    ptrdiff_t windows; /* in all the strands */
    int shared;        /* whether the strands make up one block */
    rs_frame frame;    /* its pivots are those of a shared block */
    vc x_pivot, y_pivot;
    vc others[RS_MAX_SUMS];
} sweep;

static const double STRAND_NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7};

/* Where row j + the lane's row is below `limit`, counting `stride` rows for each earlier strand. */
RS_INLINE vm rows_below(ptrdiff_t j, ptrdiff_t stride, ptrdiff_t limit) {
    return v_lt(v_rows(), v_spread(c_fma(c_load(STRAND_NUMBERS), c_set((double)-stride), c_set((double)(limit - j)))));
}

/* The powers of the values from `at` on. Those that are missing or not `wanted` give zeros. */
RS_INLINE rs_factors load_powers(int family, int gaps, const sweep *s, ptrdiff_t at, vm wanted) {
    vd d = v_load_strands(s->roll.x + at, s->stride);
    vd e = family == RS_PAIR ? v_load_strands(s->roll.y + at, s->stride) : V0;
    if (gaps) wanted = m_and(wanted, rs_is_value(family, d, e));
    d = v_sub(v_mul(d, v_set(s->frame.x_scale)), v_spread(s->x_pivot));
    e = v_sub(v_mul(e, v_set(s->frame.y_scale)), v_spread(s->y_pivot));
    return rs_factor_powers(family, v_keep(wanted, d), v_keep(wanted, e), v_keep(wanted, V1));
}

RS_INLINE double *sums_at(const sweep *s, int count, ptrdiff_t j, int k) {
    return s->roll.sums + j * RS_STRANDS * count + k * RS_LANES;
}

RS_INLINE ptrdiff_t last_step(ptrdiff_t rows) { return (rows - 1) & -RS_GANG; }

RS_INLINE void add_suffixes(int family, int gaps, const sweep *s, ptrdiff_t j, vm wanted, vc *totals) {
    const int count = rs_power_count(family) + gaps;
    rs_factors f = load_powers(family, gaps, s, s->anchor - (s->roll.window - 1) + j, wanted);
    RS_UNROLL
    for (int k = 0; k < count; k++) {
        vd suffix = v_sum_backward(f.left[k], f.right[k], totals + k);
        v_store(sums_at(s, count, j, k), v_add(suffix, v_load(sums_at(s, count, j, k))));
    }
}

/* Afterwards a window's sums are those at `sums_at` plus its strand's `others`. Returns the sum of
   every square that each strand met. */
RS_INLINE vd sum_windows(int family, int gaps, sweep *s) {
    const int count = rs_power_count(family) + gaps;
    const ptrdiff_t before = s->roll.window - 1, spacing = s->shared ? s->stride : 0;
    vc prefixes[RS_MAX_SUMS], suffixes[RS_MAX_SUMS];
    for (int k = 0; k < count; k++) prefixes[k] = suffixes[k] = c_set(0);

    for (ptrdiff_t j = 0; j < s->stride; j += RS_GANG) {
        rs_factors f = load_powers(family, gaps, s, s->anchor + j, m_first(RS_LANES));
        RS_UNROLL
        for (int k = 0; k < count; k++)
            v_store(sums_at(s, count, j, k), v_sum_forward(f.left[k], f.right[k], prefixes + k));
    }
    /* The first block of a series has nothing before it. */
    ptrdiff_t j = s->anchor < before ? -1 : last_step(s->shared ? s->stride : before);
    for (; j >= 0 && j + RS_GANG > before - (RS_STRANDS - 1) * spacing; j -= RS_GANG)
        add_suffixes(family, gaps, s, j, rows_below(j, spacing, before), suffixes);
    for (; j >= 0; j -= RS_GANG) add_suffixes(family, gaps, s, j, m_first(RS_LANES), suffixes);

    for (int k = 0; k < count; k++) s->others[k] = s->shared ? c_around(prefixes[k], suffixes[k]) : c_set(0);
    vd squares = v_add(v_spread(prefixes[1]), v_spread(suffixes[1]));
    return family == RS_PAIR ? v_add(squares, v_add(v_spread(prefixes[3]), v_spread(suffixes[3]))) : squares;
}
