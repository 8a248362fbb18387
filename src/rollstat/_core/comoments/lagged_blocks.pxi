# Runs the loops for lagged co-moments (lagged_job.h) over windows of any kind.
#
# A *block* starts at one window, and takes its split from that window's end. Its scaling is fitted
# to the window, unless that of the last block still suits. It goes on until the windows pass the
# split, need other lags, or one is suspect, and there the next block starts. Sums are stored a tile
# at a time, so that they stay in the cache. Tiles are placed by the block's first window alone, so
# that later data changes no bit.
#
# A regression that is suspect in its own scaling is read again with floors, which let it be
# singular. Next it starts a short block in 32 digits. If that fails too, it is repaired alone.

cimport cython
from libc.math cimport INFINITY, NAN, fabs, ldexp
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from rollstat._core.comoments.lagged_job cimport (
    RS_ADF, RS_COSINES, RS_LAGGED_TILE, RS_OVERLAP, RS_REGRESSION, RS_SPREAD, has_line, has_root,
    is_fitted, lagged_loops, precise_loops, rs_lagged, rs_windows,
)
from rollstat._core.engine.arrays.arrays cimport (
    Bounds, ComomentOptions, Interrupt, Options, Reading, Span, Values, Workspace, advanced, fill,
    part, record, record_undefined, size_at, spend, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_COEFFICIENT_STDERR, RS_COUNT, RS_ESTIMATE, RS_INTERCEPT, RS_MAX_DETAILS, RS_MEAN, RS_OFFSET,
    RS_PAIR, RS_PIVOT, RS_SLOPE, RS_STDERR, rs_columns, rs_scaling,
)
from rollstat._core.moments.moments cimport (
    ExactSum, ScaledFloat, excess_over, fit_values, scaling_of, sum_exactly,
)

# Uses comoments.pxd: Shape
# Uses lag_orders.pxi: shape_for
# Uses lagged_scratch.pxi: lay_out, most_columns, most_totals, zeros
# Uses overlap_sample.pxi: overlap_test, test_overlap
# Uses precise_fits.pxi: PreciseFit
# Uses rounding_floors.pxi: fill_floors


cdef enum:
    LOOKAHEAD_PER_WINDOW = 150  # an overlap test's block pays if it has a window for each so many
    SHORTEST_TILE = 8  # of a block in 32 digits. It doubles while those follow one another


@cython.final
cdef class Blocks(Workspace):
    cdef int prepare(self, Options options, Py_ssize_t longest, bint rolling,
                     Interrupt interrupt) except -1:
        """Unless `rolling`, only `test` may follow."""
        cdef rs_lagged *job = &self.job
        self.options, self.interrupt, self.window = options, interrupt, Values()
        cdef ComomentOptions lagged = options.lagged
        job.kind, job.trends, job.search = lagged.kind, lagged.trends, lagged.search
        job.of_intercept, job.robust = lagged.of_intercept, lagged.robust
        options.test.min_count = 0
        cdef Py_ssize_t lags = min(shape_for(&options, longest).lags, longest)
        cdef Py_ssize_t totals = most_totals(job.kind, lags) * (1 + is_fitted(job.kind))
        self.table, self.tile = lagged_loops(), RS_LAGGED_TILE
        self.earlier = self.doubles(totals * (2 + rolling * longest // RS_LAGGED_TILE))
        self.later = self.earlier + totals
        if job.kind == RS_OVERLAP:
            job.overlap, self.delay = overlap_test(&self.options), self.doubles(lags)
        elif is_fitted(job.kind) or job.kind == RS_COSINES:
            self.floors = zeros(self, 8 + rolling * RS_LAGGED_TILE)
            self.precise = PreciseFit()
            self.precise.prepare(most_columns(lags if has_root(job.kind) else 0), interrupt)
        return lay_out(self, job, lags, longest, rolling)

    cdef int test(self, Span values, Reading *out) except -1 nogil:
        """One sample without gaps."""
        cdef Shape shape = shape_for(&self.options, values.n)
        undefined(out, values.n)
        if not shape.orders:
            return 0
        if self.job.kind == RS_OVERLAP:
            self.window.whole = values
            return self.repair(out)
        if not self.is_testable(values):
            self.read_untestable(values.n, out)
            return 0
        self.choose_scaling()
        cdef bint is_sound = self.read_alone(shape, out)
        if not is_sound and self.can_refine():
            self.use_precision(True)
            is_sound = self.read_alone(shape, out)
            self.use_precision(False)
        return 0 if is_sound else self.repair(out)

    cdef rs_lagged job_for_sample(self, Span sample, Py_ssize_t stride) noexcept nogil:
        """A whole sample's job, with a scaling fitted to values that lay so far apart."""
        self.job.slope = 0
        if self.is_testable(sample) or sample.n and not self.fit.infinite:
            self.fit.x_peak = self.fit.y_peak = 1  # so that zeros are left unscaled
            self.choose_scaling()
        else:
            self.job.scaling = rs_scaling(1, NAN, 1, NAN)
        cdef rs_lagged job = self.job
        job.slope = job.slope / (stride if job.kind == RS_ADF
                                 else 1) if job.slope == job.slope else 0
        job.alone, job.floors = False, NULL
        return job

    cdef int roll(self, Span values, const Bounds *bounds, Py_ssize_t start, Py_ssize_t stop,
                  const rs_columns *out) except -1 nogil:
        cdef Py_ssize_t first, row = start
        cdef bint has_scaling = False
        cdef Span window
        cdef Shape shape
        cdef Reading reading
        cdef rs_columns here
        self.precise_tile = SHORTEST_TILE
        while row < stop:
            first, window = row, part(values, bounds.lows[row], bounds.highs[row])
            shape = shape_for(&self.options, window.n)
            if not shape.orders:
                while row < stop and not shape_for(&self.options, size_at(bounds, row)).orders:
                    row += 1
                here = advanced(out, first - start)
                record_undefined(&here, row - first)
            elif not self.is_worth_a_block(shape, bounds, row, start):
                self.test(window, &reading)
                record(out, row - start, &reading)
                row, has_scaling = row + 1, False
            elif has_scaling:
                self.window.whole = window
                row = self.roll_block(values, bounds, shape, row, stop, advanced(out, row - start),
                                      &has_scaling)
            elif not self.is_testable(window):
                row = self.untestable_until(values, bounds, row, stop)
                for first in range(first, row):
                    self.read_untestable(size_at(bounds, first), &reading)
                    record(out, first - start, &reading)
            else:
                self.choose_scaling()
                row = self.roll_block(values, bounds, shape, row, stop, advanced(out, row - start),
                                      &has_scaling)
                if row > first:
                    self.precise_tile = SHORTEST_TILE
                elif self.can_refine():
                    row = self.roll_precisely(values, bounds, shape, row, stop,
                                              advanced(out, row - start))
                if row == first:
                    self.repair(&reading)
                    record(out, row - start, &reading)
                    row += 1
        return 0

    cdef bint is_worth_a_block(self, Shape shape, const Bounds *bounds, Py_ssize_t row,
                               Py_ssize_t start) noexcept nogil:
        cdef Py_ssize_t n = size_at(bounds, row)
        if self.job.kind == RS_COSINES:  # the waves of one size serve no other, so it must repeat
            return row == start or n == size_at(bounds, row - 1)
        return self.job.kind != RS_OVERLAP or shape.lags // LOOKAHEAD_PER_WINDOW <= n - shape.lags

    cdef Py_ssize_t roll_block(self, Span values, const Bounds *bounds, Shape shape,
                               Py_ssize_t start, Py_ssize_t stop, rs_columns out,
                               bint *keeps_scaling) except -1 nogil:
        """Returns the row at which it ends."""
        cdef Py_ssize_t sound, row = start
        cdef rs_windows windows
        cdef rs_columns here
        keeps_scaling[0] = False
        self.open(values, bounds.lows[row], shape, False)
        while row < stop:
            windows, here = self.stretch_from(bounds, row, stop), advanced(&out, row - start)
            if not windows.count:
                keeps_scaling[0] = lagged_loops().scaling_suits(&self.job, bounds.lows[row - 1],
                                                                bounds.highs[row - 1])
                break
            sound = self.read(&windows, &here)
            row += sound
            if sound < windows.count:
                break
        return row

    cdef bint can_refine(self) noexcept nogil:
        return is_fitted(self.job.kind) and precise_loops().read_windows != NULL

    cdef void use_precision(self, bint is_precise) noexcept nogil:
        """The two share their scratch, of which only the column of ones must be kept."""
        cdef Py_ssize_t i
        self.table = precise_loops() if is_precise else lagged_loops()
        self.tile = self.precise_tile if is_precise else RS_LAGGED_TILE
        for i in range(self.job.column_pitch * (1 + is_precise)):
            self.job.columns[i] = 1 - (i & is_precise)

    cdef Py_ssize_t roll_precisely(self, Span values, const Bounds *bounds, Shape shape,
                                   Py_ssize_t start, Py_ssize_t stop,
                                   rs_columns out) except -1 nogil:
        """A block of one tile. Returns the row at which it ends."""
        self.use_precision(True)
        self.open(values, bounds.lows[start], shape, False)
        cdef rs_windows windows = self.stretch_from(bounds, start, stop)
        cdef Py_ssize_t sound = self.read(&windows, &out)
        self.use_precision(False)
        if sound == windows.count:
            self.precise_tile = min(2 * self.precise_tile, RS_LAGGED_TILE)
        return start + sound

    cdef bint is_testable(self, Span window) except -1 nogil:
        """Fits it, and says whether it is finite and not flat."""
        cdef bint paired = has_line(self.job.kind)
        self.window.whole = window
        fit_values(RS_PAIR if paired else RS_MEAN, self.window, &self.fit)
        spend(self.interrupt, &self.spent, 2 * window.n)
        return (not self.fit.infinite and self.fit.moments.xx > 0
                and (not paired or self.fit.moments.yy > 0))

    cdef bint has_flat_line(self) noexcept nogil:
        """Whether an untestable pair's y varies, which gives a line though no statistic."""
        return not self.fit.infinite and self.fit.moments.yy > 0

    cdef void read_untestable(self, Py_ssize_t n, Reading *out) noexcept nogil:
        undefined(out, n)
        if self.job.kind == RS_OVERLAP:
            if not self.fit.infinite and shape_for(&self.options, n).orders:
                out.detail[RS_ESTIMATE], out.detail[RS_STDERR] = self.window.whole.x[0], 0
        if has_line(self.job.kind) and self.has_flat_line() and shape_for(&self.options, n).orders:
            out.detail[RS_SLOPE], out.detail[RS_INTERCEPT] = 0, self.window.whole.x[0]
            if self.job.kind == RS_REGRESSION:
                out.detail[RS_COEFFICIENT_STDERR] = 0
        if self.job.kind == RS_SPREAD and n:
            out.detail[RS_COUNT] = n
            if not self.fit.infinite:
                out.statistic = 0 if n > 1 else NAN
                out.detail[RS_PIVOT], out.detail[RS_OFFSET] = self.window.whole.x[0], 0

    cdef Py_ssize_t untestable_until(self, Span values, const Bounds *bounds, Py_ssize_t row,
                                     Py_ssize_t stop) noexcept nogil:
        """The first row that is rid of this one's infinity, or that is not flat as this one is."""
        cdef Py_ssize_t at = bounds.highs[row] - 1
        cdef bint paired = has_line(self.job.kind), has_slope = paired and self.has_flat_line()
        cdef const double *flat = values.y if paired and not has_slope else values.x
        if self.fit.infinite:
            while fabs(values.x[at]) < INFINITY and fabs(values.y[at]) < INFINITY:
                at -= 1
            while row < stop and bounds.lows[row] <= at:
                row += 1
            return row
        cdef Py_ssize_t moved = at  # where y last changed
        while has_slope and values.y[moved] == values.y[moved - 1]:
            moved -= 1
        for row in range(row, stop):
            while at + 1 < bounds.highs[row]:
                at += 1
                if flat[at] != flat[at - 1] or not fabs(values.y[at]) < INFINITY:
                    return row
                if values.y[at] != values.y[at - 1]:
                    moved = at
            if has_slope and moved <= bounds.lows[row]:
                return row
        return stop

    cdef void choose_scaling(self) noexcept nogil:
        cdef rs_lagged *job = &self.job
        cdef int exponent = self.fit.x_exponent, of_slope = exponent - self.fit.y_exponent
        cdef const double *x = self.window.whole.x
        cdef Py_ssize_t last = self.window.whole.n - 1
        job.scaling, job.x_offset, job.centred = scaling_of(&self.fit), 0, False
        if job.kind == RS_ADF and not job.trends:  # then the level has a meaning
            job.scaling.x_pivot = 0
        elif job.kind == RS_ADF:  # a steady drift changes only the trend's coefficients
            job.slope = x[last] * job.scaling.x_scale - x[0] * job.scaling.x_scale
            job.slope /= last
        if has_line(job.kind):
            job.slope = self.fit.moments.xy / self.fit.moments.yy
            job.slope_unit = ldexp(1, of_slope // 2)
            job.slope_rest = ldexp(1, of_slope - of_slope // 2)
        if job.kind == RS_REGRESSION and not job.of_intercept:
            exponent = of_slope
        job.null_value = ldexp(self.options.test.null_value, -exponent)

    cdef int open(self, Span values, Py_ssize_t low, Shape shape, bint alone) except -1 nogil:
        """Starts a block at the window in hand, which lies at `low`."""
        cdef rs_lagged *job = &self.job
        job.x, job.y, job.length, job.size = values.x, values.y, values.n, self.window.whole.n
        job.lags, job.orders, job.alone = shape.lags, shape.orders, alone
        cdef bint is_precise = self.table != lagged_loops(), has_tiles = not (alone or is_precise)
        self.table.list_products(job)
        job.split, job.floors = low + job.size - job.tail, self.floors if is_precise else NULL
        self.first_low, self.suffix_tile, self.prefix_tile = low, -1, 0
        self.floor_state.core = -1
        cdef Py_ssize_t tile, at, beyond = low + job.head + (0 if alone else self.tile)
        cdef Py_ssize_t count = (job.split - beyond + RS_LAGGED_TILE) // RS_LAGGED_TILE
        cdef double *totals = self.later + has_tiles * count * job.totals
        fill(totals, job.totals, 0)
        fill(self.earlier, job.totals, 0)
        for tile in range(count - 1, -1, -1):
            if has_tiles:
                totals = <double *>memcpy(totals - job.totals, totals, job.totals * sizeof(double))
            at = beyond + tile * RS_LAGGED_TILE
            self.table.add_products(job, at, min(job.split - at, RS_LAGGED_TILE), totals)
            spend(self.interrupt, &self.spent, 50 * (job.totals + job.reach))
        return 0

    cdef Py_ssize_t read_alone(self, Shape shape, Reading *out) except -1 nogil:
        """The window that was last fitted. Returns whether the result is sound."""
        cdef Py_ssize_t k, low = 0, high = self.window.whole.n
        cdef rs_windows windows = rs_windows(1, &low, &high, True)
        cdef rs_columns columns
        columns.statistic, out.n = &out.statistic, high
        for k in range(RS_MAX_DETAILS):
            columns.detail[k] = out.detail + k
        self.open(self.window.whole, 0, shape, True)
        return self.read(&windows, &columns)

    cdef int repair(self, Reading *out) except -1 nogil:
        """The window in hand. The last tests here can only suffer from the rounding of the mean."""
        cdef rs_lagged *job = &self.job
        if self.precise is not None:
            return self.precise.test(job, self.window.whole, &self.fit, out)
        if job.kind == RS_OVERLAP:
            test_overlap(&job.overlap, self.window, self.delay, out)
            return spend(self.interrupt, &self.spent, 20 * self.window.whole.n)
        cdef ExactSum total
        sum_exactly(self.window, &total)
        cdef ScaledFloat excess = excess_over(total, 0)
        cdef double mean = ldexp(excess.mantissa / job.size, excess.exponent)
        excess = excess_over(total, mean)
        if job.kind != RS_SPREAD:
            job.scaling.x_pivot, job.centred = mean * job.scaling.x_scale, True
            job.x_offset = ldexp(excess.mantissa / job.size, excess.exponent - self.fit.x_exponent)
        self.read_alone(Shape(job.lags, job.orders), out)
        return 0

    cdef bint suits(self, Py_ssize_t n) noexcept nogil:
        if n == self.job.size or self.job.kind == RS_COSINES:
            return n == self.job.size
        cdef Shape shape = shape_for(&self.options, n)
        return shape.lags == self.job.lags and shape.orders == self.job.orders

    cdef rs_windows stretch_from(self, const Bounds *bounds, Py_ssize_t row,
                                 Py_ssize_t stop) noexcept nogil:
        """The windows from that row on that are in the block, and share their tiles."""
        cdef const Py_ssize_t *lows = bounds.lows + row
        cdef const Py_ssize_t *highs = bounds.highs + row
        cdef Py_ssize_t n, count = 1, last = self.tile - 1, suited = highs[0] - lows[0]
        cdef Py_ssize_t most_low = min(lows[0] + (last & ~(lows[0] - self.first_low)),
                                       self.job.split - self.job.reach)
        cdef Py_ssize_t most_high = highs[0] + (last & ~(highs[0] - self.job.tail - self.job.split))
        cdef bint even = True
        if lows[0] > most_low or not self.suits(suited):
            return rs_windows(0, lows, highs, True)
        if row >= bounds.even_from:
            count += min(most_low - lows[0], most_high - highs[0], stop - row - 1)
            return rs_windows(count, lows, highs, True)
        stop = min(stop, bounds.even_from, row + RS_LAGGED_TILE)  # gaps can repeat a window
        while row + count < stop and lows[count] <= most_low and highs[count] <= most_high:
            n = highs[count] - lows[count]
            if n != suited and not self.suits(n):
                break
            even &= (n == suited) & (lows[count] == lows[count - 1] + 1)
            suited, count = n, count + 1
        return rs_windows(count, lows, highs, even)

    cdef Py_ssize_t read(self, const rs_windows *windows, const rs_columns *out) except -1 nogil:
        """Stores the sums of a stretch and tests it. Returns how many windows precede a suspect
        one."""
        cdef rs_lagged *job = &self.job
        cdef Py_ssize_t tile = (windows.lows[0] - self.first_low) // RS_LAGGED_TILE
        cdef Py_ssize_t at = self.first_low + tile * RS_LAGGED_TILE
        cdef Py_ssize_t until = min(job.split, at + job.head + (0 if job.alone else self.tile))
        if tile != self.suffix_tile:
            self.suffix_tile = tile
            self.table.store_suffixes(job, until, until - at, self.later + tile * job.totals)
        at = job.split + self.prefix_tile * RS_LAGGED_TILE
        while windows.highs[0] - job.tail >= at + RS_LAGGED_TILE:
            lagged_loops().add_products(job, at, RS_LAGGED_TILE, self.earlier)
            at, self.prefix_tile = at + RS_LAGGED_TILE, self.prefix_tile + 1
        cdef Py_ssize_t high = windows.highs[windows.count - 1]
        self.table.store_prefixes(job, at, high - at, self.earlier)
        if job.overlap.subsampled:
            lagged_loops().store_subsamples(job, self.first_low, high)
        cdef int64_t solving = job.lags * job.lags * job.lags // 16 if has_root(job.kind) else 0
        spend(self.interrupt, &self.spent, (windows.count + 8) * (job.totals + job.reach + solving)
              * (1 if self.table == lagged_loops() else 8))
        cdef Py_ssize_t sound = self.read_stored(windows, out)
        if not (sound or job.floors) and is_fitted(job.kind):
            job.floors = self.floors
            sound = self.read_stored(windows, out)
        return self.repair_in_place(windows, sound, out) if job.kind == RS_OVERLAP else sound

    cdef Py_ssize_t read_stored(self, const rs_windows *windows,
                                const rs_columns *out) noexcept nogil:
        if self.job.floors:
            fill_floors(&self.floor_state, &self.job, windows, self.floors)
        return self.table.read_windows(&self.job, windows, out)

    cdef Py_ssize_t repair_in_place(self, const rs_windows *windows, Py_ssize_t done,
                                    const rs_columns *out) except -1 nogil:
        """The overlap test's variance can cancel in any scaling, and then a new block is no
        help."""
        cdef const Py_ssize_t *lows = windows.lows
        cdef const Py_ssize_t *highs = windows.highs
        cdef Span values = Span(self.job.x, self.job.y, self.job.length)
        cdef Reading reading
        cdef rs_windows rest
        cdef rs_columns here
        while done < windows.count and lagged_loops().scaling_suits(&self.job, lows[done],
                                                                    highs[done]):
            self.window.whole = part(values, lows[done], highs[done])
            self.repair(&reading)
            record(out, done, &reading)
            done += 1
            if done < windows.count:
                rest = rs_windows(windows.count - done, lows + done, highs + done, windows.even)
                here = advanced(out, done)
                done += lagged_loops().read_windows(&self.job, &rest, &here)
        return done
