from libc.stdint cimport int32_t, int64_t

from rollstat._core.engine.arrays.base cimport Workspace
from rollstat._core.engine.simd cimport loops


cdef enum:
    MAX_DEPTH = 16


cdef class Ordering(Workspace):
    # Only for codes, whose counting is so quick that it has to be inlined. They are shifted to
    # start from 0. Level k counts, for each value of code // 16^k, the lesser ones that share its
    # block of 16.
    cdef int depth
    cdef Py_ssize_t zero
    cdef int32_t *equal
    cdef int32_t *levels[MAX_DEPTH]

    cdef void expect(self, Py_ssize_t largest) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void add(self, Py_ssize_t slot, double value) noexcept nogil
    cdef void remove(self, Py_ssize_t slot, double value) noexcept nogil
    cdef void count_around(self, double value, double other, int64_t *counts) noexcept nogil


cdef Ordering for_ticks(Py_ssize_t window)


cdef inline void add(Ordering ordering, Py_ssize_t slot, double value) noexcept nogil:
    """Holds a value that is not NaN, for a ring slot that holds none."""
    if ordering.depth:
        ordering.equal[ordering.zero + <Py_ssize_t>value] += 1
        loops.count_code(ordering.levels, ordering.depth, ordering.zero + <Py_ssize_t>value, True)
    else:
        ordering.add(slot, value)


cdef inline void remove(Ordering ordering, Py_ssize_t slot, double value) noexcept nogil:
    """`value` must have been added for that slot."""
    if ordering.depth:
        ordering.equal[ordering.zero + <Py_ssize_t>value] -= 1
        loops.count_code(ordering.levels, ordering.depth, ordering.zero + <Py_ssize_t>value, False)
    else:
        ordering.remove(slot, value)


cdef inline void count_around(Ordering ordering, double value, double other, double departing,
                              int64_t *counts) noexcept nogil:
    """How many values are below `value`, equal it, and equal `other`, leaving out `departing`.

    Any of the three may be NaN. Counting before a removal saves waiting for its stores.
    """
    cdef Py_ssize_t code
    cdef int level
    cdef int64_t[3] found = [0, 0, 0]
    if not ordering.depth:
        ordering.count_around(value, other, found)
    else:
        if value == value:
            code = ordering.zero + <Py_ssize_t>value
            found[1] = ordering.equal[code]
            for level in range(ordering.depth):
                found[0] += ordering.levels[level][code]
                code >>= 4
        if other == other:
            found[2] = ordering.equal[ordering.zero + <Py_ssize_t>other]
    counts[0] = found[0] - (departing < value)
    counts[1] = found[1] - (departing == value)
    counts[2] = found[2] - (departing == other)


cdef inline Py_ssize_t search(const double *values, Py_ssize_t n, double value,
                              bint past_equals) noexcept nogil:
    """How many sorted values come before `value`. No branch depends on the data."""
    cdef Py_ssize_t half, base = 0
    if n == 0:
        return 0
    while n > 1:
        half = n >> 1
        base += half & -precedes(values[base + half - 1], value, past_equals)
        n -= half
    return base + precedes(values[base], value, past_equals)


cdef inline Py_ssize_t precedes(double held, double value, bint past_equals) noexcept nogil:
    return held <= value if past_equals else held < value
