# The members that streams and panels share.

cimport cython
from libc.stdint cimport int64_t

import numpy as np

from rollstat._core.engine.windows.windows cimport live

from rollstat._basics import durations
from rollstat._streams import batches, checkpoints, container, sizing
from rollstat._streams.states import Settings

# Uses arguments.pxi: as_nanoseconds
# Uses live_window.pxi: LiveWindow
# Uses lock.pxi: Lock, claim


cdef inline int enter(Live live) except -1:
    """Claims the lock of a stream that has been initialised."""
    claim(live.lock)
    if live.contents is None:
        raise RuntimeError("this stream has not been initialised")
    return 0


cdef inline int64_t time_of_tick(Live live, time) except? -1:
    """The time in nanoseconds, or 0 if there is none."""
    if time is None:
        return 0
    cdef int64_t now = as_nanoseconds(time)
    if not live.knows_unit:
        live.judge_unit(time, now)
    return now


cdef class Live:
    cdef Lock lock
    cdef LiveWindow contents  # None until it is initialised
    cdef object given_minimum
    cdef object labels, baseline_labels  # of a panel's series, once it has met some
    cdef bint is_panel, is_member  # the second, of a `Keyed`
    cdef bint knows_unit  # whether the step between integer times has been judged

    def __cinit__(self):
        self.lock = Lock.__new__(Lock)

    cdef int start(self, plan, window, min_periods, Py_ssize_t width, capacity) except -1:
        if self.contents is not None:
            raise RuntimeError("this stream is initialised already; use reset() to start afresh")
        if self.is_panel and plan.inputs.baseline:
            self.baseline_labels = self.labels = batches.as_labels(plan.inputs.baseline.labels)
        plan = batches.for_width(plan, width if self.is_panel else None)
        sizes = sizing.sizes_of(plan, window, min_periods, width, capacity)
        self.given_minimum = None if min_periods is None else int(min_periods)
        self.contents = LiveWindow(plan, sizes, width)
        return 0

    cdef LiveWindow current(self):
        """The contents, for their plan and sizes, which need no lock as they never change."""
        with cython.critical_section(self.lock):
            enter(self)
            return self.contents

    cdef int hold(self) except -1:
        self.current()
        return self.lock.hold()

    cdef int judge_unit(self, time, int64_t now) except -1:
        """Warns of integer times that seem not to be nanoseconds, at the first step between two."""
        with cython.critical_section(self.lock):
            enter(self)
            if self.contents.timeline is None or not live(self.contents.tracker):
                return 0
            latest, sizes = self.contents.latest_time(), self.contents.sizes
        if now > latest:
            self.knows_unit = True
            if isinstance(time, (int, np.integer)):
                batches.check_unit(now, latest, sizes.shortest.nanoseconds)
        return 0

    def extend(self, x, y=None, *, times=None):
        """Feed many ticks, continuing from the present state, and return their statistics.

        A window by duration needs their ``times``, unless x has a time index.
        """
        self.hold()
        try:
            contents, inputs = self.contents, self.contents.plan.inputs
            y, shared_rows = inputs.shared_rows(x, y)
            width = contents.width if self.is_panel else None
            data, times = batches.check_ticks(inputs, x, y, width, contents.sizes.shortest, times)
            labels = batches.labels_after(self.labels, 0, x=x, y=y) if self.is_panel else None
            statistics = contents.extend(data, shared_rows, times)
            self.labels = labels
        finally:
            self.lock.release()
        return statistics.reshape(data[0].shape)

    def reset(self):
        """Forget every tick."""
        with cython.critical_section(self.lock):
            enter(self)
            self.contents.clear()
            self.labels = self.baseline_labels

    @property
    def window(self):
        """How many ticks the window spans, or its duration. Assigning it starts afresh."""
        sizes = self.current().sizes
        return np.timedelta64(sizes.duration, "ns") if sizes.duration else sizes.rows

    @window.setter
    def window(self, window):
        if self.is_member:
            raise AttributeError("the streams of a Keyed share one window, which cannot be changed")
        self.hold()
        try:
            plan, width = self.contents.plan, self.contents.width
            is_timed = plan.inputs.durations or durations.duration(window) is not None
            capacity = self.contents.sizes.capacity if is_timed else None
            sizes = sizing.sizes_of(plan, window, self.given_minimum, width, capacity)
            self.contents, self.labels = LiveWindow(plan, sizes, width), self.baseline_labels
        finally:
            self.lock.release()

    @property
    def min_periods(self):
        """The fewest non-missing values that give a result."""
        return self.current().sizes.minimum

    @property
    def capacity(self):
        """The most ticks that the first of its durations can hold; None if it has none."""
        return self.current().sizes.capacity

    @property
    def overflowed(self):
        """How many ticks have left the window early, for want of capacity."""
        with cython.critical_section(self.lock):
            enter(self)
            return 0 if self.contents.timeline is None else self.contents.timeline.overflowed

    def result(self):
        """A snapshot of the present window, as a `rollstat.Result`."""
        self.hold()
        try:
            return batches.result(self.contents.outcome(), self.is_panel)
        finally:
            self.lock.release()

    def reject(self, alpha=0.05):
        """Whether the present window's p-value is at most ``alpha``."""
        return self.result().reject(alpha)

    def critical_value(self, alpha=0.05):
        """The statistic at which the present window would be rejected."""
        return self.result().critical_value(alpha)

    @property
    def df(self):
        """The degrees of freedom of the present window, where the null distribution has them."""
        return self.result().df

    def confidence_interval(self, confidence_level=0.95):
        """``low, high`` for the estimate behind the present window's test."""
        return self.result().confidence_interval(confidence_level)

    def summary(self, alpha=0.05):
        """The present window's test in words, as `rollstat.Result.summary` gives it."""
        return self.result()._summary(alpha, True)

    cdef object settings(self):
        contents, sizes = self.contents, self.contents.sizes
        return Settings(contents.plan, sizes.rows, sizes.duration or None, sizes.capacity,
                        self.given_minimum, contents.width if self.is_panel else None, self.labels)

    def checkpoint(self):
        """The whole state as portable bytes, for `rollstat.stream.restore`."""
        self.hold()
        try:
            return checkpoints.encode(self.settings(), self.contents.save())
        finally:
            self.lock.release()

    def _resume(self, settings, contents):
        """Initialises from a decoded checkpoint, whose contents match its settings."""
        self.is_panel = settings.n_series is not None
        self.start(settings.plan, settings.length, settings.min_periods, settings.n_series or 1,
                   settings.capacity)
        self.labels, baseline = settings.labels, settings.plan.inputs.baseline
        self.baseline_labels = self.labels if baseline and baseline.outer else None
        if contents is not None:
            self.contents.load(contents)

    def copy(self):
        """An independent stream that carries on as this one would."""
        import copy

        return copy.copy(self)

    def __reduce__(self):
        return container.reduced(self)

    def _sizes(self):
        return self.current().sizes

    def _shown_settings(self):
        self.current()
        return self.settings().shown()
