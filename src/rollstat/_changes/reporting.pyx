"""Which changes are reported, and in what units."""

cimport cython
from libc.math cimport fabs

from rollstat._changes.request import KINDS

cdef double ROOT_MOVE = 0.924  # the mean of `root_move` for Gaussian noise with a deviation of 1


cdef inline double deviation(double root_move) noexcept nogil:
    return (max(root_move, 0) / ROOT_MOVE) ** 3


@cython.final
cdef class Reporting:
    """For one kind of change, in data that were multiplied by `scale`."""

    def __init__(self, asked, kind, double scale):
        self.kind, self.side, self.mu0 = KINDS.index(kind), asked.side, asked.mu0
        self.unit = 1 if self.kind == MISSING else 1 / scale
        self.least_size, self.least_share = asked.least_size, asked.least_share
        self.is_offset = asked.baseline is not None and not asked.side

    def __call__(self, size):
        """The six figures as they are reported, or None."""
        cdef Figures own
        own.before, own.after, own.difference, own.low, own.high, own.pvalue = size
        if self.reports(&own):
            return own.before, own.after, own.difference, own.low, own.high, own.pvalue

    cdef bint reports(self, Figures *size) noexcept nogil:
        """Converts a size to the data's units, and says whether it is wanted."""
        cdef double before = size.before
        if self.kind == SPREAD:
            size.before, size.after = deviation(before), deviation(size.after)
            size.difference = deviation(before + size.difference) - size.before
            size.low = deviation(before + size.low) - size.before
            size.high = deviation(before + size.high) - size.before
        size.before, size.after = self.unit * size.before, self.unit * size.after
        size.low, size.high = self.unit * size.low, self.unit * size.high
        size.difference *= self.unit
        if fabs(size.difference) < self.least_share * fabs(size.before):
            return False
        if self.kind != LEVEL:
            return True
        size.pvalue /= 2 if self.side else 1
        cdef bint is_above = (size.low if self.mu0 else size.difference) > self.mu0
        cdef bint is_below = (size.high if self.mu0 else size.difference) < self.mu0
        return fabs(size.difference) >= self.least_size and (
            self.is_offset or is_above and self.side >= 0 or is_below and self.side <= 0
        )
