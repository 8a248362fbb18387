/* The overlap test's formulas, over lanes. With J the lookahead, e the deviations from the mean
   and w(j) the lag weights:
     squares    sum of e^2
     long_run   squares + 2 * sum over j < J of w(j) * (sum of e[i] * e[i - j])
     head       a window's first J - 1 values
     body       moments of the other values x[i], paired with sum of w(j) * (x[i - j] - x[i]);
                their lags all lie inside the window
     subsample  moments of every J-th value from the first on */
#pragma once

#include "../moments/formulas.h"

/* Of the mean. */
RS_INLINE vd rs_overlap_variance(const rs_overlap *test, vd n, vd squares, vd long_run, rs_moments subsample) {
    vm valid = v_lt(V0, long_run);
    vd above = long_run, below = v_mul(n, n);
    if (test->subsampled) {
        vd freedom = v_sub(subsample.n, v_set(test->ddof));
        above = v_mul(long_run, subsample.xx);
        below = v_mul(v_mul(squares, v_set((double)test->lookahead)), v_mul(subsample.n, freedom));
        valid = m_and(valid, v_lt(V0, freedom));
    }
    return v_keep(m_not(v_eq(squares, V0)), v_or_nan(valid, v_mul(above, v_inverse(below))));
}

/* False where the standard error is too small beside the spread to hide the mean's rounding. */
RS_INLINE vm rs_overlap_mean_is_sound(const rs_overlap *test, vd n, vd squares, vd statistic, vd error) {
    vd room = v_mul(v_mul(error, v_set(1e4)), v_max(v_abs(statistic), V1));
    return v_le(squares, v_mul(v_mul(room, room), v_mul(n, v_set(test->test.slack))));
}

/* True where the rounding of long_run or of the mean may show. Each has the sum of squares about the
   value from which its terms were taken. */
RS_INLINE vm rs_overlap_cancelled(const rs_overlap *test, vd n, vd lag_squares, vd mean_squares, vd long_run,
                                  vd statistic, vd error) {
    const vd least = v_mul(v_set(1e-4 * (double)(test->lookahead - 1) / test->test.slack), lag_squares);
    return m_or(v_lt(v_abs(long_run), least),
                m_and(v_lt(V0, error), m_not(rs_overlap_mean_is_sound(test, n, mean_squares, statistic, error))));
}

/* From a stream's summaries. Details: mean, standard error. */
RS_INLINE rs_outcome rs_overlap_test(const rs_overlap *test, const double *head, rs_moments body,
                                     rs_moments subsample, vd *suspicion) {
    const ptrdiff_t head_size = test->lookahead - 1;
    const double lags = (double)head_size;
    vd n = v_add(body.n, v_set(lags)), shift = v_mul(v_set(-lags), body.x_offset);
    for (ptrdiff_t i = 0; i < head_size; i++) shift = v_add(shift, v_sub(v_load(head + i), body.x_pivot));
    shift = v_mul(shift, v_inverse(n));
    vd offset = v_add(body.x_offset, shift), body_shift = v_mul(body.n, shift);
    vd squares = v_fma(body_shift, shift, body.xx), earlier = V0, distant = V0;
    vd products = v_fma(v_set(lags * (1 - 0.5 * test->slope * (lags + 1))), squares,
                        v_fnma(body_shift, v_add(body.y_pivot, body.y_offset), body.xy));
    /* Weights are linear in the lag, so two running sums cover every pair in the head. */
    for (ptrdiff_t i = 0; i < head_size; i++) {
        vd e = v_sub(v_sub(v_load(head + i), body.x_pivot), offset);
        squares = v_fma(e, e, squares);
        products = v_fma(e, v_fnma(v_set(test->slope), distant, earlier), products);
        earlier = v_add(earlier, e);
        distant = v_add(distant, earlier);
    }
    vd long_run = v_fma(v_set(2.0), products, squares);
    vd error = v_sqrt(rs_overlap_variance(test, n, squares, long_run, subsample));
    vd excess = v_add(v_sub(body.x_pivot, v_set(test->test.null_value)), offset);
    rs_outcome o = {v_or_nan(v_lt(V0, error), v_mul(excess, v_inverse(error))), {v_add(body.x_pivot, offset), error}};

    vm sound = test->subsampled ? m_and(rs_in_range(squares), rs_in_range(subsample.xx)) : rs_in_range(squares);
    vm cancelled = rs_overlap_cancelled(test, n, squares, v_fma(v_mul(n, offset), offset, squares), long_run, o.statistic, error);
    *suspicion = v_select(cancelled, v_set(RS_SUSPECT_CANCELLED), v_keep(m_not(sound), v_set(RS_SUSPECT_RANGE)));
    return o;
}
