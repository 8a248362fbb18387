# Many one-series trackers behind the interface of one wide tracker.

cimport cython
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport Options, Reading, baseline_of

# Uses tracker.pxi: Tracker


@cython.final
cdef class TrackerRow(Tracker):
    cdef object member_type
    cdef list owned
    cdef void **members

    def __init__(self, member_type):
        self.member_type = member_type

    cdef int allocate(self, Options options, Py_ssize_t window, Py_ssize_t width,
                      bint two_series) except -1:
        cdef Py_ssize_t s
        cdef Tracker member
        self.options, self.window, self.width, self.two_series = options, window, width, two_series
        self.members = <void **>self.reserve(width, sizeof(void *))
        self.owned = []
        for s in range(width):
            member = self.member_type()
            options.reference.baseline = baseline_of(&self.options, s)
            member.allocate(options, window, 1, two_series)
            self.owned.append(member)
            self.members[s] = <void *>member
        self.follow()
        return 0

    cdef void clear(self, int64_t ticks) noexcept nogil:
        cdef Py_ssize_t s
        for s in range(self.width):
            (<Tracker>self.members[s]).clear(ticks)
        self.follow()

    cdef void follow(self) noexcept nogil:
        self.ticks = (<Tracker>self.members[0]).ticks
        self.expired = (<Tracker>self.members[0]).expired
        self.slot = (<Tracker>self.members[0]).slot
        self.oldest = (<Tracker>self.members[0]).oldest

    cdef void start_reference_at(self, int64_t tick, bint is_complete) noexcept nogil:
        cdef Py_ssize_t s
        for s in range(self.width):
            (<Tracker>self.members[s]).start_reference_at(tick, is_complete)
        self.follow()

    cdef void expire(self) noexcept nogil:
        cdef Py_ssize_t s
        for s in range(self.width):
            (<Tracker>self.members[s]).expire()
        self.follow()

    cdef void take_row(self, const double *x, const double *y, bint revising,
                       double *out) noexcept nogil:
        cdef Py_ssize_t s
        for s in range(self.width):
            (<Tracker>self.members[s]).take_row(x + s, y + s, revising, out + s)
        self.follow()

    cdef void read(self, Reading *out) noexcept nogil:
        cdef Py_ssize_t s
        for s in range(self.width):
            (<Tracker>self.members[s]).read(out + s)

    cdef void load(self, const double *x, const double *y, Py_ssize_t stride,
                   int64_t ticks, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t s
        for s in range(self.width):
            (<Tracker>self.members[s]).load(x + s, y + s, stride, ticks, count)
        self.follow()

    cdef void history(self, double *x, double *y, Py_ssize_t stride) noexcept nogil:
        cdef Py_ssize_t s
        for s in range(self.width):
            (<Tracker>self.members[s]).history(x + s, y + s, stride)
