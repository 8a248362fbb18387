/* The Kolmogorov-Smirnov distance, which is greatest just below one of the window's values or at it.
   So each of those keeps how many values of either sample lie below it, and how many up to it.
   Arrays are padded to whole vectors, and an empty place is NaN with counts of zero. */
#pragma once

#include "../engine/elementary.h"

RS_INLINE vd v_recount(const double *count, vm gains, vm loses) {
    return v_sub(v_add(v_load(count), v_keep(gains, V1)), v_keep(loses, V1));
}

/* Follows one value entering a sample and one leaving it; either may be NaN. */
static void shift_counts(const double *values, ptrdiff_t n, double entering, double leaving, double *below,
                         double *up_to) {
    const vd in = v_set(entering), out = v_set(leaving);
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        vd value = v_load(values + i);
        v_store(below + i, v_recount(below + i, v_lt(in, value), v_lt(out, value)));
        v_store(up_to + i, v_recount(up_to + i, v_le(in, value), v_le(out, value)));
    }
}

/* The distance times both sizes. The counts are four rows of n: below and up to, in the window and
   then in the reference. */
static double widest_gap(const double *counts, ptrdiff_t n, double size, double other_size) {
    const vd own = v_set(size), other = v_set(other_size);
    vd ahead = V0, behind = V0;
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        behind = v_max(behind, v_fnma(other, v_load(counts + i), v_mul(own, v_load(counts + 2 * n + i))));
        ahead = v_max(ahead, v_fnma(own, v_load(counts + 3 * n + i), v_mul(other, v_load(counts + n + i))));
    }
    double found[RS_LANES], widest = 0;
    v_store(found, v_max(ahead, behind));
    for (int i = 0; i < RS_LANES; i++) widest = found[i] > widest ? found[i] : widest;
    return widest;
}
