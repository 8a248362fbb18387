# The latest few integers.

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t

from rollstat._changes.watching.ledger cimport Ledger


@cython.final
cdef class Ring:
    cdef int64_t *items
    cdef Py_ssize_t size, held, head

    def __cinit__(self, Py_ssize_t size):
        self.items, self.size = <int64_t *>PyMem_Calloc(size, sizeof(int64_t)), size
        if not self.items:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.items)

    cdef inline void push(self, int64_t item) noexcept:
        self.head = self.head + 1 if self.head + 1 < self.size else 0
        self.items[self.head] = item
        self.held += self.held < self.size

    cdef inline int64_t back(self, Py_ssize_t count) noexcept:
        return self.items[self.head - count + (self.size if count > self.head else 0)]


cdef Ring transferred_ring(Ledger ledger, Ring ring, Py_ssize_t size):
    """Saves the ring, or returns the loaded one. There may be none."""
    cdef int64_t item
    cdef Py_ssize_t back, held = ledger.given(-1 if ring is None else ring.held, -1, size)
    if held >= 0 and ledger.is_loading:
        ring = Ring(size)
    for back in range(held - 1, -1, -1):
        item = ledger.given(ring.back(back), INT64_MIN, INT64_MAX)
        if ledger.is_loading:
            ring.push(item)
    return ring
