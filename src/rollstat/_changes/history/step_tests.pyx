"""Tests each step of a fitted model where it stands, allowing for uneven and fat-tailed noise."""

from libc.math cimport sqrt

from rollstat._changes.history.fitting cimport Fit, Model
from rollstat._changes.loops cimport RS_SQUARED_RESIDUAL, RS_STEP_SIZE, RS_STEP_VARIANCE
from rollstat._core.engine.simd cimport RS_STUDENT_TAIL
from rollstat._core.tails.formulas cimport fat_tail_scale, fat_tail_size, rs_evaluate

cdef enum:
    FEWEST_RESIDUALS = 21  # for a local variance


cdef double degrees_of_freedom(Fit fit, Model *model) noexcept nogil:
    return fit.n - 1 - model.steps.count - model.has_trend


cdef void test_steps(Fit fit, Model *model, StepTest *tests) noexcept nogil:
    """`tests[k]` is for `model.steps.rows[k]`, from 1 on."""
    cdef const int *rows = model.steps.rows
    cdef double size = degrees_of_freedom(fit, model) + 1, fourths = 0
    cdef double t, left, right, share, variance, kurtosis
    cdef int k
    fit.run(&model, 1, False)
    for k in range(fit.n):
        fourths += (fit.field(0, k, RS_SQUARED_RESIDUAL) / fit.squares(0)) ** 2
    for k in range(1, model.steps.count + 1):
        left, right = rows[k] - rows[k - 1], rows[k + 1] - rows[k]
        share = jump_share(model, left, right)
        variance = share * mean_square(fit, rows[k], rows[k]) + (1 - share) * (
            right * mean_square(fit, rows[k - 1], rows[k])
            + left * mean_square(fit, rows[k], rows[k + 1])
        ) / (left + right)
        variance = max(variance * fit.n, fit.squares(0)) / (size - 1)
        # An estimate that rests on few rows keeps much of the residuals' excess kurtosis.
        kurtosis = max(fit.n * fourths - 3, 0) * (
            share ** 2 * (1 - model.theta ** 2) / (1 + model.theta ** 2)
            + (1 - share) ** 2 * (left ** -3 + right ** -3) / (1 / left + 1 / right) ** 2
        )
        tests[k].size = fit.field(0, rows[k], RS_STEP_SIZE)
        variance *= max(fit.field(0, rows[k], RS_STEP_VARIANCE), 1e-100)
        tests[k].standard_error = sqrt(variance)
        t = tests[k].size / tests[k].standard_error
        tests[k].pvalue = max(
            rs_evaluate(RS_STUDENT_TAIL, 0, t, size),
            rs_evaluate(RS_STUDENT_TAIL, 0, t * fat_tail_scale(kurtosis),
                        fat_tail_size(kurtosis, size)),
        )


cdef double mean_square(Fit fit, int start, int stop) noexcept nogil:
    """The mean square of the residuals of those rows, and if they are few, of their neighbours."""
    cdef int row, lacking = max(FEWEST_RESIDUALS - (stop - start), 0)
    cdef double total = 0
    start, stop = max(start - lacking // 2, 0), min(stop + (lacking + 1) // 2, fit.n)
    for row in range(start, stop):
        total += fit.field(0, row, RS_SQUARED_RESIDUAL)
    return total / (stop - start)


cdef double jump_share(Model *model, double left, double right) noexcept nogil:
    """How much of what is known of a step comes from the jump itself, and not from the levels."""
    cdef double phi = model.phi, theta = model.theta
    cdef double of_levels = ((1 - phi) / (1 - theta)) ** 2 / (1 / left + 1 / right)
    cdef double of_jump = max(phi - theta, 0) / (1 - theta) * (1 + phi * theta) / (1 - theta ** 2)
    return of_jump / (of_jump + of_levels)
