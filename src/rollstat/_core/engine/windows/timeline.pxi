# The times of a stream's ticks, which decide when each one leaves its window.


@cython.final
cdef class Timeline(Workspace):
    def __init__(self, uint64_t duration, Py_ssize_t capacity):
        self.duration = duration
        self.times = <int64_t *>self.reserve(capacity, sizeof(int64_t))
        memset(self.times, 0, capacity * sizeof(int64_t))

    cdef void advance(self, Tracker tracker, int64_t time) noexcept nogil:
        """Makes room for the tick that the tracker is about to take."""
        cdef Py_ssize_t oldest
        while live(tracker):
            oldest = slot_of(tracker, tracker.ticks - live(tracker))
            if <uint64_t>time - <uint64_t>self.times[oldest] < self.duration:
                break
            tracker.expire()
        self.overflowed += live(tracker) == tracker.window
        self.times[tracker.slot + 1 if tracker.slot + 1 < tracker.window else 0] = time
