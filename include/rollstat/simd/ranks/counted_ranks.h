/* The rolling rank tests at middling windows. Every code is first compared with its neighbours, in 16
   bits with lanes along time. What each tick changes is then known, so tallies are running sums.
   Compilers vectorise the loops over whole numbers themselves. */
#pragma once

#include <string.h>

#include "ranks.h"
#include "shift_loops.h"

#define RS_CODE_BLOCK (RS_LANES < 4 ? 64 : 16 * RS_LANES)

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

/* out[k] = how many of the `span` codes from codes[k] on are below targets[k], or else equal it. */
RS_INLINE const int16_t *count_block(int equal, const int16_t *RS_RESTRICT codes, const int16_t *RS_RESTRICT targets,
                                     ptrdiff_t span, int16_t *RS_RESTRICT out) {
    int16_t counts[RS_CODE_BLOCK] = {0};
    for (ptrdiff_t j = 0; j < span; j++)
        for (int k = 0; k < RS_CODE_BLOCK; k++) {
            const int hit = equal ? codes[j + k] == targets[k] : codes[j + k] < targets[k];
            /* Only AVX-512 can add under a mask. */
            counts[k] = (int16_t)(RS_LANES == 8 ? (hit ? counts[k] + 1 : counts[k]) : counts[k] + hit);
        }
    for (int k = 0; k < RS_CODE_BLOCK; k++) out[k] = counts[k];
    return out;
}

static void count_neighbours(const rs_ranks *job, const rs_counted *series, int event, int ties, ptrdiff_t tick) {
    const int16_t *own = series->codes + tick, *others = own + 1 - (event == RS_ENTERING ? job->window : 0);
    int16_t *RS_RESTRICT rank = series->rank[event] + tick, *RS_RESTRICT tied = series->tied[event] + tick;
    static const int16_t none[RS_CODE_BLOCK] = {0};
    const int16_t *below = none, *equal[2] = {none, none};
    int16_t targets[RS_CODE_BLOCK], counts[3][RS_CODE_BLOCK];
    for (int k = 0; k < RS_CODE_BLOCK; k++) targets[k] = (int16_t)(job->signed_ranks ? -own[k] : own[k]);
    /* Spearman's rank on leaving is the one held. */
    if (job->signed_ranks || event == RS_ENTERING) below = count_block(0, others, targets, job->window - 1, counts[2]);
    for (int side = 0; ties && side <= job->signed_ranks; side++)
        equal[side] = count_block(1, others, side ? own : targets, job->window - 1, counts[side]);
    for (int k = 0; k < RS_CODE_BLOCK; k++) {
        const int ranked = -(own[k] < RS_ZERO_DIFFERENCE);
        rank[k] = (int16_t)((2 * below[k] + equal[0][k] + 2) & ranked);
        tied[k] = (int16_t)((equal[0][k] + equal[1][k]) & ranked);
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
    }
    for (ptrdiff_t i = 0; i < n; i++) ranked += first[i] < RS_ZERO_DIFFERENCE;
    for (ptrdiff_t tick = 0; tick < n + RS_LANES; tick += RS_CODE_BLOCK)
        for (int event = RS_ENTERING; event <= RS_LEAVING; event++)
            count_neighbours(job, &series, event, ranked != job->largest[which], tick);
    return series;
}

/* The changes, over n ticks, in how many values are ranked and in the sum of (t^3 - t) / 3 over groups
   of t ties. Returns whether a value enters tied. */
RS_INLINE int count_changes(const rs_counted *series, ptrdiff_t window, ptrdiff_t tick, ptrdiff_t n,
                            double *RS_RESTRICT ranked, double *RS_RESTRICT ties) {
    const int16_t *codes = series->codes + tick;
    const int16_t *in = series->tied[RS_ENTERING] + tick, *out = series->tied[RS_LEAVING] + tick - window;
    int16_t any = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        ranked[i] = (codes[i] < RS_ZERO_DIFFERENCE) - (codes[i - window] < RS_ZERO_DIFFERENCE);
        ties[i] = (int16_t)(in[i] - out[i]) * (int16_t)(in[i] + out[i] + 1);
        any |= in[i];
    }
    return any != 0;
}

/* Rows of changes: ranked, ties, zeros, negatives, and the sum of `rank`. */
RS_INLINE void signed_changes(const rs_counted *x, ptrdiff_t window, ptrdiff_t tick, ptrdiff_t n,
                              double (*RS_RESTRICT rows)[RS_TALLIES]) {
    const int16_t *in = x->codes + tick, *out = in - window;
    const int16_t *rank_in = x->rank[RS_ENTERING] + tick, *rank_out = x->rank[RS_LEAVING] + tick - window;
    count_changes(x, window, tick, n, rows[0], rows[1]);
    for (ptrdiff_t i = 0; i < n; i++) {
        rows[2][i] = (in[i] == RS_ZERO_DIFFERENCE) - (out[i] == RS_ZERO_DIFFERENCE);
        rows[3][i] = (in[i] < 0) - (out[i] < 0);
        rows[4][i] = rank_in[i] - rank_out[i];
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
        products[i] = (int32_t)shift_narrow_all(tied, x, y, slots, shift) - x[slot] * y[slot];
        x[slot] = x_in[i], y[slot] = y_in[i];
    }
    for (ptrdiff_t i = 0; i < n; i++) products[i] += x_in[i] * y_in[i];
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

/* Tests the windows ending at start .. stop - 1. */
static void roll_counted_ranks(const rs_ranks *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out) {
    if (job->signed_ranks) counted_windows(1, *job, start, stop, *out);
    else counted_windows(0, *job, start, stop, *out);
}
