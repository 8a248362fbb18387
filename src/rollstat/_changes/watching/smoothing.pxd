# The running median of five, and what the values that it hides say about the noise.
from libc.math cimport fabs

cdef enum:
    DELAY = 2  # of the median behind a step
    FEWEST_NOISE_ROWS = 10


cdef struct Smoother:
    double[5] recent  # the latest first
    int count  # up to 5
    # Of the shortest range of three in five values, which neither two spikes nor a step can widen.
    double ranges, earlier_ranges
    int range_count, earlier_count
    # Of the moves from row to row that are not zero.
    double moves, usual_move
    int move_count


cdef inline double smooth(Smoother *smoother, double value, int window) noexcept nogil:
    """Takes a value. The median that it returns is good once `count` is 5."""
    cdef double[5] x
    cdef int i, j
    if smoother.count and value != smoother.recent[0]:
        smoother.moves += fabs(value - smoother.recent[0])
        smoother.move_count += 1
    for i in range(4, 0, -1):
        x[i] = smoother.recent[i] = smoother.recent[i - 1]
    x[0] = smoother.recent[0] = value
    smoother.count += smoother.count < 5
    for i in range(4):
        for j in range(4 - i):
            x[j], x[j + 1] = min(x[j], x[j + 1]), max(x[j], x[j + 1])
    if smoother.range_count >= max(window, FEWEST_NOISE_ROWS):
        smoother.earlier_ranges, smoother.earlier_count = smoother.ranges, smoother.range_count
        smoother.ranges = smoother.range_count = 0
    if smoother.count == 5:
        smoother.ranges += min(x[2] - x[0], x[3] - x[1], x[4] - x[2])
        smoother.range_count += 1
    return x[2]


cdef inline double present_noise(const Smoother *smoother) noexcept nogil:
    """Nearly the deviation of the last window or two, if the values are independent."""
    return (1.55 * (smoother.ranges + smoother.earlier_ranges)
            / (smoother.range_count + smoother.earlier_count))


cdef inline void learn_moves(Smoother *smoother) noexcept nogil:
    if smoother.move_count:
        smoother.usual_move = smoother.moves / smoother.move_count
        smoother.moves, smoother.move_count = 0, 0
