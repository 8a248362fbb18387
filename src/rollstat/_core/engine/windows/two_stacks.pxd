from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Reading
from rollstat._core.engine.windows.tracker cimport Tracker


cdef class SummaryTracker(Tracker):
    cdef Py_ssize_t size  # of a summary, in doubles
    cdef int64_t split, reached, latest_tick
    cdef double *suffixes
    cdef double *prefix
    cdef double *latest  # the prefix and the tick numbered `latest_tick`
    cdef double *whole

    cdef int prepare_summaries(self, Py_ssize_t size) except -1
    cdef void add(self, double *out, const double *summary, double x, double y) noexcept nogil
    cdef void merge(self, double *out, const double *earlier, const double *later) noexcept nogil
    cdef void read_summary(self, const double *summary, Reading *out) noexcept nogil
