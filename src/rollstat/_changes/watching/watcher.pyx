"""Watches the level of one series, a value at a time, by three contrasts of its running median.

After a change, no contrast looks back past it. A block in which one came is not learnt from, unless
changes keep coming.
"""

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t

from rollstat._changes.spikes cimport SHORTEST
from rollstat._changes.student cimport student_limit, student_pvalue
from rollstat._changes.watching.smoothing cimport DELAY, learn_moves, present_noise, smooth
from rollstat._changes.watching.usual cimport MOST_BLOCKS, clear_block, close_block, observe
from rollstat._core.engine.arrays.arrays cimport Workspace, fill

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


@cython.final
cdef class Watcher(Workspace):
    """Takes finite values, of which the sum of a reference must not overflow."""

    def __init__(self, int window, int reference, limits, bint will_be_fixed, bint heeds_noise):
        cdef int k, quarter = max(window // 4, SHORTEST)
        self.window, self.span = window, 3 * max(window, quarter) + 1
        (self.z, self.plain_z, self.early_z), self.heeds_noise = limits, heeds_noise
        self.medians = <double *>self.reserve(self.span, sizeof(double) + 1)
        self.departures = <signed char *>(self.medians + self.span)
        self.block_rows = max((reference - 1) // MOST_BLOCKS + 1, window)
        self.block_count = (reference - 1) // self.block_rows + 1
        # The first blocks are one window long, so that a large step is seen early.
        self.short_blocks = 0 if will_be_fixed else self.block_count
        self.begin_block()
        for k in range(CONTRASTS):
            self.contrasts[k].front = quarter if k == SUDDEN else window
            self.contrasts[k].back = quarter if k == SUDDEN else 2 * window
            self.contrasts[k].limit = INFINITY

    cdef bint take(self, double value) noexcept nogil:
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
        return self.compare()

    cdef void add_median(self, double median) noexcept nogil:
        cdef Contrast *contrast
        cdef double passing, noise = present_noise(&self.smoother)
        cdef double departure = (self.smoother.recent[DELAY] - median) / noise if noise else 0
        cdef int64_t room = <int64_t>self.block_count * self.block_rows - self.closed_count
        cdef int k
        if median != self.median(0)[0]:
            self.latest_move, self.still = fabs(median - self.median(0)[0]), 0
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

    cdef void recount(self) noexcept nogil:
        """Sum afresh once a window, and whenever an old level has left a sum, so that no rounding
        stays."""
        cdef Contrast *contrast
        cdef int k, back
        for k in range(LASTING):
            contrast = &self.contrasts[k]
            contrast.front_sum = contrast.back_sum = 0
            for back in range(contrast.front):
                contrast.front_sum += self.median(back)[0] - self.pivot
            for back in range(contrast.front, contrast.front + contrast.back):
                contrast.back_sum += self.median(back)[0] - self.pivot
        self.until_recount = self.window - max(self.age, 0) % self.window

    cdef bint compare(self) noexcept nogil:
        cdef Contrast *contrast
        cdef Contrast *sums
        cdef double rows = max(self.open_count + self.closed_count, 1)
        cdef double level = (self.open_sum + self.closed_sum) / rows
        cdef double noise = present_noise(&self.smoother) if self.heeds_noise else 0
        cdef double lump = min(self.latest_move, self.smoother.usual_move)
        cdef double mean, unbroken, value, t, excess = 1
        cdef bint has_full_sums, is_recurring = self.brief_levels > MOST_BRIEF_LEVELS
        cdef int k, loudest = 0
        for k in range(CONTRASTS):
            contrast, sums = &self.contrasts[k], &self.contrasts[min(k, LOCAL)]
            has_full_sums = self.age >= contrast.front + contrast.back
            mean = sums.front_sum / sums.front
            value = unbroken = mean - sums.back_sum / sums.back
            if k == LASTING or not has_full_sums:  # scaled as if its back were of full length
                value = (mean - level) * sqrt(VARIANCES[k] / (1 + sums.front / rows))
            if is_recurring and not has_full_sums:
                observe(&contrast.usual, unbroken)
            elif self.age >= 2 * contrast.front:
                observe(&contrast.usual, value)
            if (self.age < 2 * contrast.front or fabs(value) <= contrast.limit * contrast.usual.size
                    or fabs(value) * max(contrast.front, self.still)
                    <= LUMPS_OVER_Z_SQUARED * self.z * self.z * lump):
                continue
            t = fabs(value) / self.usual_size(k, noise)
            if t > excess * contrast.limit:
                excess, loudest, self.alarm.sign = t / contrast.limit, k, 1 if value > 0 else -1
                self.alarm.pvalue = student_pvalue(t - MARGINS[k] * self.z, contrast.usual.degrees)
        if excess > 1:
            self.describe_alarm(loudest, noise)
        return excess > 1

    cdef double usual_size(self, int k, double noise) noexcept nogil:
        """No less than the noise of the moment implies, so that the start of a storm is no step."""
        cdef Contrast *sudden = &self.contrasts[SUDDEN]
        noise = max(noise, LEAST_OVER_SUDDEN * sudden.usual.size * sqrt(sudden.front))
        return max(self.contrasts[k].usual.size, noise / sqrt(self.contrasts[k].front),
                   DBL_EPSILON * max(fabs(self.pivot), DBL_MIN))

    cdef void describe_alarm(self, int k, double noise) noexcept nogil:
        """Date an alarm by the least-squares split of the rows that its contrast spans. Among more,
        the flank of a cycle would draw the split."""
        cdef Contrast *contrast = &self.contrasts[k]
        cdef int back, n = min(self.age, contrast.front + contrast.back)
        cdef double mean = 0, later = 0, gain, best = -INFINITY
        self.alarm.front, self.alarm.is_lasting = contrast.front, k == LASTING
        self.alarm.standard_error = self.usual_size(k, noise) * sqrt(2 / VARIANCES[k])
        self.alarm.window_error = self.usual_size(LASTING, noise)
        self.alarm.degrees = max(self.contrasts[LASTING].usual.degrees, FEWEST_DEGREES)
        for back in range(n):
            mean += self.clipped(back) / n
        for back in range(1, n):
            later += self.clipped(back - 1) - mean
            gain = self.alarm.sign * later / sqrt(<double>back * (n - back))
            if gain > best:
                best, self.alarm.age, self.alarm.size = gain, back, later / back / (n - back) * n
        if n <= self.still < min(self.age, INT_MAX):  # a lump had to last longer than that
            self.alarm.age, self.alarm.size = self.still, self.alarm.sign * self.latest_move

    cdef void accept(self) noexcept nogil:
        cdef int k
        self.brief_levels += self.age - self.alarm.age < BRIEF_WINDOWS * self.window
        if self.brief_levels <= MOST_BRIEF_LEVELS:
            for k in range(CONTRASTS):
                clear_block(&self.contrasts[k].usual)
            self.smoother.moves = self.smoother.move_count = 0
            self.begin_block()
        self.restart(self.alarm.age - (SHORTEST - 1))  # the first rows may lie between the levels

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
