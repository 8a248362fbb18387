# The lagged tests a tick at a time, from the sums and formulas that rolling windows use.
#
# Splits lie a *step* apart, which is at most a third of the window. A window uses the last split
# but one, while the block of the last one is made ready a tile at a time, so no tick does much
# work. A block's scaling is fitted to a few values from the step before its split, which all its
# windows hold. So the state follows from the window alone. A window that is suspect, or has too few
# values on one side of the split, is tested afresh.

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from rollstat._core.comoments.lagged_job cimport lagged_loops, rs_lagged, rs_product, rs_verdict
from rollstat._core.comoments.ticks cimport rs_extend_prefixes, rs_read_window
from rollstat._core.engine.arrays.arrays cimport (
    INFINITE, Reading, Span, both_present, fill, padded, pair_magnitude_class, part, take_details,
    undefined,
)
from rollstat._core.engine.simd cimport RS_LOOP_DETAILS
from rollstat._core.engine.windows.windows cimport Tracker, live, slot_of

# Uses comoments.pxd: Shape
# Uses lag_orders.pxi: shape_for
# Uses lagged_blocks.pxi: Blocks
# Uses lagged_scratch.pxi: most_totals, zeros


cdef enum:
    TICK_TILE = 16
    SAMPLED = 32  # values that a scaling is fitted to

cdef struct LiveBlock:
    rs_lagged job  # whose positions are places in the packed ring
    int64_t split, step  # in ticks; the step is 0 until it is opened
    int64_t origin  # how many values precede the job's position 0
    Py_ssize_t tiles_before, tiles_after
    double *later  # for each count of tiles before the split, their totals
    double *earlier  # the totals of the tiles after it


@cython.final
cdef class LaggedTracker(Tracker):
    cdef Blocks blocks  # a panel's trackers share it
    cdef Span packed  # a ring of the non-missing values, three times over: no window then wraps
    cdef int64_t *before  # by slot, how many values precede that tick
    cdef int64_t count
    cdef Py_ssize_t place, infinities
    cdef LiveBlock pair[2]
    cdef LiveBlock *present
    cdef LiveBlock *coming
    cdef bint keeps_sums, is_ready
    cdef int64_t span, step, split
    cdef Py_ssize_t shaped
    cdef Shape shape  # for a sample of `shaped` values
    # What the rows of the present block hold. -1 is nothing.
    cdef Py_ssize_t suffix_tile, prefix_tile
    cdef int64_t stored_to
    cdef double *suffixes
    cdef double *prefixes
    cdef Py_ssize_t row_pitch

    def sibling(self):
        cdef LaggedTracker other = LaggedTracker()
        if self.blocks is None:
            self.blocks = Blocks()
        other.blocks = self.blocks
        return other

    cdef int prepare(self) except -1:
        if self.blocks is None:
            self.blocks = Blocks()
        if self.blocks.window is None:
            self.blocks.prepare(self.options, self.window, False, None)
        cdef Py_ssize_t k, size = 3 * self.window
        cdef double *values = zeros(self, size * (1 + self.two_series))
        self.packed = Span(values, values + size * self.two_series, size)
        self.before = <int64_t *>zeros(self, self.window)
        self.present, self.coming = &self.pair[0], &self.pair[1]
        cdef Py_ssize_t lags = shape_for(&self.options, self.window).lags
        cdef Py_ssize_t rows = most_totals(self.options.lagged.kind, lags)
        # In shorter windows the sums would take much memory, and save little time.
        self.keeps_sums = self.window >= 2 * (TICK_TILE + lags + 1)
        if not self.keeps_sums:
            return 0
        self.row_pitch = padded(TICK_TILE + lags + 3)
        self.suffixes = zeros(self, 2 * rows * self.row_pitch)
        self.prefixes = self.suffixes + rows * self.row_pitch
        for k in range(2):
            self.pair[k].job.products = <rs_product *>self.reserve(rows, sizeof(rs_product))
            self.pair[k].earlier = zeros(self, rows * (2 + self.window // TICK_TILE))
            self.pair[k].later = self.pair[k].earlier + rows
        return 0

    cdef void forget(self) noexcept nogil:
        self.count = self.place = self.infinities = self.span = self.step = 0
        self.pair[0].step = self.pair[1].step = 0
        self.is_ready, self.shaped = False, -1

    cdef inline void append(self, double x, double y) noexcept nogil:
        cdef Py_ssize_t k
        if not both_present(x, y):
            return
        for k in range(3):
            (<double *>self.packed.y)[self.place + k * self.window] = y
            (<double *>self.packed.x)[self.place + k * self.window] = x
        self.count += 1
        self.place = self.place + 1 if self.place + 1 < self.window else 0
        self.infinities += pair_magnitude_class(x, y) == INFINITE

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        self.infinities -= pair_magnitude_class(x_out, y_out) == INFINITE
        self.is_ready = False

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.leave(self.slot, x_out, y_out)
        self.before[self.slot] = self.count
        self.append(x, y if self.two_series else x)
        self.keep_up()

    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.leave(self.slot, x_out, y_out)
        if both_present(x_out, y_out):
            self.count, self.place = self.count - 1, (self.place or self.window) - 1
        self.stored_to = min(self.stored_to, self.count)
        self.append(x, y if self.two_series else x)

    cdef inline int64_t position_of(self, int64_t tick) noexcept nogil:
        return self.before[slot_of(self, tick)] if tick < self.ticks else self.count

    cdef void place_split(self, int64_t span) noexcept nogil:
        """While a window's length varies, its step is a power of two, which seldom changes."""
        cdef int64_t step = span // 3
        while span < self.window and step & (step - 1):
            step &= step - 1
        self.span, self.step = span, step
        self.split = ((self.ticks - 1) // step - 1) * step if step else 0
        if self.coming.split == self.split and self.coming.step == step:
            self.present, self.coming = self.coming, self.present
            self.suffix_tile = self.prefix_tile = -1

    cdef void keep_up(self) noexcept nogil:
        """Build the sums ahead of the first result, while the values are too few for one."""
        cdef int64_t first = self.ticks - live(self), last = self.ticks - 1
        cdef int64_t low = self.position_of(first), fewest = <int64_t>self.options.test.min_count
        cdef int64_t span = max(live(self), fewest), size = max(self.count - low, fewest)
        if not self.keeps_sums or first > last:
            return
        if span != self.span or last >= self.split + 2 * self.step:
            self.place_split(span)
        if size != self.shaped:
            self.shaped, self.shape = size, shape_for(&self.options, size)
        if not (self.step and self.shape.orders) or self.split < first:
            return
        self.build(self.coming, self.split + self.step, low,
                   (last + 1 - self.split - self.step) * (span - self.step))
        if self.split - self.step >= first:
            self.build(self.present, self.split, low, span * self.step)
            self.is_ready = True

    cdef inline void build(self, LiveBlock *block, int64_t split, int64_t low,
                           int64_t progress) noexcept nogil:
        """The totals of its tiles, as far back as `progress` over the step. They leave out the
        latest tick, which may yet be revised."""
        cdef rs_lagged *job = &block.job
        cdef double *totals
        if (block.split != split or block.step != self.step or job.lags != self.shape.lags
                or job.orders != self.shape.orders):
            self.open(block, split)
        cdef Py_ssize_t at = job.split - (block.tiles_before + 1) * TICK_TILE
        while (at - job.head >= low - block.origin
               and (block.tiles_before + 1) * TICK_TILE * self.step <= progress):
            totals = block.later + block.tiles_before * job.totals
            memcpy(totals + job.totals, totals, job.totals * sizeof(double))
            lagged_loops().add_products(job, at, TICK_TILE, totals + job.totals)
            at, block.tiles_before = at - TICK_TILE, block.tiles_before + 1
        at = job.split + block.tiles_after * TICK_TILE
        while at + TICK_TILE + job.tail <= self.before[self.slot] - block.origin:
            lagged_loops().add_products(job, at, TICK_TILE, block.earlier)
            at, block.tiles_after = at + TICK_TILE, block.tiles_after + 1

    cdef void open(self, LiveBlock *block, int64_t split) noexcept nogil:
        cdef rs_lagged *job = &block.job
        cdef rs_product *products = job.products
        cdef int64_t position = self.position_of(split)
        cdef Py_ssize_t k, at = self.window + position % self.window
        cdef Py_ssize_t held = position - self.position_of(split - self.step)
        cdef Py_ssize_t stride = (held + SAMPLED - 1) // SAMPLED, n = held // max(stride, 1)
        cdef double[SAMPLED] x, y
        for k in range(n):
            x[n - 1 - k] = self.packed.x[at - 1 - k * stride]
            y[n - 1 - k] = self.packed.y[at - 1 - k * stride]
        cdef Span sample
        sample.x, sample.y, sample.n = x, y, n
        if not self.two_series:
            sample.y = x
        job[0] = self.blocks.job_for_sample(sample, stride)
        job.x, job.y, job.length, job.split = self.packed.x, self.packed.y, self.packed.n, at
        job.lags, job.orders, job.products = self.shape.lags, self.shape.orders, products
        job.suffixes, job.prefixes, job.pitch = self.suffixes, self.prefixes, self.row_pitch
        lagged_loops().list_products(job)
        job.size = n * stride + 2 * job.tail  # which puts the origin of a trend amid the sample
        block.split, block.step, block.origin = split, self.step, position - at
        block.tiles_before = block.tiles_after = 0
        fill(block.earlier, job.totals, 0)
        fill(block.later, job.totals, 0)
        if block == self.present:
            self.suffix_tile = self.prefix_tile = -1

    cdef bint read_sums(self, int64_t low, Reading *out) noexcept nogil:
        """Returns whether there is a sound result."""
        cdef LiveBlock *block = self.present
        cdef rs_lagged *job = &block.job
        cdef Py_ssize_t k, start = low - block.origin, stop = self.count - block.origin
        if (start > job.split - job.reach
                or self.before[self.slot] - block.origin < job.split + job.tail):
            return False
        cdef Py_ssize_t tile = (job.split - job.head - start) // TICK_TILE
        if tile != self.suffix_tile:
            self.suffix_tile = tile
            lagged_loops().store_suffixes(job, job.split - tile * TICK_TILE,
                                          TICK_TILE - 1 + job.head, block.later + tile * job.totals)
        if block.tiles_after != self.prefix_tile:
            self.prefix_tile = block.tiles_after
            job.prefixes_from = job.split + block.tiles_after * TICK_TILE
            self.stored_to = block.origin + job.prefixes_from
            for k in range(job.count):
                job.prefixes[k * job.pitch] = block.earlier[k]
        if self.stored_to < self.count:
            rs_extend_prefixes(job, self.stored_to - block.origin, self.count - self.stored_to)
            self.stored_to = self.count
        cdef rs_verdict verdict = rs_read_window(job, start, stop)
        out.statistic = verdict.statistic
        take_details(out, verdict.detail, RS_LOOP_DETAILS)
        return verdict.sound

    cdef void read(self, Reading *out) noexcept nogil:
        cdef int64_t low = self.position_of(self.ticks - live(self))
        cdef Py_ssize_t n = self.count - low, stop = self.window + self.place
        undefined(out, n)
        if self.infinities or n < self.options.test.min_count:
            return
        if not self.is_ready:
            self.keep_up()
        if not (self.is_ready and self.read_sums(low, out)):
            self.blocks.test(part(self.packed, stop - n, stop), out)
