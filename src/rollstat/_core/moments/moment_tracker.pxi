# The moment tests a tick at a time, for one series or for many in vector lanes.
#
# Time is cut into blocks of half a window. A window is then a suffix of the block before last, the
# whole of the last block (`middle`), and a prefix of the present one. Each tick adds one value to
# the prefix and builds one suffix of the last block, ready for use a block later, so every tick
# does the same work. New suffixes overwrite spent ones, the direction reversing with each block.

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

from rollstat._core.engine.arrays.arrays cimport (
    EXTREME, INFINITE, ORDINARY, Reading, magnitude_class, pair_magnitude_class, undefined,
)
from rollstat._core.engine.simd cimport (
    RS_HAS_EXTREMES, RS_KNOWN_SIGMA, RS_MEAN, RS_MOMENT_DETAILS, RS_PAIR, RS_SHAPE,
    RS_SUSPECT_CANCELLED, loops, rs_columns, rs_tick,
)
from rollstat._core.engine.windows.windows cimport Tracker, held, turn
from rollstat._core.moments.formulas cimport rs_field_count, rs_tick_moments, rs_tick_statistic

# Uses moments.pxd: Fit
# Uses two_pass.pxi: test_moments


@cython.final
cdef class MomentTracker(Tracker):
    cdef rs_tick tick
    cdef rs_columns brief, full
    cdef Py_ssize_t half, phase, row
    cdef Py_ssize_t step, ahead  # from the suffix being built to the next, and to the one in use
    # Rows of summaries: three that take turns as prefix, the prefix before and middle; then
    # half + 1 for suffixes, between two that stay empty.
    cdef double *rows
    cdef double *empty
    cdef double *spare
    cdef double *counts
    cdef double *suspicions
    # How many extreme and how many infinite values each window holds, and all together.
    cdef int32_t *unusual[2]
    cdef int64_t unusual_total

    cdef int prepare(self) except -1:
        cdef int k
        cdef Py_ssize_t pitch = self.pitch
        self.half = max(1, self.window // 2)
        self.row = pitch * rs_field_count(self.options.test.family)
        self.rows = self.doubles((self.half + 6) * self.row)
        self.empty = self.rows + 3 * self.row
        self.tick.test, self.tick.width = self.options.test, self.width
        self.counts = self.doubles(5 * pitch)
        self.suspicions = self.counts + pitch
        self.brief.statistic = self.full.statistic = self.counts + 2 * pitch
        for k in range(RS_MOMENT_DETAILS):
            self.full.detail[k] = self.counts + (3 + k) * pitch
        self.unusual[0] = <int32_t *>self.reserve(2 * pitch, sizeof(int32_t))
        self.unusual[1] = self.unusual[0] + pitch
        self.prepare_copy()
        return 0

    cdef void forget(self) noexcept nogil:
        memset(self.rows, 0, (self.half + 6) * self.row * sizeof(double))
        memset(self.unusual[0], 0, 2 * self.pitch * sizeof(int32_t))
        self.unusual_total = 0
        self.phase = (self.ticks + self.half - 1) % self.half
        self.step = self.row
        self.ahead = self.row * (1 if self.window == 2 * self.half + 1 else 2)
        self.spare, self.tick.prefix = self.rows, self.rows + self.row
        self.tick.middle = self.rows + 2 * self.row
        self.tick.suffix_after = self.empty + (1 + self.phase) * self.row
        self.tick.suffix = self.tick.suffix_before = self.tick.prefix_before = self.empty
        self.tick.x = self.tick.x_earlier = self.x
        self.tick.y = self.tick.y_earlier = self.y

    cdef inline void advance(self, Py_ssize_t pitch, bint is_pair) noexcept nogil:
        cdef rs_tick *tick = &self.tick
        cdef double *latest = tick.prefix
        turn(self)
        self.phase += 1
        tick.suffix_before = tick.suffix_after
        tick.suffix_after += self.step
        if self.phase < self.half:
            tick.prefix, self.spare = self.spare, latest
            tick.prefix_before = latest
        else:
            self.phase, self.step, self.ahead = 0, -self.step, -self.ahead
            tick.suffix_before = tick.prefix_before = self.empty
            if self.window > 1:
                tick.prefix, tick.middle = <double *>tick.middle, latest
        tick.suffix = tick.suffix_after + self.ahead
        cdef Py_ssize_t earlier = self.slot - 2 * self.phase - 1
        earlier += self.window if earlier < 0 else 0
        tick.x, tick.x_earlier = self.x + self.slot * pitch, self.x + earlier * pitch
        if is_pair:
            tick.y, tick.y_earlier = self.y + self.slot * pitch, self.y + earlier * pitch

    cdef inline void count_one(self, Py_ssize_t s, int change) noexcept nogil:
        cdef const double *y = self.tick.y if self.two_series else self.tick.x
        cdef int kind = pair_magnitude_class(self.tick.x[s], y[s])
        if kind != ORDINARY:
            self.unusual[kind - EXTREME][s] += change
            self.unusual_total += change

    cdef void count_unusual(self, int change) noexcept nogil:
        """Counts the latest row in or out."""
        cdef Py_ssize_t s
        cdef int found = loops.unrolled.survey(self.tick.x, self.width)
        if self.two_series:
            found |= loops.unrolled.survey(self.tick.y, self.width)
        if found & RS_HAS_EXTREMES:
            for s in range(self.width):
                self.count_one(s, change)

    cdef void store(self, const double *x, const double *y) noexcept nogil:
        """Copies a row in and tests it, leaving any suspicions for the caller."""
        if self.unusual_total:
            self.count_unusual(-1)
        self.tick.x_row, self.tick.y_row, self.tick.backward = x, y, not self.tick.backward
        self.compute(&self.brief)
        self.tick.x_row = NULL
        self.count_unusual(1)
        if self.is_wary() and not self.tick.suspicion:  # only this row has given cause
            self.compute(&self.brief)

    cdef inline bint is_wary(self) noexcept nogil:
        return self.unusual_total or self.tick.test.family == RS_KNOWN_SIGMA

    cdef inline void compute(self, const rs_columns *out) noexcept nogil:
        self.tick.suspicion = self.suspicions if self.is_wary() else NULL
        if self.width == 1:
            rs_tick_moments(&self.tick, out)
        else:
            loops.tick_moments(&self.tick, out)

    cdef void settle_doubts(self) noexcept nogil:
        """Computes afresh where running sums may have overflowed, underflowed or cancelled."""
        cdef int k
        cdef Py_ssize_t s, i, slot
        cdef Reading reading
        cdef Fit fit
        for s in range(self.width if self.tick.suspicion else 0):
            if not self.suspicions[s] or self.unusual[INFINITE - EXTREME][s]:
                continue
            if self.suspicions[s] != RS_SUSPECT_CANCELLED and not self.unusual[0][s]:
                continue
            slot, self.copy.whole.n = self.slot, held(self)
            for i in range(held(self) - 1, -1, -1):
                (<double *>self.copy.whole.x)[i] = self.x[slot * self.pitch + s]
                (<double *>self.copy.whole.y)[i] = self.y[slot * self.pitch + s]
                slot = slot - 1 if slot else self.window - 1
            test_moments(&self.options.test, self.copy, &reading, &fit)
            self.full.statistic[s] = reading.statistic
            for k in range(RS_MOMENT_DETAILS):
                self.full.detail[k][s] = reading.detail[k]

    cdef inline bint put(self, double x, double y, bint is_pair) noexcept nogil:
        """Sets a single series' latest tick. Returns whether the window is free of extremes."""
        cdef bint counted = (
            self.unusual_total or magnitude_class(x) or is_pair and magnitude_class(y)
        )
        if counted:
            self.count_one(0, -1)
        if is_pair:
            (<double *>self.tick.y)[0] = y
        (<double *>self.tick.x)[0] = x
        if counted:
            self.count_one(0, 1)
        return not self.unusual[0][0]  # read every time, so that it is in the cache when needed

    cdef double update(self, double x, double y) noexcept nogil:
        # The t-test is the commonest stream, and is spared a call.
        if self.tick.test.family != RS_MEAN:
            self.advance(1, self.two_series)
            return self.revise(x, y)
        self.advance(1, False)
        if self.put(x, y, False):
            return rs_tick_statistic(RS_MEAN, &self.tick)
        return self.revise(x, y)

    cdef double revise(self, double x, double y) noexcept nogil:
        cdef int family = self.tick.test.family
        if self.put(x, y, family == RS_PAIR):
            if family == RS_MEAN:
                return rs_tick_statistic(RS_MEAN, &self.tick)
            if family == RS_SHAPE:
                return rs_tick_statistic(RS_SHAPE, &self.tick)
            if family == RS_PAIR:
                return rs_tick_statistic(RS_PAIR, &self.tick)
        self.compute(&self.brief)
        self.settle_doubts()
        return self.brief.statistic[0]

    cdef void take_row(self, const double *x, const double *y, bint revising,
                       double *out) noexcept nogil:
        if not revising:
            self.advance(self.pitch, self.two_series)
        self.store(x, y)
        self.settle_doubts()
        memcpy(out, self.brief.statistic, self.width * sizeof(double))

    cdef void load(self, const double *x, const double *y, Py_ssize_t stride,
                   int64_t ticks, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t i
        self.clear(ticks - count)
        for i in range(count):
            self.advance(self.pitch, self.two_series)
            self.store(x + i * stride, y + i * stride)

    cdef void read(self, Reading *out) noexcept nogil:
        cdef int k
        cdef Py_ssize_t s
        self.tick.count = self.counts
        self.compute(&self.full)
        self.settle_doubts()
        self.tick.count = NULL
        for s in range(self.width):
            undefined(out + s, self.counts[s])
            out[s].statistic = self.full.statistic[s]
            for k in range(RS_MOMENT_DETAILS):
                out[s].detail[k] = self.full.detail[k][s]
