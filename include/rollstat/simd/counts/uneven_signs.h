/* The sign and runs tests over windows of uneven lengths: each count is the difference of two
   running totals. */
#pragma once

#include "../engine/gathers.h"
#include "categories.h"

enum { ABOVE, BELOW, PRESENT, DEPARTED_CHANGES, ENTERED_CHANGES, RUNNING_TOTALS };

RS_INLINE void uneven_sign_step(int runs, const rs_signs *job, ptrdiff_t i, ptrdiff_t lanes, vc *carry,
                                ptrdiff_t start, const rs_columns *out) {
    const vd x = load_passing(job->x + i, lanes);
    vd now[RUNNING_TOTALS] = {v_keep(is_above(job, x), V1), v_keep(is_below(job, x), V1), v_keep(v_present(x), V1),
                              runs ? changes(job, job->next + i - 1, lanes) : V0,
                              runs ? changes(job, job->latest + i - 1, lanes) : V0};
    const int kept = runs ? RUNNING_TOTALS : DEPARTED_CHANGES;
    RS_UNROLL
    for (int k = 0; k < kept; k++) {
        now[k] = v_run_forward(now[k], carry + k);
        if (k != ENTERED_CHANGES) v_store(job->totals + k * job->pitch + i + 1, now[k]);
    }
    if (i < start) return;
    ptrdiff_t firsts[RS_LANES];
    find_firsts(job->lengths, i, lanes, firsts);
    rs_prefetch_ahead(job->x + i, 1), rs_prefetch_span(out->statistic + (i - start), 4096, 1);
    RS_UNROLL
    for (int k = 0; k < DEPARTED_CHANGES; k++) now[k] = v_sub(now[k], v_gather(job->totals, k * job->pitch, firsts));
    vd count = V0;
    if (runs) {
        count = v_sub(now[ENTERED_CHANGES], v_gather(job->totals, DEPARTED_CHANGES * job->pitch + 1, firsts));
        count = v_keep(v_lt(V0, v_add(now[ABOVE], now[BELOW])), v_add(count, V1));
    }
    const vm enough = v_enough(&job->test, now[PRESENT], 1);
    store_signs(runs, job, v_or_nan(enough, count), v_or_nan(enough, now[ABOVE]), v_or_nan(enough, now[BELOW]), lanes,
                out, i - start);
}

RS_INLINE void total_signs(int runs, rs_signs job, ptrdiff_t start, ptrdiff_t stop, rs_columns out) {
    vc carry[RUNNING_TOTALS];
    for (int k = 0; k < RUNNING_TOTALS; k++) carry[k] = c_set(0);
    for (int k = 0; k < DEPARTED_CHANGES; k++) job.totals[k * job.pitch] = 0;
    for (ptrdiff_t i = 0, lanes; i < stop; i += lanes) {
        lanes = rs_lanes_left((i < start ? start : stop) - i);
        if (lanes == RS_LANES) uneven_sign_step(runs, &job, i, RS_LANES, carry, start, &out);
        else uneven_sign_step(runs, &job, i, lanes, carry, start, &out);
    }
}

/* Tests the windows ending at start .. stop - 1. For runs, the gaps must have been bridged. */
static void roll_uneven_signs(const rs_signs *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out) {
    if (job->latest) total_signs(1, *job, start, stop, *out);
    else total_signs(0, *job, start, stop, *out);
}
