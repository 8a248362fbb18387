/* From the stored sums of lagged products to results, or to a suspect window. */
#pragma once

#include "../serial/dependence.h"
#include "product_sums.h"
#include "subsamples.h"
#include "../regression/unit_roots.h"
#include "../shifts/welch.h"

enum { ONE_LAG_ADF = RS_SPREAD + 1 };

RS_INLINE rs_verdict judge(int kind, const lanes *w, int details) {
    vd sums[LINE_SUMS];
    switch (kind) {
    case RS_REGRESSION: return line_sums(w, sums), rs_regression(w->job, w->size, sums, details);
    case RS_ADF: return adf(w, 0);
    case ONE_LAG_ADF: return adf(w, 1);
    case RS_ENGLE_GRANGER: return engle_granger(w);
    case RS_VARIANCE_RATIO: return variance_ratio(w);
    case RS_LJUNG_BOX: return ljung_box(w);
    case RS_OVERLAP: return overlap(w);
    case RS_COSINES: return cosines(w);
    default: return mean_and_variance(w);
    }
}

/* The first lane suspect, or else `count`. */
RS_INLINE ptrdiff_t first_suspect(vm sound, ptrdiff_t count) {
    ptrdiff_t lane = 0;
    if (m_bits(sound) == (1u << RS_LANES) - 1) return count;
    while (lane < count && m_bits(sound) >> lane & 1) lane++;
    return lane;
}

RS_INLINE void store_verdict(int kind, rs_verdict v, ptrdiff_t count, const rs_columns *out, ptrdiff_t at) {
    v_store_first(out->statistic + at, v.statistic, count);
    if (kind != RS_SPREAD && !rs_has_details(out)) return;
    RS_UNROLL
    for (int k = 0; k < RS_LOOP_DETAILS; k++)
        if (kind == RS_SPREAD ? k <= RS_COUNT : out->detail[k] != NULL) v_store_first(out->detail[k] + at, v.detail[k], count);
}

RS_INLINE ptrdiff_t read_kind(int kind, int even, const rs_lagged *given, rs_windows windows, rs_columns out) {
    const rs_lagged job = *given;
    lanes w = {&job, NULL, NULL, 0, even, rs_size_of(v_set((double)(windows.highs[0] - windows.lows[0])))};
    const ptrdiff_t first_low = windows.lows[0], first_high = windows.highs[0];
    ptrdiff_t lows[RS_LANES], highs[RS_LANES];
    for (ptrdiff_t i = 0; i < windows.count; i += RS_LANES) {
        w.count = rs_lanes_left(windows.count - i), w.lows = lows, w.highs = highs;
        if (even) lows[0] = first_low + i, highs[0] = first_high + i;
        else if (w.count == RS_LANES) w.lows = windows.lows + i, w.highs = windows.highs + i;
        else
            for (int k = 0; k < RS_LANES; k++)
                lows[k] = windows.lows[k < w.count ? i + k : i], highs[k] = windows.highs[k < w.count ? i + k : i];
        if (!even) w.size = rs_size_of(v_sub(v_positions(&w, w.highs), v_positions(&w, w.lows)));
        rs_prefetch_ahead(job.x + w.highs[0], 1);
        if (kind == RS_REGRESSION || kind == RS_ENGLE_GRANGER) rs_prefetch_ahead(job.y + w.highs[0], 1);
        rs_prefetch_span(out.statistic + i, 4096, 1);
        const rs_verdict v = judge(kind, &w, rs_has_details(&out));
        if (w.count == RS_LANES) store_verdict(kind, v, RS_LANES, &out, i);
        else store_verdict(kind, v, w.count, &out, i);
        const ptrdiff_t sound = first_suspect(v.sound, w.count);
        if (sound < w.count) return i + sound;
    }
    return windows.count;
}

/* Tests windows whose suffixes and prefixes are stored. It stops at the first one suspect, whose
   result is written all the same, and returns how many came before. */
static ptrdiff_t read_windows(const rs_lagged *job, const rs_windows *windows, const rs_columns *out) {
#define READ(kind) \
    case kind: return windows->even ? read_kind(kind, 1, job, *windows, *out) : read_kind(kind, 0, job, *windows, *out)
    switch (job->kind == RS_ADF && has_one_lag(job) ? ONE_LAG_ADF : job->kind) {
    READ(RS_REGRESSION);
    READ(RS_ADF);
    READ(ONE_LAG_ADF);
    READ(RS_ENGLE_GRANGER);
    READ(RS_VARIANCE_RATIO);
    READ(RS_LJUNG_BOX);
    READ(RS_OVERLAP);
    READ(RS_COSINES);
    default:
    READ(RS_SPREAD);
    }
}

RS_INLINE rs_mean mean_at(const rs_columns *c, ptrdiff_t i, ptrdiff_t n) {
    rs_mean m = {v_load_first(c->detail[RS_COUNT] + i, n), v_load_first(c->detail[RS_PIVOT] + i, n),
                 v_load_first(c->detail[RS_OFFSET] + i, n), v_load_first(c->statistic + i, n)};
    return m;
}

RS_INLINE vm compare_lanes(double null_value, const rs_columns *own, const rs_columns *other, ptrdiff_t i,
                           ptrdiff_t count, const rs_columns *out) {
    const rs_mean a = mean_at(own, i, count), b = mean_at(other, i, count);
    const rs_verdict v = rs_welch(rs_excess_of_means(a, b, null_value), a, b, 1);
    rs_prefetch_span(out->statistic + i, 4096, 1), rs_prefetch_span(out->detail[RS_TAIL_SIZE] + i, 4096, 1);
    v_store_first(out->statistic + i, v.statistic, count);
    v_store_first(out->detail[RS_TAIL_SIZE] + i, v.detail[RS_TAIL_SIZE], count);
    if (rs_has_details(out)) {
        v_store_first(out->detail[RS_ESTIMATE] + i, rs_excess_of_means(a, b, 0), count);
        v_store_first(out->detail[RS_STDERR] + i, v.detail[RS_STDERR], count);
        v_store_first(out->detail[RS_REFERENCE_COUNT] + i, v_or_nan(v_present(a.n), b.n), count);
    }
    return v.sound;
}

/* Welch's test of n pairs of results of RS_SPREAD. Details: difference, standard error, the reference's
   size, and one more than the degrees of freedom, which may be asked for alone. Returns as read_windows. */
static ptrdiff_t compare_means(double null_value, const rs_columns *windows, const rs_columns *references,
                               ptrdiff_t n, const rs_columns *columns) {
    const rs_columns own = *windows, other = *references, out = *columns;
    for (ptrdiff_t i = 0; i < n; i += RS_LANES) {
        const ptrdiff_t count = rs_lanes_left(n - i);
        const vm sound = count == RS_LANES ? compare_lanes(null_value, &own, &other, i, RS_LANES, &out)
                                           : compare_lanes(null_value, &own, &other, i, count, &out);
        if (first_suspect(sound, count) < count) return i + first_suspect(sound, count);
    }
    return n;
}
