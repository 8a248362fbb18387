# The shift test: Welch's, with a standard error that is at least what the reference's own runs
# show. A run is as many rows as the window has. This file has the formula, and the whole-sample
# test.

cimport cython
from libc.math cimport INFINITY, NAN, fabs, ldexp, sqrt

from rollstat._core.comoments.double_double cimport DoubleDouble, plus, widened
from rollstat._core.engine.arrays.arrays cimport Reading, Span, Values, fill, undefined
from rollstat._core.engine.simd cimport (
    RS_ESTIMATE, RS_MAGNIFIED_STDERR, RS_SHAPE, RS_STDERR, RS_TAIL_KURTOSIS, RS_TAIL_SIZE,
)
from rollstat._core.moments.formulas cimport rs_moments
from rollstat._core.moments.moments cimport Fit, fit_values

# Uses welch.pxi: Baseline, MAGNIFICATION, ScaledMean, describe


cdef enum:
    FEWEST_WINDOWS = 3  # in a reference

# Means whose variance is a smaller share of Welch's than this say nothing of the tails.
cdef double LEAST_TELLING = 1e-6


# Of the means of a reference's runs: how many there are, and their central moments with that
# divisor. They are in units of 2^exponent.
cdef struct Runs:
    double count, second, fourth
    int exponent


cdef inline bint is_full_enough(double present, Py_ssize_t rows) noexcept nogil:
    return 2 * present >= rows


cdef inline Runs runs_of(const rs_moments *m, int exponent) noexcept nogil:
    return Runs(m.n, m.xx / m.n, m.xxxx / m.n, exponent)


cdef inline void widen(Runs runs, double rows, double null_value, Reading *out) noexcept nogil:
    """Turn Welch's test into the shift test. Runs span `count + rows - 1` rows of reference."""
    cdef double surplus = runs.count - 1, spanned = surplus + rows
    if not spanned >= FEWEST_WINDOWS * rows or out.detail[RS_STDERR] != out.detail[RS_STDERR]:
        undefined(out, out.n)
        return
    cdef double floor = out.detail[RS_STDERR], kurtosis = 0
    cdef double stderr = sqrt(runs.second * runs.count * (spanned + rows)) / surplus
    cdef int unit = 0
    if runs.exponent < -900 and floor < 1e-290:
        floor, unit = out.detail[RS_MAGNIFIED_STDERR], -MAGNIFICATION
    if runs.exponent:
        stderr = ldexp(stderr, runs.exponent - unit)
    if runs.second > 0 and (floor / stderr) ** 2 * LEAST_TELLING < 1:
        kurtosis = max(runs.fourth / (runs.second * runs.second) - 3, 0)
    if stderr > floor:
        out.statistic *= floor / stderr
        out.detail[RS_STDERR] = stderr = ldexp(stderr, unit) if unit else stderr
        if not fabs(out.statistic) < INFINITY:  # Welch's overflowed
            out.statistic = (out.detail[RS_ESTIMATE] - null_value) / stderr
    out.detail[RS_TAIL_SIZE] = 1.5 * surplus / rows + 1
    out.detail[RS_TAIL_KURTOSIS] = kurtosis


cdef Runs describe_runs(const double *x, Py_ssize_t n, Py_ssize_t rows, ScaledMean whole,
                        Values scratch) noexcept nogil:
    """Runs of a reference of known mean. The scratch has room for n values. The moving sum has 32
    digits, so that taking a value from it leaves no trace that a result could show."""
    cdef double *means = <double *>scratch.whole.x
    cdef double scale = ldexp(1, -max(whole.exponent, -1000)), present = 0
    cdef DoubleDouble total = widened(0)
    cdef Py_ssize_t i
    cdef Fit fit
    if not 0 < rows <= n or not whole.mean.variance >= 0:
        return Runs(0, 0, 0, 0)
    for i in range(n):
        if x[i] == x[i]:
            total, present = plus(total, widened(x[i] * scale - whole.mean.pivot)), present + 1
        if i >= rows and x[i - rows] == x[i - rows]:
            total = plus(total, widened(whole.mean.pivot - x[i - rows] * scale))
            present -= 1
        if i + 1 >= rows:
            means[i + 1 - rows] = total.high / present if is_full_enough(present, rows) else NAN
    scratch.whole.n = n + 1 - rows
    fit_values(RS_SHAPE, scratch, &fit)
    return runs_of(&fit.moments, fit.x_exponent + max(whole.exponent, -1000))


@cython.final
cdef class RunScratch(Values):
    """What the whole-sample test needs. It remembers the runs of the last fixed baseline."""

    cdef Values spare
    cdef const double *baseline
    cdef Py_ssize_t rows
    cdef Runs runs

    def __init__(self, Py_ssize_t longest):
        self.whole.x = self.whole.y = self.doubles(longest)
        fill(<double *>self.whole.x, longest, 0)
        self.spare = Values()

    cdef Runs of_baseline(self, const Baseline *known, Py_ssize_t size,
                          Py_ssize_t rows) noexcept nogil:
        if known.values != self.baseline or rows != self.rows:
            self.baseline, self.rows = known.values, rows
            self.runs = describe_runs(known.values, size, rows, known.found, self)
        return self.runs

    cdef Runs of_rows(self, Span reference, Py_ssize_t rows) noexcept nogil:
        cdef ScaledMean whole
        self.spare.whole = reference
        describe(self.spare, &whole)
        return describe_runs(reference.x, reference.n, rows, whole, self)
