cimport cython
from libc.stdint cimport int64_t, uint64_t

from rollstat._core.engine.arrays.base cimport Workspace
from rollstat._core.engine.windows.tracker cimport Tracker, live


@cython.final
cdef class Timeline(Workspace):
    cdef int64_t *times  # nanoseconds, by the tracker's slots
    cdef uint64_t duration
    cdef int64_t overflowed
    cdef void advance(self, Tracker tracker, int64_t time) noexcept nogil


cdef inline bint is_earlier(Timeline timeline, Tracker tracker, int64_t time) noexcept nogil:
    return live(tracker) and time < timeline.times[tracker.slot]
