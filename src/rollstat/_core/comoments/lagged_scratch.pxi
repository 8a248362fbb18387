# The memory that the loops for lagged co-moments work in (lagged_job.h).

from rollstat._core.comoments.lagged_job cimport (
    RS_COSINES, RS_ENGLE_GRANGER, RS_LAGGED_COLUMNS, RS_LAGGED_TILE, RS_LJUNG_BOX, RS_OVERLAP,
    RS_VARIANCE_RATIO, has_root, is_fitted, rs_lagged, rs_padded_waves, rs_product,
)
from rollstat._core.engine.arrays.arrays cimport Workspace, fill, padded
from rollstat._core.engine.simd cimport loops


cdef inline Py_ssize_t most_columns(Py_ssize_t lags) noexcept:
    """The columns of a regression: two trends, the level, and the changes."""
    return lags + 4


cdef Py_ssize_t most_totals(int kind, Py_ssize_t lags) noexcept:
    """A bound on those that list_products (products.h) counts."""
    if kind == RS_COSINES:
        return 2 + 2 * rs_padded_waves(lags)
    if has_root(kind):
        return 6 + (2 * lags + 5) * (4 if kind == RS_ENGLE_GRANGER else 1)
    return 5 + (4 * lags if kind == RS_VARIANCE_RATIO else lags if kind == RS_LJUNG_BOX else 0)


cdef double *zeros(Workspace owner, Py_ssize_t count) except NULL:
    """Spare lanes read what lies beyond the sums, and subnormal leftovers would slow them."""
    cdef double *values = owner.doubles(count)
    fill(values, count, 0)
    return values


cdef int lay_out(Workspace owner, rs_lagged *job, Py_ssize_t lags, Py_ssize_t longest,
                 bint rolling) except -1:
    """Share out the scratch for up to so many lags, and windows up to the longest."""
    cdef Py_ssize_t reach = 0 if job.kind == RS_COSINES else lags + 1
    cdef Py_ssize_t tile = min(longest, RS_LAGGED_TILE), side = padded(longest) + 8
    cdef Py_ssize_t rows = most_totals(job.kind, lags), columns = most_columns(lags)
    cdef Py_ssize_t tuning = 2 * rs_padded_waves(lags) if job.kind == RS_COSINES else 0
    job.products = <rs_product *>owner.reserve(rows, sizeof(rs_product))
    job.pitch = padded(tile * rolling + (0 if job.kind == RS_OVERLAP else reach) + 16) | 8
    job.column_pitch = padded(tile + 2 * reach + 32) | 8
    cdef Py_ssize_t width = 1 + is_fitted(job.kind), sums = width * rows * job.pitch  # 32 digits
    job.suffixes = zeros(owner, 2 * sums + tuning + width * RS_LAGGED_COLUMNS * job.column_pitch)
    job.prefixes = job.suffixes + sums
    job.tuning = job.prefixes + sums
    job.columns = job.tuning + tuning
    fill(job.columns, job.column_pitch, 1)
    if has_root(job.kind):
        job.matrix = owner.doubles(width * (columns + 2) * columns * loops.lanes)
    if job.overlap.subsampled:
        job.subsample_sums = zeros(owner, 4 * side) + side
        job.subsample_squares = job.subsample_sums + 2 * side
    return 0
