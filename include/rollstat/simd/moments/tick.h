/* One tick of the moment streams, with lanes across series. moment_tracker.pxi has the scheme. */
#pragma once

#include "formulas.h"

RS_INLINE rs_moments rs_with_value(int family, int filled, const double *summary, const double *x,
                                   const double *y, ptrdiff_t i) {
    rs_moments value = rs_single(family, v_load(x + i), family == RS_PAIR ? v_load(y + i) : V0);
    return rs_combine(family, filled, rs_load_moments(family, summary, RS_LANES), value);
}

/* Reads only what earlier ticks wrote, so running it again with another value revises the tick. */
RS_INLINE rs_moments rs_step(int family, int filled, const rs_tick *t, ptrdiff_t i) {
    ptrdiff_t at = i * rs_field_count(family);
    rs_moments prefix = rs_with_value(family, filled, t->prefix_before + at, t->x, t->y, i);
    rs_store_moments(family, t->prefix + at, RS_LANES, prefix);
    rs_moments past = rs_combine(family, filled, rs_load_moments(family, t->middle + at, RS_LANES),
                                 rs_load_moments(family, t->suffix + at, RS_LANES));
    rs_moments window = rs_combine(family, filled, past, prefix);
    rs_store_moments(family, t->suffix_after + at, RS_LANES,
                     rs_with_value(family, filled, t->suffix_before + at, t->x_earlier, t->y_earlier, i));
    return window;
}

/* The statistic alone, of the first vector: a single stream's quick path. Runs are empty once a block,
   so code of their own is cold by then. Only the mean's is short enough for that not to stall. */
RS_INLINE vd rs_tick_statistic(int family, const rs_tick *t) {
    vd fewest = v_min(v_min(v_load(t->prefix_before), v_load(t->suffix_before)), v_load(t->middle));
    int filled = family == RS_MEAN && !m_any(v_le(fewest, V0));
    return rs_moment_test(family, &t->test, filled ? rs_step(family, 1, t, 0) : rs_step(family, 0, t, 0), 1.0).statistic;
}

RS_INLINE void rs_tick_family(int family, const rs_tick *shared, const rs_columns *out) {
    const rs_tick copy = *shared, *t = &copy; /* which no store can be thought to alter */
    const ptrdiff_t step = t->backward ? -RS_LANES : RS_LANES, last = (t->width - 1) & -RS_LANES;
    const uintptr_t ahead = t->backward ? 0 - (uintptr_t)1024 : 1024;
    for (ptrdiff_t i = t->backward ? last : 0; 0 <= i && i <= last; i += step) {
        if (t->x_row) {
            ptrdiff_t lanes = rs_lanes_left(t->width - i);
            v_store((double *)t->x + i, v_load_first(t->x_row + i, lanes));
            if (family == RS_PAIR) v_store((double *)t->y + i, v_load_first(t->y_row + i, lanes));
        }
        /* A wide panel outgrows the cache, and these rows were last touched long ago. */
        rs_prefetch_span(t->suffix + i * rs_field_count(family), 4 * ahead, rs_field_count(family) * RS_LANES);
        rs_prefetch_span(t->x_earlier + i, ahead, RS_LANES);
        rs_prefetch_span(t->x + i, ahead, RS_LANES);
        rs_prefetch_span(t->x_row ? t->x_row + i : t->x, ahead, RS_LANES);
        rs_moments m = rs_step(family, 0, t, i);
        rs_outcome o = rs_moment_test(family, &t->test, m, 1.0);
        v_store(out->statistic + i, o.statistic);
        if (rs_has_details(out)) {
            for (int k = 0; k < RS_MOMENT_DETAILS; k++) v_store(out->detail[k] + i, o.detail[k]);
        }
        if (t->count) v_store(t->count + i, m.n);
        if (t->suspicion) {
            vm sound = family == RS_PAIR ? m_and(rs_in_range(m.xx), rs_in_range(m.yy)) : rs_in_range(m.xx);
            vd suspicion = v_keep(m_not(sound), v_set(RS_SUSPECT_RANGE));
            if (family == RS_KNOWN_SIGMA)
                suspicion = v_select(rs_mean_cancelled(&t->test, m, o.statistic, 1.0), v_set(RS_SUSPECT_CANCELLED), suspicion);
            v_store(t->suspicion + i, suspicion);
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
