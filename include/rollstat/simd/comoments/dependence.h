/* The tests that read one series' autocovariances, or its slowest waves. */
#pragma once

#include "../overlap/overlap.h"
#include "ranges.h"

/* Over the pairs `lag` apart, the sum of both members: twice the whole, less one end of each. */
RS_INLINE void drop_ends(const lanes *w, ptrdiff_t lag, vd *sum, vd *squares) {
    const vd first = value_at(w, lag - 1, w->lows), last = value_at(w, -lag, w->highs);
    *sum = v_sub(*sum, v_add(first, last));
    *squares = v_sub(*squares, v_fma(first, first, v_mul(last, last)));
}

/* Detail: the autocorrelation at lag 1. */
RS_INLINE rs_verdict ljung_box(const lanes *w) {
    const spread s = spread_of(w);
    const vd n = w->size.n;
    vd members = v_add(s.sum, s.sum), unused = V0, total = V0, first = V0;
    for (ptrdiff_t lag = 1; lag <= w->job->lags; lag++) {
        drop_ends(w, lag, &members, &unused);
        const vd pairs = v_sub(n, v_set((double)lag));
        vd r = v_mul(v_fnma(s.mean, v_fnma(s.mean, pairs, members), range(w, SUM_XX + lag, lag, 0)), s.inverse_xx);
        total = v_fma(v_mul(r, r), v_inverse(pairs), total);
        if (lag == 1) first = r;
    }
    rs_verdict v = {v_mul(v_mul(n, v_add(n, v_set(2.0))), total), {first, V0, V0, v_set((double)w->job->lags)},
                    rs_is_sound(w->size, v_add(s.loss, s.loss), v_add(s.loss, s.loss), V1)};
    return v;
}

/* Lo and MacKinlay's variance of the ratio under changing volatility, times the sample's size. */
RS_INLINE vd robust_variance(const lanes *w, spread s, vd *loss) {
    const ptrdiff_t period = w->job->lags;
    const vd mean = s.mean, square = v_mul(mean, mean);
    vd members = v_add(s.sum, s.sum), squares = v_add(s.squares, s.squares), total = V0, gross = V0;
    double weights = 0;
    for (ptrdiff_t lag = 1, k = 4; lag < period; lag++, k += 4) {
        const double share = 2 * (1 - (double)lag / (double)period), weight = share * share;
        drop_ends(w, lag, &members, &squares);
        const vd fourth = range(w, k, lag, 0), third = v_add(range(w, k + 1, lag, 0), range(w, k + 2, lag, 0));
        vd sum = v_fma(mean, v_sub(w->size.n, v_set((double)lag)), v_mul(members, v_set(-2.0)));
        sum = v_fma(mean, sum, v_fma(range(w, k + 3, lag, 0), v_set(4.0), squares));
        sum = v_fma(mean, v_fma(mean, sum, v_mul(third, v_set(-2.0))), fourth);
        total = v_fma(sum, v_set(weight), total), gross = v_fma(fourth, v_set(weight), gross);
        weights += weight;
    }
    gross = v_fma(v_mul(square, s.squares), v_set(8 * weights), gross);
    const vd scale = v_mul(w->size.n, v_mul(s.inverse_xx, s.inverse_xx)), variance = v_mul(total, scale);
    /* The last term is for the rounding of the mean. */
    *loss = v_add(v_mul(gross, v_inverse(v_abs(total))), v_over_root(v_mul(s.loss, v_set(2 * sqrt(weights))), variance));
    return variance;
}

/* Detail: the ratio, from overlapping sums and without bias. */
RS_INLINE rs_verdict variance_ratio(const lanes *w) {
    const spread s = spread_of(w);
    const double q = (double)w->job->lags;
    const vd n = w->size.n, count = v_sub(n, v_set(q - 1)), mean = v_mul(s.mean, v_set(q));
    const vd sums = range(w, 2, w->job->head, 0), squares = range(w, 3, w->job->head, 0);
    const vd divisor = v_mul(v_mul(count, v_set(q)), v_sub(n, v_set(q)));
    const vd scale = v_mul(v_mul(v_mul(n, v_sub(n, V1)), s.inverse_xx), v_inverse(divisor));
    const vd ratio = v_mul(v_fnma(mean, v_fnma(mean, count, v_add(sums, sums)), squares), scale);
    vd loss = V0, variance = v_set(2 * (2 * q - 1) * (q - 1) / (3 * q));
    if (w->job->robust) variance = robust_variance(w, s, &loss);
    const vd excess = v_sub(ratio, V1), precision = v_over_root(n, v_mul(variance, n));
    const vd z = v_mul(excess, v_select(v_lt(v_set(1e-290), variance), precision, V_INF));
    const vd error = v_fma(v_fma(v_mul(mean, mean), count, squares), scale, v_mul(ratio, s.loss));
    rs_verdict v = {z, {ratio, V0, V0, V0},
                    m_and(v_le(v_add(loss, s.loss), w->size.budget),
                          v_le(v_mul(error, precision), v_mul(w->size.budget, v_max(v_abs(z), V1))))};
    return v;
}

RS_INLINE vm holds_its_spread(const lanes *w, spread s) { return v_le(s.squares, v_mul(s.xx, w->size.budget)); }

/* A test of the mean. Details: mean, standard error, and the `size` for its tail. */
RS_INLINE rs_verdict mean_test(const rs_lagged *job, spread s, vd error, vd precision, double size) {
    const vd unscale = v_set(1.0 / job->scaling.x_scale);
    const vd t = v_mul(v_add(v_set(job->scaling.x_pivot - job->null_value), s.mean), precision);
    rs_verdict v = {t, {v_mul(v_add(v_set(job->scaling.x_pivot), s.mean), unscale), v_mul(error, unscale), V0, v_set(size)},
                    rs_in_range(s.xx)};
    /* A null value that overflows in the scaling is right only where t would too. */
    if (isinf(job->null_value)) v.sound = m_and(v.sound, m_not(v_lt(V1, error)));
    return v;
}

/* Only `n` and `xx` are set. */
RS_INLINE rs_moments subsample_of(const lanes *w, vm *sound) {
    const rs_lagged *job = w->job;
    ptrdiff_t lasts[RS_LANES];
    double counts[RS_LANES];
    for (int i = 0; i < (w->even ? 1 : RS_LANES); i++) { /* dividing whole numbers is slower */
        const ptrdiff_t steps = (ptrdiff_t)(((double)(w->highs[i] - w->lows[i]) - 0.5) * (1 / (double)job->lags));
        lasts[i] = w->lows[i] + steps * job->lags, counts[i] = (double)(steps + 1);
    }
    const double *rows[] = {job->subsample_sums, job->subsample_squares};
    vd sums[2], n = w->even ? v_set(counts[0]) : v_load(counts);
    for (int k = 0; k < 2; k++) sums[k] = v_add(v_at(w, rows[k], -job->split, w->lows), v_at(w, rows[k], -job->split, lasts));
    const rs_moments m = rs_centre(RS_MEAN, sums, n, v_inverse(n), &job->scaling);
    *sound = m_or(v_eq(sums[1], V0), m_and(rs_in_range(m.xx), v_le(sums[1], v_mul(m.xx, w->size.budget))));
    return m;
}

/* overlap.h has the terms, and fill_pairs the products. */
RS_INLINE rs_verdict overlap(const lanes *w) {
    const rs_overlap *test = &w->job->overlap;
    const spread s = spread_of(w);
    const double lags = (double)(test->lookahead - 1), triangle = 0.5 * lags * (lags + 1);
    const double weights = lags - test->slope * triangle, lost = triangle * (1 - test->slope * (2 * lags + 1) / 3);
    const vd n = w->size.n, pairs = v_fma(n, v_set(weights), v_set(-lost));
    const vd products = v_fnma(s.mean, v_fnma(s.mean, pairs, range(w, PAIR_MEMBERS, 0, 0)), range(w, PAIR_PRODUCTS, 0, 0));
    const vd long_run = v_fma(v_set(2.0), products, s.xx);
    vm sound = m_first(RS_LANES);
    const rs_moments subsample = test->subsampled ? subsample_of(w, &sound) : rs_single(RS_MEAN, V0, V0);
    const vd variance = rs_overlap_variance(test, n, s.xx, long_run, subsample), precision = v_rsqrt(variance);
    const vd error = v_keep(m_not(v_eq(variance, V0)), v_mul(variance, precision));
    rs_verdict v = mean_test(w->job, s, error, precision, 0);
    sound = m_and(m_and(sound, holds_its_spread(w, s)), v_lt(v_abs(long_run), V_INF));
    v.sound = m_and(m_and(v.sound, sound), m_not(rs_overlap_cancelled(test, n, s.squares, s.squares, long_run, v.statistic, error)));
    return v;
}

/* The equal-weighted cosine test. */
RS_INLINE rs_verdict cosines(const lanes *w) {
    const rs_lagged *job = w->job;
    const spread s = spread_of(w);
    const vd squares = v_at(w, job->prefixes, WAVE_POWER * job->pitch - job->prefixes_from, w->highs);
    const vd power = v_mul(squares, v_set(2.0 / (double)job->lags)), precision = v_over_root(w->size.n, power);
    rs_verdict v = mean_test(job, s, v_inverse(precision), precision, (double)job->lags + 1);
    /* The mean is rounded like one of the values' sizes, and a wave like its partial sums, which grow with n. */
    const vd loss = v_mul(v_mul(s.squares, v_fma(v_min(w->size.n, v_set(1000.0)), v_set(0.25), V1)), v_inverse(power));
    v.sound = m_and(v.sound, m_and(rs_in_range(power), v_le(loss, v_mul(w->size.budget, w->size.budget))));
    return v;
}

/* The mean is the first detail plus the second; the statistic is its variance, and the size last. Only
   a flat window, which never comes here, has a variance of zero. */
RS_INLINE rs_verdict mean_and_variance(const lanes *w) {
    const spread s = spread_of(w);
    const vd unscale = v_set(1.0 / w->job->scaling.x_scale);
    const vd variance = v_mul(s.xx, v_inverse(v_mul(w->size.n, v_sub(w->size.n, V1))));
    rs_verdict v = {v_max(v_mul(v_mul(variance, unscale), unscale), v_set(RS_LEAST_VARIANCE)),
                    {v_mul(v_set(w->job->scaling.x_pivot), unscale), v_mul(s.mean, unscale), w->size.n, V0},
                    m_and(rs_in_range(s.xx), holds_its_spread(w, s))};
    return v;
}
