/* Marking missing values, and bridging them. */
#pragma once

#include "elementary.h"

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

/* Each gap gets the last value passed, which starts as x[kept]. Returns where the last one is. */
RS_INLINE ptrdiff_t carry_along(int backward, const double *x, ptrdiff_t n, double dropped, ptrdiff_t kept,
                                double *out) {
    for (ptrdiff_t done = 0; done < n; done += RS_LANES) {
        ptrdiff_t lanes = rs_lanes_left(n - done), i = backward ? n - done - lanes : done;
        vd values = v_load_first(x + i, lanes);
        unsigned gaps = m_bits(m_or(m_not(v_present(values)), v_eq(values, v_set(dropped))));
        if (!gaps) {
            v_store_first(out + i, values, lanes);
            kept = backward ? i : i + lanes - 1;
            continue;
        }
        for (ptrdiff_t step = 0; step < lanes; step++) {
            ptrdiff_t k = backward ? lanes - 1 - step : step, stays = -(ptrdiff_t)(gaps >> k & 1);
            kept = (kept & stays) | ((i + k) & ~stays); /* ties would defeat a branch */
            out[i + k] = x[kept];
        }
    }
    return kept;
}

/* Makes the `latest` and `next` of rs_signs, for n > 0. A gap is missing or equals `dropped`. */
static void bridge_gaps(const double *x, ptrdiff_t n, double dropped, double *latest, double *next) {
    ptrdiff_t first = 0;
    while (first < n - 1 && (x[first] != x[first] || x[first] == dropped)) first++;
    carry_along(1, x, n, dropped, carry_along(0, x, n, dropped, first, latest), next);
    latest[-1] = latest[0], next[-1] = next[0];
}
