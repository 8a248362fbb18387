# How many lags, or cosines, a test takes from a sample of a given size.

from libc.math cimport cbrt, ceil, sqrt
from libc.stdint cimport int64_t

from rollstat._core.comoments.lagged_job cimport (
    RS_ADF, RS_AIC, RS_BIC, RS_COSINES, RS_ENGLE_GRANGER, RS_FIXED_LAGS, RS_LJUNG_BOX, RS_OVERLAP,
    RS_REGRESSION, RS_SPREAD, RS_VARIANCE_RATIO, has_root,
)
from rollstat._core.engine.arrays.arrays cimport LAGS_BY_SIZE, ComomentOptions, Options, Setup

# Uses comoments.pxd: Shape


cdef dict KINDS = {"regression": RS_REGRESSION, "adf": RS_ADF, "engle_granger": RS_ENGLE_GRANGER,
                   "variance_ratio": RS_VARIANCE_RATIO, "ljung_box": RS_LJUNG_BOX,
                   "mean and variance": RS_SPREAD}
cdef dict SEARCHES = {None: RS_FIXED_LAGS, "aic": RS_AIC, "bic": RS_BIC}


def with_comoments(Setup setup not None, str kind, *, lags=0, int trends=0, search=None,
                   bint of_intercept=False, bint robust=False):
    """A setup for lagged sums. In a search, `lags` is the most, or None if that follows from the
    size of the sample."""
    setup.options.lagged = ComomentOptions(KINDS[kind], trends, SEARCHES[search], of_intercept,
                                           robust, LAGS_BY_SIZE if lags is None else lags)
    return setup


cpdef Py_ssize_t cosine_count(int64_t n, int64_t lookahead) noexcept nogil:
    """min(0.4 n^(2/3), n / (2.5 lookahead)), rounded down exactly."""
    cdef double squared = 8.0 * n * n
    cdef int64_t count = <int64_t>(cbrt(squared) / 5 + 0.5)
    count -= 125.0 * count * count * count > squared
    return max(1, min(count, 2 * n // (5 * lookahead)))


cdef Shape shape_for(const Options *options, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t lags = options.lagged.lags, most = n // 2 - options.lagged.trends - 1
    cdef bint saturated
    if n < options.test.min_count:
        return Shape(0, 0)
    if options.lagged.kind == RS_COSINES:
        return Shape(cosine_count(n, options.overlap.lookahead), n > options.overlap.lookahead)
    if options.lagged.kind == RS_OVERLAP:
        lags = options.overlap.lookahead
    if not has_root(options.lagged.kind):
        return Shape(lags, n > (2 if options.lagged.kind == RS_REGRESSION else lags))
    if options.lagged.search != RS_FIXED_LAGS:
        # Schwert's rule, as in statsmodels.
        if lags == LAGS_BY_SIZE:
            lags = <Py_ssize_t>ceil(12 * sqrt(sqrt(n / 100.0)))
        lags = min(lags, most)
    if not 0 <= lags <= most:
        return Shape(0, 0)
    saturated = n - lags - 1 == options.lagged.trends + lags + 1  # the last would fit every row
    return Shape(lags, (1 if options.lagged.search == RS_FIXED_LAGS else lags + 1) - saturated)
