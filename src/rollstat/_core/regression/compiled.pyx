"""The parts of this folder, as one extension. They share these imports."""

cimport cython

from rollstat._core.comoments.compiled cimport LaggedKernel
from rollstat._core.comoments.lagged_job cimport rs_lagged, rs_regression, rs_size_of, rs_verdict
from rollstat._core.engine.arrays.compiled cimport Reading, take_details
from rollstat._core.engine.simd cimport (
    RS_COEFFICIENT_STDERR, RS_INTERCEPT, RS_LOOP_DETAILS, RS_SLOPE, rs_scaling,
)
from rollstat._core.moments.compiled cimport MomentSummary
from rollstat._core.moments.formulas cimport rs_moments

include "line_summary.pxi"
