from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Options, Reading, Values, Workspace


# Of a ring: `count` slots from `first`, and so many from the start if it has `wrapped`.
cdef struct Arcs:
    Py_ssize_t first, count, wrapped


cdef class Tracker(Workspace):
    cdef Options options
    cdef Py_ssize_t window, width, pitch, slot
    cdef int64_t ticks, expired  # those numbered below `expired` have left early
    cdef bint two_series
    # Rings of `window` rows, `pitch` apart. `slot` is the latest row; y is x for one series.
    cdef double *x
    cdef double *y
    cdef Values copy  # of the window, for a test that must compute afresh

    cdef int prepare(self) except -1
    cdef void forget(self) noexcept nogil
    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil
    cdef void amend(self, double x_out, double y_out, double x, double y) noexcept nogil
    cdef void leave(self, Py_ssize_t slot, double x_out, double y_out) noexcept nogil
    cdef void read(self, Reading *out) noexcept nogil

    cdef int allocate(self, Options options, Py_ssize_t window, Py_ssize_t width,
                      bint two_series) except -1
    cdef void clear(self, int64_t ticks) noexcept nogil
    cdef void push(self, double x, double y) noexcept nogil
    cdef void expire(self) noexcept nogil
    cdef double update(self, double x, double y) noexcept nogil
    cdef double revise(self, double x, double y) noexcept nogil
    cdef void take_row(self, const double *x, const double *y, bint revising,
                       double *out) noexcept nogil
    cdef void load(self, const double *x, const double *y, Py_ssize_t stride,
                   int64_t ticks, Py_ssize_t count) noexcept nogil
    cdef void history(self, double *x, double *y, Py_ssize_t stride) noexcept nogil
    cdef int prepare_copy(self) except -1
    cdef void copy_window(self) noexcept nogil


cdef inline Py_ssize_t held(Tracker tracker) noexcept nogil:
    """How many rows of the ring have been used."""
    return <Py_ssize_t>min(tracker.ticks, tracker.window)


cdef inline Py_ssize_t live(Tracker tracker) noexcept nogil:
    """How many ticks are in the window."""
    return <Py_ssize_t>min(tracker.ticks - tracker.expired, tracker.window)


cdef inline Py_ssize_t kept(Tracker tracker) noexcept nogil:
    """How many ticks are in the window, or in the reference before it."""
    return <Py_ssize_t>min(tracker.ticks, live(tracker) + tracker.options.lead)


cdef inline Py_ssize_t slot_of(Tracker tracker, int64_t tick) noexcept nogil:
    cdef Py_ssize_t slot = tracker.slot - <Py_ssize_t>(tracker.ticks - 1 - tick)
    return slot + tracker.window if slot < 0 else slot


cdef inline void turn(Tracker tracker) noexcept nogil:
    tracker.ticks += 1
    tracker.slot = tracker.slot + 1 if tracker.slot + 1 < tracker.window else 0


cdef inline Arcs arcs_in_use(Tracker tracker, Py_ssize_t block) noexcept nogil:
    """Whole blocks of slots that cover the window and the tick that left last."""
    cdef Py_ssize_t room = (tracker.window + block - 1) & -block, stop, first
    if live(tracker) + 2 * block >= tracker.window:
        return Arcs(0, room, 0)
    first, stop = tracker.slot - live(tracker), (tracker.slot + block) & -block
    if first >= 0:
        return Arcs(first & -block, stop - (first & -block), 0)
    first = (first + tracker.window) & -block
    return Arcs(first, room - first, stop)
