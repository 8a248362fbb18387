# Every kind of window from a test's *summary*: a few numbers that values can be added to, and that
# two runs of values can merge, but from which nothing is ever taken away.
#
# The window is cut at the *split*, the roundest tick number in it. Each suffix before that has a
# summary, and so has the prefix after it, so a window is one merge. They are built anew when the
# split moves, about twice in a window's length. The state follows from the window alone, as it
# must.


cdef class SummaryTracker(Tracker):
    """A test supplies the next three methods, and calls `prepare_summaries` from `prepare`.
    All zeros is the empty summary."""

    cdef void add(self, double *out, const double *summary, double x, double y) noexcept nogil:
        """The summary with one more value, which may be missing. `out` may be the summary."""

    cdef void merge(self, double *out, const double *earlier, const double *later) noexcept nogil:
        pass

    cdef void read_summary(self, const double *summary, Reading *out) noexcept nogil:
        pass

    cdef int prepare_summaries(self, Py_ssize_t size) except -1:
        self.size = size
        self.whole = self.doubles((self.window + 3) * size)
        fill(self.whole, (self.window + 3) * size, 0)
        self.prefix, self.latest = self.whole + size, self.whole + 2 * size
        self.suffixes = self.whole + 3 * size
        return 0

    cdef void forget(self) noexcept nogil:
        self.split = -1

    cdef void read(self, Reading *out) noexcept nogil:
        cdef int64_t tick, last = self.ticks - 1, first = self.ticks - live(self)
        cdef Py_ssize_t slot, size = self.size
        cdef double *suffix = self.suffixes  # the first stays empty
        if first > last:
            self.read_summary(suffix, out)
            return
        # The split stays while the window's two ends first differ at the same bit.
        if not (first < self.split <= last and (first ^ last) < 2 * (self.split & -self.split)):
            self.split = self.reached = roundest(first, last)
            memset(self.prefix, 0, size * sizeof(double))
            for tick in range(self.split - 1, first - 1, -1):
                slot = slot_of(self, tick)
                self.add(suffix + size, suffix, self.x[slot], self.y[slot])
                suffix += size
        elif self.reached == self.latest_tick < last:  # a revision would have been read
            self.prefix, self.latest, self.reached = self.latest, self.prefix, self.reached + 1
        while self.reached < last:  # the latest tick stays out, as it may yet be revised
            slot = slot_of(self, self.reached)
            self.add(self.prefix, self.prefix, self.x[slot], self.y[slot])
            self.reached += 1
        self.latest_tick = last
        self.add(self.latest, self.prefix, self.x[self.slot], self.y[self.slot])
        self.merge(self.whole, self.suffixes + (self.split - first) * size, self.latest)
        self.read_summary(self.whole, out)


cdef inline int64_t roundest(int64_t first, int64_t last) noexcept nogil:
    """The number above `first` and up to `last` with the most trailing zeros, or else `last`."""
    while last & (last - 1) > first:
        last &= last - 1
    return last
