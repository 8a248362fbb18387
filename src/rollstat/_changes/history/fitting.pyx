"""Fits given steps to one block of a history, under a noise model in each vector lane."""

cimport cython
from libc.math cimport fabs
from libc.string cimport memcpy, memset

from rollstat._changes.loops cimport (
    RS_BARRED_ROW, RS_FIT_FIELDS, RS_MOST_MODELS, RS_STEP_ROW, change_loops, rs_step_fit,
)
from rollstat._changes.spikes cimport SHORTEST, Clipper, rough_median
from rollstat._core.engine.arrays.arrays cimport Workspace
from rollstat._core.engine.simd cimport loops


@cython.final
cdef class Fit(Workspace):
    def __init__(self, Py_ssize_t capacity):
        self.clipper = Clipper(capacity)
        self.latest.values = self.values = self.doubles(capacity)
        self.latest.variances = self.variances = self.doubles(capacity)
        self.latest.roles = self.roles = self.doubles(capacity * RS_MOST_MODELS)
        self.latest.fields = self.doubles(capacity * RS_FIT_FIELDS * RS_MOST_MODELS)

    cdef void load(self, const double *block, int n) noexcept nogil:
        """Scales the block so that its usual noise is 1, as far as its squares stay in range."""
        cdef const double *level = self.clipper.level
        cdef const double *noise = self.clipper.noise
        cdef double centre, spread = 0, size
        cdef int i
        self.latest.n = self.n = n
        self.clipper.clip(block, n)
        centre = rough_median(level, n, self.values)
        for i in range(n):
            spread = max(spread, fabs(level[i] - centre))
        self.unit = rough_median(noise, n, self.values) or 1e-9 * spread
        self.unit = max(self.unit, 1e-100 * spread, 1e-15 * fabs(centre), 1e-305)
        for i in range(n):
            self.values[i] = (self.clipper.clipped[i] - centre) / self.unit
            size = max(1e-6, min(noise[i] / self.unit, 1e100)) if noise[i] else 1
            self.variances[i] = size * size

    cdef void run(self, Model **models, int count, bint needs_determinant) noexcept nogil:
        cdef rs_step_fit *fit = &self.latest
        cdef Py_ssize_t width = (count + loops.lanes - 1) // loops.lanes * loops.lanes
        cdef Model *model
        cdef int lane, k, row
        cdef double error
        fit.width, fit.needs_determinant = width, needs_determinant
        memset(self.roles, 0, self.n * width * sizeof(double))
        for lane in range(width):
            model = models[min(lane, count - 1)]
            error = model.theta / model.phi if model.theta else 0
            fit.persistence[lane], fit.has_trend[lane] = model.phi, model.has_trend
            fit.error_variance[lane] = error
            fit.shock_variance[lane] = 1 + model.theta ** 2 - error * (1 + model.phi ** 2)
            for k in range(model.steps.count + 2):
                for row in range(max(model.steps.rows[k] - SHORTEST + 1, 0),
                                 min(model.steps.rows[k] + SHORTEST, self.n)):
                    self.roles[row * width + lane] = RS_BARRED_ROW
            for k in range(model.steps.count + 1):
                self.roles[model.steps.rows[k] * width + lane] = RS_STEP_ROW
        change_loops().fit_steps(fit)

    cdef void set_steps(self, Steps *steps, const int *rows, int count) noexcept nogil:
        steps.count, steps.rows[0], steps.rows[count + 1] = count, 0, self.n
        memcpy(steps.rows + 1, rows, count * sizeof(int))
