# Brings data that is all very large, or all very small, to a scale that the quick loops can take.
#
# The scale is a power of two, so no value is rounded.

from libc.math cimport INFINITY, fabs

from rollstat._core.engine.arrays.arrays cimport Span
from rollstat._core.engine.simd cimport (
    RS_ESTIMATE, RS_HAS_EXTREMES, RS_KNOWN_SIGMA, RS_MEAN, RS_PAIR, RS_STDERR, loops, rs_columns,
    rs_has_details, rs_test,
)
from rollstat._core.engine.windows.windows cimport Kernel

# Uses moments.pxd: scale_for
# Uses two_pass.pxi: exponent_for


cdef double copy_to_scale(const double *x, Py_ssize_t n, double *copy) noexcept nogil:
    """Returns the scale, or 0 if the values span too wide a range for one scale to serve."""
    cdef double peak = loops.peak(x, x, n)
    if peak == INFINITY:
        return 0
    cdef double scale = scale_for(exponent_for(peak))
    cdef bint vanished = False
    cdef Py_ssize_t i
    for i in range(n):
        copy[i] = x[i] * scale
        vanished |= (copy[i] == 0) & (x[i] != 0)
    return 0 if vanished or loops.unrolled.survey(copy, n) & RS_HAS_EXTREMES else scale


cdef bint scale_options(rs_test *test, double scale) noexcept nogil:
    """Returns whether the options are still well within range."""
    test.null_value *= scale
    test.sigma *= scale
    return fabs(test.null_value) < 1e200 and (
        test.family != RS_KNOWN_SIGMA or 1e-200 < test.sigma < 1e200
    )


cdef class ScaledKernel(Kernel):
    """The kernel of the tests of moments, with the mean and its standard error as details."""

    cdef double *copies

    cdef int roll_test(self, const rs_test *test, Span span, Py_ssize_t start, int found,
                       const rs_columns *out) except -1 nogil:
        """`roll`, with `test` in place of the kernel's own."""
        raise NotImplementedError

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        cdef rs_test test = self.options.test
        if not found & RS_HAS_EXTREMES:
            return self.roll_test(&test, span, start, found, out)
        cdef bint is_pair = test.family == RS_PAIR
        cdef bint is_mean = test.family == RS_MEAN or test.family == RS_KNOWN_SIGMA
        if not self.copies:
            with gil:
                self.copies = self.doubles((1 + is_pair) * self.capacity)
        cdef double *y = self.copies + is_pair * span.n
        cdef double scale = copy_to_scale(span.x, span.n, self.copies)
        if (not scale or is_pair and not copy_to_scale(span.y, span.n, y)
                or is_mean and not scale_options(&test, scale)):
            return self.roll_test(&self.options.test, span, start, found, out)

        self.roll_test(&test, Span(self.copies, y, span.n), start, found & ~RS_HAS_EXTREMES, out)
        cdef Py_ssize_t i
        for i in range(span.n - start if is_mean and rs_has_details(out) else 0):
            out.detail[RS_ESTIMATE][i] /= scale
            out.detail[RS_STDERR][i] /= scale
        return 0
