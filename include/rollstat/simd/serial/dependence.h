/* The tests that read one series' autocovariances, or its slowest waves. */
#pragma once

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
    if (w->job->variant) variance = robust_variance(w, s, &loss);
    const vd excess = v_sub(ratio, V1), precision = v_over_root(n, v_mul(variance, n));
    const vd z = v_mul(excess, v_select(v_lt(v_set(1e-290), variance), precision, V_INF));
    const vd error = v_fma(v_fma(v_mul(mean, mean), count, squares), scale, v_mul(ratio, s.loss));
    rs_verdict v = {z, {ratio, V0, V0, V0},
                    m_and(v_le(v_add(loss, s.loss), w->size.budget),
                          v_le(v_mul(error, precision), v_mul(w->size.budget, v_max(v_abs(z), V1))))};
    return v;
}

RS_INLINE vd mean_of(const rs_lagged *job, spread s) { return v_add(v_set(job->frame.x_pivot), s.mean); }

/* The equal-weighted cosine test. Details: mean, standard error. Each wave's sum is turned back to
   the phase at which its window starts; `start` is that for the first stored suffix. */
RS_INLINE rs_verdict cosines(const lanes *w, const double *start) {
    const rs_lagged *job = w->job;
    const spread s = spread_of(w);
    vd cosine = v_at(w, job->turns, -job->suffixes_from, w->lows), real = V1, imaginary = V0, power = V0;
    vd sine = v_at(w, job->turns + job->column_pitch, -job->suffixes_from, w->lows);
    v_turn(&cosine, &sine, v_set(start[0]), v_set(start[1]));
    for (ptrdiff_t j = 1; j <= job->lags; j++) {
        v_turn(&real, &imaginary, cosine, sine);
        vd wave = v_fma(range(w, 2 * j, 0, 0), real, v_mul(range(w, 2 * j + 1, 0, 0), imaginary));
        power = v_fma(wave, wave, power);
    }
    power = v_mul(power, v_set(2.0 / (double)job->lags));
    const vd precision = v_over_root(w->size.n, power), unscale = v_set(1.0 / job->frame.x_scale);
    const vd t = v_mul(v_add(v_set(job->frame.x_pivot - job->null_value), s.mean), precision);
    /* A wave's sum is rounded like one of the values' sizes, and the mean likewise. */
    const vd loss = v_mul(v_mul(s.squares, w->size.inverse), v_mul(precision, precision));
    rs_verdict v = {t, {v_mul(mean_of(job, s), unscale), v_mul(v_inverse(precision), unscale), V0, v_set((double)job->lags + 1)},
                    m_and(m_and(rs_in_range(power), rs_in_range(s.xx)), v_le(loss, v_mul(w->size.budget, w->size.budget)))};
    return v;
}

/* The mean is the first detail plus the second; the statistic is its standard error, and the size last. */
RS_INLINE rs_verdict mean_and_error(const lanes *w) {
    const spread s = spread_of(w);
    const vd unscale = v_set(1.0 / w->job->frame.x_scale);
    const vd error = v_over_root(s.xx, v_mul(s.xx, v_mul(w->size.n, v_sub(w->size.n, V1))));
    rs_verdict v = {v_max(v_mul(error, unscale), v_set(1e-300)),
                    {v_mul(v_set(w->job->frame.x_pivot), unscale), v_mul(s.mean, unscale), w->size.n, V0},
                    rs_is_sound(w->size, s.loss, V1, V1)};
    return v;
}
