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

    cdef void build(self, Stacks *own, int64_t split, int64_t first) noexcept nogil:
        """Its suffixes back to `first`, and its prefix. That leaves out the latest tick, which may
        yet be revised."""
        cdef int64_t last = self.ticks - 1
        cdef Py_ssize_t slot
        cdef double *suffix
        if own.split != split:
            own.split, own.low, own.reached, own.latest_tick = split, split, max(split, first), -1
            memset(own.prefix, 0, self.size * sizeof(double))
        while own.low > first:
            suffix, own.low = own.suffixes + (split - own.low) * self.size, own.low - 1
            slot = slot_of(self, own.low)
            self.add(suffix + self.size, suffix, self.x[slot], self.y[slot])
        if own.reached == own.latest_tick < last:  # a revision would have been read
            own.prefix, own.latest, own.reached = own.latest, own.prefix, own.reached + 1
        while own.reached < last:
            slot = slot_of(self, own.reached)
            self.add(own.prefix, own.prefix, self.x[slot], self.y[slot])
            own.reached += 1

    cdef void read(self, Reading *out) noexcept nogil:
        cdef int64_t last = self.ticks - 1, first = self.ticks - live(self)
        cdef Stacks *own = &self.present
        cdef int64_t split = own.split
        if first > last:
            self.read_summary(own.suffixes, out)
            return
        if not self.step:
            # The split stays while the window's two ends first differ at the same bit.
            if not (first < split <= last and (first ^ last) < 2 * (split & -split)):
                split, own.split = roundest(first, last), INT64_MIN
            self.build(own, split, first)
        own.latest_tick = last
        self.add(own.latest, own.prefix, self.x[self.slot], self.y[self.slot])
        self.merge(self.whole, own.suffixes + max(split - first, 0) * self.size, own.latest)
        self.read_summary(self.whole, out)


cdef inline int64_t roundest(int64_t first, int64_t last) noexcept nogil:
    """The number above `first` and up to `last` with the most trailing zeros, or else `last`."""
    while last & (last - 1) > first:
        last &= last - 1
    return last
