cimport cython
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Options, Reading, Span, Values, Watch, Workspace
from rollstat._core.engine.arrays.packing cimport Bounds
from rollstat._core.engine.simd cimport rs_columns
from rollstat._core.moments.two_pass cimport Fit
from rollstat._core.comoments.lag_orders cimport Shape
from rollstat._core.comoments.lagged_job cimport rs_lagged, rs_windows
from rollstat._core.comoments.precise_fits cimport Precise


@cython.final
cdef class Blocks(Workspace):
    cdef Options options
    cdef Watch watch
    cdef int64_t spent
    cdef Values window  # the one in hand
    cdef Fit fit  # of the last window that a frame was fitted to
    cdef rs_lagged job
    cdef Precise precise  # None where a test has another repair
    cdef double *delay  # for the overlap test's
    cdef Py_ssize_t first_low, suffix_tile, prefix_tile
    cdef double *later  # for each tile of suffixes, the totals from its end to the split
    cdef double *earlier  # the totals from the split to the tile of prefixes

    cdef int prepare(self, Options options, Py_ssize_t longest, bint rolling,
                     Watch watch) except -1
    cdef int test(self, Span values, Reading *out) except -1 nogil
    cdef int roll(self, Span values, const Bounds *bounds, Py_ssize_t start, Py_ssize_t stop,
                  const rs_columns *out) except -1 nogil

    cdef bint is_worth_a_block(self, Shape shape, const Bounds *bounds, Py_ssize_t row,
                               Py_ssize_t start) noexcept nogil
    cdef Py_ssize_t roll_block(self, Span values, const Bounds *bounds, Shape shape,
                               Py_ssize_t start, Py_ssize_t stop, rs_columns out,
                               bint *keeps_frame) except -1 nogil
    cdef bint is_testable(self, Span window) except -1 nogil
    cdef bint has_flat_line(self) noexcept nogil
    cdef void read_untestable(self, Py_ssize_t n, Reading *out) noexcept nogil
    cdef Py_ssize_t untestable_until(self, Span values, const Bounds *bounds, Py_ssize_t row,
                                     Py_ssize_t stop) noexcept nogil
    cdef void choose_frame(self) noexcept nogil
    cdef int open(self, Span values, Py_ssize_t low, Shape shape, bint alone) except -1 nogil
    cdef Py_ssize_t read_alone(self, Shape shape, Reading *out) except -1 nogil
    cdef int repair(self, Reading *out) except -1 nogil
    cdef bint suits(self, Py_ssize_t n) noexcept nogil
    cdef rs_windows stretch_from(self, const Bounds *bounds, Py_ssize_t row,
                                 Py_ssize_t stop) noexcept nogil
    cdef Py_ssize_t read(self, const rs_windows *windows, const rs_columns *out) except -1 nogil
    cdef Py_ssize_t repair_in_place(self, const rs_windows *windows, Py_ssize_t done,
                                    const rs_columns *out) except -1 nogil
