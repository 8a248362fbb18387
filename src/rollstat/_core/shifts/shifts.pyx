"""The parts of this folder, as one extension. They share these imports."""

cimport cython
from libc.math cimport INFINITY, NAN, fabs, frexp, ldexp, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from rollstat._core.comoments.comoments cimport LaggedKernel
from rollstat._core.comoments.double_double cimport DoubleDouble, plus, widened
from rollstat._core.comoments.lagged_job cimport (
    RS_LEAST_VARIANCE, lagged_loops, rs_excess_of_means, rs_mean, rs_verdict, rs_welch,
)
from rollstat._core.engine.arrays.arrays cimport (
    EXTREME, MAX_DETAILS, Bounds, Options, Reading, Span, Values, advanced, baseline_of, fill,
    magnitude_class, part, record, record_undefined, size_at, spend, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COUNT, RS_ESTIMATE, RS_HAS_EXTREMES, RS_HAS_GAPS, RS_LOOP_DETAILS, RS_MEAN, RS_OFFSET,
    RS_ONLY_DETAIL, RS_PIVOT, RS_REFERENCE_COUNT, RS_SHAPE, RS_STDERR, RS_TAIL_KURTOSIS,
    RS_TAIL_SIZE, rs_columns,
)
from rollstat._core.engine.windows.windows cimport (
    SummaryTracker, Tracker, TwoWindows, has_passed, live, slot_of,
)
from rollstat._core.moments.moments cimport Fit, MomentSummary, fit_values
from rollstat._core.moments.formulas cimport (
    rs_field_count, rs_load_moments, rs_merge, rs_moments, rs_single, rs_store_moments,
)

include "welch.pxi"
include "run_means.pxi"
include "shift_tracker.pxi"
include "shift_kernel.pxi"
