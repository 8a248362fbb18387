/* Quick looks over raw values, which let the kernels choose their fastest safe route. */
#pragma once

#include "elementary.h"

/* Infinities count as extreme. */
static inline int survey(const double *x, ptrdiff_t n) {
    vd largest = V0, least = V1; /* of the non-zero magnitudes */
    vm present = m_first(RS_LANES);
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        vd size = v_abs(v_load_first(x + i, rs_lanes_left(n - i)));
        present = m_and(present, v_present(size));
        largest = v_max(size, largest);
        least = v_select(v_lt(V0, size), v_min(size, least), least);
    }
    vm extreme = m_or(v_lt(v_set(RS_HUGE), largest), v_lt(least, v_set(RS_TINY)));
    return (m_any(m_not(present)) ? RS_HAS_GAPS : 0) | (m_any(extreme) ? RS_HAS_EXTREMES : 0);
}

/* The largest |x| where neither x nor y is missing. */
static inline double peak(const double *x, const double *y, ptrdiff_t n) {
    double lanes[RS_LANES], largest = 0;
    ptrdiff_t whole = n - n % RS_LANES;
    vd best = V0;
    for (ptrdiff_t i = 0; i < whole; i += RS_LANES)
        best = v_max(v_keep(v_present(v_load(y + i)), v_abs(v_load(x + i))), best);
    vm paired = v_present(v_load_first(y + whole, n - whole));
    v_store(lanes, v_max(v_keep(paired, v_abs(v_load_first(x + whole, n - whole))), best));
    for (int k = 0; k < RS_LANES; k++) largest = lanes[k] > largest ? lanes[k] : largest;
    return largest;
}
