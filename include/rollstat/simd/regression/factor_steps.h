/* The two steps that a regression on factors takes for each series and row. Their loops are so short
   that they are twice as fast where the compiler knows the count. */
#pragma once
#include "../table.h"

#define RS_MOST_FACTORS 32
#if defined(__GNUC__) && !defined(__clang__)
#define RS_FEW _Pragma("GCC unroll 6")
#else
#define RS_FEW
#endif
#define RS_WITH_COUNT(count, ...)                                \
    switch (count) {                                             \
    case 1: { const ptrdiff_t k = 1; __VA_ARGS__ break; }        \
    case 2: { const ptrdiff_t k = 2; __VA_ARGS__ break; }        \
    case 3: { const ptrdiff_t k = 3; __VA_ARGS__ break; }        \
    case 4: { const ptrdiff_t k = 4; __VA_ARGS__ break; }        \
    case 5: { const ptrdiff_t k = 5; __VA_ARGS__ break; }        \
    case 6: { const ptrdiff_t k = 6; __VA_ARGS__ break; }        \
    default: { const ptrdiff_t k = count; __VA_ARGS__ }          \
    }

/* To the sums of x, of its square, and of its products with the factors. */
RS_INLINE void rs_add_products(double *out, const double *sums, double x, const double *row, const double *pivot,
                               ptrdiff_t count) {
    out[0] = sums[0] + x, out[1] = sums[1] + x * x;
    RS_WITH_COUNT(count, for (ptrdiff_t j = 0; j < k; j++) out[2 + j] = sums[2 + j] + x * (row[j] - pivot[j]);)
}

/* From two such sums and the values of a design, to the products of x with the whitened factors. Returns
   the sum of their squares, and writes the coefficient that is tested. */
RS_INLINE double rs_whiten(const double *suffix, const double *prefix, const double *design, ptrdiff_t count,
                           double *RS_RESTRICT whitened, double *estimate) {
    const double total = suffix[0] + prefix[0];
    double explained = 0, tested = 0;
    RS_WITH_COUNT(count,
        double products[RS_MOST_FACTORS];
        RS_FEW for (ptrdiff_t j = 0; j < k; j++) {
            double own = 0;
            products[j] = suffix[2 + j] + prefix[2 + j] - total * design[j];
            RS_FEW for (ptrdiff_t i = 0; i <= j; i++) own += design[2 * k + j * (j + 1) / 2 + i] * products[i];
            whitened[j] = own, explained += own * own, tested += own * design[k + j];
        })
    *estimate = tested;
    return explained;
}
