"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "tail_job.pxi"
include "quantile.pxi"
include "quantile_tables.pxi"
include "jarque_bera_table.pxi"
include "unit_root_table.pxi"
include "count_tails.pxi"
include "exact_job.pxi"
include "exact_counts.pxi"
include "exact_ranks.pxi"
include "exact_distance.pxi"
