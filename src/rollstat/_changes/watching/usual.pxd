from libc.math cimport fabs

cdef enum:
    MOST_BLOCKS = 14


cdef struct UsualSize:
    # Of the open block. Fourth powers are relative to the peak, so that none overflows.
    double peak, fourths
    int count
    # Of the closed ones.
    double[MOST_BLOCKS] blocks  # each one's size, with its count in the lowest bits
    double size, degrees


cdef inline void observe(UsualSize *usual, double contrast) noexcept nogil:
    cdef double square
    contrast = fabs(contrast)
    usual.count += 1
    if contrast > usual.peak:
        square = (usual.peak / contrast) ** 2
        usual.peak, usual.fourths = contrast, usual.fourths * square * square + 1
    elif contrast > 0:
        square = (contrast / usual.peak) ** 2
        usual.fourths += square * square


cdef inline void clear_block(UsualSize *usual) noexcept nogil:
    usual.peak = usual.fourths = usual.count = 0


cdef void close_block(UsualSize *usual, int place, int front) noexcept nogil
