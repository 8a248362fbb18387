"""How large a contrast usually is, by its fourth moment in the blocks of the reference.

For Gaussian noise that gives the deviation. For a series with bursts it gives more.
"""

from libc.math cimport sqrt

from rollstat._changes.watching.smoothing cimport DELAY

# No block counts for more than this times the third largest, so two incidents cannot blind us.
cdef double LARGEST_RATIO = 2.5


cdef void close_block(UsualSize *usual, int place, int front) noexcept nogil:
    """Puts the open block in that place. The contrast is of a mean of `front` medians."""
    cdef double[3] largest = [0, 0, 0]
    cdef double size, cap, fourths = 0, rows = 0
    cdef int block, rank, filled = 0
    usual.counts[place] = usual.count
    usual.sizes[place] = usual.peak * sqrt(sqrt(usual.fourths / max(usual.count, 1) / 3))
    clear_block(usual)

    for block in range(MOST_BLOCKS):
        size = usual.sizes[block]
        filled += usual.counts[block] > 0
        rows += usual.counts[block]
        for rank in range(3):
            largest[rank], size = max(largest[rank], size), min(largest[rank], size)
    cap = LARGEST_RATIO * largest[min(filled // 4, 2)]
    for block in range(MOST_BLOCKS if cap else 0):
        size = min(usual.sizes[block] / cap, 1)
        fourths += usual.counts[block] * (size * size) * (size * size)
    usual.size = cap * sqrt(sqrt(fourths / max(rows, 1)))
    usual.degrees = rows / (front + DELAY)
