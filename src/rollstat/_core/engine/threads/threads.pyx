"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t

import functools

from rollstat._core.engine.arrays.arrays cimport (
    Data, Interrupt, Layout, Reading, Setup, Span, advanced, is_brief, new_reader, no_gaps, padded,
    record, record_undefined, spend, undefined,
)
from rollstat._core.engine.simd cimport RS_CHUNK, RS_HAS_GAPS, loops, rs_columns, rs_will_write
from rollstat._core.engine.windows.windows cimport Kernel

from rollstat._core.engine.threads import pool

cnp.import_array()

include "tasks.pxi"
include "compiled_plan.pxi"
include "kernel_jobs.pxi"
