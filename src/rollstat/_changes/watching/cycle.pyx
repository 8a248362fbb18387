"""Learns a series' cycle as it goes by, so that a watcher sees the level alone.

A *tick* counts the slots of the cycle from the first row on. A slot's shape is the median of its
last three departures from the level, which is the mean of the period before.
"""

cimport cython
from libc.math cimport NAN, isnan
from libc.stdint cimport int64_t

from rollstat._changes.spikes cimport middle_of_five, middle_of_three
from rollstat._changes.watching.ledger cimport MOST_ROWS, Ledger
from rollstat._changes.watching.watcher cimport SUDDEN, Alarm, Watcher
from rollstat._core.engine.arrays.arrays cimport Workspace, fill

cdef Py_ssize_t SHORT_GAP = 6
cdef double LEAST_AMPLITUDE = 0.25  # below it the shape is kept, for when the series comes back
cdef double NEARLY = 0.8  # of what a step explains; a slope explains at most 0.75 of a step


cdef inline double middle_of_known(const double *x) noexcept nogil:
    cdef double total = 0
    cdef int k, count = 0
    for k in range(PERIODS):
        if not isnan(x[k]):
            total, count = total + x[k], count + 1
    if count == PERIODS:
        return middle_of_three(x[0], x[1], x[2])
    return total / count if count else NAN


@cython.final
cdef class Cycle(Workspace):
    def __init__(self, int slots, Watcher watcher):
        self.slots, self.amplitude, self.span = slots, 1, <Py_ssize_t>slots + watcher.span + 5
        self.shapes, self.levels = self.doubles(<Py_ssize_t>PERIODS * slots), self.doubles(slots)
        self.values, self.expected = self.doubles(self.span), self.doubles(self.span)
        fill(self.shapes, <Py_ssize_t>PERIODS * slots, NAN)
        fill(self.levels, slots, NAN)
        fill(self.values, self.span, 0)
        fill(self.expected, self.span, 0)
        self.recount_at = slots

    cdef double take(self, double value, int64_t tick) noexcept nogil:
        """Returns the shape at that tick, before its amplitude; NaN if it is not yet known."""
        cdef Py_ssize_t back, slot = tick % self.slots
        cdef double shape, median
        if tick >= self.recount_at and self.known:
            self.recount(tick)
        shape = middle_of_known(self.shapes + PERIODS * slot) if self.has_level else NAN
        self.values[self.count % self.span] = value
        self.expected[self.count % self.span] = 0 if isnan(shape) else shape
        self.count += 1
        if self.count >= 5:
            median = self.median(0, 1, 0)
            self.set_level(slot, median)
            for back in range(1, 0 if self.has_level else min(slot, SHORT_GAP)):
                if isnan(self.levels[slot - back]):  # or the first mean would miss some phases
                    self.set_level(slot - back, median)
        if isnan(shape) or (tick >= self.learn_from and self.amplitude >= LEAST_AMPLITUDE):
            if self.has_level:
                value = (value - self.total / self.known) / max(self.amplitude, LEAST_AMPLITUDE)
            # The second period replaces the first, which had no level to take a trend out.
            self.shapes[PERIODS * slot + max(tick // self.slots, 1) % PERIODS] = value
        return shape

    cdef void set_level(self, Py_ssize_t slot, double median) noexcept nogil:
        self.known += isnan(self.levels[slot]) != 0
        self.total += median if isnan(self.levels[slot]) else median - self.levels[slot]
        self.levels[slot] = median

    cdef void recount(self, int64_t tick) noexcept nogil:
        """Sum the shape afresh once a period, so that no rounding stays in the total."""
        cdef Py_ssize_t k
        self.total, self.recount_at = 0, tick + self.slots
        for k in range(self.slots):
            self.total += 0 if isnan(self.levels[k]) else self.levels[k]
        for k in range(0 if self.has_level else <Py_ssize_t>PERIODS * self.slots):
            self.shapes[k] -= self.total / self.known
        self.has_level = True

    cdef double median(self, Py_ssize_t back, double of_value, double of_shape) noexcept nogil:
        """The median of a blend of the values and their shapes, in five rows that end that far
        back."""
        cdef double[5] blend
        cdef Py_ssize_t k, place = (self.count - 1 - back) % self.span
        for k in range(5):
            blend[k] = of_value * self.values[place] + of_shape * self.expected[place]
            place = (place or self.span) - 1
        return middle_of_five(blend)

    cdef void note_change(self, Watcher watcher, const Alarm *alarm, int64_t tick) noexcept nogil:
        """The level is wrong for a period after a change, so nothing is learnt then. But one that
        also came a period earlier is a new part of the cycle."""
        cdef int k, sign = alarm.sign, slack = watcher.contrasts[SUDDEN].front
        cdef int64_t since = tick - alarm.age
        cdef bint is_repeat = False
        for k in range(KEPT_CHANGES - 1, -1, -1):
            is_repeat |= (self.change_signs[k] == sign
                          and -slack <= since - self.slots - self.change_ticks[k] <= slack)
            self.change_ticks[k] = self.change_ticks[k - 1] if k else since
            self.change_signs[k] = self.change_signs[k - 1] if k else sign
        self.level_start = self.count - watcher.age
        if is_repeat and self.amplitude < LEAST_AMPLITUDE:  # the shape that was kept is not back
            fill(self.shapes, <Py_ssize_t>PERIODS * self.slots, 0)
            fill(self.expected, self.span, 0)
            self.amplitude = 1
        if not is_repeat:
            for k in range(self.slots):  # for the slots that gaps will leave as they are
                self.levels[k] += alarm.size
            self.learn_from = self.recount_at = tick + self.slots
            self.awaits_review = True

    cdef bint explains_alarm(self, Watcher watcher, const Alarm *alarm,
                             int64_t tick) noexcept nogil:
        """A change often scales the cycle, as when traffic doubles or stops. So until the shape is
        learnt again, an alarm may call for a new amplitude, and not be a second step."""
        self.unit = max(abs(alarm.size), 1e-300)
        if not self.change_signs[0] or (tick - self.change_ticks[0]) // self.slots > PERIODS:
            return False
        return self.rescale(watcher, 0)

    cdef void review(self, Watcher watcher, int64_t tick) noexcept nogil:
        """A period after a change, for an amplitude that is wrong but has raised no alarm."""
        if self.awaits_review and tick >= self.learn_from:
            self.awaits_review = False
            self.rescale(watcher, 0.5)

    cdef bint rescale(self, Watcher watcher, double least_share) noexcept nogil:
        """Takes a new amplitude, and restarts the watcher, if that explains such a share of the
        squares since the change, and nearly as much as any step."""
        cdef Py_ssize_t back, n = min(self.count - self.level_start, self.count - 4, self.span - 4)
        cdef double level = 0, shape = 0, x, y, xx = 0, xy = 0, yy = 0, later = 0, by_step = 0
        for back in range(n):
            level += self.median(back, 1, -self.amplitude) / n
            shape += self.median(back, 0, 1) / n
        for back in range(n):
            x = (self.median(back, 0, 1) - shape) / self.unit
            y = (self.median(back, 1, -self.amplitude) - level) / self.unit
            xx, xy, yy, later = xx + x * x, xy + x * y, yy + y * y, later + y
            if back < n - 1:
                by_step = max(by_step, later * later * n / (back + 1) / (n - back - 1))
        if not (xy * xy >= max(NEARLY * by_step, least_share * yy) * xx > 0
                and self.amplitude + xy / xx >= -LEAST_AMPLITUDE):
            return False
        self.amplitude = max(self.amplitude + xy / xx, 0)
        n = min(n, watcher.span)
        for back in range(n):
            watcher.median(back)[0] = self.median(back, 1, -self.amplitude)
        for back in range(5):
            watcher.smoother.recent[back] = (
                self.values[(self.count - 1 - back) % self.span]
                - self.amplitude * self.expected[(self.count - 1 - back) % self.span]
            )
        watcher.restart(n)
        return True

    cdef int transfer(self, Ledger ledger) except -1:
        """Saves the whole state, or loads it into a new cycle of the same lengths."""
        cdef int k
        self.has_level = ledger.given(self.has_level, 0, 1)
        self.awaits_review = ledger.given(self.awaits_review, 0, 1)
        ledger.count(&self.known, self.slots)
        ledger.whole(&self.recount_at, 0, MOST_ROWS)
        ledger.whole(&self.learn_from, 0, MOST_ROWS)
        ledger.whole(&self.count, 0, MOST_ROWS)
        ledger.whole(&self.level_start, -MOST_ROWS // 2, MOST_ROWS)
        for k in range(KEPT_CHANGES):
            ledger.whole(&self.change_ticks[k], -MOST_ROWS // 2, MOST_ROWS)
            self.change_signs[k] = <int>ledger.given(self.change_signs[k], -1, 1)
        ledger.reals(&self.amplitude, 1)
        ledger.reals(&self.total, 1)
        ledger.reals(&self.unit, 1)
        ledger.reals(self.shapes, <Py_ssize_t>PERIODS * self.slots)
        ledger.reals(self.levels, self.slots)
        ledger.reals(self.values, self.span)
        return ledger.reals(self.expected, self.span)
