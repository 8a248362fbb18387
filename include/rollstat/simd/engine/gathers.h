/* Vectors of windows that do not move in step. Not for unrolled vectors. */
#pragma once

#include "elementary.h"

static const double LANE_NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7};

/* By plain loads, unless the places are near enough for a shuffle. The gather instructions are no
   quicker, and on some processors much slower. */
RS_INLINE vd v_gather(const double *p, ptrdiff_t shift, const ptrdiff_t *places) {
#ifdef RS_PICKS
    vd picked;
    if (n_pick(p + (shift + places[0]), places, picked.part)) return picked;
#endif
    double found[RS_LANES];
    RS_UNROLL
    for (int i = 0; i < RS_LANES; i++) found[i] = p[shift + places[i]];
    return v_load(found);
}

RS_INLINE ptrdiff_t first_of(const int64_t *lengths, ptrdiff_t row) { return row + 1 - (ptrdiff_t)lengths[row]; }

/* Where the windows that end from `row` on begin. Spare lanes repeat the first. */
RS_INLINE void find_firsts(const int64_t *lengths, ptrdiff_t row, ptrdiff_t lanes, ptrdiff_t *firsts) {
    RS_UNROLL
    for (int i = 0; i < RS_LANES; i++) firsts[i] = first_of(lengths, row + (i < lanes ? i : 0));
}
