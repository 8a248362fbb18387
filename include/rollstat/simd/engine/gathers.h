/* Vectors of windows that do not move in step. Not for gangs. */
#pragma once

#include "elementary.h"

static const double LANE_NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7};

/* By plain loads, which every instruction set has. */
RS_INLINE vd v_gather(const double *p, ptrdiff_t shift, const ptrdiff_t *places) {
    double found[RS_LANES];
    RS_UNROLL
    for (int i = 0; i < RS_LANES; i++) found[i] = p[shift + places[i]];
    return v_load(found);
}

/* Where the windows that end from `row` on begin. Spare lanes repeat the first. */
RS_INLINE void find_firsts(const int64_t *lengths, ptrdiff_t row, ptrdiff_t lanes, ptrdiff_t *firsts) {
    RS_UNROLL
    for (int i = 0; i < RS_LANES; i++) {
        const ptrdiff_t end = row + (i < lanes ? i : 0);
        firsts[i] = end + 1 - (ptrdiff_t)lengths[end];
    }
}
