cimport cython

from rollstat._changes.loops cimport RS_FIT_FIELDS, rs_step_fit
from rollstat._changes.spikes cimport Clipper
from rollstat._core.engine.arrays.arrays cimport Workspace


cdef struct Steps:
    int count
    int *rows  # the first is 0, and after the last comes the length of the block


cdef struct Model:
    double phi, theta  # of the noise y[t] = phi y[t - 1] + e[t] - theta e[t - 1]
    bint has_trend
    double penalty  # for each step
    Steps steps


@cython.final
cdef class Fit(Workspace):
    cdef rs_step_fit latest
    cdef Clipper clipper
    cdef int n
    cdef double unit  # of `values`, in those of the data
    cdef double *values  # clipped and centred
    cdef double *variances  # of the noise at each row
    cdef double *roles
    cdef void load(self, const double *block, int n) noexcept nogil
    cdef void run(self, Model **models, int count, bint needs_determinant) noexcept nogil
    cdef void set_steps(self, Steps *steps, const int *rows, int count) noexcept nogil

    cdef inline double field(self, int lane, int row, int name) noexcept nogil:
        return self.latest.fields[(row * RS_FIT_FIELDS + name) * self.latest.width + lane]

    cdef inline double squares(self, int lane) noexcept nogil:
        """The sum of squares of the residuals. The floor keeps a perfect fit from seeing steps in
        its roundings."""
        return self.latest.squares[lane] + 1e-6 * self.n
