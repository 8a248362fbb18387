"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from libc.math cimport NAN
from libc.stdint cimport INT64_MIN, int64_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

from rollstat._core.engine.arrays.arrays cimport (
    Options, Reading, Reference, Span, Values, Workspace, advanced, baseline_of, fill, padded, part,
    record, spend, tile_count, undefined,
)
from rollstat._core.engine.simd cimport rs_columns, rs_prefetch

cnp.import_array()

include "tracker.pxi"
include "two_stacks.pxi"
include "two_windows.pxi"
include "tracker_rows.pxi"
include "timeline.pxi"
include "seasons.pxi"
include "window_lengths.pxi"
include "kernel.pxi"
include "fresh_tracker.pxi"
