# The exact null distribution of the two-sample Kolmogorov-Smirnov distance, without ties.

from libc.stdint cimport int64_t

from rollstat._core.engine.arrays.arrays cimport Workspace, fill


def distance_tail(int64_t n, int64_t m, int64_t gap):
    """The chance that a random order of the n + m values has |i m - j n| >= gap, after some i of
    the first sample and j of the second.

    A cell holds the share of the paths to it that have strayed so far. Those are averages of
    positive numbers, so a small tail keeps its digits.
    """
    if gap <= 0:
        return 1.0
    cdef Workspace scratch = Workspace()
    cdef double *row = scratch.doubles(m + 1)
    cdef double left
    cdef int64_t i, j, first, stop
    with nogil:
        fill(row, m + 1, 1)
        fill(row, min(m, (gap - 1) // n) + 1, 0)
        first = 0
        for i in range(1, n + 1):
            while first <= m and i * m - first * n >= gap:
                row[first] = 1
                first += 1
            stop, left = min(m, (i * m + gap - 1) // n) + 1, 1
            for j in range(first, stop):
                left = row[j] = row[j] * (<double>i / (i + j)) + left * (<double>j / (i + j))
    return min(row[m], 1.0)
