/* Moment tests over windows of uneven lengths, such as those of one duration.

   A window is a suffix of the rows before the *split* plus a prefix of the rows from it on. When a
   window's start passes the split, that moves up to the window's end, and the suffixes are built
   anew. Both sides hold powers about a value from inside the windows, and only ever add. */
#pragma once

#include "formulas.h"

RS_INLINE void add_row(int family, double x, double y, const rs_uneven *job, double *sums) {
    if (x != x || (family == RS_PAIR && y != y)) return;
    double d = x - job->x_pivot, e = y - job->y_pivot;
    sums[0] += d, sums[1] += d * d;
    if (family == RS_SHAPE) sums[2] += d * d * d, sums[3] += d * d * (d * d);
    if (family == RS_PAIR) sums[2] += e, sums[3] += e * e, sums[4] += d * e;
    sums[rs_power_count(family)] += 1;
}

RS_INLINE void move_split(int family, rs_uneven *job, ptrdiff_t first, ptrdiff_t split) {
    const int count = rs_power_count(family) + 1;
    double sums[RS_MAX_SUMS] = {0};
    ptrdiff_t i = split;
    while (i > first && (job->x[i] != job->x[i] || job->y[i] != job->y[i])) i--;
    job->split = split;
    job->x_pivot = job->x[i] == job->x[i] ? job->x[i] : 0, job->y_pivot = job->y[i] == job->y[i] ? job->y[i] : 0;
    const rs_uneven copy = *job; /* which no store can be thought to alter */
    for (i = split;; i--) {
        for (int k = 0; k < count; k++) copy.suffixes[(split - i) * count + k] = sums[k];
        if (i == first) break;
        add_row(family, copy.x[i - 1], copy.y[i - 1], &copy, sums);
    }
}

RS_INLINE int roll_uneven_family(int family, rs_uneven *job, ptrdiff_t start, ptrdiff_t n, const rs_columns *out,
                                 double *doubts) {
    const int count = rs_power_count(family) + 1;
    double tile[RS_MAX_SUMS + 2][RS_UNEVEN_TILE], prefix[RS_MAX_SUMS];
    double *x_pivots = tile[RS_MAX_SUMS], *y_pivots = tile[RS_MAX_SUMS + 1];
    rs_uneven now = *job;
    for (int k = 0; k < count; k++) prefix[k] = job->prefix[k];
    for (ptrdiff_t j = 0; j < n; j++) {
        const ptrdiff_t i = start + j, first = i + 1 - (ptrdiff_t)now.lengths[i];
        if (first > now.split) {
            move_split(family, &now, first, i);
            for (int k = 0; k < count; k++) prefix[k] = 0;
        }
        add_row(family, now.x[i], now.y[i], &now, prefix);
        for (int k = 0; k < count; k++) tile[k][j] = prefix[k] + now.suffixes[(now.split - first) * count + k];
        x_pivots[j] = now.x_pivot, y_pivots[j] = now.y_pivot;
    }
    *job = now;
    for (int k = 0; k < count; k++) job->prefix[k] = prefix[k];

    int doubted = 0;
    const rs_frame frame = {.x_scale = 1, .y_scale = 1};
    for (ptrdiff_t j = 0; j < n; j += RS_LANES) {
        const ptrdiff_t lanes = rs_lanes_left(n - j);
        rs_prefetch_ahead(now.x + start + j, 1), rs_prefetch_span((const double *)now.lengths + start + j, 8 * RS_UNEVEN_TILE, 1);
        vd sums[RS_MAX_SUMS];
        for (int k = 0; k < count; k++) sums[k] = v_load_first(tile[k] + j, lanes);
        const vd held = sums[count - 1], size = v_min(v_max(held, v_set(100.0)), v_set(1000.0));
        rs_moments m = rs_centre(family, sums, held, v_div(V1, held), &frame);
        m.x_pivot = v_load_first(x_pivots + j, lanes), m.y_pivot = v_load_first(y_pivots + j, lanes);
        const rs_outcome o = rs_moment_test(family, &now.test, m, 1.0);

        /* As cancellation_limit in moment_loops.h, for each window's own count. */
        vm sound = family == RS_SHAPE ? v_le(v_mul(sums[3], v_mul(size, v_sqrt(size))), v_mul(m.xxxx, v_set(2e6)))
                                      : v_le(v_mul(sums[1], size), v_mul(m.xx, v_set(32000.0)));
        if (family == RS_PAIR) sound = m_and(sound, v_le(v_mul(sums[3], size), v_mul(m.yy, v_set(32000.0))));
        if (now.extremes) sound = m_and(sound, m_and(rs_in_range(m.xx), rs_in_range(family == RS_PAIR ? m.yy : m.xx)));
        if (family == RS_KNOWN_SIGMA) sound = m_and(sound, m_not(rs_mean_cancelled(&now.test, m, o.statistic, 1.0)));
        const vm doubt = m_and(m_not(sound), v_enough(&now.test, held, 1));
        doubted |= m_any(doubt);
        v_store(doubts + j, v_keep(doubt, V1));
        v_store_first(out->statistic + j, o.statistic, lanes);
        for (int k = 0; k < 2; k++)
            if (out->detail[k]) v_store_first(out->detail[k] + j, o.detail[k], lanes);
    }
    return doubted;
}

/* Tests the n windows that end from `start` on, n being at most RS_UNEVEN_TILE, for which `doubts`
   has room. Marks those that lose accuracy, and returns whether there may be any. */
static int roll_uneven(rs_uneven *job, ptrdiff_t start, ptrdiff_t n, const rs_columns *out, double *doubts) {
    switch (job->test.family) {
    case RS_MEAN: return roll_uneven_family(RS_MEAN, job, start, n, out, doubts);
    case RS_KNOWN_SIGMA: return roll_uneven_family(RS_KNOWN_SIGMA, job, start, n, out, doubts);
    case RS_SHAPE: return roll_uneven_family(RS_SHAPE, job, start, n, out, doubts);
    default: return roll_uneven_family(RS_PAIR, job, start, n, out, doubts);
    }
}
