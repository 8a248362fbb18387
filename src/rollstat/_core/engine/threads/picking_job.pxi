# Rolls a kernel for some rows only, whatever its test.
#
# The *picks* are rising row numbers: of every series alike, or where series have bounds, in all the
# data. A kernel writes a chunk's results to scratch columns, from which those rows are copied. A
# cheap one takes each chunk that has a pick whole, and so gives every bit of the full result. A
# costly one skips the other rows itself, or else starts afresh after a long stretch of them.

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from rollstat._core.engine.arrays.arrays cimport Data, Span, Workspace, both_present, part
from rollstat._core.engine.simd cimport RS_HAS_GAPS, rs_columns
from rollstat._core.engine.windows.windows cimport Kernel

# Uses kernel_jobs.pxi: RollingJob, empty


cdef enum:
    COSTLY = 40  # nanoseconds a window
    HISTORY_COST = 24  # of a row, to a costly kernel that starts afresh


@cython.final
cdef class Picker(Workspace):
    """One thread's kernel, and its scratch."""

    cdef Kernel kernel
    cdef rs_columns columns
    cdef uint8_t *wanted
    cdef int64_t *present  # before each row of a span


@cython.final
cdef class PickingJob(RollingJob):
    cdef const int64_t[::1] picks
    cdef int64_t *count_out

    def __init__(self, picks, Data data):
        self.picks = picks
        self.counts = empty(len(picks) * (1 if data.layout.starts else data.layout.series_count),
                            cnp.NPY_INT64)
        self.count_out = <int64_t *>cnp.PyArray_DATA(self.counts)

    cdef object equip(self):
        cdef Picker picker = Picker()
        cdef int k
        picker.kernel = RollingJob.equip(self)
        picker.columns.statistic = picker.doubles(self.capacity)
        for k in range(self.detail_count):
            picker.columns.detail[k] = picker.doubles(self.capacity)
        if self.further:
            picker.kernel.further = picker.doubles(self.further_count * self.capacity)
            picker.kernel.further_pitch = self.capacity
        picker.kernel.wanted = picker.wanted = <uint8_t *>picker.reserve(self.capacity, 1)
        picker.present = <int64_t *>picker.reserve(self.capacity + 1, sizeof(int64_t))
        return picker

    cdef Py_ssize_t picks_before(self, int64_t row) noexcept nogil:
        cdef Py_ssize_t middle, low = 0, high = self.picks.shape[0]
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if self.picks[middle] < row else (low, middle)
        return low

    cdef int roll(self, object tools, Py_ssize_t series, Py_ssize_t start,
                  Py_ssize_t stop) except -1 nogil:
        cdef int64_t origin = self.layout.start(series) if self.layout.starts else 0
        cdef Py_ssize_t first = self.picks_before(origin + start)
        cdef Py_ssize_t past, end = self.picks_before(origin + stop)
        if first == end:
            return 0
        cdef Py_ssize_t read_from = max(start - self.reach, 0)
        cdef Span span = (<Picker>tools).kernel.reader.read(series, read_from, stop)
        if self.plan.cost < COSTLY or (<Picker>tools).kernel.skips_rows():
            return self.roll_run(<Picker>tools, series, span, start, first, end)
        while first < end:
            past = first + 1
            while past < end and ((self.picks[past] - self.picks[past - 1]) * self.plan.cost
                                  <= self.reach * HISTORY_COST
                                  or self.picks[past] - origin < self.reach):
                past += 1
            start, stop = self.picks[first] - origin, self.picks[past - 1] - origin + 1
            start = start if start >= self.reach else 0
            self.roll_run(<Picker>tools, series,
                          part(span, max(start - self.reach, 0) - read_from, stop - read_from),
                          start, first, past)
            first = past
        return 0

    cdef int roll_run(self, Picker picker, Py_ssize_t series, Span span, Py_ssize_t start,
                      Py_ssize_t first, Py_ssize_t past) except -1 nogil:
        """Tests a span from the row `start` on, and keeps the picks from `first` up to `past`."""
        cdef Py_ssize_t i, k, row, rows, place, history = min(start, self.reach)
        cdef int64_t origin = start + (self.layout.start(series) if self.layout.starts else 0)
        cdef const int64_t *lengths = self.gaps.lengths_of(series)
        cdef Py_ssize_t size = cnp.PyArray_SIZE(self.statistic)
        memset(picker.wanted, 0, span.n)
        for i in range(first, past):
            picker.wanted[history + self.picks[i] - origin] = True
        cdef bint has_gaps = RS_HAS_GAPS & self.test_span(picker.kernel, series, span, start,
                                                          &picker.columns)
        picker.present[0] = 0
        for i in range(span.n if has_gaps else 0):
            picker.present[i + 1] = picker.present[i] + both_present(span.x[i], span.y[i])
        for i in range(first, past):
            row = self.picks[i] - origin
            place = i if self.layout.starts else series * self.picks.shape[0] + i
            self.out.statistic[place] = picker.columns.statistic[row]
            for k in range(self.detail_count):
                self.out.detail[k][place] = picker.columns.detail[k][row]
            for k in range(self.further_count):
                self.further[k * size + place] = picker.kernel.further[k * self.capacity + row]
            rows = lengths[start + row] if lengths else min(self.window, start + row + 1)
            row += history + 1
            self.count_out[place] = (picker.present[row] - picker.present[row - rows] if has_gaps
                                     else rows)
        return 0
