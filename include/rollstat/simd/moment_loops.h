/* Moment tests over rolling windows, with lanes along time.

   A window of a block is a suffix of the values before the block's anchor plus a prefix of those
   from the anchor on. Both are running sums, so a departing value is never subtracted. */
#pragma once

#include "sum_loops.h"

/* What a block's steps share, copied so that stores to the outputs cannot be thought to alter it. */
typedef struct {
    rs_roll roll;
    rs_frame frame;
    rs_columns out;
    double *doubt;
    double limit;
    vc carry[RS_MAX_SUMS];
    ptrdiff_t stop; /* values and outputs exist up to here */
    int doubted;
} sweep;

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

RS_INLINE void suffix_step(int family, int gaps, sweep *s, ptrdiff_t start, ptrdiff_t j, ptrdiff_t lanes) {
    const int count = rs_power_count(family) + gaps;
    ptrdiff_t readable = lanes == RS_LANES ? lanes : rs_lanes_left(s->stop - (start + j));
    vd powers[RS_MAX_SUMS];
    load_powers(family, gaps, s->roll.x, s->roll.y, start + j, readable, lanes, &s->frame, powers);
    RS_UNROLL
    for (int k = 0; k < count; k++)
        v_store(s->roll.suffixes + j * count + k * RS_LANES, v_run_backward(powers[k], s->carry + k));
}

/* Lanes past the block's end hold nonsense, which the next block overwrites. */
RS_INLINE void window_step(int family, int gaps, int careful, sweep *s, ptrdiff_t anchor, ptrdiff_t j,
                           ptrdiff_t windows) {
    const ptrdiff_t lanes = rs_lanes_left(s->stop - (anchor + j));
    const int count = rs_power_count(family) + gaps;
    const rs_test *test = &s->roll.test;
    vd sums[RS_MAX_SUMS];
    load_powers(family, gaps, s->roll.x, s->roll.y, anchor + j, lanes, RS_LANES, &s->frame, sums);
    rs_prefetch_ahead(s->roll.x + anchor + j, RS_LANES);
    if (family == RS_PAIR) rs_prefetch_ahead(s->roll.y + anchor + j, RS_LANES);
    RS_UNROLL
    for (int k = 0; k < count; k++)
        sums[k] = v_add(v_run_forward(sums[k], s->carry + k), v_load(s->roll.suffixes + j * count + k * RS_LANES));
    vd n = gaps ? sums[count - 1] : v_set((double)s->roll.window), inverse_n = v_div(V1, n);
    rs_moments m = rs_centre(family, sums, n, inverse_n, &s->frame);
    rs_outcome o = rs_moment_test(family, test, m, inverse_n, s->frame.x_scale);

    vd limit = v_set(s->limit);
    vm doubt = family == RS_SHAPE ? v_lt(v_mul(m.xxxx, limit), sums[3]) : v_lt(v_mul(m.xx, limit), sums[1]);
    if (family == RS_PAIR) doubt = m_or(doubt, v_lt(v_mul(m.yy, limit), sums[3]));
    if (family == RS_KNOWN_SIGMA) doubt = m_or(doubt, rs_mean_cancelled(test, m, o.statistic, s->frame.x_scale));
    if (careful) {
        doubt = m_or(doubt, m_not(is_sound(sums[1], s->frame.x_scale, s->frame.x_pivot)));
        if (family == RS_PAIR) doubt = m_or(doubt, m_not(is_sound(sums[3], s->frame.y_scale, s->frame.y_pivot)));
    }
    if (gaps) doubt = m_and(doubt, v_enough(test, n, 1));
    if (careful) v_store_run(s->doubt + j, v_keep(doubt, V1), lanes);
    else if (m_any(doubt)) s->doubted |= m_any(m_and(doubt, m_first_of_run(rs_lanes_left(windows - j))));

    v_store_run(s->out.statistic + j, o.statistic, lanes);
    if (s->out.detail[0]) {
        v_store_run(s->out.detail[0] + j, o.detail[0], lanes);
        if (family != RS_PAIR) v_store_run(s->out.detail[1] + j, o.detail[1], lanes);
    }
}

RS_INLINE void sweep_block(int family, int gaps, int careful, sweep *s, ptrdiff_t anchor, ptrdiff_t windows) {
    const int count = rs_power_count(family) + gaps;
    ptrdiff_t before = s->roll.window - 1, j;
    for (int k = 0; k < count; k++) s->carry[k] = c_set(0);
    if (gaps && anchor < before) {
        /* The first block of a series has nothing before it. */
        for (j = 0; j < (windows + RS_LANES) * count; j++) s->roll.suffixes[j] = 0;
    } else {
        j = before - before % RS_LANES;
        suffix_step(family, gaps, s, anchor - before, j, before - j);
        while ((j -= RS_LANES) >= 0) suffix_step(family, gaps, s, anchor - before, j, RS_LANES);
    }
    for (int k = 0; k < count; k++) s->carry[k] = c_set(0);
    for (j = 0; j < windows; j += RS_LANES) window_step(family, gaps, careful, s, anchor, j, windows);
}

RS_INLINE int is_usable(int family, const rs_roll *roll, ptrdiff_t i) {
    return isfinite(roll->x[i]) && (family != RS_PAIR || isfinite(roll->y[i]));
}

RS_INLINE double median_ending_at(const double *x) {
    double low = x[-2] < x[-1] ? x[-2] : x[-1], high = x[-2] < x[-1] ? x[-1] : x[-2];
    high = high < x[0] ? high : x[0];
    return low > high ? low : high;
}

/* Sizes the block at block->anchor and picks its pivots: values that its windows contain, and
   that precede them, so later data changes no bit of an earlier result. Long windows take a
   median of three, since an outlier as pivot would cost them a second pass. */
RS_INLINE void plan_block(int family, const rs_roll *roll, ptrdiff_t stop, rs_block *block) {
    ptrdiff_t anchor = block->anchor, at = anchor, count = roll->window;
    int by_median = roll->window > 64 && anchor >= 2;
    rs_frame frame = {1, 0, 1, 0};
    if (by_median) count -= 2;
    /* A last vector that is nearly empty costs more than it yields. */
    if (count > RS_LANES && anchor > 0 && count % RS_LANES <= RS_LANES / 4) count -= count % RS_LANES;
    block->count = count = count < stop - anchor ? count : stop - anchor;

    if (by_median && is_usable(family, roll, at) && is_usable(family, roll, at - 1) && is_usable(family, roll, at - 2)) {
        frame.x_pivot = median_ending_at(roll->x + at);
        if (family == RS_PAIR) frame.y_pivot = median_ending_at(roll->y + at);
    } else {
        if (!is_usable(family, roll, at)) {
            ptrdiff_t earliest = anchor >= roll->window ? anchor - roll->window + 1 : 0;
            while (at >= earliest && !is_usable(family, roll, at)) at--;
            if (at < earliest)
                for (at = anchor; at < anchor + count && !is_usable(family, roll, at);) at++;
        }
        if (at < anchor + count) {
            frame.x_pivot = roll->x[at];
            if (family == RS_PAIR) frame.y_pivot = roll->y[at];
        }
    }
    block->frame = frame;
}

RS_INLINE int roll_family(int family, int gaps, const rs_roll *roll, rs_block *next, ptrdiff_t stop,
                          int one_block, const rs_columns *out) {
    sweep s;
    rs_block block = *next;
    s.roll = *roll, s.out = *out, s.doubt = NULL, s.stop = stop, s.doubted = 0;
    s.limit = cancellation_limit(family, (double)roll->window);
    for (; block.anchor < stop; block.anchor += block.count) {
        plan_block(family, &s.roll, stop, &block);
        s.frame = block.frame;
        sweep_block(family, gaps, 0, &s, block.anchor, block.count);
        if (s.doubted || one_block) break;
        s.out.statistic += block.count;
        if (s.out.detail[0]) {
            s.out.detail[0] += block.count;
            if (family != RS_PAIR) s.out.detail[1] += block.count;
        }
    }
    *next = block;
    return block.anchor < stop;
}

#define RS_BY_FAMILY(family, CALL)                                                               \
    ((family) == RS_MEAN ? CALL(RS_MEAN) : (family) == RS_SHAPE ? CALL(RS_SHAPE)                 \
     : (family) == RS_PAIR ? CALL(RS_PAIR) : CALL(RS_KNOWN_SIGMA))

/* Tests the windows ending at block->anchor .. stop - 1; `out` points at the first. Returns 1 after
   a block that needs checking by roll_block, and describes it in *block. Extreme values can spoil
   results unnoticed, so data that has them must go one block at a time. */
static int roll_moments(const rs_roll *roll, rs_block *block, ptrdiff_t stop, int one_block,
                        const rs_columns *out) {
#define ROLL(family)                                                                             \
    (roll->gaps || family == RS_KNOWN_SIGMA ? roll_family(family, 1, roll, block, stop, one_block, out) \
                                            : roll_family(family, 0, roll, block, stop, one_block, out))
    return RS_BY_FAMILY(roll->test.family, ROLL);
}

/* Tests one block in its given frame, on any data, and marks the windows that frame does not suit. */
static inline void roll_block(const rs_roll *roll, const rs_block *block, const rs_columns *out, double *doubt) {
    sweep s;
    s.roll = *roll, s.out = *out, s.doubt = doubt, s.frame = block->frame;
    s.stop = block->anchor + block->count;
    s.limit = cancellation_limit(roll->test.family, (double)roll->window);
#define SWEEP(family) sweep_block(family, 1, 1, &s, block->anchor, block->count)
    RS_BY_FAMILY(roll->test.family, SWEEP);
}
