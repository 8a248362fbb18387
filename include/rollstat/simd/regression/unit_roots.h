/* The Dickey-Fuller regression of each change on the level before it and on earlier changes: of x
   itself, or for Engle and Granger of its residuals from a line. One elimination of the matrix of
   co-moments gives the residual sums of every nested order, and a second the t of the chosen one. */
#pragma once

#include "elimination.h"
#include "perfect_lines.h"

/* If `fitted`, the residual is x - slope * y - level, and otherwise x. The line's own rounding adds so
   much to the gross sums of squares. `largest` is as in rs_line. */
typedef struct {
    const lanes *w;
    int fitted;
    ptrdiff_t first, ways;
    vd slope, level, level_rounding, change_rounding, largest;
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

/* Trends come first and the change to be explained last. The level precedes the lagged changes in a
   search, and otherwise follows them. */
RS_INLINE ptrdiff_t change_column(const matrix *m, int trends, int searching, ptrdiff_t lag) {
    return lag ? trends + searching + lag - 1 : m->size - 1;
}

/* For the rows that have `lags` changes before them. */
RS_INLINE matrix fill_matrix(const residual *e, rs_real *cells, int trends, ptrdiff_t lags, int searching) {
    const lanes *w = e->w;
    const rs_lagged *job = w->job;
    const ptrdiff_t head = lags + 1, level = searching ? trends : trends + lags;
    const matrix filled = {cells, trends + lags + 2, trends, level, e->level_rounding, e->change_rounding}, *m = &filled;
    const vd rows = v_sub(w->size.n, v_set((double)head)), levels = sum_of(e, LEVEL_SUM, head, 0);
    vd squares = product_of(e, LEVEL_SQUARES, head, 0), gross = part_of(e, LEVEL_SQUARES, 0, head, 0);
    if (e->fitted) {
        const vd shift = v_mul(v_mul(e->level, e->level), rows);
        squares = v_add(v_fnma(v_add(e->level, e->level), levels, squares), shift), gross = v_add(gross, shift);
    }
    put(m, level, level, squares), put_gross(m, level, gross);
    vd time = V0;
    if (trends) put(m, 0, 0, rows), put(m, 0, level, levels), put_gross(m, 0, rows);
    if (trends == 2) { /* time is taken about its mean */
        time = v_add(v_positions(w, w->lows), v_fma(rows, v_set(0.5), v_set((double)(head - job->split) - 0.5)));
        squares = v_div(v_mul(rows, v_fma(rows, rows, v_set(-1.0))), v_set(12.0));
        put(m, 0, 1, V0), put(m, 1, 1, squares), put_gross(m, 1, v_fma(v_mul(time, time), rows, squares));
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
        put_gross(m, at, part_of(e, change_by_change(0), 0, head - i, i));
        for (ptrdiff_t j = i; j <= lags; j++)
            put(m, at, change_column(m, trends, searching, j), product_of(e, change_by_change(j - i), head - i, i));
    }
    return filled;
}

/* Whether the first `count` columns, which have been eliminated, surely leave nothing of that one. */
RS_INLINE vm is_explained(const residual *e, const matrix *m, ptrdiff_t column, ptrdiff_t count, vm live) {
    if (!e->w->floors || !m_any(m_and(live, v_le(left_of(m, column), v_load(e->w->floors))))) return m_first(0);
    return m_and(live, is_nothing(e->w, left_of(m, column), gross_of_fit(m, column, count, e->fitted ? 1 : RS_TILT_SQUARED)));
}

/* Whether a sum of squares is surely more than the rounding of the values. */
RS_INLINE vm exceeds_rounding(const residual *e, const matrix *m, vd squares) {
    return v_lt(rs_above_rounding(e->w->size, v_add(e->largest, gross_of(m, m->level, 1))), squares);
}

/* The order with the least information criterion, among fits to the same rows. The search ends before
   a singular order, or at a perfect one. It gives -1 if the first is singular. */
RS_INLINE vd search_lags(const residual *e, vm *sound) {
    const rs_lagged *job = e->w->job;
    const matrix filled = fill_matrix(e, job->matrix, job->trends, job->lags, 1), *m = &filled;
    const ptrdiff_t change = m->size - 1;
    const vd rows = v_sub(e->w->size.n, v_set((double)(job->lags + 1)));
    const vd penalty = job->search == RS_AIC ? v_set(2.0) : v_log(v_max(rows, V1));
    const vd step = v_inverse(v_exp(v_neg(v_div(penalty, rows))));
    vd best = V_INF, second = V_INF, chosen = v_set(-1.0), weight = V1, losses = V0, least = V_INF;
    vm live = m_first(RS_LANES), perfect = m_first(0);
    ptrdiff_t k = 0;
    for (; k < job->trends; k++) losses = v_add(losses, eliminate(m, k, live));
    for (; k < job->trends + job->orders; k++, weight = v_mul(weight, step)) {
        live = m_and(live, m_not(is_explained(e, m, k, k, live)));
        if (!m_any(live)) break;
        least = v_select(live, v_min(least, left_of(m, k)), least);
        losses = v_add(losses, eliminate(m, k, live));
        const vm fits = is_explained(e, m, change, k + 1, live);
        perfect = m_or(perfect, fits), live = m_and(live, m_not(fits));
        least = v_select(live, v_min(least, left_of(m, change)), least);
        const vd score = v_select(live, v_mul(left_of(m, change), weight), V_INF);
        chosen = v_select(m_or(fits, v_lt(score, best)), v_set((double)(k - job->trends)), chosen);
        second = v_min(second, v_max(score, best)), best = v_min(score, best);
    }
    const vd loss = loss_of_fit(m, change, k), most = v_set(RS_MOST_LOSS);
    const vd error = v_div(v_mul(loss, v_set(4e-10)), v_min(e->w->size.budget, v_set(3600.0 * RS_GAIN)));
    const vm is_clear = v_lt(v_fma(best, v_max(error, v_set(1e-13)), best), second);
    const vm compared = m_and(m_and(rs_in_range(left_of(m, change)), v_le(v_add(losses, loss), most)), is_clear);
    const vm stopped = m_or(perfect, m_and(m_not(live), v_lt(chosen, V0)));
    *sound = m_and(m_or(compared, m_and(stopped, v_le(losses, most))), exceeds_rounding(e, m, least));
    return chosen;
}

/* The first detail is the level's coefficient, which is NaN where the regression is singular. */
RS_INLINE rs_verdict fit_order(const residual *e, rs_real *cells, int trends, ptrdiff_t lags) {
    const matrix filled = fill_matrix(e, cells, trends, lags, 0), *m = &filled;
    const ptrdiff_t level = m->size - 2, change = m->size - 1;
    vd losses = V0, least = V_INF;
    vm live = m_first(RS_LANES), needs_no_level = m_first(0);
    for (ptrdiff_t k = 0; k <= level; k++) {
        if (k >= trends) live = m_and(live, m_not(is_explained(e, m, k, k, live))), least = v_min(least, left_of(m, k));
        if (k == level) needs_no_level = is_explained(e, m, change, k, live);
        losses = v_add(losses, eliminate(m, k, live));
    }
    const vd coefficient = v_load(cell(m, level, change)), residuals = left_of(m, change);
    const vd weight = v_mul(left_of(m, level), v_sub(e->w->size.n, v_set((double)(lags + m->size))));
    const vd level_loss = loss_of_fit(m, level, level);
    rs_verdict v = {v_over_root(v_mul(coefficient, weight), v_mul(weight, residuals)), {coefficient, V0, V0, V0},
                    m_and(rs_in_range(residuals), exceeds_rounding(e, m, v_min(least, residuals)))};
    v.sound = m_and(v.sound, rs_is_sound(e->w->size, loss_of_fit(m, change, change), level_loss, v.statistic));
    if (e->w->floors) {
        const vm perfect = m_or(m_and(live, needs_no_level), is_explained(e, m, change, change, live));
        const vm is_far = exceeds_rounding(e, m, v_mul(v_mul(coefficient, coefficient), left_of(m, level)));
        const vm is_regular = m_and(exceeds_rounding(e, m, least), v_le(level_loss, e->w->size.budget));
        v.statistic = v_or_nan(live, v_select(perfect, v_or_nan(is_far, v_with_sign(V_INF, coefficient)), v.statistic));
        v.detail[RS_LEVEL_COEFFICIENT] = v_or_nan(live, coefficient);
        v.sound = m_or(m_or(v.sound, m_not(live)), m_and(m_and(perfect, is_regular), m_or(is_far, needs_no_level)));
    }
    v.sound = m_and(v.sound, v_le(losses, v_set(RS_MOST_LOSS)));
    return v;
}

/* Details: the level's coefficient, and the lags used. */
RS_INLINE rs_verdict dickey_fuller(const residual *e) {
    const rs_lagged *job = e->w->job;
    vm searched = m_first(RS_LANES), waiting = m_first(e->w->count);
    const vd orders = job->search == RS_FIXED_LAGS ? v_set((double)job->lags) : search_lags(e, &searched);
    double order_of[RS_LANES];
    v_store(order_of, orders);
    rs_verdict all = {V_NAN, {V_NAN, V0, V0, V0}, m_and(searched, v_lt(orders, V0))};
    waiting = m_and(waiting, v_le(V0, orders));
    for (int lane = 0; m_any(waiting); lane++) { /* neighbours mostly agree */
        if (!(m_bits(waiting) >> lane & 1)) continue;
        const vm alike = v_eq(orders, v_set(order_of[lane]));
        const rs_verdict v = fit_order(e, job->matrix, job->trends, (ptrdiff_t)order_of[lane]);
        all.statistic = v_select(alike, v.statistic, all.statistic);
        all.detail[RS_LEVEL_COEFFICIENT] = v_select(alike, v.detail[RS_LEVEL_COEFFICIENT], all.detail[RS_LEVEL_COEFFICIENT]);
        all.sound = m_or(all.sound, m_and(alike, m_and(v.sound, searched)));
        waiting = m_and(waiting, m_not(alike));
    }
    all.detail[RS_LAGS_USED] = v_or_nan(v_present(all.detail[RS_LEVEL_COEFFICIENT]), orders);
    return all;
}

/* Whether it is the commonest regression of its test, whose matrix fits the registers once its shape is known. */
RS_INLINE int has_one_lag(const rs_lagged *job) {
    return has_root(job) && job->search == RS_FIXED_LAGS && job->lags == 1 && job->trends == (job->kind == RS_ADF);
}

RS_INLINE rs_verdict with_one_lag(const residual *e, int trends) {
    rs_real cells[6 * 4 * RS_LANES];
    rs_verdict v = fit_order(e, cells, trends, 1);
    v.detail[RS_LAGS_USED] = V1;
    return v;
}

RS_INLINE rs_verdict adf(const lanes *w, int one_lag) {
    const vd n = w->size.n, tilt = v_mul(n, v_set(RS_TILT_WEIGHT * w->job->slope * w->job->slope));
    const residual itself = {w, 0, 0, 1, V0, V0, w->job->trends == 2 ? v_mul(tilt, v_mul(n, n)) : V0, tilt,
                             v_set(w->job->scaling.x_pivot * w->job->scaling.x_pivot)};
    return one_lag ? with_one_lag(&itself, 1) : dickey_fuller(&itself);
}

/* Details: slope, intercept, and those of dickey_fuller. */
RS_INLINE rs_verdict engle_granger(const lanes *w, int one_lag) {
    const rs_lagged *job = w->job;
    vd sums[LINE_SUMS];
    line_sums(w, sums);
    const rs_line line = rs_fit_line(job, w->size, sums);
    const vd slope = v_add(v_set(job->slope), line.slope);
    /* An error in the line shifts every residual, but only once, so it weighs less than one in a sum. */
    const vd shift = v_mul(v_mul(line.gross, line.y_loss), v_set(0.05));
    const vd tilt = v_fma(shift, line.inverse_yy, v_fma(line.slope, line.slope, v_set(RS_TILT_WEIGHT * job->slope * job->slope)));
    const residual e = {w, 1, Y_CHANGE_SQUARES + 1, ways_of(job), line.slope, line.level,
                        v_fma(tilt, sums[SUM_YY], shift), v_mul(tilt, range(w, Y_CHANGE_SQUARES, 1, 0)), line.largest};
    const rs_verdict root = one_lag ? with_one_lag(&e, 0) : dickey_fuller(&e);
    const vd total = v_fma(v_mul(slope, slope), line.yy, line.residuals);
    const vm line_is_sound = m_and(m_and(rs_in_range(line.yy), rs_in_range(total)),
                                   v_le(v_add(line.y_loss, v_div(line.gross, total)), v_set(200.0 * RS_GAIN)));
    rs_verdict v = {root.statistic,
                    {rs_unscaled_slope(job, slope), rs_unscaled_level(job, rs_intercept(job, line)),
                     root.detail[RS_LEVEL_COEFFICIENT], root.detail[RS_LAGS_USED]},
                    m_and(line_is_sound, root.sound)};
    if (w->floors) {
        const vm perfect = is_perfect(w, line, sums);
        v.statistic = v_select(perfect, v_set(-INFINITY), v.statistic);
        for (int k = RS_RESIDUAL_ROOT; k < RS_LOOP_DETAILS; k++) v.detail[k] = v_or_nan(m_not(perfect), v.detail[k]);
        v.sound = m_or(perfect, m_and(v.sound, v_lt(rs_above_rounding(w->size, line.largest), line.residuals)));
    }
    return v;
}
