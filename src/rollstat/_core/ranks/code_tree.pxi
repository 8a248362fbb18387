# The ordering of data that is known in advance, as codes (rank_kernel.pxi).

cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memset

# Uses ordering.pxi: MAX_DEPTH, Ordering


cdef Ordering tree_for(Py_ssize_t capacity):
    return Tree(capacity)


@cython.final
cdef class Tree(Ordering):
    """Counts by look-up, in a few steps at any window. ordering.pxi has the layout."""

    cdef Py_ssize_t size

    def __init__(self, Py_ssize_t capacity):
        if capacity >= 2**31:
            raise ValueError("window must be at most 400,000,000 in a rank test")
        self.equal = <int32_t *>self.reserve(5 * capacity + 32 * MAX_DEPTH, sizeof(int32_t))

    cdef void expect(self, Py_ssize_t largest) noexcept nogil:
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
