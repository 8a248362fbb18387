"""The parts of this folder, as one extension. They share these imports."""

cimport cython
from libc.math cimport INFINITY, fabs, frexp, ldexp, sqrt
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from rollstat._core.engine.arrays.arrays cimport (
    EXTREME, INFINITE, ORDINARY, Reading, Span, Values, advanced, both_present, magnitude_class,
    padded, pair_magnitude_class, part, record, record_undefined, spend, take_details, tile_count,
    undefined,
)
from rollstat._core.engine.simd cimport (
    RS_ESTIMATE, RS_HAS_EXTREMES, RS_HAS_GAPS, RS_KNOWN_SIGMA, RS_MAX_BLOCKS, RS_MAX_LANES,
    RS_MAX_SUMS, RS_MEAN, RS_PAIR, RS_SHAPE, RS_STDERR, RS_SUSPECT_CANCELLED, loops, rs_block,
    rs_columns, rs_has_details, rs_roll, rs_roll_scratch_size, rs_scaling, rs_share_scratch,
    rs_test, rs_tick, rs_uneven,
)
from rollstat._core.engine.windows.windows cimport Kernel, SummaryTracker, Tracker, held, turn
from rollstat._core.moments.formulas cimport (
    rs_centre, rs_field_count, rs_in_range, rs_load_moments, rs_mean_cancelled, rs_merge,
    rs_moment_test, rs_moments, rs_outcome, rs_power_count, rs_single, rs_store_moments,
    rs_tick_moments, rs_tick_statistic,
)

include "unrounded_sum.pxi"
include "two_pass.pxi"
include "rescaling.pxi"
include "moment_kernel.pxi"
include "moment_summary.pxi"
include "moment_tracker.pxi"
