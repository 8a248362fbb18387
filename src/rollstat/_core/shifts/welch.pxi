# Welch's test in all three forms. Each finds the two means apart, and then compares them.

cimport cython
from libc.math cimport NAN, frexp, ldexp
from libc.stdint cimport int64_t

from rollstat._core.comoments.comoments cimport LaggedKernel
from rollstat._core.comoments.lagged_job cimport (
    RS_LEAST_VARIANCE, lagged_loops, rs_excess_of_means, rs_mean, rs_verdict, rs_welch,
)
from rollstat._core.engine.arrays.arrays cimport (
    Bounds, Options, Reading, Span, Values, advanced, baseline_of, fill, part, record_undefined,
    size_at, spend, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COUNT, RS_ESTIMATE, RS_HAS_GAPS, RS_LOOP_DETAILS, RS_MAGNIFIED_STDERR, RS_MAX_DETAILS,
    RS_MEAN, RS_OFFSET, RS_ONLY_DETAIL, RS_PIVOT, RS_REFERENCE_COUNT, RS_STDERR, RS_TAIL_SIZE,
    rs_columns,
)
from rollstat._core.engine.windows.windows cimport Tracker, TwoWindows, has_passed
from rollstat._core.moments.formulas cimport rs_moments
from rollstat._core.moments.moments cimport Fit, MomentSummary, fit_values


cdef enum:
    NO_EXPONENT = -5000  # that of zero
    PIECE = 4096  # rows at a time, so that their means stay in the cache

# In units of 2^exponent.
cdef struct ScaledMean:
    rs_mean mean
    int exponent

cdef struct Baseline:
    const double *values
    ScaledMean found


cdef inline rs_mean mean_of(const rs_moments *m) noexcept nogil:
    return rs_mean(m.n, m.x_pivot, m.x_offset, m.xx / (m.n * (m.n - 1)))


cdef int describe(Values values, ScaledMean *out) except -1 nogil:
    cdef Fit fit
    fit_values(RS_MEAN, values, &fit)
    out.mean = rs_mean(fit.moments.n, NAN, NAN, NAN) if fit.infinite else mean_of(&fit.moments)
    out.exponent = fit.x_exponent if fit.x_peak else NO_EXPONENT
    return 0


cdef void describe_baseline(Baseline *known, const double *baseline, Py_ssize_t size,
                            Values spare) noexcept nogil:
    if baseline != known.values:
        known.values, spare.whole = baseline, Span(baseline, baseline, size)
        describe(spare, &known.found)


cdef inline rs_mean in_units(ScaledMean a, int exponent) noexcept nogil:
    cdef int shift = a.exponent - exponent
    if not shift:
        return a.mean
    return rs_mean(a.mean.n, ldexp(a.mean.pivot, shift), ldexp(a.mean.offset, shift),
                   ldexp(a.mean.variance, 2 * shift))


cdef inline int error_exponent(ScaledMean a) noexcept nogil:
    cdef int exponent = 0
    frexp(a.mean.variance, &exponent)
    return a.exponent + exponent // 2 if a.mean.variance > 0 else NO_EXPONENT


cdef enum:
    MAGNIFICATION = 600  # the power of two in RS_MAGNIFIED_STDERR


cdef void compare(ScaledMean a, ScaledMean b, double null_value, Reading *out) noexcept nogil:
    """The means are taken in the larger sample's units, and their errors in those of the larger."""
    undefined(out, a.mean.n)
    if not (a.mean.n and b.mean.n):
        return
    cdef int top = max(a.exponent, b.exponent), unit = 0
    if top and top != NO_EXPONENT or a.exponent != b.exponent:
        unit = max(error_exponent(a), error_exponent(b))
    cdef rs_mean first = in_units(a, top), second = in_units(b, top)
    cdef double excess = rs_excess_of_means(first, second, ldexp(null_value, -top))
    cdef rs_verdict verdict = rs_welch(excess, in_units(a, unit), in_units(b, unit), True)
    out.statistic = ldexp(verdict.statistic, top - unit)
    out.detail[RS_ESTIMATE] = ldexp(rs_excess_of_means(first, second, 0), top)
    out.detail[RS_STDERR] = ldexp(verdict.detail[RS_STDERR], unit)
    out.detail[RS_REFERENCE_COUNT] = b.mean.n
    out.detail[RS_TAIL_SIZE] = verdict.detail[RS_TAIL_SIZE]
    out.detail[RS_MAGNIFIED_STDERR] = ldexp(verdict.detail[RS_STDERR], unit + MAGNIFICATION)


cdef class WelchKernel(LaggedKernel):
    cdef Values values
    cdef Baseline baseline
    cdef Bounds references
    cdef rs_columns means[2]  # by row, of the windows and of their references
    cdef double *sizes  # for a call that keeps none
    cdef Span packed
    cdef Py_ssize_t room
    cdef bint needs_earlier  # the means of the windows that lie in the references too

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.values = Values()
        return 0

    cdef ScaledMean own_baseline(self) noexcept nogil:
        describe_baseline(&self.baseline, baseline_of(&self.options, self.series),
                          self.options.reference.size, self.values)
        return self.baseline.found

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        cdef ScaledMean found
        describe(values, &found)
        compare(found, self.own_baseline(), self.options.test.null_value, out)
        return 0

    cdef int prepare_rolling(self) except -1:
        LaggedKernel.prepare_rolling(self)
        self.blocks.options.test.min_count = 1  # which a reference needs; `roll` sees to the rest
        self.packer.prepare_bounds(&self.references)
        self.piece = max(PIECE, 4 * (self.window + self.options.reference.rows))
        cdef Py_ssize_t room = min(self.capacity,
                                   self.piece + self.window + self.options.reference.rows)
        self.room = room
        self.values, self.sizes = Values(), self.doubles(room)
        cdef int k, column
        for k in range(2):
            self.means[k].statistic = self.doubles(room)
            for column in range(3):
                self.means[k].detail[column] = self.doubles(room)
        return 0

    cdef int find_means(self, Py_ssize_t start, Py_ssize_t stop,
                        rs_columns *references) except -1 nogil:
        """The references' come as columns from the row `start` on."""
        cdef Py_ssize_t reference_rows = self.options.reference.rows, first = start
        cdef rs_mean fixed
        references[0] = advanced(&self.means[1], start)
        if not reference_rows:
            fixed = in_units(self.own_baseline(), 0)
            if self.baseline.found.mean.variance > 0:  # as the loops have it
                fixed.variance = max(fixed.variance, RS_LEAST_VARIANCE)
            fill(references.statistic, stop - start, fixed.variance)
            fill(references.detail[RS_PIVOT], stop - start, fixed.pivot if fixed.n else NAN)
            fill(references.detail[RS_OFFSET], stop - start, fixed.offset)
            fill(references.detail[RS_COUNT], stop - start, fixed.n if fixed.n else NAN)
        else:
            self.packer.bound(&self.references, start, stop, self.window, self.lengths,
                              &self.options.reference)
            if reference_rows == self.window and not self.lengths:  # then each was a window once
                first = start - reference_rows
                references[0] = advanced(&self.means[0], first)
            else:
                self.blocks.roll(self.packed, &self.references, start, stop, references)
        if self.needs_earlier and not self.lengths:
            first = start - reference_rows
        return self.find_window_means(first, stop, self.window, self.lengths)

    cdef int find_window_means(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t rows,
                               const int64_t *lengths) except -1 nogil:
        cdef rs_columns recent = advanced(&self.means[0], start)
        self.packer.bound(&self.bounds, start, stop, rows, lengths, NULL)
        return self.blocks.roll(self.packed, &self.bounds, start, stop, &recent)

    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil:
        return self.roll_in_pieces(span, start, found, out)

    cdef int roll_piece(self, Span span, Py_ssize_t start, int found,
                        const rs_columns *out) except -1 nogil:
        cdef rs_columns columns = out[0]
        if self.detail_count < RS_LOOP_DETAILS:  # one is only for the p-values
            columns.detail[RS_TAIL_SIZE] = (out.detail[RS_ONLY_DETAIL] if self.detail_count
                                            else self.sizes)
            columns.detail[RS_ESTIMATE] = NULL
        return self.compare_windows(span, start, found, columns)

    cdef int compare_windows(self, Span span, Py_ssize_t start, int found,
                             rs_columns columns) except -1 nogil:
        cdef rs_columns references, recent, other, here
        cdef Py_ssize_t row, first = start
        if self.options.reference.rows and not self.lengths:
            first = min(max(start, self.window + self.options.reference.rows - 1), span.n)
            record_undefined(&columns, first - start)
        if first == span.n:
            return 0
        self.packed = self.packer.pack(span, found & RS_HAS_GAPS)
        self.find_means(first, span.n, &references)
        row = first
        while row < span.n:
            recent, other = advanced(&self.means[0], row), advanced(&references, row - first)
            here = advanced(&columns, row - start)
            row += lagged_loops().compare_means(self.options.test.null_value, &recent, &other,
                                                span.n - row, &here)
            if row < span.n:
                self.compare_afresh(self.packed, row, advanced(&columns, row - start))
                row += 1
        for row in range(first, min(self.bounds.even_from, span.n)):
            if size_at(&self.bounds, row) < self.options.test.min_count:
                here = advanced(&columns, row - start)
                record_undefined(&here, 1)
        return 0

    cdef int compare_afresh(self, Span packed, Py_ssize_t row, rs_columns out) except -1 nogil:
        cdef ScaledMean recent, other
        cdef Reading reading
        cdef int k
        if self.options.reference.rows:
            self.values.whole = part(packed, self.references.lows[row], self.references.highs[row])
            describe(self.values, &other)
        else:
            other = self.own_baseline()
        self.values.whole = part(packed, self.bounds.lows[row], self.bounds.highs[row])
        describe(self.values, &recent)
        compare(recent, other, self.options.test.null_value, &reading)
        out.statistic[0] = reading.statistic
        for k in range(RS_MAX_DETAILS):
            if out.detail[k]:
                out.detail[k][0] = reading.detail[k]
        return spend(self.interrupt, &self.spent, 2 * (self.window + self.options.reference.rows))


@cython.final
cdef class MeanSummary(MomentSummary):
    """Reading it leaves the window's mean in `found`."""

    cdef ScaledMean found

    cdef ScaledMean mean(self) noexcept nogil:
        cdef Reading reading
        self.found = ScaledMean(rs_mean(0, NAN, NAN, NAN), 0)
        self.read(&reading)
        self.found.mean.n = reading.n
        return self.found

    cdef bint read_moments(self, const rs_moments *m, Reading *out) noexcept nogil:
        self.found.mean = mean_of(m)
        return True

    cdef void read_afresh(self, Reading *out) noexcept nogil:
        self.copy_window()
        describe(self.copy, &self.found)


cdef class WelchTracker(TwoWindows):
    cdef MeanSummary inside  # follows this tracker's own ring
    cdef Values values
    cdef Baseline baseline

    cdef Tracker new_reference(self):
        return MeanSummary()

    cdef int prepare(self) except -1:
        cdef Options options = self.options
        options.reference.rows, options.test.min_count = 0, 1
        self.inside, self.values = MeanSummary(), Values()
        self.inside.allocate(options, self.window, 1, False)
        return TwoWindows.prepare(self)

    cdef void forget(self) noexcept nogil:
        TwoWindows.forget(self)
        self.inside.clear(self.ticks)
        if self.reference is None:
            describe_baseline(&self.baseline, self.options.reference.baseline,
                              self.options.reference.size,
                              self.values)

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        TwoWindows.slide(self, x_out, y_out, x, y)
        self.inside.push(x, x)

    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.inside.revise(x, x)

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        TwoWindows.leave(self, slot, x_out, y_out)
        self.inside.expire()

    cdef void read(self, Reading *out) noexcept nogil:
        cdef ScaledMean recent = self.inside.mean(), other = self.baseline.found
        undefined(out, recent.mean.n)
        if recent.mean.n < self.options.test.min_count or not has_passed(self):
            return
        if self.reference is not None:
            other = (<MeanSummary>self.reference).mean()
        compare(recent, other, self.options.test.null_value, out)
