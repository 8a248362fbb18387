# Every kind of window from a test's *summary*: a few numbers that values can be added to, and that
# two runs of values can merge, but from which nothing is ever taken away.
#
# The window is cut at the *split*. Each suffix before that has a summary, and so has the prefix
# after it, so a window is one merge. The split follows from the window alone, as the state must.
#
# In a stream's window of rows, splits lie half a window apart. It uses the last but one, while each
# tick adds to the summaries of the last, so that none stalls. Otherwise the split is the roundest
# tick number in the window. Summaries are then built anew when it moves, about twice in a window's
# length.

from libc.stdint cimport INT64_MIN, int64_t
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport Reading, fill

# Uses tracker.pxi: Tracker
# Uses windows.pxd: Stacks, live, slot_of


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
        self.size, self.step = size, self.window // 2 if self.options.by_rows else 0
        self.whole = self.doubles((self.window + 7) * size)
        fill(self.whole, (self.window + 7) * size, 0)
        self.present.prefix, self.present.latest = self.whole + size, self.whole + 2 * size
        self.coming.prefix, self.coming.latest = self.whole + 3 * size, self.whole + 4 * size
        self.present.suffixes = self.whole + 5 * size  # the first of each stays empty
        self.coming.suffixes = self.present.suffixes + (self.step + 1) * size
        return 0

    cdef void forget(self) noexcept nogil:
        self.present.split = self.coming.split = INT64_MIN

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        cdef int64_t last = self.ticks - 1, first = self.ticks - live(self)
        cdef int64_t split = self.coming.split
        if not self.step:
            return
        if last >= split + self.step:
            split = last - last % self.step
            self.present, self.coming = self.coming, self.present
        self.build(&self.present, split - self.step, first)
        self.build(&self.coming, split, max(first, 2 * split - self.ticks))

    cdef void build(self, Stacks *stacks, int64_t split, int64_t first) noexcept nogil:
        """Build the prefix, and suffixes back to `first`. That leaves out the latest tick, which
        may yet be revised."""
        cdef int64_t last = self.ticks - 1
        cdef Py_ssize_t slot
        cdef double *suffix
        if stacks.split != split:
            stacks.split, stacks.low = split, split
            stacks.reached, stacks.latest_tick = max(split, first), -1
            memset(stacks.prefix, 0, self.size * sizeof(double))
        while stacks.low > first:
            suffix, stacks.low = stacks.suffixes + (split - stacks.low) * self.size, stacks.low - 1
            slot = slot_of(self, stacks.low)
            self.add(suffix + self.size, suffix, self.x[slot], self.y[slot])
        if stacks.reached == stacks.latest_tick < last:  # a revision would have been read
            stacks.prefix, stacks.latest = stacks.latest, stacks.prefix
            stacks.reached += 1
        while stacks.reached < last:
            slot = slot_of(self, stacks.reached)
            self.add(stacks.prefix, stacks.prefix, self.x[slot], self.y[slot])
            stacks.reached += 1

    cdef void read(self, Reading *out) noexcept nogil:
        cdef int64_t last = self.ticks - 1, first = self.ticks - live(self)
        cdef Stacks *stacks = &self.present
        cdef int64_t split = stacks.split
        if first > last:
            self.read_summary(stacks.suffixes, out)
            return
        if not self.step:
            # The split stays while the window's two ends first differ at the same bit.
            if not (first < split <= last and (first ^ last) < 2 * (split & -split)):
                split, stacks.split = roundest(first, last), INT64_MIN
            self.build(stacks, split, first)
        stacks.latest_tick = last
        self.add(stacks.latest, stacks.prefix, self.x[self.slot], self.y[self.slot])
        self.merge(self.whole, stacks.suffixes + max(split - first, 0) * self.size, stacks.latest)
        self.read_summary(self.whole, out)


cdef inline int64_t roundest(int64_t first, int64_t last) noexcept nogil:
    """The number above `first` and up to `last` with the most trailing zeros, or else `last`."""
    while last & (last - 1) > first:
        last &= last - 1
    return last
