/* The boundary between Cython and the vector loops: plain structs and one function table. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "details.h"

#if defined(__SANITIZE_ADDRESS__)
#define RS_INLINE static inline /* instrumenting every forced copy would take many minutes */
#elif defined(_MSC_VER)
#define RS_INLINE static __forceinline
#else
#define RS_INLINE static inline __attribute__((always_inline))
#endif

#define RS_RESTRICT __restrict

/* The type of scratch in the loops that are also compiled in 32 digits, and how much finer its rounding is. */
#ifndef RS_PRECISE
#define RS_PRECISE 0
#define RS_GAIN 1.0
typedef double rs_real;
#else
#define RS_GAIN 9e15
typedef struct {
    double high, low;
} rs_real;
#endif

/* RS_KEEP_LOOP has gcc unroll a loop four times, and no more. */
#if defined(__clang__)
#define RS_UNROLL _Pragma("unroll")
#define RS_KEEP_LOOP
#elif defined(__GNUC__)
#define RS_UNROLL _Pragma("GCC unroll 32")
#define RS_KEEP_LOOP _Pragma("GCC unroll 4")
#else
#define RS_UNROLL
#define RS_KEEP_LOOP
#endif

#if defined(RS_NO_VECTORS) /* as on any other processor, for `portability.sh scalar` */
#elif defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define RS_X86_64 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define RS_ARM64 1
#endif

/* Into the second-level cache, and into the first. */
#if defined(RS_X86_64)
#include <xmmintrin.h>
#define rs_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T1)
#define rs_prefetch_near(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#elif defined(__GNUC__)
#define rs_prefetch(address) __builtin_prefetch(address)
#define rs_prefetch_near rs_prefetch
#else
#define rs_prefetch(address) ((void)(address))
#define rs_prefetch_near rs_prefetch
#endif

/* Values a task covers, at the least: they stay in the second-level cache between passes. */
#define RS_CHUNK 16384

/* Fetches `count` doubles that lie `ahead` bytes on. A prefetch past the array cannot fault. */
RS_INLINE void rs_prefetch_span(const double *p, uintptr_t ahead, int count) {
    for (int i = 0; i < count; i += 8) rs_prefetch((const void *)((uintptr_t)p + ahead + 8 * (uintptr_t)i));
}

/* Fetches what the next task will read, while this one computes. */
RS_INLINE void rs_prefetch_ahead(const double *p, int count) { rs_prefetch_span(p, 8 * RS_CHUNK, count); }

/* The most doubles in an unrolled vector. Elsewhere, "padded" means to 8, the most in a native vector. */
#define RS_MAX_LANES 32

/* Interleaved series are converted so many together, so that no cache line is fetched twice. */
#define RS_GROUP 16

/* Given only one detail column, roll_signs packs runs, above and below into it, this wide each. */
#define RS_PACKED_BITS 17

/* While every non-zero magnitude lies between these, no fourth power overflows or matters
   when it underflows. Other values are called extreme. */
#define RS_TINY 1e-42
#define RS_HUGE 1e54
/* A sum of squares between these is sound even with extreme values about. */
#define RS_SQUARES_MIN 1e-120
#define RS_SQUARES_MAX 1e120

/* Which moments a test needs, and what it makes of them. */
enum { RS_MEAN, RS_KNOWN_SIGMA, RS_SHAPE, RS_PAIR };
/* How the signed-rank test treats zeros. */
enum { RS_WILCOX, RS_PRATT, RS_ZSPLIT };
/* What a survey finds. */
enum { RS_HAS_GAPS = 1, RS_HAS_EXTREMES = 2 };
/* Why a result may need computing afresh. */
enum { RS_SUSPECT_RANGE = 1, RS_SUSPECT_CANCELLED = 2 };
/* Element-wise functions. The tails take a side, and from Student's on a count too. The last three
   are those of one_tailed.h. */
enum {
    RS_ERFC, RS_DENSITY, RS_NORMAL_TAIL, RS_CHI2_TAIL,
    RS_STUDENT_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL,
    RS_ANY_CHI2_TAIL, RS_KOLMOGOROV_TAIL, RS_MACKINNON_TAIL
};

typedef struct {
    int family;
    int side;           /* -1 less, 0 two-sided, 1 greater */
    double null_value;  /* mu0, the cutoff, or atanh(rho0) */
    double sigma;
    double correction;  /* 0 or 1/2 */
    double min_count;
    double slack;       /* 1 up to window 1,000, then the growth allowed to the error */
    int sharpe;         /* whether the moments of shape are read for a Sharpe ratio */
} rs_test;

/* Powers are taken of value * scale - pivot. Scales are powers of two, so exact. */
typedef struct {
    double x_scale, x_pivot, y_scale, y_pivot;
} rs_scaling;

/* Where results go. `detail` is null when details are not wanted. */
typedef struct {
    double *statistic;
    double *detail[RS_MAX_DETAILS];
} rs_columns;

RS_INLINE int rs_has_details(const rs_columns *out) { return *out->detail != NULL; }

/* Up to this window, vector lanes take a block each. Longer blocks are shared out among the lanes. */
#define RS_SHORT_WINDOW 96
/* The most blocks tested together. */
#define RS_MAX_BLOCKS 8

/* The most windows of a long block that are tested together: their sums stay in the first-level cache. */
#define RS_SWEEP 512
/* The most sums that a moment test keeps. */
#define RS_MAX_SUMS 6

/* The most values that one sweep covers, however few windows it is to test. */
RS_INLINE ptrdiff_t rs_roll_reach(ptrdiff_t window) {
    return (window <= RS_SHORT_WINDOW ? RS_MAX_BLOCKS * window : RS_SWEEP) + RS_MAX_LANES;
}

typedef struct {
    rs_test test;
    const double *x, *y;
    ptrdiff_t length, window;
    int gaps;
    int extremes; /* these can spoil results unnoticed, so every block then needs checking */
    int unsurveyed; /* then a block is suspect too unless its sums rule out harm from gaps and extremes */
    double *sums, *ends, *totals; /* scratch */
} rs_roll;

/* The ends are padded copies: two of each series, and one of each column. */
#define RS_ENDS 7

/* In doubles. */
RS_INLINE ptrdiff_t rs_roll_scratch_size(ptrdiff_t window) {
    return (RS_MAX_SUMS + RS_ENDS) * rs_roll_reach(window) + (window / RS_SWEEP + 2) * RS_MAX_SUMS;
}

RS_INLINE void rs_share_scratch(rs_roll *roll, double *scratch) {
    roll->sums = scratch;
    roll->ends = roll->sums + RS_MAX_SUMS * rs_roll_reach(roll->window);
    roll->totals = roll->ends + RS_ENDS * rs_roll_reach(roll->window);
}

/* Windows of uneven lengths (uneven.h). `split` starts at -1. */
typedef struct {
    rs_test test;
    const double *x, *y;
    const int64_t *lengths; /* of the window that ends at each row */
    int gaps, extremes;
    ptrdiff_t split, suffixes_from, pitch;
    double x_pivot, y_pivot, prefix[RS_MAX_SUMS];
    double *suffixes; /* RS_MAX_SUMS rows, `pitch` apart and 8 longer than the longest window */
} rs_uneven;

/* The windows ending at anchor .. anchor + count - 1, which share one scaling. */
typedef struct {
    ptrdiff_t anchor, count;
    rs_scaling scaling;
} rs_block;

typedef struct {
    rs_test test;
    const double *x;
    /* For runs only: at each position, the latest and the next value that has a category. A change
       of category enters the window in the first and leaves it in the second. Both start at -1.
       Where `gaps` is clear, x stands in for both. */
    const double *latest, *next;
    ptrdiff_t window;
    int gaps, ties_above, ties_below;
    double counts[4]; /* above, below, present, changes */
    /* For uneven windows only: their lengths, and four rows of scratch, each 9 longer than the data. */
    const int64_t *lengths;
    double *totals;
    ptrdiff_t pitch;
} rs_signs;

/* One tick of `width` streams. Each summary pointer addresses a row of rs_moments. */
typedef struct {
    rs_test test;
    ptrdiff_t width;
    int backward; /* taking turns, so that each row starts with what is still in the cache */
    const double *x, *y, *x_earlier, *y_earlier;
    const double *suffix_before, *suffix, *middle, *prefix_before;
    double *suffix_after, *prefix;
    double *count, *suspicion; /* either may be null */
    const double *x_row, *y_row; /* if not null, unpadded values to be copied to x and y first */
} rs_tick;

typedef struct {
    rs_test test;
    int subsampled;
    ptrdiff_t lookahead;
    double slope, ddof; /* the weight of lag j is 1 - j * slope */
} rs_overlap;

/* A rolling rank test, of two series that are missing wherever either is, or of the differences in x.
   For short windows they are also missing for window + 8 values before and 16 after, and signed ranks
   overwrite both. For middling windows they are codes (rank_kernel.pxi). */
typedef struct {
    rs_test test;
    int signed_ranks, zero_method;
    int of_trend; /* one series against time, which has only the loop for middling windows */
    ptrdiff_t window;
    double *x, *y;
    double *kept;         /* short windows: 32 * window doubles */
    int16_t *counted;     /* middling windows: for each series, RS_COUNTED_ROWS of rs_counted_room */
    ptrdiff_t largest[2]; /* and its largest code */
} rs_ranks;

/* Up to this window, Spearman's sum of products fits 31 bits. */
#define RS_LONGEST_COUNTED 1100
#define RS_COUNTED_ROWS 6
/* A row reaches a window, a block of codes and a vector past either end, in whole cache lines. */
RS_INLINE ptrdiff_t rs_counted_margin(ptrdiff_t window) { return (window + 192) & -32; }
RS_INLINE ptrdiff_t rs_counted_room(ptrdiff_t window, ptrdiff_t n) {
    return 2 * rs_counted_margin(window) + ((n + 31) & -32);
}

/* How the sort keys of `count` values were made (sort_keys.h). */
typedef struct {
    ptrdiff_t count;
    uint64_t least;
    int index_width, dropped, by_size;
} rs_packing;

/* So many windows are tallied, and then read together. */
#define RS_TALLIES 256

/* Whole numbers in the widest vector. Loops over ranks and counts of 16 bits take a multiple of it. */
#define RS_RANK_BLOCK 32

/* Doubled midranks above the first threshold fall, then those above the second rise. Only if `tied`
   can another value's rank be at a threshold. */
typedef struct {
    int32_t x_leaving, x_entering, y_leaving, y_entering;
    int tied;
} rs_shift;

/* How many of a window's values lie below one that moves, and how many up to it (distance_loops.h). */
typedef struct {
    int32_t below, up_to;
} rs_place;

/* If it `passes`, the value that leaves the window enters the reference. */
typedef struct {
    rs_place entering, leaving, reference_leaving;
    int passes;
} rs_recount;

/* The loops that gain from unrolling. */
typedef struct {
    int (*survey)(const double *x, ptrdiff_t n);
    void (*transpose)(const double *rows, ptrdiff_t step, ptrdiff_t n, double *out, ptrdiff_t pitch);
    int (*roll_moments)(const rs_roll *roll, ptrdiff_t *anchor, ptrdiff_t stop, const rs_columns *out,
                        rs_block *suspected);
    void (*roll_block)(const rs_roll *roll, const rs_block *block, const rs_columns *out,
                       double *suspicion);
    void (*roll_signs)(rs_signs *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out);
    void (*evaluate)(int function, int side, const double *x, const double *counts,
                     double count, ptrdiff_t n, double *out);
    void (*guess_quantiles)(const double *p, ptrdiff_t n, double *log_p, double *x);
    void (*halley_steps)(const double *x, const double *log_p, ptrdiff_t n, double *step);
} rs_unrolled_table;

typedef struct {
    const char *name;
    int lanes;
    const rs_unrolled_table *unrolled;
    const struct rs_lagged_table *lagged, *precise; /* comoments/lagged_job.h */
    const struct rs_score_table *scores;            /* robust/score_table.h */
    const struct rs_pair_table *pairs;              /* pairs/pair_job.h */
    const struct rs_change_table *changes;          /* changes/change_table.h */
    void (*tick_moments)(const rs_tick *tick, const rs_columns *out);
    int (*roll_uneven)(rs_uneven *job, ptrdiff_t start, ptrdiff_t n, const rs_columns *out, double *suspicions);
    void (*roll_uneven_signs)(const rs_signs *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out);
    void (*mark_missing)(const double *x, const double *y, ptrdiff_t n, uint8_t *bits);
    void (*bridge_gaps)(const double *x, ptrdiff_t n, double dropped, double *latest, double *next);
    double (*peak)(const double *x, const double *y, ptrdiff_t n);
    void (*power_sums)(int family, const double *x, const double *y, ptrdiff_t n,
                       const rs_scaling *scaling, double *sums);
    void (*lagged_differences)(const double *x, ptrdiff_t n, const double *weights,
                               ptrdiff_t lags, double *out);
    void (*count_signs)(const double *x, ptrdiff_t n, double cutoff, double *counts);
    int64_t (*count_crossings)(const double *x, ptrdiff_t n, double level);
    void (*roll_short_ranks)(const rs_ranks *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out);
    void (*read_tallies)(const rs_ranks *job, const double *tallies, ptrdiff_t n, const rs_columns *out);
    void (*roll_counted_ranks)(const rs_ranks *job, ptrdiff_t start, ptrdiff_t stop, const rs_columns *out);
    rs_packing (*pack_keys)(const double *values, ptrdiff_t n, int by_size, uint64_t *keys);
    void (*count_around)(const double *x, ptrdiff_t n, double value, double other,
                         int64_t *counts);
    void (*count_code)(int32_t *const *levels, int depth, ptrdiff_t code, int entering);
    uint32_t (*shift_narrow_ranks)(int16_t *x, int16_t *y, ptrdiff_t n, const rs_shift *shift);
    uint64_t (*shift_wide_ranks)(int32_t *x, int32_t *y, ptrdiff_t n, const rs_shift *shift);
    void (*recount)(int narrow, void *counts, ptrdiff_t pitch, ptrdiff_t n, const rs_recount *move);
    double (*widest_gap)(int narrow, const void *counts, ptrdiff_t pitch, ptrdiff_t n, int32_t size,
                         int32_t other_size);
    void (*evaluate_one_tailed)(int function, const double *x, const double *sizes, double size, ptrdiff_t n,
                                double *out);
} rs_table;

/* Writes the tables this processor can run, slowest first, and returns how many (at most 3). */
int rs_usable_tables(const rs_table **tables);
