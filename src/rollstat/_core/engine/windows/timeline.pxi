# The times of a stream's ticks, which decide when each one leaves its window, and its reference.

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

import numpy as np

from rollstat._core.engine.arrays.arrays cimport Workspace

# Uses tracker.pxi: Tracker
# Uses windows.pxd: age_of, kept, live, time_of


@cython.final
cdef class Timeline(Workspace):
    def __init__(self, uint64_t duration, uint64_t reference_duration, Py_ssize_t capacity):
        """A duration is 0 where that part is a number of rows. `capacity` is that of both."""
        self.duration, self.reference_duration = duration, reference_duration
        while self.mask < capacity:
            self.mask = 2 * self.mask + 1
        self.times = <int64_t *>self.reserve(self.mask + 1, sizeof(int64_t))
        memset(self.times, 0, (self.mask + 1) * sizeof(int64_t))

    cdef void clear(self) noexcept nogil:
        self.overflowed, self.is_complete = 0, False

    def save(self, Tracker tracker not None):
        """How many ticks are in the window; their times, after those of a reference by duration;
        how many have overflowed; and whether that reference is complete."""
        cdef Py_ssize_t i, count = kept(tracker) if self.reference_duration else live(tracker)
        cdef cnp.ndarray times = np.empty(count, np.int64)
        for i in range(count):
            (<int64_t *>cnp.PyArray_DATA(times))[i] = time_of(self, tracker.ticks - count + i)
        return live(tracker), times, self.overflowed, self.is_complete

    def load(self, Tracker tracker not None, Py_ssize_t held, times, overflowed, is_complete):
        """The inverse of `save`, for a tracker that has loaded its rows."""
        cdef int64_t tick, first = tracker.ticks - len(times)
        while live(tracker) > held:  # the rest are the reference
            tracker.expire()
        self.overflowed, self.is_complete = overflowed, is_complete
        for tick, time in enumerate(times.tolist(), first):
            self.times[tick & self.mask] = time
        if self.reference_duration:
            tracker.start_reference_at(first, is_complete)

    cdef void advance(self, Tracker tracker, int64_t time) noexcept nogil:
        """Makes room for the tick that the tracker is about to take."""
        self.times[tracker.ticks & self.mask] = time
        while self.duration and live(tracker):
            if age_of(self, tracker.ticks - live(tracker), time) < self.duration:
                self.overflowed += live(tracker) == tracker.window
                break
            tracker.expire()
        if self.reference_duration:
            self.advance_reference(tracker, time)

    cdef void advance_reference(self, Tracker tracker, int64_t time) noexcept nogil:
        """Move the reference, which ends where a duration does, or else at the tick before the
        window."""
        cdef int64_t oldest = tracker.oldest
        cdef int64_t stop = tracker.ticks - min(live(tracker), tracker.window - 1)
        cdef uint64_t reach = self.duration + self.reference_duration
        if not stop:
            return
        if not self.duration:
            time = time_of(self, stop - 1)
        while oldest < stop and age_of(self, oldest, time) >= reach:
            oldest += 1
        # The first tick stands for the time up to it, which is taken to be as long as the next.
        if oldest or age_of(self, 0, time) + age_of(self, 0, time_of(self, 1)) >= reach:
            self.is_complete = True
        self.overflowed += max(0, stop - oldest - tracker.options.reference.rows)
        tracker.start_reference_at(max(oldest, stop - tracker.options.reference.rows),
                                   self.is_complete)
