# Sen's slope of each of an outcome's samples or windows, and its interval.

cimport cython
from libc.math cimport INFINITY, NAN, copysign, fabs, frexp, isnan, ldexp, rint
from libc.stdint cimport int64_t

import numpy as np

from rollstat._core.engine.arrays.arrays cimport Reading, Span, Values
from rollstat._core.engine.simd cimport RS_SUM_STDERR, RS_TAU
from rollstat._core.engine.threads.threads cimport CompiledPlan, Job
from rollstat._core.engine.windows.windows cimport Kernel

# Uses slope_selection.pxi: LARGEST_VALUE, SlopeFinder


# Infinities become LARGEST_VALUE, and the largest finite value about 2^FINITE_POWER.
cdef int FINITE_POWER = 800
cdef double INFINITE_SLOPE = 2.0 ** 850


@cython.final
cdef class SlopeTools:
    cdef SlopeFinder finder
    cdef int exponent  # by which its values have been scaled
    cdef Kernel kernel  # for a robust interval, with its residuals
    cdef Values residuals

    cdef Py_ssize_t take(self, const double *x, Py_ssize_t rows) noexcept nogil:
        cdef double *values = self.finder.values
        cdef double peak = 0
        cdef Py_ssize_t i, n = 0
        for i in range(rows):
            values[n], self.finder.places[n] = x[i], i
            n += not isnan(x[i])
            peak = max(peak, fabs(x[i]) if fabs(x[i]) < INFINITY else 0)
        frexp(peak, &self.exponent)
        self.exponent = min(FINITE_POWER - self.exponent, 1023)
        cdef double scale = ldexp(1, self.exponent)
        for i in range(n):
            values[i] = max(-LARGEST_VALUE, min(scale * values[i], LARGEST_VALUE))
        self.finder.begin(n)
        return n

    cdef double unscaled(self, double slope) noexcept nogil:
        if fabs(slope) > INFINITE_SLOPE:
            return copysign(INFINITY, slope)
        return ldexp(slope, -self.exponent)

    cdef double error_about(self, double slope, Py_ssize_t n) except? -1 nogil:
        """The robust error of Kendall's sum, once the trend is taken out, as it hides the noise."""
        cdef double *residuals = <double *>self.residuals.whole.x
        cdef Reading reading
        cdef Py_ssize_t i
        for i in range(n):
            residuals[i] = self.finder.values[i] - slope * self.finder.places[i]
        self.residuals.whole.n = n
        self.kernel.sample(self.residuals, &reading)
        return reading.detail[RS_SUM_STDERR]


@cython.final
cdef class SlopeJob(Job):
    """Fills `out` with a row of slopes; or given `critical` values, with the two rows of limits."""

    cdef readonly object out
    cdef CompiledPlan robust_plan  # or None
    cdef const double[::1] values, taus, errors, critical
    cdef const int64_t[::1] starts, stops
    cdef double[:, ::1] results
    cdef Py_ssize_t longest, batch
    cdef bint has_limits

    def __init__(self, outcome, critical=None, bint is_robust=False):
        starts, stops = outcome.window_bounds()
        self.values, self.starts, self.stops = outcome.windows[0], starts, stops
        self.taus, self.errors = outcome.details[RS_TAU], outcome.details[RS_SUM_STDERR]
        self.has_limits, self.critical = critical is not None, critical
        self.results = self.out = np.full((1 + self.has_limits, len(starts)), NAN)
        self.robust_plan = outcome.plan if is_robust else None
        self.longest = (stops - starts).max(initial=1)
        self.batch = 1 + 10 ** 6 // (self.longest + 10) // (self.longest + 10)
        self.task_count = (len(starts) + self.batch - 1) // self.batch

    def solve(self, workers):
        self.finish(workers, 2.0 * self.longest * min(self.longest, 1000) * len(self.starts))
        return self.out

    cdef object equip(self):
        cdef SlopeTools tools = SlopeTools()
        cdef const double *residuals
        tools.finder = SlopeFinder(self.longest, self.interrupt)
        if self.robust_plan is not None:
            tools.kernel = self.robust_plan.kernel()
            tools.kernel.options = self.robust_plan.setup.for_window(self.longest, 1)
            tools.kernel.interrupt, tools.residuals = self.interrupt, Values()
            tools.kernel.prepare_samples(self.longest, 1)
            residuals = tools.residuals.doubles(self.longest)
            tools.residuals.whole = Span(residuals, residuals, 0)
        return tools

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef Py_ssize_t at
        for at in range(task * self.batch, min((task + 1) * self.batch, self.starts.shape[0])):
            if not isnan(self.taus[at]):
                self.solve_one(<SlopeTools>tools, at)
        return 10 * self.batch

    cdef int solve_one(self, SlopeTools tools, Py_ssize_t at) except -1 nogil:
        cdef int64_t n = tools.take(&self.values[self.starts[at]], self.stops[at] - self.starts[at])
        cdef int64_t pairs = n * (n - 1) // 2
        cdef double lower = 0, upper = 0, reach, error = self.errors[at]
        if n < 2:  # another thread changed the data while it was tested
            return 0
        if not self.has_limits or tools.kernel is not None:
            lower = tools.finder.slope_at((pairs - 1) // 2)
            upper = lower if pairs & 1 else tools.finder.slope_at(pairs // 2)
        if not self.has_limits:
            self.results[0, at] = 0.5 * tools.unscaled(lower) + 0.5 * tools.unscaled(upper)
            return 0
        if tools.kernel is not None:
            error = tools.error_about(0.5 * (lower + upper), n)
        reach = self.critical[at] * error
        if not isnan(reach):
            lower = max(0, min(rint(0.5 * (pairs - reach)) - 1, pairs - 1))
            upper = max(0, min(rint(0.5 * (pairs + reach)), pairs - 1))
            self.results[0, at] = tools.unscaled(tools.finder.slope_at(<int64_t>lower))
            self.results[1, at] = tools.unscaled(tools.finder.slope_at(<int64_t>upper))
        return 0
