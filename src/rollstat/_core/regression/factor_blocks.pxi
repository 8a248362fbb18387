# Rolls the classical regression on factors with a vector loop (factor_blocks.h), which can also
# give every coefficient. The designs of many windows are drawn up first, as a table.

cimport cython
from libc.math cimport NAN, isnan, sqrt

from rollstat._core.engine.arrays.arrays cimport (
    CONSTANT_TERM, Reading, Span, advanced, fill, padded, record, record_undefined, spend,
    undefined,
)
from rollstat._core.engine.simd cimport RS_ESTIMATE, RS_MAX_LANES, RS_STDERR, rs_columns
from rollstat._core.engine.windows.array_stacks cimport move_stacks
from rollstat._core.robust.score_table cimport RS_DESIGN_VALUES, rs_factor_block, score_loops

# Uses factor_kernel.pxi: Design, FactorKernel, MOST_KEPT, MOST_MAGNIFIED, add_products
# Uses factor_repair.pxi: Fitted


# Successive windows that share a split, or that all have too few values.
cdef struct Stretch:
    Py_ssize_t windows
    bint is_tested, is_even


@cython.final
cdef class ClassicalFactorKernel(FactorKernel):
    cdef rs_factor_block block
    cdef double *table
    cdef Stretch *stretches

    cdef int prepare_rolling(self) except -1:
        FactorKernel.prepare_rolling(self)
        cdef Py_ssize_t k = self.count, rows = RS_DESIGN_VALUES + self.all_sums + 2 * k
        self.slots = min(self.capacity, MOST_KEPT // rows)
        self.block.design_pitch = padded(self.slots) | 8  # an odd number of cache lines
        self.block.sum_pitch = padded(self.window + 16) | 8
        self.table = self.scratch(rows * self.block.design_pitch)
        self.stretches = <Stretch *>self.reserve(self.slots, sizeof(Stretch))
        self.block.sums = self.scratch(2 * (k + 2) * self.block.sum_pitch) + RS_MAX_LANES
        self.block.count, self.block.null_value = k, self.options.test.null_value
        self.block.of_constant = self.options.factors.tested == CONSTANT_TERM
        self.block.columns, self.block.column_pitch = self.columns, self.pitch
        self.block.most_magnified = MOST_MAGNIFIED
        return 0

    cdef int roll_rows(self, Span packed, Py_ssize_t start, Py_ssize_t stop,
                       rs_columns out) except -1 nogil:
        cdef Py_ssize_t row, end, first = start
        cdef const Stretch *stretch
        while first < stop:
            row, end, stretch = first, min(first + self.slots, stop), self.stretches
            self.begin(packed, self.bounds.lows + first, self.bounds.highs + first, NULL,
                       end - first)
            if self.stacks.size > self.series_sums:
                self.tabulate(first, end)
            while row < end:
                self.block.designs = self.table + (row - first)
                self.block.terms = self.further + (row - start) if self.further else NULL
                self.roll_stretch(stretch, row, advanced(&out, row - start))
                row, stretch = row + stretch.windows, stretch + 1
            first = end
        return 0

    cdef int tabulate(self, Py_ssize_t start, Py_ssize_t stop) except -1 nogil:
        cdef Py_ssize_t row, low, high, count = 0
        cdef Stretch *stretch = NULL
        cdef bint is_tested
        for row in range(start, stop):
            low, high = self.bounds.lows[row], self.bounds.highs[row]
            is_tested = high - low >= self.fewest()
            if (not count or is_tested != stretch.is_tested
                    or is_tested and self.stacks.split <= low):
                stretch, count = self.stretches + count, count + 1
                stretch[0] = Stretch(0, is_tested, True)
                if is_tested:
                    self.split_at(low, high)
            else:
                stretch.is_even &= (low - self.bounds.lows[row - 1] == 1
                                    == high - self.bounds.highs[row - 1])
            stretch.windows += 1
            if is_tested:
                self.draw_up(<Design *>self.designs,
                             move_stacks(&self.stacks, low, high, add_products, <void *>self), low,
                             high - low)
                self.enter_design(self.table + (row - start), high - low)
                spend(self.interrupt, &self.spent, 10 * self.all_sums)
        return 0

    cdef void enter_design(self, double *column, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i, j, k = self.count, pitch = self.block.design_pitch
        cdef const double *means = (<Design *>self.designs).values
        cdef const double *triangle = means + 2 * k
        cdef double weights, own, constant_weights = 1.0 / n
        for i in range(RS_DESIGN_VALUES + self.all_sums - 2):
            column[0], column = self.designs[i], column + pitch
        column[0] = 1.0 / (n - k - 1)
        for j in range(k if self.further else 0):
            column[(1 + j) * pitch], weights, own = self.pivot[j] + means[j], 0, 0
            for i in range(j, k):
                weights += triangle[i * (i + 1) // 2 + j] ** 2
            for i in range(j + 1):
                own += triangle[j * (j + 1) // 2 + i] * (self.pivot[i] + means[i])
            column[(2 + k + j) * pitch] = sqrt(weights)
            constant_weights += own * own
        column[(1 + k) * pitch] = sqrt(constant_weights)

    cdef int roll_stretch(self, const Stretch *stretch, Py_ssize_t row,
                          rs_columns out) except -1 nogil:
        cdef rs_factor_block *block = &self.block
        cdef Py_ssize_t i
        if not stretch.is_tested:
            record_undefined(&out, stretch.windows)
            for i in range(2 * (self.count + 1) if block.terms else 0):
                fill(block.terms + i * self.further_pitch, stretch.windows, NAN)
            return 0
        block.windows, block.is_even = stretch.windows, stretch.is_even
        block.lows, block.highs = self.bounds.lows + row, self.bounds.highs + row
        block.split, block.term_pitch = block.highs[0], self.further_pitch
        for i in range(block.windows if score_loops().roll_factors(block, &out) else 0):
            if isnan(out.statistic[i]) and (not self.wanted or self.wanted[row + i]):
                self.repair(i, &out)
        return spend(self.interrupt, &self.spent, block.windows * self.all_sums)

    cdef int repair(self, Py_ssize_t i, const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t term, terms = self.count + 1, tested = self.options.factors.tested
        cdef Reading reading = self.refitted(i)
        record(out, i, &reading)
        for term in range(terms if self.block.terms else 0):
            self.options.factors.tested = term - 1 if term else CONSTANT_TERM
            reading = self.refitted(i)
            self.block.terms[term * self.further_pitch + i] = reading.detail[RS_ESTIMATE]
            self.block.terms[(terms + term) * self.further_pitch + i] = reading.detail[RS_STDERR]
        self.options.factors.tested = tested
        return spend(self.interrupt, &self.spent, 0)

    cdef Reading refitted(self, Py_ssize_t i) noexcept nogil:
        cdef Py_ssize_t n = self.block.highs[i] - self.block.lows[i]
        cdef Reading reading
        cdef Fitted fit
        undefined(&reading, n)
        if self.refit(self.block.lows[i], n, &fit):
            self.report(&fit, n, 0, &reading)
        return reading
