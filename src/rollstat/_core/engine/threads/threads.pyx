"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "tasks.pxi"
include "compiled_plan.pxi"
include "kernel_jobs.pxi"
include "picking_job.pxi"
