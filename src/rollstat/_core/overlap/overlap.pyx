"""The parts of this folder, as one extension."""

include "overlap_kernel.pxi"
include "overlap_tracker.pxi"
