"""What streams and panels share: everything but the single tick.

Short operations on the tracker run under the GIL, or the object's critical section where there is
none. Longer ones `hold` it, and other threads wait at the gate.
"""
cimport cython
cimport numpy as cnp

import os
import threading

import numpy as np

from rollstat._core.engine.base cimport MAX_DETAILS, Reading, Setup, is_brief
from rollstat._core.engine.compiled_plan cimport CompiledPlan
from rollstat._core.engine.tracker cimport held

from rollstat._calls.streams import checkpoint as checkpoints
from rollstat._basics import checks
from rollstat._calls.streams import batches
from rollstat._calls.plans import TESTS, Series
from rollstat._calls.streams.restoring import restore

cnp.import_array()

cdef int forks = 0  # between the first process and this one


def _count_fork():
    global forks
    forks += 1


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_count_fork)


cdef inline double *data_of(array) noexcept:
    return <double *>cnp.PyArray_DATA(<cnp.ndarray>array)


cdef void take_rows(Tracker tracker, const double *x, const double *y, Py_ssize_t count,
                    double *out) noexcept nogil:
    cdef Py_ssize_t i, width = tracker.width
    for i in range(count):
        tracker.take_row(x + i * width, y + i * width, False, out + i * width)


cdef class Live:
    cdef int start(self, plan, window, min_periods, Py_ssize_t width) except -1:
        if self.plan is not None:
            raise RuntimeError("this stream is initialised already; use reset() to start afresh")
        self.plan, self.series, self.width = plan, TESTS[plan.name].series, width
        try:
            self.tracker = self.new_tracker(window, min_periods)
        except BaseException:
            self.plan = None
            raise
        self.given_minimum = None if min_periods is None else int(min_periods)
        self.takes_one = self.series is not Series.TWO
        self.takes_pair = self.series is not Series.ONE
        self.tail, self.detail_count = (<CompiledPlan?>plan).tail, len(TESTS[plan.name].details)
        return 0

    cdef Tracker new_tracker(self, window, min_periods):
        window, minimum = batches.check_size(self.plan, window, min_periods, self.width)
        cdef Tracker tracker = batches.new_tracker(self.plan.name, self.width)
        tracker.allocate((<Setup?>self.plan.setup).for_window(window, minimum), window, self.width,
                         self.series is Series.TWO)
        return tracker

    cdef int wait(self) except -1:
        while self.access == HELD:
            gate = self.gate
            if self.forks != forks:
                raise RuntimeError(
                    "this stream was in the middle of another thread's call when the process "
                    "forked, so here it is unusable; make a new one, or restore a checkpoint"
                )
            if self.holder == threading.get_ident():
                raise RuntimeError("this stream is in the middle of another call in this thread")
            with gate:
                pass
        if self.access == BORROWED:
            raise RuntimeError("this stream is borrowed by compiled code; release the loan first")
        if self.tracker is None:
            raise RuntimeError("this stream has not been initialised")
        return 0

    cdef int hold(self) except -1:
        gate, holder = threading.Lock(), threading.get_ident()
        gate.acquire()
        with cython.critical_section(self):
            claim(self)
            self.access, self.gate, self.holder, self.forks = HELD, gate, holder, forks
        return 0

    cdef int release(self) except -1:
        with cython.critical_section(self):
            gate = self.gate
            self.access = FREE
        gate.release()
        return 0

    cdef int check_revisable(self) except -1:
        if self.tracker.ticks == 0:
            raise ValueError("there is no tick to revise yet; call update first")
        return 0

    # The next four need the tracker held. `rows` is a (time, series) array for x and perhaps y.

    cdef list history(self):
        cdef Tracker tracker = self.tracker
        rows = [np.empty((held(tracker), self.width)) for _ in range(1 + tracker.two_series)]
        tracker.history(data_of(rows[0]), data_of(rows[len(rows) - 1]), self.width)
        return rows

    cdef int load(self, list rows, int64_t ticks) except -1:
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        with nogil:
            self.tracker.load(x, y, self.width, ticks)
        return 0

    cdef object feed(self, list rows):
        statistics = np.empty_like(rows[0])
        cdef const double *x = data_of(rows[0])
        cdef const double *y = data_of(rows[len(rows) - 1])
        cdef double *out = data_of(statistics)
        cdef Py_ssize_t count = len(statistics)
        # The slowest ticks grow with the window.
        if is_brief(count * self.width * (50 + self.tracker.window / 10.0)):
            take_rows(self.tracker, x, y, count, out)
        else:
            with nogil:
                take_rows(self.tracker, x, y, count, out)
        return statistics

    cdef object outcome(self):
        readings = np.empty((self.width, 2 + MAX_DETAILS))
        self.tracker.read(<Reading *>data_of(readings))
        history = self.history() if self.plan.null.needs_values else None
        return batches.outcome(self.plan, readings, history)

    def extend(self, x, y=None):
        """Feed many ticks, continuing from the present state, and return their statistics."""
        self.hold()
        try:
            data = batches.check_ticks(self.series, x, y, self.width if self.is_panel else None)
            window, count = self.tracker.window, len(data[0])
            if count <= max(window, batches.FEWEST_FOR_BATCH):
                statistics = self.feed(batches.as_rows(self.series, data, self.width))
            else:
                statistics, rows = batches.roll_on(self.plan, self.history(), data, window,
                                                 int(self.tracker.options.test.min_count))
                self.load(rows, self.tracker.ticks + count)
        finally:
            self.release()
        return statistics.reshape(data[0].shape)

    def reset(self):
        """Forget every tick."""
        with cython.critical_section(self):
            claim(self)
            self.tracker.clear(0)

    @property
    def window(self):
        """How many ticks the window spans. Assigning it starts afresh."""
        with cython.critical_section(self):
            claim(self)
            return self.tracker.window

    @window.setter
    def window(self, window):
        self.hold()
        try:
            self.tracker = self.new_tracker(window, self.given_minimum)
        finally:
            self.release()

    @property
    def min_periods(self):
        """The fewest non-missing values that give a result."""
        return self.given_minimum or self.window

    def result(self):
        """A snapshot of the present window, as a `rollstat.Result`."""
        self.hold()
        try:
            return batches.result(self.outcome(), self.is_panel)
        finally:
            self.release()

    def reject(self, alpha=0.05):
        """Whether the present window's p-value is at most `alpha`."""
        return self.result().reject(alpha)

    def critical_value(self, alpha=0.05):
        """The statistic at which the present window would be rejected."""
        return self.result().critical_value(alpha)

    @property
    def df(self):
        """The degrees of freedom of the present window, where the null distribution has them."""
        return self.result().df

    def confidence_interval(self, confidence_level=0.95):
        """`low, high` for the estimate behind the present window's test."""
        return self.result().confidence_interval(confidence_level)

    def checkpoint(self):
        """The whole state as portable bytes, for `rollstat.stream.restore`."""
        self.hold()
        try:
            return checkpoints.encode(checkpoints.State(
                self.plan.name, self.plan.options, self.tracker.window, self.given_minimum,
                self.width if self.is_panel else None, self.tracker.ticks, self.history(),
            ))
        finally:
            self.release()

    def _resume(self, plan, state):
        """Initialises from a decoded checkpoint, whose rows match its other fields."""
        self.is_panel = state.n_series is not None
        self.start(plan, state.window, state.min_periods, state.n_series or 1)
        self.hold()
        try:
            self.load(state.rows, state.ticks)
        finally:
            self.release()

    def copy(self):
        """An independent stream that carries on as this one would."""
        import copy

        return copy.copy(self)

    def __reduce__(self):
        # Stored pickles name only public things: `restore`, and a user's own subclass.
        subclass = () if type(self).__module__.startswith("rollstat.") else (type(self),)
        return restore, (self.checkpoint(), *subclass), getattr(self, "__dict__", None) or None

    def _settings(self):
        settings = {"window": self.window, "min_periods": self.given_minimum} | self.plan.options
        return ", ".join([f"{name}={checks.shown(value)}" for name, value in settings.items()])
