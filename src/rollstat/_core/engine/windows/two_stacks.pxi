# Every kind of window from a test's *summary*: a few numbers that values can be added to, and that
# two runs of values can merge, but from which nothing is ever taken away.
#
# The window is cut at the *split*. Each suffix before that has a summary, and so has the prefix
# after it, so a window is one merge. The split follows from the window alone, as the state must.
#
# In a stream's window of rows, splits lie half a window apart. It uses the last but one, while each
# tick adds to the summaries of the last, so that none stalls. Any other window is cut at the first
# and the last multiple of CHUNK that it holds, and the chunks between come from a binary tree. So
# no tick takes more than a chunk of additions, and a few merges for each level of the tree.

from libc.stdint cimport INT64_MIN, int64_t
from libc.string cimport memcpy, memset

from rollstat._core.engine.arrays.arrays cimport Reading, fill

# Uses tracker.pxi: Tracker
# Uses windows.pxd: Stacks, live, slot_of


cdef enum:
    CHUNK = 16


cdef class SummaryTracker(Tracker):
    """A test supplies the next three methods, and calls `prepare_summaries` from `prepare`.
    All zeros is the empty summary."""

    cdef void add(self, double *out, const double *summary, double x, double y) noexcept nogil:
        """The summary with one more value, which may be missing. `out` may be the summary."""

    cdef void merge(self, double *out, const double *earlier, const double *later) noexcept nogil:
        """`out` may be either of them."""

    cdef void read_summary(self, const double *summary, Reading *out) noexcept nogil:
        pass

    cdef int prepare_summaries(self, Py_ssize_t size) except -1:
        self.size, self.step = size, self.window // 2 if self.options.by_rows else 0
        cdef Py_ssize_t suffixes = self.step + 1 if self.step else min(self.window, CHUNK) + 1
        self.node_mask = 0
        while not self.step and self.node_mask < 2 * (self.window // CHUNK):
            self.node_mask = 2 * self.node_mask + 1
        cdef Py_ssize_t count = 5 + suffixes + (self.window + 1 - self.step if self.step
                                                else self.node_mask + 1)
        self.whole = self.doubles(count * size)
        fill(self.whole, count * size, 0)
        self.present.prefix, self.present.latest = self.whole + size, self.whole + 2 * size
        self.coming.prefix, self.coming.latest = self.whole + 3 * size, self.whole + 4 * size
        self.present.suffixes = self.whole + 5 * size  # the first of each stays empty
        self.coming.suffixes = self.nodes = self.present.suffixes + suffixes * size
        return 0

    cdef void forget(self) noexcept nogil:
        self.present.split = self.coming.split = INT64_MIN

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        pass

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        cdef int64_t last = self.ticks - 1, first = self.ticks - live(self)
        cdef int64_t split = self.coming.split
        if not self.step:
            if last % CHUNK == 0 and last - CHUNK > first:
                close_chunk(self, first, last)
            return
        if last >= split + self.step:
            split = last - last % self.step
            self.present, self.coming = self.coming, self.present
        build(self, &self.present, split - self.step, first)
        build(self, &self.coming, split, max(first, split - (self.ticks - split)))

    cdef void read(self, Reading *out) noexcept nogil:
        cdef int64_t last = self.ticks - 1, first = self.ticks - live(self)
        cdef Stacks *tail = &self.present if self.step else &self.coming
        if first > last:
            self.read_summary(self.present.suffixes, out)
            return
        if not self.step:
            cut_at_chunks(self, first, last)
        cdef const double *earlier = (self.present.suffixes
                                      + max(self.present.split - first, 0) * self.size)
        if self.present.split < tail.split:
            self.merge(self.whole, earlier, middle_chunks(self, self.present.split, tail.split))
            earlier = self.whole
        tail.latest_tick = last
        self.add(tail.latest, tail.prefix, self.x[self.slot], self.y[self.slot])
        self.merge(self.whole, earlier, tail.latest)
        self.read_summary(self.whole, out)


cdef inline void split_at(SummaryTracker tracker, Stacks *stacks, int64_t split,
                          int64_t first) noexcept nogil:
    if stacks.split != split:
        stacks.split, stacks.low = split, split
        stacks.reached, stacks.latest_tick = max(split, first), -1
        memset(stacks.prefix, 0, tracker.size * sizeof(double))


cdef inline void build_suffixes(SummaryTracker tracker, Stacks *stacks,
                                int64_t first) noexcept nogil:
    cdef Py_ssize_t slot
    cdef double *suffix
    while stacks.low > first:
        suffix = stacks.suffixes + (stacks.split - stacks.low) * tracker.size
        stacks.low -= 1
        slot = slot_of(tracker, stacks.low)
        tracker.add(suffix + tracker.size, suffix, tracker.x[slot], tracker.y[slot])


cdef inline void build_prefix(SummaryTracker tracker, Stacks *stacks) noexcept nogil:
    """The prefix leaves out the latest tick, which may yet be revised."""
    cdef int64_t last = tracker.ticks - 1
    cdef Py_ssize_t slot
    if stacks.reached == stacks.latest_tick < last:  # a revision would have been read
        stacks.prefix, stacks.latest = stacks.latest, stacks.prefix
        stacks.reached += 1
    while stacks.reached < last:
        slot = slot_of(tracker, stacks.reached)
        tracker.add(stacks.prefix, stacks.prefix, tracker.x[slot], tracker.y[slot])
        stacks.reached += 1


cdef inline void build(SummaryTracker tracker, Stacks *stacks, int64_t split,
                       int64_t first) noexcept nogil:
    split_at(tracker, stacks, split, first)
    build_suffixes(tracker, stacks, first)
    build_prefix(tracker, stacks)


cdef inline void cut_at_chunks(SummaryTracker tracker, int64_t first, int64_t last) noexcept nogil:
    """`present` gets the suffixes before the first cut, and `coming` the prefix after the last. A
    window inside one chunk is cut once, at the highest bit in which its two ends differ."""
    cdef int64_t low = (first | (CHUNK - 1)) + 1, high = last & -CHUNK, bits = first ^ last
    if low > high:
        bits |= bits >> 1
        low = high = last & ~((bits | bits >> 2) >> 1)
    split_at(tracker, &tracker.present, low, first)
    build_suffixes(tracker, &tracker.present, first)
    split_at(tracker, &tracker.coming, high, first)
    build_prefix(tracker, &tracker.coming)


cdef inline double *node(SummaryTracker tracker, int64_t start, int64_t length) noexcept nogil:
    """The summary of `length` chunks, a power of two that divides `start`. Nodes lie in a ring, in
    the order of their middles."""
    return tracker.nodes + ((2 * start + length - 1) & tracker.node_mask) * tracker.size


cdef void close_chunk(SummaryTracker tracker, int64_t first, int64_t last) noexcept nogil:
    """Writes every node that ends just before the latest tick and lies in the window."""
    cdef int64_t stop = last // CHUNK, half = 1
    split_at(tracker, &tracker.coming, last - CHUNK, first)
    build_prefix(tracker, &tracker.coming)
    memcpy(node(tracker, stop - 1, 1), tracker.coming.prefix, tracker.size * sizeof(double))
    while not stop & half and (stop - 2 * half) * CHUNK > first:
        tracker.merge(node(tracker, stop - 2 * half, 2 * half),
                      node(tracker, stop - 2 * half, half), node(tracker, stop - half, half))
        half *= 2


cdef inline const double *middle_chunks(SummaryTracker tracker, int64_t low,
                                        int64_t high) noexcept nogil:
    """The summary between the cuts. It is kept as the `present` prefix, which is otherwise idle."""
    cdef int64_t start = low // CHUNK, stop = high // CHUNK, length
    cdef double *middle = tracker.present.prefix
    if tracker.present.reached != high:
        tracker.present.reached = high
        memset(middle, 0, tracker.size * sizeof(double))
        while start < stop:
            length = start & -start
            while start + length > stop:
                length >>= 1
            tracker.merge(middle, middle, node(tracker, start, length))
            start += length
    return middle
