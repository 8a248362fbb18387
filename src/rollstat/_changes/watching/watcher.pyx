"""Watches the level of one series, a value at a time, by three contrasts of its running median.

After a change, no contrast looks back past it. A block in which one came is not learnt from, unless
changes keep coming.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, NAN, fabs, sqrt
from libc.stdint cimport int64_t

from rollstat._changes.spikes cimport SHORTEST
from rollstat._changes.student cimport student_limit, student_pvalue
from rollstat._changes.watching.ledger cimport MOST_ROWS, Ledger
from rollstat._changes.watching.smoothing cimport (
    DELAY, Smoother, learn_moves, present_noise, smooth,
)
from rollstat._changes.watching.usual cimport MOST_BLOCKS, clear_block, close_block, observe
from rollstat._core.engine.arrays.arrays cimport fill

# Added to each contrast's limit, in multiples of z: short means of real metrics have fat tails.
cdef double[3] MARGINS = [1.5, 0.4, 0]
# Of each contrast of independent values, over that of its front mean.
cdef double[3] VARIANCES = [2, 1.5, 1]
cdef double FINENESS = 40  # of a departure: the units in a deviation, of which a byte holds three
cdef double FEWEST_DEGREES = 2, SETTLED_DEGREES = 20
cdef double OVERLAP_GAIN = 1.5  # in degrees of freedom, from means that overlap
# The least that a window's usual size can be, over what the sudden contrast's implies.
cdef double LEAST_OVER_SUDDEN = 0.8
# Coarse values move the median in lumps, and a run of k has a chance that falls only as exp(-k).
cdef double LUMPS_OVER_Z_SQUARED = 0.43
cdef double BRIEF_WINDOWS = 4.5  # that a level must last to be of its own kind
cdef double MOST_BRIEF_LEVELS = 2.5  # in a reference, before they are learnt as usual


cdef inline double against_level(const Contrast *sums, int k, double level,
                                 double rows) noexcept nogil:
    """The front mean less a level of so many rows, scaled as if that were the contrast's back."""
    return (sums.front_sum / sums.front - level) * sqrt(VARIANCES[k] * rows / (rows + sums.front))


@cython.final
cdef class Watcher:
    """Takes finite values, of which the sum of a reference must not overflow."""

    def __init__(self, int window, int reference, limits, bint will_be_fixed, bint heeds_noise):
        self.allocate(window)
        (self.z, self.plain_z, self.early_z), self.heeds_noise = limits, heeds_noise
        self.block_rows = max((reference - 1) // MOST_BLOCKS + 1, window)
        self.block_count = (reference - 1) // self.block_rows + 1
        # The first blocks are one window long, so that a large step is seen early.
        self.short_blocks = 0 if will_be_fixed else self.block_count
        self.begin_block()

    cdef int allocate(self, int window) except -1:
        cdef int k, quarter = max(window // 4, SHORTEST)
        self.window, self.span = window, 3 * max(window, quarter) + 1
        self.medians = <double *>PyMem_Malloc(self.span * (sizeof(double) + 1))
        if not self.medians:
            raise MemoryError
        self.departures = <signed char *>(self.medians + self.span)
        for k in range(self.span):
            self.medians[k], self.departures[k] = 0, 0
        for k in range(CONTRASTS):
            self.contrasts[k].front = quarter if k == SUDDEN else window
            self.contrasts[k].back = quarter if k == SUDDEN else 2 * window
            self.contrasts[k].limit = INFINITY
        return 0

    def __dealloc__(self):
        PyMem_Free(self.medians)

    cdef bint take(self, double value, Alarm *alarm) noexcept nogil:
        """Whether there is an alarm. Until it is accepted, later values may raise it again."""
        cdef bint is_first = self.smoother.count == 4
        cdef double median = smooth(&self.smoother, value, self.window)
        if self.smoother.count < 5:
            return False
        if is_first:
            self.pivot = median
            fill(self.medians, self.span, median)
        if not (self.rows_left or self.is_fixed):
            self.end_block()
        self.rows_left -= self.rows_left > 0
        self.add_median(median)
        return self.compare(alarm)

    cdef void add_median(self, double median) noexcept nogil:
        cdef Contrast *contrast
        cdef double passing, noise = present_noise(&self.smoother)
        cdef double departure = (self.smoother.recent[DELAY] - median) / noise if noise else 0
        cdef int64_t room = <int64_t>self.block_count * self.block_rows - self.closed_count
        cdef int k
        cdef double[2] moves = [fabs(median - self.median(0)[0]), self.latest_move]
        cdef bint is_still = not moves[0] > 0  # which is too hard to predict for a branch
        self.latest_move, self.still = moves[is_still], self.still * is_still
        self.head = self.head + 1 if self.head + 1 < self.span else 0
        self.medians[self.head] = median
        self.departures[self.head] = <signed char>(FINENESS * max(-3, min(departure, 3)))
        self.age, self.still = self.age + 1, self.still + 1
        for k in range(LASTING):
            contrast = &self.contrasts[k]
            passing = self.median(contrast.front)[0]
            contrast.front_sum += median - passing
            contrast.back_sum += passing - self.median(contrast.front + contrast.back)[0]
        if self.age > self.window and (self.open_count < room or not self.is_fixed):
            self.open_sum += self.median(self.window)[0] - self.pivot
            self.open_count += 1
        self.until_recount -= 1
        if self.until_recount <= 0 or self.age == 2 * self.contrasts[SUDDEN].front:
            self.recount()

    cdef double clipped(self, int back) noexcept nogil:
        """About the value of that median's row with any spike clipped, less the pivot."""
        cdef double departure = self.departures[self.median(back) - self.medians] / FINENESS
        return self.median(back)[0] - self.pivot + departure * present_noise(&self.smoother)

    cdef inline double sum_between(self, int start, int stop) noexcept nogil:
        """Of the medians so many rows back, less the pivot."""
        cdef double total = 0
        cdef int place
        for place in range(max(self.head - stop + 1, 0), self.head - start + 1):
            total += self.medians[place] - self.pivot
        for place in range(self.head - stop + 1, min(self.head - start + 1, 0)):
            total += self.medians[place + self.span] - self.pivot
        return total

    cdef void recount(self) noexcept nogil:
        """Sum afresh once a window, and whenever an old level has left a sum, so that no rounding
        stays."""
        cdef Contrast *contrast
        cdef int k
        for k in range(LASTING):
            contrast = &self.contrasts[k]
            contrast.front_sum = self.sum_between(0, contrast.front)
            contrast.back_sum = self.sum_between(contrast.front, contrast.front + contrast.back)
        self.until_recount = self.window - max(self.age, 0) % self.window

    cdef bint compare(self, Alarm *alarm) noexcept nogil:
        cdef Contrast *sudden = &self.contrasts[SUDDEN]
        cdef Contrast *local = &self.contrasts[LOCAL]
        cdef Contrast *contrast
        cdef double rows = max(self.open_count + self.closed_count, 1)
        cdef double level = (self.open_sum + self.closed_sum) / rows
        cdef double[CONTRASTS] values
        cdef double unbroken
        cdef bint is_beyond = False
        cdef int k
        values[SUDDEN] = (sudden.front_sum - sudden.back_sum) / sudden.front
        values[LOCAL] = (local.front_sum - 0.5 * local.back_sum) / local.front
        values[LASTING] = against_level(local, LASTING, level, rows)
        for k in range(CONTRASTS):
            contrast, unbroken = &self.contrasts[k], values[min(k, LOCAL)]
            if self.age < contrast.front + contrast.back:
                values[k] = against_level(&self.contrasts[min(k, LOCAL)], k, level, rows)
                if self.brief_levels > MOST_BRIEF_LEVELS:
                    observe(&contrast.usual, unbroken)
                if self.age < 2 * contrast.front:
                    values[k] = 0
                elif self.brief_levels <= MOST_BRIEF_LEVELS:
                    observe(&contrast.usual, values[k])
            else:
                observe(&contrast.usual, values[k])
            is_beyond |= fabs(values[k]) > contrast.limit * contrast.usual.size
        return is_beyond and self.judge(values, alarm)

    cdef bint judge(self, const double *values, Alarm *alarm) noexcept nogil:
        """Whether a contrast is beyond its limit, once noise and coarse values are allowed for."""
        cdef Contrast *contrast
        cdef double noise = present_noise(&self.smoother) if self.heeds_noise else 0
        cdef double lump = min(self.latest_move, self.smoother.usual_move)
        cdef double value, t, excess = 1
        cdef int k, loudest = 0
        for k in range(CONTRASTS):
            contrast, value = &self.contrasts[k], values[k]
            if (fabs(value) * max(contrast.front, self.still)
                    <= LUMPS_OVER_Z_SQUARED * self.z * self.z * lump):
                continue
            t = fabs(value) / self.usual_size(k, noise)
            if t > excess * contrast.limit:
                excess, loudest, alarm.sign = t / contrast.limit, k, 1 if value > 0 else -1
                alarm.pvalue = student_pvalue(t - MARGINS[k] * self.z, contrast.usual.degrees)
        if excess > 1:
            self.describe_alarm(alarm, loudest, noise)
        return excess > 1

    cdef double usual_size(self, int k, double noise) noexcept nogil:
        """No less than the noise of the moment implies, so that the start of a storm is no step."""
        cdef Contrast *sudden = &self.contrasts[SUDDEN]
        noise = max(noise, LEAST_OVER_SUDDEN * sudden.usual.size * sqrt(sudden.front))
        return max(self.contrasts[k].usual.size, noise / sqrt(self.contrasts[k].front),
                   DBL_EPSILON * max(fabs(self.pivot), DBL_MIN))

    cdef void describe_alarm(self, Alarm *alarm, int k, double noise) noexcept nogil:
        """Date an alarm by the least-squares split of the rows that its contrast spans. Among more,
        the flank of a cycle would draw the split."""
        cdef Contrast *contrast = &self.contrasts[k]
        cdef int back, n = min(self.age, contrast.front + contrast.back)
        cdef double mean = 0, skew = 0, later = 0, gain, best = -INFINITY
        cdef double known = self.open_count + self.closed_count
        alarm.age, alarm.size = 1, 0
        alarm.front, alarm.is_lasting = contrast.front, k == LASTING
        alarm.standard_error = self.usual_size(k, noise) * sqrt(2 / VARIANCES[k])
        alarm.window_error = self.usual_size(LASTING, noise)
        alarm.degrees = max(self.contrasts[LASTING].usual.degrees, FEWEST_DEGREES)
        for back in range(n):
            mean += self.clipped(back) / n
            skew += (self.clipped(back) - (self.median(back)[0] - self.pivot)) / n
        alarm.reference = (self.pivot + skew + (self.open_sum + self.closed_sum) / known
                           if known else NAN)
        for back in range(1, n):
            later += self.clipped(back - 1) - mean
            gain = alarm.sign * later / sqrt(<double>back * (n - back))
            if gain > best:
                best, alarm.age, alarm.size = gain, back, later / back / (n - back) * n
        alarm.earlier = n - alarm.age
        alarm.before = self.mean_between(alarm.age, n)
        alarm.after = self.mean_between(0, alarm.age)
        if n <= self.still < min(self.age, INT_MAX):  # a lump had to last longer than that
            alarm.age, alarm.size = self.still, alarm.sign * self.latest_move
            alarm.before, alarm.after = self.median(0)[0] - alarm.size, self.median(0)[0]

    cdef double mean_between(self, int start, int stop) noexcept nogil:
        """Of the clipped values so many rows back. That of equal ones is exact."""
        cdef double first = self.clipped(start), total = 0
        cdef int back
        for back in range(start, stop):
            total += self.clipped(back) - first
        return self.pivot + first + total / (stop - start)

    cdef void accept(self, const Alarm *alarm) noexcept nogil:
        cdef int k
        self.brief_levels += self.age - alarm.age < BRIEF_WINDOWS * self.window
        if self.brief_levels <= MOST_BRIEF_LEVELS:
            for k in range(CONTRASTS):
                clear_block(&self.contrasts[k].usual)
            self.smoother.moves = self.smoother.move_count = 0
            self.begin_block()
        self.restart(alarm.age - (SHORTEST - 1))  # the first rows may lie between the levels

    cdef void restart(self, int age) noexcept nogil:
        """Makes the latest `age` medians all that is known of the level."""
        cdef int k
        self.age, self.pivot = age, self.median(0)[0]
        self.open_sum = self.closed_sum = self.open_count = self.closed_count = 0
        for k in range(MOST_BLOCKS):
            self.sums[k] = self.counts[k] = 0
        for k in range(self.window, min(age, self.span)):  # any beyond the ring equal the pivot
            self.open_sum += self.median(k)[0] - self.pivot
        self.open_count = max(age - self.window, 0)
        self.recount()

    cdef void begin_block(self) noexcept nogil:
        self.rows_left = self.window if self.short_blocks else self.block_rows

    cdef void end_block(self) noexcept nogil:
        cdef Contrast *contrast
        cdef int k
        self.sums[self.place], self.counts[self.place] = self.open_sum, self.open_count
        self.open_sum = self.closed_sum = self.open_count = self.closed_count = 0
        for k in range(self.block_count):
            self.closed_sum += self.sums[k]
            self.closed_count += self.counts[k]
        for k in range(CONTRASTS):
            contrast = &self.contrasts[k]
            close_block(&contrast.usual, self.place, contrast.front)
            if contrast.usual.degrees >= FEWEST_DEGREES:
                contrast.limit = self.limit_for(contrast.usual.degrees) + MARGINS[k] * self.z
        learn_moves(&self.smoother)
        self.place = (self.place + 1) % self.block_count
        self.short_blocks -= self.short_blocks > 0
        self.begin_block()
        self.brief_levels *= 1 - <double>self.rows_left / self.block_rows / self.block_count

    cdef double limit_for(self, double degrees) noexcept nogil:
        """A short reference needs a high limit, and real metrics need one, but not both at once."""
        cdef double plain_z = min(self.plain_z, self.early_z) if self.short_blocks else self.plain_z
        return max(student_limit(plain_z, OVERLAP_GAIN * degrees),
                   student_limit(self.z, max(degrees, SETTLED_DEGREES)))

    cdef void fix_reference(self) noexcept nogil:
        """Stop learning: from here on nothing is learnt, except each new level."""
        self.end_block()
        self.is_fixed = True

    cdef int transfer(self, Ledger ledger) except -1:
        """Saves the whole state, or loads it into a new watcher, in the order of the format."""
        cdef Smoother *smoother = &self.smoother
        cdef Contrast *contrast
        cdef int k, window = <int>ledger.given(self.window, 2, LONGEST)
        if ledger.is_loading:
            ledger.expect(3 * window)
            self.allocate(window)
        self.heeds_noise = ledger.given(self.heeds_noise, 0, 1)
        self.is_fixed = ledger.given(self.is_fixed, 0, 1)
        self.block_count = <int>ledger.given(self.block_count, 1, MOST_BLOCKS)
        self.block_rows = <int>ledger.given(self.block_rows, window, LONGEST)
        ledger.count(&self.short_blocks, self.block_count)
        ledger.count(&self.place, self.block_count - 1)
        ledger.count(&self.rows_left, self.block_rows)
        ledger.count(&self.head, self.span - 1)
        ledger.count(&self.until_recount, window)
        ledger.whole(&self.age, -SHORTEST, MOST_ROWS)
        ledger.whole(&self.still, 0, MOST_ROWS)
        ledger.whole(&self.open_count, 0, MOST_ROWS)
        ledger.whole(&self.closed_count, 0, MOST_ROWS)
        ledger.count(&smoother.count, 5)
        ledger.count(&smoother.range_count, LONGEST)
        ledger.count(&smoother.earlier_count, LONGEST)
        ledger.count(&smoother.move_count, INT_MAX)
        for k in range(MOST_BLOCKS):
            ledger.count(&self.counts[k], INT_MAX)
        cdef double *reals[12]
        reals[:] = [&self.z, &self.plain_z, &self.early_z, &self.pivot, &self.latest_move,
                    &self.brief_levels, &self.open_sum, &self.closed_sum, &smoother.ranges,
                    &smoother.earlier_ranges, &smoother.moves, &smoother.usual_move]
        for k in range(12):
            ledger.reals(reals[k], 1)
        ledger.reals(smoother.recent, 5)
        ledger.reals(self.sums, MOST_BLOCKS)
        ledger.reals(self.medians, self.span)
        ledger.small(self.departures, self.span)
        for contrast in self.contrasts[:CONTRASTS]:
            ledger.count(&contrast.usual.count, INT_MAX)
            reals[:7] = [&contrast.front_sum, &contrast.back_sum, &contrast.limit,
                         &contrast.usual.peak, &contrast.usual.fourths, &contrast.usual.size,
                         &contrast.usual.degrees]
            for k in range(7):
                ledger.reals(reals[k], 1)
            ledger.reals(contrast.usual.blocks, MOST_BLOCKS)
        return 0
