from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.base cimport Options, Reading, Span, Values, Watch, Workspace
from rollstat._core.engine.arrays.reading cimport Reader
from rollstat._core.engine.simd cimport rs_columns
from rollstat._core.engine.windows.tracker cimport Tracker


cdef class Kernel(Workspace):
    cdef Options options
    cdef Py_ssize_t window, capacity
    cdef Py_ssize_t series  # the one in hand
    cdef Py_ssize_t piece  # the rows that `roll_piece` takes after its history
    cdef int detail_count
    cdef Reader reader
    cdef Watch watch
    cdef int64_t spent
    cdef const int64_t *lengths  # by the span's rows; null if every window has `window` of them
    # For the plain path.
    cdef object tracker_type
    cdef Tracker follower
    cdef bint two_series
    cdef Py_ssize_t tracked

    cdef int prepare_samples(self, Py_ssize_t longest, Py_ssize_t batch) except -1
    cdef int sample(self, Values values, Reading *out) except -1 nogil
    cdef int samples(self, Py_ssize_t first, Py_ssize_t count, Reading *out) except -1 nogil

    cdef int prepare_rolling(self) except -1
    cdef bint roll_unsurveyed(self, Span span, Py_ssize_t start,
                              const rs_columns *out) except -1 nogil
    cdef int roll(self, Span span, Py_ssize_t start, int found,
                  const rs_columns *out) except -1 nogil
    cdef int roll_uneven(self, Span span, Py_ssize_t start, int found,
                         const rs_columns *out) except -1 nogil

    cdef int roll_in_pieces(self, Span span, Py_ssize_t start, int found,
                            const rs_columns *out) except -1 nogil
    cdef int roll_piece(self, Span span, Py_ssize_t start, int found,
                        const rs_columns *out) except -1 nogil

    cdef int roll_plainly(self, Span span, Py_ssize_t start, const rs_columns *out) except -1 nogil
    cdef Py_ssize_t longest_window(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
    cdef Tracker new_tracker(self, Py_ssize_t window)
    cdef Tracker allocated_tracker(self, Py_ssize_t window)
    cdef int start_tracking(self, Py_ssize_t longest) except -1 nogil
    cdef int track_to(self, Span span, Py_ssize_t end, Reading *out) except -1 nogil
