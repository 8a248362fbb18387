# Two stacks of plain sums over the rows of an array, for windows whose ends only move forward.
#
# A test's own function adds one row to some sums. These are inlined, and so then is that function.
from rollstat._core.engine.arrays.arrays cimport fill


# `out` may be `sums`.
ctypedef void (*AddRow)(void *owner, double *out, const double *sums,
                        Py_ssize_t row) noexcept nogil

cdef struct ArrayStacks:
    Py_ssize_t size  # the doubles in one set of sums
    Py_ssize_t split, reached
    double *suffixes  # for each count of rows before the split
    double *prefix  # of the rows from the split up to `reached`


cdef inline void split_stacks(ArrayStacks *stacks, Py_ssize_t low, Py_ssize_t split, AddRow add,
                              void *owner) noexcept nogil:
    """Starts a block, for the windows that begin from `low` up to the split."""
    cdef double *sums = stacks.suffixes
    cdef Py_ssize_t row
    stacks.split = stacks.reached = split
    fill(stacks.prefix, stacks.size, 0)
    fill(sums, stacks.size, 0)
    for row in range(split - 1, low - 1, -1):
        add(owner, sums + stacks.size, sums, row)
        sums += stacks.size


cdef inline const double *move_stacks(ArrayStacks *stacks, Py_ssize_t low, Py_ssize_t high,
                                      AddRow add, void *owner) noexcept nogil:
    """Extends the prefix to a window's end, and returns the suffix that completes the window."""
    while stacks.reached < high:
        add(owner, stacks.prefix, stacks.prefix, stacks.reached)
        stacks.reached += 1
    return stacks.suffixes + (stacks.split - low) * stacks.size
