/* Takes interleaved series apart. */
#pragma once

/* Copies n rows, `step` apart, of RS_GROUP adjacent values to RS_GROUP series, `pitch` apart. */
static void transpose(const double *rows, ptrdiff_t step, ptrdiff_t n, double *out, ptrdiff_t pitch) {
    ptrdiff_t i = 0;
    for (; i + RS_SEGMENTS <= n; i += RS_SEGMENTS) {
        /* A row seldom starts on a cache line, and so reaches into one more. */
        for (int r = 0; r < RS_SEGMENTS; r++) rs_prefetch_span(rows + (i + r) * step, 64 * (uintptr_t)step, RS_GROUP + 1);
        for (int k = 0; k < RS_GROUP; k += RS_UNROLLING)
            v_store_across(out + k * pitch + i, pitch, v_load_segments(rows + i * step + k, step));
    }
    for (; i < n; i++)
        for (int k = 0; k < RS_GROUP; k++) out[k * pitch + i] = rows[i * step + k];
}
