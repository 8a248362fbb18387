"""The parts of this folder, as one extension. They share these imports."""

cimport cython
from libc.math cimport (
    INFINITY, NAN, cbrt, ceil, copysign, exp, exp2, fabs, floor, frexp, ldexp, log, sqrt,
)
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from rollstat._core.comoments.double_double cimport (
    DoubleDouble, exact_sum, minus, over, plus, root, times, widened,
)
from rollstat._core.comoments.formulas cimport rs_overlap_mean_is_sound, rs_overlap_variance
from rollstat._core.comoments.lagged_job cimport (
    RS_ADF, RS_AIC, RS_BIC, RS_COSINES, RS_ENGLE_GRANGER, RS_FIXED_LAGS, RS_LAGGED_COLUMNS,
    RS_LAGGED_TILE, RS_LJUNG_BOX, RS_OVERLAP, RS_REGRESSION, RS_ROUNDINGS, RS_SPREAD,
    RS_VARIANCE_RATIO, has_line, has_root, is_fitted, lagged_loops, precise_loops, rs_lagged,
    rs_padded_waves, rs_product, rs_verdict, rs_windows,
)
from rollstat._core.comoments.ticks cimport (
    rs_bits, rs_extend_prefixes, rs_from_bits, rs_read_window,
)
from rollstat._core.engine.arrays.arrays cimport (
    INFINITE, MAX_DETAILS, Bounds, ComomentOptions, Interrupt, Options, OverlapOptions, Packer,
    Reading, Setup, Span, Values, Workspace, advanced, both_present, fill, padded,
    pair_magnitude_class, part, record, record_undefined, size_at, spend, take_details, tile_count,
    undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COEFFICIENT_STDERR, RS_COUNT, RS_ESTIMATE, RS_HAS_GAPS, RS_INTERCEPT, RS_LAGS_USED,
    RS_LEVEL_COEFFICIENT, RS_LOOP_DETAILS, RS_MEAN, RS_OFFSET, RS_PAIR, RS_PIVOT, RS_RESIDUAL_ROOT,
    RS_SLOPE, RS_STDERR, RS_TAIL_SIZE, loops, rs_columns, rs_overlap, rs_scaling,
)
from rollstat._core.engine.windows.windows cimport Kernel, Tracker, live, slot_of
from rollstat._core.moments.moments cimport (
    ExactSum, Fit, ScaledFloat, absorb, empty_fit, excess_over, fit_values, scaling_of, sum_exactly,
)
from rollstat._core.moments.formulas cimport rs_moments

include "lag_orders.pxi"
include "lagged_scratch.pxi"
include "overlap_sample.pxi"
include "precise_fits.pxi"
include "rounding_floors.pxi"
include "lagged_blocks.pxi"
include "lagged_kernel.pxi"
include "lagged_tracker.pxi"
