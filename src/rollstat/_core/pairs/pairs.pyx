"""Runs the loops for every pair of many series. pair_job.h has the scheme."""

cimport cython
cimport numpy as cnp
from libc.math cimport NAN
from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np

from rollstat._core.comoments.comoments cimport Shape, shape_for
from rollstat._core.comoments.lagged_job cimport rs_lagged
from rollstat._core.engine.arrays.arrays cimport Interrupt, Setup, Workspace, fill, spend
from rollstat._core.engine.simd cimport RS_LOOP_DETAILS, loops, rs_columns, rs_test

cnp.import_array()


cdef extern from "rollstat/simd/pairs/pair_job.h" nogil:
    enum:
        RS_PANEL, RS_SQUARE, RS_PEARSON_PAIRS, RS_SPEARMAN_PAIRS, RS_ENGLE_GRANGER_PAIRS
        RS_OWN_MEAN, RS_OWN_SQUARES, RS_OWN_CHANGES

    ctypedef struct rs_panel:
        const double *levels
        const double *changes
        const double *own

    ctypedef struct rs_pairs:
        int kind
        rs_test test
        Py_ssize_t n
        rs_panel x, y
        const double *squares
        rs_lagged root

    ctypedef struct rs_pair_table:
        void (*add_square)(const double *x, const double *y, Py_ssize_t n,
                           double *square) noexcept nogil
        void (*read_pairs)(const rs_pairs *job, const rs_columns *out,
                           double *is_sound) noexcept nogil


cdef enum:
    ROWS = 128  # of two panels, which then stay in the first-level cache

PANEL = RS_PANEL
KINDS = {"pearson": RS_PEARSON_PAIRS, "spearman": RS_SPEARMAN_PAIRS,
         "engle_granger": RS_ENGLE_GRANGER_PAIRS}
cdef const rs_pair_table *pair_loops = <const rs_pair_table *>loops.pairs


@cython.final
cdef class Panels(Workspace):
    """Series in panels, for one of the `KINDS` of test. Several threads may `test` at once."""

    cdef rs_pairs job
    cdef Interrupt interrupt
    cdef Py_ssize_t count, lag_count, panel_size
    cdef double *panels

    def __init__(self, str name, Setup setup not None, series, Interrupt interrupt):
        """`series` has one in each row. For Spearman's test those must be ranks."""
        cdef Shape shape = Shape(-1, 1)
        self.count, self.job.n = series.shape
        self.job.kind, self.job.test, self.interrupt = KINDS[name], setup.options.test, interrupt
        if self.job.kind == RS_ENGLE_GRANGER_PAIRS:
            shape = shape_for(&setup.options, self.job.n)
            self.job.root.search = setup.options.lagged.search
            self.job.root.lags, self.job.root.orders = shape.lags, shape.orders
        self.lag_count = shape.lags + 1
        self.panel_size = RS_PANEL * (self.job.n * (1 + (self.lag_count > 0)) + RS_OWN_CHANGES
                                      + self.lag_count)
        self.panels = self.doubles(self.panel_size * ((self.count + RS_PANEL - 1) // RS_PANEL))
        with np.errstate(all="ignore"):
            for first in range(0, self.count, RS_PANEL):
                self.lay(first // RS_PANEL, series[first:first + RS_PANEL], shape.orders > 0)

    cdef int lay(self, Py_ssize_t place, series, bint is_testable) except -1:
        """A gap or an infinity makes a series' sums NaN, and its pairs are then not sound."""
        cdef cnp.npy_intp[2] shape = [self.panel_size // RS_PANEL, RS_PANEL]
        cdef double *start = self.panels + place * self.panel_size
        fill(start, self.panel_size, 0 if is_testable else NAN)
        if not is_testable:
            return 0
        pivots = series.mean(1, keepdims=True)
        levels = series - pivots
        offsets = levels.mean(1, keepdims=True)
        levels -= offsets
        parts = [pivots + offsets, (levels * levels).sum(1, keepdims=True)]
        if self.lag_count:
            changes = np.diff(series, prepend=series[:, :1])
            parts += [(changes[:, lag:] * changes[:, :self.job.n - lag]).sum(1, keepdims=True)
                      for lag in range(self.lag_count)]
        panel = cnp.PyArray_SimpleNewFromData(2, shape, cnp.NPY_DOUBLE, start)
        parts += [levels, changes] if self.lag_count else [levels]
        np.concatenate(parts, 1, panel.T[:len(series)])
        return 0

    cdef rs_panel panel(self, Py_ssize_t first) noexcept nogil:
        cdef const double *series_sums = self.panels + first // RS_PANEL * self.panel_size
        cdef const double *levels = series_sums + RS_PANEL * (RS_OWN_CHANGES + self.lag_count)
        return rs_panel(levels, levels + RS_PANEL * self.job.n, series_sums)

    cdef int multiply(self, const rs_pairs *job, double *squares, int64_t *spent) except -1 nogil:
        cdef Py_ssize_t tile, lag, n, at, back
        cdef double *square
        fill(squares, RS_SQUARE * (1 + self.lag_count), 0)
        for tile in range((job.n + ROWS - 1) // ROWS):
            n, at = min(ROWS, job.n - tile * ROWS), tile * ROWS * RS_PANEL
            pair_loops.add_square(job.x.levels + at, job.y.levels + at, n, squares)
            for lag in range(self.lag_count):
                n, square = min(ROWS, job.n - lag - tile * ROWS), squares + (1 + lag) * RS_SQUARE
                back = at + lag * RS_PANEL
                pair_loops.add_square(job.x.changes + back, job.y.changes + at, n, square)
                if lag:
                    pair_loops.add_square(job.x.changes + at, job.y.changes + back, n, square)
            spend(self.interrupt, spent, 3000 * (1 + 2 * self.lag_count))
        return 0

    def test(self, Py_ssize_t first, Py_ssize_t stop):
        """Test those series of one panel, each against all later ones. Returns rows of the
        statistic and the details, and which pairs are sound."""
        cdef Workspace scratch = Workspace()
        cdef rs_pairs job = self.job
        cdef Py_ssize_t other, i, k, low, high, at, width = RS_LOOP_DETAILS + 2
        cdef Py_ssize_t size = (stop - first) * (2 * self.count - first - stop - 1) // 2
        cdef double *squares = scratch.doubles(RS_SQUARE * (1 + self.lag_count))
        cdef double *results = scratch.doubles(RS_SQUARE * width)
        cdef int64_t spent = 0
        cdef rs_columns out
        found = np.empty((width, size))
        cdef double *rows = <double *>cnp.PyArray_DATA(found)
        make_room(scratch, &job.root)
        job.x, job.squares, out.statistic = self.panel(first), squares, results
        for k in range(RS_LOOP_DETAILS):
            out.detail[k] = results + (1 + k) * RS_SQUARE
        with nogil:
            for other in range(first // RS_PANEL, (self.count + RS_PANEL - 1) // RS_PANEL):
                job.y, at = self.panel(other * RS_PANEL), 0
                self.multiply(&job, squares, &spent)
                pair_loops.read_pairs(&job, &out, results + (width - 1) * RS_SQUARE)
                for i in range(first, stop):
                    low = max(other * RS_PANEL, i + 1)
                    high = min((other + 1) * RS_PANEL, self.count)
                    for k in range(width if low < high else 0):
                        memcpy(rows + k * size + at + low - i - 1,
                               results + k * RS_SQUARE + i % RS_PANEL * RS_PANEL + low % RS_PANEL,
                               (high - low) * sizeof(double))
                    at += self.count - i - 1
        return found[:width - 1], found[width - 1] > 0


cdef int make_room(Workspace owner, rs_lagged *root) except -1:
    """Allocate for the products of a unit-root test, each with its heads and then its tails."""
    cdef Py_ssize_t side = (root.lags + 2) * loops.lanes, columns = root.lags + 2
    root.pitch = 2 * side
    root.suffixes = owner.doubles((2 * root.lags + 5) * root.pitch)
    fill(root.suffixes, (2 * root.lags + 5) * root.pitch, 0)
    root.prefixes = root.suffixes + root.pitch - loops.lanes
    root.matrix = owner.doubles((columns + 2) * columns * loops.lanes)
    return 0
