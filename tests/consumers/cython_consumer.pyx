# cython: language_level=3, freethreading_compatible=True
"""Calls each member of the public interface through the .pxd, without the GIL."""
from rollstat.capi cimport borrowed, rollstat_stream


def tick(stream, double x, y=None):
    """Adds a wrong tick and revises it. Returns statistic twice, p-value, count, 4 details."""
    loan = stream.borrow()
    cdef const rollstat_stream *s = borrowed(loan)
    cdef bint is_pair = y is not None
    cdef double second = y if is_pair else 0
    cdef double[8] found
    cdef int k
    with nogil:
        if is_pair:
            s.update_pair(s.state, 1e9, 7)
            found[0] = s.revise_pair(s.state, x, second)
        else:
            s.update(s.state, 1e9)
            found[0] = s.revise(s.state, x)
        found[1], found[2], found[3] = s.statistic(s.state), s.pvalue(s.state), s.count(s.state)
        for k in range(4):
            found[4 + k] = s.detail(s.state, k)
    return found


def revise_after_reset(stream):
    loan = stream.borrow()
    cdef const rollstat_stream *s = borrowed(loan)
    s.reset(s.state)
    return s.revise(s.state, 1)


def tick_at(stream, time, double x, y=None):
    loan = stream.borrow()
    cdef const rollstat_stream *s = borrowed(loan)
    found = s.update_at(s.state, x, time) if y is None else s.update_pair_at(s.state, x, y, time)
    return found, s.overflowed(s.state)
