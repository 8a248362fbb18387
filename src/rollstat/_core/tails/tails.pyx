"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, M_PI, NAN, copysign, exp, fabs, log, sqrt
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

import numpy as np

from rollstat._core.counts.formulas cimport rs_runs_z, rs_signed_sum_z
from rollstat._core.engine.arrays.arrays cimport (
    MAX_DETAILS, TILE, Gaps, Layout, Options, Setup, Workspace, fill, spend,
)
from rollstat._core.engine.simd cimport (
    RS_ABOVE, RS_ANY_CHI2_TAIL, RS_BELOW, RS_CHI2_TAIL, RS_CHUNK, RS_CORRELATION_STDERR,
    RS_CURVATURE, RS_DENSITY, RS_ERFC, RS_KOLMOGOROV_TAIL, RS_MACKINNON_TAIL, RS_MAX_LANES,
    RS_NORMAL_TAIL, RS_ONLY_DETAIL, RS_PACKED_BITS, RS_PEARSON_TAIL, RS_RUNS, RS_RUNS_ABOVE,
    RS_RUNS_BELOW, RS_SPEARMAN_TAIL, RS_STUDENT_TAIL, RS_TAIL_KURTOSIS, RS_TAIL_SIZE, RS_TILT,
    RS_WILCOX, RS_ZSPLIT, loops, rs_prefetch_span, rs_test, rs_will_write,
)
from rollstat._core.engine.threads.threads cimport CompiledPlan, Job
from rollstat._core.ranks.ranks cimport difference
from rollstat._core.tails.formulas cimport fat_tail_scale, fat_tail_size

cnp.import_array()

include "tail_job.pxi"
include "quantile.pxi"
include "finite.pxi"
include "count_tails.pxi"
include "exact_job.pxi"
include "exact_counts.pxi"
include "exact_ranks.pxi"
include "exact_distance.pxi"
