from libc.math cimport fabs, rint

from rollstat._core.engine.arrays.arrays cimport Options


# From wilcoxon.pxi.

cdef inline double difference(const Options *options, double x) noexcept nogil:
    """What the signed-rank test ranks: x - mu0, rounded as numpy.round would."""
    cdef double d = x - options.test.null_value, grid = options.ranks.grid
    if grid < 0:
        return rint(d / -grid) * -grid
    # A value too large to have digits that far down is left alone.
    if grid > 0 and fabs(d * grid) < 4503599627370496.0:
        return rint(d * grid) / grid
    return d
