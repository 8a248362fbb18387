/* Moment tests over windows of uneven lengths, such as those of one duration.

   A window is a suffix of the rows before the *split* plus a prefix of the rows from it on. When a
   window's start passes the split, that moves up to the window's end, and the suffixes are built
   anew. Both sides hold powers about a value from inside the windows, and only ever add. */
#pragma once

#include <string.h>

#include "../engine/gathers.h"
#include "formulas.h"

/* Running sums of the powers, and last of the count. */
typedef struct {
    vd sums[RS_MAX_SUMS], earlier[RS_MAX_SUMS][3];
} running;

RS_INLINE void start_running(running *r, const double *totals) {
    RS_UNROLL
    for (int k = 0; k < RS_MAX_SUMS; k++)
        r->sums[k] = totals ? v_set(totals[k]) : V0, r->earlier[k][0] = r->earlier[k][1] = r->earlier[k][2] = V0;
}

RS_INLINE void add_rows(int family, int backward, const rs_uneven *job, ptrdiff_t row, ptrdiff_t lanes, running *r) {
    const vd x = v_load_first(job->x + row, lanes), y = family == RS_PAIR ? v_load_first(job->y + row, lanes) : V0;
    const vm used = m_and(m_first(lanes), rs_is_value(family, x, y));
    const rs_factors f = rs_factor_powers(family, v_keep(used, v_sub(x, v_set(job->x_pivot))),
                                          v_keep(used, v_sub(y, v_set(job->y_pivot))), v_keep(used, V1));
    RS_UNROLL
    for (int k = 0; k <= rs_power_count(family); k++)
        if (k < rs_power_count(family) || job->gaps)
            r->sums[k] = v_add(r->sums[k], v_sum_lanes(backward, v_mul(f.left[k], f.right[k]), r->earlier[k]));
}

RS_INLINE void move_split(int family, rs_uneven *job, ptrdiff_t first, ptrdiff_t split) {
    ptrdiff_t i = split;
    while (i > first && (job->x[i] != job->x[i] || job->y[i] != job->y[i])) i--;
    job->split = split, job->suffixes_from = first;
    job->x_pivot = job->x[i] == job->x[i] ? job->x[i] : 0, job->y_pivot = job->y[i] == job->y[i] ? job->y[i] : 0;
    running r;
    start_running(&r, NULL);
    for (i = (split - first) & -RS_LANES; i >= 0; i -= RS_LANES) {
        add_rows(family, 1, job, first + i, rs_lanes_left(split - first - i), &r);
        RS_UNROLL
        for (int k = 0; k <= rs_power_count(family); k++) v_store(job->suffixes + k * job->pitch + i, r.sums[k]);
    }
}

RS_INLINE vd v_lengths(const int64_t *lengths, ptrdiff_t lanes) {
    double bits[RS_LANES] = {0};
    memcpy(bits, lengths, (size_t)lanes * sizeof(double));
    return v_sub(v_xor(v_load(bits), v_set(RS_TWO_TO_52)), v_set(RS_TWO_TO_52));
}

/* Tests the next so many windows, which share the split. Returns which are suspect. */
RS_INLINE vm test_rows(int family, const rs_uneven *job, ptrdiff_t row, ptrdiff_t lanes, running *prefix,
                       const rs_columns *out, ptrdiff_t at) {
    const int count = rs_power_count(family);
    ptrdiff_t firsts[RS_LANES];
    vd sums[RS_MAX_SUMS];
    find_firsts(job->lengths, row, lanes, firsts);
    add_rows(family, 0, job, row, lanes, prefix);
    RS_UNROLL
    for (int k = 0; k <= count; k++)
        sums[k] = k < count || job->gaps
                      ? v_add(prefix->sums[k], v_gather(job->suffixes, k * job->pitch - job->suffixes_from, firsts))
                      : v_lengths(job->lengths + row, lanes);
    const vd held = sums[count], size = v_min(v_max(held, v_set(100.0)), v_set(1000.0));
    const rs_scaling scaling = {1, job->x_pivot, 1, job->y_pivot};
    const rs_moments m = rs_centre(family, sums, held, v_inverse(held), &scaling);
    const rs_outcome o = rs_moment_test(family, &job->test, m, 1.0);
    v_store_first(out->statistic + at, o.statistic, lanes);
    for (int k = 0; k < 2; k++)
        if (out->detail[k]) v_store_first(out->detail[k] + at, o.detail[k], lanes);

    /* As cancellation_limit in moment_loops.h, for each window's own count. A tangent stands in for the root. */
    const vd root = v_fma(size, v_set(0.0281), v_set(8.9));
    vm sound = family == RS_SHAPE ? v_le(v_mul(sums[3], v_mul(size, root)), v_mul(m.xxxx, v_set(2e6)))
                                  : v_le(v_mul(sums[1], size), v_mul(m.xx, v_set(32000.0)));
    if (family == RS_PAIR) sound = m_and(sound, v_le(v_mul(sums[3], size), v_mul(m.yy, v_set(32000.0))));
    if (job->extremes) sound = m_and(sound, m_and(rs_in_range(m.xx), rs_in_range(family == RS_PAIR ? m.yy : m.xx)));
    if (family == RS_KNOWN_SIGMA) sound = m_and(sound, m_not(rs_mean_cancelled(&job->test, m, o.statistic, 1.0)));
    return m_and(m_and(m_not(sound), m_first(lanes)), v_enough(&job->test, held, 1));
}

RS_INLINE int roll_uneven_family(int family, rs_uneven *shared, ptrdiff_t start, ptrdiff_t n, const rs_columns *columns,
                                 double *suspicions) {
    rs_uneven job = *shared; /* which no store can be thought to alter */
    const rs_columns out = *columns;
    running prefix;
    int suspected = 0;
    start_running(&prefix, job.prefix);
    for (ptrdiff_t at = 0, lanes; at < n; at += lanes) {
        const ptrdiff_t row = start + at;
        const ptrdiff_t first = first_of(job.lengths, row);
        if (first > job.split) move_split(family, &job, first, row), start_running(&prefix, NULL);
        for (lanes = rs_lanes_left(n - at); first_of(job.lengths, row + lanes - 1) > job.split;) lanes--;
        rs_prefetch_ahead(job.x + row, 1), rs_prefetch_span(out.statistic + at, 4096, 1);
        const vm suspicion = lanes == RS_LANES ? test_rows(family, &job, row, RS_LANES, &prefix, &out, at)
                                           : test_rows(family, &job, row, lanes, &prefix, &out, at);
        suspected |= m_any(suspicion);
        v_store_first(suspicions + at, v_keep(suspicion, V1), lanes);
    }
    *shared = job;
    RS_UNROLL
    for (int k = 0; k <= rs_power_count(family); k++) {
        double last[RS_LANES];
        v_store(last, prefix.sums[k]);
        shared->prefix[k] = last[RS_LANES - 1];
    }
    return suspected;
}

/* Tests the n windows that end from `start` on, carrying on from the last call. Marks those that lose
   accuracy, and returns whether there are any. */
static int roll_uneven(rs_uneven *job, ptrdiff_t start, ptrdiff_t n, const rs_columns *out, double *suspicions) {
    switch (job->test.family) {
    case RS_MEAN: return roll_uneven_family(RS_MEAN, job, start, n, out, suspicions);
    case RS_KNOWN_SIGMA: return roll_uneven_family(RS_KNOWN_SIGMA, job, start, n, out, suspicions);
    case RS_SHAPE: return roll_uneven_family(RS_SHAPE, job, start, n, out, suspicions);
    default: return roll_uneven_family(RS_PAIR, job, start, n, out, suspicions);
    }
}
