/* The boundary between Cython and the vector loops: plain structs and one function table. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#if defined(_MSC_VER)
#define RS_INLINE static __forceinline
#else
#define RS_INLINE static inline __attribute__((always_inline))
#endif

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define RS_X86_64 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define RS_ARM64 1
#endif

#if defined(RS_X86_64)
#include <xmmintrin.h>
#define rs_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T1)
#elif defined(__GNUC__)
#define rs_prefetch(address) __builtin_prefetch(address)
#else
#define rs_prefetch(address) ((void)(address))
#endif

/* Buffers padded to this many doubles suit every instruction set. */
#define RS_MAX_LANES 8

/* While every non-zero magnitude lies between these, no fourth power overflows or matters
   when it underflows. Other values are called extreme. */
#define RS_TINY 1e-42
#define RS_HUGE 1e54
/* A sum of squares between these is sound even with extreme values about. */
#define RS_SQUARES_MIN 1e-120
#define RS_SQUARES_MAX 1e120

/* Which moments a test needs, and what it makes of them. */
enum { RS_MEAN, RS_KNOWN_SIGMA, RS_SHAPE, RS_PAIR };
/* What a survey finds. */
enum { RS_HAS_GAPS = 1, RS_HAS_EXTREMES = 2 };
/* Why a stream's result may need computing afresh. */
enum { RS_DOUBT_RANGE = 1, RS_DOUBT_CANCELLED = 2 };
/* Element-wise functions. The tails take a side; the last three take counts too. */
enum {
    RS_ERFC, RS_DENSITY, RS_NORMAL_TAIL, RS_CHI2_TAIL,
    RS_STUDENT_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL
};

typedef struct {
    int family;
    int side;           /* -1 less, 0 two-sided, 1 greater */
    double null_value;  /* mu0, the cutoff, or atanh(rho0) */
    double sigma;
    double correction;  /* 0 or 1/2 */
    double min_count;
    double slack;       /* 1 up to window 1,000, then the growth allowed to the error */
} rs_test;

/* Powers are taken of value * scale - pivot. Scales are powers of two, so exact. */
typedef struct {
    double x_scale, x_pivot, y_scale, y_pivot;
} rs_frame;

/* Where results go. `detail` is null when details are not wanted. */
typedef struct {
    double *statistic;
    double *detail[4];
} rs_columns;

typedef struct {
    rs_test test;
    const double *x, *y;
    ptrdiff_t window;
    int gaps;
    double *suffixes; /* 6 * (window + RS_MAX_LANES) doubles, aligned to 64 bytes */
} rs_roll;

/* The windows ending at anchor .. anchor + count - 1, which share one frame. */
typedef struct {
    ptrdiff_t anchor, count;
    rs_frame frame;
} rs_block;

/* One tick of `width` streams. Each summary pointer addresses a row of rs_moments. */
typedef struct {
    rs_test test;
    ptrdiff_t width;
    const double *x, *y, *x_earlier, *y_earlier;
    const double *suffix_before, *suffix, *middle, *prefix_before;
    double *suffix_after, *prefix;
    double *count, *doubt; /* either may be null */
} rs_tick;

/* Doubled midranks above the first threshold fall, then those above the second rise. */
typedef struct {
    int32_t x_leaving, x_entering, y_leaving, y_entering;
} rs_shift;

typedef struct {
    const char *name;
    int lanes;
    int (*survey)(const double *x, ptrdiff_t n);
    void (*mark_missing)(const double *x, const double *y, ptrdiff_t n, uint8_t *bits);
    double (*peak)(const double *x, const double *y, ptrdiff_t n);
    void (*power_sums)(int family, const double *x, const double *y, ptrdiff_t n,
                       const rs_frame *frame, double *sums);
    int (*roll_moments)(const rs_roll *roll, rs_block *block, ptrdiff_t stop, int plan_only,
                        const rs_columns *out);
    void (*roll_block)(const rs_roll *roll, const rs_block *block, const rs_columns *out,
                       double *doubt);
    void (*tick_moments)(const rs_tick *tick, const rs_columns *out);
    void (*count_signs)(const double *x, ptrdiff_t n, double cutoff, double *counts);
    void (*roll_signs)(const rs_roll *roll, ptrdiff_t start, ptrdiff_t stop, double *counts,
                       const rs_columns *out);
    void (*read_runs)(const rs_test *test, const int32_t *tallies, ptrdiff_t stride, ptrdiff_t n,
                      const rs_columns *out);
    void (*lagged_differences)(const double *x, ptrdiff_t n, const double *weights,
                               ptrdiff_t lags, double *out);
    void (*count_around)(const double *x, ptrdiff_t n, double value, double other,
                         int64_t *counts);
    uint64_t (*shift_narrow_ranks)(int16_t *x, int16_t *y, ptrdiff_t n, const rs_shift *shift);
    uint64_t (*shift_wide_ranks)(int32_t *x, int32_t *y, ptrdiff_t n, const rs_shift *shift);
    void (*evaluate)(int function, int side, const double *x, const double *counts,
                     ptrdiff_t n, double *out);
    void (*guess_quantiles)(const double *p, ptrdiff_t n, double *log_p, double *x);
    void (*halley_steps)(const double *x, const double *log_p, ptrdiff_t n, double *step);
} rs_table;

/* Writes the tables this processor can run, slowest first, and returns how many (at most 3). */
int rs_usable_tables(const rs_table **tables);
