/* The sign and runs tests over rolling windows. Counts are exact, so these may subtract. */
#pragma once

#include "categories.h"

RS_INLINE vd slide_count(vc *carry, vm entering, vm leaving) {
    return v_run_forward(v_as_run(v_sub(v_keep(entering, V1), v_keep(leaving, V1))), carry);
}

RS_INLINE void sign_step(int runs, int gaps, const rs_signs *job, ptrdiff_t i, ptrdiff_t lanes, vc *carry,
                         const rs_columns *out, ptrdiff_t at) {
    int full = !gaps || i >= job->window;
    vd entering = load_passing(job->x + i, lanes);
    vd leaving = full ? load_passing(job->x + i - job->window, lanes) : V_NAN;
    rs_prefetch_ahead(job->x + i, RS_LANES), rs_prefetch_span(out->statistic + at, 4096, RS_LANES);
    vd above = slide_count(carry, is_above(job, entering), is_above(job, leaving));
    vd below = runs && !gaps ? v_sub(v_set((double)job->window), above)
                             : slide_count(carry + 1, is_below(job, entering), is_below(job, leaving));
    vd count = V0;
    if (runs) {
        vd step = changes(job, (gaps ? job->latest : job->x) + i - 1, lanes);
        if (full) step = v_sub(step, changes(job, (gaps ? job->next : job->x) + i - job->window, lanes));
        count = v_add(v_run_forward(v_as_run(step), carry + 3), V1);
        if (gaps) count = v_keep(v_lt(V0, v_add(above, below)), count);
    }
    if (gaps) {
        vm enough = v_enough(&job->test, slide_count(carry + 2, v_present(entering), v_present(leaving)), 1);
        above = v_or_nan(enough, above), below = v_or_nan(enough, below), count = v_or_nan(enough, count);
    }
    store_signs(runs, job, count, above, below, lanes, out, at);
}

RS_INLINE void slide_signs(int runs, int gaps, rs_signs *shared, ptrdiff_t start, ptrdiff_t stop, rs_columns out) {
    rs_signs job = *shared;
    vc carry[4];
    ptrdiff_t i = start;
    if (!runs) job.ties_above = job.ties_below = 0;
    for (int k = 0; k < 4; k++) carry[k] = c_set(job.counts[k]);
    for (; i + RS_LANES <= stop; i += RS_LANES) sign_step(runs, gaps, &job, i, RS_LANES, carry, &out, i - start);
    if (i < stop) sign_step(runs, gaps, &job, i, stop - i, carry, &out, i - start);
    for (int k = 0; k < 4; k++) shared->counts[k] = c_get(carry[k]);
}

/* Tests the windows ending at start .. stop - 1, carrying on from job->counts. Either all of them
   lose a value or none does. job->gaps may be clear only in the first case, with nothing missing
   and, for runs, no tie dropped. */
static void roll_signs(rs_signs *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out) {
    if (job->latest && job->gaps) slide_signs(1, 1, job, start, stop, *out);
    else if (job->latest) slide_signs(1, 0, job, start, stop, *out);
    else if (job->gaps) slide_signs(0, 1, job, start, stop, *out);
    else slide_signs(0, 0, job, start, stop, *out);
}
