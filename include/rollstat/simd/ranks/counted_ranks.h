/* The rolling rank tests at middling windows. Every code is first compared with its neighbours, in 16
   bits with lanes along time. What each tick changes is then known, so tallies are running sums. */
#pragma once

#include <string.h>

#include "ranks.h"
#include "shift_loops.h"

#define RS_CODE_VECTORS 4
#define RS_CODE_BLOCK (RS_CODE_VECTORS * W_LANES(1))
#define EACH_VECTOR RS_UNROLL for (int k = 0, at = 0; k < RS_CODE_VECTORS; k++, at += W_LANES(1))

/* Codes that are neither below nor equal to a ranked one. */
enum { RS_ZERO_DIFFERENCE = INT16_MAX - 1, RS_NO_CODE };
enum { RS_ENTERING, RS_LEAVING };

/* A series by tick, as each value enters and as it leaves; 0 for one that is not ranked. */
typedef struct {
    int16_t *codes;
    int16_t *rank[2]; /* doubled midrank among the others; for signed ranks, that of its negative */
    int16_t *tied[2]; /* how many others have the same rank */
    int16_t *held;    /* Spearman's ranks, by ring slot */
} rs_counted;

/* For each target, how many of the `span` codes from its own place on are below it, or else equal it. */
RS_INLINE void count_block(int equal, const int16_t *codes, const vw *targets, ptrdiff_t span, vw *counts) {
    for (ptrdiff_t j = 0; j < span; j++) {
        EACH_VECTOR {
            const vw other = w_load(1, codes + j + at);
            counts[k] = w_count(1, counts[k], equal ? w_eq(1, other, targets[k]) : w_lt(1, other, targets[k]), 1);
        }
    }
}

static void count_neighbours(const rs_ranks *job, const rs_counted *series, int event, int ties, ptrdiff_t tick) {
    const int16_t *codes = series->codes + tick, *others = codes + 1 - (event == RS_ENTERING ? job->window : 0);
    vw own[RS_CODE_VECTORS], targets[RS_CODE_VECTORS], below[RS_CODE_VECTORS], equal[RS_CODE_VECTORS], same[RS_CODE_VECTORS];
    EACH_VECTOR {
        below[k] = equal[k] = same[k] = w_set(1, 0), own[k] = w_load(1, codes + at);
        targets[k] = job->signed_ranks ? w_sub(1, w_set(1, 0), own[k]) : own[k];
    }
    /* Spearman's rank on leaving is the one held. */
    if (job->signed_ranks || job->of_trend || event == RS_ENTERING) count_block(0, others, targets, job->window - 1, below);
    if (ties) count_block(1, others, targets, job->window - 1, equal);
    if (ties && job->signed_ranks) count_block(1, others, own, job->window - 1, same);
    EACH_VECTOR {
        const wm ranked = w_lt(1, own[k], w_set(1, RS_ZERO_DIFFERENCE));
        const vw rank = w_add(1, w_add(1, below[k], below[k]), w_add(1, equal[k], w_set(1, 2)));
        w_store(1, series->rank[event] + tick + at, w_keep(1, ranked, rank));
        w_store(1, series->tied[event] + tick + at, w_keep(1, ranked, w_add(1, equal[k], same[k])));
    }
}

static rs_counted count_ahead(const rs_ranks *job, int which, ptrdiff_t n) {
    const ptrdiff_t margin = rs_counted_margin(job->window), room = rs_counted_room(job->window, n);
    const double *values = which ? job->y : job->x;
    const double zero = job->signed_ranks ? RS_ZERO_DIFFERENCE : 0;
    int16_t *first = job->counted + RS_COUNTED_ROWS * which * room + margin;
    const rs_counted series = {first, {first + room, first + 2 * room}, {first + 3 * room, first + 4 * room},
                               first + 5 * room - margin};
    int32_t ranked = 0;
    for (int row = 1; row < RS_COUNTED_ROWS; row++) memset(first + row * room - margin, 0, margin * sizeof *first);
    for (ptrdiff_t i = 0; i < margin; i++) first[i - margin] = first[n + i] = RS_NO_CODE;
    for (ptrdiff_t i = 0; i < n; i++) {
        const double code = values[i] == 0 ? zero : values[i];
        first[i] = (int16_t)(int32_t)(code < RS_NO_CODE ? code : RS_NO_CODE);
        ranked += first[i] < RS_ZERO_DIFFERENCE;
    }
    for (ptrdiff_t tick = 0; tick < n + RS_LANES; tick += RS_CODE_BLOCK)
        for (int event = RS_ENTERING; event <= RS_LEAVING; event++)
            count_neighbours(job, &series, event, ranked != job->largest[which], tick);
    return series;
}

/* How the count of a window's codes from `least` to `most` changes at each of a vector of ticks. */
RS_INLINE vd change_in_count(const int16_t *codes, ptrdiff_t window, double least, double most) {
    const vd in = v_load_wholes(1, codes), out = v_load_wholes(1, codes - window);
    return v_sub(v_keep(m_and(v_le(v_set(least), in), v_le(in, v_set(most))), V1),
                 v_keep(m_and(v_le(v_set(least), out), v_le(out, v_set(most))), V1));
}

/* The changes, over n ticks, in how many values are ranked and in the sum of (t^3 - t) / 3 over groups
   of t ties. Returns whether a value enters tied. */
RS_INLINE int count_changes(const rs_counted *series, ptrdiff_t window, ptrdiff_t tick, ptrdiff_t n, double *ranked, double *ties) {
    vd most = V0;
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        const vd in = v_load_wholes(1, series->tied[RS_ENTERING] + tick + i);
        const vd out = v_load_wholes(1, series->tied[RS_LEAVING] + tick + i - window);
        v_store(ranked + i, change_in_count(series->codes + tick + i, window, INT16_MIN, RS_ZERO_DIFFERENCE - 1));
        v_store(ties + i, v_mul(v_sub(in, out), v_add(v_add(in, out), V1)));
        most = v_max(most, in);
    }
    return m_any(v_lt(V0, most));
}

/* Rows of changes: ranked, ties, zeros, negatives, and the sum of `rank`. */
RS_INLINE void signed_changes(const rs_counted *x, ptrdiff_t window, ptrdiff_t tick, ptrdiff_t n, double (*rows)[RS_TALLIES]) {
    const int16_t *codes = x->codes + tick, *in = x->rank[RS_ENTERING] + tick, *out = x->rank[RS_LEAVING] + tick - window;
    count_changes(x, window, tick, n, rows[0], rows[1]);
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        v_store(rows[2] + i, change_in_count(codes + i, window, RS_ZERO_DIFFERENCE, RS_ZERO_DIFFERENCE));
        v_store(rows[3] + i, change_in_count(codes + i, window, INT16_MIN, -1));
        v_store(rows[4] + i, v_sub(v_load_wholes(1, in + i), v_load_wholes(1, out + i)));
    }
}

/* Each pair of values counts 1 to the signed sum, less 2 if their sum is negative and 1 if it is 0. */
RS_INLINE rs_rank_outcome read_signed(const rs_ranks *job, const vd *totals) {
    const vd half = v_set(0.5), m = totals[0], balance = v_fnma(v_set(2.0), totals[3], m);
    const vd pairs_and_offset = v_mul(m, v_fma(half, m, v_set(1.5))); /* `rank` starts from 2 */
    const rs_tally tally = {m, totals[2], balance, v_add(balance, v_sub(pairs_and_offset, totals[4])),
                            v_mul(half, totals[1])};
    return rs_signed_rank_test(&job->test, job->zero_method, tally);
}

/* Writes the sum of products of ranks after each of n ticks. */
RS_INLINE void step_ranks(int tied, const rs_counted *series, ptrdiff_t window, ptrdiff_t tick, ptrdiff_t n,
                          double *products) {
    int16_t *x = series[0].held, *y = series[1].held;
    const int16_t *x_in = series[0].rank[RS_ENTERING] + tick, *y_in = series[1].rank[RS_ENTERING] + tick;
    const ptrdiff_t slots = (window + RS_RANK_BLOCK - 1) & -RS_RANK_BLOCK;
    for (ptrdiff_t i = 0, slot = (tick + window) % window; i < n; i++, slot = slot + 1 < window ? slot + 1 : 0) {
        /* A gap's rank of 0 wraps round to a threshold above them all. */
        const rs_shift shift = {((x[slot] - 1) & INT16_MAX) + 1, (x_in[i] - 1) & INT16_MAX,
                                ((y[slot] - 1) & INT16_MAX) + 1, (y_in[i] - 1) & INT16_MAX, tied};
        products[i] = (int32_t)shift_ranks(1, tied, x, y, slots, shift) - x[slot] * y[slot] + x_in[i] * y_in[i];
        x[slot] = x_in[i], y[slot] = y_in[i];
    }
}

/* Rows of changes: count, and each series' ties. The next row is the sum of products itself. */
RS_INLINE void paired_changes(const rs_counted *series, ptrdiff_t window, ptrdiff_t tick, ptrdiff_t n,
                              const vc *totals, double (*rows)[RS_TALLIES]) {
    int tied = c_get(totals[1]) + c_get(totals[2]) > 0;
    for (int k = 0; k < 2; k++) tied |= count_changes(series + k, window, tick, n, rows[0], rows[1 + k]);
    if (tied) step_ranks(1, series, window, tick, n, rows[3]);
    else step_ranks(0, series, window, tick, n, rows[3]);
}

RS_INLINE rs_rank_outcome read_paired(const rs_ranks *job, const vd *totals) {
    const vd n = totals[0], next = v_add(n, V1), both = v_mul(n, next);
    const vd untied = v_div(v_mul(v_sub(n, V1), both), v_set(3.0));
    return rs_spearman_test(&job->test, n, v_sub(untied, totals[1]), v_sub(untied, totals[2]),
                            v_fnma(both, next, totals[3]));
}

RS_INLINE void counted_windows(int signed_ranks, rs_ranks job, ptrdiff_t start, ptrdiff_t stop, rs_columns out) {
    const int running = signed_ranks ? 5 : 3;
    rs_counted series[2];
    vc carry[5] = {c_set(0), c_set(0), c_set(0), c_set(0), c_set(0)};
    double rows[5][RS_TALLIES];
    for (int which = 0; which < 2 - signed_ranks; which++) series[which] = count_ahead(&job, which, stop);
    for (ptrdiff_t tick = -(-start & (RS_LANES - 1)); tick < stop; tick += RS_TALLIES) {
        const ptrdiff_t n = stop - tick < RS_TALLIES ? (stop - tick + RS_LANES - 1) & -RS_LANES : RS_TALLIES;
        if (signed_ranks) signed_changes(series, job.window, tick, n, rows);
        else paired_changes(series, job.window, tick, n, carry, rows);
        for (ptrdiff_t i = 0, at = tick; i < n; i += RS_LANES, at += RS_LANES) {
            vd totals[5];
            RS_UNROLL
            for (int k = 0; k < 4 + signed_ranks; k++)
                totals[k] = k < running ? v_run_forward(v_load(rows[k] + i), carry + k) : v_load(rows[k] + i);
            if (at < start) continue;
            store_outcome(&out, at - start, rs_lanes_left(stop - at),
                          signed_ranks ? read_signed(&job, totals) : read_paired(&job, totals));
        }
    }
}

/* Adds what a value is to Kendall's sum, and to three times its variance, beside so many others. */
RS_INLINE void trend_terms(const rs_counted *x, int event, ptrdiff_t tick, vd is_present, vd others, vd *sum, vd *thirds) {
    const vd tied = v_load_wholes(1, x->tied[event] + tick), more = v_mul(is_present, v_add(others, v_set(2.0)));
    *sum = v_sub(v_load_wholes(1, x->rank[event] + tick), more);
    *thirds = v_fnma(tied, v_add(tied, v_set(2.0)), v_mul(others, more));
}

/* The values that enter and leave at a tick have the same others. */
static void trend_windows(rs_ranks job, ptrdiff_t start, ptrdiff_t stop, rs_columns out) {
    const rs_counted x = count_ahead(&job, 0, stop);
    const vd no_code = v_set(RS_ZERO_DIFFERENCE);
    vc carry[3] = {c_set(0), c_set(0), c_set(0)};
    for (ptrdiff_t tick = -(-start & (RS_LANES - 1)); tick < stop; tick += RS_LANES) {
        const vd enters = v_keep(v_lt(v_load_wholes(1, x.codes + tick), no_code), V1);
        const vd leaves = v_keep(v_lt(v_load_wholes(1, x.codes + tick - job.window), no_code), V1);
        const vd n = v_run_forward(v_sub(enters, leaves), carry);
        vd sums[2], thirds[2];
        trend_terms(&x, RS_ENTERING, tick, enters, v_sub(n, enters), sums, thirds);
        trend_terms(&x, RS_LEAVING, tick - job.window, leaves, v_sub(n, enters), sums + 1, thirds + 1);
        const vd sum = v_run_forward(v_add(sums[0], sums[1]), carry + 1);
        const vd variance = v_mul(v_run_forward(v_sub(thirds[0], thirds[1]), carry + 2), v_set(1.0 / 3));
        if (tick >= start)
            store_outcome(&out, tick - start, rs_lanes_left(stop - tick), rs_trend_test(&job.test, n, sum, variance));
    }
}

/* Tests the windows ending at start .. stop - 1. */
static void roll_counted_ranks(const rs_ranks *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out) {
    if (job->of_trend) trend_windows(*job, start, stop, *out);
    else if (job->signed_ranks) counted_windows(1, *job, start, stop, *out);
    else counted_windows(0, *job, start, stop, *out);
}
