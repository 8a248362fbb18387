from libc.math cimport NAN, ldexp

from rollstat._core.engine.arrays.arrays cimport Bounds, Packer, Reading, Span
from rollstat._core.engine.simd cimport RS_CURVATURE, RS_TAIL_SIZE, RS_TILT, rs_columns
from rollstat._core.engine.windows.windows cimport Kernel
from rollstat._core.robust.score_table cimport score_loops


# From robust_kernel.pxi.

cdef enum:
    BY_RESIDUALS, BY_COSINES, BY_SQUARES, BY_LAGS


# A series' deviations from its mean, in units of 2^exponent. Their squares are NaN if it is not
# finite.
cdef struct Deviations:
    double *values
    double pivot, offset, squares
    int exponent


# Of the sum of the scores. `tilt` and `curvature` are as in details.h.
cdef struct Error:
    double size, tilt, curvature, degrees  # C reserves the name stderr


cdef Deviations deviations_of(const double *x, Py_ssize_t n, double *out) noexcept nogil


cdef class RobustKernel(Kernel):
    cdef Packer packer
    cdef Bounds bounds
    cdef double *x
    cdef double *y
    cdef double *scores
    cdef double *drift  # what the scores gain as the null value falls
    cdef double *first_cosine
    cdef double *work
    cdef double *waves[2]
    cdef Py_ssize_t tuned_size, cosines
    cdef bint wants_details

    cdef void test(self, Span sample, Reading *out) noexcept nogil
    cdef double *scratch(self, Py_ssize_t count) except NULL
    cdef int equip(self, Py_ssize_t longest, Py_ssize_t capacity) except -1
    cdef int roll_rows(self, Span packed, Py_ssize_t start, Py_ssize_t stop,
                       rs_columns out) except -1 nogil
    cdef int read(self, Span sample, Reading *out) except -1 nogil
    cdef Error error_of(self, Py_ssize_t n, double squares, bint has_drift) noexcept nogil
    cdef double squared_sums(self, Py_ssize_t n, Py_ssize_t length) noexcept nogil
    cdef Error error_by_cosines(self, Py_ssize_t n, double squares, bint has_drift) noexcept nogil
    cdef Error error_of_scores(self, Py_ssize_t n, double excess, double squares) noexcept nogil
    cdef Error error_under_null(self, Py_ssize_t n, double excess) noexcept nogil


cdef inline double dot(const double *a, const double *b, Py_ssize_t n) noexcept nogil:
    return score_loops().sum_products(a, b, n).first


cdef inline double unscaled(double value, int exponent) noexcept nogil:
    return ldexp(value, exponent) if exponent else value


cdef inline void conclude(double excess, Error error, Reading *out) noexcept nogil:
    out.statistic = excess / error.size if error.size > 0 else NAN
    out.detail[RS_TAIL_SIZE] = error.degrees + 1
    out.detail[RS_TILT], out.detail[RS_CURVATURE] = error.tilt, error.curvature
