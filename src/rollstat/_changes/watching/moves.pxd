# What is watched for a change of spread.
from libc.math cimport NAN, cbrt, fabs, frexp, ldexp


cdef struct Moves:
    double[3] recent  # the latest first
    int seen  # up to 3


cdef inline double root_move(Moves *moves, double value) noexcept nogil:
    """The cube root of the absolute difference, which is nearly symmetric, and far from a stuck 0.
    For the first value it is NaN."""
    cdef double move = fabs(value - moves.recent[0])
    cdef bint is_first = not moves.seen
    cdef int power, rest
    if moves.seen == 3:  # or a spike of two rows would make three large moves, and pass the median
        move = min(move, 4 * fabs(value - moves.recent[2]))
    moves.recent[0], moves.recent[1], moves.recent[2] = value, moves.recent[0], moves.recent[1]
    moves.seen += moves.seen < 3
    # So that data scaled by a power of 8 round alike, and a monitor agrees with `changes`.
    move = frexp(move, &power)
    rest = (power % 3 + 3) % 3
    return NAN if is_first else ldexp(cbrt(ldexp(move, rest)), (power - rest) // 3)
