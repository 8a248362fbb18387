"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "ring.pxi"
include "pending.pxi"
include "channel.pxi"
include "feed.pxi"
