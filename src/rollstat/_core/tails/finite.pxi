# Interpolates the simulated null distribution of Jarque-Bera; docs/pvalues.md has the method.

cimport cython
cimport numpy as cnp
from libc.math cimport NAN, exp, log, sqrt
from libc.stdint cimport int64_t

import numpy as np

from rollstat._core.engine.arrays.arrays cimport TILE
from rollstat._core.engine.threads.threads cimport Job


cdef enum:
    MAX_COLUMNS = 128

# The quantiles for one sample size, rising as their log tail probabilities fall from 0.
cdef struct Curve:
    double n
    Py_ssize_t last
    const double *log_tails
    double quantiles[MAX_COLUMNS]


cdef inline double fourth_root(double x) noexcept nogil:
    return sqrt(sqrt(x))


cdef inline double outlier_slope(Curve *curve) noexcept nogil:
    """Far out, one value z decides: JB is z^8 / (24 n) and its log probability -z^2 / 2."""
    return 0.5 * fourth_root(24 * curve.n)


cdef double tail_beyond(Curve *curve, double statistic) noexcept nogil:
    cdef const double *q = curve.quantiles
    cdef const double *logs = curve.log_tails
    cdef Py_ssize_t half, k = 0, span = curve.last
    cdef double edge = q[curve.last]
    if statistic >= edge:
        return exp(logs[curve.last] - min(
            0.5 * (statistic - edge),
            outlier_slope(curve) * (fourth_root(statistic) - fourth_root(edge))))
    while span > 1:
        half = span >> 1
        k += half & -<Py_ssize_t>(q[k + half] <= statistic)
        span -= half
    return exp(logs[k] + (logs[k + 1] - logs[k]) * (statistic - q[k]) / (q[k + 1] - q[k]))


cdef double quantile(Curve *curve, double log_tail) noexcept nogil:
    cdef const double *q = curve.quantiles
    cdef const double *logs = curve.log_tails
    cdef Py_ssize_t k = curve.last
    cdef double root, past = logs[k] - log_tail
    if past >= 0:
        root = fourth_root(q[k]) + past / outlier_slope(curve)
        return max(q[k] + 2 * past, root * root * root * root)
    while logs[k] < log_tail:
        k -= 1
    return q[k] + (q[k + 1] - q[k]) * (log_tail - logs[k]) / (logs[k + 1] - logs[k])


@cython.final
cdef class FiniteJob(Job):
    """Fills `out` with p-values or, given `alpha`, critical values.

    The table's first row holds log tail probabilities and the others quantiles, each after a first
    column of 1 / n that falls to 0.
    """

    cdef readonly cnp.ndarray out
    cdef cnp.ndarray table, statistic, counts
    cdef double alpha

    def __init__(self, table, statistic, counts, double alpha=0):
        self.table = np.ascontiguousarray(table, np.float64)
        if self.table.shape[1] > MAX_COLUMNS:
            raise ValueError("the Jarque-Bera table has too many columns")
        self.statistic = np.ascontiguousarray(statistic, np.float64)
        self.counts = np.ascontiguousarray(counts, np.int64)
        self.alpha = alpha
        self.out = np.empty(len(statistic))
        self.task_count = (len(statistic) + TILE - 1) // TILE

    cdef void interpolate(self, Curve *curve, double n) noexcept nogil:
        cdef Py_ssize_t k, width = self.table.shape[1]
        cdef const double *logs = <const double *>cnp.PyArray_DATA(self.table)
        cdef const double *row = logs + width
        while row[width] > 1 / n:
            row += width
        cdef double share = (row[0] - 1 / n) / (row[0] - row[width])
        curve.n, curve.last, curve.log_tails = n, width - 2, logs + 1
        for k in range(1, width):
            curve.quantiles[k - 1] = row[k] + share * (row[width + k] - row[k])

    cdef int64_t do_task(self, object tools, Py_ssize_t task) except -1 nogil:
        cdef const double *statistic = <const double *>cnp.PyArray_DATA(self.statistic)
        cdef const int64_t *counts = <const int64_t *>cnp.PyArray_DATA(self.counts)
        cdef double *out = <double *>cnp.PyArray_DATA(self.out)
        cdef Py_ssize_t i
        cdef double critical = NAN
        cdef Curve curve
        curve.n = 0
        for i in range(task * TILE, min((task + 1) * TILE, cnp.PyArray_DIM(self.out, 0))):
            if counts[i] < 3 or not self.alpha and statistic[i] != statistic[i]:
                out[i] = NAN
                continue
            if counts[i] != curve.n:
                self.interpolate(&curve, counts[i])
                critical = quantile(&curve, log(self.alpha)) if self.alpha else NAN
            out[i] = critical if self.alpha else tail_beyond(&curve, statistic[i])
        return 60 * TILE
