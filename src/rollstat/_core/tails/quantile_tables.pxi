# Null distributions that are interpolated in a table of simulated quantiles.

cimport cython
cimport numpy as cnp
from libc.math cimport NAN
from libc.stdint cimport int64_t

import numpy as np

from rollstat._core.engine.arrays.arrays cimport TILE
from rollstat._core.engine.threads.threads cimport Job

# Uses tails.pxd: Curve, MAX_COLUMNS, tabled_pvalue


cdef class QuantileTable:
    """A null supplies the three methods. The last axis of its `table` has the quantiles."""

    def __init__(self, table):
        self.table = np.ascontiguousarray(table, np.float64)
        self.values = <const double *>cnp.PyArray_DATA(self.table)
        self.width = self.table.shape[self.table.ndim - 1]
        if self.width > MAX_COLUMNS:
            raise ValueError("the table has too many quantiles")

    cdef bint interpolate(self, Curve *curve) noexcept nogil:
        """Fills in the curve for its `n`, and returns whether so many values can be tested."""

    cdef double tail(self, const Curve *curve, double statistic) noexcept nogil:
        pass

    cdef double quantile(self, const Curve *curve, double alpha) noexcept nogil:
        pass


@cython.final
cdef class TableJob(Job):
    """Fills `out` with p-values or, given `alpha`, critical values."""

    cdef readonly cnp.ndarray out
    cdef QuantileTable table
    cdef cnp.ndarray statistic, counts
    cdef double alpha

    def __init__(self, QuantileTable table not None, statistic, counts, double alpha=0):
        self.table, self.alpha = table, alpha
        self.statistic = np.ascontiguousarray(statistic, np.float64)
        self.counts = np.ascontiguousarray(counts, np.int64)
        self.out = np.empty(len(statistic))
        self.task_count = (len(statistic) + TILE - 1) // TILE

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef const double *statistic = <const double *>cnp.PyArray_DATA(self.statistic)
        cdef const int64_t *counts = <const int64_t *>cnp.PyArray_DATA(self.counts)
        cdef double *out = <double *>cnp.PyArray_DATA(self.out)
        cdef Py_ssize_t i
        cdef double critical = NAN
        cdef Curve curve
        curve.n = -1
        for i in range(task * TILE, min((task + 1) * TILE, cnp.PyArray_DIM(self.out, 0))):
            if not self.alpha:
                out[i] = tabled_pvalue(self.table, &curve, statistic[i], counts[i])
                continue
            if counts[i] != curve.n:
                curve.n, critical = counts[i], NAN
                if self.table.interpolate(&curve):
                    critical = self.table.quantile(&curve, self.alpha)
            out[i] = critical
        return 60 * TILE
