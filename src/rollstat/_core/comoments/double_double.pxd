# Numbers of about 32 digits, each the sum of two doubles (Dekker, 1971). Sizes stay below 1e299.
from libc.math cimport sqrt


cdef struct Long:
    double high, low


cdef inline Long lengthened(double a) noexcept nogil:
    return Long(a, 0)


cdef inline Long exact_sum(double a, double b) noexcept nogil:
    cdef double rounded = a + b
    cdef double taken = rounded - a
    return Long(rounded, (a - (rounded - taken)) + (b - taken))


cdef inline Long tidied(double larger, double smaller) noexcept nogil:
    cdef double rounded = larger + smaller
    return Long(rounded, smaller - (rounded - larger))


cdef inline Long halves(double a) noexcept nogil:
    cdef double spread = 134217729.0 * a
    cdef double high = spread - (spread - a)
    return Long(high, a - high)


cdef inline Long plus(Long a, Long b) noexcept nogil:
    cdef Long highs = exact_sum(a.high, b.high)
    return exact_sum(highs.high, highs.low + (a.low + b.low))


cdef inline Long minus(Long a, Long b) noexcept nogil:
    return plus(a, Long(-b.high, -b.low))


cdef inline Long times(Long a, Long b) noexcept nogil:
    cdef Long p = halves(a.high), q = halves(b.high)
    cdef double rounded = a.high * b.high
    cdef double lost = ((p.high * q.high - rounded) + p.high * q.low + p.low * q.high)
    return tidied(rounded, (lost + p.low * q.low) + (a.high * b.low + a.low * b.high))


cdef inline Long over(Long a, Long b) noexcept nogil:
    cdef double rough = a.high / b.high
    return tidied(rough, minus(a, times(b, lengthened(rough))).high / b.high)


cdef inline Long root(Long a) noexcept nogil:
    """Of a positive number."""
    cdef Long rough = lengthened(sqrt(a.high))
    return tidied(rough.high, minus(a, times(rough, rough)).high / (2 * rough.high))
