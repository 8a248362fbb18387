from libc.math cimport ldexp
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport INFINITE, Reading, Span, Values
from rollstat._core.engine.simd cimport rs_scaling, rs_test
from rollstat._core.engine.windows.windows cimport SummaryTracker
from rollstat._core.moments.formulas cimport rs_moments


# From unrounded_sum.pxi.

cdef enum:
    DIGITS = 70  # of 32 bits: every float64 exponent, with room for carries

cdef struct ExactSum:
    int64_t count
    int64_t digits[DIGITS]

# mantissa * 2^exponent, which can neither overflow nor underflow.
cdef struct ScaledFloat:
    double mantissa
    int exponent

cdef int sum_exactly(Values values, ExactSum *total) except -1 nogil
cdef ScaledFloat excess_over(ExactSum total, double level) noexcept nogil


# From two_pass.pxi.

# Moments of x / 2^x_exponent and y / 2^y_exponent. Only the count holds if `infinite` is set.
cdef struct Fit:
    rs_moments moments
    double x_peak, y_peak
    int x_exponent, y_exponent
    bint infinite

cdef Fit empty_fit() noexcept nogil
cdef void absorb(Fit *fit, int family, Span span) noexcept nogil
cdef int fit_values(int family, Values values, Fit *fit) except -1 nogil
cdef rs_scaling scaling_of(const Fit *fit) noexcept nogil
cdef int test_moments(const rs_test *test, Values values, Reading *out, Fit *fit) except -1 nogil
cdef int exponent_for(double peak) noexcept nogil


cdef inline double scale_for(int exponent) noexcept nogil:
    return ldexp(1, -exponent) if exponent else 1


# From moment_summary.pxi.

cdef class MomentSummary(SummaryTracker):
    cdef Py_ssize_t magnitudes[INFINITE + 1]

    cdef bint read_moments(self, const rs_moments *m, Reading *out) noexcept nogil
    cdef void read_afresh(self, Reading *out) noexcept nogil
