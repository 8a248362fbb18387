# Reads the simulated null distributions of unit-root tests; docs/pvalues.md has the method.

cimport cython
cimport numpy as cnp
from libc.math cimport asinh, ceil, exp, floor, log, log1p, rint, sinh, sqrt

import numpy as np

from rollstat._core.engine.arrays.arrays cimport fill

# Uses quantile_tables.pxi: QuantileTable
# Uses tails.pxd: Curve, interval_of


cdef double FEWEST_SCALED_DEGREES = 16


@cython.final
cdef class UnitRootTable(QuantileTable):
    """The table has the inverse hyperbolic sines of quantiles, in which a power tail is a line, by
    lags, residual degrees of freedom and log odds. Its lags are an even number and then the next,
    in turn, and its last degrees stand for infinitely many."""

    cdef cnp.ndarray nodes
    cdef const double *lag_nodes
    cdef const double *degree_nodes
    cdef const double *log_odds
    cdef Py_ssize_t lag_count, degree_count
    cdef double trends, lags
    cdef bint is_search

    def __init__(self, table, lags, degrees, log_odds, int trends, bint is_search, most_lags):
        """`most_lags` is None for a search in which they follow from the sample's size."""
        QuantileTable.__init__(self, table)
        self.nodes = np.concatenate([lags, degrees, log_odds], dtype=np.float64)
        self.lag_count, self.degree_count = len(lags), len(degrees)
        self.lag_nodes = <const double *>cnp.PyArray_DATA(self.nodes)
        self.degree_nodes = self.lag_nodes + self.lag_count
        self.log_odds = self.degree_nodes + self.degree_count
        self.trends, self.is_search = trends, is_search
        self.lags = -1 if most_lags is None else most_lags

    cdef bint interpolate(self, Curve *curve) noexcept nogil:
        cdef double lags = self.lags if self.lags >= 0 else ceil(12 * sqrt(sqrt(curve.n / 100)))
        if self.is_search:
            lags = min(lags, floor(curve.n / 2) - self.trends - 1)
        cdef double degrees = curve.n - 2 * lags - 2 - self.trends
        if lags < 0 or degrees < 1 - self.is_search:
            return False
        cdef Py_ssize_t k = <Py_ssize_t>lags % 2  # odd lags are read between odd ones
        while k + 2 < self.lag_count and self.lag_nodes[k + 2] <= lags:
            k += 2
        cdef double below = self.lag_nodes[k], share = 0
        if k + 2 < self.lag_count:
            share = (lags - below) / (self.lag_nodes[k + 2] - below)
        elif degrees > FEWEST_SCALED_DEGREES:  # as the most lags, in a series shortened to suit
            degrees = max(rint(degrees * below / lags), FEWEST_SCALED_DEGREES)
        fill(curve.quantiles, self.width, 0)
        self.add_lags(curve, k, degrees, 1 - share)
        self.add_lags(curve, k + 2, degrees, share)
        # Beyond the table the tail is a power, and no thinner than Student's.
        curve.far_slope = max((curve.quantiles[1] - curve.quantiles[0])
                              / (self.log_odds[1] - self.log_odds[0]), 1 / max(degrees, 1))
        return curve.quantiles[0] == curve.quantiles[0]

    cdef void add_lags(self, Curve *curve, Py_ssize_t lag_node, double degrees,
                       double weight) noexcept nogil:
        """Interpolates in the reciprocal of the degrees of freedom."""
        cdef const double *nodes = self.degree_nodes
        cdef Py_ssize_t j, k = interval_of(nodes, self.degree_count - 1, degrees)
        cdef double next_reciprocal = 1 / nodes[k + 1] if k + 2 < self.degree_count else 0
        cdef double share = 0
        if degrees > nodes[k]:
            share = (1 / nodes[k] - 1 / degrees) / (1 / nodes[k] - next_reciprocal)
        cdef const double *row = self.values + (lag_node * self.degree_count + k) * self.width
        for j in range(self.width if weight else 0):
            curve.quantiles[j] += weight * (row[j] + share * (row[self.width + j] - row[j]))

    cdef double tail(self, const Curve *curve, double statistic) noexcept nogil:
        cdef const double *q = &curve.quantiles[0]
        cdef const double *odds = self.log_odds
        cdef double value = asinh(statistic)
        cdef Py_ssize_t k = interval_of(q, self.width - 1, value)
        cdef double slope = (q[k + 1] - q[k]) / (odds[k + 1] - odds[k])
        slope = curve.far_slope if value < q[0] else slope
        return 1 / (1 + exp((q[k] - value) / slope - odds[k]))

    cdef double quantile(self, const Curve *curve, double alpha) noexcept nogil:
        cdef const double *q = &curve.quantiles[0]
        cdef const double *odds = self.log_odds
        cdef double wanted = log(alpha) - log1p(-alpha)
        cdef Py_ssize_t k = interval_of(odds, self.width - 1, wanted)
        cdef double slope = (q[k + 1] - q[k]) / (odds[k + 1] - odds[k])
        return sinh(q[k] + (curve.far_slope if wanted < odds[0] else slope) * (wanted - odds[k]))
