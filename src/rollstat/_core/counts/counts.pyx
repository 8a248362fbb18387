"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "sign_kernels.pxi"
include "sign_trackers.pxi"
