# Moments computed afresh from a sample, at any level and scale. This is the whole-sample test,
# and what rolling windows and streams fall back on when their running sums are suspect.

from libc.math cimport INFINITY, frexp, ldexp, sqrt
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport (
    Reading, Span, Values, both_present, take_details, tile_count, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_KNOWN_SIGMA, RS_MEAN, RS_MOMENT_DETAILS, RS_PAIR, loops, rs_scaling, rs_test,
)
from rollstat._core.moments.formulas cimport (
    rs_centre, rs_mean_cancelled, rs_merge, rs_moment_test, rs_moments, rs_outcome, rs_power_count,
)

# Uses moments.pxd: ExactSum, Fit, ScaledFloat, scale_for
# Uses unrounded_sum.pxi: excess_over, sum_exactly


cdef Fit empty_fit() noexcept nogil:
    cdef Fit fit
    memset(&fit, 0, sizeof(fit))
    return fit


cdef int exponent_for(double peak) noexcept nogil:
    cdef int exponent = 0
    if not 1e-30 < peak < 1e30:
        frexp(peak, &exponent)
    return max(-1000, min(exponent, 1000))


cdef void rescale(Fit *fit) noexcept nogil:
    """Follows the peaks. What underflows here is negligible beside the value that raised them."""
    cdef int dx = fit.x_exponent - exponent_for(fit.x_peak)
    cdef int dy = fit.y_exponent - exponent_for(fit.y_peak)
    cdef rs_moments *m = &fit.moments
    if dx or dy:
        m.x_pivot, m.x_offset = ldexp(m.x_pivot, dx), ldexp(m.x_offset, dx)
        m.xx, m.xxx, m.xxxx = ldexp(m.xx, 2 * dx), ldexp(m.xxx, 3 * dx), ldexp(m.xxxx, 4 * dx)
        m.y_pivot, m.y_offset = ldexp(m.y_pivot, dy), ldexp(m.y_offset, dy)
        m.yy, m.xy = ldexp(m.yy, 2 * dy), ldexp(m.xy, dx + dy)
        fit.x_exponent -= dx
        fit.y_exponent -= dy


cdef void absorb(Fit *fit, int family, Span span) noexcept nogil:
    """Adds a tile of values: one pass finds its mean, a second takes powers about that."""
    cdef Py_ssize_t first = 0
    cdef int rough_family = RS_PAIR if family == RS_PAIR else RS_MEAN
    cdef double[6] sums
    cdef rs_scaling scaling
    while first < span.n and not both_present(span.x[first], span.y[first]):
        first += 1
    if first == span.n:
        return

    fit.x_peak = max(fit.x_peak, loops.peak(span.x, span.y, span.n))
    if family == RS_PAIR:
        fit.y_peak = max(fit.y_peak, loops.peak(span.y, span.x, span.n))
    fit.infinite = fit.x_peak == INFINITY or fit.y_peak == INFINITY
    if not fit.infinite:
        rescale(fit)
    scaling.x_scale, scaling.y_scale = scale_for(fit.x_exponent), scale_for(fit.y_exponent)
    scaling.x_pivot = span.x[first] * scaling.x_scale
    scaling.y_pivot = span.y[first] * scaling.y_scale

    loops.power_sums(rough_family, span.x, span.y, span.n, &scaling, sums)
    cdef double n = sums[rs_power_count(rough_family)]
    scaling.x_pivot += sums[0] / n
    if family == RS_PAIR:
        scaling.y_pivot += sums[2] / n
    loops.power_sums(family, span.x, span.y, span.n, &scaling, sums)
    fit.moments = rs_merge(family, fit.moments, rs_centre(family, sums, n, 1 / n, &scaling))


cdef int fit_values(int family, Values values, Fit *fit) except -1 nogil:
    cdef Py_ssize_t tile
    cdef Span span
    fit[0] = empty_fit()
    for tile in range(tile_count(values)):
        values.tile(tile, &span)
        absorb(fit, family, span)
    return 0


cdef rs_scaling scaling_of(const Fit *fit) noexcept nogil:
    """The scaling that suits this sample. For zeros, that is one in which any other value shows."""
    cdef rs_scaling scaling
    scaling.x_scale = scale_for(fit.x_exponent if fit.x_peak else -600)
    scaling.y_scale = scale_for(fit.y_exponent if fit.y_peak else -600)
    scaling.x_pivot = fit.moments.x_pivot + fit.moments.x_offset
    scaling.y_pivot = fit.moments.y_pivot + fit.moments.y_offset
    return scaling


cdef int test_moments(const rs_test *test, Values values, Reading *out, Fit *fit) except -1 nogil:
    fit_values(test.family, values, fit)
    cdef rs_moments m = fit.moments
    undefined(out, m.n)
    if fit.infinite:
        return 0
    cdef double sigma, scale = scale_for(fit.x_exponent)
    cdef rs_outcome outcome = rs_moment_test(test.family, test, m, scale)
    out.statistic = outcome.statistic
    take_details(out, outcome.detail, RS_MOMENT_DETAILS)

    cdef ExactSum total
    cdef ScaledFloat excess
    cdef int exponent
    if test.family == RS_KNOWN_SIGMA and rs_mean_cancelled(test, m, out.statistic, scale):
        sum_exactly(values, &total)
        excess = excess_over(total, test.null_value)
        sigma = frexp(test.sigma, &exponent)
        out.statistic = ldexp(excess.mantissa / (sigma * sqrt(m.n)), excess.exponent - exponent)
    return 0
