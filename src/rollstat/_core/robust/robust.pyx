"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, NAN, copysign, fabs, frexp, ldexp, sqrt
from libc.stdint cimport uint32_t
from libc.string cimport memcmp, memcpy, memset

from rollstat._core.comoments.comoments cimport (
    LaggedKernel, cosine_count, fill_lag_weights, long_enough, needs_recomputing, overlap_test,
    rounding_of, test_overlap,
)
from rollstat._core.comoments.double_double cimport (
    DoubleDouble, exact_sum, minus, over, plus, times, widened,
)
from rollstat._core.comoments.formulas cimport rs_overlap_test
from rollstat._core.comoments.lagged_job cimport RS_ROUNDINGS
from rollstat._core.engine.arrays.arrays cimport (
    EXTREME, INFINITE, Bounds, FactorOptions, Packer, Reading, RobustOptions, Setup, Span, Values,
    Workspace, fill, magnitude_class, part, record, spend, take_details, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COEFFICIENT_STDERR, RS_CORRELATION_STDERR, RS_CURVATURE, RS_ESTIMATE, RS_HAS_GAPS,
    RS_INTERCEPT, RS_MAX_LANES, RS_MEAN, RS_ONLY_DETAIL, RS_PAIR, RS_R_SQUARED, RS_SLOPE, RS_STDERR,
    RS_TAIL_SIZE, RS_TILT, loops, rs_columns, rs_overlap,
)
from rollstat._core.engine.windows.windows cimport Kernel, Tracker
from rollstat._core.moments.moments cimport scale_for
from rollstat._core.moments.formulas cimport (
    rs_field_count, rs_load_moments, rs_merge, rs_moments, rs_outcome, rs_single, rs_store_moments,
)
from rollstat._core.robust.score_table cimport (
    RS_LEAST_ROOM, RS_SCORE_PADDING, rs_centred, rs_line_scores, rs_quadratic, rs_score_table,
    rs_term, rs_two_sums, score_loops,
)

cnp.import_array()

include "robust_kernel.pxi"
include "robust_moments.pxi"
