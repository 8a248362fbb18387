# The contents of a stream or a panel: its tracker, and whatever feeds that. It takes no lock.

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

import numpy as np

from rollstat._core.engine.arrays.arrays cimport Options, Reading, Setup, is_brief
from rollstat._core.engine.windows.windows cimport (
    Seasons, Timeline, Tracker, is_earlier, kept, time_of,
)

from rollstat._inputs import cycles
from rollstat._streams import batches
from rollstat._streams.states import Contents, SavedSeasons, SavedTimes

# Uses arguments.pxi: data_of
# Uses factor_ring.pxi: FactorRing
# Uses tick_tails.pxi: TickTail, tail_for


cdef double PATIENCE = 5e7  # nanoseconds that Ctrl-C may have to wait


cdef inline bint moves_on(LiveWindow window, int64_t time) noexcept nogil:
    """Makes room for a tick at that time, unless it is before the last."""
    if is_earlier(window.timeline, window.tracker, time):
        return False
    window.timeline.advance(window.tracker, time)
    return True


cdef inline int begin_tick(LiveWindow window, bint revising, bint has_time,
                           int64_t time) except -1:
    """Refuses a tick that cannot be taken, or else moves the time on."""
    if revising:
        if window.tracker.ticks == 0:
            raise ValueError("there is no tick to revise yet; call update first")
    elif has_time != (window.timeline is not None):
        raise batches.misplaced("time", has_time)
    elif has_time and not moves_on(window, time):
        raise batches.too_early(time, window.latest_time())
    return 0


cdef inline const double *less_cycle(LiveWindow window, const double *row,
                                     bint revising) noexcept nogil:
    """The row with its cycle taken out. The time has moved on."""
    if not revising and window.seasons.advance(
        0 if window.timeline is None else time_of(window.timeline, window.tracker.ticks)
    ):
        window.timeline.overflowed += 1
    return window.seasons.reduce(row)


cdef inline double take_tick(LiveWindow window, double x, double y, bint revising) noexcept nogil:
    if window.seasons is not None:
        x = y = less_cycle(window, &x, revising)[0]
    return window.tracker.revise(x, y) if revising else window.tracker.update(x, y)


cdef inline double take_numbers(LiveWindow window, double x, double y, bint is_pair,
                                bint revising) noexcept nogil:
    """A tick as the caller gave it. A test that can take one number takes a pair's difference."""
    if not is_pair:
        y = x
    elif window.takes_one:
        x = y = x - y
    return take_tick(window, x, y, revising)


cdef inline void take_row(LiveWindow window, const double *x, const double *y, bint revising,
                          double *out) noexcept nogil:
    """Take one tick. With factors, `y` is a row of those."""
    if window.seasons is not None:
        x = y = less_cycle(window, x, revising)
    elif window.factors is not None:
        y = window.factors.numbered(y, window.tracker.ticks - revising)
    window.tracker.take_row(x, y, revising, out)


@cython.final
cdef class LiveWindow:
    """In its methods, `rows` has a (time, column) array for each of the inputs' `row_widths`."""

    cdef Tracker tracker
    cdef Timeline timeline  # None unless the window, the reference or the period is a duration
    cdef Seasons seasons  # None without a period
    cdef FactorRing factors  # None without any
    cdef TickTail tail  # None where a p-value needs Python
    cdef bint takes_one, takes_pair  # whether a tick may be one number, and two
    cdef int detail_count
    cdef Py_ssize_t width, y_width
    cdef object plan, sizes

    def __init__(self, plan, sizes, Py_ssize_t width):
        inputs = plan.inputs
        cdef Setup setup = plan.setup
        self.plan, self.sizes, self.detail_count = plan, sizes, len(plan.test.details)
        self.width, self.y_width = width, inputs.shared_columns or width
        self.takes_one = 1 in inputs.series_counts and not inputs.shared_columns
        self.takes_pair = 2 in inputs.series_counts
        if inputs.shared_columns:
            self.factors = FactorRing(sizes.rows, inputs.shared_columns, width)
            setup = batches.on_rows(plan, self.factors.rows).setup
        if sizes.reference_duration:
            setup = setup.against(sizes.reference_rows, None, 0)
        cdef Options options = setup.for_window(1 if sizes.duration else sizes.rows, sizes.minimum)
        options.by_rows = not sizes.duration
        self.tracker = batches.new_tracker(plan.test, width, options.by_rows)
        self.tracker.allocate(options, sizes.rows, width, inputs.arrays == 2)
        if sizes.shortest:
            self.timeline = Timeline(sizes.duration, sizes.reference_duration, sizes.timed_rows)
        if sizes.season_rows:
            self.seasons = cycles.seasons_for(inputs.period, sizes.season_rows, width)
        self.tail = tail_for(plan)

    cdef void clear(self) noexcept nogil:
        self.tracker.clear(0)
        if self.timeline is not None:
            self.timeline.clear()
        if self.seasons is not None:
            self.seasons.clear()

    cdef int64_t latest_time(self) noexcept nogil:
        return time_of(self.timeline, self.tracker.ticks - 1)

    cdef list history(self):
        """The rows of the window, after those of any reference."""
        cdef Tracker tracker = self.tracker
        rows = [np.empty((kept(tracker), self.width)) for _ in range(1 + tracker.two_series)]
        tracker.history(data_of(rows[0]), data_of(rows[len(rows) - 1]), self.width)
        if self.factors is not None:
            rows[1] = self.factors.save(len(rows[0]), tracker.ticks)
        return rows

    cdef int load_rows(self, list rows, int64_t ticks) except -1:
        if self.factors is not None:
            rows = [rows[0], self.factors.load(rows[1], ticks)]
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        cdef Py_ssize_t count = len(rows[0])
        with nogil:
            self.tracker.load(x, y, self.width, ticks, count)
        return 0

    cdef object save(self):
        return Contents(
            self.tracker.ticks, self.history(),
            None if self.timeline is None else SavedTimes(*self.timeline.save(self.tracker)),
            None if self.seasons is None else SavedSeasons(*self.seasons.save()),
        )

    cdef int load(self, contents) except -1:
        if len(contents.rows[0]) > self.sizes.rows + self.sizes.reference_rows:
            raise ValueError("it holds more rows than its capacity allows")
        self.load_rows(contents.rows, contents.ticks)
        if self.seasons is not None:
            self.seasons.load(*contents.seasons)
        if self.timeline is not None:
            self.timeline.load(self.tracker, *contents.times)
        return 0

    cdef bint needs_values(self) except -1:
        """Whether an outcome takes more than the tracker's readings."""
        return self.factors is not None or self.plan.null.needs_values or self.plan.keeps_values

    cdef object outcome(self):
        if self.factors is not None:
            return batches.refitted(self.plan, *self.history(), self.sizes.minimum)
        readings = np.empty((self.width, sizeof(Reading) // sizeof(double)))
        self.tracker.read(<Reading *>data_of(readings))
        history = self.history() if self.needs_values() else None
        return batches.outcome(self.plan, readings, history)

    cdef object extend(self, list data, shared_rows, times):
        """Takes checked ticks and returns their statistics: many go through a rolling kernel."""
        cdef Py_ssize_t count = len(data[0]), window = self.tracker.window
        inputs = self.plan.inputs
        if times is not None and count and is_earlier(self.timeline, self.tracker, times[0]):
            raise batches.too_early(times[0], self.latest_time())
        if (count <= max(window + inputs.reference_rows, batches.FEWEST_FOR_BATCH)
                or times is not None or self.seasons is not None or shared_rows is not None):
            rows = batches.as_rows(inputs, data, self.width)
            return self.feed(rows if shared_rows is None else [*rows, shared_rows], times)
        statistics, rows = batches.roll_on(self.plan, self.history(), data, window,
                                           self.sizes.minimum)
        self.load_rows(rows, self.tracker.ticks + count)
        return statistics

    cdef object feed(self, list rows, times):
        """Takes the rows one by one: all of them, or if Ctrl-C stops it, none."""
        cdef const int64_t *moments = NULL if times is None else <int64_t *>data_of(times)
        statistics = np.empty_like(rows[0])
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        cdef double *out = data_of(statistics)
        cdef Py_ssize_t count = len(statistics), done = 0, at_once
        cdef double cost = self.width * self.sizes.tick_cost
        if is_brief(count * (cost + self.width * self.tracker.window / 10.0)):
            self.take_rows(x, y, moments, 0, count, out)
            return statistics
        at_once = <Py_ssize_t>(PATIENCE / cost) + 1
        before = self.save() if count > at_once else None
        while True:
            with nogil:
                self.take_rows(x, y, moments, done, min(done + at_once, count), out)
            done += at_once
            if done >= count:
                return statistics
            try:
                PyErr_CheckSignals()
            except BaseException:
                self.load(before)
                raise

    cdef void take_rows(self, const double *x, const double *y, const int64_t *times,
                        Py_ssize_t start, Py_ssize_t stop, double *out) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(start, stop):
            if times:
                self.timeline.advance(self.tracker, times[i])
            if self.width == 1 and self.factors is None:
                out[i] = take_tick(self, x[i], y[i], False)
            else:
                take_row(self, x + i * self.width, y + i * self.y_width, False,
                         out + i * self.width)
