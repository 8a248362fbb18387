# The overlap test computed afresh from a sample, in time that does not depend on the lookahead.
#
# long_run (see overlap.h) comes from the moving sums Y of J deviations. Summed over all positions,
# Y^2 / J has Bartlett's weights, and e * (2 Y - e) has weights of one.

from libc.math cimport ldexp, sqrt

from rollstat._core.comoments.formulas cimport rs_overlap_mean_is_sound, rs_overlap_variance
from rollstat._core.comoments.lagged_job cimport RS_COSINES, RS_OVERLAP
from rollstat._core.engine.arrays.arrays cimport (
    Options, OverlapOptions, Reading, Setup, Span, Values, fill, tile_count, undefined,
)
from rollstat._core.engine.simd cimport RS_ESTIMATE, RS_MEAN, RS_STDERR, rs_overlap
from rollstat._core.moments.formulas cimport rs_moments
from rollstat._core.moments.moments cimport (
    ExactSum, Fit, ScaledFloat, absorb, empty_fit, excess_over, fit_values, sum_exactly,
)

# Uses comoments.pxd: long_enough


cdef enum:
    PICKS = 256

cdef enum:
    BOUDOUKH, NEWEY_WEST, HANSEN_HODRICK, COSINES


OVERLAP_METHODS = {"boudoukh": BOUDOUKH, "newey-west": NEWEY_WEST, "hansen-hodrick": HANSEN_HODRICK,
                   "ewc": COSINES}


def with_overlap(Setup setup not None, str method, Py_ssize_t lookahead, double ddof=0):
    setup.options.overlap = OverlapOptions(OVERLAP_METHODS[method], lookahead, ddof)
    setup.options.lagged.kind = RS_COSINES if method == "ewc" else RS_OVERLAP
    return setup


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


cdef rs_overlap overlap_test(const Options *options) noexcept nogil:
    cdef OverlapOptions overlap = options.overlap
    cdef rs_overlap test
    test.test, test.lookahead, test.ddof = options.test, overlap.lookahead, overlap.ddof
    test.subsampled = overlap.method == BOUDOUKH
    test.slope = 0 if overlap.method == HANSEN_HODRICK else 1.0 / overlap.lookahead
    return test


cdef void fill_lag_weights(const rs_overlap *test, double *weights) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(1, test.lookahead):
        weights[j - 1] = 1 - j * test.slope


cdef int find_long_run(const rs_overlap *test, Values values, const Fit *fit, double *delay,
                       double *long_run, Fit *subsample) except -1 nogil:
    cdef bint bartlett = test.slope != 0
    cdef double scale = ldexp(1, -fit.x_exponent)
    cdef Filter state = Filter(delay, test.lookahead, 0, Compensated(0, 0), Compensated(0, 0))
    cdef double[PICKS] picks
    cdef Span span, picked = Span(&picks[0], &picks[0], 0)
    cdef Py_ssize_t tile, i
    fill(delay, state.length, 0)
    for tile in range(tile_count(values)):
        values.tile(tile, &span)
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
    long_run[0] = (state.total.sum + state.total.lost) / (state.length if bartlett else 1)
    return 0


cdef int test_overlap(const rs_overlap *test, Values values, double *delay,
                      Reading *out) except -1 nogil:
    """`delay` is scratch for `lookahead` values, untouched if the sample is no longer than that."""
    cdef Fit fit, subsample = empty_fit()
    cdef double long_run
    fit_values(RS_MEAN, values, &fit)
    cdef rs_moments m = fit.moments
    undefined(out, m.n)
    if fit.infinite or not long_enough(test, m.n):
        return 0
    find_long_run(test, values, &fit, delay, &long_run, &subsample)
    cdef double stderr = sqrt(rs_overlap_variance(test, m.n, m.xx, long_run, subsample.moments))
    # The subsample has a scale of its own, which its standard error inherits.
    cdef int exponent = subsample.x_exponent if test.subsampled else fit.x_exponent
    out.detail[RS_ESTIMATE] = ldexp(m.x_pivot + m.x_offset, fit.x_exponent)
    out.detail[RS_STDERR] = ldexp(stderr, exponent)
    if not stderr > 0:
        return 0
    cdef ExactSum total
    cdef ScaledFloat excess
    out.statistic = ((m.x_pivot - test.test.null_value) + m.x_offset) / stderr
    if (exponent or fit.x_exponent
            or not rs_overlap_mean_is_sound(test, m.n, m.xx, out.statistic, stderr)):
        sum_exactly(values, &total)
        excess = excess_over(total, test.test.null_value)
        out.statistic = ldexp(excess.mantissa / (m.n * stderr), excess.exponent - exponent)
    return 0
