# The Cython face of capi.h, which documents it.
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint32_t


cdef extern from "rollstat/capi.h":
    enum:
        ROLLSTAT_API_VERSION
    const char *ROLLSTAT_CAPSULE_NAME

    ctypedef struct rollstat_stream:
        uint32_t version
        void *state
        double (*update)(void *state, double x) noexcept nogil
        double (*update_pair)(void *state, double x, double y) noexcept nogil
        double (*revise)(void *state, double x) noexcept nogil
        double (*revise_pair)(void *state, double x, double y) noexcept nogil
        double (*statistic)(void *state) noexcept nogil
        double (*pvalue)(void *state) noexcept nogil
        int64_t (*count)(void *state) noexcept nogil
        double (*detail)(void *state, int index) noexcept nogil
        void (*reset)(void *state) noexcept nogil
        double (*update_at)(void *state, double x, int64_t time) noexcept nogil
        double (*update_pair_at)(void *state, double x, double y, int64_t time) noexcept nogil
        int64_t (*overflowed)(void *state) noexcept nogil
        double (*update_factors)(void *state, double x, const double *row,
                                 const int64_t *time) noexcept nogil
        double (*revise_factors)(void *state, double x, const double *row) noexcept nogil


cdef inline const rollstat_stream *borrowed(object loan) except NULL:
    """The interface in `loan = stream.borrow()`, valid for as long as `loan` is kept."""
    cdef const rollstat_stream *api = (
        <const rollstat_stream *>PyCapsule_GetPointer(loan, ROLLSTAT_CAPSULE_NAME)
    )
    if api.version < ROLLSTAT_API_VERSION:
        raise RuntimeError("the installed rollstat is older than the header compiled against")
    return api
