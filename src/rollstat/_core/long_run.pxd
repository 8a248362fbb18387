# The overlap test. With J the lookahead, e the deviations from the mean and w(j) the lag weights:
#   squares    sum of e^2
#   long_run   squares + 2 * sum over j < J of w(j) * (sum of e[i] * e[i - j])
#   head       a window's first J - 1 values
#   body       moments of the other values x[i], paired with sum of w(j) * (x[i - j] - x[i]);
#              their lags all lie inside the window
#   subsample  moments of every J-th value from the first on
from libc.math cimport NAN, fabs, sqrt

from rollstat._core.base cimport BOUDOUKH, HANSEN_HODRICK, Options, Reading, Values
from rollstat._core.simd cimport rs_in_range, rs_moments


cdef void fill_lag_weights(const Options *options, double *weights) noexcept nogil
cdef void test_overlap(const Options *options, Values values, double *delay,
                       Reading *out) noexcept nogil


cdef inline double weight_slope(const Options *options) noexcept nogil:
    """w(j) = 1 - j * slope."""
    return 0 if options.variant == HANSEN_HODRICK else 1.0 / options.lookahead


cdef inline bint long_enough(const Options *options, double n) noexcept nogil:
    return n > options.lookahead and n >= options.test.min_count


cdef inline double standard_error(const Options *options, double n, double squares, double long_run,
                                  const rs_moments *subsample) noexcept nogil:
    cdef double m = subsample.n
    if squares == 0:
        return 0
    if not long_run > 0:
        return NAN
    if options.variant != BOUDOUKH:
        return sqrt(long_run) / n
    if m <= options.ddof:
        return NAN
    return sqrt(subsample.xx * long_run / (squares * options.lookahead * m * (m - options.ddof)))


cdef inline bint mean_is_sound(const Options *options, double n, double squares, double statistic,
                               double stderr) noexcept nogil:
    """False where the standard error is too small beside the spread to hide the mean's rounding."""
    cdef double room = 1e4 * stderr * max(1.0, fabs(statistic))
    return squares <= room * room * n * options.test.slack


cdef inline bint read_overlap(const Options *options, const double *head, const rs_moments *body,
                              const rs_moments *subsample, bint extreme,
                              Reading *out) noexcept nogil:
    """Tests a window from its running summaries. False means that it needs `test_overlap`."""
    cdef Py_ssize_t i, lags = options.lookahead - 1
    cdef double n = body.n + lags, slope = weight_slope(options)
    cdef double shift = 0, e, earlier = 0, distant = 0, products = 0
    for i in range(lags):
        shift += head[i] - body.x_pivot
    shift = (shift - lags * body.x_offset) / n
    cdef double offset = body.x_offset + shift, body_squares = body.xx + body.n * shift * shift
    cdef double squares = body_squares
    # Weights are linear in the lag, so two running sums cover every pair in the head.
    for i in range(lags):
        e = (head[i] - body.x_pivot) - offset
        squares += e * e
        products += e * (earlier - slope * distant)
        earlier += e
        distant += earlier
    products += lags * (1 - 0.5 * slope * options.lookahead) * body_squares
    products += body.xy - body.n * shift * (body.y_pivot + body.y_offset)

    cdef double long_run = squares + 2 * products
    cdef double stderr = standard_error(options, n, squares, long_run, subsample)
    cdef double excess = (body.x_pivot - options.test.null_value) + offset
    out.statistic = excess / stderr if stderr > 0 else NAN
    out.n, out.detail[0], out.detail[1] = n, body.x_pivot + offset, stderr

    if extreme and not (
        rs_in_range(squares) and (options.variant != BOUDOUKH or rs_in_range(subsample.xx))
    ):
        return False
    if fabs(long_run) * options.test.slack < 1e-4 * lags * squares:
        return False
    return not stderr > 0 or mean_is_sound(options, n, squares + n * offset * offset,
                                           out.statistic, stderr)
