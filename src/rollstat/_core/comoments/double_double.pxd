# Numbers of about 32 digits, each the sum of two doubles (Dekker, 1971). Sizes stay below 1e299.
from libc.math cimport sqrt


cdef struct DoubleDouble:
    double high, low


cdef inline DoubleDouble widened(double a) noexcept nogil:
    return DoubleDouble(a, 0)


cdef inline DoubleDouble exact_sum(double a, double b) noexcept nogil:
    cdef double rounded = a + b
    cdef double taken = rounded - a
    return DoubleDouble(rounded, (a - (rounded - taken)) + (b - taken))


cdef inline DoubleDouble tidied(double larger, double smaller) noexcept nogil:
    cdef double rounded = larger + smaller
    return DoubleDouble(rounded, smaller - (rounded - larger))


cdef inline DoubleDouble halves(double a) noexcept nogil:
    cdef double spread = 134217729.0 * a
    cdef double high = spread - (spread - a)
    return DoubleDouble(high, a - high)


cdef inline DoubleDouble plus(DoubleDouble a, DoubleDouble b) noexcept nogil:
    cdef DoubleDouble highs = exact_sum(a.high, b.high)
    return exact_sum(highs.high, highs.low + (a.low + b.low))


cdef inline DoubleDouble minus(DoubleDouble a, DoubleDouble b) noexcept nogil:
    return plus(a, DoubleDouble(-b.high, -b.low))


cdef inline DoubleDouble times(DoubleDouble a, DoubleDouble b) noexcept nogil:
    cdef DoubleDouble p = halves(a.high), q = halves(b.high)
    cdef double rounded = a.high * b.high
    cdef double lost = ((p.high * q.high - rounded) + p.high * q.low + p.low * q.high)
    return tidied(rounded, (lost + p.low * q.low) + (a.high * b.low + a.low * b.high))


cdef inline DoubleDouble over(DoubleDouble a, DoubleDouble b) noexcept nogil:
    cdef double rough = a.high / b.high
    return tidied(rough, minus(a, times(b, widened(rough))).high / b.high)


cdef inline DoubleDouble root(DoubleDouble a) noexcept nogil:
    """The square root of a positive number."""
    cdef DoubleDouble rough = widened(sqrt(a.high))
    return tidied(rough.high, minus(a, times(rough, rough)).high / (2 * rough.high))
