/* Keeps Spearman's doubled midranks as a window moves. Compilers vectorise these loops themselves. */
#pragma once

#include "../table.h"

/* Moves every rank for one value leaving and one entering (by 1 if tied with it, by 2 if above), and
   returns the sum of products, which for narrow ranks wraps round at 32 bits. An empty slot holds 0,
   below every threshold. */
#define RS_DEFINE_SHIFT(name, rank, sum)                                                          \
    RS_INLINE rank name##_by(rank past) {                                                         \
        past = past > 0 ? past : 0;                                                               \
        return past < 2 ? past : 2;                                                               \
    }                                                                                             \
    RS_INLINE rank name##_one(int tied, rank a, rank out, rank in) {                              \
        a = (rank)(tied ? a - name##_by((rank)(a - out)) : a > out ? a - 2 : a);                  \
        return (rank)(tied ? a + name##_by((rank)(a - in)) : a > in ? a + 2 : a);                 \
    }                                                                                             \
    RS_INLINE sum name##_all(int tied, rank *RS_RESTRICT x, rank *RS_RESTRICT y, ptrdiff_t n,     \
                             rs_shift shift) {                                                    \
        const rank x_out = (rank)(shift.x_leaving - 1), x_in = (rank)(shift.x_entering - 1);      \
        const rank y_out = (rank)(shift.y_leaving - 1), y_in = (rank)(shift.y_entering - 1);      \
        sum products = 0;                                                                         \
        for (ptrdiff_t i = 0; i < n; i++) {                                                       \
            const rank a = name##_one(tied, x[i], x_out, x_in);                                   \
            const rank b = name##_one(tied, y[i], y_out, y_in);                                   \
            x[i] = a, y[i] = b, products += RS_PRODUCT(a, b);                                     \
        }                                                                                         \
        return products;                                                                          \
    }

#define RS_PRODUCT(a, b) (uint32_t)(a * b)
RS_DEFINE_SHIFT(shift_narrow, int16_t, uint32_t)
#undef RS_PRODUCT
#define RS_PRODUCT(a, b) ((uint64_t)(uint32_t)a * (uint32_t)b)
RS_DEFINE_SHIFT(shift_wide, int32_t, uint64_t)

static uint32_t shift_narrow_ranks(int16_t *x, int16_t *y, ptrdiff_t n, const rs_shift *shift) {
    n &= -RS_RANK_BLOCK; /* which spares the loops a tail */
    return shift->tied ? shift_narrow_all(1, x, y, n, *shift) : shift_narrow_all(0, x, y, n, *shift);
}

static uint64_t shift_wide_ranks(int32_t *x, int32_t *y, ptrdiff_t n, const rs_shift *shift) {
    return shift_wide_all(1, x, y, n, *shift);
}
