# The inverse of the normal distribution, solved on erfc inside a bracket.

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, M_PI, NAN, copysign, fabs, sqrt
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport fill
from rollstat._core.engine.simd cimport RS_MAX_LANES, loops
from rollstat._core.engine.threads.threads cimport Job


cdef enum:
    STRIP = 256

cdef double FURTHEST = 39  # beyond the quantile of the least positive float
cdef double CONVERGED = 1e-6  # Halley's method cubes the error, so such a step is the last


cdef inline double upper_quantile_near_median(double p) noexcept nogil:
    """Close to zero, the series keeps the relative accuracy that solving on erfc cannot."""
    cdef double u = (0.5 - p) * sqrt(2 * M_PI)
    return u * (1 + u * u * (1.0 / 6 + u * u * (7.0 / 120 + u * u * (127.0 / 5040))))


cdef double bisect(double x, double step, double log_p) noexcept nogil:
    """Takes Halley's step where it stays inside the bracket, and halves the bracket otherwise."""
    cdef double low = 0, high = FURTHEST
    cdef double[STRIP] at, target, steps
    fill(target, RS_MAX_LANES, log_p)
    while fabs(step) > CONVERGED and high - low > 1e-15 * high:
        if step > 0:
            low = x
        else:
            high = x
        x = x + step if low < x + step < high else 0.5 * (low + high)
        fill(at, RS_MAX_LANES, x)
        loops.unrolled.halley_steps(at, target, 1, steps)
        step = steps[0]
    return x + step


cdef void solve(const double *p, Py_ssize_t n, double sign, double start,
                double *out) noexcept nogil:
    """The points with upper tails p, times `sign`. Steps are taken a vector at a time."""
    cdef double[STRIP] tail, log_p, x, step
    cdef double size
    cdef Py_ssize_t i
    fill(tail + n, -n & (RS_MAX_LANES - 1), 0.25)
    for i in range(n):
        size = min(p[i], 1 - p[i])
        tail[i] = size if size > 0 else 0.25
    loops.unrolled.guess_quantiles(tail, n, log_p, x)
    if start == start:
        fill(x, n, start)
    loops.unrolled.halley_steps(x, log_p, n, step)
    for i in range(n):
        if not min(p[i], 1 - p[i]) > 0:
            size = INFINITY if p[i] == 0 or p[i] == 1 else NAN
        elif tail[i] > 0.499:
            size = upper_quantile_near_median(tail[i])
        elif fabs(step[i]) <= CONVERGED:
            size = x[i] + step[i]
        else:
            size = bisect(x[i], step[i], log_p[i])
        out[i] = copysign(size, sign * (0.5 - p[i])) + 0.0  # never -0.0


@cython.final
cdef class QuantileJob(Job):
    """Finds the points with lower (or upper) tails `p`. `start` overrides the first guess."""

    cdef readonly cnp.ndarray out
    cdef cnp.ndarray p
    cdef Py_ssize_t size
    cdef double sign, start

    def __init__(self, p, bint upper, double start=NAN):
        self.p = cnp.PyArray_FROM_OTF(p, cnp.NPY_DOUBLE, cnp.NPY_ARRAY_IN_ARRAY)
        self.out = cnp.PyArray_EMPTY(self.p.ndim, self.p.shape, cnp.NPY_DOUBLE, 0)
        self.sign, self.start = 1 if upper else -1, start
        self.size = cnp.PyArray_SIZE(self.p)
        self.task_count = (self.size + STRIP - 1) // STRIP

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef Py_ssize_t first = task * STRIP
        solve(<const double *>cnp.PyArray_DATA(self.p) + first, min(STRIP, self.size - first),
              self.sign, self.start, <double *>cnp.PyArray_DATA(self.out) + first)
        return 16 * STRIP
