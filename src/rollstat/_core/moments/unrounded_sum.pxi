# Sums without rounding, for the rare means that cancellation would otherwise spoil.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from rollstat._core.engine.arrays.arrays cimport Span, Values, tile_count

# Uses moments.pxd: DIGITS, ExactSum, ScaledFloat


cdef int64_t BASE = (<int64_t>1) << 32


cdef inline void add(ExactSum *total, double value, int64_t times) noexcept nogil:
    cdef uint64_t bits, low_half = BASE - 1
    memcpy(&bits, &value, 8)
    cdef int place = bits >> 52 & 0x7ff
    cdef uint64_t mantissa = bits << 12 >> 12
    if place:
        mantissa |= (<uint64_t>1) << 52
        place -= 1
    if bits >> 63:
        times = -times
    cdef int64_t *digit = total.digits + (place >> 5)
    cdef uint64_t upper = mantissa >> (32 - (place & 31))
    digit[0] += times * <int64_t>(mantissa << (place & 31) & low_half)
    digit[1] += times * <int64_t>(upper & low_half)
    digit[2] += times * <int64_t>(upper >> 32)


cdef void carry(ExactSum *total) noexcept nogil:
    """Leaves every digit but the last in 0 .. BASE - 1; the last holds the sign."""
    cdef int64_t kept
    cdef int k
    for k in range(DIGITS - 1):
        kept = total.digits[k] & (BASE - 1)
        total.digits[k + 1] += (total.digits[k] - kept) // BASE
        total.digits[k] = kept


cdef int sum_exactly(Values values, ExactSum *total) except -1 nogil:
    """The exact sum of the non-missing values, which must be finite."""
    cdef Py_ssize_t tile, i
    cdef Span span
    memset(total, 0, sizeof(ExactSum))
    for tile in range(tile_count(values)):
        values.tile(tile, &span)
        for i in range(span.n):
            if span.x[i] == span.x[i]:
                add(total, span.x[i], 1)
                total.count += 1
        carry(total)
    return 0


cdef ScaledFloat excess_over(ExactSum total, double level) noexcept nogil:
    """The sum of (value - level), rounded only at the end."""
    cdef int64_t times
    cdef int k, top = DIGITS - 1
    cdef double sign = 1
    while total.count:
        times = min(total.count, 1 << 30)
        add(&total, -level, times)
        carry(&total)
        total.count -= times
    if total.digits[top] < 0:
        sign = -1
        for k in range(DIGITS):
            total.digits[k] = -total.digits[k]
        carry(&total)
    while top > 2 and total.digits[top] == 0:
        top -= 1
    cdef ScaledFloat excess
    excess.mantissa = sign * (
        (<double>total.digits[top] * BASE + total.digits[top - 1]) * BASE + total.digits[top - 2]
    )
    excess.exponent = 32 * (top - 2) - 1074
    return excess
