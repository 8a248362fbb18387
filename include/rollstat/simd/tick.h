/* One tick of the moment streams, with lanes across series. moment_tracker.pyx has the scheme. */
#pragma once

#include "formulas.h"

RS_INLINE rs_moments rs_with_value(int family, const double *summary, const double *x, const double *y,
                                   ptrdiff_t i) {
    rs_moments value = rs_single(family, v_load(x + i), family == RS_PAIR ? v_load(y + i) : V0);
    return rs_merge(family, rs_load_moments(family, summary, RS_LANES), value);
}

/* Reads only what earlier ticks wrote, so running it again with another value revises the tick. */
RS_INLINE rs_moments rs_step(int family, const rs_tick *t, ptrdiff_t i) {
    ptrdiff_t at = i * rs_field_count(family);
    rs_moments suffix = rs_with_value(family, t->suffix_before + at, t->x_earlier, t->y_earlier, i);
    rs_moments prefix = rs_with_value(family, t->prefix_before + at, t->x, t->y, i);
    rs_moments past = rs_merge(family, rs_load_moments(family, t->middle + at, RS_LANES),
                               rs_load_moments(family, t->suffix + at, RS_LANES));
    rs_store_moments(family, t->suffix_after + at, RS_LANES, suffix);
    rs_store_moments(family, t->prefix + at, RS_LANES, prefix);
    return rs_merge(family, past, prefix);
}

RS_INLINE void rs_tick_family(int family, const rs_tick *t, const rs_columns *out) {
    for (ptrdiff_t i = 0; i < t->width; i += RS_LANES) {
        rs_moments m = rs_step(family, t, i);
        rs_outcome o = rs_moment_test(family, &t->test, m, v_div(V1, m.n), 1.0);
        v_store(out->statistic + i, o.statistic);
        if (out->detail[0]) {
            v_store(out->detail[0] + i, o.detail[0]);
            v_store(out->detail[1] + i, o.detail[1]);
        }
        if (t->count) v_store(t->count + i, m.n);
        if (t->doubt) {
            vm sound = family == RS_PAIR ? m_and(rs_in_range(m.xx), rs_in_range(m.yy)) : rs_in_range(m.xx);
            vd doubt = v_keep(m_not(sound), v_set(RS_DOUBT_RANGE));
            if (family == RS_KNOWN_SIGMA)
                doubt = v_select(rs_mean_cancelled(&t->test, m, o.statistic, 1.0), v_set(RS_DOUBT_CANCELLED), doubt);
            v_store(t->doubt + i, doubt);
        }
    }
}

static inline void rs_tick_moments(const rs_tick *t, const rs_columns *out) {
    switch (t->test.family) {
    case RS_MEAN: rs_tick_family(RS_MEAN, t, out); break;
    case RS_KNOWN_SIGMA: rs_tick_family(RS_KNOWN_SIGMA, t, out); break;
    case RS_SHAPE: rs_tick_family(RS_SHAPE, t, out); break;
    default: rs_tick_family(RS_PAIR, t, out);
    }
}
