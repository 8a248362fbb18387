# Spearman's sum of rank products in a long window, in about sqrt(window) operations a step.
#
# A batch of steps replaces a few slots, and the ranks in all the others only move. The values that
# will leave and enter cut each side's ranks into cells whose members move together. The sum over
# those slots then follows from a table of how many lie in each pair of cells, and their ranks need
# updating only once a batch.

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t, uint16_t, uint64_t, uint8_t
from libc.string cimport memchr, memset

from rollstat._core.engine.arrays.arrays cimport Workspace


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


cdef enum:
    MOST_STEPS = 384  # twice this, times the longest window, fits 32 bits


cdef Batch new_batch(Py_ssize_t window, int32_t *x_ranks, int32_t *y_ranks):
    """The ranks are doubled midranks by ring slot, and 0 in an empty slot."""
    cdef Batch batch = Batch()
    batch.window, batch.most_steps = window, min(<Py_ssize_t>(0.7 * sqrt(window)), MOST_STEPS)
    cdef Py_ssize_t cells = 4 * batch.most_steps + 1
    batch.allocate(&batch.x, x_ranks)
    batch.allocate(&batch.y, y_ranks)
    batch.marks = <uint8_t *>batch.reserve(2 * window + 3, 1)
    memset(batch.marks, 0, 2 * window + 3)
    batch.grouped = <uint16_t *>batch.reserve(window, sizeof(uint16_t))
    batch.starts = <int32_t *>batch.reserve(cells + 1, sizeof(int32_t))
    batch.corners = <int32_t *>batch.reserve(cells * cells, sizeof(int32_t))
    batch.x_moves = <int32_t *>batch.reserve(cells, sizeof(int32_t))
    return batch


@cython.final
cdef class Batch(Workspace):
    """Fill in each side's `cuts`, `begin`, take every `step` in turn, and `settle` both sides.

    corners[a, b] counts the slots from cell a up in x and from cell b up in y. x_moves[b] sums how
    far x has moved over the slots from cell b up in y.
    """

    cdef Py_ssize_t window, most_steps, first_slot, steps
    cdef Side x, y
    cdef uint8_t *marks
    cdef uint16_t *grouped
    cdef int32_t *starts
    cdef int32_t *corners
    cdef int32_t *x_moves
    cdef uint64_t products

    cdef int allocate(self, Side *side, int32_t *ranks) except -1:
        cdef Py_ssize_t cells = 4 * self.most_steps + 1
        side.ranks = ranks
        side.cuts = <Cuts *>self.reserve(2 * self.most_steps, sizeof(Cuts))
        side.cell_of_rank = <uint16_t *>self.reserve(2 * self.window + 3, sizeof(uint16_t))
        side.cell_of_slot = <uint16_t *>self.reserve(self.window, sizeof(uint16_t))
        side.moved = <int32_t *>self.reserve(cells, sizeof(int32_t))
        side.other_ranks = <int64_t *>self.reserve(cells, sizeof(int64_t))
        return 0

    cdef void find_cells(self, Side *side) noexcept nogil:
        cdef Py_ssize_t i, start = 0, stop, size = 2 * self.window + 3, cell = 0
        cdef uint8_t *marks = self.marks
        cdef uint8_t *found
        cdef uint16_t *cell_of_rank = side.cell_of_rank
        for i in range(2 * self.steps):
            marks[side.cuts[i].low] = marks[side.cuts[i].high] = 1
        while start < size:
            marks[start] = 0
            found = <uint8_t *>memchr(marks + start, 1, size - start)
            stop = found - marks if found else size
            for i in range(start, stop):
                cell_of_rank[i] = <uint16_t>cell
            start, cell = stop, cell + 1
        side.cell_count = cell
        memset(side.moved, 0, cell * sizeof(int32_t))
        memset(side.other_ranks, 0, cell * sizeof(int64_t))

    cdef void place_slots(self, Side side, const int32_t *other) noexcept nogil:
        """The slots to be replaced go in cell 0, which never moves."""
        cdef Py_ssize_t i
        for i in range(self.window):
            side.cell_of_slot[i] = side.cell_of_rank[side.ranks[i]]
        memset(side.cell_of_slot + self.first_slot, 0, self.steps * sizeof(uint16_t))
        for i in range(self.window):
            side.other_ranks[side.cell_of_slot[i]] += other[i]
        for i in range(side.cell_count - 2, -1, -1):
            side.other_ranks[i] += side.other_ranks[i + 1]

    cdef void count_corners(self) noexcept nogil:
        """Slots are first grouped by x cell, since the table would not stay in the cache."""
        cdef Py_ssize_t i, a, b, height = self.x.cell_count, width = self.y.cell_count
        cdef const uint16_t *x_cells = self.x.cell_of_slot
        cdef const uint16_t *y_cells = self.y.cell_of_slot
        cdef uint16_t *grouped = self.grouped
        cdef int32_t *starts = self.starts
        cdef int32_t *counts = self.x_moves
        cdef int32_t *row
        cdef int32_t total
        memset(starts, 0, (height + 1) * sizeof(int32_t))
        for i in range(self.window):
            starts[x_cells[i]] += 1
        for a in range(height):
            starts[a + 1] += starts[a]
        for i in range(self.window):
            starts[x_cells[i]] -= 1
            grouped[starts[x_cells[i]]] = y_cells[i]
        memset(counts, 0, width * sizeof(int32_t))
        for a in range(height - 1, 0, -1):
            for i in range(starts[a], starts[a + 1]):
                counts[grouped[i]] += 1
            row, total = self.corners + a * width, 0
            for b in range(width - 1, -1, -1):
                total += counts[b]
                row[b] = total

    cdef void begin(self, Py_ssize_t first_slot, Py_ssize_t steps,
                    uint64_t products) noexcept nogil:
        """The steps will replace the slots from `first_slot` on, without wrapping round.

        `products` is the present sum over the whole window.
        """
        cdef Py_ssize_t slot
        self.first_slot, self.steps, self.products = first_slot, steps, products
        for slot in range(first_slot, first_slot + steps):
            self.products -= <uint64_t>self.x.ranks[slot] * <uint64_t>self.y.ranks[slot]
        self.find_cells(&self.x)
        self.place_slots(self.x, self.y.ranks)
        self.find_cells(&self.y)
        self.place_slots(self.y, self.x.ranks)
        self.count_corners()
        memset(self.x_moves, 0, self.y.cell_count * sizeof(int32_t))

    cdef void move_x(self, int32_t cut, int32_t by) noexcept nogil:
        cdef Py_ssize_t b, a = self.x.cell_of_rank[cut], width = self.y.cell_count
        cdef const int32_t *row = self.corners + a * width
        cdef const int32_t *y_moved = self.y.moved
        cdef int32_t *x_moves = self.x_moves
        cdef int32_t y_moves = 0
        for b in range(width):
            y_moves += y_moved[b] * row[b]
            x_moves[b] += by * row[b]
        self.products += <uint64_t>(by * (self.x.other_ranks[a] + y_moves))
        self.x.moved[a] += by

    cdef void move_y(self, int32_t cut, int32_t by) noexcept nogil:
        cdef Py_ssize_t b = self.y.cell_of_rank[cut]
        self.products += <uint64_t>(by * (self.y.other_ranks[b] + self.x_moves[b]))
        self.y.moved[b] += by

    cdef uint64_t step(self, Py_ssize_t index) noexcept nogil:
        """The sum of products over the slots that the batch does not replace."""
        cdef Cuts x, y
        cdef int32_t entering, by
        for entering in range(2):
            x, y = self.x.cuts[2 * index + entering], self.y.cuts[2 * index + entering]
            by = 2 * entering - 1
            if not x.low:
                continue
            if x.low == x.high:
                self.move_x(x.low, 2 * by)
            else:
                self.move_x(x.low, by)
                self.move_x(x.high, by)
            self.move_y(y.low, by)
            self.move_y(y.high, by)
        return self.products

    cdef void settle(self, Side *side) noexcept nogil:
        cdef Py_ssize_t i
        cdef int32_t *moved = side.moved
        cdef int32_t *ranks = side.ranks
        cdef uint16_t *cell_of_slot = side.cell_of_slot
        for i in range(1, side.cell_count):
            moved[i] += moved[i - 1]
        for i in range(self.window):
            ranks[i] += moved[cell_of_slot[i]]
