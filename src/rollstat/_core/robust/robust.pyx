"""The parts of this folder, as one extension."""

include "robust_kernel.pxi"
include "robust_moments.pxi"
