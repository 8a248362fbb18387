"""The parts of this folder, as one extension."""

include "unrounded_sum.pxi"
include "two_pass.pxi"
include "rescaling.pxi"
include "moment_kernel.pxi"
include "moment_summary.pxi"
include "moment_tracker.pxi"
