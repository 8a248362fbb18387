from libc.math cimport ldexp

from rollstat._core.engine.arrays.base cimport Reading, Span, Values
from rollstat._core.engine.simd cimport rs_frame, rs_test
from rollstat._core.moments.formulas cimport rs_moments


# Moments of x / 2^x_exponent and y / 2^y_exponent. Only the count holds if `infinite` is set.
cdef struct Fit:
    rs_moments moments
    double x_peak, y_peak
    int x_exponent, y_exponent
    bint infinite

cdef Fit empty_fit() noexcept nogil
cdef void absorb(Fit *fit, int family, Span span) noexcept nogil
cdef int fit_values(int family, Values values, Fit *fit) except -1 nogil
cdef rs_frame frame_of(const Fit *fit) noexcept nogil
cdef int test_moments(const rs_test *test, Values values, Reading *out, Fit *fit) except -1 nogil
cdef int exponent_for(double peak) noexcept nogil


cdef inline double scale_for(int exponent) noexcept nogil:
    return ldexp(1, -exponent) if exponent else 1
