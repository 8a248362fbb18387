/* What Cython and the loops of the robust tests (scores.h) share. */
#pragma once
#include "../table.h"

typedef struct {
    double pivot, offset, squares;
} rs_centred;

typedef struct {
    double first, second;
} rs_two_sums;

/* The coefficients of a^2, a b, b^2, a and 1. */
typedef struct {
    double aa, ab, bb, a, constant;
} rs_quadratic;

/* A row's weight in the estimate is linear in the regressor's deviation, and its leverage in the square
   of that. `inverse_weights` is one over the sum of the squared weights. */
typedef struct {
    double slope, weight_level, weight_slope, leverage_level, leverage_slope, inverse_weights;
} rs_line_scores;

/* Where one less the leverage is below this it has cancelled, and the row's score is left as zero. */
#define RS_LEAST_ROOM 1e-3

/* multiple * (values[t] - pivot) */
typedef struct {
    const double *values;
    double pivot, multiple;
} rs_term;

enum { RS_SCORE_PADDING = 64 };

typedef struct rs_score_table {
    rs_centred (*centre)(const double *x, ptrdiff_t n, double scale, double *out);
    rs_two_sums (*sum_products)(const double *a, const double *b, ptrdiff_t n);
    double (*write_combination)(const rs_term *terms, ptrdiff_t count, double constant, const double *weights, ptrdiff_t n,
                                double *out);
    void (*write_quadratic)(const rs_quadratic *q, const double *a, const double *b, ptrdiff_t n, double *out);
    rs_two_sums (*write_line_scores)(const rs_line_scores *line, const double *x, const double *y, ptrdiff_t n,
                                     double *u, double *drift);
    void (*write_first_cosine)(ptrdiff_t n, double *out);
    void (*sum_cosines)(const double *u, ptrdiff_t n, const double *first, ptrdiff_t count, double *work, double *out);
    double (*shift_ranks)(const double *x, double *ranks, ptrdiff_t n, double value, double direction);
} rs_score_table;
