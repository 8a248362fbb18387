# The loops for lagged co-moments, as Cython sees them. The headers document each name.
from rollstat._core.engine.simd cimport RS_LOOP_DETAILS, loops, rs_columns, rs_overlap, rs_scaling


cdef extern from "rollstat/simd/shifts/welch.h" nogil:
    const double RS_ROUNDINGS, RS_LEAST_VARIANCE
    enum:
        RS_REGRESSION, RS_ADF, RS_ENGLE_GRANGER, RS_VARIANCE_RATIO, RS_LJUNG_BOX, RS_COSINES
        RS_OVERLAP, RS_SPREAD
        RS_FIXED_LAGS, RS_AIC, RS_BIC
        RS_LAGGED_TILE, RS_LAGGED_COLUMNS

    ctypedef struct rs_product:
        Py_ssize_t left, right

    ctypedef struct rs_lagged:
        int kind, search, of_intercept, robust, trends, alone, centred
        rs_overlap overlap
        const double *x
        const double *y
        const double *floors
        Py_ssize_t length, lags, orders, split, size, head, tail, reach, count, totals
        Py_ssize_t prefixes_from
        rs_scaling scaling
        double x_offset, slope, null_value, slope_unit, slope_rest
        rs_product *products
        double *columns
        double *suffixes
        double *prefixes
        double *matrix
        double *tuning
        double *subsample_sums
        double *subsample_squares
        Py_ssize_t column_pitch, pitch

    ctypedef struct rs_windows:
        Py_ssize_t count
        const Py_ssize_t *lows
        const Py_ssize_t *highs
        int even

    ctypedef struct rs_lagged_table:
        void (*list_products)(rs_lagged *job) noexcept nogil
        void (*add_products)(rs_lagged *job, Py_ssize_t start, Py_ssize_t n,
                             double *totals) noexcept nogil
        void (*store_suffixes)(rs_lagged *job, Py_ssize_t until, Py_ssize_t n,
                               const double *later) noexcept nogil
        void (*store_prefixes)(rs_lagged *job, Py_ssize_t start, Py_ssize_t n,
                               const double *earlier) noexcept nogil
        void (*store_subsamples)(rs_lagged *job, Py_ssize_t low, Py_ssize_t high) noexcept nogil
        int (*scaling_suits)(const rs_lagged *job, Py_ssize_t low, Py_ssize_t high) noexcept nogil
        Py_ssize_t (*read_windows)(const rs_lagged *job, const rs_windows *windows,
                                   const rs_columns *out) noexcept nogil
        Py_ssize_t (*compare_means)(double null_value, const rs_columns *windows,
                                    const rs_columns *references, Py_ssize_t n,
                                    const rs_columns *out) noexcept nogil

    ctypedef struct rs_size:
        pass

    ctypedef struct rs_verdict:
        double statistic
        double detail[RS_LOOP_DETAILS]
        bint sound

    ctypedef struct rs_mean:
        double n, pivot, offset, variance

    Py_ssize_t rs_padded_waves(Py_ssize_t count)
    rs_size rs_size_of(double n)
    rs_verdict rs_regression(const rs_lagged *job, rs_size size, const double *sums, bint details)
    double rs_excess_of_means(rs_mean a, rs_mean b, double null_value)
    rs_verdict rs_welch(double excess, rs_mean a, rs_mean b, bint details)


cdef inline const rs_lagged_table *lagged_loops() noexcept nogil:
    return <const rs_lagged_table *>loops.lagged


cdef inline const rs_lagged_table *precise_loops() noexcept nogil:
    return <const rs_lagged_table *>loops.precise


cdef inline bint has_line(int kind) noexcept nogil:
    return kind == RS_REGRESSION or kind == RS_ENGLE_GRANGER


cdef inline bint has_root(int kind) noexcept nogil:
    return kind == RS_ADF or kind == RS_ENGLE_GRANGER


cdef inline bint is_fitted(int kind) noexcept nogil:
    return has_line(kind) or has_root(kind)
