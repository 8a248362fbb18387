# A change from its alarm until it is reported, which waits if it is not yet large enough.

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, hypot, isnan, sqrt
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t

from rollstat._changes.reporting cimport Figures
from rollstat._changes.student cimport student_limit, student_pvalue
from rollstat._changes.watching.ledger cimport MOST_ROWS, Ledger
from rollstat._changes.watching.smoothing cimport DELAY
from rollstat._changes.watching.watcher cimport Alarm


cdef double AGREEING_ERRORS = 2.5  # as in sizing.py


@cython.final
cdef class Pending:
    cdef int64_t since, noticed, previous  # stamps; the last is INT64_MIN for a baseline
    cdef int64_t rows  # in the level after
    cdef int64_t sign, front
    cdef double before, after, pvalue, degrees
    cdef double offset  # that was expected of the level before, which is reported without it
    # The standard errors of the level before, of a mean of `front` rows, and of a long mean times
    # the root of its rows.
    cdef double before_error, front_error, row_error

    cdef void measure(self, const Alarm *alarm, int window, bint is_lasting) noexcept:
        """The level before is the reference's, unless the rows just before disagree with that."""
        self.sign, self.front, self.rows = alarm.sign, alarm.front, alarm.age - DELAY
        self.after, self.pvalue, self.degrees = alarm.after, alarm.pvalue, alarm.degrees
        self.front_error = alarm.standard_error / sqrt(2)
        self.row_error = alarm.window_error * sqrt(window)
        self.before, self.before_error = alarm.before, self.error(alarm.earlier)
        if is_lasting and not isnan(alarm.reference) or (
            fabs(alarm.reference - self.before) <= AGREEING_ERRORS * self.before_error
        ):
            self.before = alarm.reference
            self.before_error = alarm.window_error / sqrt(self.degrees)

    cdef double error(self, int64_t rows) noexcept:
        return min(self.front_error * sqrt(max(<double>self.front / rows, 1)),
                   self.row_error / sqrt(rows))

    cdef void add(self, double value) noexcept:
        self.rows += 1
        self.after += (value - self.after) / self.rows

    cdef bint has_size(self, Figures *size) noexcept:
        """Whether it is more than rounding, in the direction of its alarm."""
        cdef double difference = self.after - self.before
        cdef double error = hypot(self.before_error, self.error(self.rows))
        cdef double margin = error * student_limit(1.959963984540054, self.degrees)
        cdef double whole = difference + self.offset
        size[0] = Figures(self.before - self.offset, self.after, whole, whole - margin,
                          whole + margin,
                          min(self.pvalue, student_pvalue(difference / error, self.degrees)))
        return self.sign * difference > 4 * DBL_EPSILON * max(fabs(self.before), fabs(self.after))

    cdef int transfer(self, Ledger ledger) except -1:
        cdef int k
        ledger.whole(&self.since, INT64_MIN, INT64_MAX)
        ledger.whole(&self.noticed, INT64_MIN, INT64_MAX)
        ledger.whole(&self.previous, INT64_MIN, INT64_MAX)
        ledger.whole(&self.rows, 1, MOST_ROWS)
        ledger.whole(&self.sign, -1, 1)
        ledger.whole(&self.front, 1, MOST_ROWS)
        cdef double *reals[8]
        reals[:] = [&self.before, &self.after, &self.pvalue, &self.degrees, &self.before_error,
                    &self.front_error, &self.row_error, &self.offset]
        for k in range(8):
            ledger.reals(reals[k], 1)
        return 0
