"""Orderings for data that is known in advance, as codes (rank_kernel.pyx)."""
cimport cython
from libc.stdint cimport int16_t, int32_t
from libc.string cimport memset

from rollstat._core.engine.simd cimport RS_CODE_BLOCK, loops
from rollstat._core.ranks.ordering cimport ABSENT, ENTERING, LEAVING, MAX_DEPTH

cdef enum:
    PRECOUNTED_PER_LANE = 100  # where the tree starts to win on tied data


cdef Ordering for_codes(Py_ssize_t window, Py_ssize_t capacity, bint signed_ranks):
    if window <= PRECOUNTED_PER_LANE * loops.lanes and capacity < ABSENT:
        return Precounted(window, capacity, signed_ranks)
    return Tree(capacity)


cdef Ordering tree_for(Py_ssize_t capacity):
    return Tree(capacity)


@cython.final
cdef class Precounted(Ordering):
    """Compares every code with its neighbours beforehand, with vector lanes along time.

    For signed ranks the counts are around a code's negative, and zeros take no part. Plain ranks
    need only the first two counts on entering, and the last on leaving.
    """

    cdef Py_ssize_t window
    cdef bint signed_ranks
    cdef int16_t *targets

    def __init__(self, Py_ssize_t window, Py_ssize_t capacity, bint signed_ranks):
        cdef Py_ssize_t k, room = capacity + RS_CODE_BLOCK
        self.window, self.signed_ranks = window, signed_ranks
        self.codes = <int16_t *>self.reserve(room + 2 * window, sizeof(int16_t)) + window
        self.targets = <int16_t *>self.reserve(7 * room, sizeof(int16_t))
        memset(self.targets, 0, 7 * room * sizeof(int16_t))
        for k in range(6):
            self.known[k // 3][k % 3] = self.targets + (k + 1) * room

    cdef void expect(self, const double *codes, Py_ssize_t n, Py_ssize_t largest) noexcept nogil:
        cdef Py_ssize_t i, used = 0, blocks = (n + RS_CODE_BLOCK - 1) & -RS_CODE_BLOCK
        cdef int event, k
        cdef bint takes_part
        for i in range(self.window):
            (self.codes - self.window)[i] = ABSENT
        for i in range(n):
            takes_part = codes[i] == codes[i] and (codes[i] != 0 or not self.signed_ranks)
            self.codes[i] = <int16_t>codes[i] if takes_part else ABSENT
            self.targets[i] = -self.codes[i] if self.signed_ranks else self.codes[i]
            used += takes_part
        for i in range(n, blocks + self.window):
            self.codes[i] = ABSENT
        for event in range(ENTERING, LEAVING + 1):
            for k in range(3):
                if k and largest == used:  # no ties
                    memset(self.known[event][k], 0, n * sizeof(int16_t))
                elif self.signed_ranks or (k == 2) == (event == LEAVING):
                    loops.count_neighbours(
                        k > 0, self.codes + 1 - (self.window if event == ENTERING else 0),
                        self.codes if k == 2 else self.targets, blocks, self.window - 1,
                        self.known[event][k])


@cython.final
cdef class Tree(Ordering):
    """Counts by look-up, in a few steps at any window. ordering.pxd has the layout."""

    cdef Py_ssize_t size

    def __init__(self, Py_ssize_t capacity):
        if capacity >= 2**31:
            raise ValueError("window must be at most 400,000,000 in a rank test")
        self.equal = <int32_t *>self.reserve(5 * capacity + 32 * MAX_DEPTH, sizeof(int32_t))

    cdef void expect(self, const double *codes, Py_ssize_t n, Py_ssize_t largest) noexcept nogil:
        cdef Py_ssize_t size = (2 * largest + 16) & ~15
        self.zero, self.depth, self.size = largest, 0, size
        while True:
            self.levels[self.depth] = self.equal + self.size
            self.depth += 1
            self.size += size
            if size == 16:
                break
            size = (size // 16 + 15) & ~15

    cdef void clear(self) noexcept nogil:
        memset(self.equal, 0, self.size * sizeof(int32_t))
