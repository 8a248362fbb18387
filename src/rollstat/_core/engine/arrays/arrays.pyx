"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "base.pxi"
include "reading.pxi"
include "gaps.pxi"
include "packing.pxi"
