/* Order statistics of short sliding windows, with a window in each lane. */
#pragma once

#include "../engine/elementary.h"
#include "change_table.h"

/* The rank-th largest, from 1 to 6, of each window. */
RS_INLINE vd v_ranked(const double *x, ptrdiff_t lanes, int span, int rank) {
    vd top[6];
    RS_UNROLL for (int k = 0; k < rank; k++) top[k] = v_neg(V_INF);
    for (int i = 0; i < span; i++) {
        vd passing = v_load_first(x + i, lanes);
        RS_UNROLL for (int k = 0; k < rank; k++) {
            vd kept = v_max(top[k], passing);
            passing = v_min(top[k], passing), top[k] = kept;
        }
    }
    return top[rank - 1];
}

static void slide_median(const double *x, ptrdiff_t count, int span, double *out) {
    for (ptrdiff_t at = 0; at < count; at += RS_LANES) {
        ptrdiff_t lanes = count - at < RS_LANES ? count - at : RS_LANES;
        v_store_first(out + at, span == 5 ? v_ranked(x + at, lanes, 5, 3) : v_ranked(x + at, lanes, 11, 6), lanes);
    }
}

/* The root mean square, with no move counted as more than the fifth largest: two spikes make four.
   A short window has room for only one spike. */
static void slide_move_size(const double *moves, ptrdiff_t count, int span, double *out) {
    for (ptrdiff_t at = 0; at < count; at += RS_LANES) {
        ptrdiff_t lanes = count - at < RS_LANES ? count - at : RS_LANES;
        vd cap = span >= 20 ? v_ranked(moves + at, lanes, span, 5) : v_ranked(moves + at, lanes, span, 3);
        cap = v_max(cap, v_set(0.0));
        vd scale = v_div(v_set(1.0), v_max(cap, v_set(1e-308))), squares = v_set(0.0);
        for (int i = 0; i < span; i++) {
            vd share = v_mul(v_min(v_load_first(moves + at + i, lanes), cap), scale);
            squares = v_fma(share, share, squares);
        }
        v_store_first(out + at, v_mul(cap, v_sqrt(v_div(squares, v_set(span)))), lanes);
    }
}
