/* What Cython and the loops for changes share.

   A noise model is x[t] = persistence * x[t - 1] + a shock, seen through an independent error. A
   series is that noise, a level that is free to jump at each *step*, and perhaps a trend. Each lane
   fits one model, with steps of its own. */
#pragma once

#include "../table.h"

#define RS_MOST_MODELS 24 /* whole vectors on every path */

/* What a row is to a model. */
enum { RS_FREE_ROW, RS_BARRED_ROW, RS_STEP_ROW };
/* The filter's fields for each row. */
enum { RS_INNOVATION, RS_TREND_INNOVATION, RS_PRECISION, RS_SIGNAL_GAIN, RS_LEVEL_GAIN, RS_FIT_FIELDS };
/* The smoother's, which replace them. All but the first are only for steps: the size and its variance, and of the
   rows up to the next step, the most that a further one would take off the sum of squares, and where. */
enum { RS_SQUARED_RESIDUAL, RS_STEP_SIZE, RS_STEP_VARIANCE, RS_BEST_GAIN, RS_BEST_ROW };

typedef struct {
    ptrdiff_t n;
    ptrdiff_t width; /* the models in use, rounded up to whole vectors */
    const double *values;
    const double *variances; /* of the noise at each row, over the usual */
    const double *roles;     /* [row][model]; the first row is a step */
    double persistence[RS_MOST_MODELS], shock_variance[RS_MOST_MODELS], error_variance[RS_MOST_MODELS];
    double has_trend[RS_MOST_MODELS];

    double *fields; /* [row][field][model] */
    double squares[RS_MOST_MODELS];
    double log_determinant[RS_MOST_MODELS]; /* only if `needs_determinant` */
    int needs_determinant;
} rs_step_fit;

typedef struct rs_change_table {
    /* Each writes a result for the `count` windows that start at x[0], x[1], ... */
    void (*slide_median)(const double *x, ptrdiff_t count, int span, double *out); /* of 5 or 11 */
    void (*slide_move_size)(const double *moves, ptrdiff_t count, int span, double *out);
    void (*fit_steps)(rs_step_fit *fit);
} rs_change_table;
