# A window that moves one tick at a time, over a ring buffer of its values.

from libc.math cimport NAN
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from rollstat._core.engine.arrays.arrays cimport (
    Options, Reading, Span, Values, Workspace, fill, padded,
)
from rollstat._core.engine.simd cimport rs_prefetch

# Uses windows.pxd: live, slot_of, turn


cdef class Tracker(Workspace):
    """A test that keeps exact counts supplies `forget`, `slide` and `read`, and perhaps others of
    the first six methods. Its state must follow from the ring and `ticks` alone, so that `load`
    restores it bit for bit, and it allocates nothing after `prepare`."""

    cdef int prepare(self) except -1:
        return 0

    cdef void forget(self) noexcept nogil:
        """Becomes a window in which every value is missing."""

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        """The oldest tick has given its slot to a new one."""

    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil:
        """The latest tick has been replaced. Only tests that mind the order need their own."""
        self.slide(x_out, y_out, x, y)

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        """The oldest tick has left that slot early, and none has come."""
        cdef Py_ssize_t latest = self.slot
        self.slot = slot
        self.slide(x_out, y_out, NAN, NAN)
        self.slot = latest

    cdef void read(self, Reading *out) noexcept nogil:
        """Writes one reading for each of the `width` series."""

    def sibling(self):
        """Another for the same panel, yet to be allocated."""
        return type(self)()

    cdef int allocate(self, Options options, Py_ssize_t window, Py_ssize_t width,
                      bint two_series) except -1:
        self.options, self.window, self.width, self.two_series = options, window, width, two_series
        self.pitch = padded(width) if width > 1 else 1
        self.x = self.doubles(window * self.pitch)
        self.y = self.doubles(window * self.pitch) if two_series else self.x
        self.prepare()
        self.clear(0)
        return 0

    cdef void clear(self, int64_t ticks) noexcept nogil:
        """Empties the window, as if `ticks` missing values had gone by."""
        self.ticks = self.expired = self.oldest = ticks
        self.slot = (ticks + self.window - 1) % self.window
        fill(self.x, self.window * self.pitch, NAN)
        if self.two_series:
            fill(self.y, self.window * self.pitch, NAN)
        self.forget()

    cdef void push(self, double x, double y) noexcept nogil:
        turn(self)
        # In a long window, the values about to leave have long since left the cache.
        cdef Py_ssize_t ahead = self.slot + 16
        rs_prefetch(self.x + (ahead if ahead < self.window else 0))
        cdef double x_out = self.x[self.slot], y_out = self.y[self.slot]
        self.y[self.slot] = y
        self.x[self.slot] = x
        self.slide(x_out, y_out, x, y)

    cdef void expire(self) noexcept nogil:
        """Drops the oldest tick of a window that has one."""
        cdef int64_t oldest = self.ticks - live(self)
        cdef Py_ssize_t slot = slot_of(self, oldest)
        cdef double x_out = self.x[slot], y_out = self.y[slot]
        self.x[slot] = self.y[slot] = NAN
        self.expired = oldest + 1
        self.leave(slot, x_out, y_out)

    cdef double update(self, double x, double y) noexcept nogil:
        cdef Reading reading
        self.push(x, y)
        self.read(&reading)
        return reading.statistic

    cdef double revise(self, double x, double y) noexcept nogil:
        cdef Reading reading
        cdef double x_out = self.x[self.slot], y_out = self.y[self.slot]
        self.y[self.slot] = y
        self.x[self.slot] = x
        self.amend(x_out, y_out, x, y)
        self.read(&reading)
        return reading.statistic

    cdef void take_row(self, const double *x, const double *y, bint revising,
                       double *out) noexcept nogil:
        """Updates or revises all `width` series."""
        out[0] = self.revise(x[0], y[0]) if revising else self.update(x[0], y[0])

    cdef void load(self, const double *x, const double *y, Py_ssize_t stride,
                   int64_t ticks, Py_ssize_t count) noexcept nogil:
        """Takes the state reached after `ticks` ticks, from the latest `count`."""
        cdef Py_ssize_t i
        self.clear(ticks - count)
        for i in range(count):
            self.push(x[i * stride], y[i * stride])

    cdef void history(self, double *x, double *y, Py_ssize_t stride) noexcept nogil:
        """Writes the rows that `load` takes, oldest first."""
        cdef Py_ssize_t i, slot = self.slot
        for i in range(live(self) - 1, -1, -1):
            memcpy(x + i * stride, self.x + slot * self.pitch, self.width * sizeof(double))
            memcpy(y + i * stride, self.y + slot * self.pitch, self.width * sizeof(double))
            slot = slot - 1 if slot else self.window - 1

    cdef void start_reference_at(self, int64_t tick, bint is_complete) noexcept nogil:
        """Drops the earlier ticks from a reference by duration."""
        self.oldest = tick

    cdef int prepare_copy(self) except -1:
        cdef double *copies = self.doubles((1 + self.two_series) * self.window)
        fill(copies, (1 + self.two_series) * self.window, 0)  # so that no tick meets a fresh page
        self.copy = Values()
        self.copy.whole = Span(copies, copies + self.two_series * self.window, 0)
        return 0

    cdef void copy_window(self) noexcept nogil:
        """Copy the window of one series, into `copy`."""
        cdef Py_ssize_t count = live(self), later = min(count, self.slot + 1), k
        cdef double *ring
        cdef double *copy
        self.copy.whole.n = count
        for k in range(1 + self.two_series):
            ring = self.y if k else self.x
            copy = <double *>(self.copy.whole.y if k else self.copy.whole.x)
            memcpy(copy, ring + self.window - (count - later), (count - later) * sizeof(double))
            memcpy(copy + count - later, ring + self.slot + 1 - later, later * sizeof(double))
