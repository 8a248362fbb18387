/* The Kolmogorov-Smirnov distance, which is greatest just below one of the window's values or at it.

   So each of those keeps four counts, in rows `pitch` apart: how many of the window's values lie below
   it and how many up to it, then the same of the reference's. The second also orders the values, which
   are never needed. An empty slot has zeros. Compilers vectorise these loops themselves. */
#pragma once

#include "../table.h"

#define RS_DEFINE_DISTANCE(name, count, product)                                                  \
    RS_INLINE void name##_recount(count *RS_RESTRICT below, count *RS_RESTRICT up_to,             \
                                  count *RS_RESTRICT other_below, count *RS_RESTRICT other_up_to, \
                                  ptrdiff_t n, rs_recount move) {                                 \
        const count passes = (count)move.passes;                                                  \
        for (ptrdiff_t i = 0; i < n; i++) {                                                       \
            const count key = up_to[i];                                                           \
            const count fewer_below = key > (count)move.leaving.up_to;                            \
            const count fewer_up_to = key > (count)move.leaving.below;                            \
            below[i] += (count)((key > (count)move.entering.up_to) - fewer_below);                \
            up_to[i] += (count)((key > (count)move.entering.below) - fewer_up_to);                \
            other_below[i] += (count)((fewer_below & passes) - (key > (count)move.reference_leaving.up_to)); \
            other_up_to[i] += (count)((fewer_up_to & passes) - (key > (count)move.reference_leaving.below)); \
        }                                                                                         \
    }                                                                                             \
    RS_INLINE product name##_gap(const count *c, ptrdiff_t pitch, ptrdiff_t n, count size, count other_size) { \
        product widest = 0;                                                                       \
        if (size == other_size) { /* then nothing needs widening */                               \
            count most = 0;                                                                       \
            for (ptrdiff_t i = 0; i < n; i++) {                                                   \
                const count behind = (count)(c[2 * pitch + i] - c[i]);                            \
                const count ahead = (count)(c[pitch + i] - c[3 * pitch + i]);                     \
                const count gap = ahead > behind ? ahead : behind;                                \
                most = gap > most ? gap : most;                                                   \
            }                                                                                     \
            return (product)most * size;                                                          \
        }                                                                                         \
        for (ptrdiff_t i = 0; i < n; i++) {                                                       \
            const product behind = (product)size * c[2 * pitch + i] - (product)other_size * c[i]; \
            const product ahead = (product)other_size * c[pitch + i] - (product)size * c[3 * pitch + i]; \
            const product gap = ahead > behind ? ahead : behind;                                  \
            widest = gap > widest ? gap : widest;                                                 \
        }                                                                                         \
        return widest;                                                                            \
    }

RS_DEFINE_DISTANCE(narrow, int16_t, int32_t)
RS_DEFINE_DISTANCE(wide, int32_t, int64_t)

/* Follows one step. A value that is not there has a place past every other. */
static void recount(int narrow, void *counts, ptrdiff_t pitch, ptrdiff_t n, const rs_recount *move) {
    int16_t *shorts = counts;
    int32_t *longs = counts;
    n &= -RS_RANK_BLOCK; /* which spares the loops a tail */
    if (narrow) narrow_recount(shorts, shorts + pitch, shorts + 2 * pitch, shorts + 3 * pitch, n, *move);
    else wide_recount(longs, longs + pitch, longs + 2 * pitch, longs + 3 * pitch, n, *move);
}

/* The distance times both sizes. */
static double widest_gap(int narrow, const void *counts, ptrdiff_t pitch, ptrdiff_t n, int32_t size, int32_t other_size) {
    n &= -RS_RANK_BLOCK;
    if (narrow) return narrow_gap(counts, pitch, n, (int16_t)size, (int16_t)other_size);
    return (double)wide_gap(counts, pitch, n, size, other_size);
}
