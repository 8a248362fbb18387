# A window and its reference: a second window, which the ticks enter as they leave the first.

from libc.math cimport NAN
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport Options

# Uses tracker.pxi: Tracker
# Uses windows.pxd: Move, live, slot_of


cdef class TwoWindows(Tracker):
    """A test supplies `read` and one of the next two methods. If it has its own `prepare` or
    `forget`, those call these."""

    cdef Tracker new_reference(self):
        return Tracker()

    cdef void follow(self, const Move *move) noexcept nogil:
        pass

    cdef int prepare(self) except -1:
        cdef Options options = self.options
        if options.reference.rows:
            options.reference.rows, options.test.min_count = 0, 1
            options.by_rows &= not options.reference.is_timed
            self.reference = self.new_reference()
            self.reference.allocate(options, self.options.reference.rows, 1, False)
        return 0

    cdef void forget(self) noexcept nogil:
        self.is_complete = False
        if self.reference is not None:
            self.reference.clear(self.ticks)

    cdef void start_reference_at(self, int64_t tick, bint is_complete) noexcept nogil:
        cdef Move move = Move(-1, 0, NAN, NAN, NAN, NAN)
        self.oldest, self.is_complete = tick, is_complete
        while live(self.reference) > max(self.reference.ticks - tick, 0):
            move.reference_slot = slot_of(self.reference,
                                          self.reference.ticks - live(self.reference))
            move.reference_leaving = self.reference.x[move.reference_slot]
            self.reference.expire()
            self.follow(&move)

    cdef void step(self, Py_ssize_t slot, double leaving, double entering,
                   bint passes) noexcept nogil:
        cdef Move move = Move(slot, 0, leaving, entering, NAN, NAN)
        if passes and self.reference is not None:
            if self.reference.slot + 1 < self.reference.window:
                move.reference_slot = self.reference.slot + 1
            move.reference_leaving = self.reference.x[move.reference_slot]
            move.reference_entering = leaving
            self.reference.push(leaving, leaving)
        self.follow(&move)

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.step(self.slot, x_out, x, self.ticks - self.expired > self.window)

    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil:
        self.step(self.slot, x_out, x, False)

    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil:
        self.step(slot, x_out, NAN, True)

    cdef void history(self, double *x, double *y, Py_ssize_t stride) noexcept nogil:
        cdef Py_ssize_t skipped = 0
        if self.reference is not None:
            self.reference.history(x, y, stride)
            skipped = live(self.reference) * stride
        Tracker.history(self, x + skipped, y + skipped, stride)
