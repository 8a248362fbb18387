"""The parts of this folder, as one extension. They share these imports."""

cimport cython
from libc.math cimport NAN, frexp, ldexp

from rollstat._core.comoments.compiled cimport LaggedKernel
from rollstat._core.comoments.lagged_job cimport (
    RS_LEAST_VARIANCE, lagged_loops, rs_excess_of_means, rs_mean, rs_verdict, rs_welch,
)
from rollstat._core.engine.arrays.compiled cimport (
    MAX_DETAILS, Bounds, Options, Reading, Span, Values, advanced, baseline_of, fill, part,
    record_undefined, size_at, spend, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COUNT, RS_ESTIMATE, RS_HAS_GAPS, RS_MEAN, RS_OFFSET, RS_ONLY_DETAIL, RS_PIVOT,
    RS_REFERENCE_COUNT, RS_STDERR, RS_TAIL_SIZE, rs_columns,
)
from rollstat._core.engine.windows.compiled cimport Tracker, TwoWindows, has_passed
from rollstat._core.moments.compiled cimport Fit, MomentSummary, fit_values
from rollstat._core.moments.formulas cimport rs_moments

include "welch.pxi"
