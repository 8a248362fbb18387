/* The variance of blended scores by the cosines, for successive windows at once. The recurrence is that of
   comoments/waves.h, with lanes across the waves. */
#pragma once
#include "../engine/elementary.h"
#include "score_table.h"

RS_INLINE ptrdiff_t padded_waves(const rs_blend *blend) { return (blend->waves + RS_LANES - 1) & -RS_LANES; }

/* Each wave's pull, and then its weight in the variance, signed as its prefixes are. Spare ones weigh nothing. */
static void tune_blend(const rs_blend *blend) {
    for (ptrdiff_t j = 0; j < padded_waves(blend); j++) {
        const double sine = sin(1.57079632679489661923 * (double)(j + 1) / (double)blend->n);
        blend->tuning[j] = j < blend->waves ? 4 * sine * sine : 0;
        blend->tuning[padded_waves(blend) + j] =
            j < blend->waves ? (j % 2 ? 2 : -2) * (1 - sine * sine) / (double)blend->waves : 0;
    }
}

#define EACH_COLUMN RS_UNROLL for (int k = 0; k < RS_MOST_COLUMNS; k++) if (used >> k & 1)

RS_INLINE void feed_columns(int used, const rs_blend *blend, ptrdiff_t row, vd pull, vd *steps, vd *sums) {
    EACH_COLUMN {
        steps[k] = v_fnma(pull, sums[k], v_add(steps[k], v_set(blend->columns[k][row])));
        sums[k] = v_add(sums[k], steps[k]);
    }
}

RS_INLINE vd blended(int used, const double *weights, const vd *steps) {
    vd total = V0;
    EACH_COLUMN total = v_fma(v_set(weights[k]), steps[k], total);
    return total;
}

/* `used` has a bit for each column that counts. */
RS_INLINE void blend_columns(int used, rs_blend blend, const double *weights, ptrdiff_t count, double *out) {
    double *suffixes = blend.work, *powers = blend.work + count * RS_LANES;
    for (ptrdiff_t first = 0; first < blend.waves; first += RS_LANES) {
        const vd pull = v_load(blend.tuning + first), weight = v_load(blend.tuning + padded_waves(&blend) + first);
        const vd sign = v_select(v_lt(weight, V0), v_set(-1.0), V1);
        vd steps[RS_MOST_COLUMNS], sums[RS_MOST_COLUMNS];
        EACH_COLUMN steps[k] = sums[k] = V0;
        for (ptrdiff_t i = blend.n - 1; i >= 0; i--) {
            feed_columns(used, &blend, i, pull, steps, sums);
            if (i < count) v_store(suffixes + i * RS_LANES, blended(used, weights + i * RS_MOST_COLUMNS, steps));
        }
        EACH_COLUMN steps[k] = sums[k] = V0;
        for (ptrdiff_t i = 0; i < count; i++) {
            if (i) feed_columns(used, &blend, blend.n + i - 1, pull, steps, sums);
            const vd wave = v_fma(sign, blended(used, weights + i * RS_MOST_COLUMNS, steps), v_load(suffixes + i * RS_LANES));
            v_store(powers + i * RS_LANES, v_fma(v_mul(wave, wave), v_abs(weight), first ? v_load(powers + i * RS_LANES) : V0));
        }
    }
    for (ptrdiff_t i = 0; i < count; i++) out[i] = v_total(v_load(powers + i * RS_LANES));
}

/* Writes the variance in each of `count` windows, at most n of them, from RS_MOST_COLUMNS weights for each. */
static void blend_waves(const rs_blend *blend, const double *weights, ptrdiff_t count, double *out) {
    enum { OF_X = 1, OF_PAIR = 7, X_SQUARED = 8, BOTH_SQUARED = 24 };
    if (blend->has_products && blend->has_squares) blend_columns(OF_PAIR | BOTH_SQUARED, *blend, weights, count, out);
    else if (blend->has_products) blend_columns(OF_PAIR, *blend, weights, count, out);
    else blend_columns(OF_X | X_SQUARED, *blend, weights, count, out);
}
