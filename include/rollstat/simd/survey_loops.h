/* Quick looks over raw values, which let the kernels choose their fastest safe route. */
#pragma once

#include "elementary.h"

RS_INLINE vm is_extreme(vd x) {
    vd size = v_abs(x);
    return m_or(v_lt(v_set(RS_HUGE), size), m_and(v_lt(size, v_set(RS_TINY)), v_lt(V0, size)));
}

/* Infinities count as extreme. */
static int survey(const double *x, ptrdiff_t n) {
    ptrdiff_t whole = n - n % RS_LANES;
    vd value = v_load_first(x + whole, n - whole);
    vm present = v_present(value), extreme = is_extreme(value);
    for (ptrdiff_t i = 0; i < whole; i += RS_LANES) {
        value = v_load(x + i);
        present = m_and(present, v_present(value));
        extreme = m_or(extreme, is_extreme(value));
    }
    return (m_bits(m_not(present)) ? RS_HAS_GAPS : 0) | (m_bits(extreme) ? RS_HAS_EXTREMES : 0);
}

/* One bit a position, lowest first, set where x or y is missing. */
static void mark_missing(const double *x, const double *y, ptrdiff_t n, uint8_t *bits) {
    ptrdiff_t i = 0;
    for (; i + 8 <= n; i += 8) {
        unsigned byte = 0;
        for (int k = 0; k < 8; k += RS_LANES)
            byte |= m_bits(m_not(m_and(v_present(v_load(x + i + k)), v_present(v_load(y + i + k))))) << k;
        bits[i / 8] = (uint8_t)byte;
    }
    if (i < n) bits[i / 8] = 0;
    for (; i < n; i++) bits[i / 8] |= (uint8_t)((x[i] != x[i] || y[i] != y[i]) << i % 8);
}

/* The largest |x| where neither x nor y is missing. */
static double peak(const double *x, const double *y, ptrdiff_t n) {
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
