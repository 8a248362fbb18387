from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport SIZE_DETAIL, Reading
from rollstat._core.engine.simd cimport RS_ANY_CHI2_TAIL
from rollstat._core.engine.windows.timeline cimport Timeline, is_earlier
from rollstat._core.engine.windows.tracker cimport Tracker
from rollstat._core.tails.formulas cimport rs_evaluate, rs_evaluate_one_tailed


cdef enum:
    FREE, HELD, BORROWED


cdef class Live:
    cdef Tracker tracker
    cdef Timeline timeline  # None unless the window is a duration
    cdef object plan, series, given_minimum
    cdef object labels, baseline_labels  # of a panel's series, once it has met some
    cdef bint knows_unit  # whether the step between integer times has been judged
    cdef Py_ssize_t width
    cdef bint is_panel, takes_one, takes_pair
    cdef int tail, detail_count
    cdef bint is_sized
    cdef double fixed_size  # 0 unless the null has one
    cdef int access, forks
    cdef object gate, holder

    cdef int start(self, plan, window, min_periods, Py_ssize_t width, capacity) except -1
    cdef int equip(self, window, min_periods, capacity) except -1
    cdef int refuse_time(self, bint has_time, int64_t time) except -1
    cdef int judge_unit(self, time, int64_t now) except -1
    cdef int wait(self) except -1
    cdef int hold(self) except -1
    cdef int release(self) except -1
    cdef int check_revisable(self) except -1
    cdef list history(self)
    cdef int load(self, list rows, int64_t ticks) except -1
    cdef object feed(self, list rows, times)
    cdef object times_held(self)
    cdef object state(self)
    cdef int take_state(self, state) except -1
    cdef object outcome(self)


cdef int64_t as_nanoseconds(time) except? -1


cdef inline void forget_all(Live live) noexcept nogil:
    live.tracker.clear(0)
    if live.timeline is not None:
        live.timeline.overflowed = 0


cdef inline int claim(Live live) except -1:
    """Until the caller next runs Python code or leaves its critical section, the tracker is its."""
    return live.wait() if live.access != FREE or live.tracker is None else 0


cdef inline bint moves_on(Live live, int64_t time) noexcept nogil:
    """Makes room for a tick at that time, unless it is before the last."""
    if is_earlier(live.timeline, live.tracker, time):
        return False
    live.timeline.advance(live.tracker, time)
    return True


cdef inline int move_to(Live live, bint has_time, int64_t time) except -1:
    """Before a tick, with the tracker claimed."""
    if live.timeline is None or not has_time or not moves_on(live, time):
        return live.refuse_time(has_time, time)
    return 0


cdef inline double pvalue_of(Live live, const Reading *reading) noexcept nogil:
    """For a null that has a vector function."""
    cdef double size = reading.detail[SIZE_DETAIL] if live.is_sized else reading.n
    if live.tail >= RS_ANY_CHI2_TAIL:
        return rs_evaluate_one_tailed(live.tail, reading.statistic, live.fixed_size, size)
    return rs_evaluate(live.tail, live.tracker.options.test.side, reading.statistic, size)
