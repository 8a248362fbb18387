# The C layer as Cython sees it. include/rollstat/simd documents each name.
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t


cdef extern from "rollstat/simd/scalar.h" nogil:
    const double RS_TINY, RS_HUGE
    enum:
        RS_CHUNK, RS_GROUP, RS_MAX_BLOCKS, RS_MAX_LANES, RS_PACKED_BITS, RS_TALLIES
        RS_COUNTED_ROWS, RS_LONGEST_COUNTED, RS_MAX_SUMS, RS_RANK_BLOCK
        RS_MEAN, RS_KNOWN_SIGMA, RS_SHAPE, RS_PAIR
        RS_WILCOX, RS_PRATT, RS_ZSPLIT
        RS_ESTIMATE, RS_STDERR, RS_REFERENCE_COUNT, RS_SLOPE, RS_INTERCEPT, RS_COEFFICIENT_STDERR
        RS_R_SQUARED
        RS_RESIDUAL_ROOT, RS_LEVEL_COEFFICIENT, RS_LAGS_USED, RS_ABOVE, RS_BELOW, RS_RUNS
        RS_RUNS_ABOVE, RS_RUNS_BELOW, RS_U, RS_U_REFERENCE_COUNT, RS_ONLY_DETAIL, RS_PIVOT
        RS_TAU, RS_SUM_STDERR
        RS_PREDICTIVE_SLOPE, RS_PREDICTIVE_STDERR, RS_SHOCK_CORRELATION, RS_REVERSION
        RS_OFFSET, RS_COUNT, RS_TAIL_SIZE
        RS_TAIL_KURTOSIS, RS_CORRELATION_STDERR, RS_TILT, RS_CURVATURE, RS_LOOP_DETAILS
        RS_W_PLUS, RS_SIGNED_RANK_SUM, RS_UNTIED_COUNT, RS_MAGNIFIED_STDERR, RS_MOMENT_DETAILS
        RS_MAX_DETAILS
        RS_HAS_GAPS, RS_HAS_EXTREMES
        RS_SUSPECT_CANCELLED
        RS_ERFC, RS_DENSITY, RS_NORMAL_TAIL, RS_CHI2_TAIL
        RS_STUDENT_TAIL, RS_PEARSON_TAIL, RS_SPEARMAN_TAIL
        RS_ANY_CHI2_TAIL, RS_KOLMOGOROV_TAIL, RS_MACKINNON_TAIL

    ctypedef struct rs_test:
        int family, side, sharpe
        double null_value, sigma, correction, min_count, slack

    ctypedef struct rs_scaling:
        double x_scale, x_pivot, y_scale, y_pivot

    ctypedef struct rs_columns:
        double *statistic
        double *detail[RS_MAX_DETAILS]

    ctypedef struct rs_roll:
        rs_test test
        const double *x
        const double *y
        Py_ssize_t length, window
        int gaps, extremes, unsurveyed

    ctypedef struct rs_uneven:
        rs_test test
        const double *x
        const double *y
        const int64_t *lengths
        int gaps, extremes
        Py_ssize_t split, pitch
        double *suffixes

    ctypedef struct rs_block:
        Py_ssize_t anchor, count
        rs_scaling scaling

    ctypedef struct rs_tick:
        rs_test test
        Py_ssize_t width
        int backward
        const double *x
        const double *y
        const double *x_earlier
        const double *y_earlier
        const double *suffix_before
        const double *suffix
        const double *middle
        const double *prefix_before
        double *suffix_after
        double *prefix
        double *count
        double *suspicion
        const double *x_row
        const double *y_row

    ctypedef struct rs_overlap:
        rs_test test
        int subsampled
        Py_ssize_t lookahead
        double slope, ddof

    ctypedef struct rs_ranks:
        rs_test test
        int signed_ranks, zero_method, of_trend
        Py_ssize_t window
        double *x
        double *y
        double *kept
        int16_t *counted
        Py_ssize_t largest[2]

    ctypedef struct rs_packing:
        Py_ssize_t count
        uint64_t least
        int index_width, dropped, by_size

    ctypedef struct rs_shift:
        int32_t x_leaving, x_entering, y_leaving, y_entering
        int tied

    ctypedef struct rs_place:
        int32_t below, up_to

    ctypedef struct rs_recount:
        rs_place entering, leaving, reference_leaving
        int passes

    ctypedef struct rs_signs:
        rs_test test
        const double *x
        const double *latest
        const double *next
        Py_ssize_t window
        int gaps, ties_above, ties_below
        double counts[4]
        const int64_t *lengths
        double *totals
        Py_ssize_t pitch

    ctypedef struct rs_unrolled_table:
        int (*survey)(const double *x, Py_ssize_t n) noexcept nogil
        void (*transpose)(const double *rows, Py_ssize_t step, Py_ssize_t n, double *out,
                          Py_ssize_t pitch) noexcept nogil
        int (*roll_moments)(const rs_roll *roll, Py_ssize_t *anchor, Py_ssize_t stop,
                            const rs_columns *out, rs_block *suspected) noexcept nogil
        void (*roll_block)(const rs_roll *roll, const rs_block *block, const rs_columns *out,
                           double *suspicion) noexcept nogil
        void (*roll_signs)(rs_signs *job, Py_ssize_t start, Py_ssize_t stop,
                           const rs_columns *out) noexcept nogil
        void (*evaluate)(int function, int side, const double *x, const double *counts,
                         double count, Py_ssize_t n, double *out) noexcept nogil
        void (*guess_quantiles)(const double *p, Py_ssize_t n, double *log_p,
                                double *x) noexcept nogil
        void (*halley_steps)(const double *x, const double *log_p, Py_ssize_t n,
                             double *step) noexcept nogil

    ctypedef struct rs_table:
        const char *name
        int lanes
        const rs_unrolled_table *unrolled
        const void *lagged
        const void *precise
        const void *scores
        const void *pairs
        const void *changes
        void (*tick_moments)(const rs_tick *tick, const rs_columns *out) noexcept nogil
        int (*roll_uneven)(rs_uneven *job, Py_ssize_t start, Py_ssize_t n, const rs_columns *out,
                           double *suspicions) noexcept nogil
        void (*roll_uneven_signs)(const rs_signs *job, Py_ssize_t start, Py_ssize_t stop,
                                  const rs_columns *out) noexcept nogil
        void (*mark_missing)(const double *x, const double *y, Py_ssize_t n,
                             uint8_t *bits) noexcept nogil
        void (*bridge_gaps)(const double *x, Py_ssize_t n, double dropped, double *latest,
                            double *next) noexcept nogil
        double (*peak)(const double *x, const double *y, Py_ssize_t n) noexcept nogil
        void (*power_sums)(int family, const double *x, const double *y, Py_ssize_t n,
                           const rs_scaling *scaling, double *sums) noexcept nogil
        void (*lagged_differences)(const double *x, Py_ssize_t n, const double *weights,
                                   Py_ssize_t lags, double *out) noexcept nogil
        void (*count_signs)(const double *x, Py_ssize_t n, double cutoff,
                            double *counts) noexcept nogil
        int64_t (*count_crossings)(const double *x, Py_ssize_t n, double level) noexcept nogil
        void (*roll_short_ranks)(const rs_ranks *job, Py_ssize_t start, Py_ssize_t stop,
                                 const rs_columns *out) noexcept nogil
        void (*read_tallies)(const rs_ranks *job, const double *tallies, Py_ssize_t n,
                             const rs_columns *out) noexcept nogil
        void (*roll_counted_ranks)(const rs_ranks *job, Py_ssize_t start, Py_ssize_t stop,
                                   const rs_columns *out) noexcept nogil
        rs_packing (*pack_keys)(const double *values, Py_ssize_t n, int by_size,
                                uint64_t *keys) noexcept nogil
        void (*count_around)(const double *x, Py_ssize_t n, double value, double other,
                             int64_t *counts) noexcept nogil
        void (*count_code)(int32_t **levels, int depth, Py_ssize_t code,
                           int entering) noexcept nogil
        uint32_t (*shift_narrow_ranks)(int16_t *x, int16_t *y, Py_ssize_t n,
                                       const rs_shift *shift) noexcept nogil
        uint64_t (*shift_wide_ranks)(int32_t *x, int32_t *y, Py_ssize_t n,
                                     const rs_shift *shift) noexcept nogil
        void (*recount)(int narrow, void *counts, Py_ssize_t pitch, Py_ssize_t n,
                        const rs_recount *move) noexcept nogil
        double (*widest_gap)(int narrow, const void *counts, Py_ssize_t pitch, Py_ssize_t n,
                             int32_t size, int32_t other_size) noexcept nogil
        void (*evaluate_one_tailed)(int function, const double *x, const double *sizes,
                                    double size, Py_ssize_t n, double *out) noexcept nogil

    bint rs_has_details(const rs_columns *out)
    void rs_prefetch(const void *address)
    void rs_prefetch_span(const double *p, size_t ahead, int count)
    int rs_usable_tables(const rs_table **tables)

    Py_ssize_t rs_counted_room(Py_ssize_t window, Py_ssize_t n)
    Py_ssize_t rs_roll_scratch_size(Py_ssize_t window)
    void rs_share_scratch(rs_roll *roll, double *scratch)


# The vector loops chosen for this processor.
cdef const rs_table *loops


cdef extern from "rollstat/simd/engine/memory.h" nogil:
    const size_t RS_ALIGNMENT
    void rs_will_write(double *p, Py_ssize_t count)
