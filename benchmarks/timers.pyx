# cython: language_level=3, boundscheck=False, wraparound=False
"""Times single ticks from compiled code, through the public interface."""
from libc.stdint cimport int64_t

from rollstat.capi cimport borrowed, rollstat_stream

cdef extern from "<time.h>" nogil:
    struct timespec:
        long tv_sec, tv_nsec
    int CLOCK_MONOTONIC
    int clock_gettime(int clock, timespec *now)


cdef inline double now() noexcept nogil:
    cdef timespec t
    clock_gettime(CLOCK_MONOTONIC, &t)
    return (t.tv_sec & 0xfffff) * 1e9 + t.tv_nsec


cdef inline double tick(const rollstat_stream *s, bint pair, double x, double y) noexcept nogil:
    return s.update_pair(s.state, x, y) if pair else s.update(s.state, x)


def each_tick(stream, const double[::1] x, const double[::1] y, double[::1] least):
    """Lowers least[i] to the time of tick i, which includes one reading of the clock."""
    loan = stream.borrow()
    cdef const rollstat_stream *s = borrowed(loan)
    cdef bint pair = y is not None
    cdef double start, first, second
    cdef Py_ssize_t i
    with nogil:
        for i in range(x.shape[0]):
            first, second = x[i], y[i] if pair else 0  # fetching these is no part of the tick
            start = now()
            tick(s, pair, first, second)
            least[i] = min(least[i], now() - start)


def all_ticks(stream, const double[::1] x, const double[::1] y):
    loan = stream.borrow()
    cdef const rollstat_stream *s = borrowed(loan)
    cdef bint pair = y is not None
    cdef Py_ssize_t i
    with nogil:
        for i in range(x.shape[0]):
            tick(s, pair, x[i], y[i] if pair else 0)


def each_timed_tick(stream, const double[::1] x, int64_t spacing, double[::1] least):
    loan = stream.borrow()
    cdef const rollstat_stream *s = borrowed(loan)
    cdef double start, value
    cdef Py_ssize_t i
    with nogil:
        for i in range(x.shape[0]):
            value = x[i]
            start = now()
            s.update_at(s.state, value, i * spacing)
            least[i] = min(least[i], now() - start)
