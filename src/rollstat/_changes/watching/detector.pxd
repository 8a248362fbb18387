cimport cython
from libc.stdint cimport int64_t

from rollstat._changes.watching.cycle cimport Cycle
from rollstat._changes.watching.ledger cimport Ledger
from rollstat._changes.watching.watcher cimport Alarm, Watcher


@cython.no_gc
cdef class Detector:
    cdef Watcher watcher
    cdef Cycle cycle  # or None

    cdef bint update(self, double value, int64_t tick, bint may_alarm, double *shape,
                     Alarm *alarm) noexcept nogil
    cdef int transfer_detector(self, Ledger ledger) except -1
