cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t

from rollstat._core.engine.arrays.base cimport Workspace


# A value that leaves or enters moves each rank by one for each of these two that the rank reaches.
# Both are 0 where there is no value.
cdef struct Cuts:
    int32_t low, high

cdef struct Side:
    int32_t *ranks
    Cuts *cuts  # for each step, leaving and then entering
    Py_ssize_t cell_count
    uint16_t *cell_of_rank
    uint16_t *cell_of_slot
    int32_t *moved  # by cell: how much further it has moved than the cell below
    int64_t *other_ranks  # by cell: the other side's first ranks, summed over it and those above


@cython.final
cdef class Batch(Workspace):
    cdef Py_ssize_t window, most_steps, first_slot, steps
    cdef Side x, y
    cdef uint8_t *marks
    cdef uint16_t *grouped
    cdef int32_t *starts
    cdef int32_t *corners
    cdef int32_t *x_moves
    cdef uint64_t products

    cdef int allocate(self, Side *side, int32_t *ranks) except -1
    cdef void find_cells(self, Side *side) noexcept nogil
    cdef void place_slots(self, Side side, const int32_t *other) noexcept nogil
    cdef void count_corners(self) noexcept nogil
    cdef void begin(self, Py_ssize_t first_slot, Py_ssize_t steps, uint64_t products) noexcept nogil
    cdef void move_x(self, int32_t cut, int32_t by) noexcept nogil
    cdef void move_y(self, int32_t cut, int32_t by) noexcept nogil
    cdef uint64_t step(self, Py_ssize_t index) noexcept nogil
    cdef void settle(self, Side *side) noexcept nogil


cdef Batch new_batch(Py_ssize_t window, int32_t *x_ranks, int32_t *y_ranks)
