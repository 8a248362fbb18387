/* A least-squares line from five sums, and the check on rounding that all lagged tests share. */
#pragma once

#include "../moments/formulas.h"
#include "../comoments/lagged_job.h"

/* `budget` is the accuracy bound over the relative rounding error of a sum of n terms. */
typedef struct {
    vd n, inverse, budget;
} rs_size;

RS_INLINE rs_size rs_size_of(vd n) {
    vd inverse = v_inverse(n), short_sums = v_mul(v_set(3.6e6 * RS_GAIN), v_min(inverse, v_set(1.0 / 32)));
    rs_size size = {n, inverse, v_max(short_sums, v_mul(v_set(113.0 * RS_GAIN), v_sqrt(n)))};
    return size;
}

/* The last detail is private: what the tail function needs to know of the sample's size. */
typedef struct {
    vd statistic, detail[RS_LOOP_DETAILS];
    vm sound;
} rs_verdict;

/* Whether a t statistic holds the bound. Each *loss* is a sum of squares before cancelling over what
   is left of it: here of the residuals, and of the regressor. NaN is never sound. */
RS_INLINE vm rs_is_sound(rs_size size, vd residual_loss, vd regressor_loss, vd t) {
    vd room = v_mul(v_mul(size.budget, size.budget), v_max(v_mul(t, t), V1));
    return m_and(v_le(v_add(residual_loss, regressor_loss), size.budget),
                 v_le(v_mul(v_mul(residual_loss, regressor_loss), size.n), room));
}

/* Taking the scaling's slope off x rounds each value once, which counts for this much of a sum's rounding. */
#define RS_TILT_WEIGHT 1e-6
/* Where nothing else is left, only the square of that rounding shows, which is so much less again. */
#define RS_TILT_SQUARED 1e-10

/* A sum of squares that the rounding of values about so large cannot reach. The repair judges smaller ones. */
RS_INLINE vd rs_above_rounding(rs_size size, vd square) { return v_mul(v_mul(size.n, v_set(8 * RS_ROUNDINGS * RS_ROUNDINGS)), square); }

/* In the scaling. `gross` is the residuals' sum of squares before cancelling, `magnitude` about the
   size of the pivots, and `largest` a bound on the square of any value behind the residuals. */
typedef struct {
    vd slope, level, y_mean, yy, inverse_yy, residuals, gross, y_loss, magnitude, largest;
} rs_line;

RS_INLINE rs_line rs_fit_line(const rs_lagged *job, rs_size size, const vd *sums) {
    const rs_moments m = rs_centre(RS_PAIR, sums, size.n, size.inverse, &job->scaling);
    rs_line line;
    line.y_mean = m.y_offset, line.yy = m.yy, line.inverse_yy = v_inverse(m.yy);
    line.slope = v_mul(m.xy, line.inverse_yy);
    line.level = v_fnma(line.slope, m.y_offset, m.x_offset);
    line.residuals = v_fnma(line.slope, m.xy, m.xx);
    line.gross = v_fma(v_fma(line.slope, line.slope, v_set(RS_TILT_WEIGHT * job->slope * job->slope)), sums[3], sums[1]);
    line.y_loss = v_mul(sums[3], line.inverse_yy);
    line.magnitude = v_fma(v_abs(v_add(v_set(job->slope), line.slope)), v_set(fabs(job->scaling.y_pivot)), v_set(fabs(job->scaling.x_pivot)));
    line.largest = v_fma(v_set(job->slope * job->slope), sums[3], v_fma(line.magnitude, line.magnitude, line.gross));
    return line;
}

RS_INLINE vd rs_unscaled_slope(const rs_lagged *job, vd slope) {
    return v_scaled(v_scaled(slope, job->slope_unit), job->slope_rest);
}

RS_INLINE vd rs_unscaled_level(const rs_lagged *job, vd level) { return v_scaled(level, 1.0 / job->scaling.x_scale); }

/* Still in the scale of x. */
RS_INLINE vd rs_intercept(const rs_lagged *job, rs_line line) {
    vd rough = v_fnma(v_set(job->slope), v_set(job->scaling.y_pivot), v_set(job->scaling.x_pivot));
    return v_add(rough, v_fnma(line.slope, v_set(job->scaling.y_pivot), line.level));
}

/* The tested coefficient less its null value, and its variance over that of a residual. */
typedef struct {
    vd excess, weight;
} rs_contrast;

RS_INLINE rs_contrast rs_contrast_of(const rs_lagged *job, rs_size size, rs_line line) {
    rs_contrast tested = {v_add(v_sub(v_set(job->slope), v_set(job->null_value)), line.slope), line.inverse_yy};
    if (job->of_intercept) {
        vd y_mean = v_add(v_set(job->scaling.y_pivot), line.y_mean);
        tested.weight = v_fma(v_mul(y_mean, y_mean), line.inverse_yy, size.inverse);
        tested.excess = v_sub(rs_intercept(job, line), v_set(job->null_value));
    }
    return tested;
}

/* Details: slope, intercept, and the standard error of the intercept if that is tested, or
   else of the slope. */
RS_INLINE rs_verdict rs_regression(const rs_lagged *job, rs_size size, const vd *sums, int details) {
    const rs_line line = rs_fit_line(job, size, sums);
    const rs_contrast tested = rs_contrast_of(job, size, line);
    const vd degrees = v_sub(size.n, v_set(2.0)), weight = tested.weight, excess = tested.excess;
    vd spread = v_mul(line.residuals, weight), precision = v_over_root(degrees, v_mul(spread, degrees));
    rs_verdict v = {v_mul(excess, precision), {V0, V0, V0, V0}, m_and(rs_in_range(line.residuals), rs_in_range(line.yy))};
    vd loss = v_mul(v_mul(line.gross, weight), v_mul(v_mul(precision, precision), v_inverse(degrees)));
    v.sound = m_and(v.sound, rs_is_sound(size, loss, line.y_loss, v.statistic));
    v.sound = m_and(v.sound, v_lt(rs_above_rounding(size, line.largest), line.residuals));
    if (job->of_intercept) {
        double rounded = fabs(job->scaling.x_pivot) + fabs(job->slope * job->scaling.y_pivot);
        v.sound = m_and(v.sound, v_le(v_mul(v_set(rounded * 1e-5 / RS_GAIN), precision), v_max(v_abs(v.statistic), V1)));
    }
    if (details) {
        vd error = v_inverse(precision);
        v.detail[RS_SLOPE] = rs_unscaled_slope(job, v_add(v_set(job->slope), line.slope));
        v.detail[RS_INTERCEPT] = rs_unscaled_level(job, rs_intercept(job, line));
        v.detail[RS_COEFFICIENT_STDERR] = job->of_intercept ? rs_unscaled_level(job, error) : rs_unscaled_slope(job, error);
        v.detail[RS_TAIL_SIZE] = v_sub(size.n, V1);
    }
    return v;
}
