/* The statistics of the sign, runs and signed-rank tests, over lanes. */
#pragma once

#include "../engine/elementary.h"

/* The continuity correction, where one count is worth `unit` of the numerator. */
RS_INLINE vd v_corrected(const rs_test *test, vd numerator, vd unit) {
    if (test->correction == 0) return numerator;
    vd step = v_mul(unit, v_set(test->correction));
    if (test->side) return v_fnma(v_set(test->side), step, numerator);
    return v_sub(numerator, v_min(step, v_max(v_neg(step), numerator)));
}

/* A sum of randomly signed weights, given their sum of squares: the sign test (every weight one)
   and the signed-rank test. Flipping a unit weight moves the sum by two. */
RS_INLINE vd rs_signed_sum_z(const rs_test *test, vd signed_sum, vd squares) {
    return v_mul(v_corrected(test, signed_sum, v_set(2.0)), v_rsqrt(squares));
}

/* Numerator and variance are multiplied through by a + b, which keeps them whole numbers. */
RS_INLINE vd rs_runs_z(const rs_test *test, vd runs, vd above, vd below) {
    vd total = v_add(above, below), mixed = v_mul(v_add(above, above), below);
    vd numerator = v_corrected(test, v_sub(v_mul(total, v_sub(runs, V1)), mixed), total);
    vd gaps = v_sub(total, V1), spread = v_mul(v_mul(mixed, v_sub(mixed, total)), gaps);
    return v_mul(v_mul(numerator, gaps), v_rsqrt(spread));
}
