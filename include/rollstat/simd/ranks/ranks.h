/* The rank tests' formulas, over lanes, and their rolling form for short windows. */
#pragma once

#include "../counts/sign_formulas.h"

/* Ranks here are midranks among the non-zero differences. */
typedef struct {
    vd ranked, zeros;
    vd balance;    /* positive differences less negative ones */
    vd signed_sum; /* sum of sign * rank */
    vd ties;       /* sum of (t^3 - t) / 6 over groups of t equal sizes */
} rs_tally;

typedef struct {
    vd statistic, detail[RS_LOOP_DETAILS];
} rs_rank_outcome;

/* Details: w_plus, w_minus, their difference, and a private one: the number of ranks if they are
   plainly 1, 2, ..., else -1. */
RS_INLINE rs_rank_outcome rs_signed_rank_test(const rs_test *test, int zero_method, rs_tally t) {
    vd half = v_set(0.5), m = v_or_nan(v_enough(test, v_add(t.ranked, t.zeros), 0), t.ranked), next = v_add(m, V1);
    vd zeros = zero_method == RS_WILCOX ? V0 : t.zeros;
    /* Ranking the zeros as well lifts every other rank by their number. */
    vd signed_sum = v_or_nan(v_present(m), v_fma(zeros, t.balance, t.signed_sum));
    vd total = v_mul(m, v_fma(half, next, zeros));
    vd squares = v_fnma(half, t.ties, v_mul(v_mul(v_mul(m, next), v_add(m, next)), v_set(1.0 / 6)));
    squares = v_fma(v_mul(m, zeros), v_add(next, zeros), squares);
    if (zero_method == RS_ZSPLIT) {
        vd midrank = v_mul(half, v_add(zeros, V1));
        total = v_fma(zeros, midrank, total);
        squares = v_fma(v_mul(zeros, midrank), midrank, squares);
    }
    vd plain = v_or_nan(v_present(m), v_select(v_eq(v_add(t.ties, zeros), V0), m, v_set(-1.0)));
    rs_rank_outcome o = {rs_signed_sum_z(test, signed_sum, squares),
                         {v_mul(half, v_add(total, signed_sum)), v_mul(half, v_sub(total, signed_sum)), signed_sum, plain}};
    return o;
}

/* From the sums of squares and products of centred ranks. Detail: correlation. */
RS_INLINE rs_rank_outcome rs_spearman_test(const rs_test *test, vd n, vd xx, vd yy, vd xy) {
    vm valid = m_and(v_enough(test, n, 2), m_and(v_lt(V0, xx), v_lt(V0, yy)));
    vd rho = v_or_nan(valid, v_max(v_set(-1.0), v_min(v_div(xy, v_sqrt(v_mul(xx, yy))), V1)));
    rs_rank_outcome o = {v_or_nan(v_le(v_set(3.0), n), v_mul(rho, v_sqrt(v_sub(n, V1)))), {rho, V0, V0, V0}};
    return o;
}

/* From the sum of the signs of each value less each earlier one, and its variance. */
RS_INLINE rs_rank_outcome rs_trend_test(const rs_test *test, vd n, vd sum, vd variance) {
    sum = v_or_nan(v_enough(test, n, 3), sum);
    const vd error = v_or_nan(v_present(sum), v_sqrt(variance)), pairs = v_mul(n, v_fma(v_set(0.5), n, v_set(-0.5)));
    const vd corrected = v_sub(sum, v_max(v_set(-1.0), v_min(sum, V1)));
    rs_rank_outcome o = {v_div(corrected, v_or_nan(v_lt(V0, error), error)), {v_div(sum, pairs), error, V0, V0}};
    return o;
}

RS_INLINE void store_outcome(const rs_columns *out, ptrdiff_t i, ptrdiff_t lanes, rs_rank_outcome o) {
    v_store_first(out->statistic + i, o.statistic, lanes);
    RS_UNROLL
    for (int k = 0; k < 4; k++)
        if (out->detail[k]) v_store_first(out->detail[k] + i, o.detail[k], lanes);
}

/* Tests n windows from rows of RS_TALLIES: the fields of rs_tally, or else n, xx, yy and xy. */
static inline void read_tallies(const rs_ranks *job, const double *tallies, ptrdiff_t n, const rs_columns *out) {
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        const ptrdiff_t lanes = rs_lanes_left(n - i);
        vd row[4];
        for (int k = 0; k < 4; k++) row[k] = v_load_first(tallies + k * RS_TALLIES + i, lanes);
        if (job->signed_ranks) {
            rs_tally tally = {row[0], row[1], row[2], row[3], v_load_first(tallies + 4 * RS_TALLIES + i, lanes)};
            store_outcome(out, i, lanes, rs_signed_rank_test(&job->test, job->zero_method, tally));
        } else {
            store_outcome(out, i, lanes, rs_spearman_test(&job->test, row[0], row[1], row[2], row[3]));
        }
    }
}

/* A value's centred rank is the sum, over its window, of the sign of its excess. That is twice its
   midrank less n + 1, and 0 for a missing value. */
RS_INLINE vd v_add_sign(vd total, vd value, vd other) {
    total = v_select(v_lt(other, value), v_add(total, V1), total);
    return v_select(v_lt(value, other), v_sub(total, V1), total);
}

/* For each age, a series keeps two vectors: its ranks at the last step, then the signs of its excess
   over the newest value. */
RS_INLINE double *kept_for(const rs_ranks *job, ptrdiff_t age, int series) {
    return job->kept + (4 * age + 2 * series) * RS_LANES;
}

RS_INLINE vd newest_rank(const rs_ranks *job, const double *x, int series) {
    vd newest = v_load(x), rank = V0;
    for (ptrdiff_t age = 1; age < job->window; age++) {
        vd sign = v_add_sign(V0, v_load(x - age), newest);
        v_store(kept_for(job, age, series) + RS_LANES, sign);
        rank = v_sub(rank, sign);
    }
    return rank;
}

/* The lanes are successive windows, so a value of some age here was one younger in the lane before.
   `kept` passes the last lane on to the next vector. */
RS_INLINE vd older_rank(vd younger, double *kept, vd value, vd leaving) {
    vd before = v_after(kept[RS_LANES - 1], younger);
    v_store(kept, younger);
    return v_add(before, v_add_sign(v_load(kept + RS_LANES), leaving, value));
}

RS_INLINE vd slide_total(vc *carry, vd entering, vd leaving) { return v_run_forward(v_sub(entering, leaving), carry); }

RS_INLINE rs_rank_outcome rank_step(int signed_ranks, const rs_ranks *job, ptrdiff_t i, vc *carry) {
    const double *x = job->x + i, *y = job->y + i;
    const ptrdiff_t window = job->window;
    vd x_in = v_load(x), x_out = v_load(x - window), y_in = v_load(y), y_out = v_load(y - window);
    vd a = newest_rank(job, x, 0), b = signed_ranks ? y_in : newest_rank(job, y, 1);
    vd aa = v_mul(a, a), bb = v_mul(b, b), ab = v_mul(a, b);
    for (ptrdiff_t age = 1; age < window; age++) {
        a = older_rank(a, kept_for(job, age, 0), v_load(x - age), x_out);
        b = signed_ranks ? v_load(y - age) : older_rank(b, kept_for(job, age, 1), v_load(y - age), y_out);
        aa = v_fma(a, a, aa), bb = v_fma(b, b, bb), ab = v_fma(a, b, ab);
    }
    vd n = slide_total(carry, v_keep(v_present(x_in), V1), v_keep(v_present(x_out), V1));
    if (!signed_ranks) return rs_spearman_test(&job->test, n, aa, bb, ab);

    /* Zeros were ranked with the rest, as one tie at the bottom, and come out again here. */
    vd zeros = slide_total(carry + 1, v_keep(v_eq(x_in, V0), V1), v_keep(v_eq(x_out, V0), V1));
    vd balance = slide_total(carry + 2, y_in, y_out), ranked = v_sub(n, zeros), half = v_set(0.5);
    vd cubes = v_sub(v_mul(n, v_mul(n, n)), v_fma(zeros, v_mul(zeros, zeros), ranked));
    rs_tally tally = {ranked, zeros, balance, v_mul(half, v_fma(v_add(v_sub(ranked, zeros), V1), balance, ab)),
                      v_div(v_fnma(v_set(3.0), aa, cubes), v_set(6.0))};
    return rs_signed_rank_test(&job->test, job->zero_method, tally);
}

RS_INLINE void rank_windows(int signed_ranks, rs_ranks job, ptrdiff_t start, ptrdiff_t stop, rs_columns out) {
    vc carry[3] = {c_set(0), c_set(0), c_set(0)};
    for (ptrdiff_t i = 0; i < 2 * job.window; i++) v_store(job.kept + 2 * i * RS_LANES, V0);
    /* Signed ranks correlate the ranks of sizes with the signs. */
    for (ptrdiff_t i = -job.window - 8; signed_ranks && i < stop + 8; i += RS_LANES) {
        vd difference = v_load(job.x + i);
        v_store(job.y + i, v_add_sign(V0, difference, V0));
        v_store(job.x + i, v_abs(difference));
    }
    for (ptrdiff_t i = -(-start & (RS_LANES - 1)); i < stop; i += RS_LANES) {
        rs_rank_outcome o = rank_step(signed_ranks, &job, i, carry);
        if (i >= start) store_outcome(&out, i - start, rs_lanes_left(stop - i), o);
    }
}

/* Tests the windows ending at start .. stop - 1, by comparing every pair in each. */
static inline void roll_short_ranks(const rs_ranks *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out) {
    if (job->signed_ranks) rank_windows(1, *job, start, stop, *out);
    else rank_windows(0, *job, start, stop, *out);
}
