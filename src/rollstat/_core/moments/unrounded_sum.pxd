from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Values


cdef enum:
    DIGITS = 70  # of 32 bits: every float64 exponent, with room for carries

cdef struct ExactSum:
    int64_t count
    int64_t digits[DIGITS]

# mantissa * 2^exponent, which can neither overflow nor underflow.
cdef struct Wide:
    double mantissa
    int exponent

cdef int sum_exactly(Values values, ExactSum *total) except -1 nogil
cdef Wide excess_over(ExactSum total, double level) noexcept nogil
