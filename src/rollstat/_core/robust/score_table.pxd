# The loops of the robust tests, as Cython sees them. The headers document each name.
from rollstat._core.engine.simd cimport loops, rs_columns


cdef extern from "rollstat/simd/robust/score_table.h" nogil:
    const double RS_LEAST_ROOM

    ctypedef struct rs_centred:
        double pivot, offset, squares

    ctypedef struct rs_two_sums:
        double first, second

    ctypedef struct rs_quadratic:
        double aa, ab, bb, a, constant

    ctypedef struct rs_line_scores:
        double slope, weight_level, weight_slope, leverage_level, leverage_slope, inverse_weights

    ctypedef struct rs_term:
        const double *values
        double pivot, multiple

    enum:
        RS_SCORE_PADDING, RS_MOST_COLUMNS

    ctypedef struct rs_blend:
        const double *columns[5]
        int has_products, has_squares
        Py_ssize_t n, waves
        double *tuning
        double *work

    enum:
        RS_INFLATION, RS_WEIGHTS, RS_SHARE, RS_DESIGN_VALUES

    ctypedef struct rs_factor_block:
        Py_ssize_t count, windows, split
        int is_even, of_constant
        double null_value, most_magnified
        const Py_ssize_t *lows
        const Py_ssize_t *highs
        const double *columns
        const double *designs
        double *sums
        double *terms
        Py_ssize_t column_pitch, design_pitch, sum_pitch, term_pitch

    ctypedef struct rs_score_table:
        rs_centred (*centre)(const double *x, Py_ssize_t n, double scale,
                             double *out) noexcept nogil
        rs_two_sums (*sum_products)(const double *a, const double *b, Py_ssize_t n) noexcept nogil
        double (*write_combination)(const rs_term *terms, Py_ssize_t count, double constant,
                                    const double *weights, Py_ssize_t n, double *out) noexcept nogil
        void (*write_quadratic)(const rs_quadratic *q, const double *a, const double *b,
                                Py_ssize_t n, double *out) noexcept nogil
        rs_two_sums (*write_line_scores)(const rs_line_scores *line, const double *x,
                                         const double *y, Py_ssize_t n, double *u,
                                         double *drift) noexcept nogil
        void (*write_first_cosine)(Py_ssize_t n, double *out) noexcept nogil
        void (*sum_cosines)(const double *u, Py_ssize_t n, const double *first, Py_ssize_t count,
                            double *work, double *out) noexcept nogil
        double (*shift_ranks)(const double *x, double *ranks, Py_ssize_t n, double value,
                              double direction) noexcept nogil
        void (*tune_blend)(const rs_blend *blend) noexcept nogil
        void (*blend_waves)(const rs_blend *blend, const double *weights, Py_ssize_t count,
                            double *out) noexcept nogil
        int (*roll_factors)(const rs_factor_block *block, const rs_columns *out) noexcept nogil


cdef inline const rs_score_table *score_loops() noexcept nogil:
    return <const rs_score_table *>loops.scores
