"""How many lags, or cosines, a test takes from a sample of a given size."""
from libc.math cimport cbrt, ceil, sqrt
from libc.stdint cimport int64_t

from rollstat._core.comoments.lagged_job cimport (RS_ADF, RS_AIC, RS_COSINES, RS_ENGLE_GRANGER,
                                               RS_FIXED_LAGS, RS_LJUNG_BOX, RS_OVERLAP,
                                               RS_REGRESSION, RS_SPREAD, RS_VARIANCE_RATIO,
                                               has_root)

REGRESSION, ADF, ENGLE_GRANGER = RS_REGRESSION, RS_ADF, RS_ENGLE_GRANGER
VARIANCE_RATIO, LJUNG_BOX, COSINES, SPREAD = RS_VARIANCE_RATIO, RS_LJUNG_BOX, RS_COSINES, RS_SPREAD
OVERLAP, FIXED_LAGS, AIC = RS_OVERLAP, RS_FIXED_LAGS, RS_AIC


cpdef Py_ssize_t cosine_count(int64_t n, int64_t lookahead) noexcept nogil:
    """min(0.4 n^(2/3), n / (2.5 lookahead)), rounded down exactly."""
    cdef double squared = 8.0 * n * n
    cdef int64_t count = <int64_t>(cbrt(squared) / 5 + 0.5)
    count -= 125.0 * count * count * count > squared
    return max(1, min(count, 2 * n // (5 * lookahead)))


cdef Shape shape_for(const Options *options, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t lags = options.lags, most = n // 2 - options.trends - 1
    cdef bint saturated
    if n < options.test.min_count:
        return Shape(0, 0)
    if options.kind == RS_COSINES:
        return Shape(cosine_count(n, options.lookahead), n > options.lookahead)
    if options.kind == RS_OVERLAP:
        lags = options.lookahead
    if not has_root(options.kind):
        return Shape(lags, n > (2 if options.kind == RS_REGRESSION else lags))
    if options.variant != RS_FIXED_LAGS:
        # Schwert's rule, as in statsmodels.
        lags = min(<Py_ssize_t>ceil(12 * sqrt(sqrt(n / 100.0))) if lags < 0 else lags, most)
    if not 0 <= lags <= most:
        return Shape(0, 0)
    saturated = n - lags - 1 == options.trends + lags + 1  # the last order would fit every row
    return Shape(lags, (1 if options.variant == RS_FIXED_LAGS else lags + 1) - saturated)
