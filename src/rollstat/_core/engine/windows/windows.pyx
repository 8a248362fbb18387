"""The parts of this folder, as one extension."""

cimport numpy as cnp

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
