"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "sorting.pxi"
include "code_tree.pxi"
include "ordering.pxi"
include "rank_kernel.pxi"
include "wilcoxon.pxi"
include "mann_kendall.pxi"
include "slope_selection.pxi"
include "sen_slopes.pxi"
include "spearman_tracker.pxi"
include "spearman_batches.pxi"
include "spearman_kernel.pxi"
include "ranked_rows.pxi"
include "two_sample_trackers.pxi"
include "two_sample_kernels.pxi"
