cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t, uint8_t

from rollstat._core.engine.simd cimport RS_HUGE, RS_MAX_DETAILS, RS_TINY, rs_columns, rs_test


# From base.pxi.

cdef enum:
    TILE = 2048  # values that stay in the first-level cache between passes

cdef enum:
    ORDINARY, EXTREME, INFINITE

# Each family's enums are beside the function that fills its struct, such as `with_runs`.
cdef struct RunsOptions:
    int ties, centre


cdef struct SignedRankOptions:
    int zero_method
    double grid  # 0, or 10^|decimals| with the sign of decimals


cdef struct OverlapOptions:
    int method
    Py_ssize_t lookahead
    double ddof


cdef struct RobustOptions:
    int variance
    Py_ssize_t lookahead


cdef enum:
    CONSTANT_TERM = -1

# A row of `count` values for each row number, and the column that is tested, or CONSTANT_TERM.
cdef struct FactorOptions:
    const double *values
    Py_ssize_t count, tested


cdef enum:
    LAGS_BY_SIZE = -1  # the most lags of a search follow from the sample's size

# lagged_job.h has their meanings.
cdef struct ComomentOptions:
    int kind, trends, search
    bint of_intercept, robust
    Py_ssize_t lags  # or LAGS_BY_SIZE


# So many rows before the window, or else a fixed baseline of `size` values. Each series' own is
# `pitch` after the last. By duration, `rows` is the most, and a kernel finds each window's own
# `lengths_at` after the window's length: negated, until the whole duration has passed.
cdef struct Reference:
    Py_ssize_t rows, size, pitch, lengths_at
    bint is_timed
    const double *baseline


cdef struct Options:
    rs_test test
    RunsOptions runs
    SignedRankOptions ranks
    OverlapOptions overlap
    ComomentOptions lagged
    RobustOptions robust
    FactorOptions factors
    Reference reference
    bint by_rows  # whether it is a stream whose ticks leave only as others come


cdef struct Span:
    const double *x
    const double *y  # the same as x where there is one series
    Py_ssize_t n

cdef struct Reading:
    double statistic, n
    double detail[RS_MAX_DETAILS]


@cython.final
cdef class Setup:
    cdef Options options
    cdef object baselines, factors  # the arrays that the options point into
    cdef Setup copy(self)
    cdef Options for_window(self, Py_ssize_t window, double min_count) noexcept nogil


@cython.final
cdef class Interrupt:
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


cdef inline int spend(Interrupt interrupt, int64_t *spent, int64_t nanoseconds) except -1 nogil:
    """Accounts for work, by rough cost, and looks for an interrupt several times a second."""
    spent[0] += nanoseconds
    if spent[0] > 50_000_000:
        spent[0] = 0
        if interrupt is not None:  # a stream's tick is never broken off
            interrupt.check()
    return 0


cdef inline bint is_brief(double nanoseconds) noexcept nogil:
    """Whether work should keep the GIL, as taking it back from a busy thread costs milliseconds."""
    return nanoseconds < 20_000


cdef inline const double *baseline_of(const Options *options, Py_ssize_t series) noexcept nogil:
    cdef const Reference *reference = &options.reference
    return reference.baseline + series * reference.pitch if reference.baseline else NULL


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
    fill(reading.detail, RS_MAX_DETAILS, NAN)


cdef inline rs_columns advanced(const rs_columns *out, Py_ssize_t count) noexcept nogil:
    cdef rs_columns moved = out[0]
    cdef int k
    moved.statistic += count
    for k in range(RS_MAX_DETAILS):
        if moved.detail[k]:
            moved.detail[k] += count
    return moved


cdef inline void record(const rs_columns *out, Py_ssize_t i, const Reading *reading) noexcept nogil:
    cdef int k
    out.statistic[i] = reading.statistic
    for k in range(RS_MAX_DETAILS):
        if out.detail[k]:
            out.detail[k][i] = reading.detail[k]


cdef inline void record_undefined(const rs_columns *out, Py_ssize_t count) noexcept nogil:
    cdef int k
    fill(out.statistic, count, NAN)
    for k in range(RS_MAX_DETAILS):
        if out.detail[k]:
            fill(out.detail[k], count, NAN)


# From reading.pxi.

cdef enum:
    MAX_DIMENSIONS = 64

cdef struct Operand:
    const char *data  # null if absent
    char kind
    int size
    bint swapped
    Py_ssize_t step
    Py_ssize_t strides[MAX_DIMENSIONS]


@cython.final
cdef class Layout:
    cdef readonly Py_ssize_t series_count, longest, size
    cdef readonly object bounds
    cdef const int64_t *starts
    cdef Py_ssize_t start(self, Py_ssize_t series) noexcept nogil
    cdef Py_ssize_t length(self, Py_ssize_t series) noexcept nogil


@cython.final
cdef class Data:
    cdef readonly Layout layout
    cdef tuple arrays
    cdef Operand x, y, x_mask, y_mask
    cdef bint subtract, in_place, interleaved
    cdef int outer_count
    cdef Py_ssize_t outer_shape[MAX_DIMENSIONS]
    cdef int take(self, cnp.ndarray x, y, x_mask, y_mask, bint subtract, int axis,
                  bounds) except -1
    cdef int describe(self, Operand *operand, object array, int axis) except -1
    cdef const char *locate(self, const Operand *operand, Py_ssize_t series,
                            Py_ssize_t start) noexcept nogil
    cdef Py_ssize_t group_size(self, Py_ssize_t capacity) noexcept nogil


@cython.final
cdef class Reader(Values):
    cdef Data data
    cdef Interrupt interrupt
    cdef int64_t spent
    cdef Py_ssize_t capacity, group, pitch, series
    cdef Py_ssize_t held_group, held_start, held_stop
    cdef double *x
    cdef double *y
    cdef double *mask
    cdef Span read(self, Py_ssize_t series, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cdef void select(self, Py_ssize_t series) noexcept nogil
    cdef void convert(self, const Operand *operand, const Operand *mask, Py_ssize_t count,
                      double *out) noexcept nogil
    cdef void copy(self, const Operand *operand, Py_ssize_t count, double *out) noexcept nogil


cdef Reader new_reader(Data data, Py_ssize_t capacity, Interrupt interrupt)


# From gaps.pxi.

@cython.final
cdef class Gaps:
    cdef Layout layout
    cdef Py_ssize_t window
    # Of uneven windows, or None: an int64 array that all series share, or with bounds one for all.
    cdef object lengths
    cdef uint8_t *first_byte
    cdef const int64_t *lengths_of(self, Py_ssize_t series) noexcept nogil
    cdef uint8_t *of(self, Py_ssize_t series) noexcept nogil
    cdef cnp.ndarray counts(self)


cdef Gaps no_gaps(Layout layout, Py_ssize_t window, lengths)


# From packing.pxi.

# By row, the window low .. high - 1 of the packed values. From `even_from` on, both go up by one.
cdef struct Bounds:
    Py_ssize_t *lows
    Py_ssize_t *highs
    Py_ssize_t even_from, even_to


@cython.final
cdef class Packer(Workspace):
    cdef double *x
    cdef double *y
    cdef Py_ssize_t *before  # by row, how many values precede it
    cdef Py_ssize_t capacity
    cdef bint has_gaps

    cdef int prepare(self, Py_ssize_t capacity, bint two_series) except -1
    cdef int prepare_bounds(self, Bounds *bounds) except -1
    cdef int gather(self, Values values, Span *out) except -1 nogil
    cdef Span pack(self, Span span, bint has_gaps) noexcept nogil
    cdef void bound(self, Bounds *bounds, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t window,
                    const int64_t *lengths, const Reference *reference) noexcept nogil


cdef inline Py_ssize_t size_at(const Bounds *bounds, Py_ssize_t row) noexcept nogil:
    return bounds.highs[row] - bounds.lows[row]


cdef inline void take_details(Reading *out, const double *details, int count) noexcept nogil:
    cdef int k
    for k in range(count):
        out.detail[k] = details[k]
