"""A watcher and any cycle, fed from arrays."""

cimport cython
cimport numpy as cnp
from libc.math cimport isnan
from libc.stdint cimport int64_t

import numpy as np

from rollstat._changes.watching.cycle cimport Cycle
from rollstat._changes.watching.ledger cimport Ledger
from rollstat._changes.watching.moves cimport Moves, root_move
from rollstat._changes.watching.smoothing cimport DELAY
from rollstat._changes.watching.watcher cimport LONGEST, Alarm, Watcher

cnp.import_array()


def root_moves(const double[:] values not None):
    cdef Moves moves = Moves([0, 0, 0], 0)
    cdef Py_ssize_t i
    found = np.empty(len(values))
    cdef double[::1] out = found
    with nogil:
        for i in range(values.shape[0]):
            out[i] = root_move(&moves, values[i])
    return found


@cython.no_gc
cdef class Detector:
    def __init__(self, int window, int reference, int slots, limits, bint will_be_fixed,
                 bint heeds_noise):
        if not 2 <= window <= LONGEST or reference < window or slots < 0:
            raise ValueError(f"cannot watch with lengths of {window}, {reference} and {slots}")
        self.watcher = Watcher(window, reference, limits, will_be_fixed, heeds_noise)
        self.cycle = Cycle(slots, self.watcher) if slots else None

    @property
    def amplitude(self):
        return 1.0 if self.cycle is None else self.cycle.amplitude

    def fix_reference(self):
        self.watcher.fix_reference()

    def extend(self, values, ticks, may_alarm):
        """Returns the cycle's shape at each row, with NaN where a row was passed over; and each
        alarm, with its row and the cycle's amplitude then. An alarm's `age` counts the rows from
        its change on that were not passed over."""
        cdef cnp.ndarray given = np.ascontiguousarray(values, np.float64)
        cdef Py_ssize_t row, n = given.size
        cdef cnp.ndarray times = np.broadcast_to(np.maximum(ticks, 0), n).astype(np.int64)
        cdef cnp.ndarray gates = np.broadcast_to(may_alarm, n).astype(np.bool_)
        cdef cnp.ndarray shapes = np.zeros(n)
        cdef const double *x = <const double *>cnp.PyArray_DATA(given)
        cdef const int64_t *tick = <const int64_t *>cnp.PyArray_DATA(times)
        cdef const cnp.npy_bool *is_open = <const cnp.npy_bool *>cnp.PyArray_DATA(gates)
        cdef double *shape = <double *>cnp.PyArray_DATA(shapes)
        cdef Alarm alarm
        found = []
        with nogil:
            for row in range(n):
                if self.update(x[row], tick[row], is_open[row], shape + row, &alarm):
                    with gil:
                        found.append((row, alarm, self.amplitude))
        return shapes, found

    cdef bint update(self, double value, int64_t tick, bint may_alarm, double *shape,
                     Alarm *alarm) noexcept nogil:
        """Whether a change was noticed."""
        if self.cycle is not None:
            shape[0] = self.cycle.take(value, tick)
            if isnan(shape[0]):
                return False
            value -= self.cycle.amplitude * shape[0]
        if not (self.watcher.take(value, alarm) and may_alarm):
            if self.cycle is not None:
                self.cycle.review(self.watcher, tick)
            return False
        if self.cycle is not None and self.cycle.explains_alarm(self.watcher, alarm, tick):
            return False
        self.watcher.accept(alarm)
        if self.cycle is not None:
            self.cycle.note_change(self.watcher, alarm, tick)
        alarm.age += DELAY
        return True

    cdef int transfer_detector(self, Ledger ledger) except -1:
        if ledger.is_loading:
            self.watcher = Watcher.__new__(Watcher)
        self.watcher.transfer(ledger)
        cdef int64_t slots = ledger.given(0 if self.cycle is None else self.cycle.slots, 0, LONGEST)
        if slots and ledger.is_loading:
            ledger.expect(slots)
            self.cycle = Cycle(slots, self.watcher)
        return self.cycle.transfer(ledger) if slots else 0
