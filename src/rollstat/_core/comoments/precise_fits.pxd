cimport cython
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Reading, Span, Watch, Workspace
from rollstat._core.moments.two_pass cimport Fit
from rollstat._core.comoments.lagged_job cimport rs_lagged
from rollstat._core.comoments.double_double cimport Long


# x - slope * y - level, or without a line only x, each series being scaled and less its pivot.
cdef struct Residuals:
    Span span
    double x_scale, y_scale, x_pivot, y_pivot
    double x_size  # before the line was taken off, which leaves rounding in proportion
    double rounding  # how far that of x and y can move one residual from the line
    bint has_line
    Long slope, level


@cython.final
cdef class Precise(Workspace):
    cdef Watch watch
    cdef int64_t spent
    cdef Py_ssize_t size
    cdef Long *triangle
    cdef Long *row
    cdef double *squares  # of each column
    cdef double *roundings  # how far that of the values can move each column
    cdef int *exponents  # each column was divided by 2 to this power

    cdef int prepare(self, Py_ssize_t most_columns, Watch watch) except -1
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
