from rollstat._core.engine.arrays.base cimport Options, Reading, Values
from rollstat._core.engine.simd cimport RS_DOUBT_CANCELLED, rs_overlap


cdef rs_overlap overlap_test(const Options *options) noexcept nogil
cdef void fill_lag_weights(const rs_overlap *test, double *weights) noexcept nogil
cdef int test_overlap(const rs_overlap *test, Values values, double *delay,
                      Reading *out) except -1 nogil


cdef inline bint long_enough(const rs_overlap *test, double n) noexcept nogil:
    return n > test.lookahead and n >= test.test.min_count


cdef inline bint needs_recomputing(double doubt, bint holds_extreme) noexcept nogil:
    """Without extreme values, a sum of squares is out of range only by being exactly zero."""
    return doubt == RS_DOUBT_CANCELLED or doubt != 0 and holds_extreme
