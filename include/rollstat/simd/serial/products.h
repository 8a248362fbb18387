/* Which products each test needs (lagged_job.h), and their sums. */
#pragma once

#include <string.h>

#include "../engine/elementary.h"
#include "lagged_job.h"

/* Columns. No test needs more than one of those that share a place. The last two are scratch. */
enum {
    ONES, X, Y, X_CHANGE, Y_CHANGE, X_COPY, Y_COPY,
    TIME = Y_CHANGE, SQUARE = Y, MOVING_SUM = X_CHANGE,
    REAL = Y, IMAGINARY = X_CHANGE, COSINE = X_COPY, SINE = Y_COPY
};

/* The products that lead the list: the first two for one series, five for a line, and all for the
   unit root of its residuals. */
enum { SUM_X, SUM_XX, SUM_Y, SUM_YY, SUM_XY, LINE_SUMS, Y_CHANGE_SQUARES = LINE_SUMS };

RS_INLINE int has_line(const rs_lagged *job) { return job->kind == RS_REGRESSION || job->kind == RS_ENGLE_GRANGER; }
RS_INLINE int has_root(const rs_lagged *job) { return job->kind == RS_ADF || job->kind == RS_ENGLE_GRANGER; }

/* Where windows differ in slope, a product of their residuals is mixed from four of x and y. */
RS_INLINE int ways_of(const rs_lagged *job) { return job->kind == RS_ENGLE_GRANGER && !job->alone ? 4 : 1; }

/* A unit-root regression has the level before each change, and the changes. These number its
   products, in steps of `ways_of`; those with time are for a trend only. */
enum { LEVEL_SUM, CHANGE_SUM, LEVEL_SQUARES, FIRST_LAGGED };
RS_INLINE ptrdiff_t change_by_change(ptrdiff_t lag) { return FIRST_LAGGED + 2 * lag; }
RS_INLINE ptrdiff_t level_by_change(ptrdiff_t lag) { return FIRST_LAGGED + 2 * lag + 1; }
RS_INLINE ptrdiff_t level_by_time(const rs_lagged *job) { return change_by_change(job->lags + 1); }
RS_INLINE ptrdiff_t change_by_time(const rs_lagged *job) { return level_by_time(job) + 1; }

RS_INLINE ptrdiff_t margin_of(const rs_lagged *job) { return (job->head + 15) & ~(ptrdiff_t)7; }
RS_INLINE ptrdiff_t place_of(const rs_lagged *job, int column) { return column * job->column_pitch + margin_of(job); }
RS_INLINE double *column_of(const rs_lagged *job, int column) { return job->columns + place_of(job, column); }

static void list(rs_lagged *job, int left, ptrdiff_t left_lag, int right, ptrdiff_t right_lag) {
    const rs_product product = {place_of(job, left) - left_lag, place_of(job, right) - right_lag};
    job->products[job->count++] = product;
}

/* Each column of y follows its twin of x. */
static void list_ways(rs_lagged *job, int left, ptrdiff_t left_lag, int right, ptrdiff_t right_lag) {
    for (int way = 0; way < ways_of(job); way++)
        list(job, left + way % 2, left_lag, right == ONES ? ONES : right + way / 2, right_lag);
}

static void list_unit_root(rs_lagged *job) {
    list_ways(job, X, 1, ONES, 0);
    list_ways(job, X_CHANGE, 0, ONES, 0);
    list_ways(job, X, 1, X, 1);
    for (ptrdiff_t lag = 0; lag <= job->lags; lag++) {
        list_ways(job, X_CHANGE, 0, X_CHANGE, lag);
        list_ways(job, X, 1, X_CHANGE, lag);
    }
    if (job->trends == 2) list(job, X, 1, TIME, 0), list(job, X_CHANGE, 0, TIME, 0);
}

static void list_variance_ratio(rs_lagged *job) {
    list(job, MOVING_SUM, 0, ONES, 0), list(job, MOVING_SUM, 0, MOVING_SUM, 0);
    for (ptrdiff_t lag = 1; job->variant && lag < job->lags; lag++) {
        list(job, SQUARE, 0, SQUARE, lag), list(job, SQUARE, 0, X, lag);
        list(job, X, 0, SQUARE, lag), list(job, X, 0, X, lag);
    }
}

RS_INLINE void v_turn(vd *real, vd *imaginary, vd cosine, vd sine) {
    vd turned = v_fnma(*imaginary, sine, v_mul(*real, cosine));
    *imaginary = v_fma(*real, sine, v_mul(*imaginary, cosine));
    *real = turned;
}

#define RS_PI 3.14159265358979323846
RS_INLINE double angle_at(const rs_lagged *job, double steps) { return RS_PI * steps / (double)job->size; }

/* The cosine and sine of each number of steps that a tile can hold, by doubling. */
static void fill_turns(rs_lagged *job) {
    double *cosines = job->turns, *sines = job->turns + job->column_pitch;
    cosines[0] = 1, sines[0] = 0;
    for (ptrdiff_t done = 1; done < job->column_pitch && done < job->size + 16; done *= 2) {
        const double cosine = cos(angle_at(job, (double)done)), sine = sin(angle_at(job, (double)done));
        for (ptrdiff_t i = 0; i < done && done + i < job->column_pitch; i++) {
            cosines[done + i] = cosines[i] * cosine - sines[i] * sine;
            sines[done + i] = cosines[i] * sine + sines[i] * cosine;
        }
    }
    job->turns_size = job->size;
}

static void list_products(rs_lagged *job) {
    job->count = 0;
    job->tail = has_root(job) ? job->lags : 0;
    job->head = has_root(job) ? job->lags + 1 : job->kind == RS_COSINES ? 0 : job->lags - (job->kind == RS_VARIANCE_RATIO);
    if (job->kind != RS_ADF) list(job, X, 0, ONES, 0), list(job, X, 0, X, 0);
    if (has_line(job)) list(job, Y, 0, ONES, 0), list(job, Y, 0, Y, 0), list(job, X, 0, Y, 0);
    if (job->kind == RS_ENGLE_GRANGER) list(job, Y_CHANGE, 0, Y_CHANGE, 0);
    if (has_root(job)) list_unit_root(job);
    if (job->kind == RS_VARIANCE_RATIO) list_variance_ratio(job);
    for (ptrdiff_t lag = 1; job->kind == RS_LJUNG_BOX && lag <= job->lags; lag++) list(job, X, 0, X, lag);
    for (ptrdiff_t j = 1; job->kind == RS_COSINES && j <= job->lags; j++)
        list(job, REAL, 0, ONES, 0), list(job, IMAGINARY, 0, ONES, 0);
    if (job->kind == RS_COSINES && job->turns_size != job->size) fill_turns(job);
}

/* The values from a position on, which may be read from `before` it to `after` it. */
static const double *padded_values(const rs_lagged *job, const double *values, ptrdiff_t from, ptrdiff_t before,
                                   ptrdiff_t after, double *copy) {
    if (from >= before && from + after <= job->length) return values + from;
    const ptrdiff_t first = from < before ? -from : -before;
    const ptrdiff_t stop = job->length - from < after ? job->length - from : after;
    memset(copy - before, 0, (size_t)(before + after) * sizeof(double));
    if (first < stop) memcpy(copy + first, values + (from + first), (size_t)(stop - first) * sizeof(double));
    return copy;
}

RS_INLINE vd in_frame(const rs_lagged *job, vd x) {
    return v_sub(v_sub(v_mul(x, v_set(job->frame.x_scale)), v_set(job->frame.x_pivot)), v_set(job->x_offset));
}

RS_INLINE vd change_at(const double *x, double scale) {
    return v_sub(v_mul(v_load(x), v_set(scale)), v_mul(v_load(x - 1), v_set(scale)));
}

static const double LANE_NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7};

/* For n positions, and as many before as lags reach. Where that passes a window's ends it is
   nonsense, which no range includes. */
static void fill_columns(const rs_lagged *given, ptrdiff_t from, ptrdiff_t n) {
    const rs_lagged copy = *given, *job = &copy; /* which no store can be thought to alter */
    const ptrdiff_t first = -((job->head + RS_LANES - 1) & -RS_LANES), stop = (n + RS_LANES - 1) & -RS_LANES;
    const double *x = padded_values(job, job->x, from, 1 - first, stop, column_of(job, X_COPY));
    const double *y = has_line(job) ? padded_values(job, job->y, from, 1 - first, stop, column_of(job, Y_COPY)) : x;
    for (ptrdiff_t i = first; i < stop; i += RS_LANES) {
        vd level = in_frame(job, v_load(x + i));
        if (has_line(job)) {
            vd other = v_sub(v_mul(v_load(y + i), v_set(job->frame.y_scale)), v_set(job->frame.y_pivot));
            level = v_fnma(v_set(job->slope), other, level);
            v_store(column_of(job, Y) + i, other);
        }
        v_store(column_of(job, X) + i, level);
    }
    for (ptrdiff_t i = first; has_root(job) && i < stop; i += RS_LANES) {
        vd change = change_at(x + i, job->frame.x_scale), other;
        if (job->kind == RS_ADF) {
            other = v_add(v_load(LANE_NUMBERS), v_set((double)(from + i - job->split)));
            change = v_sub(change, v_set(job->slope));
            vd since_middle = v_add(other, v_set(0.5 * (double)job->size - (double)job->tail));
            if (job->trends == 2)
                v_store(column_of(job, X) + i, v_fnma(v_set(job->slope), since_middle, v_load(column_of(job, X) + i)));
        } else {
            other = change_at(y + i, job->frame.y_scale);
            change = v_fnma(v_set(job->slope), other, change);
        }
        v_store(column_of(job, X_CHANGE) + i, change), v_store(column_of(job, Y_CHANGE) + i, other);
    }
    const double *level = column_of(job, X);
    for (ptrdiff_t i = first; job->kind == RS_VARIANCE_RATIO && i < stop; i += RS_LANES) {
        vd sum = v_load(level + i);
        v_store(column_of(job, SQUARE) + i, v_mul(sum, sum));
        for (ptrdiff_t lag = 1; i >= 0 && lag < job->lags; lag++) sum = v_add(sum, v_load(level + i - lag));
        v_store(column_of(job, MOVING_SUM) + i, sum);
    }
    if (job->kind != RS_COSINES) return;
    const double angle = angle_at(job, (double)(from - job->split)), cosine = cos(angle), sine = sin(angle);
    for (ptrdiff_t i = 0; i < stop; i += RS_LANES) {
        vd real = v_load(job->turns + i), imaginary = v_load(job->turns + job->column_pitch + i);
        v_turn(&real, &imaginary, v_set(cosine), v_set(sine));
        v_store(column_of(job, COSINE) + i, real), v_store(column_of(job, SINE) + i, imaginary);
        v_store(column_of(job, REAL) + i, v_load(level + i)), v_store(column_of(job, IMAGINARY) + i, V0);
    }
}

RS_INLINE int is_wave(const rs_lagged *job, ptrdiff_t k) { return job->kind == RS_COSINES && k > SUM_XX; }

/* Each wave is the one before, turned once more. This gives it at one vector of positions. */
RS_INLINE void turn_wave(double *reals, ptrdiff_t pitch, vd *real, vd *imaginary) {
    double *imaginaries = reals + (IMAGINARY - REAL) * pitch;
    *real = v_load(reals), *imaginary = v_load(imaginaries);
    v_turn(real, imaginary, v_load(reals + (COSINE - REAL) * pitch), v_load(reals + (SINE - REAL) * pitch));
    v_store(reals, *real), v_store(imaginaries, *imaginary);
}

/* Adds each product over n positions, at most a tile, to its total. */
static void add_products(rs_lagged *job, ptrdiff_t from, ptrdiff_t n, double *totals) {
    fill_columns(job, from, n);
    for (ptrdiff_t k = 0; k < job->count; k++) {
        const double *left = job->columns + job->products[k].left, *right = job->columns + job->products[k].right;
        vd sums[4] = {V0, V0, V0, V0}, real, imaginary;
        for (ptrdiff_t i = 0; is_wave(job, k) && k % 2 == 0 && i < n; i += RS_LANES)
            turn_wave(column_of(job, REAL) + i, job->column_pitch, &real, &imaginary);
        ptrdiff_t i = 0;
        for (; i + 4 * RS_LANES <= n; i += 4 * RS_LANES) {
            RS_UNROLL
            for (int j = 0; j < 4; j++)
                sums[j] = v_fma(v_load(left + i + j * RS_LANES), v_load(right + i + j * RS_LANES), sums[j]);
        }
        for (; i < n; i += RS_LANES)
            sums[0] = v_add(sums[0], v_keep(m_first(rs_lanes_left(n - i)), v_mul(v_load(left + i), v_load(right + i))));
        totals[k] += v_total(v_add(v_add(sums[0], sums[1]), v_add(sums[2], sums[3])));
    }
}

/* The carry goes on by an addition of its own, so that no vector waits for the last one's scan. */
RS_INLINE void store_running(int backward, double *out, vd terms, vd *carry) {
    vc total = c_set(-0.0);
    v_store(out, v_add(backward ? v_run_backward(terms, &total) : v_run_forward(terms, &total), *carry));
    *carry = v_add(*carry, v_spread(total));
}

/* Running sums of each product over the n positions in the columns, onto `totals`. They start with
   the vector at `first`, in which only the lanes `used` count. */
RS_INLINE void store_sums(int backward, const rs_lagged *given, ptrdiff_t first, vm used, ptrdiff_t n,
                          const double *totals, double *out) {
    const rs_lagged job = *given;
    const ptrdiff_t step = backward ? -RS_LANES : RS_LANES, stop = backward ? step : (n + RS_LANES - 1) & -RS_LANES;
    ptrdiff_t k = 0;
    for (; k < job.count && !is_wave(&job, k); k++, out += job.pitch) {
        const double *left = job.columns + job.products[k].left, *right = job.columns + job.products[k].right;
        vd carry = v_set(totals[k]);
        store_running(backward, out + first, v_keep(used, v_mul(v_load(left + first), v_load(right + first))), &carry);
        for (ptrdiff_t i = first + step; i != stop; i += step)
            store_running(backward, out + i, v_mul(v_load(left + i), v_load(right + i)), &carry);
    }
    double *reals = column_of(&job, REAL);
    if (k < job.count) v_store(reals + first, v_keep(used, v_load(reals + first)));
    for (; k < job.count; k += 2, out += 2 * job.pitch) {
        vd real, imaginary, carries[] = {v_set(totals[k]), v_set(totals[k + 1])};
        for (ptrdiff_t i = first; i != stop; i += step) {
            turn_wave(reals + i, job.column_pitch, &real, &imaginary);
            store_running(backward, out + i, real, carries);
            store_running(backward, out + job.pitch + i, imaginary, carries + 1);
        }
    }
}

/* For the n positions before `until`, and that one. `later` has the totals from there to the split. */
static void store_suffixes(rs_lagged *job, ptrdiff_t until, ptrdiff_t n, const double *later) {
    job->suffixes_from = until - n;
    fill_columns(job, until - n, n + 1);
    store_sums(1, job, n & -RS_LANES, m_first(n % RS_LANES), n + 1, later, job->suffixes);
}

/* For `from` and the n positions after it, each left out of its own sum. `earlier` has the totals
   from the split to there. */
static void store_prefixes(rs_lagged *job, ptrdiff_t from, ptrdiff_t n, const double *earlier) {
    job->prefixes_from = from;
    fill_columns(job, from - 1, n + 1);
    rs_prefetch_ahead(job->x + from, (int)n);
    if (has_line(job)) rs_prefetch_ahead(job->y + from, (int)n);
    store_sums(0, job, 0, m_not(m_first(1)), n + 1, earlier, job->prefixes);
}
