"""The overlap test computed afresh from a sample, in time that does not depend on the lookahead.

long_run comes from the moving sums Y of J deviations. Summed over all positions, Y^2 / J has
Bartlett's weights, and e * (2 Y - e) has weights of one.
"""
from libc.math cimport ldexp

from rollstat._core.base cimport Span, fill, tile_count, undefined
from rollstat._core.exact_sum cimport Wide, exact_sum, excess_over
from rollstat._core.fit cimport Fit, absorb, empty_fit, fit_values
from rollstat._core.simd cimport RS_MEAN

cdef enum:
    PICKS = 256

# A sum and the rounding it has lost so far.
cdef struct Compensated:
    double sum, lost

cdef struct Filter:
    double *delay
    Py_ssize_t length, at
    Compensated moving, total


cdef inline void accumulate(Compensated *total, double value) noexcept nogil:
    cdef double rounded = total.sum + value
    cdef double taken = rounded - total.sum
    total.lost += (total.sum - (rounded - taken)) + (value - taken)
    total.sum = rounded


cdef inline void feed(Filter *state, double e, bint bartlett) noexcept nogil:
    accumulate(&state.moving, e)
    accumulate(&state.moving, -state.delay[state.at])
    state.delay[state.at] = e
    state.at = state.at + 1 if state.at + 1 < state.length else 0
    cdef double moving = state.moving.sum + state.moving.lost
    accumulate(&state.total, moving * moving if bartlett else e * (2 * moving - e))


cdef void fill_lag_weights(const Options *options, double *weights) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(1, options.lookahead):
        weights[j - 1] = 1 - j * weight_slope(options)


cdef double long_run_of(const Options *options, Values values, const Fit *fit, double *delay,
                        Fit *subsample) noexcept nogil:
    cdef bint bartlett = options.variant != HANSEN_HODRICK
    cdef double scale = ldexp(1, -fit.x_exponent)
    cdef Filter state = Filter(delay, options.lookahead, 0, Compensated(0, 0), Compensated(0, 0))
    cdef double[PICKS] picks
    cdef Span span, picked = Span(&picks[0], &picks[0], 0)
    cdef Py_ssize_t tile, i
    fill(delay, state.length, 0)
    for tile in range(tile_count(values)):
        span = values.tile(tile)
        for i in range(span.n):
            if span.x[i] != span.x[i]:
                continue
            if state.at == 0:
                if picked.n == PICKS:
                    absorb(subsample, RS_MEAN, picked)
                    picked.n = 0
                picks[picked.n] = span.x[i]
                picked.n += 1
            feed(&state, (span.x[i] * scale - fit.moments.x_pivot) - fit.moments.x_offset, bartlett)
    absorb(subsample, RS_MEAN, picked)
    for _ in range(state.length - 1):
        feed(&state, 0, bartlett)
    return (state.total.sum + state.total.lost) / (state.length if bartlett else 1)


cdef void test_overlap(const Options *options, Values values, double *delay,
                       Reading *out) noexcept nogil:
    """`delay` is scratch for `lookahead` values, untouched if the sample is no longer than that."""
    cdef Fit fit = fit_values(RS_MEAN, values), subsample = empty_fit()
    cdef rs_moments m = fit.moments
    undefined(out, m.n)
    if fit.infinite or not long_enough(options, m.n):
        return
    cdef double long_run = long_run_of(options, values, &fit, delay, &subsample)
    cdef double stderr = standard_error(options, m.n, m.xx, long_run, &subsample.moments)
    # The subsample has a scale of its own, which its standard error inherits.
    cdef int exponent = subsample.x_exponent if options.variant == BOUDOUKH else fit.x_exponent
    out.detail[0] = ldexp(m.x_pivot + m.x_offset, fit.x_exponent)
    out.detail[1] = ldexp(stderr, exponent)
    if not stderr > 0:
        return
    cdef Wide excess
    out.statistic = ((m.x_pivot - options.test.null_value) + m.x_offset) / stderr
    if exponent or fit.x_exponent or not mean_is_sound(options, m.n, m.xx, out.statistic, stderr):
        excess = excess_over(exact_sum(values), options.test.null_value)
        out.statistic = ldexp(excess.mantissa / (m.n * stderr), excess.exponent - exponent)
