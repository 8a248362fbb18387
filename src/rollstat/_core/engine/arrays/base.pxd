cimport cython
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t

from rollstat._core.engine.simd cimport RS_HUGE, RS_TINY, rs_columns, rs_test


cdef enum:
    TILE = 2048  # values that stay in the first-level cache between passes
    MAX_DETAILS = 4
    SIZE_DETAIL = 3  # a private one, where a test's tail needs another size than the count

# The meanings of Options.variant, in the order that plans.py lists the choices. Those for the
# signed-rank test are in table.h.
cdef enum:
    BOUDOUKH, NEWEY_WEST, HANSEN_HODRICK
cdef enum:
    TIES_BELOW, TIES_ABOVE, TIES_DROP
# The meanings of Options.centre.
cdef enum:
    CENTRE_GIVEN, CENTRE_MEDIAN, CENTRE_MEAN

cdef enum:
    ORDINARY, EXTREME, INFINITE

cdef struct Options:
    rs_test test
    int variant, centre
    Py_ssize_t lookahead
    double ddof
    double grid  # 0, or 10^|decimals| with the sign of decimals
    # For the tests of lagged columns (lagged_job.h). Lags of -1 follow from the sample's size.
    int kind, trends
    Py_ssize_t lags
    # For two samples: so many rows before the window, or else a fixed baseline. Each series' own
    # is `baseline_pitch` after the last.
    Py_ssize_t lead, baseline_size, baseline_pitch
    const double *baseline

cdef struct Span:
    const double *x
    const double *y  # the same as x where there is one series
    Py_ssize_t n

cdef struct Reading:
    double statistic, n
    double detail[MAX_DETAILS]


@cython.final
cdef class Setup:
    cdef Options options
    cdef readonly int detail_count
    cdef object baselines
    cdef Options for_window(self, Py_ssize_t window, double min_count) noexcept nogil


@cython.final
cdef class Watch:
    cdef public bint cancelled
    cdef int check(self) except -1 nogil


cdef class Workspace:
    cdef void **latest_block  # each begins with the address of the one before
    cdef tuple arrays
    cdef void *reserve(self, Py_ssize_t count, Py_ssize_t size) except NULL
    cdef double *doubles(self, Py_ssize_t count) except NULL


cdef class Values(Workspace):
    cdef Span whole
    cdef int tile(self, Py_ssize_t index, Span *out) except -1 nogil


cdef inline int spend(Watch watch, int64_t *spent, int64_t nanoseconds) except -1 nogil:
    """Accounts for work, by rough cost, and looks for an interrupt several times a second."""
    spent[0] += nanoseconds
    if spent[0] > 50_000_000:
        spent[0] = 0
        if watch is not None:  # a stream's tick is never broken off
            watch.check()
    return 0


cdef inline bint is_brief(double nanoseconds) noexcept nogil:
    """Such work keeps the GIL, since taking it back from a busy thread costs milliseconds."""
    return nanoseconds < 20_000


cdef inline const double *baseline_of(const Options *options, Py_ssize_t series) noexcept nogil:
    return options.baseline + series * options.baseline_pitch if options.baseline else NULL


cdef inline Py_ssize_t tile_count(Values values) noexcept nogil:
    return (values.whole.n + TILE - 1) // TILE


cdef inline Span part(Span span, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    span.x += start
    span.y += start
    span.n = stop - start
    return span


cdef inline Py_ssize_t padded(Py_ssize_t count) noexcept nogil:
    return (count + 7) & ~7


cdef inline void fill(double *values, Py_ssize_t count, double value) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        values[i] = value


cdef inline bint both_present(double x, double y) noexcept nogil:
    return x == x and y == y


cdef inline int magnitude_class(double x) noexcept nogil:
    cdef double size = fabs(x)
    if size > RS_HUGE:
        return INFINITE if size == INFINITY else EXTREME
    return EXTREME if size < RS_TINY and size > 0 else ORDINARY


cdef inline int pair_magnitude_class(double x, double y) noexcept nogil:
    return max(magnitude_class(x), magnitude_class(y)) if both_present(x, y) else ORDINARY


cdef inline void undefined(Reading *reading, double n) noexcept nogil:
    reading.statistic = NAN
    reading.n = n
    fill(reading.detail, MAX_DETAILS, NAN)


cdef inline rs_columns advanced(const rs_columns *out, Py_ssize_t count) noexcept nogil:
    cdef rs_columns moved = out[0]
    cdef int k
    moved.statistic += count
    for k in range(MAX_DETAILS):
        if moved.detail[k]:
            moved.detail[k] += count
    return moved


cdef inline void record(const rs_columns *out, Py_ssize_t i, const Reading *reading) noexcept nogil:
    cdef int k
    out.statistic[i] = reading.statistic
    if out.detail[0]:
        for k in range(MAX_DETAILS):
            if out.detail[k]:
                out.detail[k][i] = reading.detail[k]


cdef inline void record_undefined(const rs_columns *out, Py_ssize_t count) noexcept nogil:
    cdef int k
    fill(out.statistic, count, NAN)
    for k in range(MAX_DETAILS):
        if out.detail[k]:
            fill(out.detail[k], count, NAN)
