"""How large a contrast usually is, by its fourth moment in the blocks of the reference.

For Gaussian noise that gives the deviation. For a series with bursts it gives more.
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t

from rollstat._changes.watching.smoothing cimport DELAY

# No block counts for more than this times the third largest, so two incidents cannot blind us.
cdef double LARGEST_RATIO = 2.5
# A size keeps ten digits beside its count, which saves a tenth of a monitor's memory.
cdef int64_t COUNT_BITS = 2 ** 20 - 1


cdef union Block:
    double size
    int64_t bits


cdef void close_block(UsualSize *usual, int place, int front) noexcept nogil:
    """Puts the open block in that place. The contrast is of a mean of `front` medians."""
    cdef double[3] largest = [0, 0, 0]
    cdef double[MOST_BLOCKS] sizes, counts
    cdef double size, cap, fourths = 0, rows = 0
    cdef Block packed
    cdef int block, rank, filled = 0
    packed.size = usual.peak * sqrt(sqrt(usual.fourths / max(usual.count, 1) / 3))
    packed.bits = packed.bits & ~COUNT_BITS | min(usual.count, COUNT_BITS)
    usual.blocks[place] = packed.size
    clear_block(usual)

    for block in range(MOST_BLOCKS):
        packed.size = usual.blocks[block]
        counts[block] = packed.bits & COUNT_BITS
        packed.bits &= ~COUNT_BITS
        sizes[block] = size = packed.size
        filled += counts[block] > 0
        rows += counts[block]
        for rank in range(3):
            largest[rank], size = max(largest[rank], size), min(largest[rank], size)
    cap = LARGEST_RATIO * largest[min(filled // 4, 2)]
    for block in range(MOST_BLOCKS if cap else 0):
        size = min(sizes[block] / cap, 1)
        fourths += counts[block] * (size * size) * (size * size)
    usual.size = cap * sqrt(sqrt(fourths / max(rows, 1)))
    usual.degrees = rows / (front + DELAY)
