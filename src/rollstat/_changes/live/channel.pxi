# One kind of change in one live series: its detector, and what dates the alarms.
#
# A *stamp* is a row's time in nanoseconds, or its number if rows have no times. The latest stamps
# are shared among the channels, and only one that has lately missed a row keeps its own.

cimport cython
from libc.math cimport NAN, isfinite, isnan, rint
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint64_t
from libc.string cimport memcpy

from rollstat._changes.reporting cimport LEVEL, MISSING, Figures, Reporting
from rollstat._changes.watching.detector cimport Detector
from rollstat._changes.watching.ledger cimport MOST_ROWS, Ledger
from rollstat._changes.watching.moves cimport Moves, root_move
from rollstat._changes.watching.smoothing cimport DELAY
from rollstat._changes.watching.watcher cimport Alarm

# Uses pending.pxi: Pending
# Uses ring.pxi: Ring, transferred_ring


cdef enum:
    SPACING_VALUES = 32  # that show a series' spacing, where a length is a duration
    LONG_WINDOWS = 3  # of infinite values, which are warned of

# No sum over a reference then overflows, and a cube root is scaled exactly too.
cdef double SCALE = 2.0 ** -30
DATA_SCALE = SCALE


cdef struct Moment:
    int64_t row, stamp
    int64_t phase  # what a period counts: the row, or the time by the local clock
    const int64_t *shared  # this row's place among the shared stamps


@cython.final
cdef class Rules:
    """What the channels of one kind share, and what they have found in the present call."""

    cdef Reporting reporting
    cdef int kind
    cdef int64_t period  # in nanoseconds; 0 unless it is a duration
    cdef int64_t window  # in rows, or if `is_timed` in nanoseconds
    cdef bint is_timed, has_baseline
    cdef Py_ssize_t min_periods, shared_stamps
    cdef double offset  # that was added to the baseline
    cdef object detector_for  # from a key and its first times
    cdef object key  # of the channel at work
    cdef list changes, infinite

    def __init__(self, asked, Reporting reporting not None, Py_ssize_t shared_stamps):
        self.reporting, self.kind, self.shared_stamps = reporting, reporting.kind, shared_stamps
        self.period = getattr(asked.period, "nanoseconds", 0)
        self.window = getattr(asked.window, "nanoseconds", asked.window)
        self.is_timed = not isinstance(asked.window, int)
        self.has_baseline = asked.baseline is not None
        self.min_periods = 0 if self.kind == MISSING else asked.min_periods or 0
        self.offset = SCALE * asked.mu0 if self.kind == LEVEL and reporting.is_offset else 0


@cython.no_gc
cdef class Channel(Detector):
    """Watches the level. It has no watcher until it knows its lengths in rows."""

    cdef Ring backlog  # until then, four integers for each value: its bits, and its Moment
    cdef Ring stamps  # of the values that were watched; None where the shared ones serve
    cdef Ring places  # of the latest `min_periods` values, in the window's units
    cdef Pending pending
    cdef int64_t origin  # the phase of the first value
    cdef int64_t count, last_since  # the values watched, and those before the latest change
    cdef int64_t still_since, still_previous  # stamps of a move that is older than the others
    cdef readonly int64_t last_row, last_stamp  # of the latest value, or else of its arrival
    cdef int unbroken, infinite  # the rows in a row that were so

    def __init__(self, Detector detector, int64_t row, int64_t stamp, const double[:] baseline):
        """`detector` is None if the lengths wait for the spacing."""
        cdef Py_ssize_t i
        self.origin, self.last_since, self.last_row, self.last_stamp = INT64_MIN, -1, row, stamp
        if detector is None:
            self.backlog = Ring(4 * SPACING_VALUES)
        else:
            self.watcher, self.cycle = detector.watcher, detector.cycle
        for i in range(0 if baseline is None else len(baseline)):
            self.watched(baseline[i])

    cdef double watched(self, double value) noexcept:
        """What the detector is given for a row, as in kinds.py; NaN for nothing."""
        return SCALE * value if isfinite(value) else NAN

    cdef int take(self, Rules rules, double value, const Moment *now) except -1:
        if not isnan(value):
            self.last_row, self.last_stamp = now.row, now.stamp
        if isfinite(value):
            self.infinite = 0
        elif not isnan(value) and rules.kind != MISSING:
            self.note_infinity(rules)
        value = self.watched(value)
        if isnan(value):
            return self.pass_over(rules, now)
        if self.watcher is None:
            return self.keep_for_later(rules, value, now)
        return self.watch(rules, value, now)

    cdef int note_infinity(self, Rules rules) except -1:
        cdef int long = LONG_WINDOWS * (10 if self.watcher is None else self.watcher.window)
        if self.infinite < long:
            self.infinite += 1
            if self.infinite == long:
                rules.infinite.append(rules.key)
        return 0

    cdef inline Py_ssize_t dated_rows(self) noexcept:
        return self.watcher.span + DELAY + 2

    cdef int pass_over(self, Rules rules, const Moment *now) except -1:
        cdef Py_ssize_t back
        if self.count and self.stamps is None:
            self.stamps = Ring(self.dated_rows())
            for back in range(self.dated_rows(), 0, -1):
                self.stamps.push(now.shared[-back])
        self.unbroken = 0
        return 0

    cdef int keep_for_later(self, Rules rules, double value, const Moment *now) except -1:
        cdef Ring backlog = self.backlog
        cdef Moment then
        cdef int64_t bits
        cdef Py_ssize_t back
        memcpy(&bits, &value, sizeof(bits))
        for bits in (bits, now.row, now.stamp, now.phase):
            backlog.push(bits)
        if backlog.held < backlog.size:
            return 0
        times = tuple([backlog.back(back) for back in range(backlog.size - 3, 0, -4)])
        cdef Detector detector = rules.detector_for(rules.key, times)
        self.watcher, self.cycle, self.backlog = detector.watcher, detector.cycle, None
        self.stamps = Ring(self.dated_rows())
        for back in range(backlog.size - 4, -1, -4):
            bits, self.unbroken = backlog.back(back + 3), 0
            memcpy(&value, &bits, sizeof(bits))
            then = Moment(backlog.back(back + 2), backlog.back(back + 1), backlog.back(back), NULL)
            self.watch(rules, value, &then)
        return 0

    cdef inline int watch(self, Rules rules, double value, const Moment *now) except -1:
        cdef double shape = 0
        cdef Alarm alarm
        cdef int64_t tick = 0 if self.cycle is None else self.tick(rules, now)
        cdef bint may_alarm = rules.min_periods < 2 or self.is_full(rules, now)
        cdef bint has_alarm = self.update(value, tick, may_alarm, &shape, &alarm)
        if isnan(shape):
            return self.pass_over(rules, now)
        self.count += 1
        if self.stamps is not None:
            self.stamps.push(now.stamp)
            self.unbroken += self.unbroken < self.stamps.size
            if self.unbroken == self.stamps.size <= rules.shared_stamps:
                self.stamps = None
        if self.watcher.still == self.watcher.span:
            self.still_since = self.stamp(now, self.dated_rows() - 3)
            self.still_previous = self.stamp(now, self.dated_rows() - 2)
        if has_alarm and max(self.count - alarm.age, 0) > self.last_since:
            self.begin_change(rules, &alarm, now)
        elif self.pending is not None:
            self.pending.add(self.watcher.pivot + self.watcher.clipped(0))
        return 0 if self.pending is None else self.report(rules, now)

    cdef int64_t tick(self, Rules rules, const Moment *now) noexcept:
        if self.origin == INT64_MIN:
            self.origin = now.phase
        cdef double passed = ((now.phase >> 1) - (self.origin >> 1)) * 2.0  # which cannot overflow
        passed += (now.phase & 1) - (self.origin & 1)
        if rules.period:
            passed = rint(passed / rules.period * self.cycle.slots)
        return <int64_t>max(min(passed, MOST_ROWS / 4.0), 0)

    cdef bint is_full(self, Rules rules, const Moment *now) except -1:
        if self.places is None:
            self.places = Ring(rules.min_periods)
        self.places.push(now.stamp if rules.is_timed else now.row)
        cdef uint64_t span = <uint64_t>self.places.back(0) - self.places.back(rules.min_periods - 1)
        return self.places.held == rules.min_periods and span < <uint64_t>rules.window

    cdef inline int64_t stamp(self, const Moment *now, Py_ssize_t back) noexcept:
        """That of the watched value so many before the latest."""
        return now.shared[-back] if self.stamps is None else self.stamps.back(back)

    cdef int begin_change(self, Rules rules, const Alarm *alarm, const Moment *now) except -1:
        cdef Pending change = Pending.__new__(Pending)
        cdef int64_t age = min(alarm.age, self.count)  # a baseline's rows have no stamps
        cdef bint is_from_baseline = rules.has_baseline and self.last_since < 0
        change.measure(alarm, self.watcher.window, alarm.is_lasting or is_from_baseline)
        change.offset = rules.offset if is_from_baseline else 0
        if age < self.dated_rows():
            change.since, change.previous = self.stamp(now, age - 1), self.stamp(now, age)
        else:
            change.since, change.previous = self.still_since, self.still_previous
        change.noticed = now.stamp
        if age == self.count:
            change.previous = INT64_MIN
        self.pending, self.last_since = change, self.count - age
        return 0

    cdef int report(self, Rules rules, const Moment *now) except -1:
        """A change that is too small waits, until the next or until it has become the reference."""
        cdef Pending change = self.pending
        cdef Figures size
        if change.has_size(&size) and rules.reporting.reports(&size):
            self.pending = None
            rules.changes.append((
                now.row, rules.key,
                (change.since, change.noticed, now.stamp,
                 None if change.previous == INT64_MIN else change.previous),
                (size.before, size.after, size.difference, size.low, size.high, size.pvalue),
            ))
        elif change.rows > <int64_t>self.watcher.block_rows * self.watcher.block_count:
            self.pending = None
        return 0

    def transfer(self, Ledger ledger not None, Rules rules not None):
        """Saves the whole state, or loads it into a new channel."""
        self.transfer_own(ledger)
        ledger.whole(&self.origin, INT64_MIN, INT64_MAX)
        ledger.whole(&self.count, 0, MOST_ROWS)
        ledger.whole(&self.last_since, -1, MOST_ROWS)
        ledger.whole(&self.still_since, INT64_MIN, INT64_MAX)
        ledger.whole(&self.still_previous, INT64_MIN, INT64_MAX)
        ledger.whole(&self.last_row, -1, MOST_ROWS)
        ledger.whole(&self.last_stamp, INT64_MIN, INT64_MAX)
        ledger.count(&self.infinite, 2 ** 30)
        self.backlog = transferred_ring(ledger, self.backlog, 4 * SPACING_VALUES)
        if self.backlog is not None:
            if self.count or self.backlog.held % 4 or self.backlog.held == self.backlog.size:
                raise ValueError("a series that awaits its spacing should have fewer values")
            return
        self.transfer_detector(ledger)
        ledger.count(&self.unbroken, self.dated_rows())
        self.stamps = transferred_ring(ledger, self.stamps, self.dated_rows())
        if self.stamps is None and self.dated_rows() > rules.shared_stamps:
            raise ValueError("a series should hold the times of its rows")
        self.places = transferred_ring(ledger, self.places, rules.min_periods)
        if ledger.given(self.pending is not None, 0, 1):
            self.pending = self.pending or Pending()
            self.pending.transfer(ledger)

    cdef int transfer_own(self, Ledger ledger) except -1:
        return 0


@cython.no_gc
cdef class SpreadChannel(Channel):
    cdef Moves moves

    cdef double watched(self, double value) noexcept:
        return root_move(&self.moves, SCALE * value) if isfinite(value) else NAN

    cdef int transfer_own(self, Ledger ledger) except -1:
        ledger.count(&self.moves.seen, 3)
        return ledger.reals(self.moves.recent, 3)


@cython.no_gc
cdef class GapChannel(Channel):
    cdef bint has_begun

    cdef double watched(self, double value) noexcept:
        self.has_begun |= not isnan(value)
        return (1 if isnan(value) else 0) if self.has_begun else NAN

    cdef int transfer_own(self, Ledger ledger) except -1:
        self.has_begun = ledger.given(self.has_begun, 0, 1)
        return 0


CHANNELS = {"level": Channel, "spread": SpreadChannel, "missing": GapChannel}
