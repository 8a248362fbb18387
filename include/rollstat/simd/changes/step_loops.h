/* Fits steps under several noise models at once, in two passes however many steps there are.

   A Kalman filter follows the level and the signal, which is the level plus the persistent noise. At
   a step it takes the row as it is, and learns nothing else from it. The smoother then gives each
   step's size, and for every other row what a step there would gain. A trend is a second series through the
   same filter, regressed out on the way back. */
#pragma once

#include "../engine/elementary.h"
#include "change_table.h"

#define RS_MODEL_VECTORS (RS_MOST_MODELS / RS_LANES)

/* The mean is kept as signal and noise, so that leaving a huge level rounds nothing away. */
typedef struct {
    vd signal, noise;
} rs_mean;

/* A symmetric matrix over the signal and the level. */
typedef struct {
    vd signal, cross, level;
} rs_symmetric;

typedef struct {
    vd signal, level;
} rs_adjoint;

typedef struct {
    rs_mean data, trend;
    rs_symmetric covariance;
    vd trend_squares, trend_products;
    int has_trend; /* in any lane */
} rs_filter;

typedef struct {
    rs_adjoint data, trend;
    rs_symmetric information;
    vd slope, slope_variance, squares, best_gain, best_row;
    int has_trend;
} rs_smoother;

RS_INLINE rs_mean rs_next_mean(rs_mean mean, vd innovation, vd signal_gain, vd noise_gain, vd decay) {
    vd noise = v_fma(noise_gain, innovation, mean.noise);
    return (rs_mean){v_fnma(decay, noise, v_fma(signal_gain, innovation, mean.signal)), v_fnma(decay, noise, noise)};
}

RS_INLINE void rs_filter_row(const rs_step_fit *fit, ptrdiff_t row, ptrdiff_t model, rs_filter *state) {
    const ptrdiff_t width = fit->width;
    double *out = fit->fields + row * RS_FIT_FIELDS * width + model;
    vd kept = v_load(fit->persistence + model), decay = v_sub(V1, kept), value = v_set(fit->values[row]);
    vd error = v_mul(v_load(fit->error_variance + model), v_set(fit->variances[row]));
    rs_symmetric p = state->covariance;
    p.signal = v_fma(v_load(fit->shock_variance + model), v_set(fit->variances[row]), p.signal);

    vd variance = v_add(p.signal, error), precision = v_div(V1, variance);
    vd signal_gain = v_mul(p.signal, precision), level_gain = v_mul(p.cross, precision);
    vd innovation = v_sub(value, state->data.signal);
    v_store(out + RS_INNOVATION * width, innovation);
    v_store(out + RS_PRECISION * width, precision);
    v_store(out + RS_SIGNAL_GAIN * width, signal_gain);
    v_store(out + RS_LEVEL_GAIN * width, level_gain);

    vd level = v_fnma(level_gain, p.cross, p.level);
    vm is_step = v_eq(v_load(fit->roles + row * width + model), v_set(RS_STEP_ROW));
    if (m_any(is_step)) {
        level = v_select(is_step, v_fnma(v_set(2.0), p.cross, v_add(p.level, variance)), level);
        signal_gain = v_select(is_step, V1, signal_gain);
        level_gain = v_select(is_step, V1, level_gain);
        state->data.signal = v_select(is_step, value, state->data.signal);
        innovation = v_keep(m_not(is_step), innovation);
        precision = v_keep(m_not(is_step), precision);
    }
    vd noise_gain = v_sub(signal_gain, level_gain);
    state->data = rs_next_mean(state->data, innovation, signal_gain, noise_gain, decay);
    if (state->has_trend) {
        vd rise = v_sub(v_set((double)row), state->trend.signal), weighted = v_mul(rise, precision);
        v_store(out + RS_TREND_INNOVATION * width, rise);
        state->trend = rs_next_mean(state->trend, rise, signal_gain, noise_gain, decay);
        state->trend_squares = v_fma(weighted, rise, state->trend_squares);
        state->trend_products = v_fma(weighted, innovation, state->trend_products);
    }

    p = (rs_symmetric){v_mul(signal_gain, error), v_mul(level_gain, error), v_max(level, V0)};
    vd cross = v_fma(kept, p.cross, v_mul(decay, p.level));
    vd signal = v_fma(kept, v_fma(kept, p.signal, v_mul(decay, p.cross)), v_mul(decay, cross));
    state->covariance = (rs_symmetric){v_max(signal, V0), cross, p.level};
}

RS_INLINE vd rs_dot(vd signal, vd level, rs_adjoint a) { return v_fma(signal, a.signal, v_mul(level, a.level)); }

RS_INLINE rs_adjoint rs_times(rs_symmetric m, vd signal, vd level) {
    return (rs_adjoint){v_fma(m.signal, signal, v_mul(m.cross, level)), v_fma(m.cross, signal, v_mul(m.level, level))};
}

RS_INLINE rs_adjoint rs_row_before(rs_adjoint a, vd kept, vd decay) {
    return (rs_adjoint){v_mul(kept, a.signal), v_fma(decay, a.signal, a.level)};
}

/* For the lanes that have a step at this row, whose filter's figures are given. */
RS_INLINE void rs_write_step(const rs_step_fit *fit, ptrdiff_t row, ptrdiff_t model, const rs_smoother *state,
                             vd innovation, vd rise, vd precision, vd signal_gain, vd level_gain) {
    double *out = fit->fields + row * RS_FIT_FIELDS * fit->width + model;
    vd variance = v_div(V1, precision);
    vd signal = v_mul(variance, v_sub(signal_gain, V1)), level = v_mul(variance, v_sub(level_gain, V1));
    vd of_trend = v_sub(rise, rs_dot(signal, level, state->trend));
    variance = v_sub(variance, rs_dot(signal, level, rs_times(state->information, signal, level)));
    v_store(out + RS_STEP_SIZE * fit->width, v_sub(innovation, rs_dot(signal, level, state->data)));
    v_store(out + RS_STEP_VARIANCE * fit->width, v_fma(v_mul(of_trend, of_trend), state->slope_variance, variance));
    v_store(out + RS_BEST_GAIN * fit->width, state->best_gain);
    v_store(out + RS_BEST_ROW * fit->width, state->best_row);
}

RS_INLINE void rs_smooth_row(const rs_step_fit *fit, ptrdiff_t row, ptrdiff_t model, rs_smoother *state) {
    const ptrdiff_t width = fit->width;
    double *in = fit->fields + row * RS_FIT_FIELDS * width + model;
    vd rise = state->has_trend ? v_load(in + RS_TREND_INNOVATION * width) : V0;
    vd precision = v_load(in + RS_PRECISION * width);
    vd innovation = v_fnma(state->slope, rise, v_load(in + RS_INNOVATION * width));
    vd signal_gain = v_load(in + RS_SIGNAL_GAIN * width), level_gain = v_load(in + RS_LEVEL_GAIN * width);
    vd role = v_load(fit->roles + row * width + model);
    vm is_step = v_eq(role, v_set(RS_STEP_ROW));
    if (m_any(is_step)) {
        rs_write_step(fit, row, model, state, innovation, rise, precision, signal_gain, level_gain);
        signal_gain = v_select(is_step, V1, signal_gain);
        level_gain = v_select(is_step, V1, level_gain);
        precision = v_keep(m_not(is_step), precision);
        state->best_gain = v_keep(m_not(is_step), state->best_gain);
    }
    vd weighted = v_mul(innovation, precision);
    vd square = v_mul(weighted, innovation);
    v_store(in + RS_SQUARED_RESIDUAL * width, square);
    state->squares = v_add(state->squares, square);
    rs_adjoint data = state->data;
    rs_symmetric n = state->information;
    rs_adjoint pull = rs_times(n, signal_gain, level_gain);
    data.signal = v_add(data.signal, v_sub(weighted, rs_dot(signal_gain, level_gain, data)));
    n.signal = v_add(v_fnma(v_set(2.0), pull.signal, n.signal), v_add(precision, rs_dot(signal_gain, level_gain, pull)));
    n.cross = v_sub(n.cross, pull.level);

    /* A step moves the signal and the level alike. */
    vd kept = v_load(fit->persistence + model), decay = v_sub(V1, kept), score = v_add(data.signal, data.level);
    vd whole = v_fma(v_set(2.0), n.cross, v_add(n.signal, n.level)), unexplained = whole;
    if (state->has_trend) {
        rs_adjoint trend = state->trend;
        trend.signal = v_add(trend.signal, v_sub(v_mul(rise, precision), rs_dot(signal_gain, level_gain, trend)));
        vd of_trend = v_add(trend.signal, trend.level);
        unexplained = v_fnma(v_mul(of_trend, of_trend), state->slope_variance, whole);
        state->trend = rs_row_before(trend, kept, decay);
    }
    vd gain = v_div(v_mul(score, score), unexplained);
    vm is_best = m_and(m_and(v_eq(role, V0), v_lt(state->best_gain, gain)),
                       v_lt(v_abs(v_mul(whole, v_set(1e-9))), unexplained));
    state->best_gain = v_select(is_best, gain, state->best_gain);
    state->best_row = v_select(is_best, v_set((double)row), state->best_row);

    vd cross = v_fma(decay, n.signal, n.cross);
    state->data = rs_row_before(data, kept, decay);
    state->information = (rs_symmetric){v_mul(v_mul(kept, kept), n.signal), v_mul(kept, cross),
                                        v_fma(decay, v_add(cross, n.cross), n.level)};
}

/* Of the covariance of the series' differences, so that a random walk compares fairly with the rest. */
RS_INLINE vd rs_log_determinant(const rs_step_fit *fit, ptrdiff_t model) {
    vd total = V0, product = V1;
    for (ptrdiff_t row = 1; row < fit->n; row++) {
        vd precision = v_load(fit->fields + (row * RS_FIT_FIELDS + RS_PRECISION) * fit->width + model);
        product = v_mul(product, v_mul(precision, v_set(fit->variances[row])));
        if (m_any(v_lt(product, v_set(1e-50)))) total = v_sub(total, v_log(product)), product = V1;
    }
    return v_sub(total, v_log(product));
}

/* Models are the inner loop, so that their chains of divisions overlap. */
static void fit_steps(rs_step_fit *given) {
    const rs_step_fit fit = *given;
    rs_filter filters[RS_MODEL_VECTORS];
    rs_smoother smoothers[RS_MODEL_VECTORS];
    for (ptrdiff_t model = 0; model < fit.width; model += RS_LANES) {
        vd kept = v_load(fit.persistence + model), square = v_mul(kept, kept);
        vd shock = v_mul(v_load(fit.shock_variance + model), v_set(fit.variances[0]));
        vd inherited = v_keep(v_lt(kept, V1), v_div(v_mul(square, shock), v_sub(V1, square)));
        int has_trend = m_any(v_lt(V0, v_load(fit.has_trend + model)));
        filters[model / RS_LANES] = (rs_filter){{V0, V0}, {V0, V0}, {inherited, V0, V0}, V0, V0, has_trend};
    }
    for (ptrdiff_t row = 0; row < fit.n; row++)
        for (ptrdiff_t k = 0; k < fit.width / RS_LANES; k++) rs_filter_row(&fit, row, k * RS_LANES, filters + k);

    for (ptrdiff_t model = 0; model < fit.width; model += RS_LANES) {
        const rs_filter *filter = filters + model / RS_LANES;
        vd variance = v_div(v_load(fit.has_trend + model), v_max(filter->trend_squares, v_set(1e-300)));
        vd slope = v_mul(filter->trend_products, variance);
        smoothers[model / RS_LANES] =
            (rs_smoother){{V0, V0}, {V0, V0}, {V0, V0, V0}, slope, variance, V0, V0, V0, filter->has_trend};
        if (fit.needs_determinant) v_store(given->log_determinant + model, rs_log_determinant(&fit, model));
    }
    for (ptrdiff_t row = fit.n - 1; row >= 0; row--)
        for (ptrdiff_t k = 0; k < fit.width / RS_LANES; k++) rs_smooth_row(&fit, row, k * RS_LANES, smoothers + k);
    for (ptrdiff_t model = 0; model < fit.width; model += RS_LANES)
        v_store(given->squares + model, smoothers[model / RS_LANES].squares);
}
