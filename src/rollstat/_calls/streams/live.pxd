from libc.stdint cimport int64_t

from rollstat._core.engine.base cimport Reading
from rollstat._core.engine.tracker cimport Tracker
from rollstat._core.nulls.formulas cimport rs_evaluate


cdef enum:
    FREE, HELD, BORROWED


cdef class Live:
    cdef Tracker tracker
    cdef object plan, series, given_minimum
    cdef Py_ssize_t width
    cdef bint is_panel, takes_one, takes_pair
    cdef int tail, detail_count
    cdef int access, forks
    cdef object gate, holder

    cdef int start(self, plan, window, min_periods, Py_ssize_t width) except -1
    cdef Tracker new_tracker(self, window, min_periods)
    cdef int wait(self) except -1
    cdef int hold(self) except -1
    cdef int release(self) except -1
    cdef int check_revisable(self) except -1
    cdef list history(self)
    cdef int load(self, list rows, int64_t ticks) except -1
    cdef object feed(self, list rows)
    cdef object outcome(self)


cdef inline int claim(Live live) except -1:
    """Until the caller next runs Python code or leaves its critical section, the tracker is its."""
    return live.wait() if live.access != FREE or live.tracker is None else 0


cdef inline double pvalue_of(Live live, const Reading *reading) noexcept nogil:
    """For a null that has a vector function."""
    return rs_evaluate(live.tail, live.tracker.options.test.side, reading.statistic, reading.n)
