"""What a kernel found, as flat arrays, and the p-values that follow."""

cimport cython
cimport numpy as cnp

import numpy as np

from rollstat._core.engine.arrays.arrays cimport Gaps
from rollstat._core.engine.simd cimport (
    RS_CORRELATION_STDERR, RS_CURVATURE, RS_STUDENT_TAIL, RS_TAIL_KURTOSIS,
    RS_TAIL_SIZE, RS_TILT,
)
from rollstat._core.engine.threads.threads cimport NO_TAIL, CompiledPlan
from rollstat._core.tails.tails cimport TailJob, tail_job

cnp.import_array()


@cython.final
cdef class Outcome:
    """`size` is the count of a full window, and `all_full` says that no other has a statistic.

    `windows` is a private copy of the data for the methods that need it: (values, layout, window,
    lengths, picks). A window of 0 stands for whole series, lengths are None unless uneven, and
    picks are None unless only some rows were tested.
    """

    def __init__(self, CompiledPlan plan not None, cnp.ndarray statistic not None, counts, details,
                 workers=1, size=None, windows=None, all_full=False, is_paired=False):
        self.plan, self.statistic, self.counts, self.details = plan, statistic, counts, details
        self.workers, self.size, self.windows, self.all_full = workers, size, windows, all_full
        self.is_paired = is_paired  # whether the values were x - y

    cpdef cnp.ndarray n(self):
        with cython.critical_section(self):
            counts = self.counts
        if type(counts) is Gaps:
            counts = (<Gaps>counts).counts()
            with cython.critical_section(self):
                self.counts = counts
        return counts

    def detail(self, str name):
        cdef Py_ssize_t place, named = len(self.plan.test.details)
        if name not in self.plan.derived:
            place = self.plan.details.index(name)  # any beyond the test's own follow the private
            return self.details[place if place < named else place - named + self.plan.detail_count]
        with cython.critical_section(self):
            if self.derived is None:
                self.derived = {}
        if name not in self.derived:
            self.derived.setdefault(name, self.plan.derived[name](self))
        return self.derived[name]

    def window_bounds(self):
        """Where each statistic's rows start and stop, among the values of `windows`."""
        _, layout, window, lengths, ends = self.windows
        edges = layout.bounds
        if edges is None:
            edges = np.arange(layout.series_count + 1) * layout.longest
        if not window:
            return edges[:len(edges) - 1], edges[1:]
        if ends is None:
            ends = np.arange(layout.size)
        elif layout.bounds is None:
            ends = (edges[:len(edges) - 1, np.newaxis] + ends).ravel()
        firsts = edges[edges.searchsorted(ends, "right") - 1]
        if lengths is not None:
            window = lengths[ends - firsts if layout.bounds is None else ends]
        return np.maximum(ends + 1 - window, firsts), ends + 1

    def with_statistic(self, statistic):
        """The outcome of another statistic that has the same null distribution."""
        return Outcome(self.plan, statistic, self.n(), [], self.workers, self.size, None,
                       self.all_full)

    def taken(self, order):
        """Those of each series' picks, in that order."""
        def take(flat):
            return flat.reshape(-1, order.max() + 1)[:, order].ravel()

        windows = self.windows and (*self.windows[:4], self.windows[4][order])
        return Outcome(self.plan, take(self.statistic), take(self.n()), [*map(take, self.details)],
                       self.workers, self.size, windows, self.all_full, self.is_paired)

    def tail_sizes(self):
        """The first private detail. Where no others are wanted, the private ones come first."""
        return self.details[RS_TAIL_SIZE if len(self.details) > RS_TAIL_SIZE else 0]

    def tail_kurtosis(self):
        return self.details[RS_TAIL_KURTOSIS if len(self.details) > RS_TAIL_SIZE else 1]

    def error_by_null(self):
        """A correlation's standard error, and how any standard error varies (details.h)."""
        return [self.details[k] for k in (RS_CORRELATION_STDERR, RS_TILT, RS_CURVATURE)]

    cpdef cnp.ndarray pvalue(self):
        cdef TailJob job
        with cython.critical_section(self):
            pvalues = self.pvalues
        if pvalues is not None:
            return pvalues
        if self.plan.tail == NO_TAIL or self.plan.is_sized:
            pvalues = self.plan.null.pvalue(self)
        else:
            counts = None if self.all_full or self.plan.tail < RS_STUDENT_TAIL else self.n()
            job = tail_job(self.plan.tail, self.plan.side, self.statistic, self.size or 0, counts)
            job.finish(self.workers, 5.0 * cnp.PyArray_SIZE(self.statistic))
            pvalues = job.out
        with cython.critical_section(self):
            self.pvalues = pvalues
        return pvalues

    def __reduce__(self):
        found = (self.plan, self.statistic, self.n(), self.details)
        return Outcome, (*found, self.workers, self.size, self.windows, self.all_full,
                         self.is_paired)
