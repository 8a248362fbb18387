/* Moment tests over rolling windows: from each window's sums to its statistic, or to a doubt. */
#pragma once

#include "block_plans.h"
#include "formulas.h"

/* How far a sum about the pivot may exceed the central one before rounding threatens the
   accuracy bound. Jarque-Bera magnifies the error of its fourth moment by sqrt(window). */
RS_INLINE double cancellation_limit(int family, double window) {
    window = window < 100 ? 100 : window > 1000 ? 1000 : window;
    return family == RS_SHAPE ? 2e6 / (window * sqrt(window)) : 32000 / window;
}

/* A zero sum of squares proves a flat window only if any difference would have survived squaring. */
RS_INLINE vm is_sound(vd squares, double scale, double pivot) {
    vm sound = rs_in_range(squares);
    return fabs(pivot) >= RS_TINY || scale > 1e180 ? m_or(sound, v_eq(squares, V0)) : sound;
}

RS_INLINE rs_moments moments_at(int family, int gaps, const sweep *s, ptrdiff_t j, vd *sums) {
    const int count = rs_power_count(family) + gaps;
    RS_UNROLL
    for (int k = 0; k < count; k++) sums[k] = v_add(v_load(sums_at(s, count, j, k)), v_spread(s->others[k]));
    vd n = gaps ? sums[count - 1] : v_set((double)s->roll.window);
    rs_moments m = rs_centre(family, sums, n, v_div(V1, n), &s->frame);
    m.x_pivot = v_spread(s->x_pivot), m.y_pivot = v_spread(s->y_pivot);
    return m;
}

RS_INLINE rs_outcome outcome_of(int family, const sweep *s, rs_moments m) {
    return rs_moment_test(family, &s->roll.test, m, v_div(V1, m.n), s->frame.x_scale);
}

/* Where no gaps are expected, this catches NaN too, and sums too small to have gone unsurveyed. */
RS_INLINE vm is_cancelled(int gaps, const sweep *s, vd central, vd sum, double limit) {
    vd room = v_fma(central, v_set(limit), v_set(!gaps && s->roll.unsurveyed ? -1e20 * RS_SQUARES_MIN : 0));
    return gaps ? v_lt(room, sum) : m_not(v_le(sum, room));
}

/* Tests the windows of one step, and returns which of them are in doubt. */
RS_INLINE vm test_step(int family, int gaps, int careful, const sweep *s, ptrdiff_t j, double limit, double *out) {
    vd sums[RS_MAX_SUMS];
    rs_moments m = moments_at(family, gaps, s, j, sums);
    vm doubt = is_cancelled(gaps, s, family == RS_SHAPE ? m.xxxx : m.xx, sums[family == RS_SHAPE ? 3 : 1], limit);
    if (family == RS_PAIR) doubt = m_or(doubt, is_cancelled(gaps, s, m.yy, sums[3], limit));
    if (careful) {
        doubt = m_or(doubt, m_not(is_sound(sums[1], s->frame.x_scale, s->frame.x_pivot)));
        if (family == RS_PAIR) doubt = m_or(doubt, m_not(is_sound(sums[3], s->frame.y_scale, s->frame.y_pivot)));
    }
    vd statistic = outcome_of(family, s, m).statistic;
    if (family == RS_KNOWN_SIGMA) doubt = m_or(doubt, rs_mean_cancelled(&s->roll.test, m, statistic, s->frame.x_scale));
    v_store_strands(out + j, s->stride, statistic);
    return gaps ? m_and(doubt, v_enough(&s->roll.test, m.n, 1)) : doubt;
}

RS_INLINE void detail_step(int family, int gaps, const sweep *s, ptrdiff_t j, const rs_columns *out) {
    vd sums[RS_MAX_SUMS];
    rs_outcome o = outcome_of(family, s, moments_at(family, gaps, s, j, sums));
    v_store_strands(out->detail[0] + j, s->stride, o.detail[0]);
    if (family != RS_PAIR) v_store_strands(out->detail[1] + j, s->stride, o.detail[1]);
}

/* Returns a bit for each strand with a window in doubt, or else marks those windows in `doubts`.

   A strand's last step may run on into the next strand's windows, and so the steps go backward:
   later ones overwrite that nonsense. The next sweep overwrites what lies past this one. */
RS_INLINE unsigned test_sweep(int family, int gaps, sweep *s, double limit, const rs_columns *out, double *doubts,
                              int careful) {
    vm too_large = v_lt(v_set(0.1 * RS_SQUARES_MAX), sum_windows(family, gaps, s));
    unsigned doubted = !gaps && s->roll.unsurveyed && m_any(too_large) ? ~0u : 0;
    for (ptrdiff_t j = last_step(s->stride); j >= 0; j -= RS_GANG) {
        vm doubt = test_step(family, gaps, careful, s, j, limit, out->statistic);
        ptrdiff_t done = (last_step(s->stride) - j) * RS_STRANDS;
        rs_prefetch_ahead(s->roll.x + s->anchor + done, RS_LANES);
        if (family == RS_PAIR) rs_prefetch_ahead(s->roll.y + s->anchor + done, RS_LANES);
        rs_prefetch_span(out->statistic + done, 8 * (uintptr_t)s->windows, RS_LANES);
        if (careful) v_store_strands(doubts + j, s->stride, v_keep(doubt, V1));
        else if (m_any(doubt))
            doubted |= m_strands(m_and(doubt, m_and(rows_below(j, 0, s->stride), rows_below(j, s->stride, s->windows))));
    }
    if (out->detail[0])
        for (ptrdiff_t j = last_step(s->stride); j >= 0; j -= RS_GANG) detail_step(family, gaps, s, j, out);
    return doubted;
}

RS_INLINE int roll_family(int family, int gaps, const rs_roll *roll, ptrdiff_t *anchor, ptrdiff_t stop,
                          const rs_columns *columns, rs_block *doubted) {
    const double limit = cancellation_limit(family, (double)roll->window);
    sweep s = {.roll = *roll, .frame = {1, 0, 1, 0}};
    rs_columns out = *columns;
    ptrdiff_t at = *anchor;
    unsigned strands = 0;
    do {
        plan_sweep(family, gaps, &s, at, stop);
        s.frame.x_scale = s.frame.y_scale = 1; /* as they are, but the compiler can see it */
        strands = test_sweep(family, gaps, &s, limit, &out, NULL, 0) | (s.roll.extremes ? ~0u : 0);
        at += s.windows, out.statistic += s.windows;
        for (int k = 0; k < (family == RS_PAIR ? 1 : 2) && out.detail[0]; k++) out.detail[k] += s.windows;
    } while (!strands && at + rs_roll_reach(s.roll.window) <= stop);
    *anchor = at;
    if (strands && s.shared) {
        doubted->anchor = s.anchor, doubted->count = s.windows, doubted->frame = s.frame;
        return 1;
    }
    int count = 0;
    for (int k = 0; k < RS_STRANDS && k * s.stride < s.windows; k++)
        if (strands >> k & 1) doubted[count++] = short_block(family, &s, k);
    return count;
}

#define RS_BY_FAMILY(family, CALL)                                                               \
    ((family) == RS_MEAN ? CALL(RS_MEAN) : (family) == RS_SHAPE ? CALL(RS_SHAPE)                 \
     : (family) == RS_PAIR ? CALL(RS_PAIR) : CALL(RS_KNOWN_SIGMA))

/* Tests the windows that end from *anchor on, before `stop`, and moves *anchor past them; `out`
   points at the first. It makes one sweep, and more while their reach lies before `stop`. It ends
   early at blocks that need checking by roll_block, and returns how many of those it has listed. */
static int roll_moments(const rs_roll *roll, ptrdiff_t *anchor, ptrdiff_t stop, const rs_columns *out,
                        rs_block *doubted) {
#define ROLL(family)                                                                             \
    (roll->gaps || family == RS_KNOWN_SIGMA ? roll_family(family, 1, roll, anchor, stop, out, doubted) \
                                            : roll_family(family, 0, roll, anchor, stop, out, doubted))
    return RS_BY_FAMILY(roll->test.family, ROLL);
}

/* Tests one block in its given frame, on any data, and marks the windows that frame does not suit. */
static void roll_block(const rs_roll *roll, const rs_block *block, const rs_columns *out, double *doubts) {
    const double limit = cancellation_limit(roll->test.family, (double)roll->window);
    sweep s = {.roll = *roll};
    share_block(&s, *block);
#define SWEEP(family) test_sweep(family, 1, &s, limit, out, doubts, 1)
    RS_BY_FAMILY(roll->test.family, SWEEP);
}
