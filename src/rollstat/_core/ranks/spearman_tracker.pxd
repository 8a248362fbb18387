cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from rollstat._core.engine.arrays.base cimport Options, Reading, Workspace
from rollstat._core.engine.simd cimport rs_shift
from rollstat._core.engine.windows.tracker cimport Tracker
from rollstat._core.ranks.formulas cimport read_outcome, rs_spearman_test
from rollstat._core.ranks.ordering cimport Ordering


cdef int check_window(Py_ssize_t window) except -1


@cython.final
cdef class Ranking(Workspace):
    cdef Ordering ordering
    cdef void *ranks
    cdef bint narrow
    cdef Py_ssize_t window, size
    cdef int64_t ties  # sum of (t^3 - t) / 3 over groups of t equal values

    cdef void clear(self) noexcept nogil
    cdef inline int32_t get(self, Py_ssize_t slot) noexcept nogil
    cdef inline void put(self, Py_ssize_t slot, int32_t rank) noexcept nogil
    cdef inline bint exchange(self, Py_ssize_t slot, double old, double new, int32_t *leaving,
                              int32_t *entering) noexcept nogil
    cdef inline int64_t settle(self, Py_ssize_t slot, double value) noexcept nogil


@cython.final
cdef class SpearmanTracker(Tracker):
    cdef Ranking first, second
    cdef int64_t n
    # Within a batch (spearman_batches.pyx), only these slots of wide ranks are shifted and summed.
    # The others' sum is given in `batch_products`.
    cdef Py_ssize_t batch_start, batch_count
    cdef uint64_t products, batch_products

    cdef void exchange(self, Py_ssize_t slot, double x_out, double y_out, double x,
                       double y) noexcept nogil
    cdef inline uint64_t shift(self, Py_ssize_t first, Py_ssize_t count,
                               const rs_shift *shift) noexcept nogil


cdef inline void write_sums(SpearmanTracker tracker, double *out, Py_ssize_t pitch) noexcept nogil:
    """The count, then xx, yy and xy of the centred ranks."""
    cdef int64_t n = tracker.n, untied = (n - 1) * n * (n + 1) // 3
    cdef uint64_t products = tracker.products + tracker.batch_products
    out[0], out[3 * pitch] = n, <int64_t>(products - <uint64_t>n * (n + 1) * (n + 1))
    out[pitch], out[2 * pitch] = untied - tracker.first.ties, untied - tracker.second.ties


cdef inline void read_ranks(const Options *options, double n, double xx, double yy, double xy,
                            Reading *out) noexcept nogil:
    read_outcome(rs_spearman_test(&options.test, n, xx, yy, xy), n, out)
