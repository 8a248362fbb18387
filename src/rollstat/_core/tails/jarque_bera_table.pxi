# Reads the simulated null distribution of Jarque-Bera; docs/pvalues.md has the method.

cimport cython
from libc.math cimport exp, log, sqrt

# Uses quantile_tables.pxi: QuantileTable
# Uses tails.pxd: Curve, interval_of


cdef inline double fourth_root(double x) noexcept nogil:
    return sqrt(sqrt(x))


cdef inline double outlier_slope(const Curve *curve) noexcept nogil:
    """Far out, one value z decides: JB is z^8 / (24 n) and its log probability -z^2 / 2."""
    return 0.5 * fourth_root(24 * curve.n)


@cython.final
cdef class JarqueBeraTable(QuantileTable):
    """The first row holds log tail probabilities that fall from 0, and the others quantiles. Each
    has a first column of 1 / n, which falls to 0."""

    cdef bint interpolate(self, Curve *curve) noexcept nogil:
        cdef Py_ssize_t k, width = self.width
        cdef const double *row = self.values + width
        if curve.n < 3:
            return False
        while row[width] > 1 / curve.n:
            row += width
        cdef double share = (row[0] - 1 / curve.n) / (row[0] - row[width])
        for k in range(1, width):
            curve.quantiles[k - 1] = row[k] + share * (row[width + k] - row[k])
        return True

    cdef double tail(self, const Curve *curve, double statistic) noexcept nogil:
        cdef const double *q = &curve.quantiles[0]
        cdef const double *logs = self.values + 1
        cdef Py_ssize_t k = self.width - 2
        if statistic >= q[k]:
            return exp(logs[k] - min(
                0.5 * (statistic - q[k]),
                outlier_slope(curve) * (fourth_root(statistic) - fourth_root(q[k]))))
        k = interval_of(q, k, statistic)
        return exp(logs[k] + (logs[k + 1] - logs[k]) * (statistic - q[k]) / (q[k + 1] - q[k]))

    cdef double quantile(self, const Curve *curve, double alpha) noexcept nogil:
        cdef const double *q = &curve.quantiles[0]
        cdef const double *logs = self.values + 1
        cdef Py_ssize_t k = self.width - 2
        cdef double root, log_tail = log(alpha), past = logs[k] - log_tail
        if past >= 0:
            root = fourth_root(q[k]) + past / outlier_slope(curve)
            return max(q[k] + 2 * past, root * root * root * root)
        while logs[k] < log_tail:
            k -= 1
        return q[k] + (q[k + 1] - q[k]) * (log_tail - logs[k]) / (logs[k + 1] - logs[k])
