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

RS_INLINE vd rs_overlap_stderr(const rs_overlap *test, vd n, vd squares, vd long_run, rs_moments subsample) {
    vm valid = v_lt(V0, long_run);
    vd above = long_run, below = v_mul(n, n);
    if (test->subsampled) {
        vd freedom = v_sub(subsample.n, v_set(test->ddof));
        above = v_mul(long_run, subsample.xx);
        below = v_mul(v_mul(squares, v_set((double)test->lookahead)), v_mul(subsample.n, freedom));
        valid = m_and(valid, v_lt(V0, freedom));
    }
    return v_keep(m_not(v_eq(squares, V0)), v_sqrt(v_or_nan(valid, v_mul(above, v_inverse(below)))));
}

/* False where the standard error is too small beside the spread to hide the mean's rounding. */
RS_INLINE vm rs_overlap_mean_is_sound(const rs_overlap *test, vd n, vd squares, vd statistic, vd error) {
    vd room = v_mul(v_mul(error, v_set(1e4)), v_max(v_abs(statistic), V1));
    return v_le(squares, v_mul(v_mul(room, room), v_mul(n, v_set(test->test.slack))));
}

/* Details: mean, standard error. */
RS_INLINE rs_outcome rs_overlap_test(const rs_overlap *test, const double *head, ptrdiff_t lanes,
                                     rs_moments body, rs_moments subsample, vd *doubt) {
    const ptrdiff_t head_size = test->lookahead - 1;
    const double lags = (double)head_size;
    vd n = v_add(body.n, v_set(lags)), shift = v_mul(v_set(-lags), body.x_offset);
    for (ptrdiff_t i = 0; i < head_size; i++) shift = v_add(shift, v_sub(v_load_first(head + i, lanes), body.x_pivot));
    shift = v_mul(shift, v_inverse(n));
    vd offset = v_add(body.x_offset, shift), body_shift = v_mul(body.n, shift);
    vd squares = v_fma(body_shift, shift, body.xx), earlier = V0, distant = V0;
    vd products = v_fma(v_set(lags * (1 - 0.5 * test->slope * (lags + 1))), squares,
                        v_fnma(body_shift, v_add(body.y_pivot, body.y_offset), body.xy));
    /* Weights are linear in the lag, so two running sums cover every pair in the head. */
    for (ptrdiff_t i = 0; i < head_size; i++) {
        vd e = v_sub(v_sub(v_load_first(head + i, lanes), body.x_pivot), offset);
        squares = v_fma(e, e, squares);
        products = v_fma(e, v_fnma(v_set(test->slope), distant, earlier), products);
        earlier = v_add(earlier, e);
        distant = v_add(distant, earlier);
    }
    vd long_run = v_fma(v_set(2.0), products, squares);
    vd error = rs_overlap_stderr(test, n, squares, long_run, subsample);
    vd excess = v_add(v_sub(body.x_pivot, v_set(test->test.null_value)), offset);
    vm defined = v_lt(V0, error);
    rs_outcome o = {v_or_nan(defined, v_mul(excess, v_inverse(error))), {v_add(body.x_pivot, offset), error}};

    vm sound = test->subsampled ? m_and(rs_in_range(squares), rs_in_range(subsample.xx)) : rs_in_range(squares);
    vm mean_sound = rs_overlap_mean_is_sound(test, n, v_fma(v_mul(n, offset), offset, squares), o.statistic, error);
    vm cancelled = m_or(v_lt(v_abs(long_run), v_mul(v_set(1e-4 * lags / test->test.slack), squares)),
                        m_and(defined, m_not(mean_sound)));
    *doubt = v_select(cancelled, v_set(RS_DOUBT_CANCELLED), v_keep(m_not(sound), v_set(RS_DOUBT_RANGE)));
    return o;
}

RS_INLINE rs_moments rs_joined(int family, const double *prefix, const double *suffix, ptrdiff_t pitch) {
    return rs_merge(family, rs_load_moments(family, prefix, pitch), rs_load_moments(family, suffix, pitch));
}

/* Returns whether any window is in doubt. */
static inline int read_overlaps(const rs_overlap *test, const rs_stretch *s, const rs_columns *out, double *doubts) {
    int doubted = 0;
    for (ptrdiff_t i = 0; i < s->count; i += RS_LANES) {
        ptrdiff_t lanes = rs_lanes_left(s->count - i);
        rs_moments body = rs_joined(RS_PAIR, s->body_prefix + i, s->body_suffix + i, s->pitch), subsample = body;
        if (test->subsampled) subsample = rs_joined(RS_MEAN, s->subsample_suffix + i, s->subsample_prefix + i, s->pitch);
        vd doubt;
        rs_outcome o = rs_overlap_test(test, s->head + i, lanes, body, subsample, &doubt);
        v_store_first(out->statistic + i, o.statistic, lanes);
        for (int k = 0; k < 2 && out->detail[0]; k++) v_store_first(out->detail[k] + i, o.detail[k], lanes);
        v_store_first(doubts + i, doubt, lanes);
        doubted |= m_any(m_and(v_lt(V0, doubt), m_first(lanes)));
    }
    return doubted;
}

#define RS_STORE_LANES(place, field) v_store_first(summaries + k + place * pitch, m.field, lanes)

RS_INLINE vd v_run(int backward, vd a, vc *carry) { return backward ? v_run_backward(a, carry) : v_run_forward(a, carry); }

/* Welford's update needs only the running mean, which is a running sum, so it takes whole vectors. */
RS_INLINE void extend_run(int backward, double *summaries, ptrdiff_t pitch, const double *x, const double *y, ptrdiff_t n) {
    const double *from = summaries + (backward ? n : -1);
    struct { double n, x_pivot, x_offset, xx, xxx, xxxx, y_pivot, y_offset, yy, xy; } start;
#define RS_READ_FIELD(place, field) start.field = from[place * pitch]
    RS_FIELDS(RS_PAIR, RS_READ_FIELD)
    const ptrdiff_t first = backward ? n - 1 : 0;
    vd x_pivot = v_set(start.n ? start.x_pivot : x[first]), y_pivot = v_set(start.n ? start.y_pivot : y[first]);
    vc counted = c_set(start.n), xx = c_set(start.xx), xy = c_set(start.xy);
    vc x_sum = c_set(start.n * start.x_offset), y_sum = c_set(start.n * start.y_offset);
    for (ptrdiff_t done = 0; done < n; done += RS_LANES) {
        ptrdiff_t lanes = rs_lanes_left(n - done), k = backward ? n - done - lanes : done;
        vm used = m_first(lanes);
        vd d = v_keep(used, v_sub(v_load_first(x + k, lanes), x_pivot));
        vd e = v_keep(used, v_sub(v_load_first(y + k, lanes), y_pivot));
        rs_moments m = {v_run(backward, v_keep(used, V1), &counted), x_pivot, V0, V0, V0, V0, y_pivot, V0, V0, V0};
        vd inverse_n = v_inverse(m.n);
        m.x_offset = v_mul(v_run(backward, d, &x_sum), inverse_n);
        m.y_offset = v_mul(v_run(backward, e, &y_sum), inverse_n);
        d = v_sub(d, m.x_offset), e = v_sub(e, m.y_offset);
        vd weighted = v_mul(d, v_mul(m.n, v_inverse(v_max(v_sub(m.n, V1), V1))));
        m.xx = v_run(backward, v_keep(used, v_mul(weighted, d)), &xx);
        m.xy = v_run(backward, v_keep(used, v_mul(weighted, e)), &xy);
        RS_FIELDS(RS_PAIR, RS_STORE_LANES)
    }
}

/* summaries[k] = its neighbour below, or else above, with the pair at k added, for 0 <= k < n. The
   overlap test has no use for yy, which is left zero. */
static inline void extend_bodies(double *summaries, ptrdiff_t pitch, const double *x, const double *y, ptrdiff_t n,
                                 int backward) {
    if (n > 0 && backward) extend_run(1, summaries, pitch, x, y, n);
    else if (n > 0) extend_run(0, summaries, pitch, x, y, n);
}

/* summaries[k] = summaries[k - lag] with x[k] added, for 0 <= k < n; a negative lag runs backward.
   Up to |lag| of them are independent, and share a vector, which stays in registers. Arrays of summaries are padded. */
static inline void extend_subsamples(double *summaries, ptrdiff_t pitch, const double *x, ptrdiff_t n, ptrdiff_t lag) {
    const ptrdiff_t period = lag < 0 ? -lag : lag;
    for (ptrdiff_t phase = 0; phase < period && phase < n; phase += RS_LANES) {
        const ptrdiff_t most = rs_lanes_left(period - phase);
        rs_moments m = rs_single(RS_MEAN, V_NAN, V0);
        for (ptrdiff_t done = phase; done < n; done += period) {
            const ptrdiff_t lanes = n - done < most ? n - done : most, k = lag < 0 ? n - done - lanes : done;
            if (done == phase || lanes < most) m = rs_load_moments(RS_MEAN, summaries + k - lag, pitch);
            m = rs_merge(RS_MEAN, m, rs_single(RS_MEAN, v_load_first(x + k, lanes), V0));
            RS_FIELDS(RS_MEAN, RS_STORE_LANES)
        }
    }
}
