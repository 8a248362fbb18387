cimport cython
from libc.stdint cimport int64_t

from rollstat._changes.watching.ledger cimport Ledger
from rollstat._changes.watching.watcher cimport Alarm, Watcher
from rollstat._core.engine.arrays.arrays cimport Workspace

cdef enum:
    PERIODS = 3  # that each slot remembers
    KEPT_CHANGES = 8


@cython.final
cdef class Cycle(Workspace):
    cdef int slots
    cdef double *shapes  # [slot][period]: the value less the level, or NaN
    cdef double amplitude  # by which the shape is multiplied
    cdef bint has_level  # which takes a whole period

    cdef double *levels  # [slot]: the latest running median, or NaN
    cdef double total  # of those
    cdef int known
    cdef int64_t recount_at, learn_from  # ticks

    # Rings of the latest rows.
    cdef double *values
    cdef double *expected
    cdef Py_ssize_t span
    cdef int64_t count

    cdef int64_t[KEPT_CHANGES] change_ticks  # the latest first
    cdef int[KEPT_CHANGES] change_signs
    cdef int64_t level_start  # the count at the latest change
    cdef bint awaits_review
    cdef double unit  # the size of the latest alarm, in which no square overflows

    cdef double take(self, double value, int64_t tick) noexcept nogil
    cdef void set_level(self, Py_ssize_t slot, double median) noexcept nogil
    cdef void recount(self, int64_t tick) noexcept nogil
    cdef void note_change(self, Watcher watcher, const Alarm *alarm, int64_t tick) noexcept nogil
    cdef bint explains_alarm(self, Watcher watcher, const Alarm *alarm,
                             int64_t tick) noexcept nogil
    cdef void review(self, Watcher watcher, int64_t tick) noexcept nogil
    cdef bint rescale(self, Watcher watcher, double least_share) noexcept nogil
    cdef double median(self, Py_ssize_t back, double of_value, double of_shape) noexcept nogil
    cdef int transfer(self, Ledger ledger) except -1
