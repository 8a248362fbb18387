"""The parts of this folder, as one extension."""

include "robust_kernel.pxi"
include "quadratic_scores.pxi"
include "robust_moments.pxi"
include "robust_ranks.pxi"
