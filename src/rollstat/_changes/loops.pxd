# The vector loops for changes, as Cython sees them. The header documents each name.
from rollstat._core.engine.simd cimport loops


cdef extern from "rollstat/simd/changes/change_table.h" nogil:
    enum:
        RS_MOST_MODELS, RS_BARRED_ROW, RS_STEP_ROW, RS_FIT_FIELDS
        RS_SQUARED_RESIDUAL, RS_STEP_SIZE, RS_STEP_VARIANCE, RS_BEST_GAIN, RS_BEST_ROW

    ctypedef struct rs_step_fit:
        Py_ssize_t n, width
        const double *values
        const double *variances
        const double *roles
        double[RS_MOST_MODELS] persistence, shock_variance, error_variance, has_trend
        double *fields
        double[RS_MOST_MODELS] squares, log_determinant
        bint needs_determinant

    ctypedef struct rs_change_table:
        void (*slide_median)(const double *x, Py_ssize_t count, int span,
                             double *out) noexcept nogil
        void (*slide_move_size)(const double *moves, Py_ssize_t count, int span,
                                double *out) noexcept nogil
        void (*fit_steps)(rs_step_fit *fit) noexcept nogil


cdef inline const rs_change_table *change_loops() noexcept nogil:
    return <const rs_change_table *>loops.changes
