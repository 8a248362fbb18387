"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, NAN, copysign, fabs, sqrt
from libc.stdint cimport (
    INT16_MAX, INT32_MAX, int16_t, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t,
)
from libc.string cimport memchr, memcpy, memmove, memset

import numpy as np

from rollstat._core.counts.formulas cimport rs_signed_sum_z
from rollstat._core.engine.arrays.arrays cimport (
    TILE, Interrupt, Options, Reader, Reading, Setup, SignedRankOptions, Span, Workspace, advanced,
    baseline_of, both_present, fill, padded, record, record_undefined, spend, tile_count, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COUNTED_ROWS, RS_LONGEST_COUNTED, RS_ONLY_DETAIL, RS_PRATT, RS_RANK_BLOCK, RS_TAIL_SIZE,
    RS_TALLIES, RS_U, RS_U_REFERENCE_COUNT, RS_WILCOX, RS_ZSPLIT, loops, rs_columns,
    rs_counted_room, rs_packing, rs_place, rs_ranks, rs_recount, rs_shift, rs_test,
)
from rollstat._core.engine.windows.windows cimport (
    Arcs, Kernel, Move, Tracker, TwoWindows, arcs_in_use, has_passed, held, turn,
)
from rollstat._core.ranks.formulas cimport (
    read_outcome, rs_signed_rank_test, rs_spearman_test, rs_tally,
)

cnp.import_array()

include "sorting.pxi"
include "code_tree.pxi"
include "ordering.pxi"
include "rank_kernel.pxi"
include "wilcoxon.pxi"
include "spearman_tracker.pxi"
include "spearman_batches.pxi"
include "spearman_kernel.pxi"
include "ranked_rows.pxi"
include "two_sample_trackers.pxi"
include "two_sample_kernels.pxi"
