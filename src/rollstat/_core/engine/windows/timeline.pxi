# The times of a stream's ticks, which decide when each one leaves its window, and its reference.


@cython.final
cdef class Timeline(Workspace):
    def __init__(self, uint64_t duration, uint64_t reference_duration, Py_ssize_t capacity):
        """A duration is 0 where that part is a number of rows. `capacity` is that of both."""
        self.duration, self.reference_duration = duration, reference_duration
        while self.mask < capacity:
            self.mask = 2 * self.mask + 1
        self.times = <int64_t *>self.reserve(self.mask + 1, sizeof(int64_t))
        memset(self.times, 0, (self.mask + 1) * sizeof(int64_t))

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
        """It ends where a duration does, or else at the tick before the window."""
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
