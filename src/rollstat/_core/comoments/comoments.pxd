cimport cython
from libc.stdint cimport int64_t

from rollstat._core.comoments.double_double cimport DoubleDouble
from rollstat._core.comoments.lagged_job cimport rs_lagged, rs_lagged_table, rs_windows
from rollstat._core.engine.arrays.arrays cimport (
    Bounds, Interrupt, Options, Packer, Reading, Span, Values, Workspace,
)
from rollstat._core.engine.simd cimport RS_SUSPECT_CANCELLED, rs_columns, rs_overlap
from rollstat._core.engine.windows.windows cimport Kernel
from rollstat._core.moments.moments cimport Fit


# From lag_orders.pxi.

# What a sample's size makes of a test's options (lagged_job.h). It is too small if `orders` is 0.
cdef struct Shape:
    Py_ssize_t lags, orders

cpdef Py_ssize_t cosine_count(int64_t n, int64_t lookahead) noexcept nogil
cdef double rounding_of(const double *x, Py_ssize_t n, double scale) noexcept nogil
cdef Shape shape_for(const Options *options, Py_ssize_t n) noexcept nogil


# From overlap_sample.pxi.

cdef rs_overlap overlap_test(const Options *options) noexcept nogil
cdef void fill_lag_weights(const rs_overlap *test, double *weights) noexcept nogil
cdef int test_overlap(const rs_overlap *test, Values values, double *delay,
                      Reading *out) except -1 nogil


cdef inline bint long_enough(const rs_overlap *test, double n) noexcept nogil:
    return n > test.lookahead and n >= test.test.min_count


cdef inline bint needs_recomputing(double suspicion, bint holds_extreme) noexcept nogil:
    """Whether a window is suspect. Without extreme values, a sum of squares is out of range only by
    being exactly zero."""
    return suspicion == RS_SUSPECT_CANCELLED or suspicion != 0 and holds_extreme


# From precise_fits.pxi.

# x - slope * y - level, or without a line only x, each series being scaled and less its pivot.
cdef struct Residuals:
    Span span
    double x_scale, y_scale, x_pivot, y_pivot
    double x_size  # before the line was taken off, which leaves rounding in proportion
    double rounding  # how far that of x and y can move one residual from the line
    bint has_line
    DoubleDouble slope, level


@cython.final
cdef class PreciseFit(Workspace):
    cdef Interrupt interrupt
    cdef int64_t spent
    cdef Py_ssize_t size
    cdef DoubleDouble *triangle
    cdef DoubleDouble *row
    cdef double *squares  # of each column
    cdef double *roundings  # how far that of the values can move each column
    cdef int *exponents  # each column was divided by 2 to this power

    cdef int prepare(self, Py_ssize_t most_columns, Interrupt interrupt) except -1
    cdef int test(self, const rs_lagged *job, Span span, const Fit *fit,
                  Reading *out) except -1 nogil

    cdef void begin(self, Py_ssize_t size) noexcept nogil
    cdef int add_row(self) except -1 nogil
    cdef double cell(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil
    cdef double noise(self, Py_ssize_t column) noexcept nogil
    cdef int fit_line(self, Residuals *e) except -1 nogil
    cdef void regress(self, const rs_lagged *job, const Residuals *e, const Fit *fit,
                      Reading *out) noexcept nogil
    cdef int fit_changes(self, Residuals *e, int trends, Py_ssize_t lags,
                         bint searching) except -1 nogil
    cdef Py_ssize_t choose_lags(self, const rs_lagged *job, Py_ssize_t rows) noexcept nogil
    cdef int dickey_fuller(self, const rs_lagged *job, Residuals *e, double *statistic,
                           double *details) except -1 nogil
    cdef int cosines(self, const rs_lagged *job, Span span, Reading *out) except -1 nogil


# From rounding_floors.pxi.

cdef struct Floors:
    # Positions: the core's first, the next to take, the last change.
    Py_ssize_t core, reached, moved
    int64_t shortfall
    int typical  # the core's mean exponent
    double share, peak  # of the core: one over its count, and its largest size
    double least, least_step  # of the sizes, and of the changes, that are not zero


# From lagged_blocks.pxi.

@cython.final
cdef class Blocks(Workspace):
    cdef Options options
    cdef Interrupt interrupt
    cdef int64_t spent
    cdef Values window  # the one in hand
    cdef Fit fit  # of the last window that a scaling was fitted to
    cdef rs_lagged job
    cdef PreciseFit precise  # None where a test has another repair
    cdef double *delay  # for the overlap test's
    cdef const rs_lagged_table *table  # of the precision in use
    cdef Floors floor_state
    cdef double *floors
    cdef Py_ssize_t tile, precise_tile, first_low, suffix_tile, prefix_tile
    cdef double *later  # for each tile of suffixes, the totals from its end to the split
    cdef double *earlier  # the totals from the split to the tile of prefixes

    cdef int prepare(self, Options options, Py_ssize_t longest, bint rolling,
                     Interrupt interrupt) except -1
    cdef int test(self, Span values, Reading *out) except -1 nogil
    cdef int roll(self, Span values, const Bounds *bounds, Py_ssize_t start, Py_ssize_t stop,
                  const rs_columns *out) except -1 nogil

    cdef rs_lagged job_for_sample(self, Span sample, Py_ssize_t stride) noexcept nogil

    cdef bint can_refine(self) noexcept nogil
    cdef void use_precision(self, bint is_precise) noexcept nogil
    cdef Py_ssize_t roll_precisely(self, Span values, const Bounds *bounds, Shape shape,
                                   Py_ssize_t start, Py_ssize_t stop,
                                   rs_columns out) except -1 nogil
    cdef Py_ssize_t read_stored(self, const rs_windows *windows,
                                const rs_columns *out) noexcept nogil
    cdef bint is_worth_a_block(self, Shape shape, const Bounds *bounds, Py_ssize_t row,
                               Py_ssize_t start) noexcept nogil
    cdef Py_ssize_t roll_block(self, Span values, const Bounds *bounds, Shape shape,
                               Py_ssize_t start, Py_ssize_t stop, rs_columns out,
                               bint *keeps_scaling) except -1 nogil
    cdef bint is_testable(self, Span window) except -1 nogil
    cdef bint has_flat_line(self) noexcept nogil
    cdef void read_untestable(self, Py_ssize_t n, Reading *out) noexcept nogil
    cdef Py_ssize_t untestable_until(self, Span values, const Bounds *bounds, Py_ssize_t row,
                                     Py_ssize_t stop) noexcept nogil
    cdef void choose_scaling(self) noexcept nogil
    cdef int open(self, Span values, Py_ssize_t low, Shape shape, bint alone) except -1 nogil
    cdef Py_ssize_t read_alone(self, Shape shape, Reading *out) except -1 nogil
    cdef int repair(self, Reading *out) except -1 nogil
    cdef bint suits(self, Py_ssize_t n) noexcept nogil
    cdef rs_windows stretch_from(self, const Bounds *bounds, Py_ssize_t row,
                                 Py_ssize_t stop) noexcept nogil
    cdef Py_ssize_t read(self, const rs_windows *windows, const rs_columns *out) except -1 nogil
    cdef Py_ssize_t repair_in_place(self, const rs_windows *windows, Py_ssize_t done,
                                    const rs_columns *out) except -1 nogil


# From lagged_kernel.pxi.

cdef class LaggedKernel(Kernel):
    cdef Packer packer
    cdef Blocks blocks
    cdef Bounds bounds
