"""The parts of this folder, as one extension."""

include "welch.pxi"
include "run_means.pxi"
include "shift_tracker.pxi"
include "shift_kernel.pxi"
