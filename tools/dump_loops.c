/* Prints what every baseline vector loop gives on fixed data, for comparing architectures. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "rollstat/simd/table.h"

enum { N = 1300, ROOM = N + 2 * RS_CODE_BLOCK };
static double x[ROOM], y[ROOM], holed[ROOM], out[5][ROOM], scratch[64 * ROOM];
static const rs_columns columns = {out[0], {out[1], out[2], out[3], NULL}};
static const rs_test test = {.null_value = 0.1, .sigma = 0.5, .correction = 0.5, .min_count = 3, .slack = 1};

static void show(const double *values, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++) printf("%.17g\n", isnan(values[i]) ? (double)NAN : values[i]);
}

static void show_count(int64_t count) { printf("%lld\n", (long long)count); }

static void show_columns(ptrdiff_t n) {
    for (int k = 0; k < 4; k++) show(out[k], n);
    memset(out, 0, sizeof out);
}

static void rolled_moments(const rs_gang_table *loops, int family) {
    for (int gaps = 0; gaps < 2; gaps++)
        for (ptrdiff_t window = 5; window < 700; window *= 5) {
            rs_roll roll = {.test = test, .x = gaps ? holed : x, .y = y, .length = N, .window = window, .gaps = gaps};
            rs_block blocks[RS_MAX_BLOCKS];
            ptrdiff_t anchor = window;
            roll.test.family = family, roll.extremes = 1;
            rs_share_scratch(&roll, scratch);
            show_count(loops->roll_moments(&roll, &anchor, N, &columns, blocks));
            show_columns(anchor - window);
            loops->roll_block(&roll, blocks, &columns, out[3]);
            show_columns(blocks->count);
        }
}

static void ticked_moments(const rs_table *t, int family) {
    double *rows = memset(scratch, 0, sizeof scratch);
    rs_tick tick = {.test = test, .width = 32, .count = out[3], .doubt = out[4]};
    tick.test.family = family;
    tick.suffix_before = tick.suffix = tick.middle = tick.prefix_before = rows;
    for (int i = 0; i < 9; i++) {
        tick.x = holed + 32 * i, tick.y = y + 32 * i, tick.x_earlier = x + i, tick.y_earlier = y + i;
        tick.prefix = (rows += 256), tick.suffix_after = (rows += 256);
        tick.backward = i % 2;
        t->tick_moments(&tick, &columns);
        show_columns(32);
        tick.middle = tick.suffix_before, tick.suffix_before = tick.suffix_after, tick.prefix_before = tick.prefix;
    }
}

static void overlaps(const rs_table *t) {
    const double weights[] = {0.75, 0.5, 0.25};
    t->lagged_differences(x + 3, 99, weights, 3, out[0]);
    show_columns(99);
    double *summaries = (double *)memset(scratch, 0, sizeof scratch) + 8;
    t->extend_subsamples(summaries, ROOM, x, 99, 1);
    t->extend_bodies(summaries + 100, ROOM, x, y, 37, 1);
    t->extend_bodies(summaries + 138, ROOM, x, y, 37, 0);
    for (int field = 0; field < 8; field++) show(summaries + field * ROOM + 100, 75);
    rs_overlap overlap = {test, 1, 4, 0.25, 0};
    rs_stretch stretch = {31, ROOM, x, summaries + 20, summaries + 9, summaries + 5, summaries + 2};
    t->read_overlaps(&overlap, &stretch, &columns, out[3]);
    show_columns(31);
}

static void counts(const rs_table *t) {
    for (int runs = 0; runs < 2; runs++) {
        rs_signs job = {.test = test, .x = holed, .latest = runs ? x + 1 : NULL, .next = x + 1, .window = 21, .gaps = 1};
        t->gang->roll_signs(&job, 0, 21, &columns);
        show_columns(21);
        job.x = x + 1, job.gaps = 0;
        t->gang->roll_signs(&job, 21, 300, &columns);
        show_columns(279);
    }
    int64_t around[3];
    uint8_t bits[N / 8 + 1];
    int16_t a[ROOM], b[ROOM], found[ROOM];
    int32_t wide_a[ROOM], wide_b[ROOM], level[16] = {0}, *levels[] = {level};
    for (int i = 0; i < ROOM; i++)
        wide_a[i] = a[i] = (int16_t)(i * 7 % 90), wide_b[i] = b[i] = (int16_t)(i * 11 % 70);
    const rs_shift shift = {30, 41, 12, 55};
    show_count((int64_t)t->shift_narrow_ranks(a, b, 96, &shift));
    show_count((int64_t)t->shift_wide_ranks(wide_a, wide_b, 96, &shift));
    for (int equal = 0; equal < 2; equal++) {
        t->count_neighbours(equal, a, b, RS_CODE_BLOCK, 200, found);
        for (int i = 0; i < RS_CODE_BLOCK; i++) show_count(found[i]);
    }
    t->count_code(levels, 1, 5, 1);
    for (int i = 0; i < 16; i++) show_count(level[i]);
    t->count_around(holed, 96, holed[4], holed[9], around);
    for (int k = 0; k < 3; k++) show_count(around[k]);
    t->mark_missing(holed, y, N - 1, bits);
    for (int i = 0; i < N / 8 + 1; i++) show_count(bits[i]);
    t->bridge_gaps(holed + 5, 99, holed[6], out[0] + 1, out[1]);
    show_columns(100);
    show_count(t->count_crossings(x, N - 2, 0.1));
    show_count(t->gang->survey(holed, N - 1) + 4 * t->gang->survey(x, N - 1));
    show_count(t->gang->survey((const double[]){1, 1e300, 0}, 3));
    t->gang->transpose(x, 19, 21, out[0], 21);
    show_columns(21 * RS_GROUP);
    const rs_frame frame = {1, 0.25, 1, -0.5};
    t->count_signs(holed, N - 1, 0.1, out[0]);
    t->power_sums(RS_SHAPE, holed, y, N - 1, &frame, out[1]);
    t->power_sums(RS_PAIR, holed, y, N - 1, &frame, out[2]);
    out[3][0] = t->peak(y, holed, N - 1);
    show_columns(6);
}

static void short_ranks(const rs_table *t) {
    for (int signed_ranks = 0; signed_ranks < 2; signed_ranks++) {
        for (int i = 0; i < 2 * ROOM; i++) scratch[i] = NAN;
        rs_ranks job = {test, signed_ranks, RS_ZSPLIT, 21, scratch + 32, scratch + ROOM + 32, scratch + 2 * ROOM};
        for (int i = 0; i < 200; i++) job.x[i] = round(9 * holed[i]), job.y[i] = y[i] + 0 * holed[i];
        t->roll_short_ranks(&job, 21, 200, &columns);
        show_columns(179);
        for (int i = 0; i < 5 * RS_TALLIES; i++) scratch[i] = i < RS_TALLIES ? 20 + i : 1 + i % 7;
        t->read_tallies(&job, scratch, 99, &columns);
        show_columns(99);
    }
}

static void tails(const rs_table *t) {
    double z[N], sizes[N], p[ROOM];
    for (int i = 0; i < N; i++) z[i] = x[i] * (1 + i % 30), sizes[i] = 4 + i % 50 * (i % 7), p[i] = exp(-1.3 * i - 1);
    z[1] = NAN, z[2] = INFINITY;
    for (int function = RS_ERFC; function <= RS_SPEARMAN_TAIL; function++) {
        t->gang->evaluate(function, function % 3 - 1, function == RS_CHI2_TAIL ? sizes : z, sizes, 0, N - 1, out[0]);
        for (int i = 0; i < N - 1; i++) out[0][i] = log(out[0][i] + 1e-300);
        show(out[0], N - 1);
    }
    t->gang->evaluate(RS_STUDENT_TAIL, 1, z, sizes, 4, N - 1, out[0]);
    show(out[0], N - 1);
    t->gang->guess_quantiles(p, 480, out[0], out[1]);
    t->gang->halley_steps(out[1], out[0], 480, out[2]);
    show_columns(480);
}

int main(void) {
    const rs_table *tables[3];
    uint32_t seed = 1;
    rs_usable_tables(tables);
    for (int i = 0; i < ROOM; i++) {
        x[i] = (seed = seed * 1664525 + 1013904223) / 2147483648.0 - 1;
        y[i] = (seed = seed * 1664525 + 1013904223) / 2147483648.0 - 1;
        holed[i] = i % 13 == 5 ? (double)NAN : x[i];
    }
    for (int family = RS_MEAN; family <= RS_PAIR; family++) {
        rolled_moments(tables[0]->gang, family);
        ticked_moments(tables[0], family);
    }
    overlaps(tables[0]);
    counts(tables[0]);
    short_ranks(tables[0]);
    tails(tables[0]);
    return 0;
}
