/* The loops of the robust tests, over one sample without gaps. A test's *scores* are the terms u whose
   sum is its estimate's error. Scratch arrays are padded to RS_MAX_LANES, and hold zeros there. */
#pragma once
#include "../engine/elementary.h"
#include "score_table.h"

#define EACH_VECTOR(i, n) for (ptrdiff_t i = 0; i < n; i += RS_LANES)

RS_INLINE vd within(ptrdiff_t i, ptrdiff_t n, vd a) { return n - i >= RS_LANES ? a : v_keep(m_first(n - i), a); }
RS_INLINE vd load_within(const double *x, ptrdiff_t i, ptrdiff_t n) { return v_load_first(x + i, rs_lanes_left(n - i)); }

/* Writes the deviations of x * scale from their mean, which is pivot + offset. */
static rs_centred centre(const double *x, ptrdiff_t n, double scale, double *out) {
    rs_centred found = {x[0] * scale, 0, 0};
    vd sum = V0, squares = V0;
    EACH_VECTOR(i, n) {
        const vd d = within(i, n, v_sub(v_mul(load_within(x, i, n), v_set(scale)), v_set(found.pivot)));
        v_store(out + i, d), sum = v_add(sum, d);
    }
    found.offset = v_total(sum) / (double)n;
    EACH_VECTOR(i, n) {
        const vd d = within(i, n, v_sub(v_load(out + i), v_set(found.offset)));
        v_store(out + i, d), squares = v_fma(d, d, squares);
    }
    found.squares = v_total(squares);
    return found;
}

/* Of a[i] * b[i], and of their squares. Either may start part of the way into its array. */
static rs_two_sums sum_products(const double *a, const double *b, ptrdiff_t n) {
    vd sum = V0, squares = V0;
    EACH_VECTOR(i, n) {
        const vd c = v_mul(load_within(a, i, n), load_within(b, i, n));
        sum = v_add(sum, c), squares = v_fma(c, c, squares);
    }
    const rs_two_sums found = {v_total(sum), v_total(squares)};
    return found;
}

static void write_quadratic(const rs_quadratic *q, const double *a, const double *b, ptrdiff_t n, double *out) {
    const vd aa = v_set(q->aa), ab = v_set(q->ab), bb = v_set(q->bb), linear = v_set(q->a), constant = v_set(q->constant);
    EACH_VECTOR(i, n) {
        const vd p = v_load(a + i), r = v_load(b + i);
        const vd u = v_fma(p, v_fma(aa, p, v_fma(ab, r, linear)), v_fma(v_mul(bb, r), r, constant));
        v_store(out + i, within(i, n, u));
    }
}

/* Writes u, and if `drift` is not null what u gains as the null value falls. Returns the residuals'
   sum of squares, and that of u. */
static rs_two_sums write_line_scores(const rs_line_scores *given, const double *x, const double *y, ptrdiff_t n,
                                     double *u, double *drift) {
    const rs_line_scores line = *given;
    vd residuals = V0, squares = V0;
    EACH_VECTOR(i, n) {
        const vd d = v_load(y + i), e = v_fnma(v_set(line.slope), d, v_load(x + i));
        const vd weight = within(i, n, v_fma(v_set(line.weight_slope), d, v_set(line.weight_level)));
        const vd room = v_fnma(v_mul(d, v_set(line.leverage_slope)), d, v_set(1 - line.leverage_level));
        const vd inflated = v_keep(v_lt(v_set(RS_LEAST_ROOM), room), v_div(weight, room)), score = v_mul(inflated, e);
        v_store(u + i, score);
        if (drift) v_store(drift + i, v_mul(v_mul(inflated, weight), v_set(line.inverse_weights)));
        residuals = v_fma(e, e, residuals), squares = v_fma(score, score, squares);
    }
    const rs_two_sums found = {v_total(residuals), v_total(squares)};
    return found;
}

/* cos(pi (t + 1/2) / n) for the first half of a sample, by the series of a sine. */
static void write_first_cosine(ptrdiff_t n, double *out) {
    double numbers[RS_LANES];
    for (int i = 0; i < RS_LANES; i++) numbers[i] = 2 * i + 1;
    EACH_VECTOR(i, (n + 1) / 2) {
        const vd steps = v_sub(v_set((double)(n - 2 * i)), v_load(numbers));
        const vd angle = v_mul(v_max(steps, V0), v_set(1.57079632679489661923 / (double)n)), square = v_mul(angle, angle);
        vd series = V1;
        for (int k = 22; k; k -= 2) series = v_fnma(v_mul(square, v_set(1.0 / (k * (k + 1)))), series, V1);
        v_store(out + i, v_mul(angle, series));
    }
}

/* The sums of u[t] * cos(pi j (t + 1/2) / n), for j from 1 to `count`. Each cosine is even or odd about
   the middle, so the sample is folded in half; and Chebyshev's recurrence gives each from the two before,
   so there is no table to rebuild when n changes. `work` has room for n / 2 and for `count` vectors. */
static void sum_cosines(const double *u, ptrdiff_t n, const double *first, ptrdiff_t count, double *work, double *out) {
    const ptrdiff_t half = (n + 1) / 2;
    double *mirrored = work + count * RS_LANES;
    for (ptrdiff_t t = 0; t < n / 2; t++) mirrored[t] = u[n - 1 - t];
    for (ptrdiff_t j = 0; j < count; j++) v_store(work + j * RS_LANES, V0);
    for (int even = 0; even < 2; even++) {
        EACH_VECTOR(i, half) {
            const vd c = v_load(first + i), twice = v_fma(v_mul(c, v_set(4.0)), c, v_set(-2.0));
            const vd early = load_within(u, i, half), late = load_within(mirrored, i, n / 2 > i ? n / 2 : i);
            vd before = even ? v_add(early, late) : v_mul(v_sub(early, late), c);
            vd term = even ? v_mul(v_mul(before, twice), v_set(0.5)) : before;
            for (ptrdiff_t j = even; j < count; j += 2) {
                const vd next = v_fma(twice, term, v_neg(before));
                v_store(work + j * RS_LANES, v_add(v_load(work + j * RS_LANES), term));
                before = term, term = next;
            }
        }
    }
    for (ptrdiff_t j = 0; j < count; j++) out[j] = v_total(v_load(work + j * RS_LANES));
}

/* A rank is kept as the number of values below it less the number above. `direction` is 1 if `value`
   joins them and -1 if it leaves. Returns its own rank among them. */
static double shift_ranks(const double *x, double *ranks, ptrdiff_t n, double value, double direction) {
    vd total = V0;
    EACH_VECTOR(i, n) {
        const vd own = load_within(x, i, n);
        const vd sign = within(i, n, v_sub(v_keep(v_lt(v_set(value), own), V1), v_keep(v_lt(own, v_set(value)), V1)));
        v_store_first(ranks + i, v_fma(sign, v_set(direction), load_within(ranks, i, n)), rs_lanes_left(n - i));
        total = v_sub(total, sign);
    }
    return v_total(total);
}
