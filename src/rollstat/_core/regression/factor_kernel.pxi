# Least squares of x on a constant and several factors.
#
# The second series holds row numbers in the matrix of factors, so gaps, windows and groups need
# nothing of their own. Two stacks give each window's sums, about a pivot row that lies in it. What
# depends on the factors alone is a *design*, which the next series takes over if it has the same
# rows.

cimport numpy as cnp
from libc.math cimport INFINITY, copysign, sqrt
from libc.stdint cimport uint8_t
from libc.string cimport memcmp, memcpy

from rollstat._core.comoments.comoments cimport cosine_count
from rollstat._core.engine.arrays.arrays cimport (
    CONSTANT_TERM, FactorOptions, Reading, Setup, Span, fill, record, spend, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_ESTIMATE, RS_MAX_LANES, RS_R_SQUARED, RS_STDERR, rs_columns,
)
from rollstat._core.engine.windows.array_stacks cimport ArrayStacks, move_stacks, split_stacks
from rollstat._core.robust.robust cimport (
    BY_COSINES, BY_LAGS, BY_RESIDUALS, Error, RobustKernel, conclude, dot, unscaled,
)
from rollstat._core.robust.score_table cimport RS_LEAST_ROOM, RS_SCORE_PADDING, rs_term, score_loops

# Uses factor_repair.pxi: FineFit, Fitted, MOST_FACTORS
# Uses robust_line.pxi: TIGHT, resolved


cdef extern from "rollstat/simd/regression/factor_steps.h" nogil:
    void rs_add_products(double *out, const double *sums, double x, const double *row,
                         const double *pivot, Py_ssize_t count)
    double rs_whiten(const double *suffix, const double *prefix, const double *design,
                     Py_ssize_t count, double *whitened, double *estimate)

cdef enum:
    MOST_SUMS = 2 + MOST_FACTORS * (MOST_FACTORS + 5) // 2
    MOST_KEPT = 8_000_000  # values, in all of one thread's designs

# Sums are trusted until cancellation has magnified their rounding by this much.
cdef double MOST_MAGNIFIED = 3e4


INTERCEPT = CONSTANT_TERM


def with_factors(Setup setup not None, cnp.ndarray values not None, Py_ssize_t tested,
                 bint against_zero):
    """A copy of the setup. `values` is C-ordered float64, and `tested` a column or INTERCEPT."""
    cdef Setup found = setup.copy()
    found.options.test.null_value *= not against_zero
    found.factors = values
    found.options.factors = FactorOptions(<const double *>cnp.PyArray_DATA(values),
                                          values.shape[1], tested)
    return found


# Its first `count` values are the factors' means, less the pivot's; the next, the tested
# coefficient in whitened factors; and then comes the triangle that whitens them.
cdef struct Design:
    double inflation, weights, share
    double[1] values


cdef inline void add_products(void *owner, double *out, const double *sums,
                              Py_ssize_t t) noexcept nogil:
    """Adds x, its square and its products; then, if they are wanted, those of the factors."""
    cdef Span packed = (<FactorKernel>owner).packed
    cdef const ArrayStacks *stacks = &(<FactorKernel>owner).stacks
    cdef const double *row = (<FactorKernel>owner).factors_at(packed, t)
    cdef const double *pivot = (<FactorKernel>owner).pivot
    cdef Py_ssize_t i, j, k = (<FactorKernel>owner).count, at = 2 + 2 * k
    rs_add_products(out, sums, packed.x[t] - (<FactorKernel>owner).level, row, pivot, k)
    for j in range(k if stacks.size > (<FactorKernel>owner).series_sums else 0):
        out[2 + k + j] = sums[2 + k + j] + (row[j] - pivot[j])
        for i in range(j + 1):
            out[at + i] = sums[at + i] + (row[j] - pivot[j]) * (row[i] - pivot[i])
        at += j + 1


cdef class FactorKernel(RobustKernel):
    cdef FineFit fine
    cdef Py_ssize_t count, series_sums, all_sums, design_size, slots, longest, pitch
    cdef double *designs
    cdef ArrayStacks stacks
    cdef Span packed  # the values in hand
    cdef const double *pivot  # the factors that the sums are about
    cdef double level  # and the x
    cdef double *columns  # the factors of a span, one after the other, and then x
    cdef double[MOST_SUMS] prefix
    cdef double *known_rows  # those of the designs
    cdef Py_ssize_t *known_bounds
    cdef uint8_t *known_wanted
    cdef Py_ssize_t known_count, known_windows
    cdef bint is_robust

    cdef int equip(self, Py_ssize_t longest, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t k = self.options.factors.count
        self.count, self.series_sums, self.all_sums = k, 2 + k, 2 + k * (k + 5) // 2
        self.is_robust = self.options.robust.variance != BY_RESIDUALS
        self.longest, self.pitch, self.known_count = longest, capacity, -1
        self.design_size = 1 + self.all_sums + 2 * longest * self.is_robust
        self.slots = 1
        if self.is_robust and self.capacity * self.design_size < MOST_KEPT:
            self.slots = max(self.capacity, 1)
        self.designs = self.doubles(self.slots * self.design_size + RS_SCORE_PADDING)
        self.stacks.prefix = self.prefix
        self.stacks.suffixes = self.doubles((longest + 1 if self.capacity else 2) * self.all_sums)
        self.columns = self.scratch((k + 1) * capacity + RS_MAX_LANES) + RS_MAX_LANES
        self.known_rows = self.doubles(capacity)
        self.known_bounds = <Py_ssize_t *>self.reserve(2 * capacity + 2, sizeof(Py_ssize_t))
        self.known_wanted = <uint8_t *>self.reserve(capacity, 1)
        self.fine = FineFit(longest, k)
        return RobustKernel.equip(self, longest, capacity)

    cdef void begin(self, Span packed, const Py_ssize_t *lows, const Py_ssize_t *highs,
                    const uint8_t *wanted, Py_ssize_t windows) noexcept nogil:
        cdef size_t size = windows * sizeof(Py_ssize_t)
        cdef Py_ssize_t j, t
        self.packed, self.stacks.split, self.stacks.size = packed, 0, self.series_sums
        memcpy(self.columns + self.count * self.pitch, packed.x, packed.n * sizeof(double))
        if packed.n == self.known_count and windows == self.known_windows <= self.slots and not (
            memcmp(packed.y, self.known_rows, packed.n * sizeof(double))
            or memcmp(lows, self.known_bounds, size)
            or memcmp(highs, self.known_bounds + windows, size)
            or wanted and memcmp(wanted, self.known_wanted, windows)
        ):
            return
        self.known_count, self.known_windows = packed.n, windows
        self.stacks.size = self.all_sums
        memcpy(self.known_rows, packed.y, packed.n * sizeof(double))
        memcpy(self.known_bounds, lows, size)
        memcpy(self.known_bounds + windows, highs, size)
        if wanted:
            memcpy(self.known_wanted, wanted, windows)
        for t in range(packed.n):
            for j in range(self.count):
                self.columns[j * self.pitch + t] = self.factors_at(packed, t)[j]

    cdef inline const double *factors_at(self, Span packed, Py_ssize_t t) noexcept nogil:
        return self.options.factors.values + <Py_ssize_t>packed.y[t] * self.count

    cdef void split_at(self, Py_ssize_t low, Py_ssize_t split) noexcept nogil:
        self.pivot, self.level = self.factors_at(self.packed, split - 1), self.packed.x[split - 1]
        split_stacks(&self.stacks, low, split, add_products, <void *>self)

    cdef void test(self, Span sample, Reading *out) noexcept nogil:
        cdef Py_ssize_t low = 0
        self.begin(sample, &low, &sample.n, NULL, 1)
        if sample.n > self.count + 1:
            self.split_at(0, 1)
            self.test_window(0, sample.n, 0, out)

    cdef inline double fewest(self) noexcept nogil:
        return max(self.options.test.min_count, self.count + 2, self.options.robust.lookahead + 1)

    cdef int roll_rows(self, Span packed, Py_ssize_t start, Py_ssize_t stop,
                       rs_columns out) except -1 nogil:
        cdef double fewest = self.fewest()
        cdef Py_ssize_t row, low, high
        cdef Reading reading
        self.begin(packed, self.bounds.lows + start, self.bounds.highs + start,
                   self.wanted + start if self.wanted else NULL, stop - start)
        for row in range(start, stop):
            low, high = self.bounds.lows[row], self.bounds.highs[row]
            if high - low >= fewest and self.stacks.split <= low:
                self.split_at(low, high)
            if self.wanted and not self.wanted[row]:
                continue
            undefined(&reading, high - low)
            if high - low >= fewest:
                self.test_window(low, high, row - start if self.slots > 1 else 0, &reading)
                spend(self.interrupt, &self.spent, 10 + self.stacks.size)
            record(&out, row - start, &reading)
        return 0

    cdef inline void test_window(self, Py_ssize_t low, Py_ssize_t high, Py_ssize_t slot,
                                 Reading *out) noexcept nogil:
        cdef Design *design = <Design *>(self.designs + slot * self.design_size)
        cdef const double *suffix = move_stacks(&self.stacks, low, high, add_products, <void *>self)
        cdef Py_ssize_t n = high - low
        cdef double[MOST_FACTORS] whitened
        cdef double squares = 0, gross = suffix[1] + self.prefix[1]
        cdef Fitted fit
        if self.stacks.size > self.series_sums:
            self.draw_up(design, suffix, low, n)
        cdef bint is_trusted = self.solve(design, suffix, whitened, &fit)
        if is_trusted and self.is_robust:
            squares = self.write_scores(design, whitened, low, n,
                                        (suffix[0] + self.prefix[0]) * design.share)
            is_trusted = squares * n > TIGHT * design.weights * gross
        if not is_trusted:
            if not self.refit(low, n, &fit):
                return
            squares = dot(self.scores, self.scores, n)
        self.report(&fit, n, squares, out)

    cdef bint test_sums(self, const double *sums, const double *pivots, Py_ssize_t n,
                        Reading *out) noexcept nogil:
        """The classical test from a window's sums about `pivots`, whose last is that of x. Returns
        whether they could be trusted."""
        cdef double[MOST_FACTORS] whitened
        cdef Fitted fit
        self.pivot, self.level = pivots, pivots[self.count]
        fill(self.prefix, self.all_sums, 0)
        self.known_count = -1
        self.draw_up(<Design *>self.designs, sums, 0, n)
        if not self.solve(<Design *>self.designs, sums, whitened, &fit):
            return False
        self.report(&fit, n, 0, out)
        return True

    cdef inline bint solve(self, const Design *design, const double *suffix, double *whitened,
                           Fitted *fit) noexcept nogil:
        """Returns whether the sums can be trusted."""
        cdef double total = suffix[0] + self.prefix[0], gross = suffix[1] + self.prefix[1]
        cdef double offset = total * design.share, level = 0
        cdef double squares = gross - total * offset
        cdef double explained = rs_whiten(suffix, self.prefix, design.values, self.count, whitened,
                                          &fit.estimate)
        fit.weights, fit.exponent = design.weights, 0
        if self.options.factors.tested == CONSTANT_TERM:
            level, fit.estimate = self.level, fit.estimate + offset
        fit.excess = (level - self.options.test.null_value) + fit.estimate
        fit.estimate, fit.left = level + fit.estimate, squares - explained
        fit.r_squared = explained / squares if self.wants_details else 0
        return 1e-100 < gross < 1e100 and gross * design.inflation < MOST_MAGNIFIED * fit.left

    cdef inline void report(self, const Fitted *fit, Py_ssize_t n, double squares,
                            Reading *out) noexcept nogil:
        """`squares` are those of any scores."""
        cdef Error error
        if self.is_robust and fit.left:
            error = resolved(self.error_of_scores(n, fit.excess, squares),
                             fit.left * fit.weights / n)
        else:
            error = Error(sqrt(fit.left * fit.weights / (n - self.count - 1)), 0, 0, 0)
        error.degrees = n - self.count - 1
        if self.options.robust.variance == BY_COSINES:
            error.degrees = self.cosines if fit.left else cosine_count(
                n, self.options.robust.lookahead)
        conclude(fit.excess, error, out)
        if not fit.left and fit.excess:
            out.statistic = copysign(INFINITY, fit.excess)
        out.detail[RS_ESTIMATE] = unscaled(fit.estimate, fit.exponent)
        out.detail[RS_STDERR] = unscaled(error.size, fit.exponent)
        out.detail[RS_R_SQUARED] = fit.r_squared

    cdef void draw_up(self, Design *design, const double *suffix, Py_ssize_t low,
                      Py_ssize_t n) noexcept nogil:
        """Inverts Cholesky's factor a row at a time. `inflation` is infinite where that fails."""
        cdef Py_ssize_t i, j, m, k = self.count, tested = self.options.factors.tested
        cdef const double *pivot = self.pivot
        cdef double *means = design.values
        cdef double *triangle = means + 2 * k
        cdef double *row = triangle
        cdef double *earlier
        cdef double[MOST_FACTORS] products, gross, inflations
        cdef double entry, left
        design.share, design.inflation = 1.0 / n, INFINITY
        design.weights = (tested == CONSTANT_TERM) / <double>n
        for j in range(k):
            means[j] = (suffix[2 + k + j] + self.prefix[2 + k + j]) * design.share
            for i in range(j + 1):
                m = 2 + 2 * k + (row - triangle) + i
                gross[j] = suffix[m] + self.prefix[m]
                products[i], row[i] = gross[j] - n * means[i] * means[j], 0
            left, earlier, row[j], inflations[j] = products[j], triangle, 1, 0
            for i in range(j):
                entry = 0
                for m in range(i + 1):
                    entry += earlier[m] * products[m]
                for m in range(i + 1):
                    row[m] -= entry * earlier[m]
                left, earlier = left - entry * entry, earlier + i + 1
            if not (left > 0 and 1e-100 < gross[j] < 1e100):
                return
            entry, means[k + j] = 1 / sqrt(left), 0
            for i in range(j + 1):
                row[i] *= entry
                inflations[i] += row[i] * row[i]
                means[k + j] += row[i] * (-(pivot[i] + means[i]) if tested == CONSTANT_TERM
                                          else <double>(i == tested))
            design.weights += means[k + j] * means[k + j]
            row += j + 1
        design.inflation = 1
        for j in range(k):
            design.inflation = max(design.inflation, inflations[j] * gross[j])
        if self.is_robust:
            self.weigh_rows(design, pivot, low, n)

    cdef void weigh_rows(self, Design *design, const double *pivot, Py_ssize_t low,
                         Py_ssize_t n) noexcept nogil:
        """From the triangle, find each row's weight over one less its leverage, and its drift."""
        cdef Py_ssize_t i, j, t, k = self.count
        cdef const double *row = design.values + 2 * k
        cdef double *weights = design.values + self.all_sums - 2
        cdef double *rooms = weights + self.longest
        cdef double *whitened = self.y
        cdef rs_term[MOST_FACTORS] terms
        cdef double weight, constant
        cdef bint has_leverage = self.options.robust.variance != BY_LAGS
        fill(weights, n, design.share * (self.options.factors.tested == CONSTANT_TERM))
        fill(rooms, n, 1 - design.share * has_leverage)
        for j in range(k):
            constant = 0
            for i in range(j + 1):
                terms[i] = rs_term(self.columns + i * self.pitch + low, pivot[i], row[i])
                constant -= row[i] * design.values[i]
            score_loops().write_combination(terms, j + 1, constant, NULL, n, whitened)
            for t in range(n):
                weights[t] += design.values[k + j] * whitened[t]
                rooms[t] -= has_leverage * whitened[t] * whitened[t]
            row += j + 1
        for t in range(n):
            if rooms[t] < 20 * RS_LEAST_ROOM:
                design.inflation = INFINITY
            weight = weights[t]
            weights[t] = weight / rooms[t]
            rooms[t] = weights[t] * weight / design.weights

    cdef double write_scores(self, const Design *design, const double *whitened, Py_ssize_t low,
                             Py_ssize_t n, double offset) noexcept nogil:
        """Returns the sum of their squares."""
        cdef Py_ssize_t i, j, k = self.count
        cdef const double *weights = design.values + self.all_sums - 2
        cdef const double *pivot = self.pivot
        cdef rs_term[MOST_FACTORS + 1] terms
        cdef double slope
        terms[k] = rs_term(self.columns + k * self.pitch + low, self.level, 1)
        for j in range(k):
            slope = 0
            for i in range(j, k):
                slope += design.values[2 * k + i * (i + 1) // 2 + j] * whitened[i]
            terms[j] = rs_term(self.columns + j * self.pitch + low, pivot[j], -slope)
            offset -= slope * design.values[j]
        if self.options.robust.lookahead > 1:
            memcpy(self.drift, weights + self.longest, n * sizeof(double))
        self.spent += n * (k + self.cosines) // 4
        return score_loops().write_combination(terms, k + 1, -offset, weights, n, self.scores)

    cdef bint refit(self, Py_ssize_t low, Py_ssize_t n, Fitted *fit) noexcept nogil:
        cdef Py_ssize_t j
        self.spent += 10 * n * self.all_sums
        for j in range(self.count + 1):
            if not self.fine.take(j, self.columns + j * self.pitch + low, n):
                return False
            if j < self.count and not self.fine.gross[j]:
                return False
        if not self.fine.fit(n, self.options.factors.tested, self.options.test.null_value, fit):
            return False
        if self.is_robust:
            self.fine.write_scores(n, fit.weights, self.options.robust.variance != BY_LAGS,
                                   self.scores, self.drift)
        return True
