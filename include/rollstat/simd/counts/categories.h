/* What the loops for signs and runs share: sorting values into categories, and storing results. */
#pragma once

#include "sign_formulas.h"

/* What enters or leaves at each step; the lanes past the end are missing. */
RS_INLINE vd load_passing(const double *p, ptrdiff_t lanes) {
    vd values = v_load_first(p, lanes);
    return lanes < RS_LANES ? v_or_nan(m_first(lanes), values) : values;
}

RS_INLINE vm is_above(const rs_signs *job, vd x) {
    vd cutoff = v_set(job->test.null_value);
    return job->ties_above ? v_le(cutoff, x) : v_lt(cutoff, x);
}

RS_INLINE vm is_below(const rs_signs *job, vd x) {
    vd cutoff = v_set(job->test.null_value);
    return job->ties_below ? v_le(x, cutoff) : v_lt(x, cutoff);
}

RS_INLINE vd changes(const rs_signs *job, const double *p, ptrdiff_t lanes) {
    vd before = v_keep(is_above(job, load_passing(p, lanes)), V1);
    return v_abs(v_sub(before, v_keep(is_above(job, load_passing(p + 1, lanes)), V1)));
}

RS_INLINE void store_signs(int runs, const rs_signs *job, vd count, vd above, vd below, ptrdiff_t lanes,
                           const rs_columns *out, ptrdiff_t at) {
    vd z = runs ? rs_runs_z(&job->test, count, above, below)
                : rs_signed_sum_z(&job->test, v_sub(above, below), v_add(above, below));
    v_store_run(out->statistic + at, z, lanes);
    if (rs_has_details(out) && !out->detail[RS_BELOW]) {
        vd base = v_set(1 << RS_PACKED_BITS);
        v_store_run(out->detail[RS_ONLY_DETAIL] + at, v_fma(v_fma(count, base, above), base, below), lanes);
    } else if (rs_has_details(out)) {
        if (runs) v_store_run(out->detail[RS_RUNS] + at, count, lanes);
        v_store_run(out->detail[runs ? RS_RUNS_ABOVE : RS_ABOVE] + at, above, lanes);
        v_store_run(out->detail[runs ? RS_RUNS_BELOW : RS_BELOW] + at, below, lanes);
    }
}
