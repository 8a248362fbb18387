/* The probabilistic Sharpe ratio of Bailey and Lopez de Prado, from the moments of RS_SHAPE. */
#pragma once

#include "summary.h"

/* Detail: the Sharpe ratio r. With skewness S and kurtosis k, the variance of the estimate is in
   proportion to 1 - S r + (k - 1) r^2 / 4. That is (1 - S r / 2)^2 + (k - 1 - S^2) r^2 / 4, and as no
   sample has k below 1 + S^2, this form keeps rounding from making it negative. */
RS_INLINE rs_outcome rs_sharpe_test(const rs_test *test, rs_moments m) {
    vm valid = m_and(v_enough(test, m.n, 3), m_and(v_lt(V0, m.xx), v_lt(m.xx, V_INF)));
    vd spare = v_sub(m.n, V1), root = v_rsqrt(v_or_nan(valid, m.xx)), inverse = v_mul(root, root);
    vd scale = v_mul(root, v_mul(m.n, v_rsqrt(m.n))), degrees = v_mul(spare, v_rsqrt(spare));
    vd sharpe = v_mul(v_mul(v_add(m.x_pivot, m.x_offset), root), degrees), half = v_mul(sharpe, v_set(0.5));
    vd skewness = v_mul(v_mul(m.xxx, inverse), scale);
    vd excess = v_fnma(skewness, skewness, v_sub(v_mul(v_mul(m.xxxx, inverse), v_mul(inverse, m.n)), V1));
    vd lean = v_fnma(skewness, half, V1);
    vd variance = v_fma(v_mul(v_max(excess, V0), half), half, v_mul(lean, lean));
    vd z = v_mul(v_mul(v_sub(sharpe, v_set(test->null_value)), degrees), v_rsqrt(variance));
    rs_outcome o = {z, {sharpe, V0}};
    return o;
}
