from rollstat._core.engine.arrays.base cimport Workspace
from rollstat._core.comoments.lagged_job cimport rs_lagged


cdef Py_ssize_t most_totals(int kind, Py_ssize_t lags, bint rolling) noexcept
cdef int lay_out(Workspace owner, rs_lagged *job, Py_ssize_t lags, Py_ssize_t longest,
                 bint rolling) except -1


cdef inline Py_ssize_t most_columns(Py_ssize_t lags) noexcept:
    """Of a regression: two trends, the level, and the changes."""
    return lags + 4
