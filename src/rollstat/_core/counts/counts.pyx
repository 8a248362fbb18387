"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, NAN, ldexp, nextafter
from libc.stdint cimport uint8_t
from libc.string cimport memset

from rollstat._core.counts.formulas cimport rs_runs_z, rs_signed_sum_z
from rollstat._core.engine.arrays.arrays cimport (
    Options, Reading, RunsOptions, Setup, Span, Values, advanced, fill, tile_count, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_ABOVE, RS_BELOW, RS_HAS_GAPS, RS_ONLY_DETAIL, RS_RUNS, RS_RUNS_ABOVE, RS_RUNS_BELOW, loops,
    rs_columns, rs_signs,
)
from rollstat._core.engine.windows.windows cimport Kernel, Tracker
from rollstat._core.moments.moments cimport ExactSum, ScaledFloat, excess_over, sum_exactly

cnp.import_array()

include "sign_kernels.pxi"
include "sign_trackers.pxi"
