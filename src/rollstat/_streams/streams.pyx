"""The parts of this folder, as one extension."""

cimport numpy as cnp

cnp.import_array()

include "lock.pxi"
include "arguments.pxi"
include "tick_tails.pxi"
include "factor_ring.pxi"
include "live_window.pxi"
include "live.pxi"
include "c_interface.pxi"
include "stream.pxi"
include "panel.pxi"
include "member_cache.pxi"
include "book.pxi"
include "jit_interface.pxi"
