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

enum { RS_SCORE_PADDING = 64, RS_MOST_COLUMNS = 5 };

/* Successive windows of n rows, whose scores blend the columns a, b, a b, a^2 and b^2. Without products
   only a and its square count. `work` has two vectors for each window, and `tuning` two padded rows of waves. */
typedef struct {
    const double *columns[RS_MOST_COLUMNS];
    int has_products, has_squares;
    ptrdiff_t n, waves;
    double *tuning, *work;
} rs_blend;

/* The rows of a table of designs, which has a column for each window. The values are those of factor_kernel.pxi. After
   them come one over the degrees of freedom, the factors' means, and the root of each term's weights. */
enum { RS_INFLATION, RS_WEIGHTS, RS_SHARE, RS_DESIGN_VALUES };

/* The windows of a classical regression on `count` factors that share a split, and the row before it as their pivot. */
typedef struct {
    ptrdiff_t count, windows, split;
    int is_even; /* whether both bounds rise by one at every window */
    int of_constant;
    double null_value, most_magnified;
    const ptrdiff_t *lows, *highs;
    const double *columns; /* each factor, and then x. This and `sums` have a vector of room before and after */
    const double *designs;
    double *sums;  /* scratch, with a row of suffixes and one of prefixes for each of count + 2 sums */
    double *terms; /* null, or to be given each term's estimate and then each one's standard error */
    ptrdiff_t column_pitch, design_pitch, sum_pitch, term_pitch;
} rs_factor_block;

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
    void (*tune_blend)(const rs_blend *blend);
    void (*blend_waves)(const rs_blend *blend, const double *weights, ptrdiff_t count, double *out);
    int (*roll_factors)(const rs_factor_block *block, const rs_columns *out);
} rs_score_table;
