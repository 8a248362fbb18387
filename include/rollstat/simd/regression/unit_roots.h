/* The Dickey-Fuller regression of each change on the level before it and on earlier changes: of x
   itself, or for Engle and Granger of its residuals from a line. One elimination of the matrix of
   co-moments gives the residual sums of every nested order, and a second the t of the chosen one. */
#pragma once

#include "../comoments/ranges.h"

/* If `fitted`, the residual is x - slope * y - level, and otherwise x. The line's own rounding adds so
   much to the gross sums of squares, which are those before cancelling. */
typedef struct {
    const lanes *w;
    int fitted;
    ptrdiff_t first, ways;
    vd slope, level, level_rounding, change_rounding, magnitude;
} residual;

RS_INLINE vd part_of(const residual *e, ptrdiff_t k, int way, ptrdiff_t head, ptrdiff_t tail) {
    return range(e->w, e->first + k * e->ways + way, head, tail);
}

RS_INLINE vd sum_of(const residual *e, ptrdiff_t k, ptrdiff_t head, ptrdiff_t tail) {
    vd sum = part_of(e, k, 0, head, tail);
    return e->ways == 1 ? sum : v_fnma(e->slope, part_of(e, k, 1, head, tail), sum);
}

RS_INLINE vd product_of(const residual *e, ptrdiff_t k, ptrdiff_t head, ptrdiff_t tail) {
    vd sum = sum_of(e, k, head, tail);
    if (e->ways == 1) return sum;
    return v_fnma(e->slope, v_fnma(e->slope, part_of(e, k, 3, head, tail), part_of(e, k, 2, head, tail)), sum);
}

/* The upper triangle of `size` columns, and in the row after it each one's gross sum of squares. */
typedef struct {
    double *cells;
    ptrdiff_t size;
} matrix;

RS_INLINE double *cell(matrix m, ptrdiff_t i, ptrdiff_t j) { return m.cells + (i * m.size + j) * RS_LANES; }
RS_INLINE double *gross_at(matrix m, ptrdiff_t j) { return cell(m, m.size, j); }
RS_INLINE void put(matrix m, ptrdiff_t i, ptrdiff_t j, vd a) { v_store(i < j ? cell(m, i, j) : cell(m, j, i), a); }

/* Trends come first and the change to be explained last. The level precedes the lagged changes in a
   search, and otherwise follows them. */
RS_INLINE ptrdiff_t change_column(matrix m, int trends, int searching, ptrdiff_t lag) {
    return lag ? trends + searching + lag - 1 : m.size - 1;
}

/* For the rows that have `lags` changes before them. */
RS_INLINE matrix fill_matrix(const residual *e, double *cells, int trends, ptrdiff_t lags, int searching) {
    const lanes *w = e->w;
    const rs_lagged *job = w->job;
    const matrix m = {cells, trends + lags + 2};
    const ptrdiff_t head = lags + 1, level = searching ? trends : m.size - 2;
    const vd rows = v_sub(w->size.n, v_set((double)head)), levels = sum_of(e, LEVEL_SUM, head, 0);
    vd squares = product_of(e, LEVEL_SQUARES, head, 0), gross = v_add(part_of(e, LEVEL_SQUARES, 0, head, 0), e->level_rounding);
    if (e->fitted) {
        const vd shift = v_mul(v_mul(e->level, e->level), rows);
        squares = v_add(v_fnma(v_add(e->level, e->level), levels, squares), shift), gross = v_add(gross, shift);
    }
    put(m, level, level, squares), v_store(gross_at(m, level), gross);
    vd time = V0;
    if (trends) put(m, 0, 0, rows), put(m, 0, level, levels), v_store(gross_at(m, 0), rows);
    if (trends == 2) { /* time is taken about its mean */
        time = v_add(v_positions(w, w->lows), v_fma(rows, v_set(0.5), v_set((double)(head - job->split) - 0.5)));
        squares = v_mul(v_mul(rows, v_set(1.0 / 12)), v_fma(rows, rows, v_set(-1.0)));
        put(m, 0, 1, V0), put(m, 1, 1, squares), v_store(gross_at(m, 1), v_fma(v_mul(time, time), rows, squares));
        put(m, 1, level, v_fnma(time, levels, sum_of(e, level_by_time(job), head, 0)));
    }
    for (ptrdiff_t i = 0; i <= lags; i++) {
        const ptrdiff_t at = change_column(m, trends, searching, i);
        const vd changes = sum_of(e, CHANGE_SUM, head - i, i);
        if (trends) put(m, 0, at, changes);
        if (trends == 2)
            put(m, 1, at, v_fnma(v_sub(time, v_set((double)i)), changes, sum_of(e, change_by_time(job), head - i, i)));
        const vd with_level = product_of(e, level_by_change(i), head, 0);
        put(m, level, at, e->fitted ? v_fnma(e->level, changes, with_level) : with_level);
        v_store(gross_at(m, at), v_add(part_of(e, change_by_change(0), 0, head - i, i), e->change_rounding));
        for (ptrdiff_t j = i; j <= lags; j++)
            put(m, at, change_column(m, trends, searching, j), product_of(e, change_by_change(j - i), head - i, i));
    }
    return m;
}

/* Regresses column k out of the later ones, and leaves in its row the share of it that each had.
   Returns its own loss, which is NaN if it is out of range. */
RS_INLINE vd eliminate(matrix m, ptrdiff_t k) {
    const vd pivot = v_load(cell(m, k, k)), inverse = v_inverse(pivot);
    for (ptrdiff_t i = k + 1; i < m.size; i++) {
        const vd share = v_mul(v_load(cell(m, k, i)), inverse);
        for (ptrdiff_t j = i; j < m.size; j++)
            v_store(cell(m, i, j), v_fnma(share, v_load(cell(m, k, j)), v_load(cell(m, i, j))));
        v_store(cell(m, k, i), share);
    }
    return v_or_nan(rs_in_range(pivot), v_mul(v_load(gross_at(m, k)), inverse));
}

/* The loss of a column's fit to the first `count`, which have been eliminated. Each of those adds its
   gross sum of squares, times its coefficient squared. The coefficients replace the column's shares. */
RS_INLINE vd loss_of_fit(matrix m, ptrdiff_t column, ptrdiff_t count) {
    vd gross = v_load(gross_at(m, column));
    for (ptrdiff_t k = count - 1; k >= 0; k--) {
        vd coefficient = v_load(cell(m, k, column));
        for (ptrdiff_t j = count - 1; j > k; j--)
            coefficient = v_fnma(v_load(cell(m, k, j)), v_load(cell(m, j, column)), coefficient);
        v_store(cell(m, k, column), coefficient);
        gross = v_fma(v_mul(coefficient, coefficient), v_load(gross_at(m, k)), gross);
    }
    return v_mul(gross, v_inverse(v_load(cell(m, column, column))));
}

/* Whether the level, the lagged changes before column `stop` and the change to be explained, once
   eliminated, each keep more than the rounding of the values. */
RS_INLINE vm exceeds_rounding(const residual *e, matrix m, int trends, ptrdiff_t level, ptrdiff_t stop) {
    vd least = v_load(cell(m, m.size - 1, m.size - 1));
    for (ptrdiff_t k = trends; k < stop; k++) least = v_min(least, v_load(cell(m, k, k)));
    return v_lt(rs_above_rounding(e->w->size, v_fma(e->magnitude, e->magnitude, v_load(gross_at(m, level)))), least);
}

/* Past this loss, errors are no longer small enough to be followed to first order. */
#define RS_MOST_LOSS 1e8

/* The order with the least information criterion, among fits to the same rows. */
RS_INLINE vd search_lags(const residual *e, vm *sound) {
    const rs_lagged *job = e->w->job;
    const matrix m = fill_matrix(e, job->matrix, job->trends, job->lags, 1);
    const vd rows = v_sub(e->w->size.n, v_set((double)(job->lags + 1)));
    const vd penalty = job->search == RS_AIC ? v_set(2.0) : v_log(v_max(rows, V1));
    const vd step = v_inverse(v_exp(v_neg(v_div(penalty, rows))));
    vd best = V_INF, second = V_INF, chosen = V0, weight = V1, losses = V0, residuals = V1;
    for (ptrdiff_t k = 0; k < job->trends + job->orders; k++) {
        losses = v_add(losses, eliminate(m, k));
        if (k < job->trends) continue;
        residuals = v_load(cell(m, m.size - 1, m.size - 1));
        vd score = v_mul(residuals, weight);
        chosen = v_select(v_lt(score, best), v_set((double)(k - job->trends)), chosen);
        second = v_min(second, v_max(score, best)), best = v_min(score, best);
        weight = v_mul(weight, step);
    }
    vd loss = loss_of_fit(m, m.size - 1, job->trends + job->orders);
    vd margin = v_fma(loss, v_div(v_set(4e-10), v_min(e->w->size.budget, v_set(3600.0))), V1);
    *sound = m_and(m_and(rs_in_range(residuals), v_le(v_add(losses, loss), v_set(RS_MOST_LOSS))), v_lt(v_mul(best, margin), second));
    *sound = m_and(*sound, exceeds_rounding(e, m, job->trends, job->trends, job->trends + job->orders));
    return chosen;
}

/* The first detail is the level's coefficient. */
RS_INLINE rs_verdict fit_order(const residual *e, double *cells, int trends, ptrdiff_t lags) {
    const matrix m = fill_matrix(e, cells, trends, lags, 0);
    const ptrdiff_t level = m.size - 2, change = m.size - 1;
    vd losses = V0;
    for (ptrdiff_t k = 0; k <= level; k++) losses = v_add(losses, eliminate(m, k));
    const vd coefficient = v_load(cell(m, level, change)), residuals = v_load(cell(m, change, change));
    const vd weight = v_mul(v_load(cell(m, level, level)), v_sub(e->w->size.n, v_set((double)(lags + m.size))));
    rs_verdict v = {v_over_root(v_mul(coefficient, weight), v_mul(weight, residuals)), {coefficient, V0, V0, V0},
                    m_and(rs_in_range(residuals), v_le(losses, v_set(RS_MOST_LOSS)))};
    const vd loss = loss_of_fit(m, change, change); /* first, while the level still has its shares */
    v.sound = m_and(v.sound, rs_is_sound(e->w->size, loss, loss_of_fit(m, level, level), v.statistic));
    v.sound = m_and(v.sound, exceeds_rounding(e, m, trends, level, change));
    return v;
}

/* Details: the level's coefficient, and the lags used. */
RS_INLINE rs_verdict dickey_fuller(const residual *e) {
    const rs_lagged *job = e->w->job;
    vm searched = m_first(RS_LANES), waiting = m_first(e->w->count);
    const vd orders = job->search == RS_FIXED_LAGS ? v_set((double)job->lags) : search_lags(e, &searched);
    double order_of[RS_LANES];
    v_store(order_of, orders);
    rs_verdict all = {V0, {V0, orders, V0, V0}, m_first(0)};
    for (int lane = 0; m_any(waiting); lane++) { /* neighbours mostly agree */
        if (!(m_bits(waiting) >> lane & 1)) continue;
        const vm alike = v_eq(orders, v_set(order_of[lane]));
        const rs_verdict v = fit_order(e, job->matrix, job->trends, (ptrdiff_t)order_of[lane]);
        all.statistic = v_select(alike, v.statistic, all.statistic);
        all.detail[RS_LEVEL_COEFFICIENT] = v_select(alike, v.detail[RS_LEVEL_COEFFICIENT], all.detail[RS_LEVEL_COEFFICIENT]);
        all.sound = m_or(all.sound, m_and(alike, m_and(v.sound, searched)));
        waiting = m_and(waiting, m_not(alike));
    }
    return all;
}

/* Whether it is the commonest regression, whose matrix fits the registers once its shape is known. */
RS_INLINE int has_one_lag(const rs_lagged *job) { return job->search == RS_FIXED_LAGS && job->lags == 1 && job->trends == 1; }

RS_INLINE rs_verdict adf(const lanes *w, int one_lag) {
    const vd n = w->size.n, tilt = v_mul(n, v_set(RS_TILT_WEIGHT * w->job->slope * w->job->slope));
    const residual itself = {w, 0, 0, 1, V0, V0, w->job->trends == 2 ? v_mul(tilt, v_mul(n, n)) : V0, tilt,
                             v_set(w->job->scaling.x_pivot)};
    if (!one_lag) return dickey_fuller(&itself);
    double cells[5 * 4 * RS_LANES];
    rs_verdict v = fit_order(&itself, cells, 1, 1);
    v.detail[RS_LAGS_USED] = V1;
    return v;
}

/* Details: slope, intercept, and those of dickey_fuller. */
RS_INLINE rs_verdict engle_granger(const lanes *w) {
    const rs_lagged *job = w->job;
    vd sums[LINE_SUMS];
    line_sums(w, sums);
    const rs_line line = rs_fit_line(job, w->size, sums);
    const vd slope = v_add(v_set(job->slope), line.slope);
    /* An error in the line shifts every residual, but only once, so it weighs less than one in a sum. */
    const vd shift = v_mul(v_mul(line.gross, line.y_loss), v_set(0.05));
    const vd tilt = v_fma(shift, line.inverse_yy, v_fma(line.slope, line.slope, v_set(RS_TILT_WEIGHT * job->slope * job->slope)));
    const residual e = {w, 1, Y_CHANGE_SQUARES + 1, ways_of(job), line.slope, line.level,
                        v_fma(tilt, sums[SUM_YY], shift), v_mul(tilt, range(w, Y_CHANGE_SQUARES, 1, 0)), line.magnitude};
    const rs_verdict root = dickey_fuller(&e);
    const vd total = v_fma(v_mul(slope, slope), line.yy, line.residuals);
    const vm line_is_sound = m_and(m_and(rs_in_range(line.yy), rs_in_range(total)),
                                   v_le(v_add(line.y_loss, v_div(line.gross, total)), v_set(200.0)));
    rs_verdict v = {root.statistic,
                    {rs_unscaled_slope(job, slope), v_mul(rs_intercept(job, line), v_set(1.0 / job->scaling.x_scale)),
                     root.detail[RS_LEVEL_COEFFICIENT], root.detail[RS_LAGS_USED]},
                    m_and(line_is_sound, root.sound)};
    return v;
}
