"""Finds the steps in one block of a history, by penalised likelihood over a grid of noise models.

Each model adds and drops steps by itself, many in one pass, and those that fall behind are given
up. The steps of the best are then dated afresh, and tested.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, M_SQRT1_2, erfc, expm1, log, sqrt
from libc.string cimport memcpy

import numpy as np

from rollstat._changes.history.fitting cimport Fit, Model, Steps
from rollstat._changes.history.seeds cimport Seeds
from rollstat._changes.history.step_tests cimport StepTest, degrees_of_freedom, test_steps
from rollstat._changes.loops cimport (
    RS_BEST_GAIN, RS_BEST_ROW, RS_MOST_MODELS, RS_STEP_SIZE, RS_STEP_VARIANCE,
)
from rollstat._changes.spikes cimport SHORTEST
from rollstat._core.engine.arrays.arrays cimport Workspace

cnp.import_array()

# (phi, theta, has_trend), from white noise to a level that wanders under noise. Noise that lies
# between two models gets false steps, so the grid is finest where phi is near 1.
NOISE_MODELS = (
    [(phi, 0, False) for phi in (-0.4, 0, 0.25, 0.45, 0.62, 0.76, 0.87, 0.93, 0.97, 1)]
    + [(0.8, 0.5, False), (0.9, 0.7, False), (0.92, 0.4, False), (0.96, 0.85, False)]
    + [(0.975, 0.6, False)]
    + [(1, theta, False) for theta in (0.3, 0.55, 0.72, 0.84, 0.92, 0.965)]
    + [(phi, 0, True) for phi in (0, 0.45, 1)]
)

cdef enum:
    MOST_PASSES = 10

# In units of deviance:
cdef double PERSISTENCE_COST = 2.5  # of a step, as persistent noise has more places to hide one
cdef double ALTERNATION_COST = 3  # of a negative phi, which makes any step look surer
# A theta over 0.8 can pass for a small step, so it costs this, or half the penalty beyond the next.
cdef double SLOW_WANDER_COST = 2.5, SLOW_WANDER_ALLOWANCE = 11
# Each step makes another likelier. Without this, many steps lose to a wandering model.
cdef double MANY_STEPS_DISCOUNT = 0.6  # for each, times the logarithm of its rank
# With more persistence than this, a step is a jump, which a model finds without a seed.
cdef double MOST_SEEDED = 0.65
# In penalties:
cdef double TREND_COST = 0.5
cdef double LEAST_SEED = 1.6
cdef double FURTHEST_BEHIND = 1


cdef struct Candidate:
    Model model  # first, so that either pointer serves
    double fixed_cost  # the part of the deviance that no step changes
    double least_deviance
    Steps best_steps
    double prospect  # roughly the deviance after its next pass
    bint is_settled


@cython.final
cdef class StepSearch(Workspace):
    cdef Fit fit
    cdef Seeds seeds
    cdef Candidate[RS_MOST_MODELS] candidates
    cdef StepTest *tests
    cdef double *losses
    cdef int *rows

    def __init__(self, Py_ssize_t capacity):
        cdef Py_ssize_t k, most = capacity // SHORTEST + 3
        cdef Model *model
        self.fit, self.seeds, self.losses = Fit(capacity), Seeds(capacity), self.doubles(most)
        self.tests = <StepTest *>self.reserve(most, sizeof(StepTest))
        self.rows = <int *>self.reserve(most, sizeof(int))
        for k in range(RS_MOST_MODELS):
            model = &self.candidates[k].model
            model.phi, model.theta, model.has_trend = NOISE_MODELS[k]
            model.steps.rows = <int *>self.reserve(most, sizeof(int))
            self.candidates[k].best_steps.rows = <int *>self.reserve(most, sizeof(int))

    def __call__(self, block, double penalty):
        """The row, size, standard error, degrees of freedom and p-value of each step."""
        cdef cnp.ndarray values = np.ascontiguousarray(block, np.float64)
        cdef Py_ssize_t k, n = values.size
        cdef Model *model
        if not 2 * SHORTEST <= n <= self.fit.clipper.capacity:
            raise ValueError(f"a block cannot have {n} rows")
        with nogil:
            self.fit.load(<const double *>cnp.PyArray_DATA(values), n)
            model = self.choose_model(penalty)
            self.date_steps(model)
            self.confirm_steps(model)
        return [
            (model.steps.rows[k], self.fit.unit * self.tests[k].size,
             self.fit.unit * self.tests[k].standard_error, degrees_of_freedom(self.fit, model),
             self.tests[k].pvalue)
            for k in range(1, model.steps.count + 1)
        ]

    cdef Model *choose_model(self, double penalty) noexcept nogil:
        cdef Model *lanes[RS_MOST_MODELS]
        cdef Candidate *candidate
        cdef Candidate *best = self.candidates
        cdef int lane, turn, running, count = RS_MOST_MODELS
        cdef bint is_near
        self.start(lanes, penalty)
        for turn in range(MOST_PASSES + 1):
            for lane in range(count):
                if (<Candidate *>lanes[lane]).least_deviance < best.least_deviance:
                    best = <Candidate *>lanes[lane]
            running, count = count, 0
            for lane in range(running):
                lanes[count] = lanes[lane]
                candidate = <Candidate *>lanes[lane]
                is_near = candidate.prospect < best.least_deviance + FURTHEST_BEHIND * penalty
                count += not candidate.is_settled and (is_near or turn == 0)
            if not count or turn == MOST_PASSES:
                break
            self.fit.run(lanes, count, False)
            for lane in range(count):
                self.improve(<Candidate *>lanes[lane], lane)
        self.fit.set_steps(&best.model.steps, best.best_steps.rows + 1, best.best_steps.count)
        return &best.model

    cdef void start(self, Model **lanes, double penalty) noexcept nogil:
        """Fits every model without a step, and then hands out the seeds."""
        cdef Candidate *candidate
        cdef Model *model
        cdef double slow_cost = max(SLOW_WANDER_COST, (penalty - SLOW_WANDER_ALLOWANCE) / 2)
        cdef int lane
        for lane in range(RS_MOST_MODELS):
            model = lanes[lane] = &self.candidates[lane].model
            model.penalty = penalty + PERSISTENCE_COST * max(model.phi - model.theta, 0)
            self.fit.set_steps(&model.steps, self.rows, 0)
        self.fit.run(lanes, RS_MOST_MODELS, True)
        self.seeds.find(self.fit.values, self.fit.variances, self.fit.n, LEAST_SEED * penalty)
        for lane in range(RS_MOST_MODELS):
            candidate, model = &self.candidates[lane], lanes[lane]
            candidate.least_deviance = candidate.prospect = INFINITY
            candidate.fixed_cost = (
                self.fit.latest.log_determinant[lane] + model.has_trend * TREND_COST * penalty
                + (model.phi < 0) * ALTERNATION_COST + (model.theta > 0.8) * slow_cost
            )
            self.improve(candidate, lane)
            if self.seeds.count and model.phi - model.theta < MOST_SEEDED:
                self.fit.set_steps(&model.steps, self.seeds.rows, self.seeds.count)
                candidate.is_settled = False

    cdef void improve(self, Candidate *candidate, int lane) noexcept nogil:
        """Notes how well a model fitted, then drops and adds the steps for which that pays."""
        cdef Model *model = &candidate.model
        cdef const int *rows = model.steps.rows
        cdef int k, count = model.steps.count, kept = 0
        cdef double *losses = self.losses
        cdef double squares = self.fit.squares(lane), n = self.fit.n - 1, gain, prospect
        cdef double least_loss = squares * expm1(model.penalty / n)
        cdef double least_gain = -squares * expm1(-model.penalty / n)
        cdef double deviance = n * log(squares) + candidate.fixed_cost
        cdef bint drops = False, drops_next, is_overfitted
        for k in range(1, count + 1):
            deviance += model.penalty - MANY_STEPS_DISCOUNT * log(k)
        is_overfitted, prospect = deviance > candidate.least_deviance, deviance
        if deviance < candidate.least_deviance:
            candidate.least_deviance = deviance
            self.fit.set_steps(&candidate.best_steps, rows + 1, count)
        for k in range(1, count + 1):
            losses[k] = (self.fit.field(lane, rows[k], RS_STEP_SIZE) ** 2
                         / max(self.fit.field(lane, rows[k], RS_STEP_VARIANCE), 1e-100))
            prospect -= model.penalty * max(1 - losses[k] / least_loss, 0)
        losses[count + 1] = losses[count + 2] = INFINITY

        # Of two neighbours only one goes in a pass, as each may be standing in for the other.
        candidate.is_settled = True
        for k in range(count + 1):
            drops_next = losses[k + 1] < least_loss and (
                is_overfitted or (not drops and losses[k + 1] <= losses[k + 2])
            )
            gain = self.fit.field(lane, rows[k], RS_BEST_GAIN)
            if k and not drops:
                self.rows[kept] = rows[k]
                kept += 1
            if gain > least_gain:
                prospect -= n * gain / squares - model.penalty
                if not (drops or drops_next):
                    self.rows[kept] = <int>self.fit.field(lane, rows[k], RS_BEST_ROW)
                    kept += 1
            candidate.is_settled &= not drops and gain <= least_gain
            drops = drops_next
        candidate.prospect = min(candidate.prospect, prospect)
        self.fit.set_steps(&model.steps, self.rows, kept)

    cdef void date_steps(self, Model *model) noexcept nogil:
        """Takes out every other step and puts it back where it gains most; then the others."""
        cdef int *rows = self.rows
        cdef int parity, k, count = model.steps.count
        memcpy(rows, model.steps.rows, (count + 2) * sizeof(int))
        for parity in range(min(count, 2)):
            model.steps.count = (count + parity) // 2
            for k in range(1, model.steps.count + 1):
                model.steps.rows[k] = rows[2 * k - parity]
            model.steps.rows[model.steps.count + 1] = self.fit.n
            self.fit.run(&model, 1, False)
            for k in range(1 + parity, count + 1, 2):
                if self.fit.field(0, rows[k - 1], RS_BEST_GAIN) > 0:
                    rows[k] = <int>self.fit.field(0, rows[k - 1], RS_BEST_ROW)
        self.fit.set_steps(&model.steps, rows + 1, count)

    cdef void confirm_steps(self, Model *model) noexcept nogil:
        """Drops those that fail their test, but in each pass only the weakest of neighbours."""
        cdef double pvalue, level = erfc(M_SQRT1_2 * sqrt(model.penalty))
        cdef StepTest *tests = self.tests
        cdef int k, kept, count
        while model.steps.count:
            count, kept = model.steps.count, 0
            test_steps(self.fit, model, tests)
            tests[0].pvalue = tests[count + 1].pvalue = 0
            for k in range(1, count + 1):
                pvalue = tests[k].pvalue
                if pvalue <= max(level, tests[k - 1].pvalue) or pvalue < tests[k + 1].pvalue:
                    self.rows[kept] = model.steps.rows[k]
                    kept += 1
            if kept == count:
                return
            self.fit.set_steps(&model.steps, self.rows, kept)
