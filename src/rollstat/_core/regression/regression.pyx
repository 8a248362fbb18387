"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "line_summary.pxi"
include "robust_line.pxi"
include "factor_repair.pxi"
include "factor_kernel.pxi"
include "factor_summary.pxi"
include "predictive.pxi"
include "factor_blocks.pxi"
