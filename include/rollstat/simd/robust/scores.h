/* The loops of the robust tests, over one sample without gaps. A test's *scores* are the terms u whose
   sum is its estimate's error. Scratch arrays are padded by RS_SCORE_PADDING, and hold finite values there. */
#pragma once
#include "../engine/elementary.h"
#include "score_table.h"

#define EACH_VECTOR(i, n) for (ptrdiff_t i = 0; i < n; i += RS_LANES)

/* The same with four chains of sums, so that no addition waits for the last. In the body, `k` is the chain
   and `left` the count of values, which the compiler knows but in the last few vectors. */
#define CHAINS 4
#define IN_CHAINS(i, n, ...)                                                  \
    {                                                                         \
        ptrdiff_t i = 0;                                                      \
        while (i + CHAINS * RS_LANES <= n) {                                  \
            const ptrdiff_t left = RS_LANES;                                  \
            for (int k = 0; k < CHAINS; k++, i += RS_LANES) { __VA_ARGS__ }   \
        }                                                                     \
        for (const int k = 0; i < n; i += RS_LANES) {                         \
            const ptrdiff_t left = rs_lanes_left(n - i);                      \
            __VA_ARGS__                                                       \
        }                                                                     \
    }

RS_INLINE vd first_lanes(ptrdiff_t left, vd a) { return left >= RS_LANES ? a : v_keep(m_first(left), a); }
RS_INLINE vd load_left(const double *x, ptrdiff_t left) { return left >= RS_LANES ? v_load(x) : v_load_first(x, left); }
RS_INLINE vd within(ptrdiff_t i, ptrdiff_t n, vd a) { return first_lanes(n - i, a); }
RS_INLINE vd joined(const vd *chains) { return v_add(v_add(chains[0], chains[1]), v_add(chains[2], chains[3])); }

/* Writes the deviations of x * scale from their mean, which is pivot + offset. */
static rs_centred centre(const double *x, ptrdiff_t n, double scale, double *out) {
    const vd factor = v_set(scale), pivot = v_set(x[0] * scale);
    vd sums[CHAINS] = {V0, V0, V0, V0}, squares[CHAINS] = {V0, V0, V0, V0};
    IN_CHAINS(i, n, sums[k] = v_add(sums[k], first_lanes(left, v_sub(v_mul(load_left(x + i, left), factor), pivot)));)
    const double offset = v_total(joined(sums)) / (double)n;
    IN_CHAINS(i, n,
        const vd d = first_lanes(left, v_sub(v_sub(v_mul(load_left(x + i, left), factor), pivot), v_set(offset)));
        v_store(out + i, d), squares[k] = v_fma(d, d, squares[k]);)
    const rs_centred found = {x[0] * scale, offset, v_total(joined(squares))};
    return found;
}

/* Of a[i] * b[i], and of their squares. Either may start part of the way into its array. */
static rs_two_sums sum_products(const double *a, const double *b, ptrdiff_t n) {
    vd sums[CHAINS] = {V0, V0, V0, V0}, squares[CHAINS] = {V0, V0, V0, V0};
    IN_CHAINS(i, n,
        const vd c = v_mul(load_left(a + i, left), load_left(b + i, left));
        sums[k] = v_add(sums[k], c), squares[k] = v_fma(c, c, squares[k]);)
    const rs_two_sums found = {v_total(joined(sums)), v_total(joined(squares))};
    return found;
}

/* Writes the sum of the terms, times any `weights`, and returns its sum of squares. `out` has room for
   CHAINS more vectors, and as many can be read past the end of the other arrays. */
static double write_combination(const rs_term *terms, ptrdiff_t count, double constant, const double *weights, ptrdiff_t n,
                                double *out) {
    vd squares = V0;
    for (ptrdiff_t i = 0; i < n; i += CHAINS * RS_LANES) {
        vd sums[CHAINS] = {v_set(constant), v_set(constant), v_set(constant), v_set(constant)};
        for (const rs_term *term = terms; term < terms + count; term++)
            for (int k = 0; k < CHAINS; k++)
                sums[k] = v_fma(v_sub(v_load(term->values + i + k * RS_LANES), v_set(term->pivot)), v_set(term->multiple), sums[k]);
        for (int k = 0; k < CHAINS; k++) {
            const ptrdiff_t at = i + k * RS_LANES;
            const vd u = first_lanes(at < n ? n - at : 0, weights ? v_mul(sums[k], v_load(weights + at)) : sums[k]);
            v_store(out + at, u), sums[k] = v_mul(u, u);
        }
        squares = v_add(squares, joined(sums));
    }
    return v_total(squares);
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
    vd residuals[CHAINS] = {V0, V0, V0, V0}, squares[CHAINS] = {V0, V0, V0, V0};
    IN_CHAINS(i, n,
        const vd d = v_load(y + i), e = v_fnma(v_set(line.slope), d, v_load(x + i));
        const vd weight = first_lanes(left, v_fma(v_set(line.weight_slope), d, v_set(line.weight_level)));
        const vd room = v_fnma(v_mul(d, v_set(line.leverage_slope)), d, v_set(1 - line.leverage_level));
        const vd inflated = v_keep(v_lt(v_set(RS_LEAST_ROOM), room), v_div(weight, room)), score = v_mul(inflated, e);
        v_store(u + i, score);
        if (drift) v_store(drift + i, v_mul(v_mul(inflated, weight), v_set(line.inverse_weights)));
        residuals[k] = v_fma(e, e, residuals[k]), squares[k] = v_fma(score, score, squares[k]);)
    const rs_two_sums found = {v_total(joined(residuals)), v_total(joined(squares))};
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

RS_INLINE void fold(const double *u, ptrdiff_t n, double *RS_RESTRICT odd, double *RS_RESTRICT even) {
    for (ptrdiff_t t = 0; t < n / 2; t++) odd[t] = u[t] - u[n - 1 - t], even[t] = u[t] + u[n - 1 - t];
    if (n % 2) even[n / 2] = u[n / 2];
}

/* The sums of u[t] * cos(pi j (t + 1/2) / n), for j from 1 to `count`. Each cosine is even or odd about
   the middle, so the sample is folded in half; and Chebyshev's recurrence gives each from the two before,
   so there is no table to rebuild when n changes. `work` has room for n values, and for `count` and twice
   CHAINS vectors more. */
static void sum_cosines(const double *u, ptrdiff_t n, const double *first, ptrdiff_t count, double *work, double *out) {
    const ptrdiff_t half = (n + 1) / 2, step = CHAINS * RS_LANES, padded = (half + step - 1) / step * step;
    double *const folded[2] = {work + count * RS_LANES, work + count * RS_LANES + padded};
    for (ptrdiff_t i = padded - step; i < padded; i += RS_LANES) v_store(folded[0] + i, V0), v_store(folded[1] + i, V0);
    fold(u, n, folded[0], folded[1]);
    for (ptrdiff_t j = 0; j < count; j++) v_store(work + j * RS_LANES, V0);
    for (int even = 0; even < 2; even++) {
        for (ptrdiff_t i = 0; i < half; i += step) {
            vd twice[CHAINS], before[CHAINS], term[CHAINS];
            for (int k = 0; k < CHAINS; k++) {
                const vd c = v_load(first + i + k * RS_LANES), own = v_load(folded[even] + i + k * RS_LANES);
                twice[k] = v_fma(v_mul(c, v_set(4.0)), c, v_set(-2.0)), before[k] = even ? own : v_mul(own, c);
                term[k] = even ? v_mul(v_mul(own, twice[k]), v_set(0.5)) : before[k];
            }
            for (ptrdiff_t j = even; j < count; j += 2) {
                v_store(work + j * RS_LANES, v_add(v_load(work + j * RS_LANES), joined(term)));
                for (int k = 0; k < CHAINS; k++) {
                    const vd next = v_fma(twice[k], term[k], v_neg(before[k]));
                    before[k] = term[k], term[k] = next;
                }
            }
        }
    }
    for (ptrdiff_t j = 0; j < count; j++) out[j] = v_total(v_load(work + j * RS_LANES));
}

/* A rank is kept as the number of values below it less the number above. `direction` is 1 if `value`
   joins them and -1 if it leaves. Returns its own rank among them. */
static double shift_ranks(const double *x, double *ranks, ptrdiff_t n, double value, double direction) {
    vd totals[CHAINS] = {V0, V0, V0, V0};
    IN_CHAINS(i, n,
        const vd own = load_left(x + i, left);
        const vd sign = first_lanes(left, v_sub(v_keep(v_lt(v_set(value), own), V1), v_keep(v_lt(own, v_set(value)), V1)));
        const vd rank = v_fma(sign, v_set(direction), load_left(ranks + i, left));
        if (left == RS_LANES) v_store(ranks + i, rank);
        else v_store_first(ranks + i, rank, left);
        totals[k] = v_sub(totals[k], sign);)
    return v_total(joined(totals));
}
