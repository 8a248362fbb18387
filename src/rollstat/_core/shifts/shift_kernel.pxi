# The shift test over samples and rolling windows. Welch's kernel finds the means of the windows,
# which are also those of the runs, and two stacks give the moments of those.

cimport cython
from libc.math cimport NAN
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from rollstat._core.engine.arrays.arrays cimport (
    EXTREME, Reading, Span, Values, advanced, fill, magnitude_class, part, record, spend, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COUNT, RS_ESTIMATE, RS_HAS_EXTREMES, RS_MAGNIFIED_STDERR, RS_OFFSET, RS_PIVOT,
    RS_REFERENCE_COUNT, RS_STDERR, RS_TAIL_SIZE, rs_columns,
)
from rollstat._core.engine.windows.array_stacks cimport ArrayStacks, move_stacks, split_stacks

# Uses run_means.pxi: RunScratch, Runs, is_full_enough, widen
# Uses welch.pxi: WelchKernel


# Of some means less a pivot.
cdef struct Powers:
    double count, first, second, third, fourth


# The means of the runs, by the row at which each ends, and the one that serves as their pivot.
cdef struct RunMeans:
    const double *pivots
    const double *offsets
    double pivot, offset


cdef inline void add_powers(void *owner, double *out, const double *sums,
                            Py_ssize_t row) noexcept nogil:
    cdef const RunMeans *means = <RunMeans *>owner
    cdef double deviation = (means.pivots[row] - means.pivot) + (means.offsets[row] - means.offset)
    cdef double square = deviation * deviation
    cdef Powers powers = (<const Powers *>sums)[0]
    if deviation == deviation:
        powers = Powers(powers.count + 1, powers.first + deviation, powers.second + square,
                        powers.third + square * deviation, powers.fourth + square * square)
    (<Powers *>out)[0] = powers


cdef inline Runs central(const Powers *a, const Powers *b) noexcept nogil:
    cdef double count = a.count + b.count, share = 1 / count
    cdef double mean = (a.first + b.first) * share, second = (a.second + b.second) * share
    cdef double third = (a.third + b.third) * share, fourth = (a.fourth + b.fourth) * share
    return Runs(count, second - mean * mean,
                fourth - mean * (4 * third - mean * (6 * second - 3 * mean * mean)), 0)


@cython.final
cdef class ShiftKernel(WelchKernel):
    cdef RunScratch scratch
    cdef Powers *suffixes
    cdef rs_columns welch  # by row
    cdef uint8_t *is_done

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1:
        self.scratch = RunScratch(self.options.reference.size)
        return WelchKernel.prepare_samples(self, longest, batch)

    cdef int sample(self, Values values, Reading *out) except -1 nogil:
        WelchKernel.sample(self, values, out)
        self.finish(self.scratch.of_baseline(&self.baseline, self.options.reference.size,
                                             values.whole.n), values.whole.n, out)
        return spend(self.interrupt, &self.spent, 10 * self.options.reference.size)

    cdef inline void finish(self, Runs runs, Py_ssize_t rows, Reading *out) noexcept nogil:
        widen(runs, rows, self.options.test.null_value, out)

    cdef int prepare_rolling(self) except -1:
        cdef Py_ssize_t k, rows = self.options.reference.rows
        WelchKernel.prepare_rolling(self)
        self.needs_earlier = True
        self.scratch = RunScratch(max(rows, self.options.reference.size))
        self.suffixes = <Powers *>self.reserve(rows + 1, sizeof(Powers))
        self.is_done = <uint8_t *>self.reserve(self.room, 1)
        self.welch.statistic = self.doubles(self.room)
        for k in (RS_ESTIMATE, RS_STDERR, RS_REFERENCE_COUNT, RS_TAIL_SIZE, RS_MAGNIFIED_STDERR):
            self.welch.detail[k] = self.doubles(self.room)
        fill(self.welch.detail[RS_MAGNIFIED_STDERR], self.room, 0)
        return 0

    cdef int roll_piece(self, Span span, Py_ssize_t start, int found,
                        const rs_columns *out) except -1 nogil:
        cdef rs_columns later, columns = out[0], welch = advanced(&self.welch, start)
        cdef Py_ssize_t stop, rows, row
        if self.detail_count == 2:  # those are only for the p-values
            memcpy(columns.detail + RS_TAIL_SIZE, out.detail, 2 * sizeof(double *))
            memset(columns.detail, 0, 2 * sizeof(double *))
        if found & RS_HAS_EXTREMES and self.options.reference.rows:  # too large for fourth powers
            stop = 0
            while stop < span.n and magnitude_class(span.x[stop]) != EXTREME:
                stop += 1
            stop = max(stop, start)
            later = advanced(&columns, stop - start)
            if stop < span.n:
                self.roll_plainly(span, stop, &later)
            span.n = stop
        if start < span.n:
            self.compare_windows(span, start, found, welch)
        memset(self.is_done, 0, span.n)
        for row in range(start, span.n):
            if self.is_done[row]:
                continue
            rows, stop = self.rows_at(row), self.claim_alike(row, span.n)
            if self.options.reference.rows and (stop > row + 1 if self.lengths
                                                else rows == self.window):
                self.roll_runs(row, stop, rows, advanced(&columns, row - start))
            else:
                self.roll_afresh(span, row, stop, rows, advanced(&columns, row - start))
        return 0

    cdef Py_ssize_t claim_alike(self, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
        """Marks the windows that are as long as the first, and returns the row after the last. With
        jitter in the times, a few lengths take turns. A long pause in one ends its stretch."""
        cdef Py_ssize_t row = first, stop = first, rows = self.rows_at(first)
        cdef Py_ssize_t pause = max(self.options.reference.rows, self.options.reference.size)
        while row < min(end, stop + 1 + (pause if self.lengths else 0)):
            if self.rows_at(row) == rows:
                self.is_done[row], stop = True, row + 1
            row += 1
        return stop

    cdef inline Reading welch_at(self, Py_ssize_t row) noexcept nogil:
        cdef Reading reading
        cdef int k
        undefined(&reading, 0)
        reading.statistic = self.welch.statistic[row]
        for k in range(RS_TAIL_SIZE):
            reading.detail[k] = self.welch.detail[k][row]
        reading.detail[RS_MAGNIFIED_STDERR] = self.welch.detail[RS_MAGNIFIED_STDERR][row]
        return reading

    cdef int roll_afresh(self, Span span, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t rows,
                         rs_columns out) except -1 nogil:
        """Against a baseline, or for a window whose length no other has."""
        cdef Py_ssize_t row, end, size = self.options.reference.size
        cdef Reading reading
        cdef Runs runs = Runs(0, 0, 0, 0)
        for row in range(start, stop):
            if self.rows_at(row) != rows:
                continue
            reading, end = self.welch_at(row), row + 1 - rows
            if reading.detail[RS_STDERR] != reading.detail[RS_STDERR]:
                pass
            elif self.options.reference.rows:
                runs = self.scratch.of_rows(part(span, end - self.reference_rows_at(row), end),
                                            rows)
                spend(self.interrupt, &self.spent, 10 * self.options.reference.rows)
            elif row == start or not runs.count:
                runs = self.scratch.of_baseline(&self.baseline, size, rows)
                spend(self.interrupt, &self.spent, 10 * size)
            self.finish(runs, rows, &reading)
            record(&out, row - start, &reading)
        return 0

    cdef int roll_runs(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t rows,
                       rs_columns out) except -1 nogil:
        """Windows of one length. The runs of a reference end at the rows from `low` up to `high`.
        The pivot is the last mean before the split, which lies among those of every window that
        shares the split, and so bounds their cancellation."""
        cdef double *offsets = self.means[0].detail[RS_OFFSET]
        cdef const double *counts = self.means[0].detail[RS_COUNT]
        cdef RunMeans means = RunMeans(self.means[0].detail[RS_PIVOT], offsets, 0, 0)
        cdef Py_ssize_t row, at, low, high, anchor = -1
        cdef Powers prefix = Powers(0, 0, 0, 0, 0)
        cdef ArrayStacks stacks = ArrayStacks(sizeof(Powers) // sizeof(double), 0, 0,
                                              <double *>self.suffixes, <double *>&prefix)
        cdef const double *suffix
        cdef Reading reading
        low = max(start - self.options.reference.rows, 0)
        if self.lengths:
            self.bounds.even_to = 0
            self.find_window_means(low, stop, rows, NULL)
        for at in range(max(low, rows - 1), stop):
            if not is_full_enough(counts[at], rows):
                offsets[at] = NAN
        for row in range(start, stop):
            if self.rows_at(row) != rows:
                continue
            reading, high = self.welch_at(row), row + 1 - rows
            low = high - self.reference_rows_at(row) + rows - 1
            if low < high and reading.detail[RS_STDERR] == reading.detail[RS_STDERR]:
                if anchor < low or means.offset != means.offset:
                    anchor = high - 1
                    while anchor > low and offsets[anchor] != offsets[anchor]:
                        anchor -= 1
                    means.pivot, means.offset = means.pivots[anchor], offsets[anchor]
                    split_stacks(&stacks, low, high, add_powers, &means)
                suffix = move_stacks(&stacks, low, high, add_powers, &means)
                self.finish(central(<const Powers *>suffix, &prefix), rows, &reading)
            else:
                undefined(&reading, 0)
            record(&out, row - start, &reading)
        return 0
