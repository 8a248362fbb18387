"""The parts of this folder, as one extension. They share these imports."""

cimport cython
from libc.math cimport NAN
from libc.stdint cimport uint32_t
from libc.string cimport memset

from rollstat._core.comoments.compiled cimport (
    LaggedKernel, fill_lag_weights, long_enough, needs_recomputing, overlap_test, test_overlap,
)
from rollstat._core.comoments.formulas cimport rs_overlap_test
from rollstat._core.engine.arrays.compiled cimport (
    EXTREME, INFINITE, Reading, Span, Values, fill, magnitude_class, take_details, undefined,
)
from rollstat._core.engine.simd cimport RS_MEAN, RS_PAIR, loops, rs_overlap
from rollstat._core.engine.windows.compiled cimport Tracker
from rollstat._core.moments.formulas cimport (
    rs_field_count, rs_load_moments, rs_merge, rs_moments, rs_outcome, rs_single, rs_store_moments,
)

include "overlap_kernel.pxi"
include "overlap_tracker.pxi"
