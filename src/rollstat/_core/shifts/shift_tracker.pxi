# The shift test a tick at a time. The runs' means are a series of their own, with its own window.

cimport cython
from libc.math cimport NAN
from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport EXTREME, Options, Reading, undefined
from rollstat._core.engine.simd cimport RS_SHAPE, RS_STDERR
from rollstat._core.engine.windows.windows cimport SummaryTracker, live, slot_of
from rollstat._core.moments.formulas cimport (
    rs_field_count, rs_load_moments, rs_merge, rs_moments, rs_single, rs_store_moments,
)

# Uses run_means.pxi: RunScratch, Runs, is_full_enough, runs_of, widen
# Uses welch.pxi: MeanSummary, ScaledMean, WelchTracker, in_units


@cython.final
cdef class RunSummary(SummaryTracker):
    """A summary of runs' means. Their pivots and offsets are two series, to survive a high
    level."""

    cdef Runs found

    cdef int prepare(self) except -1:
        return self.prepare_summaries(rs_field_count(RS_SHAPE))

    cdef void add(self, double *out, const double *summary, double x, double y) noexcept nogil:
        cdef rs_moments one = rs_single(RS_SHAPE, x, x)
        one.x_offset = y if x == x else 0
        rs_store_moments(RS_SHAPE, out, 1,
                         rs_merge(RS_SHAPE, rs_load_moments(RS_SHAPE, summary, 1), one))

    cdef void merge(self, double *out, const double *earlier, const double *later) noexcept nogil:
        rs_store_moments(RS_SHAPE, out, 1, rs_merge(RS_SHAPE, rs_load_moments(RS_SHAPE, earlier, 1),
                                                    rs_load_moments(RS_SHAPE, later, 1)))

    cdef void read_summary(self, const double *summary, Reading *out) noexcept nogil:
        cdef rs_moments m = rs_load_moments(RS_SHAPE, summary, 1)
        self.found = runs_of(&m, 0)


@cython.final
cdef class ShiftTracker(WelchTracker):
    cdef MeanSummary run  # the latest rows of the reference
    cdef RunSummary runs
    cdef RunScratch scratch
    cdef Py_ssize_t run_rows  # as many as the window had when last read
    cdef bint is_steady  # then that never changes, and the runs are followed at every tick

    cdef int prepare(self) except -1:
        cdef Options options = self.options
        cdef Py_ssize_t rows = options.reference.rows
        self.scratch = RunScratch(max(rows, options.reference.size))
        if rows:
            options.reference.rows, options.test.min_count = 0, 1
            options.by_rows &= not options.reference.is_timed
            self.is_steady = options.by_rows
            self.run, self.runs = MeanSummary(), RunSummary()
            self.run.allocate(options, self.window, 1, False)
            self.runs.allocate(options, max(rows - self.is_steady * (self.window - 1), 1), 1, True)
        return WelchTracker.prepare(self)

    cdef void forget(self) noexcept nogil:
        WelchTracker.forget(self)
        self.run_rows = 0
        if self.is_steady:
            self.follow_runs(self.window)

    cdef void slide(self, double x_out, double y_out, double x, double y) noexcept nogil:
        WelchTracker.slide(self, x_out, y_out, x, y)
        if self.is_steady:
            self.follow_runs(self.window)

    cdef void follow_runs(self, Py_ssize_t rows) noexcept nogil:
        """Catches up with the reference, or starts again if the window's length has changed."""
        cdef int64_t first = self.reference.ticks - live(self.reference)
        cdef ScaledMean latest
        cdef double value
        if rows != self.run_rows or self.run.ticks < first:
            self.run_rows = rows
            self.run.clear(first)
            self.runs.clear(first)
        while self.run.ticks < self.reference.ticks:
            if live(self.run) == rows < self.run.window:
                self.run.expire()
            value = self.reference.x[slot_of(self.reference, self.run.ticks)]
            self.run.push(value, value)
            latest = self.run.mean()
            latest.mean = in_units(latest, 0)
            self.runs.push(latest.mean.pivot if is_full_enough(latest.mean.n, rows) else NAN,
                           latest.mean.offset)

    cdef Runs read_runs(self, Py_ssize_t rows) noexcept nogil:
        cdef Reading unused
        self.follow_runs(rows)
        while live(self.runs) > max(live(self.reference) - rows + 1, 0):
            self.runs.expire()
        self.runs.read(&unused)
        return self.runs.found

    cdef void read(self, Reading *out) noexcept nogil:
        cdef Py_ssize_t rows = live(self)
        cdef Runs runs
        WelchTracker.read(self, out)
        if out.detail[RS_STDERR] != out.detail[RS_STDERR]:
            undefined(out, out.n)
            return
        if self.reference is None:
            runs = self.scratch.of_baseline(&self.baseline, self.options.reference.size, rows)
        elif (<MeanSummary>self.reference).magnitudes[EXTREME]:  # their powers are out of range
            self.reference.copy_window()
            runs = self.scratch.of_rows(self.reference.copy.whole, rows)
        else:
            runs = self.read_runs(rows)
        widen(runs, rows, self.options.test.null_value, out)
